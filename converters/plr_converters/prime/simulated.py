"""The guest trees of SaGePhy and GenPhyloData. Species are in the .guest2host table beside each."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from plr_converters.prime.tags import trees_from
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    LOSS,
    SPECIATION,
    TRANSFER,
    FileRule,
    Format,
    History,
    InputError,
    Source,
    SpeciesTree,
    newick,
    quoted,
    tagged,
)

_EVENTS = {
    "Leaf": EXTANT,
    "Speciation": SPECIATION,
    "Duplication": DUPLICATION,
    **dict.fromkeys(("Transfer", "Additive Transfer", "Replacing Transfer"), TRANSFER),
    **dict.fromkeys(("Loss", "Replacing Loss", "UnsampledLeaf"), LOSS),
}


class _Table(NamedTuple):
    tree: SpeciesTree
    label_of_host: dict[str | None, str]  # by id
    guests: dict[tuple[str, str | None], str]  # each guest's host, by its name and id


def _recognise(source: Source) -> bool:
    return "VERTEXTYPE=" in source.head and "&&NHX" not in source.head


def _table(source: Source) -> _Table:
    heading = re.search(r"Host tree:\s+(.+;)\s+Guest vertex name:.*", source.text)
    if heading is None:
        raise source.error("it is cut short, or does not begin with the host tree", 0)
    hosts = next(trees_from(source, *heading.span(1)))
    tree = hosts.species_tree(source.origin()).fully_labelled
    labels = dict(zip(hosts.tag("ID"), tree.labels, strict=True))
    guests: dict[tuple[str, str | None], str] = {}
    for row in re.compile(r"\S.*").finditer(source.text, heading.end()):
        cells = [cell.strip() for cell in row[0].split("\t")]
        if len(cells) < 6 or cells[4] not in labels:
            raise source.error("the row is cut short, or its host is not in the tree", row.start())
        guests[cells[0], cells[1]] = labels[cells[4]]
    return _Table(tree, labels, guests)


def _without_table(source: Source, tree: newick.Newick, name: str) -> InputError:
    # A guest's name ends with its host.
    if "HOST" not in tree.tags and not all("_" in name for name in tree.names):
        return source.refusal(
            "this is a host tree of SaGePhy or GenPhyloData, which holds no reconciled tree",
            "Use the trees that GuestTreeGen wrote.",
        )
    return source.error(
        f"its species are in {name}, which is not beside it",
        hint="Give the whole folder that GuestTreeGen wrote, or an archive of it.",
    )


def _read(source: Source) -> Iterator[History]:
    tree, *more = trees_from(source)
    if "ID" not in tree.tags:
        raise source.error(
            "this is a realisation of JPrIME's DLRS or DLTRS, which is not supported",
            hint="Convert it to RecPhyloXML first.",
        )
    if more:
        raise source.error("text follows the tree, to which its table belongs", more[0].start)
    stem = re.sub(r"\.tree(\.(gz|bz2|xz))?$", "", source.path.name) if source.path else ""
    table = source.companion(_table, f"{stem}.guest2host")
    if table is None:
        raise _without_table(source, tree, f"{stem}.guest2host")
    events, species, recipients = [], [], []
    columns = (tree.names, tree.tag("ID"), tree.tag("VERTEXTYPE"), tree.tag("FROMTOLINEAGE"))
    for node, (name, number, kind, lineages) in enumerate(zip(*columns, strict=True)):
        if (name, number) not in table.guests or len(table.guests) != len(tree.names):
            cause = f"the tree is not that of {stem}.guest2host: one is cut short or of another run"
            raise tagged.tree_error(source, tree, node, cause)
        if kind not in _EVENTS:
            raise tagged.tree_error(source, tree, node, f"its type {quoted(kind or '')} is unknown")
        events.append(_EVENTS[kind])
        species.append(table.guests[name, number])
        recipients.append(table.label_of_host.get((lineages or "").strip("()").split(",")[-1]))
    yield History.build(
        tree.parent,
        events,
        species,
        tree.names,
        recipient=recipients,
        lengths=tree.lengths,
        species_tree=table.tree,
        lists_losses=tree.tag("NAME")[-1] == "UnprunedTree" or LOSS in events,
        origin=source.origin(),
    )


FORMAT = Format(
    "sagephy",
    "the guest trees of SaGePhy and GenPhyloData",
    _recognise,
    _read,
    priority=45,
    files=(
        FileRule(r".+\.guest2host", "companion"),
        FileRule(r".+\.(un)?pruned\.(leafmap|info)", "log"),
        FileRule(r"(?P<family>.+)\.unpruned\.tree"),
        FileRule(r"(?P<family>.+)\.pruned\.tree", "copy"),  # it omits the losses
    ),
)
