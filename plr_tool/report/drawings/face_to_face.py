"""Two gene trees face to face, with each node's event, species and dispute."""

from itertools import combinations

import numpy as np

from plr_tool.analysis.shared.disputes import Disagreement
from plr_tool.analysis.shared.pair_events import BOTH
from plr_tool.errors import counted
from plr_tool.model.events import DUPLICATION, EVENT_NAMES, SPECIATION, TRANSFER
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.report.blocks import Plate
from plr_tool.report.drawings.canvas import WIDTH, Canvas, Point, Spot, text_width
from plr_tool.report.drawings.folding import Side, fold
from plr_tool.report.drawings.layout import heights, top_to_bottom
from plr_tool.report.drawings.style import GREY, SHAPES, SIDES, short
from plr_tool.report.wording import node_names

_ROW, _TOP, _MIDDLE = 8.8, 26, 44  # the last is the gap that the joining lines cross
Order = list[list[int]]  # each node's children, from the top down


def _tip_ranks(side: Side, children: Order) -> list[int]:
    row = {node: index for index, node in enumerate(top_to_bottom(children))}
    return [row[tip] for tip in side.tips]


def _untangled(sides: tuple[Side, Side]) -> list[Order]:
    """Sort each tree's children by where their tips lie in the other, in turn; keep the best."""
    orders = [[list(children) for children in side.shape.children] for side in sides]
    tried = []
    for turn in (1, 0, 1, 0, 1, 0):
        side, weight = sides[turn], np.zeros(sides[turn].shape.size)
        weight[side.tips] = _tip_ranks(sides[1 - turn], orders[1 - turn])
        for node, up in enumerate(side.shape.parent[:-1].tolist()):
            weight[up] += weight[node]
        centre = (weight / side.shape.leaf_counts).tolist()
        orders[turn] = [sorted(children, key=centre.__getitem__) for children in orders[turn]]
        ends = zip(*map(_tip_ranks, sides, orders), strict=True)
        crossings = sum((a[0] - b[0]) * (a[1] - b[1]) < 0 for a, b in combinations(ends, 2))
        tried.append((crossings, list(orders)))
    return min(tried, key=lambda one: one[0])[1]


def genes_of(tree: Reconciliation, node: int) -> str:
    first, last = tree.names[tree.first_leaf[node]], tree.names[tree.last_leaf[node]]
    return first if tree.is_leaf[node] else f"{first} … {last}"


def _tip_label(sides: tuple[Side, Side], tip: int) -> str:
    tree, node = sides[0].costs.source, sides[0].nodes[sides[0].tips[tip]]
    name = tree.names[tree.first_leaf[node]]
    return name if tree.is_leaf[node] else f"{name} +{tree.leaf_counts[node] - 1:,}"


def _description(side: Side, node: int) -> str:
    costs, names = side.costs, node_names(side.costs.source.species_tree)

    def told(tree: Reconciliation, own: int) -> str:
        genes = f"{counted(int(tree.leaf_counts[own]), 'gene')}, {genes_of(tree, own)}"
        return f"{EVENT_NAMES[tree.event[own]]} in {names[tree.species[own]]} ({genes})"

    return (
        f"{costs.source.label}: {told(costs.source, node)}. "
        f"{costs.target.label}: {told(costs.target, costs.correspondent[node])}. "
        f"Path {short(costs.path[node])}, label {costs.label[node]}: cost {short(side.cost[node])}."
    )


def plate(disagreement: Disagreement) -> Plate:
    sides = fold(disagreement)
    labels = [_tip_label(sides, tip) for tip in range(len(sides[0].tips))]
    rows = max(side.shape.size for side in sides)
    spacing = _ROW if rows > 40 else _ROW + 2.5
    canvas = Canvas(_TOP + spacing * rows)
    left, right = (
        _draw_side(canvas, which, sides[which], children, labels, spacing * (rows - 1))
        for which, children in enumerate(_untangled(sides))
    )
    edge = (WIDTH - _MIDDLE) / 2
    for start, end in zip(left, right, strict=True):
        canvas.line([start, (edge, start[1]), (WIDTH - edge, end[1]), end], "#c3c8ce", 0.6)
    # Tab then visits each tree from the top down.
    canvas.spots.sort(key=lambda spot: (spot.key[0], spot.at[1]))
    events = (SPECIATION, DUPLICATION, TRANSFER)
    entries = [(SHAPES[event], "white", EVENT_NAMES[event]) for event in events]
    canvas.legend([*entries, ("<", SIDES[BOTH], "clade without a dispute")])
    return Plate("The two gene trees, face to face", canvas, _caption(sides))


def _draw_side(
    canvas: Canvas, which: int, side: Side, children: Order, labels: list[str], span: float
) -> list[Point]:
    """Draw the left (0) or the right tree (1), and return where its tips' labels end."""
    sign, origin, align = (-1, WIDTH, "right") if which else (1, 0, "left")
    label_room = min(max(60, *(text_width(label, 7) for label in labels)), 100)
    tips_x = (WIDTH - _MIDDLE) / 2 - label_room - 12
    tree, height = side.costs.source, heights(side.shape)
    step, pitch = (tips_x - 12) / max(height[-1], 1), span / max(side.shape.size - 1, 1)
    row = {node: index for index, node in enumerate(top_to_bottom(children))}
    inset = [tips_x - step * height[node] for node in range(side.shape.size)]
    at = [(origin + sign * inset[node], _TOP + pitch * row[node]) for node in range(len(inset))]
    heading = {"ha": align, "weight": "bold", "color": SIDES[which]}
    canvas.text((origin + sign * 4, 8), tree.label, 9, WIDTH / 2 - 12, **heading)

    for drawn, node in enumerate(side.nodes.tolist()):
        (x, y), up, dispute = at[drawn], side.shape.parent[drawn], int(side.numbers[node])
        if up >= 0:
            canvas.line([at[up], (at[up][0], y), (x, y)], SIDES[BOTH])
            if not side.in_both[node]:
                canvas.line([(at[up][0], y), (x, y)], SIDES[which], 1.8)
        colour = SIDES[which] if dispute else SIDES[BOTH]
        reach = 0.0
        if not side.shape.is_leaf[drawn]:
            canvas.marker((x, y), SHAPES[tree.event[node]], colour, 6.5 if dispute else 4.5, colour)
            name, room = (
                node_names(tree.species_tree)[tree.species[node]],
                WIDTH / 2 - inset[drawn] - 50,
            )
            look = {"ha": align, "color": colour if dispute else GREY}
            reach = 6 + canvas.text((x + sign * 6, y), name, 6.5, room, **look)
            if dispute:
                number_at = (x + sign * (reach + 2), y)
                reach += canvas.text(number_at, str(dispute), 6.5, ha=align, weight="bold")
        elif not tree.is_leaf[node]:
            corners = [(x - sign * 3, y), (x + sign * 7, y - 4), (x + sign * 7, y + 4)]
            canvas.polygon(corners, colour)
        elif dispute:
            canvas.marker((x, y), "D", colour, 5, colour)
        if dispute:
            canvas.halos.append((dispute, [(x, y), (x + sign * reach, y)]))
        if dispute or not tree.is_leaf[node]:
            key, mate = f"{'ab'[which]}{node}", f"{'ba'[which]}{side.costs.correspondent[node]}"
            canvas.spots.append(Spot((x, y), key, mate, _description(side, node), dispute))
    ends = []
    for tip, label in zip(side.tips, labels, strict=True):
        x, y = at[tip]
        used = canvas.text((x + sign * 9, y), label, 7, label_room, ha=align)
        ends.append((x + sign * (12 + used), y))
    return ends


def _caption(sides: tuple[Side, Side]) -> str:
    text = (
        "Each ancestral gene has its event as a shape, and its species as a label. A disputed one "
        "is coloured, with the number of its dispute. Lines join the same genes."
    )
    if not all(side.in_both[side.nodes].all() for side in sides):
        text += " A thick coloured branch leads to a clade that only this tree has."
    tree, tips = sides[0].costs.source, sides[0].nodes[sides[0].tips]
    if not tree.is_leaf[tips].all():
        text += " A wedge is named by one of its genes, + the number of others."
    if (shown := int(tree.leaf_counts[tips].sum())) < len(tree.leaves):
        drawn = sum(np.count_nonzero(side.numbers[side.nodes]) for side in sides)
        disputed = sum(np.count_nonzero(side.numbers) for side in sides)
        text += (
            f" The trees are too large to draw whole, so they are pruned to {shown:,} of "
            f"{len(tree.leaves):,} genes."
        )
        if drawn < disputed:
            text += (
                f" These show {drawn:,} of {disputed:,} disputed nodes, costliest dispute first."
            )
        elif disputed:
            text += " Every disputed node is shown."
    return text
