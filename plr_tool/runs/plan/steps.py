"""The plan, step by step: a function of the files' facts and the user's options."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence

from plr_tool.model.species import SpeciesTree
from plr_tool.runs.file_names import natural
from plr_tool.runs.grouping import Grouping
from plr_tool.runs.listing import File, Run
from plr_tool.runs.method_names import ALL
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.parsing import Facts
from plr_tool.runs.plan import species
from plr_tool.runs.plan.families import settle_families
from plr_tool.runs.plan.names import is_stated, name_results
from plr_tool.runs.plan.partners import Genes, matched
from plr_tool.runs.plan.roles import rows_of
from plr_tool.runs.plan.rows import OTHER, RESULT, Families, Plan, Row, Why, by_family, by_method


def make_plan(
    runs: Sequence[Run],
    facts: Mapping[File, Facts],
    reading: ReadOptions,
    grouping: Grouping,
    content: Callable[[Row, Sequence[SpeciesTree]], Hashable],
) -> Plan:
    """`content` is the one fact that is worked out only on demand: what a row's trees say."""
    rows = [row for run in runs for row in _in_methods(rows_of(run, facts, reading), run)]
    methods = by_method(row for row in rows if row.is_loaded)
    for own in methods.values():
        name_results(own, reading.family_pattern)
        own.sort(key=lambda row: natural(row.names[0]))
    tree_rows = species.species_trees_among(rows)
    plain = [row.facts.plain_tree for row in tree_rows if row.facts.plain_tree]
    tree = species.measuring_tree(rows, plain, reading)
    for row in tree_rows:
        if tree and row.facts.plain_tree and row.facts.plain_tree.origin == tree.origin:
            row.decide(Why.SPECIES_TREE)
    genes = Genes.of(tree, reading)

    by_genes = grouping is Grouping.COMPARED and _number_by_genes(methods, genes)
    are_matched = grouping is not Grouping.SEPARATE and not by_genes
    if by_genes:
        families = [
            (row.names[0], [row]) for own in methods.values() for row in own if row.is_loaded
        ]
    else:
        for own in methods.values():
            settle_families(own, lambda row: content(row, plain))
        apart = {name: by_family(r for r in own if r.is_loaded) for name, own in methods.items()}
        families = [family for own in apart.values() for family in own.items()]
        if are_matched:
            together = matched(apart, genes, grouping is Grouping.CONTEST)
            rows = _with_loaded_rows(rows, together)
            if grouping is Grouping.MATCHED:
                _join_files_of_one_run(together)
            families = list(together.items())
    position = {row: index for index, row in enumerate(rows)}
    for _, own in families:
        own.sort(key=position.__getitem__)
    names = _method_names(runs, rows)
    if reading.families:
        families = _picked(families, reading.families)
    return Plan(runs, rows, names, families, are_matched, by_genes, tree, plain)


def _method_names(runs: Sequence[Run], rows: list[Row]) -> list[str]:
    """A folder with no result is still a method, such as a program that failed on every family."""
    names = {run: [] if run.is_file or run.is_listed else [run.method] for run in runs}
    names |= {run: [] for run in runs if run.reference_inside is not None}
    for row in rows:
        names[row.run] += [row.method] if row.is_loaded else []
    return list(dict.fromkeys(name for own in names.values() for name in own))


def _in_methods(rows: list[Row], run: Run) -> list[Row]:
    """In a folder of methods, each folder or file at the top is one. A lone folder is entered."""
    if run.reference_inside is None:
        return rows
    loaded = [row.path for row in rows if row.is_loaded]
    tops = {path.partition("/")[0] for path in loaded}
    for row in rows:
        if row.is_loaded or row.path.partition("/")[0] in tops:
            row.method, _, row.path = (
                row.path.partition("/") if len(tops) > 1 else (row.path, "", "")
            )
    return rows


def _number_by_genes(methods: Mapping[str, list[Row]], genes: Genes) -> bool:
    """Single files, or one folder's, go by their genes, unless the user has said otherwise."""
    rows = [row for own in methods.values() for row in own if row.role == RESULT]
    if len(methods) > 1 and any(row.path for row in rows):
        return False
    firsts = {row.genes: row for row in reversed(rows)}
    # Spellings need to be compared only where the names differ.
    signatures = {
        own: genes.signature(row) if len(firsts) > 1 else 0 for own, row in firsts.items()
    }
    numbers: dict[int, str] = {}
    families = [numbers.setdefault(signatures[row.genes], str(len(numbers) + 1)) for row in rows]
    pairs = list(zip(rows, families, strict=True))
    if len(methods) > 1 and any(is_stated(row) and row.family != name for row, name in pairs):
        return False
    for row, name in pairs:
        row.names += (row.family,)
        row.family, row.why = name, Why.GENE_SET
    return True


def _with_loaded_rows(rows: list[Row], families: Families) -> list[Row]:
    """Matching by position may have cut a row into one for each tree."""
    order = {row.file: index for index, row in enumerate(rows)}
    every = [row for row in rows if not row.is_loaded] + [
        r for own in families.values() for r in own
    ]
    return sorted(every, key=lambda row: (order[row.file], row.trees.start))


def _join_files_of_one_run(families: Families) -> None:
    """Files that are each another family, as the shell makes of `run/*`, are one method."""
    rows = [row for own in families.values() for row in own]
    are_files = all(row.run.is_named and not row.file.title for row in rows)
    if are_files and 1 < len(families) == len(rows) == len({row.method for row in rows}):
        for row in rows:
            row.method, row.path = ALL, row.method


def _picked(
    families: list[tuple[str, list[Row]]], names: Collection[str]
) -> list[tuple[str, list[Row]]]:
    """A family is asked for by its name in the plan, or else by one that its files have."""
    others = set(names) - {row.family for _, rows in families for row in rows}
    picked = []
    for name, rows in families:
        if any(row.family in names or not others.isdisjoint(row.names) for row in rows):
            picked.append((name, rows))
        else:
            for row in rows:
                row.decide(Why.NOT_PICKED, role=OTHER)
    return picked


def is_settled(plan: Plan, names: Collection[str]) -> bool:
    """Whether a plan of only some files has the families that were asked for, whole.

    Every method must have each under that very name. If the results' species trees differ, the
    files that were not opened may hold a fuller one.
    """
    runs = {row.run for row in plan.rows if not row.facts.plain_tree}
    rows = [row for _, own in plan.families for row in own]
    found = {(row.family, row.run) for row in rows if row.why is not Why.NAMESAKE}
    trees = {row.stretch.species_tree for row in plan.rows if row.stretch} - {None}
    return (
        all((name, run) in found for name in names for run in runs)
        and all(run.reference_inside is None for run in runs)
        and len({frozenset(tree.species) for tree in trees if tree}) <= 1
        and not plan.by_genes
    )
