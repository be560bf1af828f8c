"""Chooses what to draw of a pair of gene trees, so that any size stays readable."""

from dataclasses import dataclass

import numpy as np

from plr_tool.measures.plr import NodeCosts
from plr_tool.model import _passes
from plr_tool.model.tree import Floats, Ints, Mask, Tree, ints

_UNFOLDED_GENES = 12
_MOST_TIPS = 42


@dataclass(frozen=True)
class Side:
    """One gene tree as drawn. A tip is a gene, or a clade on which the trees agree."""

    costs: NodeCosts
    cost: Floats  # each node's share of PLR
    shape: Tree
    nodes: Ints  # the node of the whole tree that each drawn one is
    tips: list[int]  # drawn nodes, in an order that pairs them with the other side's


def _clean(costs: NodeCosts) -> Mask:
    """Nodes with no cost at or below them."""
    faults = ints((costs.path > 0) | (costs.label > 0))
    return _passes.subtree_sums(costs.source.parent, faults) == 0  # type: ignore[no-any-return]


def _units(forth: NodeCosts, back: NodeCosts) -> Ints:
    """The first tree's largest clades in full agreement, and the genes outside them."""
    one, other = forth.source, forth.target
    whole = one.is_leaf.copy()
    if len(one.leaves) > _UNFOLDED_GENES:
        same_clade = one.leaf_counts == other.leaf_counts[forth.correspondent]
        whole |= same_clade & _clean(forth) & _clean(back)[forth.correspondent]
        whole[one.root] = False
    above = _passes.inherit(one.parent, ints(np.where(whole, 1, -1))) > 0
    return ints(np.flatnonzero(whole & ~np.append(above[one.parent[:-1]], False)))


def _unit_of(tree: Tree, units: Ints) -> Ints:
    marks = np.full(tree.size, -1, np.int32)
    marks[units] = np.arange(len(units))
    return _passes.inherit(tree.parent, marks)


def _telling_units(
    pair: tuple[NodeCosts, NodeCosts], costs: list[Floats], units: list[Ints]
) -> list[int]:
    """Units whose LCAs are the costliest nodes and their correspondents, then the largest."""
    unit_of = [_unit_of(side.source, own) for side, own in zip(pair, units, strict=True)]
    ranked = sorted(
        (-cost[node], side, node)
        for side, cost in enumerate(costs)
        for node in np.argsort(-cost, kind="stable")[: 4 * _MOST_TIPS].tolist()
        if cost[node] > 0
    )
    chosen: set[int] = set()
    for _, side, node in ranked:
        needed: set[int] = set()
        for which, own in ((side, node), (1 - side, pair[side].correspondent[node])):
            tree = pair[which].source
            for child in tree.children[own][:1] + tree.children[own][-1:] or [own]:
                first = int(unit_of[which][tree.first_leaf[child]])
                # A unit that is drawn anyway serves as well as a new one.
                drawn = [one for one in chosen | needed if tree.contains(child, units[which][one])]
                needed.add(drawn[0] if drawn else first)
        if len(chosen | needed) <= _MOST_TIPS:
            chosen |= needed
    by_size = np.argsort(-pair[0].source.leaf_counts[units[0]], kind="stable").tolist()
    return sorted(
        [*chosen, *(one for one in by_size[:_MOST_TIPS] if one not in chosen)][:_MOST_TIPS]
    )


def fold(pair: tuple[NodeCosts, NodeCosts], alpha: float) -> tuple[Side, Side]:
    first_units = _units(*pair)
    units = [first_units, pair[0].correspondent[first_units]]
    costs = [alpha * side.path + (1 - alpha) * side.label for side in pair]
    if len(first_units) > _MOST_TIPS:
        chosen = _telling_units(pair, costs, units)
        units = [own[chosen] for own in units]
    sides = []
    for side, cost, own in zip(pair, costs, units, strict=True):
        wanted = np.zeros(side.source.size, bool)
        wanted[own] = True
        nodes, parent = side.source.prune(wanted)
        sides.append(Side(side, cost, Tree(parent), nodes, np.searchsorted(nodes, own).tolist()))
    return sides[0], sides[1]
