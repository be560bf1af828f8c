"""Colours (Okabe and Ito's, safe for colour-blind readers), shapes and numbers."""

from typing import Any

from matplotlib.colors import LinearSegmentedColormap, to_hex

from plr_tool.model.events import DUPLICATION, LOSS, SPECIATION, TRANSFER

INK, GREY, PALE = "#1a1a1a", "#6b6b6b", "#dfe3e8"
BLUE, ORANGE, GREEN, RED, PURPLE = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7"
SERIES = (BLUE, ORANGE, GREEN, RED, PURPLE, "#56b4e9", INK, GREY)
SIDES = (BLUE, RED, "#9aa1a9")  # of a pair: the first, the second, and both
MARKERS = "os^DvPX*"
DASHES = ("-", "--", "-.", ":")
SHAPES = {SPECIATION: "o", DUPLICATION: "s", TRANSFER: "^", LOSS: "X"}
EVENT_COLOURS = {SPECIATION: "white", DUPLICATION: BLUE, TRANSFER: RED, LOSS: GREY}
# It darkens steadily, so that it also reads in grey.
COSTS = LinearSegmentedColormap.from_list("costs", ["#ffffff", "#fdd49e", "#ef6548", "#7f0000"])


def cost_colour(share: float) -> str:
    """White for no cost, and clearly tinted for any."""
    return to_hex(COSTS(0.25 + 0.75 * share if share > 0 else 0.0))


def series_look(number: int) -> dict[str, Any]:
    """A line that differs from the others in colour, dashes and marker."""
    look = {"color": SERIES[number], "linestyle": DASHES[number % 4], "marker": MARKERS[number]}
    return look | {"markersize": 5, "linewidth": 1.2, "clip_on": False}


def short(value: float) -> str:
    """A number for reading: about three digits."""
    if value != value:
        return "NA"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def percent(share: float) -> str:
    if 0.995 <= share < 1:
        return "over 99%"
    return f"{100 * share:.2g}%" if share < 0.1 else f"{100 * share:.0f}%"
