"""The one species tree in which a command measures."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import lru_cache

from plr_tool.errors import LeftOut, counted, quoted
from plr_tool.labels.ancestors import with_own_labels
from plr_tool.labels.spelling import reconciliation_like, species_like
from plr_tool.model.matching import choose_reference, common_clades, covers
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.options import ReadOptions

_TREES_WEIGHED = 30


def spelled_like(tree: SpeciesTree, model: SpeciesTree, reading: ReadOptions) -> SpeciesTree:
    return tree.living if reading.exact_names else species_like(tree.living, model)


def different(trees: Iterable[SpeciesTree]) -> list[SpeciesTree]:
    """One of each kind, the fullest first."""
    kinds: dict[object, SpeciesTree] = {}
    for tree in trees:
        # A program may know the nodes by a tag, which a copy of its tree lacks.
        kind = tree.labels, tree.parent.tobytes(), tuple(tree.tags), tree.origin.format
        kinds.setdefault(kind, tree)
    return sorted(kinds.values(), key=lambda tree: -len(tree.species))


def _shape(tree: SpeciesTree) -> tuple[object, ...]:
    return tree.species, tree.parent.tobytes()


def _most_suited(trees: Counter[SpeciesTree], reading: ReadOptions) -> SpeciesTree:
    """The tree that covers most others: a stray file must not become the measure of a run."""
    first = next(iter(trees))
    alike = [(spelled_like(tree, first, reading), count) for tree, count in trees.items()]
    kinds, uses = {_shape(tree): tree for tree, _ in alike}, Counter[object]()
    for tree, count in alike:
        uses[_shape(tree)] += count
    common = [(kinds[shape], uses[shape]) for shape in sorted(kinds, key=lambda one: -uses[one])]
    weighed = sorted(kinds, key=lambda shape: -len(kinds[shape].species))[:_TREES_WEIGHED]
    suited = {
        shape: sum(count for tree, count in common[:_TREES_WEIGHED] if covers(kinds[shape], tree))
        for shape in weighed
    }
    most = max(suited.values())
    return choose_reference(tree for tree, _ in alike if suited.get(_shape(tree)) == most)


def reference_for(
    trees: Collection[SpeciesTree], reading: ReadOptions, whole_runs: bool = False
) -> SpeciesTree:
    """That of -s, else the fullest of `trees`; under --common-clades, less the disputed clades."""
    if reading.species:
        chosen = reading.species.living
    elif whole_runs and not reading.common_clades:
        chosen = _most_suited(Counter(trees), reading)
    else:
        chosen = choose_reference(trees)
    if reading.common_clades:
        chosen = common_clades(chosen, [spelled_like(tree, chosen, reading) for tree in trees])
    return with_own_labels(chosen, trees, reading.exact_names)


@lru_cache(maxsize=16)
def _lacking(species: tuple[str, ...], reference: SpeciesTree) -> tuple[str, ...]:
    lacking = set(species).difference(reference.species)
    if not lacking:
        return ()
    has_others = not set(species).issuperset(reference.species)
    remedy = "match the names with --rename-species" if has_others else "give a tree that has them"
    text = (
        f"the tree of {quoted(reference.origin.file, 200)} lacks {len(lacking):,} of its "
        f"species, such as {quoted(min(lacking))}, so paths may be shorter; if they are not "
        f"extinct, {remedy}"
    )
    return (LeftOut(text),)


def in_reference(tree: Reconciliation, reference: SpeciesTree, exact_names: bool) -> Reconciliation:
    """The reconciliation in `reference`, with a note if that drops living species."""
    if tree.species_tree is reference:
        return tree
    tree = tree if exact_names else reconciliation_like(tree, reference)
    own = tree.species_tree
    notes = _lacking(own.species, reference) and _lacking(own.living.species, reference)
    moved = tree.on(reference)
    return replace(moved, notes=moved.notes + notes) if notes else moved


def remarks_on(tree: SpeciesTree, reading: ReadOptions) -> list[str]:
    """What the user should know of the tree in which all is measured."""
    if reading.common_clades:
        clades, most = tree.size - len(tree.species) - 1, max(len(tree.species) - 2, 0)
        return [
            f"--common-clades keeps {counted(max(clades, 0), 'clade')} that all species trees "
            f"have, of the {most:,} in a resolved tree of {len(tree.species):,} species"
        ]
    counts = tree.child_counts
    if counts[tree.root] == 3 and len(tree.species) > 3 and counts[:-1].max() == 2:
        return [
            f"{tree.origin.file}: root the species tree if it is unrooted: its root has three "
            "children, and is taken for a true polytomy"
        ]
    return []
