"""A pair's events on one species tree: common ones in grey, and each side's own in its colour."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from plr_tool.analysis.shared.pair_events import BOTH, PairEvents
from plr_tool.model.events import EVENT_NAMES, TRANSFER
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats
from plr_tool.report.blocks import Plate
from plr_tool.report.drawings import differences_table
from plr_tool.report.drawings.canvas import WIDTH, Canvas, Point, text_width
from plr_tool.report.drawings.layout import top_to_bottom
from plr_tool.report.drawings.shown_species import ShownSpecies
from plr_tool.report.drawings.species_figures import wedge
from plr_tool.report.drawings.style import GREY, SHAPES, SIDES

_MOST_EVENTS, _MOST_OWN_ARROWS, _MOST_COMMON_ARROWS, _MOST_TIPS = 100, 16, 10, 110
_GLYPH, _LINE, _SHORTEST, _PADDING, _IN_A_RUN = 8.5, 11, 7, 9, 4
_BRANCH = "#e6e9ed"
_ARRIVAL = -1  # in place of an event's kind


@dataclass(frozen=True)
class _Run:
    """Glyphs that stay together, followed by their dispute's number or by a count."""

    glyphs: list[tuple[int, int]]  # a kind, and the event's position among its side's
    dispute: int = 0
    count: str = ""

    @property
    def has_arrow(self) -> bool:
        kind, position = self.glyphs[-1]
        return kind in (TRANSFER, _ARRIVAL) and position >= 0

    @property
    def width(self) -> float:
        label = str(self.dispute) if self.dispute else self.count
        return _GLYPH * len(self.glyphs) + (1.16 * text_width(label, 6.5) + 3 if label else 2)


def plate(events: PairEvents, tree: SpeciesTree, labels: tuple[str, str]) -> Plate:
    """The drawing, or a table of the differences per branch if they are too many to draw."""
    own = [*events.own[0], *events.own[1]]
    places = [place for event in own for place in (event.species, *event.recipients)]
    differences = np.bincount(np.array(places, int), minlength=tree.size).astype(float)
    if not own:
        differences[[event.species for event in events.common]] = 1
    shown = ShownSpecies.of(tree, differences, _MOST_TIPS)
    arrows = sum(len(event.recipients) for event in own)
    hidden = bool(own) and bool(differences[~shown.drawn].any())
    if hidden:
        shown = ShownSpecies.of(tree, differences, _MOST_TIPS, only_weighted=True)
    if hidden or len(own) > _MOST_EVENTS or arrows > _MOST_OWN_ARROWS:
        return differences_table.plate(events, shown, labels)
    drawing = _Drawing(events, shown, labels)
    caption = (
        "Each event sits on the species branch where it happened, whose name is at its right end. "
        "An arrow leads from a transfer's donor to its recipient. Grey events are inferred by "
        "both; coloured ones by one only, with the number of their dispute. Speciations are shown "
        "only where disputed."
    )
    if not drawing.common_arrows:
        caption += " The transfers that both infer are too many for arrows."
    caption += shown.remark("no event inside it differs.")
    return Plate(
        "The events of both, on the species tree", drawing.canvas, f"{caption} {events.remark}"
    )


class _Drawing:
    """Each branch has its own band, with lines for the first side, for both, and the second."""

    def __init__(self, events: PairEvents, shown: ShownSpecies, labels: tuple[str, str]) -> None:
        self.events, self.shown, self.shape = events.by_side, shown, shown.shape
        self.common_arrows = (
            sum(len(one.recipients) for one in events.common) <= _MOST_COMMON_ARROWS
        )
        self.runs: dict[tuple[int, int], list[_Run]] = defaultdict(list)  # by branch and side
        for side in (0, 1):
            self._gather_own(side)
        self._gather_common()
        self.name_room = min(max(text_width(name, 7.5) for name in shown.names) * 1.15, 140) + 16
        self.ends = self._branch_ends()
        self.canvas = Canvas(width=max(WIDTH, round(self.ends.max() + self.name_room)))
        self.donors: dict[tuple[int, int], Point] = {}  # by side and position
        self.arrivals: list[tuple[int, int, Point]] = []
        self._draw_legend(labels)
        self._draw_branches()
        self._draw_arrows()

    def _branch(self, species: int) -> int:
        return int(self.shown.shown_as[species]) if self.shown.drawn[species] else -1

    def _gather_own(self, side: int) -> None:
        glyphs = defaultdict(list)
        for position, event in enumerate(self.events[side]):
            glyphs[self._branch(event.species), event.dispute].append((event.kind, position))
            for recipient in event.recipients:
                self.runs[self._branch(recipient), side].append(_Run([(_ARRIVAL, position)]))
        for (branch, dispute), found in sorted(glyphs.items()):
            found.sort(key=lambda glyph: (glyph[0] == TRANSFER, glyph[0]))
            for start in range(0, len(found), _IN_A_RUN):
                self.runs[branch, side].append(_Run(found[start : start + _IN_A_RUN], dispute))

    def _gather_common(self) -> None:
        counts: Counter[tuple[int, int]] = Counter()
        for position, event in enumerate(self.events[BOTH]):
            if event.kind == TRANSFER and self.common_arrows:
                self.runs[self._branch(event.species), BOTH].append(_Run([(TRANSFER, position)]))
                for recipient in event.recipients:
                    self.runs[self._branch(recipient), BOTH].append(_Run([(_ARRIVAL, position)]))
            else:
                counts[self._branch(event.species), event.kind] += 1
        for (branch, kind), count in sorted(counts.items()):
            label = f"×{count:,}" if count > 1 else ""
            self.runs[branch, BOTH].append(_Run([(kind, -1)], count=label))

    def _branch_ends(self) -> Floats:
        """Branches are as long as their events need, as far as the width allows."""
        wanted, least = np.full((2, self.shape.size), float(_SHORTEST))
        for (branch, _), runs in self.runs.items():
            if branch >= 0:
                widths = [run.width for run in runs]
                wanted[branch] = max(wanted[branch], sum(widths) + _PADDING + 1)
                least[branch] = max(least[branch], max(widths) + _PADDING + 1)
        room = WIDTH - self.name_room - 4
        for longest in range(int(room), 0, -8):
            ends = self._summed_from_root(np.maximum(np.minimum(wanted, longest), least))
            if ends.max() <= room:
                break
        spare = np.min((room - ends) / (self.shape.depths + 1))
        ends += 4 + max(spare, 0) * (self.shape.depths + 1)
        ends[self.shape.leaves] = ends.max()
        return ends

    def _summed_from_root(self, lengths: Floats) -> Floats:
        ends = lengths.copy()
        for node in reversed(range(self.shape.root)):
            ends[node] += ends[self.shape.parent[node]]
        return ends

    def _lines(self, branch: int, room: float) -> list[tuple[int, list[_Run]]]:
        lines: list[tuple[int, list[_Run]]] = []
        for side in self.events:
            free = 0.0
            for run in sorted(self.runs[branch, side], key=lambda run: run.has_arrow):
                if run.width > free:
                    lines.append((side, []))
                    free = room
                lines[-1][1].append(run)
                free -= run.width
        return lines

    def _draw_legend(self, labels: tuple[str, str]) -> None:
        self.canvas.legend(differences_table.side_entries(labels))
        self.canvas.legend((shape, "white", EVENT_NAMES[kind]) for kind, shape in SHAPES.items())
        self.canvas.height += 6

    def _draw_branches(self) -> None:
        canvas, shape, names = self.canvas, self.shape, self.shown.names
        folded, bands = self.shown.hidden_species, {}
        for branch in top_to_bottom(shape.children):
            start = self.ends[shape.parent[branch]] if branch < shape.root else 4
            end, lines = (
                self.ends[branch],
                self._lines(branch, self.ends[branch] - start - _PADDING),
            )
            thickness = _LINE * len(lines) or 4
            top = canvas.height + max(9.5 - thickness, 2) / 2
            canvas.box(start, top, end - start, thickness, _BRANCH)
            for number, (side, runs) in enumerate(lines):
                self._draw_line(side, runs, (start + 3, top + _LINE * (number + 0.5)), end - 6)
            middle = top + thickness / 2
            if not shape.is_leaf[branch]:
                room = canvas.width - end - 5
                canvas.text((end + 3, middle), names[branch], 7, room, color=GREY, weight="bold")
            elif folded[branch]:
                end += wedge(canvas, (end, middle))
                canvas.text((end + 3, middle), names[branch], 7, self.name_room - 14, color=GREY)
            else:
                canvas.text(
                    (end + 3, middle), names[branch], 7.5, self.name_room - 5, weight="bold"
                )
            bands[branch] = (top, top + thickness)
            canvas.height += max(thickness + 2, 9.5)
        for branch, children in enumerate(shape.children):
            if children:
                top, bottom = bands[children[0]][0], bands[children[-1]][1]
                canvas.box(self.ends[branch] - 4, top, 4.3, bottom - top, _BRANCH)
        canvas.height += 3

    def _draw_line(self, side: int, runs: list[_Run], start: Point, end: float) -> None:
        canvas, (left, y), colour = self.canvas, start, SIDES[side]
        spare = end - left - sum(run.width for run in runs)
        for run in runs:
            if run.has_arrow:
                # Arrows are staggered along their branches, clear of each other and of the tags.
                shift = spare * (0.3 + 0.7 * ((0.618 * run.glyphs[-1][1] + 0.37 * side) % 1))
                left, spare = left + shift, spare - shift
            x = left
            for kind, position in run.glyphs:
                at = (x + _GLYPH / 2, y)
                if kind == _ARRIVAL:
                    self.arrivals.append((side, position, at))
                else:
                    self.donors[side, position] = at
                    canvas.marker(at, SHAPES.get(kind, "D"), colour, 6.5, edge=colour)
                x += _GLYPH
            left += run.width
            if run.dispute:
                canvas.text((x, y), str(run.dispute), 6.5, weight="bold")
                canvas.halos.append((run.dispute, [(left - run.width + 3, y), (left - 5, y)]))
            elif run.count:
                canvas.text((x, y), run.count, 6.5, color=GREY)

    def _draw_arrows(self) -> None:
        for side, position, end in sorted(self.arrivals, reverse=True):
            if start := self.donors.get((side, position)):
                self.canvas.arrow(start, end, SIDES[side], 0.6 if side == BOTH else 1.1, bend=0)
                if side != BOTH and (dispute := self.events[side][position].dispute):
                    self.canvas.halos.append((dispute, [start, end]))
