"""Chooses what to draw of a pair of gene trees, so that any size stays readable."""

from dataclasses import dataclass

import numpy as np

from plr_tool.analysis.disputes import Disagreement
from plr_tool.measures.plr import NodeCosts
from plr_tool.model import _passes
from plr_tool.model.tree import Floats, Ints, Mask, Tree, ints

_UNFOLDED_GENES = 12
_MOST_TIPS = 60


@dataclass(frozen=True)
class Side:
    """One gene tree as drawn. A tip is a gene, or a clade on which the trees agree."""

    costs: NodeCosts
    cost: Floats  # each node's share of PLR
    numbers: Ints  # each node's dispute
    in_both: Mask
    shape: Tree
    nodes: Ints  # the node of the whole tree that each drawn one is
    tips: list[int]  # drawn nodes, in an order that pairs them with the other side's


def _units(disagreement: Disagreement) -> Ints:
    """The first tree's largest clades without a dispute, and the genes outside them."""
    one, mates = disagreement.trees[0], disagreement.pair[0].correspondent
    whole = one.is_leaf.copy()
    if len(one.leaves) > _UNFOLDED_GENES:
        clean = [
            tree.count_below(disputed) == 0
            for tree, disputed in zip(disagreement.trees, disagreement.disputed, strict=True)
        ]
        whole |= disagreement.in_both[0] & clean[0] & clean[1][mates]
        whole[one.root] = False
    above = _passes.inherit(one.parent, ints(np.where(whole, 1, -1))) > 0
    return ints(np.flatnonzero(whole & ~np.append(above[one.parent[:-1]], False)))


def _unit_of(tree: Tree, units: Ints) -> Ints:
    marks = np.full(tree.size, -1, np.int32)
    marks[units] = np.arange(len(units))
    return _passes.inherit(tree.parent, marks)


def _telling_units(disagreement: Disagreement, units: list[Ints]) -> list[int]:
    """Units that span the disputed nodes and their correspondents, dispute by dispute.

    Others, the largest first, are added only if every disputed node has found room.
    """
    pair = disagreement.pair
    unit_of = [_unit_of(side.source, own) for side, own in zip(pair, units, strict=True)]
    ranked = sorted(
        (numbers[node], -disagreement.costs[side][node], side, node)
        for side, numbers in enumerate(disagreement.numbers)
        for node in np.flatnonzero(numbers).tolist()
    )
    chosen: set[int] = set()
    all_fit = len(ranked) <= 8 * _MOST_TIPS
    for _, _, side, node in ranked[: 8 * _MOST_TIPS]:
        needed: set[int] = set()
        for which, own in ((side, node), (1 - side, pair[side].correspondent[node])):
            tree = pair[which].source
            for child in tree.children[own][:1] + tree.children[own][-1:] or [own]:
                first = int(unit_of[which][tree.first_leaf[child]])
                # A unit that is drawn anyway serves as well as a new one.
                among = np.array(sorted(chosen | needed), int)
                drawn = among[tree.contains(child, units[which][among])]
                needed.add(int(drawn[0]) if len(drawn) else first)
        if len(chosen | needed) <= _MOST_TIPS:
            chosen |= needed
        else:
            all_fit = False
    if all_fit:
        for unit in np.argsort(-pair[0].source.leaf_counts[units[0]], kind="stable").tolist():
            if len(chosen) < _MOST_TIPS:
                chosen.add(unit)
    return sorted(chosen)


def fold(disagreement: Disagreement) -> tuple[Side, Side]:
    first_units = _units(disagreement)
    units = [first_units, disagreement.pair[0].correspondent[first_units]]
    if len(first_units) > _MOST_TIPS:
        chosen = _telling_units(disagreement, units)
        units = [own[chosen] for own in units]
    sides = []
    for which, (costs, own) in enumerate(zip(disagreement.pair, units, strict=True)):
        wanted = np.zeros(costs.source.size, bool)
        wanted[own] = True
        nodes, parent = costs.source.prune(wanted)
        sides.append(
            Side(
                costs,
                disagreement.costs[which],
                disagreement.numbers[which],
                disagreement.in_both[which],
                Tree(parent),
                nodes,
                np.searchsorted(nodes, own).tolist(),
            )
        )
    return sides[0], sides[1]
