"""Events counted by the species branch on which they happen, so that the books balance:

    copies = the parent's copies + originations + duplications + transfers_in − losses

The copies follow from `lineages`, and a living species' copies are its genes. The gains are the
file's, and the losses are what balances. So they are a valid file's own, and the fewest otherwise.
"""

from collections import Counter
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from plr_tool.model import lineages
from plr_tool.model.completion import with_arrivals
from plr_tool.model.events import DUPLICATION, LOSS, SPECIATION, TRANSFER
from plr_tool.model.graph import SampleGraph
from plr_tool.model.history import UNSAMPLED, UNSTATED, History
from plr_tool.model.lineages import Lineages
from plr_tool.model.matching import match
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Ints, Mask, ints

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


class Gain(IntEnum):
    ORIGINATION = 0
    DUPLICATION = 1
    TRANSFER = 2


class Gains(NamedTuple):
    """The events of one kind that add copies. The nodes are those of `graph`."""

    kind: Gain
    graph: SampleGraph
    node: Ints  # at which it happens
    below: Ints  # whose genes it concerns
    species: Ints
    recipient: Ints  # the branch that gains the copy
    times: Floats  # over all samples


@dataclass(frozen=True)
class BranchCounts:
    """Sums over samples."""

    table: Floats  # a row for each of COUNTS, a column for each species node
    gains: tuple[Gains, ...]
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
        for gains in self.gains:
            if gains.kind is Gain.TRANSFER and len(gains.node):
                size = self.table.shape[1]
                keys = gains.species.astype(np.int64) * size + gains.recipient
                distinct, which = np.unique(keys, return_inverse=True)
                totals = np.bincount(which, gains.times).astype(int).tolist()
                pairs = (divmod(key, size) for key in distinct.tolist())
                routes.update(dict(zip(pairs, totals, strict=True)))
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
    return _counted(Lineages.of(graph, bool(hiding[0]), outside))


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


def _counted(lines: Lineages) -> BranchCounts:
    graph, tree = lines.graph, lines.graph.tree
    weight = graph.weights()

    def per_branch(branches: Ints, counts: Floats) -> Floats:
        return np.bincount(branches, counts, tree.size).astype(float)

    shared = lines.overlaps()
    copies, presence = lines.reached()
    # Genes of one species that speciations alone part are copies all the same.
    surplus = weight[shared.node] * shared.surplus * shared.at_end
    are_genes = tree.is_leaf[shared.branch] & (surplus > 0)
    copies = copies - per_branch(shared.branch, surplus * ~are_genes)

    stated = np.flatnonzero((graph.event == DUPLICATION) & ~lines.outside)
    nodes = ints(np.append(stated, shared.node[are_genes]))
    branches = np.append(graph.species[stated], shared.branch[are_genes])
    times = weight[stated] * np.maximum(graph.child_counts[stated] - 1, 1)
    duplications = Gains(
        Gain.DUPLICATION, graph, nodes, nodes, branches, branches,
        np.append(times, surplus[are_genes]),
    )  # fmt: skip
    transfers = _transfers(lines, weight)
    roots = graph.roots[~lines.outside[graph.roots]]
    origins = np.where(graph.species[roots] < 0, tree.root, graph.species[roots])
    originations = Gains(
        Gain.ORIGINATION, graph, roots, roots, origins, origins, np.ones(len(roots))
    )

    gains = (duplications, transfers, originations)
    duplicated, received, originated = (per_branch(one.recipient, one.times) for one in gains)
    losses = np.append(copies[tree.parent[:-1]], 0) + originated + duplicated + received - copies
    given = per_branch(transfers.species, transfers.times)

    listed = np.flatnonzero((graph.event == LOSS) & ~lines.outside & (graph.species >= 0))
    own_losses = per_branch(graph.species[listed], weight[listed])
    # A loss listed on a polytomy may stand for some of its daughters.
    too_many = (own_losses > losses) & (tree.child_counts <= 2)
    # Some programs flatten the losses of a lineage into the duplication above it.
    flattened = (graph.event == DUPLICATION) & (graph.child_counts > 2)
    if flattened.any():
        below = graph.child[: len(graph.owner)][flattened[graph.owner]]
        here = graph.species[graph.owner][flattened[graph.owner]]
        too_many |= ((graph.event[below] == LOSS) & (graph.species[below] != here)).any()
    fits_polytomy = (shared.branch == graph.species[shared.node]) & (
        tree.child_counts[shared.branch] > 2
    )
    return BranchCounts(
        np.array([duplicated, received, given, losses, originated, copies, presence]),
        gains,
        losses_are_inferred=bool(losses.sum() > weight[graph.event == LOSS].sum()),
        has_conflicts=bool(((surplus > 0) & (shared.is_home > 0) & ~fits_polytomy).any()),
        is_unbalanced=bool(are_genes.any() or too_many.any()),
        hidden_transfers=len(lines.hidden_transfers),
    )


def _transfers(lines: Lineages, weight: Floats) -> Gains:
    """Those that the file states, and those that it hides."""
    graph, hidden = lines.graph, lines.hidden_transfers
    stated = np.flatnonzero(graph.arrival >= 0)
    edges = ints(np.append(stated, hidden))
    nodes, below = graph.owner[edges], graph.child[edges]
    begins = np.append(np.full(len(stated), UNSTATED), lines.begins[hidden])
    donors = ints(np.where(begins < 0, graph.species[nodes], begins))
    recipients = np.append(graph.arrival[stated], graph.species[graph.child[hidden]])
    return Gains(Gain.TRANSFER, graph, nodes, below, donors, recipients, weight[nodes])
