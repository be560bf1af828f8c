"""A .recon or .brecon: a row per node of the tree beside it, with species and event in pairs."""

from collections.abc import Collection, Iterator, Mapping
from functools import partial

from plr_converters.dlcoal import common
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    SPECIATION,
    TRANSFER,
    FileRule,
    Format,
    History,
    HistoryBuilder,
    Source,
    newick,
    quoted,
    tables,
)

_EVENTS = {"gene": EXTANT, "spec": SPECIATION, "dup": DUPLICATION, "trans": TRANSFER}
_ON_BRANCH = {"specloss": SPECIATION, "transloss": TRANSFER}


def _recognise(source: Source) -> bool:
    cells = common.first_row(source)
    return len(cells) >= 3 and len(cells) % 2 == 1 and cells[-1] in _EVENTS


def _is_brecon(source: Source) -> bool:
    named = source.path is not None and ".brecon" in source.path.suffixes
    return _recognise(source) and (named or any(step in source.text for step in _ON_BRANCH))


def _by_node(source: Source, rows: list[tables.Row]) -> dict[str, list[str]]:
    steps: dict[str, list[str]] = {}
    for row in rows:
        name, *cells = [cell for cell in row.cells if cell]
        events = cells[1::2]
        if len(cells) % 2 or not events or events[-1] not in _EVENTS:
            raise row.error(source, "the row is not a node, a species and a known event")
        if not _ON_BRANCH.keys() >= set(events[:-1]):
            raise row.error(source, "an event on the branch is neither specloss nor transloss")
        if steps.setdefault(name, cells) is not cells:
            raise row.error(source, f"the node {quoted(name)} has a second row")
    return steps


def _given_tree(source: Source, nodes: Collection[str]) -> newick.Newick:
    fitting = {
        (tree.labels, tree.parent.tobytes()): tree
        for tree in source.given_trees
        if set(tree.labels) == set(nodes)
    }
    if len(fitting) != 1:
        raise source.error(
            f"its gene tree, {common.stem(source)}.tree, is not beside it",
            hint="Give the run's whole folder, or that one tree as a further file.",
        )
    (tree,) = fitting.values()
    return newick.Newick(
        tree.parent.tolist(), list(tree.labels), tree.lengths.tolist(), {}, True, 0, 0
    )


def _built(tree: newick.Newick, steps: Mapping[str, list[str]]) -> HistoryBuilder:
    builder, added = HistoryBuilder(), {-1: -1}
    for node in tree.shape.preorder.tolist():
        up, name = added[tree.parent[node]], tree.names[node]
        *on_branch, species, event = steps[name]
        for passed, step in zip(on_branch[::2], on_branch[1::2], strict=True):
            lost = passed if step == "transloss" else None
            up = builder.add_with_loss(up, _ON_BRANCH[step], passed, lost, None)
        added[node] = builder.add(up, _EVENTS[event], species, name, length=tree.lengths[node])
    return builder


def _read(source: Source, lists_losses: bool) -> Iterator[History]:
    solutions = [_by_node(source, rows) for rows in common.solutions(source)]
    trees = common.trees_of(source, len(solutions)) or [
        _given_tree(source, steps) for steps in solutions
    ]
    naming = common.naming(source)
    for steps, tree in zip(solutions, trees, strict=True):
        if sorted(steps) != sorted(tree.names):
            raise source.error(f"its rows are not the nodes of its tree: {common.MISMATCH}")
        builder = _built(tree, steps)
        yield builder.build(lists_losses=lists_losses, naming=naming, origin=source.origin())


_FILES = (
    FileRule(r".+\.(locus|lct|coal)\.tree|.+\.lct\.order", "companion"),
    FileRule(r".+\.(coal\.recon|daughters|smap|dlc\w+\.info)", "log"),
    FileRule(r"(?P<family>.+?)(\.locus|\.lct)?\.b?recon"),
)
RECON = Format(
    "dlcoal",
    "the .recon of DLCoal, DLCpar and SPIMAP",
    _recognise,
    partial(_read, lists_losses=False),
    priority=15,
    takes_gene_tree=True,
    files=_FILES,
)
BRECON = Format(
    "brecon",
    "the .brecon of TreeFix's library, which lists losses",
    _is_brecon,
    partial(_read, lists_losses=True),
    priority=16,
    takes_gene_tree=True,
)
