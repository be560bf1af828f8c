"""Figures of a whole family: the spread and the map of samples, the heat map, and PLR against α."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from plr_tool.analysis.shared.scoring import Matrix
from plr_tool.report.blocks import Plate
from plr_tool.report.drawings.canvas import WIDTH, Canvas, text_width
from plr_tool.report.drawings.style import (
    BLUE,
    COSTS,
    GREY,
    INK,
    MARKERS,
    SERIES,
    percent,
    series_look,
    short,
)

_MOST_DRAWN, _MOST_LABELLED, _MOST_NUMBERED = 1000, 40, 12


def _sampled(distances: Matrix) -> tuple[list[int], Matrix, str]:
    """Evenly spaced trees, their distances with ∞ made finite, and a remark if any is left out."""
    chosen = np.unique(np.linspace(0, len(distances) - 1, _MOST_DRAWN).round().astype(int))
    part = distances[np.ix_(chosen, chosen)]
    comparable = np.isfinite(part)
    remark = "" if comparable.all() else " Pairs with no common gene count as the farthest."
    if len(chosen) < len(distances):
        remark += f" Only {len(chosen):,} of {len(distances):,} trees, evenly spaced, are drawn."
    return (
        chosen.tolist(),
        np.where(comparable, part, part.max(where=comparable, initial=0)),
        remark,
    )


def spreads(rows: Sequence[tuple[tuple[str, str], Matrix]]) -> Plate:
    """Each row is two inputs, or one input twice, and the distances between their trees."""

    def plot(axes: Axes) -> None:
        for row, ((a, b), distances) in enumerate(rows):
            colour, mean = GREY if a == b else BLUE, float(distances.mean())
            low, high = np.percentile(distances, [5, 95])
            axes.plot([low, high], [row, row], color=colour, linewidth=5, alpha=0.3, clip_on=False)
            axes.plot(mean, row, "o", color=colour, clip_on=False)
            axes.text(1.03, row, short(mean), transform=axes.get_yaxis_transform(), va="center")
        axes.set(ylim=(len(rows) - 0.5, -0.5), yticks=[], xlabel="PLR")
        axes.set_xlim(0, max(axes.get_xlim()[1], 0.1))

    canvas, pitch = Canvas(24 * len(rows) + 36), 24
    for row, ((a, b), _) in enumerate(rows):
        lines = [f"within {a}"] if a == b else [f"between {a}", f"and {b}"]
        for number, line in enumerate(lines):
            y = 4 + pitch * (row + 0.5) + 9 * (number - (len(lines) - 1) / 2)
            canvas.text((184, y), line, 7.5, 180, ha="right", color=GREY if a == b else INK)
    canvas.chart(192, 4, WIDTH - 240, pitch * len(rows), plot)
    caption = (
        "A dot is the mean PLR over all pairs of trees, and a bar holds the middle 90% of the "
        "pairs. Where the distance between two runs is no larger than that within them, they "
        "differ no more than their own samples do."
    )
    return Plate("Distances between and within runs", canvas, caption)


def heat_map(title: str, labels: Sequence[str], distances: Matrix) -> Plate:
    chosen, finite, remark = _sampled(distances)
    links = hierarchy.linkage(squareform(finite, checks=False), "average")
    order = hierarchy.leaves_list(links)
    count, largest = len(order), max(float(finite.max()), 1e-12)
    names = [labels[chosen[index]] for index in order]
    room = min(max(text_width(name, 7) for name in names), 140) if count <= _MOST_LABELLED else 0
    cell = min(34, (WIDTH - 86 - max(room + 20, 90)) / count)
    left, top, side = 70, 4, cell * count
    canvas = Canvas(top + side + (14 if room else 4))

    y = dict(zip(order.tolist(), (top + cell * (np.arange(count) + 0.5)).tolist(), strict=True))
    x = dict.fromkeys(y, left - 2.0)
    for node, (a, b, height, _) in enumerate(links.tolist(), count):
        x[node], y[node] = left - 4 - 60 * height / max(links[-1, 2], 1e-12), (y[a] + y[b]) / 2
        canvas.line([(x[a], y[a]), (x[node], y[a]), (x[node], y[b]), (x[b], y[b])], GREY, 0.6)
    ordered = finite[np.ix_(order, order)]
    if count > _MOST_NUMBERED:

        def image(axes: Axes) -> None:
            axes.imshow(
                ordered, COSTS, vmin=0, vmax=largest, interpolation="nearest", aspect="auto"
            )
            axes.set_axis_off()

        canvas.chart(left, top, side, side, image)
    else:
        for (row, column), value in np.ndenumerate(distances[np.ix_(order, order)]):
            share = ordered[row, column] / largest
            canvas.box(
                left + cell * column, top + cell * row, cell, cell, to_hex(COSTS(float(share)))
            )
            centre = (left + cell * (column + 0.5), top + cell * (row + 0.5))
            text = short(value) if np.isfinite(value) else "∞"
            canvas.text(
                centre,
                text,
                7 if cell > 26 else 6,
                ha="center",
                color="white" if share > 0.6 else INK,
            )
    right, bottom = left + side, top + side
    canvas.line(
        [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], GREY, 0.5
    )
    size = min(7, cell * 0.82)
    for index, name in enumerate(names if room else ()):
        middle = cell * (index + 0.5)
        canvas.text((right + 14, top + middle), str(index + 1), size, ha="right", color=GREY)
        canvas.text((right + 18, top + middle), name, size, room)
        if count <= 20 or index % 5 == 4:
            canvas.text((left + middle, bottom + 6), str(index + 1), ha="center", color=GREY)
    canvas.height += 13
    if finite.any():
        canvas.cost_scale(left, "PLR", finite.max(), from_white=True)
    caption = (
        "Darker cells are farther apart. Rows and columns are in one order, by "
        "average-linkage clustering."
    )
    return Plate(
        title, canvas, caption + ("" if room else " The trees are too many to name.") + remark
    )


def sample_map(title: str, inputs: Sequence[str], distances: Matrix) -> Plate:
    """Classical scaling."""
    chosen, finite, remark = _sampled(distances)
    squares = finite**2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = vectors[:, [-1, -2]] * np.sqrt(np.maximum(values[[-1, -2]], 0))
    shares = np.maximum(values[[-1, -2]], 0) / max(np.abs(values).sum(), 1e-12)
    names = list(dict.fromkeys(inputs))
    if len(names) > len(SERIES):
        names[len(SERIES) - 1 :] = ["other runs"]
    series = np.array(
        [names.index(inputs[i]) if inputs[i] in names else len(names) - 1 for i in chosen]
    )

    def scatter(axes: Axes) -> None:
        for layer, number in enumerate(np.argsort(-np.bincount(series), kind="stable")):
            spots, repeats = np.unique(
                points[series == number].round(6), axis=0, return_counts=True
            )
            areas = (10 if len(chosen) > 200 else 24) * np.sqrt(np.minimum(repeats, 100))
            axes.scatter(
                spots[:, 0],
                spots[:, 1],
                s=areas * (2 if layer else 1),
                marker=MARKERS[number],
                # Later inputs are rings around the first, so that equal trees hide none.
                facecolors="none" if layer else SERIES[number],
                edgecolors=SERIES[number],
                linewidths=0.7 if len(chosen) > 200 else 1.3,
            )
        axes.set(xlabel=f"axis 1 ({percent(shares[0])})", ylabel=f"axis 2 ({percent(shares[1])})")
        axes.set_aspect("equal", "datalim")
        axes.margins(0.08)

    canvas = Canvas(270)
    canvas.chart(50, 12, WIDTH - 64, 226, scatter)
    canvas.legend(zip(MARKERS, SERIES, names, strict=False))
    caption = (
        "Classical scaling of PLR: near points are similar reconciliations, and within a run "
        "a larger point is several at distance 0. PLR is not a metric, so the map is approximate; "
        "each axis shows its share of the variation."
    )
    return Plate(title, canvas, caption + remark)


def alpha_lines(
    title: str, lines: Sequence[tuple[str, float, float]], alpha: float, caption: str
) -> Plate:
    """Each line is a name, d_lbl (PLR at α = 0) and d_path (PLR at α = 1)."""

    def plot(axes: Axes) -> None:
        for number, (_, label, path) in enumerate(lines):
            # Markers are staggered, so that equal lines can still be told apart.
            marks = np.array([0, (number + 1) / (len(lines) + 1), 1])
            axes.plot(marks, label + (path - label) * marks, markevery=[1], **series_look(number))
        axes.axvline(alpha, color=GREY, linewidth=0.6)
        axes.text(
            alpha,
            1.02,
            f"α = {short(alpha)}",
            transform=axes.get_xaxis_transform(),
            ha="center",
            color=GREY,
        )
        axes.set(
            xlim=(0, 1), ylabel="PLR", xlabel="α (0: event labels only, 1: species placement only)"
        )
        axes.set_ylim(
            0,
            1.08 * max(1e-9, *(max(line[1:]) for line in lines))
            if any(max(line[1:]) for line in lines)
            else 1,
        )

    canvas = Canvas(200)
    canvas.chart(56, 16, WIDTH - 90, 152, plot)
    canvas.legend(zip(MARKERS, SERIES, (line[0] for line in lines), strict=False))
    return Plate(title, canvas, caption)
