"""A species tree small enough to draw. Clades are folded, so each drawn branch is a real one."""

import heapq
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Ints, Mask, Tree, in_postorder, ints
from plr_tool.report.drawings.layout import heights, top_to_bottom
from plr_tool.report.wording import node_names

MOST_TIPS = 45
ROW = 8.6


@dataclass(frozen=True)
class ShownSpecies:
    """A wedge is a tip that hides a clade, or the children of a polytomy that do not fit."""

    full: SpeciesTree
    shape: Tree
    shown_as: Ints  # for each node of `full`, itself or the wedge that hides it; -1 for neither
    drawn: Mask  # the nodes of `full` that are shown as themselves

    @classmethod
    def of(
        cls,
        tree: SpeciesTree,
        weights: Floats,
        most_tips: int = MOST_TIPS,
        *,
        only_weighted: bool = False,
    ) -> "ShownSpecies":
        """Unfold the clades that hold most weight, from the LCA of all weight downwards.

        With `only_weighted`, branches without weight are left out, to make room for the others.
        """
        if len(tree.species) <= MOST_TIPS:
            return cls(tree, tree, ints(np.arange(tree.size)), np.ones(tree.size, bool))
        running = np.append(0, np.cumsum(weights))
        inside = running[:-1] - running[tree.first_leaf]
        weighty = np.flatnonzero(weights)

        def narrowed(clade: int) -> int:
            """The smallest clade that holds all of this one's weight."""
            first, end = np.searchsorted(weighty, [tree.first_leaf[clade], clade + 1])
            return int(tree.lca(weighty[first], weighty[end - 1])) if first < end else clade

        shown_as, drawn = np.full(tree.size, -1, np.int32), np.zeros(tree.size, bool)
        parent: list[int] = []
        waiting: list[tuple[float, int]] = []

        def add(clades: list[int], up: int) -> None:
            for clade in clades:
                shown_as[tree.first_leaf[clade] : clade + 1] = len(parent)
            parent.append(up)
            if len(clades) == 1:
                drawn[clades[0]] = True
                if inside[clades[0]] > 0:
                    heapq.heappush(waiting, (-inside[clades[0]], clades[0]))

        add([narrowed(tree.root)], -1)
        room = most_tips  # the tips that the next unfolded clade may become
        while waiting and room > 1 and len(parent) < 3 * most_tips:
            node = heapq.heappop(waiting)[1]
            ranked = sorted(tree.children[node], key=lambda one: -inside[one] - weights[one])
            if only_weighted:
                shown_as[tree.first_leaf[node] : node] = -1
                ranked = [narrowed(one) for one in ranked if inside[one] + weights[one] > 0]
            groups = [[child] for child in ranked[: room - 1]] + [ranked[room - 1 :]]
            for group in sorted(filter(None, groups), key=lambda one: (len(one), one)):
                add(group, int(shown_as[node]))
            room -= min(len(ranked), room) - 1
        order, in_order = in_postorder(parent)
        number = np.append(np.argsort(order), -1)
        return cls(tree, Tree(in_order), ints(number[shown_as]), drawn)

    @classmethod
    def around(cls, tree: SpeciesTree, entered: Mask) -> "ShownSpecies":
        """Show these nodes, and fold all clades that hold none.

        A run of other ancestors that only leads to them becomes one fork, with one wedge.
        """
        leads = tree.count_below(entered) > 0
        ways = np.bincount(tree.parent[:-1][leads[:-1]], minlength=tree.size)
        passed = ~entered & (ways == 1)
        stands_for, fork = np.arange(tree.size), np.arange(tree.size)
        beside: dict[int, list[int]] = defaultdict(list)  # what each fork's wedge holds
        for node in reversed(range(tree.root)):
            up = tree.parent[node]
            if passed[node] and passed[up]:
                fork[node] = fork[up]
            if ways[up] and (fork[node] != node or not leads[node]):
                beside[fork[up]].append(node)
        drawn = np.append(ways[tree.parent[:-1]] > 0, True)
        for nodes in beside.values():
            stands_for[nodes] = next(node for node in nodes if not leads[node])
            drawn[nodes] = len(nodes) == 1
        for node in reversed(range(tree.root)):
            if not ways[tree.parent[node]]:
                stands_for[node] = stands_for[tree.parent[node]]
        kept, parent = tree.contract(stands_for == np.arange(tree.size))
        return cls(tree, Tree(parent), ints(np.searchsorted(kept, stands_for)), drawn)

    def own(self, values: Floats) -> Floats:
        """The value of each shown node's own branch."""
        return self._summed(values, self.drawn)

    def hidden(self, values: Floats) -> Floats:
        """The sum of the values that each wedge hides."""
        return self._summed(values, ~self.drawn & (self.shown_as >= 0))

    def _summed(self, values: Floats, nodes: Mask) -> Floats:
        return np.bincount(self.shown_as[nodes], values[nodes], self.shape.size).astype(float)

    @property
    def hidden_species(self) -> Ints:
        return ints(self.hidden(self.full.is_leaf.astype(float)))

    @property
    def names(self) -> list[str]:
        own = dict(zip(self.shown_as[self.drawn].tolist(), self.drawn.nonzero()[0], strict=True))
        leaves = self.shown_as[self.full.leaves].tolist()
        a_species = dict(zip(reversed(leaves), reversed(self.full.species), strict=True))
        names = []
        for node, count in enumerate(self.hidden_species.tolist()):
            name = node_names(self.full)[own[node]] if node in own else "others"
            names.append(f"{name}: {a_species[node]} +{count - 1:,}" if count else name)
        return names

    def remark(self, on_wedges: str) -> str:
        """What a caption must add."""
        shown, total = np.count_nonzero(self.shown_as[self.full.leaves] >= 0), len(self.full.leaves)
        text = ""
        if self.hidden_species.any():
            text = (
                f" A wedge is a folded clade, with one species + the number of others; {on_wedges}"
            )
        if shown < total:
            text += f" Only the clades that matter here are shown: {shown:,} of {total:,} species."
        return text

    def positions(self, top: float, right: float) -> list[tuple[float, float]]:
        """The root at the left, the leaves at `right`, and a row for every node."""
        height = heights(self.shape)
        step = (right - 24) / max(height[-1], 1)
        row = {node: index for index, node in enumerate(top_to_bottom(self.shape.children))}
        return [
            (right - step * height[node], top + ROW * row[node]) for node in range(self.shape.size)
        ]
