"""A drawing in points, with y running down, that Matplotlib renders."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from plr_tool.report.drawings.style import COSTS, GREY, INK, cost_colour, short

WIDTH = 500  # 667 px, which fits Galaxy's centre panel
Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, top, right, bottom
_LARGEST_PAGE = 14_400  # points, beyond which PDF readers cut a page off
_BAND = 16
_STYLE: Any = {
    "font.family": ["DejaVu Sans", "sans-serif"],
    "font.size": 7.5,
    "text.parse_math": False,  # or a name like $x$ would be typeset
    "axes.unicode_minus": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.titlesize": 8,
    "path.simplify": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "plr",
    "pdf.fonttype": 42,
}


@contextmanager
def styled() -> Iterator[None]:
    """Our style, whatever the user's matplotlibrc says."""
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@cache
def _advance(character: str) -> float:
    if ord(character) >= 0x2E80:
        return 1.1  # the browser finds these in another font
    font = FontProperties(family="DejaVu Sans", size=100)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        wide, narrow = (
            text_to_path.get_text_width_height_descent(text, font, False)[0]
            for text in (f"|{character}|", "||")
        )
    return float(wide - narrow) / 100


def text_width(text: str, size: float) -> float:
    return 1.03 * size * sum(map(_advance, text))


def fitted(text: str, width: float, size: float) -> str:
    """One line that fits. The middle is left out, since names mostly differ at their ends."""
    text = re.sub(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", " ", text)
    if text_width(text, size) <= width:
        return text
    for kept in range(min(len(text) - 1, int(width)), 0, -1):
        cut = text[: (kept + 1) // 2] + "…" + text[len(text) - kept // 2 :]
        if text_width(cut, size) <= width:
            return cut
    return "…"


@dataclass(frozen=True)
class Spot:
    """A node that the reader can point at."""

    at: Point
    key: str
    mate: str  # the key of its correspondent
    text: str
    dispute: int = 0


@dataclass
class Canvas:
    height: float = 0
    width: float = WIDTH  # a wider drawing scrolls sideways in a page
    spots: list[Spot] = field(default_factory=list)
    halos: list[tuple[int, list[Point]]] = field(default_factory=list)  # lit with that dispute
    _lines: dict[tuple[str, float, str], list[Sequence[Point]]] = field(default_factory=dict)
    _shapes: list[tuple[Sequence[Point], str]] = field(default_factory=list)
    _markers: dict[tuple[str, float, str], list[tuple[Point, str]]] = field(default_factory=dict)
    _texts: list[tuple[Point, str, dict[str, Any]]] = field(default_factory=list)
    _arrows: list[tuple[Point, Point, str, float, float]] = field(default_factory=list)
    _charts: list[tuple[tuple[float, float, float, float], Callable[[Axes], object]]] = field(
        default_factory=list
    )
    _taken: dict[int, list[Box]] = field(default_factory=dict)  # by horizontal band

    @property
    def texts(self) -> list[str]:
        return [text for _, text, _ in self._texts]

    def line(
        self, points: Sequence[Point], colour: str = INK, width: float = 0.7, dash: str = "-"
    ) -> None:
        self._lines.setdefault((colour, width, dash), []).append(points)

    def polygon(self, points: Sequence[Point], colour: str) -> None:
        self._shapes.append((points, colour))

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        self.polygon([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], colour)

    def marker(self, at: Point, shape: str, fill: str, size: float = 6, edge: str = INK) -> None:
        self._markers.setdefault((shape, size, edge), []).append((at, fill))

    def ring(self, at: Point, colour: str, radius: float = 4.6) -> None:
        turns = np.linspace(0, 2 * np.pi, 17)
        x, y = at[0] + radius * np.cos(turns), at[1] + radius * np.sin(turns)
        self.line(list(zip(x.tolist(), y.tolist(), strict=True)), colour, 1.3)
        self._take((at[0] - 3, at[1] - 2, at[0] + 3, at[1] + 2))

    def arrow(
        self, start: Point, end: Point, colour: str, width: float = 0.9, bend: float = 0.08
    ) -> None:
        self._arrows.append((start, end, colour, width, bend))

    def text(
        self, at: Point, text: str, size: float = 7, room: float = WIDTH, **style: Any
    ) -> float:
        """Write one line, shortened to `room`, and return its width."""
        wider = 1.15 if style.get("weight") == "bold" else 1
        text = fitted(text, room / wider, size)
        self._texts.append(
            (at, text, {"size": size, "va": "center_baseline", "color": INK} | style)
        )
        width = wider * text_width(text, size)
        left = at[0] - width * {"center": 0.5, "right": 1}.get(style.get("ha", ""), 0)
        self._take((left, at[1] - 0.6 * size, left + width, at[1] + 0.6 * size))
        return width

    def badge(self, near: Point, text: str, colour: str, size: float = 6) -> None:
        """A few characters on a coloured ground, beside a point, if they cover no other text."""
        half_width, half_height = 0.58 * text_width(text, size) + 1.2, 0.62 * size
        beside, above = half_width + 3.5, half_height + 2.5
        corners = [(-beside, -above), (-beside, above), (beside, -above), (beside, above)]
        for right, down in [*corners, (0, -above - 2), (0, above + 2), (-beside - 2, 0)]:
            x, y = near[0] + right, near[1] + down
            box = (x - half_width, y - half_height, x + half_width, y + half_height)
            if self._is_free(box):
                ground = {"boxstyle": "round,pad=0.18,rounding_size=0.4", "fc": colour, "lw": 0}
                look = {"ha": "center", "color": "white", "weight": "bold", "bbox": ground}
                self.text((x, y), text, size, WIDTH, **look)
                self._take(box)
                return

    def _take(self, box: Box) -> None:
        for band in _bands(box):
            self._taken.setdefault(band, []).append(box)

    def _is_free(self, box: Box) -> bool:
        left, top, right, bottom = box
        if left < 0 or top < 0 or right > self.width:
            return False
        return not any(
            left < other[2] and other[0] < right and top < other[3] and other[1] < bottom
            for band in _bands(box)
            for other in self._taken.get(band, ())
        )

    def chart(
        self, x: float, y: float, width: float, height: float, draw: Callable[[Axes], object]
    ) -> None:
        """Ordinary Matplotlib axes; their ticks and labels lie outside this box."""
        self._charts.append(((x, y, width, height), draw))

    def paragraph(self, text: str, size: float = 7.5, **style: Any) -> "Canvas":
        """Add wrapped text at the bottom."""
        room, lines = (WIDTH - 8) / (1.15 if style.get("weight") == "bold" else 1), [""]
        for word in text.split(" "):
            if lines[-1] and text_width(f"{lines[-1]} {word}", size) > room:
                lines.append("")
            lines[-1] = f"{lines[-1]} {word}".strip()
        for line in lines:
            self.text((4, self.height + size), line, size, WIDTH - 6, **style)
            self.height += 1.45 * size
        self.height += 4
        return self

    def legend(self, entries: Iterable[tuple[str, str, str]], x: float = 4) -> float:
        """Add (shape, colour, label) entries at the bottom; return where the last line ends."""
        self.height += 13
        for shape, colour, label in entries:
            if x + 22 + min(text_width(label, 7), 220) > WIDTH:
                x, self.height = 4, self.height + 12
            if shape == "ring":
                self.ring((x + 4, self.height - 5), colour, 4)
            elif shape == "swatch":
                self.box(x, self.height - 9, 9, 8, colour)
            else:
                self.marker((x + 4, self.height - 5), shape, colour)
            x += 22 + self.text((x + 11, self.height - 5), label, room=220)
        return x

    def cost_scale(self, x: float, label: str, largest: float, *, from_white: bool = False) -> None:
        """A colour bar on the bottom line."""
        y = self.height - 5
        x += 4 + self.text((x, y), f"{label}: 0", color=GREY)
        for step in range(16):
            colour = mpl.colors.to_hex(COSTS(step / 15)) if from_white else cost_colour(step / 15)
            self.box(x + 3 * step, y - 3.5, 3.2, 7, colour)
        self.line(
            [(x, y - 3.5), (x + 48, y - 3.5), (x + 48, y + 3.5), (x, y + 3.5), (x, y - 3.5)],
            GREY,
            0.4,
        )
        self.text((x + 52, y), short(largest), color=GREY)

    def draw(self, add_axes: Callable[[float, float, float, float], Axes], scale: float) -> None:
        axes = add_axes(0, 0, self.width, self.height)
        axes.set(xlim=(0, self.width), ylim=(self.height, 0), autoscale_on=False)
        axes.set_axis_off()
        if self._shapes:
            outlines, colours = zip(*self._shapes, strict=True)
            axes.add_collection(
                PolyCollection(
                    outlines, facecolors=colours, linewidths=0, clip_on=False, gid="ground"
                )
            )
        for (colour, width, dash), lines in self._lines.items():
            # One path with gaps is a fraction of the size of a path per line.
            points = np.array([point for line in lines for point in (*line, (np.nan, np.nan))])
            stroke: Any = {"color": colour, "lw": width * scale, "ls": dash, "clip_on": False}
            axes.plot(points[:, 0], points[:, 1], solid_capstyle="butt", **stroke)
        for start, end, colour, width, bend in self._arrows:
            look = {"arrowstyle": "-|>", "color": colour, "lw": width * scale}
            look |= {"connectionstyle": f"arc3,rad={bend}", "mutation_scale": 7 * scale}
            look |= {"shrinkA": 2 * scale, "shrinkB": scale}
            axes.annotate("", end, start, arrowprops=look, zorder=2.5)
        for (shape, size, edge), marks in self._markers.items():
            x, y = zip(*(at for at, _ in marks), strict=True)
            fills = [fill for _, fill in marks]
            axes.scatter(
                x,
                y,
                (size * scale) ** 2,
                fills,
                marker=shape,
                edgecolors=edge,
                linewidths=0.5 * scale,
                zorder=3,
                clip_on=False,
            )
        for at, text, style in self._texts:
            axes.text(*at, text, zorder=4, **(style | {"size": style["size"] * scale}))
        for box, draw in self._charts:
            draw(add_axes(*box))


def _bands(box: Box) -> range:
    return range(int(box[1] // _BAND), int(box[3] // _BAND) + 1)


def figure_of(canvases: Sequence[Canvas], margin: float = 0, *, paper: bool = False) -> Figure:
    """The canvases one below the other. Call it, and save the result, within `styled`."""
    width = max(one.width for one in canvases) + 2 * margin
    height = sum(one.height for one in canvases) + 2 * margin
    scale = min(1, _LARGEST_PAGE / max(width, height)) if paper else 1
    figure, top = Figure((scale * width / 72, scale * height / 72)), margin
    for canvas in canvases:

        def add_axes(x: float, y: float, w: float, h: float, top: float = top) -> Axes:
            return figure.add_axes(
                ((margin + x) / width, 1 - (top + y + h) / height, w / width, h / height)
            )

        canvas.draw(add_axes, scale)
        top += canvas.height
    return figure
