"""An ancestor's genes, each as the group of its living descendants that no transfer has moved."""

from collections import defaultdict
from itertools import zip_longest

from plr_tool.measures.descent import Descent
from plr_tool.model.events import SPECIATION
from plr_tool.model.species import SpeciesTree

Group = int  # bit k stands for gene k
_ByAncestor = dict[int, tuple[Group, ...]]


def group_weights(descent: Descent, species: SpeciesTree) -> dict[tuple[int, Group], float]:
    """For each ancestor and group, the weight of the inputs that have just that group there."""
    species_parent, first_leaf = species.parent.tolist(), species.first_leaf.tolist()
    places, children = descent.species.tolist(), descent.child.tolist()
    starts, events = descent.edge_starts.tolist(), descent.event.tolist()
    genes: list[Group] = []
    groups: list[_ByAncestor] = []

    def up_to(top: int, node: int) -> _ByAncestor:
        """The groups below a node, and its lineage's in the ancestors that it passes."""
        found, place = groups[node].copy(), places[node]
        while first_leaf[top] <= place < top:
            place = species_parent[place]
            found[place] = (genes[node],)
        return found

    for node, gene in enumerate(descent.gene.tolist()):
        own_genes = 1 << gene if gene >= 0 else 0
        own: _ByAncestor = {}
        for child in children[starts[node] : starts[node + 1]]:
            own_genes |= genes[child]
            more = up_to(places[node], child)
            for ancestor in own.keys() & more.keys():
                if events[node] == SPECIATION:
                    more[ancestor] = _as_one(own[ancestor], more[ancestor])
                else:
                    more[ancestor] += own[ancestor]
            own |= more
        genes.append(own_genes)
        groups.append(own)

    weights: dict[tuple[int, Group], float] = defaultdict(float)
    pieces = (descent.pieces, descent.piece_species, descent.piece_votes / descent.votes)
    for node, top, weight in zip(*(column.tolist() for column in pieces), strict=True):
        for ancestor, copies in up_to(top, node).items():
            for group in copies:
                weights[ancestor, group] += weight
    return weights


def _as_one(left: tuple[Group, ...], right: tuple[Group, ...]) -> tuple[Group, ...]:
    """Lineages that a speciation parts are one copy wherever they run through the same branch.

    If a side has several copies there, the tree does not say which goes with which. They are
    paired by size, so that there are as many groups as copies.
    """
    if len(left) == len(right) == 1:
        return (left[0] | right[0],)
    sides = (sorted(side, key=lambda one: (-one.bit_count(), one & -one)) for side in (left, right))
    return tuple(one | other for one, other in zip_longest(*sides, fillvalue=0))


def members(group: Group) -> list[int]:
    """The numbers of its genes, in order."""
    found = []
    while group:
        lowest = group & -group
        found.append(lowest.bit_length() - 1)
        group ^= lowest
    return found
