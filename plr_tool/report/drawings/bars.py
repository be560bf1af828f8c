"""Counts as bars, with the methods side by side: in a list, or along a species tree."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from plr_tool.model.tree import Floats
from plr_tool.report.drawings.canvas import WIDTH, Canvas, Point, text_width
from plr_tool.report.drawings.shown_species import ROW, ShownSpecies
from plr_tool.report.drawings.species_figures import wedge
from plr_tool.report.drawings.style import GREY, INK, PALE, SERIES, short

_STRIPE, _SINGLED_OUT = "#f1f3f5", "#fff0b3"
_BAR, _THIN_BAR, _NUMBER = 7.6, 2.8, 24
_COLUMNS_START = 245


def _legend(canvas: Canvas, methods: Sequence[str]) -> None:
    if len(methods) > 1:
        canvas.legend(("s", colour, name) for colour, name in zip(SERIES, methods, strict=False))


def listed(labels: Sequence[str], values: Floats, methods: Sequence[str]) -> Canvas:
    """A group of bars for each label; `values` has a row per label and a column per method."""
    left = min(max(text_width(label, 7) for label in labels), 230) + 10
    scale = (WIDTH - left - _NUMBER - 20) / (np.nan_to_num(values).max() or 1)
    group = _BAR * len(methods)
    canvas = Canvas(2)
    for label, row in zip(labels, values.tolist(), strict=True):
        top = canvas.height
        canvas.text((left - 6, top + group / 2), label, room=left - 8, ha="right")
        canvas.line([(left, top), (left, top + group)], GREY, 0.5)
        for number, value in enumerate(row):
            y = top + _BAR * number
            length = 0 if np.isnan(value) else scale * value
            canvas.box(left, y + 0.6, length, _BAR - 1.2, SERIES[number])
            canvas.text((left + length + 3, y + _BAR / 2), short(value), 6.5)
        canvas.height += group + 5
    _legend(canvas, methods)
    return canvas


def along_tree(
    species: ShownSpecies,
    columns: Mapping[str, Floats],
    methods: Sequence[str] = ("",),
    singled_out: Collection[tuple[str, int]] = (),
    *,
    averaged: bool = False,
) -> Canvas:
    """A row per branch. Each column's values have a row per method and a column per species node.

    A wedge shows the sum of the branches in it, or if `averaged` their mean. `singled_out` holds
    columns and species nodes.
    """
    row = max(ROW, _THIN_BAR * len(methods) + 3)
    canvas = Canvas()
    _legend(canvas, methods)  # at the top, since the tree may be longer than the screen
    title_line = canvas.height + 7
    top = title_line + (8 if len(methods) == 1 else 20)
    at = [(x, top + row / 2 + y * row / ROW) for x, y in species.positions(0, 100)]
    canvas.height = top + row * species.shape.size + 2
    _draw_tree(canvas, species, at, row)
    branches = np.ones(species.full.size)
    branches = species.own(branches) + species.hidden(branches)
    is_wedge = species.hidden_species > 0
    width = (WIDTH - _COLUMNS_START) / len(columns)
    for number, (title, values) in enumerate(columns.items()):
        left = _COLUMNS_START + width * number
        for column, node in singled_out:
            if column == title and species.drawn[node] and not is_wedge[species.shown_as[node]]:
                y = at[species.shown_as[node]][1]
                canvas.box(left, y - row / 2, width - 4, row, _SINGLED_OUT)
        shown = np.array([species.own(one) + species.hidden(one) for one in values])
        if averaged:
            shown /= branches
        canvas.text((left, title_line), title, 6.8, width - 1, weight="bold")
        canvas.line([(left, top - 3), (left, canvas.height)], GREY, 0.4)
        rows = [y for _, y in at]
        if len(methods) == 1:
            _numbered_bars(canvas, shown[0], rows, left, width - _NUMBER)
        else:
            _grouped_bars(canvas, shown, rows, left, width - 8)
            _scale(canvas, (left, top - 3), width - 8, shown.max())
    return canvas


def _draw_tree(canvas: Canvas, species: ShownSpecies, at: Sequence[Point], row: float) -> None:
    folded = species.hidden_species
    for node, (up, name) in enumerate(
        zip(species.shape.parent.tolist(), species.names, strict=True)
    ):
        (x, y), is_tip = at[node], species.shape.is_leaf[node]
        if is_tip:
            canvas.box(x + 2, y - row / 2, WIDTH - x - 4, row, _STRIPE)
        canvas.line([at[up], (at[up][0], y), (x, y)] if up >= 0 else [(x - 16, y), (x, y)], GREY)
        if folded[node]:
            x += wedge(canvas, (x, y))
        room = _COLUMNS_START - x - 8
        if is_tip:
            canvas.text((x + 4, y), name, 7, room, color=INK)
        else:
            x += canvas.text((x + 4, y), name, 6.5, room, color=GREY)
            canvas.line([(x + 6, y), (_COLUMNS_START - 2, y)], PALE, 0.6)


def _numbered_bars(
    canvas: Canvas, values: Floats, rows: Sequence[float], left: float, longest: float
) -> None:
    for y, value in zip(rows, values.tolist(), strict=True):
        if value:
            length = longest * value / values.max()
            canvas.box(left, y - 2.8, length, 5.6, SERIES[0])
            number = short(round(value, 2)) if value >= 0.005 else "<0.01"
            canvas.text((left + length + 2, y), number, 6)


def _grouped_bars(
    canvas: Canvas, values: Floats, rows: Sequence[float], left: float, longest: float
) -> None:
    largest = values.max()
    for method, node in zip(*np.nonzero(values), strict=True):
        y = rows[node] + _THIN_BAR * (method - len(values) / 2)
        canvas.box(
            left, y, longest * values[method, node] / largest, _THIN_BAR - 0.3, SERIES[method]
        )


def _scale(canvas: Canvas, start: Point, length: float, largest: float) -> None:
    x, y = start
    canvas.text((x, y - 7), "0", 6, color=GREY)
    if largest:
        canvas.text((x + length, y - 7), short(largest), 6, color=GREY, ha="right")
        canvas.line([start, (x + length, y), (x + length, y - 3)], GREY, 0.4)
