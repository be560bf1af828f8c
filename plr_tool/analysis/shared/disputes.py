"""What two reconciliations agree on, and the disputes into which the rest falls.

A node is disputed if its correspondent in the other tree has another event or species. One
different choice, such as a transfer in place of a duplication, changes several neighbouring nodes
in both trees. A dispute is such a group: disputed nodes that are parent and child, that correspond,
or whose correspondents are the same clade. Each disputed node is in exactly one dispute, so the
disputes' costs sum to PLR.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from plr_tool.caching import cached_property
from plr_tool.measures.plr import NodeCosts
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.tree import Floats, Ints, Mask, ints


@dataclass(frozen=True)
class Dispute:
    number: int  # from 1, the costliest first
    nodes: tuple[Ints, Ints]  # of each tree, from the root down; one of them may be empty
    cost: float


@dataclass(frozen=True, eq=False)
class Disagreement:
    """A pair, node by node. Whatever comes in twos is for the first tree and for the second."""

    pair: tuple[NodeCosts, NodeCosts]
    alpha: float

    @property
    def trees(self) -> tuple[Reconciliation, Reconciliation]:
        return self.pair[0].source, self.pair[1].source

    @cached_property
    def costs(self) -> list[Floats]:
        """Each node's share of PLR."""
        return [self.alpha * side.path + (1 - self.alpha) * side.label for side in self.pair]

    @cached_property
    def disputed(self) -> list[Mask]:
        return [
            (side.label > 0) | (side.source.species != side.target.species[side.correspondent])
            for side in self.pair
        ]

    @cached_property
    def in_both(self) -> list[Mask]:
        """The nodes whose genes are a clade in the other tree too."""
        return [
            side.source.leaf_counts == side.target.leaf_counts[side.correspondent]
            for side in self.pair
        ]

    @property
    def agreed(self) -> Mask:
        """The first tree's ancestral genes that the second has too, in event and species."""
        return self.in_both[0] & ~self.disputed[0] & ~self.trees[0].is_leaf

    @property
    def plr(self) -> float:
        return float(sum(cost.sum() for cost in self.costs))

    @property
    def cost_in_both(self) -> float:
        """The part of PLR at clades that both trees have; the rest is where gene trees differ."""
        return float(sum(self.costs[side][self.in_both[side]].sum() for side in (0, 1)))

    @cached_property
    def numbers(self) -> list[Ints]:
        """The number of each node's dispute; 0 for an undisputed node."""
        first_size = self.trees[0].size
        disputed, cost = np.concatenate(self.disputed), np.concatenate(self.costs)
        count, group = connected_components(self._links(), directed=False)
        totals = np.bincount(group, cost, count).round(9)
        groups = np.unique(group[disputed])
        number = np.zeros(count, np.int32)
        number[groups[np.argsort(-totals[groups], kind="stable")]] = np.arange(1, len(groups) + 1)
        numbers = np.where(disputed, number[group], 0)
        return [ints(numbers[:first_size]), ints(numbers[first_size:])]

    def _links(self) -> coo_array:
        """A graph on the nodes of the first tree followed by those of the second."""
        offsets = (0, self.trees[0].size)
        starts: list[Ints] = []
        ends: list[Ints] = []
        for side, tree in enumerate(self.trees):
            nodes = ints(np.flatnonzero(self.disputed[side]))
            below = nodes[(nodes < tree.root) & self.disputed[side][tree.parent[nodes]]]
            mates = self.pair[side].correspondent[nodes]
            common = mates[self.in_both[1 - side][mates]]
            own, other = offsets[side], offsets[1 - side]
            starts += [own + below, own + nodes, other + common]
            ends += [own + tree.parent[below], other + mates]
            ends.append(own + self.pair[1 - side].correspondent[common])
        start, end = np.concatenate(starts), np.concatenate(ends)
        size = sum(tree.size for tree in self.trees)
        return coo_array((np.ones(len(start)), (start, end)), shape=(size, size))

    @cached_property
    def disputes(self) -> list[Dispute]:
        count = max(int(numbers.max()) for numbers in self.numbers)
        members = []
        for numbers in self.numbers:
            in_order = np.lexsort((-np.arange(len(numbers)), numbers))
            starts = np.searchsorted(numbers[in_order], np.arange(1, count + 1))
            members.append(np.split(ints(in_order), starts)[1:])
        return [
            Dispute(number, (a, b), float(self.costs[0][a].sum() + self.costs[1][b].sum()))
            for number, (a, b) in enumerate(zip(*members, strict=True), 1)
        ]
