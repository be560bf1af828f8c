"""AggregateRanger: each node's most frequent event and mapping, in postorder and with no trees."""

import re
from collections.abc import Iterator

from plr_converters.ranger.output import EVENTS, LEAF_LINE
from plr_tool.kit import (
    EXTANT,
    TRANSFER,
    Format,
    History,
    Naming,
    Source,
    counted,
)
from plr_tool.kit.numbering import by_label

_NODE = re.compile(
    r"^[ \t]*+(?:(?P<label>m\d+) = LCA\[(?P<ends>.*)\]: "
    r"\[Speciations = (\d{1,9}), Duplications = (\d{1,9}), Transfers = (\d{1,9})\], "
    r"\[Most Frequent mapping --> (?P<species>.*?), \d+ times\]"
    rf"(?:, \[Most Frequent recipient --> (?P<recipient>.*?), \d+ times\])?\.?|{LEAF_LINE})[ \t]*$",
    re.MULTILINE,
)
_NAMING = Naming(
    (lambda tree: by_label(tree.fully_labelled),),
    tree_file="one of the RANGER-DTL outputs that were aggregated",
    species_first=True,
)


def _read(source: Source) -> Iterator[History]:
    total = re.search(r"non-leaf\snodes\sin\sgene\stree:\s(\d{1,12})", source.text)
    if not total:
        raise source.error("the file is cut short: its summary is missing", len(source.text))
    parent: list[int] = []
    events, species, recipients, names = [], [], [], []
    open_nodes: list[tuple[int, str, str]] = []  # each with its first and last gene
    ties = 0
    for node, line in enumerate(_NODE.finditer(source.text)):
        first = last = gene = line["gene"]
        event = EXTANT
        if gene is None:
            children, open_nodes[-2:] = open_nodes[-2:], []
            if len(children) < 2 or line["ends"] != f"{children[0][1]}, {children[1][2]}":
                raise source.error("this node does not join the two before it", line.start())
            first, last = children[0][1], children[1][2]
            parent[children[0][0]] = parent[children[1][0]] = node
            counts = [int(count) for count in line.group(3, 4, 5)]
            event = list(EVENTS.values())[counts.index(max(counts))]
            ties += counts.count(max(counts)) > 1
        open_nodes.append((node, first, last))
        parent.append(-1)
        events.append(event)
        species.append(line["species"])
        recipients.append(line["recipient"] if event == TRANSFER else None)
        names.append(line["label"] or gene)
    if len(open_nodes) != 1 or len(parent) != 2 * int(total[1]) + 1:
        raise source.error("the listed nodes do not form the whole gene tree", total.start())
    notes = ["each node has its most frequent event and species, which need not fit together"]
    if ties:
        notes.append(
            f"the most frequent event is tied at {counted(ties, 'node')}; speciation is preferred, "
            "then duplication"
        )
    yield History.build(
        parent,
        events,
        species,
        names,
        recipient=recipients,
        naming=_NAMING,
        notes=tuple(notes),
        origin=source.origin(),
    )


FORMAT = Format(
    "ranger-aggregate",
    "AggregateRanger's most frequent events and mappings",
    lambda source: "Aggregate reconciliation:" in source.head,
    _read,
    priority=85,
)
