"""Gene lineages inside the branches of a species tree."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from plr_tool.model.events import DUPLICATION, EVENT_NAMES, EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.history import History
from plr_tool.model.tree import Floats
from plr_tool.report.drawings.canvas import WIDTH, Canvas, Point, text_width
from plr_tool.report.drawings.layout import top_to_bottom
from plr_tool.report.drawings.shown_species import ShownSpecies
from plr_tool.report.drawings.species_figures import wedge
from plr_tool.report.drawings.style import EVENT_COLOURS, GREY, INK, PALE, RED, SHAPES
from plr_tool.report.wording import node_names

_GENE_LANE, _LANE, _NAME = 8.4, 5.6, 10
_SHORTEST, _WIDEST_TREE = 8, 800
_FAINT_RED = "#e9ae80"
_LONG_ARROW = 600  # the reader cannot see both of its ends at once


@dataclass(frozen=True)
class Mark:
    """A ring around a node, with a few characters beside it wherever they have room."""

    text: str = ""
    colour: str = "#a8327f"
    meaning: str = ""  # for the legend


def shown_species(history: History) -> ShownSpecies:
    """The species tree, with the clades folded that the family never enters."""
    return ShownSpecies.around(
        history.tree, np.bincount(history.species, minlength=history.tree.size) > 0
    )


class Tubes:
    """Each shown species has a band of its own, with a lane for every lineage that ends in it."""

    def __init__(self, history: History, marks: Mapping[int, Mark]) -> None:
        self.history, self.shown = history, shown_species(history)
        self.tree, self.names = self.shown.shape, self.shown.names
        self.species = species = self.shown.shown_as[history.species]
        up = history.parent[:-1]
        # A node continues its parent's lineage, or enters its species from elsewhere.
        self.continues = np.append(
            (species[:-1] == species[up]) & (history.arrival[:-1] < 0), False
        )
        self.ends = np.bincount(up[self.continues[:-1]], minlength=history.size) == 0
        self.lanes: list[list[int]] = [[] for _ in range(self.tree.size)]
        for node in self._in_lane_order():
            self.lanes[species[node]].append(node)
        self.rank = [1] * history.size  # among the events of a lineage in one species
        for node in reversed(np.flatnonzero(self.continues).tolist()):
            self.rank[node] = self.rank[history.parent[node]] + 1
        self.deepest = np.zeros(self.tree.size, int)
        np.maximum.at(self.deepest, species, self.rank)
        self.is_wedge = self.shown.hidden_species > 0
        self.is_living = self.tree.is_leaf & ~self.is_wedge & (self.deepest > 0)
        names = [history.names[node] for node in np.flatnonzero(history.event == EXTANT)]
        names += [self.names[tip] for tip in self.tree.leaves]
        self.room = min(max(text_width(name, 7) for name in names), 120)
        self.tube_ends = self._tube_ends()
        self.canvas = Canvas(2, max(WIDTH, round(self.tube_ends.max() + self.room + 8)))
        self.at: dict[int, Point] = {}
        self.bands: dict[int, tuple[float, float]] = {}
        self._place_lanes()
        self._place_events()
        self._draw_species()
        arrows = self._draw_genes()
        self._draw_marks(marks)
        self._draw_arrows(arrows)
        self._draw_legend(marks)

    def _in_lane_order(self) -> list[int]:
        """The nodes that end a lane; those of one entry stay together, so that none cross."""
        history, entry = self.history, list(range(self.history.size))
        for node in reversed(range(history.size)):
            if self.continues[node]:
                entry[node] = entry[history.parent[node]]
        return sorted(np.flatnonzero(self.ends).tolist(), key=lambda node: entry[node])

    def _tube_ends(self) -> Floats:
        """Tubes are as long as their lanes and events need, stretched or squeezed to fit."""
        lanes = np.array([len(own) for own in self.lanes])
        needed = np.minimum(2 * lanes, 36) + 5 * self.deepest

        def summed(lengths: Floats) -> Floats:
            ends = np.maximum(lengths, _SHORTEST)
            ends[-1] += 4
            for node in reversed(range(self.tree.root)):
                ends[node] += ends[self.tree.parent[node]]
            return ends

        right = WIDTH - self.room - 8
        needed = needed * min(1, _WIDEST_TREE / summed(needed).max())
        wanted = needed + 6
        scale = right / summed(wanted).max()
        while scale > 0.1 and summed(np.maximum(scale * wanted, needed)).max() > right:
            scale *= 0.97
        ends = summed(np.maximum(scale * wanted, needed))
        idle = self.tree.leaves[self.deepest[self.tree.leaves] == 0]
        ends[idle] = ends[self.tree.parent[idle]] + 4
        ends[self.is_living] = max(ends.max(), right)
        return ends

    def _span(self, species: int) -> tuple[float, float, float]:
        """Where a tube starts, where its fork starts, and where it ends."""
        start = self.tube_ends[self.tree.parent[species]] if species < self.tree.root else 4
        end = self.tube_ends[species]
        if self.tree.is_leaf[species]:
            return start, end, end
        return start, end - min(3.2 * len(self.lanes[species]) + 4, 0.5 * (end - start)), end

    def _place_lanes(self) -> None:
        event, y = self.history.event, self.canvas.height
        for species in top_to_bottom(self.tree.children):
            y += _NAME if self.is_living[species] else 3
            top, (_, fork, end), lanes = y, self._span(species), self.lanes[species]
            y += 1.5
            for number, node in enumerate(lanes):
                pitch = _GENE_LANE if event[node] == EXTANT else _LANE
                x = fork + (end - fork) * (number + 1) / (len(lanes) + 1)
                self.at[node] = (
                    x if event[node] in (EXTANT, SPECIATION) else fork - 4,
                    y + pitch / 2,
                )
                y += pitch
            y = max(y + 1.5, top + 7)
            self.bands[species] = (top, y)
        self.canvas.height = y + 4

    def _place_events(self) -> None:
        """Spread the duplications and transfers of each tube along it."""
        history, rank = self.history, self.rank
        for node, species in enumerate(self.species.tolist()):
            start, fork, _ = self._span(species)
            x = start + 2 + max(fork - start - 6, 0) * rank[node] / self.deepest[species]
            if not self.ends[node]:
                below = [
                    self.at[child][1] for child in history.children[node] if self.continues[child]
                ]
                self.at[node] = (x, (min(below) + max(below)) / 2)
            elif history.event[node] == LOSS:
                self.at[node] = (x if rank[node] > 1 else (start + 4 + x) / 2, self.at[node][1])

    def _draw_species(self) -> None:
        canvas, names = self.canvas, self.names
        for species, (top, bottom) in self.bands.items():
            start, fork, end = self._span(species)
            canvas.box(start - 0.3, top, end - start + 0.3, bottom - top, PALE)
            if children := self.tree.children[species]:
                high, low = self.bands[children[0]][0], self.bands[children[-1]][1]
                canvas.box(fork, high, end - fork, low - high, PALE)
            if self.is_living[species]:
                left = max(start + 2, end - 1.15 * text_width(names[species], 7))
                canvas.text(
                    (left, top - 4.2), names[species], 7, canvas.width - left - 2, weight="bold"
                )
                continue
            middle = (top + bottom) / 2
            if self.is_wedge[species]:
                end += wedge(canvas, (end, middle))
            look = {"color": GREY, "weight": "bold" if children else "normal"}
            canvas.text((end + 3, middle), names[species], 7, canvas.width - end - 4, **look)

    def _draw_genes(self) -> list[tuple[int, Point]]:
        """Returns each transferred node, and where its lineage lands."""
        history, canvas, arrows = self.history, self.canvas, []
        for node, up in enumerate(history.parent.tolist()):
            (x, y), event = self.at[node], int(history.event[node])
            start, fork, _ = self._span(self.species[node])
            if up < 0:
                canvas.line([(start, y), (x, y)])
            elif self.continues[node] or (
                history.event[up] == SPECIATION and history.arrival[node] < 0
            ):
                canvas.line(
                    [self.at[up], (self.at[up][0], y), (x, y)], GREY if event == LOSS else INK
                )
            else:
                landing = (min(max(self.at[up][0], start + 2), min(x, fork) - 5), y)
                arrows.append((node, landing))
                canvas.line([landing, (x, y)])
            if event == EXTANT:
                canvas.text((x + 3, y), history.names[node], 6.5, self.room)
            else:
                canvas.marker(
                    (x, y), SHAPES[event], EVENT_COLOURS[event], 3.4 if event == SPECIATION else 5
                )
        return arrows

    def _draw_arrows(self, arrows: list[tuple[int, Point]]) -> None:
        history, names = self.history, node_names(self.history.tree)
        for node, landing in arrows:
            donor = history.parent[node]
            length = abs(landing[1] - self.at[donor][1])
            if length < _LONG_ARROW:
                self.canvas.arrow(self.at[donor], landing, RED, bend=min(0.08, 24 / (length + 1)))
                continue
            self.canvas.arrow(self.at[donor], landing, _FAINT_RED, 0.6, bend=0)
            self.canvas.badge(self.at[donor], f"to {names[history.species[node]]}", RED, 5.5)
            self.canvas.badge(landing, f"from {names[history.species[donor]]}", RED, 5.5)

    def _draw_marks(self, marks: Mapping[int, Mark]) -> None:
        for node, mark in marks.items():
            self.canvas.ring(self.at[node], mark.colour)
        for node, mark in marks.items():
            if mark.text:
                self.canvas.badge(self.at[node], mark.text, mark.colour)

    def _draw_legend(self, marks: Mapping[int, Mark]) -> None:
        events = (SPECIATION, DUPLICATION, TRANSFER, LOSS)
        entries = [(SHAPES[event], EVENT_COLOURS[event], EVENT_NAMES[event]) for event in events]
        rings = [("ring", mark.colour, mark.meaning) for mark in marks.values() if mark.meaning]
        self.canvas.legend([*entries, *dict.fromkeys(rings)])
