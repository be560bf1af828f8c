"""A pair's events counted per species branch: those of both, and each side's own."""

from collections import defaultdict

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from plr_tool.analysis.shared.pair_events import BOTH, PairEvents
from plr_tool.model.events import DUPLICATION, LOSS, SPECIATION, TRANSFER
from plr_tool.model.tree import Floats
from plr_tool.report.blocks import Plate
from plr_tool.report.drawings.canvas import WIDTH, Canvas, text_width
from plr_tool.report.drawings.shown_species import ROW, ShownSpecies
from plr_tool.report.drawings.species_figures import rows_of_tree
from plr_tool.report.drawings.style import GREY, INK, SIDES

_TITLES = {DUPLICATION: "duplications", TRANSFER: "transfers out", LOSS: "losses"}
_ARRIVALS, _SPECIATIONS = "transfers in", "speciations"
_ORDER = (_SPECIATIONS, _TITLES[DUPLICATION], _TITLES[TRANSFER], _ARRIVALS, _TITLES[LOSS])
_TREE, _GAP = 212, 6
Cell = tuple[str, int, int]  # a title, a side and a row


def side_entries(labels: tuple[str, str]) -> list[tuple[str, str, str]]:
    """The legend of a pair's colours."""
    names = {0: f"only {labels[0]}", 1: f"only {labels[1]}", BOTH: "both"}
    return [("swatch", SIDES[side], name) for side, name in names.items()]


def plate(events: PairEvents, shown: ShownSpecies, labels: tuple[str, str]) -> Plate:
    counts, disputes = _counted(events, shown)
    largest = max((values.max() for values in counts.values()), default=0)
    titles = [title for title in _ORDER if any(column[0] == title for column in counts)]
    narrowest = max(text_width(f"{largest:,.0f}", 6.5) + 4, 18)
    sides = {title: (0, 1) if title == _SPECIATIONS else (0, 1, BOTH) for title in titles}
    columns = sum(map(len, sides.values()))
    room = WIDTH - _TREE - _GAP * len(titles)
    cell = float(np.clip(room / max(columns, 1), narrowest, 34))
    canvas = Canvas(width=max(WIDTH, round(WIDTH - room + cell * columns)))
    canvas.legend(side_entries(labels))
    rows, headers = rows_of_tree(canvas, shown, canvas.height + 28, _TREE)
    x = float(_TREE)
    for title in titles:
        middle = x + cell * len(sides[title]) / 2
        for y in headers:
            canvas.text((middle, y - 19), title, 6.5, 2 * (middle - x) + _GAP, ha="center")
        own = (counts[title, side].max() for side in (0, 1) if (title, side) in counts)
        most = max(own, default=1)
        for side in sides[title]:
            for y in headers:
                canvas.box(x + 0.5, y - 12, cell - 1, 5, SIDES[side])
            values = counts.get((title, side), np.zeros(0))
            for row in np.flatnonzero(values).tolist():
                y, text = rows[row], f"{values[row]:,.0f}"
                if side != BOTH:
                    tint = _tinted(SIDES[side], 0.15 + 0.45 * values[row] / most)
                    canvas.box(x + 0.5, y - ROW / 2, cell - 1, ROW, tint)
                colour = GREY if side == BOTH else INK
                canvas.text((x + cell - 2.5, y), text, 6.5, ha="right", color=colour)
                for dispute in sorted(disputes[title, side, row]):
                    canvas.halos.append((dispute, [(x + 5, y), (x + cell - 5, y)]))
            x += cell
        x += _GAP
    caption = (
        "The differences are too many to draw one by one, so events are counted on each species "
        "branch. A tinted cell counts those that only one side infers, and a grey number those "
        "that both do. Speciations are counted only where disputed."
    )
    caption += shown.remark("its row also counts all that is inside it.")
    return Plate("The differences per species branch", canvas, f"{caption} {events.remark}")


def _counted(
    events: PairEvents, shown: ShownSpecies
) -> tuple[dict[tuple[str, int], Floats], dict[Cell, set[int]]]:
    """Each column's counts by row, and the disputes in each cell."""
    counts: dict[tuple[str, int], Floats] = defaultdict(lambda: np.zeros(shown.shape.size))
    disputes: dict[Cell, set[int]] = defaultdict(set)
    titles, row_of = _TITLES | {SPECIATION: _SPECIATIONS}, shown.shown_as.tolist()
    for side, found in events.by_side.items():
        for event in found:
            places = [(_ARRIVALS, one) for one in event.recipients]
            if event.kind in titles:
                places.append((titles[event.kind], event.species))
            for title, species in places:
                if row_of[species] >= 0:
                    counts[title, side][row_of[species]] += 1
                    if side != BOTH and event.dispute:
                        disputes[title, side, row_of[species]].add(event.dispute)
    return dict(counts), disputes


def _tinted(colour: str, strength: float) -> str:
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(colour))
    return to_hex((red, green, blue))
