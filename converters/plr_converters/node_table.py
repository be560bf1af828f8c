"""Our table with a row per gene node."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from plr_tool.kit import (
    EVENT_NAMES,
    LOSS,
    TRANSFER,
    Format,
    History,
    InputError,
    Naming,
    Source,
    SpeciesTree,
    quoted,
    tables,
    writing,
)
from plr_tool.kit.numbering import Lookup, lookup_of

_COLUMNS = (
    *("tree", "node", "parent", "name", "event", "species", "donor", "recipient"),
    *(
        "species_leaf_1",
        "species_leaf_2",
        "recipient_leaf_1",
        "recipient_leaf_2",
        "length",
        "support",
    ),
)
Record = tuple[tables.Row, dict[str, str]]


def _write(histories: Sequence[History], lost: set[str]) -> Iterator[str]:
    tree, labels = histories[0].tree, writing.species_labels(histories[0])
    ends = [
        (labels[first], labels[last])
        for first, last in zip(tree.first_leaf, tree.last_leaf, strict=True)
    ]
    ends += [("", "")] * 2
    lost.add("the species tree (--species-out writes it)")
    yield tables.line((*_COLUMNS, "family"))
    for number, history in enumerate(histories, 1):
        writing.note_unclear_recipients(history, lost)
        recipients = writing.recipients(history)
        for node, (event, species) in enumerate(zip(history.event, history.species, strict=True)):
            up = int(history.parent[node])
            donor, recipient = (species, recipients[node]) if event == TRANSFER else (-1, -1)
            yield tables.line((
                number, node + 1, up + 1 if up >= 0 else None, history.names[node],
                EVENT_NAMES[event], labels[species], labels[donor], labels[recipient],
                *ends[species], *ends[recipient],
                float(history.lengths[node]), float(history.supports[node]), history.family,
            ))  # fmt: skip


def _by_leaves(ends: dict[str, tuple[str, str]], tree: SpeciesTree) -> Lookup:
    leaves = tree.leaf_by_name
    return lookup_of(
        (label, int(tree.lca(leaves[first], leaves[last])))
        for label, (first, last) in ends.items()
        if first in leaves and last in leaves
    )


def _with_no_loss(placed: History) -> History:
    """A table with no loss row lists all losses if its tree implies none."""
    if placed.lists_losses or LOSS in writing.with_losses(writing.with_arrivals(placed)).event:
        return placed
    return replace(placed, lists_losses=True)


def _read(source: Source) -> Iterator[History]:
    trees: dict[str, list[Record]] = {}
    for row, cells in tables.read_records(source, _COLUMNS):
        cells = {name: tables.unguarded(text) for name, text in cells.items()}
        for name in ("tree", "node", "parent", "event"):
            # pandas writes 3.0 in a column of whole numbers that has a gap.
            cells[name] = cells[name].strip().lower().removesuffix(".0")
        trees.setdefault(cells["tree"], []).append((row, cells))
    return (_history(source, records) for records in trees.values())


def _history(source: Source, records: list[Record]) -> History:
    number = {cells["node"]: index for index, (_, cells) in enumerate(records)}
    number |= {"na": -1, "": -1}
    parent, event, lengths, supports, ends = [], [], [], [], {}
    for row, cells in records:
        if cells["parent"] not in number:
            raise row.error(
                source, f"its parent {quoted(cells['parent'])} has no row: is the table whole?"
            )
        if cells["event"] not in EVENT_NAMES:
            raise row.error(source, f"the event {quoted(cells['event'])} is unknown")
        parent.append(number[cells["parent"]])
        event.append(EVENT_NAMES.index(cells["event"]))
        lengths.append(_number(source, row, cells["length"]))
        supports.append(_number(source, row, cells["support"]))
        for column in ("species", "recipient"):
            ends[cells[column]] = (cells[f"{column}_leaf_1"], cells[f"{column}_leaf_2"])
    try:
        return History.build(
            parent,
            event,
            [cells["species"] for _, cells in records],
            [cells["name"] for _, cells in records],
            recipient=[cells["recipient"] for _, cells in records],
            lengths=lengths,
            supports=supports,
            lists_losses=LOSS in event,
            family=records[0][1].get("family", ""),
            naming=Naming(
                (partial(_by_leaves, ends),), refine=_with_no_loss, tree_file="the species tree"
            ),
        )
    except ValueError as error:
        raise records[0][0].error(
            source, error.cause if isinstance(error, InputError) else str(error)
        ) from None


def _number(source: Source, row: tables.Row, text: str) -> float:
    try:
        return float("nan" if text.strip() in ("", "NA") else text.replace(",", "."))
    except ValueError:
        raise row.error(source, f"{quoted(text)} is not a number") from None


FORMAT = Format(
    "table",
    "our table with a row per gene node",
    lambda source: bool(tables.header_delimiter(source, _COLUMNS[:6])),
    _read,
    _write,
    priority=95,
    extension=".tsv",
    own_mark=r"\A",
)
