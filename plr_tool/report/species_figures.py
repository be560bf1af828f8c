"""The species tree: weighted by costs, and as a small map for the page's pointer."""

from dataclasses import dataclass

import numpy as np

from plr_tool.model import _passes
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Ints, Tree
from plr_tool.report.canvas import WIDTH, Canvas, text_width
from plr_tool.report.layout import heights, top_to_bottom
from plr_tool.report.style import GREY, INK, cost_colour, short

_MOST_SPECIES = 45
ROW = 8.6


@dataclass(frozen=True)
class ShownSpecies:
    """A species tree cut down to the species that matter most."""

    full: SpeciesTree
    shape: Tree
    nodes: Ints  # the node of `full` that each shown one is
    shown_as: Ints  # the shown branch on which each node of `full` lies; -1 for none

    @classmethod
    def of(cls, tree: SpeciesTree, weights: Floats) -> "ShownSpecies":
        interest = _passes.depths(tree.parent, np.ascontiguousarray(weights, np.float64))[
            tree.leaves
        ]
        wanted = np.zeros(tree.size, bool)
        wanted[tree.leaves[np.argsort(-interest, kind="stable")[:_MOST_SPECIES]]] = True
        nodes, parent = tree.prune(wanted)
        places = np.full(tree.size, -1)
        places[nodes] = np.arange(len(nodes))
        shape = Tree(parent)
        return cls(tree, shape, nodes, tree.lca_below(np.where(wanted, places, -1), shape))

    @property
    def names(self) -> list[str]:
        return [self.full.display_names[node] for node in self.nodes]

    def summed(self, values: Floats) -> Floats:
        """Values per shown branch."""
        visible = self.shown_as >= 0
        return np.bincount(self.shown_as[visible], values[visible], self.shape.size).astype(float)

    @property
    def remark(self) -> str:
        shown, total = len(self.shape.leaves), len(self.full.species)
        return (
            f" Only the {shown} most affected of {total:,} species are shown."
            if shown < total
            else ""
        )

    def positions(self, top: float, right: float) -> list[tuple[float, float]]:
        """The root at the left, the leaves at `right`, and a row for every node."""
        height = heights(self.shape)
        step = (right - 24) / max(height[-1], 1)
        row = {node: index for index, node in enumerate(top_to_bottom(self.shape.children))}
        return [
            (right - step * height[node], top + ROW * row[node]) for node in range(self.shape.size)
        ]


def weighted_tree(species: ShownSpecies, costs: Floats) -> Canvas:
    """Each branch as thick and dark as its cost, which is also written after its name."""
    load, at, names = species.summed(costs), species.positions(8, 300), species.names
    canvas, largest = Canvas(ROW * species.shape.size + 8), max(load.max(), 1e-12)
    for node, up in enumerate(species.shape.parent.tolist()):
        x, y = at[node]
        start = at[up] if up >= 0 else (x - 16, y)
        canvas.line([start, (start[0], y), (x, y)], GREY, 0.6)
        if load[node] > 0:
            thickness = 1.8 + 4.7 * load[node] / largest
            canvas.box(
                start[0],
                y - thickness / 2,
                x - start[0],
                thickness,
                cost_colour(load[node] / largest),
            )
        leaf = species.shape.is_leaf[node]
        if leaf or load[node] > 0 or species.full.user_labels[species.nodes[node]]:
            x += 4 + canvas.text(
                (x + 4, y), names[node], 7 if leaf else 6.5, 150, color=INK if leaf else GREY
            )
        if load[node] > 0:
            canvas.text((x + 4, y), short(load[node]), 7, weight="bold")
    return canvas


def locator(species: ShownSpecies) -> Canvas:
    """The root at the top. Its outlines are `branch<k>` and `node<k>`, by shown node."""
    shape, names, height = species.shape, species.names, heights(species.shape)
    step = min((WIDTH - 20) / len(shape.leaves), 60)
    longest = max(text_width(names[leaf], 6.5) for leaf in shape.leaves)
    upright = longest > step - 3
    x = np.zeros(shape.size)
    x[shape.leaves] = WIDTH / 2 + step * (
        np.arange(len(shape.leaves)) - (len(shape.leaves) - 1) / 2
    )
    for node in np.flatnonzero(~shape.is_leaf).tolist():
        x[node] = x[shape.children[node]].mean()
    at = [
        (float(x[node]), 48 - 42 * height[node] / max(height[-1], 1)) for node in range(shape.size)
    ]
    canvas = Canvas(56 + (min(longest, 48) if upright else 8))
    for node, up in enumerate(shape.parent.tolist()):
        canvas.outlines[f"node{node}"] = [at[node], at[node]]
        if up >= 0:
            points = canvas.outlines[f"branch{node}"] = [at[up], (at[node][0], at[up][1]), at[node]]
            canvas.line(points, GREY)
        if shape.is_leaf[node]:
            canvas.text(
                (at[node][0], 54),
                names[node],
                6.5,
                48 if upright else step,
                ha="center",
                va="top",
                rotation=90 * upright,
            )
    return canvas
