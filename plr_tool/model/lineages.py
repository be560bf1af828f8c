"""How the lineages of a placed graph run through the species tree. Completing and counting both
rest on this.

An edge begins on a species branch: the daughter that a speciation sends it to, the recipient of a
transfer, or else its parent's branch. From there it goes down to its child, through all species
between. If its child is elsewhere, a transfer with a loss took it there, which the file omits.

Lineages that a speciation parts are one copy wherever they run through the same branch, as under
a polytomy or a speciation that conflicts with the species tree. So a node has, on each branch, the
larger of its children's copies, and only a duplication has their sum.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from plr_tool.caching import cached_property
from plr_tool.model import _lineages
from plr_tool.model.events import EXTANT, SPECIATION, TRANSFER
from plr_tool.model.graph import SampleGraph
from plr_tool.model.history import UNSTATED
from plr_tool.model.tree import Ints, Mask, ints


def with_arrivals(graph: SampleGraph) -> SampleGraph:
    """Put each transfer's recipient on the edge that moved, and nowhere else."""
    unstated = np.full(graph.size, UNSTATED, np.int32)
    return graph.changed(arrival=_lineages.Passes(graph).arrivals(), recipient=unstated)


def may_hide_transfers(graph: SampleGraph) -> Mask:
    """The samples that have transfers and omit losses, and so may omit transfers with a loss."""
    is_transfer = graph.event == TRANSFER
    omits_losses = [not details.lists_losses for details in graph.details]
    if not (any(omits_losses) and np.count_nonzero(is_transfer)):
        return np.zeros(len(graph), bool)
    hiding: Mask = (graph.sum_below(is_transfer)[graph.roots] > 0) & omits_losses
    return hiding


class Overlap(NamedTuple):
    """A node, and an end of a branch where its children's lineages are the same copies."""

    node: int
    branch: int
    at_end: int  # 0 at the branch's start
    surplus: int  # so many are counted twice; at the end of a living species they are genes
    is_home: bool  # a child of the node lies on this branch, and did not merely pass through


@dataclass(frozen=True)
class Lineages:
    """Make one with `Lineages.of`."""

    graph: SampleGraph
    passes: _lineages.Passes
    begins: Ints  # the branch on which each edge begins; negative outside the tree
    descends: Mask  # its child is on or below that branch
    outside: Mask  # the nodes on no branch

    @classmethod
    def of(cls, graph: SampleGraph, may_transfer: bool, outside: Mask | None = None) -> "Lineages":
        """The graph needs arrivals.

        With `may_transfer`, a speciation sends a child to each daughter species even if the child
        then needs a transfer to get to its sister's side, or back to the speciation's own species.
        """
        passes = _lineages.Passes(graph)
        begins, descends = passes.beginnings(may_transfer)
        return cls(
            graph, passes, begins, descends, graph.species < 0 if outside is None else outside
        )

    @cached_property
    def hidden_transfers(self) -> list[int]:
        """The edges that end where they cannot have gone down to."""
        if self.descends.all():
            return []
        edges = np.flatnonzero(~self.descends)
        below = self.graph.child[edges]
        hidden: list[int] = edges[(self.graph.species[below] >= 0) & ~self.outside[below]].tolist()
        return hidden

    @cached_property
    def _ends_branch(self) -> Mask:
        graph = self.graph
        splits = (graph.event == SPECIATION) & ~graph.tree.is_leaf[graph.species]
        ends: Mask = (splits | (graph.event == EXTANT)) & ~self.outside
        return ends

    def reached(self) -> Any:
        """For each branch: the lineages at its end, overlapping ones too; the samples with any."""
        return self.passes.reached(self.begins, _bytes(self.descends), _bytes(self._ends_branch))

    def overlaps(self) -> list[Overlap]:
        stays = self.descends & (self.graph.arrival == UNSTATED)
        rows = self.passes.overlaps(self.begins, _bytes(stays), _bytes(self._ends_branch))
        return list(map(Overlap._make, rows))

    def led_down(self, every_loss: bool) -> tuple[SampleGraph, Mask]:
        """The graph with a speciation and its losses wherever an edge passes a species, and with
        its hidden transfers; and which nodes are new. Each edge is led down by itself.

        With `every_loss`, a node that has no child where its event leaves a copy gets a loss.
        """
        graph = self.graph
        (event, species, nodes, stops), (child, arrival, edges) = self.passes.led_down(
            self.begins, every_loss
        )
        grown = graph.changed(
            edge_starts=ints(np.append(0, stops)),
            child=child,
            arrival=arrival,
            lengths=np.append(graph.lengths, np.nan)[edges],
            event=event,
            species=species,
            recipient=np.full(len(nodes), UNSTATED, np.int32),
            name=np.append(graph.name, np.int32(-1))[nodes],
            supports=np.append(graph.supports, np.nan)[nodes],
        )
        return grown, nodes < 0


def without_gaps(graph: SampleGraph) -> SampleGraph:
    """For samples that list their losses but omit some events: the fewest that close the gaps."""
    return Lineages.of(with_arrivals(graph), may_transfer=True).led_down(every_loss=False)[0]


def _bytes(flags: Mask) -> Any:
    return flags.view(np.uint8)
