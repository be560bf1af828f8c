"""Which species tree all families are measured in."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from plr_tool.labels.genes import species_in_name
from plr_tool.labels.numbering import loosely
from plr_tool.model.matching import covers
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.file_names import without_endings
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.plan.rows import RESULT, Plan, Row
from plr_tool.runs.reference import different, reference_for

_RESULTS_ASKED = 5  # of each method and format, whether a tree has their species
_TREES_LENT = 30


def own_trees(rows: Iterable[Row], reading: ReadOptions) -> Counter[SpeciesTree]:
    """The trees that the results come with, under the user's names, and how many have each."""
    stated = Counter(row.stretch.species_tree for row in rows if row.stretch and row.role == RESULT)
    renamed: Counter[SpeciesTree] = Counter()
    for tree, count in stated.items():
        if tree:
            renamed[tree.renamed(reading.renaming.species)] += count
    return renamed


def species_trees_among(rows: Sequence[Row]) -> list[Row]:
    """The plain trees that have the results' species for leaves, the likeliest first."""
    plain = {
        row: row.facts.plain_tree for row in rows if row.facts.plain_tree and not row.is_loaded
    }
    results = [row for row in rows if row.role == RESULT] if plain else []
    kinds = defaultdict(list)
    for row in results:
        kinds[row.method, row.facts.format].append(row.stretch)
    asked = [stretch for own in kinds.values() for stretch in own[:_RESULTS_ASKED]]
    pairs = {
        pair
        for stretch in filter(None, asked)
        for pair in zip(stretch.genes.split("\n"), stretch.species.split("\n"), strict=True)
    }
    genes = {gene for gene, label in pairs if gene != label}
    labels = (
        {label for one in filter(None, asked) for label in one.labels.split("\n")} - genes - {""}
    )
    families = {name for row in results for name in row.names}

    def fits(tree: SpeciesTree) -> bool:
        leaves = {loosely(name) for name in tree.species if name not in genes}
        return any(
            loosely(label) in leaves
            or (bool(species_in_name(gene, tree)) and (gene not in tree.leaf_by_name or not label))
            for gene, label in pairs
        )

    def likelihood(row: Row) -> tuple[object, ...]:
        tree, name = plain[row], row.file.name
        return (
            without_endings(name) not in families,  # or it is that family's gene tree
            len(labels.intersection(tree.labels)),
            genes.isdisjoint(tree.species),
            row.run.is_file,
            "species" in name.lower(),
            len(tree.species),
        )

    return sorted((row for row, tree in plain.items() if fits(tree)), key=likelihood, reverse=True)


def measuring_tree(
    rows: Sequence[Row], plain: Sequence[SpeciesTree], reading: ReadOptions
) -> SpeciesTree | None:
    """That of -s, else the results' own that suits most of them, else a plain one."""
    trees = own_trees(rows, reading)
    are_runs = not all(row.run.is_named for row in rows)
    plain = [tree.renamed(reading.renaming.species) for tree in plain]
    if not trees and not reading.species:
        return reference_for(plain[:1], reading) if plain else None
    chosen = reference_for(trees, reading, are_runs)
    if any(row.stretch and not row.stretch.species_tree for row in rows) and not reading.species:
        # The results that have no tree may have species that the others' pruned trees lack.
        for tree in plain:
            if len(tree.species) > len(chosen.species) and covers(tree, chosen):
                return reference_for([tree, *trees], reading)
    return chosen


def trees_to_lend(plan: Plan, reading: ReadOptions) -> tuple[list[SpeciesTree], list[SpeciesTree]]:
    """For results that have no species tree: those that can be trusted, and others to try."""
    trusted = list(filter(None, (reading.species_as_before, reading.species)))
    chosen = plan.species and plan.species.origin
    trusted += [tree for tree in plan.plain_trees if tree.origin == chosen and not trusted]
    fullest: dict[tuple[str, str], SpeciesTree] = {}  # of each method and format
    for row in plan.rows:
        if tree := row.stretch and row.stretch.species_tree:
            known = fullest.setdefault((row.method, row.facts.format), tree)
            if known is not tree and known.size < tree.size:
                fullest[row.method, row.facts.format] = tree
    others = [tree for tree in (*plan.plain_trees, *reading.plain_trees) if tree not in trusted]
    return trusted, [*different(fullest.values())[:_TREES_LENT], *others]
