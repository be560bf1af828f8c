"""eMPRess's CSV. It has no trees: the host (species) and parasite (gene) trees are found."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import takewhile
from pathlib import PurePath

from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    SPECIATION,
    TRANSFER,
    FileRule,
    Format,
    History,
    HistoryBuilder,
    Naming,
    Source,
    SpeciesTree,
    quoted,
    tables,
    trees_beside,
)
from plr_tool.kit.numbering import Lookup, lookup_of

_EVENTS = {
    "Contemporaneous": EXTANT,
    "Cospeciation": SPECIATION,
    "Duplication": DUPLICATION,
    "Transfer": TRANSFER,
}
_ROW = r'(?m)^.+[,;\t] *"?(Contemporaneous|Cospeciation|Duplication|Transfer|Loss)"? *[,;\t] *"?\d'
_TREE_FILES = r".+\.(nwk|newick|tree)"
_Hosts = Mapping[str, list[str]]  # of each parasite node: those passed with a loss, then its own


def _recognise(source: Source) -> bool:
    has_word = "Contemporaneous" in source.head or "Cospeciation" in source.head
    return has_word and bool(re.search(_ROW, source.head[:1000]))


def _rows(source: Source) -> tuple[_Hosts, dict[str, int]]:
    hosts: dict[str, list[str]] = {}
    events: dict[str, int] = {}
    for row in tables.read_rows(source):
        node, host, event = [*row.cells, "", ""][:3]
        if event not in _EVENTS and event != "Loss":
            raise row.error(source, "the row is not a parasite, a host and a known event")
        if node in events:
            raise source.refusal(
                f"this is eMPRess's graph of all optimal reconciliations: {quoted(node)} has "
                f"a second event on line {row.line}",
                "Run `reconcile` without --graph, which writes one reconciliation.",
            )
        hosts.setdefault(node, []).append(host)
        if event != "Loss":
            events[node] = _EVENTS[event]
    tips = list(events.values()).count(EXTANT)
    if len(hosts) != len(events) or len(events) != 2 * tips - 1:
        raise source.error("it is cut short: its rows do not make a whole tree", len(source.text))
    return hosts, events


def _names(tree: SpeciesTree, prefix: str, keep_names: bool = True) -> list[str]:
    """Ancestors with no name, or only a support, count from 0 in preorder."""
    names, number = list(tree.labels), 0
    for node in tree.preorder.tolist():
        is_named = keep_names and not re.fullmatch(r"[\d.]*", names[node])
        if not tree.is_leaf[node] and not is_named:
            names[node] = f"{prefix}{number}"
            number += 1
    return names


@lru_cache(maxsize=16)
def _as_given(tree: SpeciesTree) -> Lookup:
    return lookup_of(zip(_names(tree, "_h"), range(tree.size), strict=True))


@lru_cache(maxsize=16)
def _named_since(tree: SpeciesTree) -> Lookup:
    """For a copy of the host tree in which someone has named the ancestors."""
    return lookup_of(zip(_names(tree, "_h", keep_names=False), range(tree.size), strict=True))


def _different(trees: Iterable[SpeciesTree]) -> list[SpeciesTree]:
    return list({(tree.species, tree.parent.tobytes()): tree for tree in trees}.values())


def _in_order_of_rows(tree: SpeciesTree, hosts: _Hosts) -> bool:
    """eMPRess writes a node, then each child's subtree in one stretch."""
    row_of = {name: row for row, name in enumerate(hosts)}
    rows = [row_of[name] for name in _names(tree, "_p")]
    sizes = (2 * tree.leaf_counts - 1).tolist()
    return all(
        rows[up] < rows[node] and rows[node] + sizes[node] <= rows[up] + sizes[up]
        for node, up in enumerate(tree.parent[:-1].tolist())
    )


def _parasite_tree(source: Source, hosts: _Hosts, beside: list[SpeciesTree]) -> SpeciesTree:
    fitting = _different(
        tree
        for tree in (*beside, *source.given_trees)
        if tree.size == len(hosts)
        and tree.species[0] in hosts
        and set(_names(tree, "_p")) == hosts.keys()
    )
    # Families of a simulation reuse their genes' names.
    for tree in fitting:
        if _in_order_of_rows(tree, hosts):
            return tree
    if len(fitting) == 1:
        return fitting[0]
    raise source.error(
        "several trees at hand have its parasites"
        if fitting
        else "it holds no trees, and no tree at hand has just its parasites",
        hint="Give the parasite tree that eMPRess read as a further file, or beside this one.",
    )


def _host_tree(source: Source, hosts: _Hosts, beside: list[SpeciesTree]) -> SpeciesTree | None:
    """Of the trees with all these hosts, the one whose file's name is most like the result's."""
    labels = {label for passed in hosts.values() for label in passed}
    own_name = source.path.name if source.path else ""
    by_likeness: dict[int, list[SpeciesTree]] = {}
    for tree in beside:
        if tree.size >= len(labels) and labels <= _as_given(tree).keys():
            letters = zip(own_name, PurePath(tree.origin.file).name, strict=False)
            likeness = len(list(takewhile(lambda pair: pair[0] == pair[1], letters)))
            by_likeness.setdefault(likeness, []).append(tree)
    likeliest = _different(by_likeness[max(by_likeness)]) if by_likeness else []
    return likeliest[0] if len(likeliest) == 1 else None


def _read(source: Source) -> Iterator[History]:
    hosts, events = _rows(source)
    beside = trees_beside(source, _TREE_FILES)
    tree = _parasite_tree(source, hosts, beside)
    names, builder, added = _names(tree, "_p"), HistoryBuilder(), {-1: -1}
    for node in tree.preorder.tolist():
        name, parent = names[node], int(tree.parent[node])
        up, arrival = added[parent], None
        # The recipient is not written: the child that moved starts in it.
        is_below_transfer = parent >= 0 and events[names[parent]] == TRANSFER
        if is_below_transfer and hosts[name][0] != hosts[names[parent]][-1]:
            arrival = hosts[name][0]
        for passed in hosts[name][:-1]:
            up, arrival = builder.add_with_loss(up, SPECIATION, passed, None, arrival), None
        added[node] = builder.add(
            up, events[name], hosts[name][-1], name, arrival=arrival, length=tree.lengths[node]
        )
    naming = Naming(
        (_as_given, _named_since),
        _host_tree(source, hosts, beside),
        exact=True,
        tree_file="the host tree that eMPRess read",
    )
    history = builder.build(lists_losses=True, naming=naming, origin=source.origin())
    if not _in_order_of_rows(tree, hosts):
        history = history.noting(
            f"its rows are not in the order of the tree of {tree.origin.file}: check that this "
            "is the parasite tree that eMPRess read"
        )
    yield history


FORMAT = Format(
    "empress",
    "eMPRess's CSV of one reconciliation",
    _recognise,
    _read,
    priority=15,
    takes_gene_tree=True,
    files=[FileRule(r".+\.mapping", "log")],
)
