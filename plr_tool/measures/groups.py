"""An ancestor's genes, each as the group of its living descendants that no transfer has moved."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from plr_tool.measures.descent import Descent
from plr_tool.model.events import SPECIATION
from plr_tool.model.species import SpeciesTree

Group = int  # bit k stands for gene k
_Copy = tuple[int, ...]  # one gene at the end of a species branch, as the nodes that it leads to


def group_weights(descent: Descent, species: SpeciesTree) -> dict[tuple[int, Group], float]:
    """For each ancestor and group, the share of the samples that have just that group there.

    Each copy is handed down the species tree, so a group lies within one of the ancestor before.
    """
    copies, first_leaf = _Copies(descent), species.first_leaf.tolist()
    votes: list[dict[_Copy, float]] = [defaultdict(float) for _ in range(species.size)]
    pieces = (descent.pieces, descent.piece_species, descent.piece_votes)
    for node, start, own in zip(*(column.tolist() for column in pieces), strict=True):
        for copy in copies.on_branch(start, node):
            votes[start][copy] += own

    weights: dict[tuple[int, Group], float] = defaultdict(float)
    for ancestor in reversed(range(species.size)):
        if not species.children[ancestor]:
            continue
        daughters = [one for one in species.children[ancestor] if species.children[one]]
        for copy, own in votes[ancestor].items():
            weights[ancestor, copies.group(copy)] += own / descent.votes
            for daughter in daughters:
                first = first_leaf[daughter]
                if entering := [one for one in copy if first <= copies.species[one] <= daughter]:
                    for onward in copies.as_one(daughter, entering):
                        votes[daughter][onward] += own
    return weights


class _Copies:
    """The copies that each node leaves at the end of its own species branch."""

    def __init__(self, descent: Descent) -> None:
        self.species: list[int] = descent.species.tolist()
        self._genes: list[Group] = []
        self._own: dict[int, list[_Copy]] = {}  # of the speciations
        child = descent.child.tolist()
        self._children = [
            child[start:stop] for start, stop in pairwise(descent.edge_starts.tolist())
        ]
        for gene, children in zip(descent.gene.tolist(), self._children, strict=True):
            self._genes.append(1 << gene if gene >= 0 else self.group(children))
        for node in np.flatnonzero(descent.event == SPECIATION).tolist():
            self._own[node] = self.as_one(self.species[node], self._children[node])

    def group(self, nodes: Iterable[int]) -> Group:
        return sum(map(self._genes.__getitem__, nodes))

    def on_branch(self, branch: int, node: int) -> list[_Copy]:
        """The copies that a lineage to this node has at the end of a branch on its way."""
        copies, waiting = list[_Copy](), [node]
        while waiting:
            node = waiting.pop()
            if self.species[node] != branch:
                copies.append((node,))
            elif node in self._own:
                copies += self._own[node]
            else:  # a duplication leaves the copies of all its children
                waiting += reversed(self._children[node])
        return copies

    def as_one(self, branch: int, nodes: list[int]) -> list[_Copy]:
        """Lineages that a speciation parts are one copy wherever they run through the same branch.

        If they have several copies there, the tree does not say which belong together. They are
        paired by size, as in the OrthoXML that we write.
        """
        if len(nodes) == 1:
            return self.on_branch(branch, nodes[0])
        if branch not in map(self.species.__getitem__, nodes):
            return [tuple(nodes)]
        sides = [self.on_branch(branch, node) for node in nodes]
        fullest = max(sides, key=len)
        joined = {copy: copy for copy in fullest}
        for side in sides:
            if side is not fullest:
                for copy, other in zip(self._by_size(fullest), self._by_size(side), strict=False):
                    joined[copy] += other
        return list(joined.values())

    def _by_size(self, copies: list[_Copy]) -> list[_Copy]:
        return sorted(copies, key=lambda copy: -self.group(copy).bit_count())


def members(group: Group) -> list[int]:
    """The numbers of its genes, in order."""
    found = []
    while group:
        lowest = group & -group
        found.append(lowest.bit_length() - 1)
        group ^= lowest
    return found
