"""Two gene trees face to face, with each node's event, species and cost."""

from itertools import combinations

import numpy as np

from plr_tool.errors import counted
from plr_tool.model.events import DUPLICATION, EVENT_NAMES, SPECIATION, TRANSFER
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.report.ancestors import tags
from plr_tool.report.drawings.canvas import WIDTH, Canvas, Point, Spot, text_width
from plr_tool.report.drawings.folding import Side
from plr_tool.report.drawings.layout import heights, top_to_bottom
from plr_tool.report.drawings.shown_species import ShownSpecies
from plr_tool.report.drawings.style import GREY, INK, SHAPES, cost_colour, short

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
    costs, names = side.costs, tags(side.costs.source.species_tree)

    def told(tree: Reconciliation, own: int) -> str:
        genes = f"{counted(int(tree.leaf_counts[own]), 'gene')}, {genes_of(tree, own)}"
        return f"{EVENT_NAMES[tree.event[own]]} in {names[tree.species[own]]} ({genes})"

    return (
        f"{costs.source.label}: {told(costs.source, node)}. "
        f"{costs.target.label}: {told(costs.target, costs.correspondent[node])}. "
        f"Path {short(costs.path[node])}, label {costs.label[node]}: cost {short(side.cost[node])}."
    )


def _lights(side: Side, node: int, species: ShownSpecies) -> str:
    tree, shown = species.full, species.shown_as
    ends = [
        side.costs.source.species[node],
        side.costs.target.species[side.costs.correspondent[node]],
    ]
    every = np.arange(tree.size)
    crossed = shown[
        species.drawn & (tree.contains(every, ends[0]) != tree.contains(every, ends[1]))
    ]
    return " ".join(
        [*(f"branch{one}" for one in np.unique(crossed)), *(f"node{shown[end]}" for end in ends)]
    )


def draw(sides: tuple[Side, Side], species: ShownSpecies) -> Canvas:
    labels = [_tip_label(sides, tip) for tip in range(len(sides[0].tips))]
    label_room = min(max(60, *(text_width(label, 7) for label in labels)), 100)
    tips_x = (WIDTH - _MIDDLE) / 2 - label_room - 12
    rows = max(side.shape.size for side in sides)
    spacing = _ROW if rows > 40 else _ROW + 2.5
    canvas = Canvas(_TOP + spacing * rows)
    largest = max(float(side.cost.max()) for side in sides)
    ends: list[list[Point]] = []
    for which, (side, children) in enumerate(zip(sides, _untangled(sides), strict=True)):
        sign, origin = (-1, WIDTH) if which else (1, 0)
        align = "right" if which else "left"
        tree, height = side.costs.source, heights(side.shape)
        step, pitch = (
            (tips_x - 12) / max(height[-1], 1),
            spacing * (rows - 1) / max(side.shape.size - 1, 1),
        )
        row = {node: index for index, node in enumerate(top_to_bottom(children))}
        inset = [tips_x - step * height[node] for node in range(side.shape.size)]
        at = [(origin + sign * inset[node], _TOP + pitch * row[node]) for node in range(len(inset))]
        canvas.text((origin + sign * 4, 8), tree.label, 9, WIDTH / 2 - 12, ha=align, weight="bold")

        for drawn, node in enumerate(side.nodes.tolist()):
            (x, y), up, cost = at[drawn], side.shape.parent[drawn], float(side.cost[node])
            if up >= 0:
                canvas.line([at[up], (at[up][0], y), (x, y)], GREY)
            colour = cost_colour(cost / largest if cost else 0)
            if not side.shape.is_leaf[drawn]:
                canvas.marker((x, y), SHAPES[tree.event[node]], colour, 6.5 if cost else 5)
                name = tags(tree.species_tree)[tree.species[node]]
                room = (
                    WIDTH / 2
                    - inset[drawn]
                    - 10
                    - (text_width(short(cost), 7.5) + 3 if cost else 0)
                )
                used = canvas.text(
                    (x + sign * 6, y),
                    name,
                    6.5,
                    room,
                    ha=align,
                    color=INK if cost else GREY,
                )
                if cost:
                    canvas.text(
                        (x + sign * (9 + used), y), short(cost), 6.5, ha=align, weight="bold"
                    )
            elif not tree.is_leaf[node]:
                canvas.polygon(
                    [(x - sign * 3, y), (x + sign * 7, y - 4), (x + sign * 7, y + 4)], GREY
                )
            elif cost:
                canvas.marker((x, y), "D", colour, 5)
            if not tree.is_leaf[node] or cost:
                mate = f"{'ba'[which]}{side.costs.correspondent[node]}"
                key, text = f"{'ab'[which]}{node}", _description(side, node)
                canvas.spots.append(Spot((x, y), key, mate, text, _lights(side, node, species)))
        ends.append([])
        for tip, label in zip(side.tips, labels, strict=True):
            x, y = at[tip]
            used = canvas.text((x + sign * 9, y), label, 7, label_room, ha=align)
            ends[-1].append((x + sign * (12 + used), y))
    edge = (WIDTH - _MIDDLE) / 2
    for left, right in zip(*ends, strict=True):
        canvas.line([left, (edge, left[1]), (WIDTH - edge, right[1]), right], "#a9b0b8", 0.6)
    # Tab then visits each tree from the top down.
    canvas.spots.sort(key=lambda spot: (spot.key[0], spot.at[1]))
    entries = [
        (SHAPES[event], "white", EVENT_NAMES[event])
        for event in (SPECIATION, DUPLICATION, TRANSFER)
    ]
    x = canvas.legend([*entries, ("<", GREY, "clade in agreement")])
    if largest:
        canvas.cost_scale(x + 8, "cost", largest)
    return canvas


def caption(sides: tuple[Side, Side]) -> str:
    text = (
        "Each ancestral gene has its event as a shape, and its species as a label. A node that the "
        "other tree disputes is tinted, with its share of PLR in bold. Lines join the same genes."
    )
    tree, tips = sides[0].costs.source, sides[0].nodes[sides[0].tips]
    if not tree.is_leaf[tips].all():
        text += (
            " A wedge is a clade with no cost in either tree: one of its genes, + the number "
            "of others."
        )
    if (shown := int(tree.leaf_counts[tips].sum())) < len(tree.leaves):
        drawn = sum(side.cost[side.nodes].sum() for side in sides)
        text += (
            f" The trees are too large to draw whole: they are pruned to {shown:,} of "
            f"{len(tree.leaves):,} genes, which span the costliest nodes. The drawn nodes carry "
            f"{short(drawn)} of the total {short(sum(side.cost.sum() for side in sides))}."
        )
    return text
