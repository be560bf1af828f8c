"""Chooses what to draw of a pair of gene trees, so that any size stays readable."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plr_tool.analysis.shared.disputes import Disagreement
from plr_tool.measures.plr import NodeCosts
from plr_tool.model import _passes
from plr_tool.model.tree import Floats, Ints, Mask, Tree, ints

_UNFOLDED_GENES = 12
_FEWEST_TIPS, _MOST_TIPS = 20, 60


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


def _telling_units(disagreement: Disagreement, units: list[Ints]) -> list[int]:
    """Units that show the disputed nodes, dispute by dispute; no other takes their room."""
    ranked = sorted(
        (numbers[node], -disagreement.costs[side][node], side, node)
        for side, numbers in enumerate(disagreement.numbers)
        for node in np.flatnonzero(numbers).tolist()
    )
    chosen = np.zeros(len(units[0]), bool)
    for _, _, side, node in ranked[: 8 * _MOST_TIPS]:
        wanted = chosen.copy()
        for candidates in _witnesses(disagreement.pair[side], node, units[side], units[1 - side]):
            # A unit that is drawn anyway serves as well as a new one.
            if candidates.any() and not (candidates & wanted).any():
                wanted[candidates.argmax()] = True
        if wanted.sum() <= _MOST_TIPS:
            chosen = wanted
    for unit in np.argsort(-disagreement.trees[0].leaf_counts[units[0]], kind="stable"):
        if chosen.sum() >= _FEWEST_TIPS:
            break
        chosen[unit] = True
    return [int(unit) for unit in np.flatnonzero(chosen)]


def _witnesses(costs: NodeCosts, node: int, own: Ints, theirs: Ints) -> Iterator[Mask]:
    """Sets of units. One of each shows the node, its correspondent, and how their clades differ."""
    mate = costs.correspondent[node]
    for tree, top, units in ((costs.source, node, own), (costs.target, mate, theirs)):
        for child in tree.children[top][:1] + tree.children[top][-1:] or [top]:
            yield tree.contains(child, units)
    yield costs.target.contains(mate, theirs) & ~costs.source.contains(node, own)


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
