"""The species tree: weighted by costs, and as a small map for the page's pointer."""

import numpy as np

from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats
from plr_tool.report.blocks import Plate
from plr_tool.report.drawings.canvas import WIDTH, Canvas, Point, text_width
from plr_tool.report.drawings.layout import heights
from plr_tool.report.drawings.shown_species import ROW, ShownSpecies
from plr_tool.report.drawings.style import GREY, INK, cost_colour, short


def wedge(canvas: Canvas, at: Point) -> float:
    """Draw a folded clade to the right of a tip, and return its width."""
    x, y = at
    canvas.polygon([at, (x + 9, y - 3.5), (x + 9, y + 3.5)], GREY)
    return 9


def weighted_tree(title: str, tree: SpeciesTree, costs: Floats, caption: str) -> Plate:
    """Each branch as thick and dark as its cost, which is also written after its name."""
    species = ShownSpecies.of(tree, costs)
    load, hidden, folded = species.own(costs), species.hidden(costs), species.hidden_species
    at, names = species.positions(8, 230 if folded.any() else 300), species.names
    canvas, largest = Canvas(ROW * species.shape.size + 8), max(load.max(), 1e-12)
    for node, up in enumerate(species.shape.parent.tolist()):
        x, y = at[node]
        start = at[up] if up >= 0 else (x - 16, y)
        canvas.line([start, (start[0], y), (x, y)], GREY, 0.6)
        if load[node] > 0:
            thickness = 1.8 + 4.7 * load[node] / largest
            colour = cost_colour(load[node] / largest)
            canvas.box(start[0], y - thickness / 2, x - start[0], thickness, colour)
        if folded[node]:
            x += wedge(canvas, (x, y))
        leaf = species.shape.is_leaf[node]
        x += 4 + canvas.text(
            (x + 4, y), names[node], 7 if leaf else 6.5, 150, color=INK if leaf else GREY
        )
        if load[node] > 0:
            x += 4 + canvas.text((x + 4, y), short(load[node]), 7, weight="bold")
        if hidden[node] > 0:
            canvas.text((x + 4, y), f"({short(hidden[node])} inside)", 7)
    return Plate(title, canvas, caption + species.remark("the cost inside it is in brackets."))


def locator(species: ShownSpecies) -> Canvas:
    """The root at the top. Its outlines are `branch<k>` and `node<k>`, by shown node."""
    shape, names, height = species.shape, species.brief_names, heights(species.shape)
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
