"""The species tree: weighted by costs, and as the row names of a table."""

from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats
from plr_tool.report.blocks import Plate
from plr_tool.report.drawings.canvas import Canvas, Point
from plr_tool.report.drawings.shown_species import ROW, ShownSpecies
from plr_tool.report.drawings.style import GREY, INK, cost_colour, short

_ROWS_PER_HEADER, _HEADER = 60, 24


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


def rows_of_tree(
    canvas: Canvas, shown: ShownSpecies, top: float, width: float
) -> tuple[list[float], list[float]]:
    """Draw the tree as a table's row names, with gaps in which a long table repeats its header.

    Returns where each node's row is, and the first row below each header.
    """
    folded, names = shown.hidden_species, shown.names
    block = ROW * _ROWS_PER_HEADER
    at = [(x, top + y + _HEADER * ((y + 1) // block)) for x, y in shown.positions(0, 0.42 * width)]
    for node, up in enumerate(shown.shape.parent.tolist()):
        (x, y), leaf = at[node], shown.shape.is_leaf[node]
        if leaf:
            canvas.box(x + 2, y - ROW / 2, canvas.width - x - 4, ROW, "#f1f3f5")
        canvas.line([at[up], (at[up][0], y), (x, y)] if up >= 0 else [(x - 16, y), (x, y)], GREY)
        if folded[node]:
            x += wedge(canvas, (x, y))
        size, colour = (7, INK) if leaf else (6.5, GREY)
        canvas.text((x + 4, y), names[node], size, width - x - 6, color=colour)
    rows = [y for _, y in at]
    canvas.height = max(rows) + ROW
    return rows, sorted(rows)[::_ROWS_PER_HEADER]
