"""Events counted by the species branch on which they happen, so that the books balance:

    copies = the parent's copies + originations + duplications + transfers_in − losses

The copies follow from `lineages`, and a living species' copies are its genes. The gains are the
file's, and the losses are what balances. So they are a valid file's own, and the fewest otherwise.
"""

from collections import Counter
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from plr_tool.model import _counts, lineages
from plr_tool.model.completion import with_arrivals
from plr_tool.model.events import SPECIATION, TRANSFER
from plr_tool.model.graph import SampleGraph
from plr_tool.model.history import UNSAMPLED, History
from plr_tool.model.lineages import Lineages
from plr_tool.model.matching import match
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Mask, ints

COUNTS = (
    "duplications",
    "transfers_in",
    "transfers_out",
    "losses",
    "originations",
    "copies",
    "presence",
)
Route = tuple[int, int]  # donor and recipient


class GainKind(IntEnum):
    """Each is the row of COUNTS to which it adds."""

    ORIGINATION = COUNTS.index("originations")
    DUPLICATION = COUNTS.index("duplications")
    TRANSFER = COUNTS.index("transfers_in")


# An event that adds a copy: its kind, its node, the node whose genes it concerns, its species, the
# branch that gains the copy, and how often it happens over all samples.
Gain = tuple[int, int, int, int, int, float]


@dataclass(frozen=True)
class BranchCounts:
    """Sums over samples."""

    table: Floats  # a row for each of COUNTS, a column for each species node
    gains: tuple[tuple[SampleGraph, list[Gain]], ...]
    losses_are_inferred: bool
    has_conflicts: bool  # between a speciation and the species tree
    is_unbalanced: bool  # the file's own events are, so duplications were added or losses dropped
    hidden_transfers: int

    def of(self, name: str) -> Floats:
        row: Floats = self.table[COUNTS.index(name)]
        return row

    @property
    def routes(self) -> Counter[Route]:
        routes: Counter[Route] = Counter()
        for _, gains in self.gains:
            for kind, _, _, donor, recipient, times in gains:
                if kind == GainKind.TRANSFER:
                    routes[donor, recipient] += int(times)
        return routes

    def __add__(self, other: "BranchCounts") -> "BranchCounts":
        return BranchCounts(
            self.table + other.table,
            self.gains + other.gains,
            self.losses_are_inferred or other.losses_are_inferred,
            self.has_conflicts or other.has_conflicts,
            self.is_unbalanced or other.is_unbalanced,
            self.hidden_transfers + other.hidden_transfers,
        )


def count_events(graph: SampleGraph, reference: SpeciesTree) -> BranchCounts:
    """Count all events of placed samples on the branches of `reference`.

    A duplication with k children is k − 1 duplications. What happens in an extinct or unsampled
    lineage is on no branch; a gene that comes back from one is a transfer from the branch that the
    lineage left, and a family that starts in one has no origination.
    """
    hiding = lineages.may_hide_transfers(graph)
    if hiding.any() and not hiding.all():
        one, other = (graph.of_samples(np.flatnonzero(some).tolist()) for some in (hiding, ~hiding))
        return count_events(one, reference) + count_events(other, reference)
    graph, outside = _in_reference(graph, reference)
    lines = Lineages.of(graph, bool(hiding[0]), outside)
    books = _counts.Books(lines)
    return BranchCounts(
        books.table,
        ((graph, books.gains),),
        books.losses_are_inferred,
        books.has_conflicts,
        books.is_unbalanced,
        len(lines.hidden_transfers),
    )


def changed_counts(before: History, after: History) -> list[str]:
    """Those of COUNTS in which two forms of a history differ, on some living branch of `after`."""
    old, new = (count_events(SampleGraph.of([one]), after.tree.living) for one in (before, after))
    return [name for name in COUNTS if (old.of(name) != new.of(name)).any()]


def _in_reference(graph: SampleGraph, reference: SpeciesTree) -> tuple[SampleGraph, Mask]:
    """The graph with arrivals; and the nodes on no branch, which are put on the one they left."""
    if UNSAMPLED in graph.species:
        graph = SampleGraph.of([with_arrivals(history) for history in graph.histories()])
    graph, outside, _ = lineages.with_arrivals(graph).with_departures()
    found = match(graph.tree, reference)
    moved = graph.translated(found.nodes, reference)
    if found.is_copy and not outside.any():
        return moved, outside
    absent = np.append(found.absent, [False, False])
    outside = outside | absent[graph.species]
    # Only a speciation that parts two branches of the reference is the end of one.
    passes = (graph.event == SPECIATION) & ~graph.tree.is_leaf[graph.species]
    passes &= outside | ~found.forks[graph.species]
    arrival = np.where(absent[graph.arrival], UNSAMPLED, moved.arrival)
    arrival[np.flatnonzero(outside[graph.owner] & (arrival[: len(graph.owner)] < 0))] = UNSAMPLED
    event = np.where(passes, TRANSFER, graph.event)
    return moved.changed(event=ints(event), arrival=ints(arrival)), outside
