"""The input tables of parle, the program of PLR's authors."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, count

import numpy as np

from plr_tool.kit import (
    DUPLICATION,
    LOSS,
    TRANSFER,
    Format,
    History,
    InputError,
    Source,
    newick,
    quoted,
    tables,
    tagged,
    writing,
)
from plr_tool.kit.writing import without_losses

_LAYOUTS = ((("tree_i", "mu_i"), ("tree_j", "mu_j")), (("tree", "mu"),))
_PLAIN = re.compile(r"[^\s()\[\]{}':;,\"=\\#>/<+\-@][^\s()\[\]{}':;,\"=\\#>/<]*")


def _layout(source: Source) -> tuple[tuple[str, str], ...]:
    return next((one for one in _LAYOUTS if tables.header_delimiter(source, sum(one, ()))), ())


def _read(source: Source) -> Iterator[History]:
    layout = _layout(source) or _LAYOUTS[0]
    for row, cells in tables.read_records(source, [name for pair in layout for name in pair]):
        for tree_column, map_column in layout:
            cell, tree = tables.tree_in_cell(source, row, tree_column, cells[tree_column])
            tagged.require_on_inner_nodes(cell, tree, "event")
            species = tables.mapped_species(source, row, cells[map_column], tree.names)
            events = tagged.events(cell, tree)
            yield tagged.history(cell, tree, events, species, family=cells.get("og", "").strip())


def _cells(history: History) -> tuple[str, str]:
    """The tree and its map. parle needs a name of its own and an event on every node."""
    taken = set(history.names)
    fresh = (name for number in count(1) if (name := f"g{number}") not in taken)
    used = {history.names[leaf] for leaf in history.leaves}
    if len(used) < len(history.leaves):
        raise history.origin.error("parle's table cannot hold repeated gene names")
    names = []
    for node, name in enumerate(history.names):
        if history.is_leaf[node] and not _PLAIN.fullmatch(name):
            raise writing.refusal(history, node, "parle cannot read this name", "Use --rename.")
        if not history.is_leaf[node] and (name in used or not _PLAIN.fullmatch(name)):
            name = next(fresh)
        used.add(name)
        names.append(name)
    letters = [
        {DUPLICATION: "D", TRANSFER: "T"}.get(event, "S") for event in history.event.tolist()
    ]
    labels = [
        f"{name}{newick.length_text(length)}[&&NHX:event={letter}]"
        for name, length, letter in zip(names, history.lengths.tolist(), letters, strict=True)
    ]
    species = [history.tree.labels[node] for node in history.species]
    return newick.render(history, labels) + ";", ",".join(
        map(":".join, zip(names, species, strict=True))
    )


def _write(histories: Sequence[History], lost: set[str]) -> Iterator[str]:
    for label in histories[0].tree.labels:
        if not _PLAIN.fullmatch(label):
            raise histories[0].origin.error(f"parle cannot read the species name {quoted(label)}")
    families: dict[frozenset[str], list[tuple[str, str]]] = {}
    names: dict[frozenset[str], str] = {}
    for history in histories:
        lost |= {
            what
            for event, what in ((LOSS, "losses"), (TRANSFER, "recipients"))
            if event in history.event
        }
        writing.note_dropped(history, lost, lengths=False, names=False)
        given, history = history, without_losses(writing.inside_tree(history, lost))
        bare = history.changed(arrival=np.full_like(history.arrival, -1), lists_losses=False)
        writing.note_changed_counts(given, bare, lost)
        genes = frozenset(history.names[leaf] for leaf in np.flatnonzero(history.is_leaf))
        families.setdefault(genes, []).append(_cells(history))
        names[genes] = names.get(genes) or history.family
    if all(len(family) < 2 for family in families.values()):
        raise InputError(
            "parle's table holds pairs, and no two trees have the same genes",
            histories[0].origin.file,
            hint="Give at least two reconciliations of one family.",
        )
    if any(len(family) < 2 for family in families.values()):
        lost.add("trees that have no partner with the same genes")
    lost.add("the species tree (--species-out writes it)")
    pairs = (
        (names[genes], *pair)
        for genes, family in families.items()
        for pair in combinations(family, 2)
    )
    rows = (
        (name or number, a[0], b[0], a[1], b[1]) for number, (name, a, b) in enumerate(pairs, 1)
    )
    yield from tables.lines(("OG", "tree_i", "tree_j", "mu_i", "mu_j"), rows)


FORMAT = Format(
    "parle",
    "parle's table of pairs, and its table of trees",
    lambda source: bool(_layout(source)),
    _read,
    _write,
    priority=78,
    extension=".tsv",
)
