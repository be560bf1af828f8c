"""AggregateRanger: each node's most frequent event and mapping, in postorder and with no trees."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from plr_converters.ranger.output import EVENTS, LEAF_LINE, NAME
from plr_tool.kit import (
    EXTANT,
    TRANSFER,
    Format,
    History,
    Naming,
    Source,
    SpeciesTree,
    counted,
)
from plr_tool.kit.numbering import Lookup, Numbering, input_labels, lookup_of, per_tree

_NODE = re.compile(
    r"^[ \t]*+(?:(?P<label>m\d+) = LCA\[(?P<ends>.*)\]: "
    r"\[Speciations = (\d{1,9}), Duplications = (\d{1,9}), Transfers = (\d{1,9})\], "
    r"\[Most Frequent mapping --> (?P<species>.*?), (?P<times>\d{1,9}) times\]"
    rf"(?:, \[Most Frequent recipient --> (?P<recipient>.*?), \d+ times\])?\.?|{LEAF_LINE})[ \t]*$",
    re.MULTILINE,
)
# The count is ERROR after Ranger-DTL-Fast, whose files lack a line that AggregateRanger looks for.
_TOTAL = re.compile(r"non-leaf\snodes\sin\sgene\stree:\s(?:(\d{1,12})|ERROR)")


@per_tree
def _numbered(tree: SpeciesTree) -> list[tuple[Numbering, Lookup]]:
    """RANGER-DTL names the unnamed ancestors n1, n2… in preorder."""
    found = []
    for labels in input_labels(tree):
        unnamed = np.array([not label for label in labels])
        spans = tree.count_below(unnamed).tolist()
        numbering = Numbering(tree.children, spans, unnamed.tolist(), "n", root_first=True)
        named = [(label, node) for node, label in enumerate(labels)]
        found.append((numbering, lookup_of(named + numbering.labels(1))))
    return found


def _lookup(kept: int, tree: SpeciesTree) -> Lookup | None:
    """In RANGER-DTL's own copy of the tree, the labels are as they stand."""
    return None if kept and tree.origin.format == NAME else _numbered(tree)[kept][1]


def _numberings(labels: set[str], tree: SpeciesTree) -> list[tuple[Numbering, int]]:
    return [(numbering, 1) for numbering, lookup in _numbered(tree) if labels <= lookup.keys()]


_NAMING = Naming(
    tuple(partial(_lookup, kept) for kept in range(3)),
    exact=True,
    parsimonious=True,
    tree_file="one of the RANGER-DTL outputs that were aggregated",
    species_first=True,
    own_formats=(NAME,),
)


def _read(source: Source) -> Iterator[History]:
    total = _TOTAL.search(source.text)
    if not total:
        raise source.error("the file is cut short: its summary is missing", len(source.text))
    parent: list[int] = []
    events, species, recipients, names = [], [], [], []
    open_nodes: list[tuple[int, str, str]] = []  # each with its first and last gene
    supports: list[float] = []
    ties = 0
    for node, line in enumerate(_NODE.finditer(source.text)):
        first = last = gene = line["gene"]
        event, support = EXTANT, np.nan
        if gene is None:
            children, open_nodes[-2:] = open_nodes[-2:], []
            if len(children) < 2 or line["ends"] != f"{children[0][1]}, {children[1][2]}":
                raise source.error("this node does not join the two before it", line.start())
            first, last = children[0][1], children[1][2]
            parent[children[0][0]] = parent[children[1][0]] = node
            counts = [int(count) for count in line.group(3, 4, 5)]
            event = list(EVENTS.values())[counts.index(max(counts))]
            ties += counts.count(max(counts)) > 1
            support = min(max(counts), int(line["times"])) / max(sum(counts), 1)
        open_nodes.append((node, first, last))
        parent.append(-1)
        events.append(event)
        supports.append(support)
        species.append(line["species"])
        recipients.append(line["recipient"] if event == TRANSFER else None)
        names.append(line["label"] or gene)
    if len(open_nodes) != 1 or (total[1] and len(parent) != 2 * int(total[1]) + 1):
        raise source.error("the listed nodes do not form the whole gene tree", total.start())
    tallied = frozenset(node for node, support in enumerate(supports) if support < 1)
    labels = set(filter(None, species))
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
        supports=supports,
        naming=replace(_NAMING, tallied=tallied, numberings=partial(_numberings, labels)),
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
