"""Estimates with their intervals, one to a row."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from plr_tool.model.tree import Floats
from plr_tool.report.drawings.canvas import WIDTH, Canvas, fitted
from plr_tool.report.drawings.style import BLUE, GREY

_ROW = 20


def dots_with_intervals(
    names: Sequence[str], middle: Floats, low: Floats, high: Floats, *, label: str
) -> Canvas:
    """The axis takes in 0, where a dashed line stands."""
    least, most = min(low.min(), 0), high.max()
    margin = 0.04 * (most - least) or 1

    def plot(axes: Axes) -> None:
        rows = np.arange(len(names))
        axes.axvline(0, color=GREY, linewidth=0.7, linestyle="--")
        axes.hlines(rows, low, high, color=BLUE, linewidth=1.4)
        axes.plot(middle, rows, "o", color=BLUE, clip_on=False)
        axes.set_yticks(rows, [fitted(name, 135, 7.5) for name in names])
        axes.set(ylim=(len(names) - 0.5, -0.5), xlim=(least - margin, most + margin), xlabel=label)

    canvas = Canvas(_ROW * len(names) + 36)
    canvas.chart(150, 4, WIDTH - 170, _ROW * len(names), plot)
    return canvas
