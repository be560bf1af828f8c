"""A reconciliation drawn inside its species tree, or as counts per branch when it is too large."""

from collections import Counter

import numpy as np

from plr_tool.errors import counted
from plr_tool.model.completion import full_history, inside_tree, with_arrivals, with_losses
from plr_tool.model.events import DUPLICATION, EVENT_NAMES, EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.history import UNSAMPLED, History
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.tree import Floats, Ints
from plr_tool.report.blocks import Plate
from plr_tool.report.drawings.canvas import WIDTH, Canvas, Point, text_width
from plr_tool.report.drawings.layout import top_to_bottom
from plr_tool.report.drawings.shown_species import ROW, ShownSpecies
from plr_tool.report.drawings.species_figures import wedge
from plr_tool.report.drawings.style import EVENT_COLOURS, GREY, INK, PALE, RED, SHAPES

_MOST_LINEAGES, _MOST_SPECIES, _DEEPEST = 170, 45, 14
_MOST_INFERRED = 1_000_000  # losses, at worst one per gene and species level
_MOST_ROUTES = 12
_GENE_LANE, _LANE, _NAME = 8.4, 5.6, 10


def plate(tree: Reconciliation) -> Plate:
    title, species = f"{tree.label} inside the species tree", tree.species_tree
    with_loss = tree.size * (species.depths.max() + species.child_counts.max()) <= _MOST_INFERRED
    history = with_arrivals(tree.as_history())
    if with_loss:
        history = with_losses(with_arrivals(inside_tree(full_history(tree))))
    lineages = np.count_nonzero(~np.isin(history.event, (DUPLICATION, TRANSFER)))
    losses = " Where the file omits losses, the fewest that it implies are shown."
    if tree.history and UNSAMPLED in tree.history.species:
        losses = " Unsampled lineages are drawn in the species they left, and losses are inferred."
    if (
        lineages <= _MOST_LINEAGES
        and len(species.species) <= _MOST_SPECIES
        and species.depths.max() <= _DEEPEST
    ):
        caption = (
            "Gene lineages run from left to right within the grey species branches. An arrow "
            "leads from a transfer's donor to its recipient."
        )
        return Plate(title, _Tubes(history).canvas, caption + losses)
    canvas, remark = _counts(history)
    caption = (
        f"With {counted(len(tree.leaves), 'gene')} and {len(species.species):,} species the "
        "lineages are too many to draw, so genes, duplications, transfers (T) and losses are "
        "counted on each branch."
    )
    return Plate(
        title, canvas, caption + remark + (losses if with_loss else " Losses are not counted.")
    )


def _legend(canvas: Canvas, events: tuple[int, ...]) -> None:
    canvas.legend((SHAPES[event], EVENT_COLOURS[event], EVENT_NAMES[event]) for event in events)


class _Tubes:
    """Each species has a band of its own, with a lane for every lineage that ends in it."""

    def __init__(self, history: History) -> None:
        self.history, self.tree = history, history.tree
        species, up = history.species, history.parent[:-1]
        # A node continues its parent's lineage, or enters its species from elsewhere.
        self.continues = np.append(
            (species[:-1] == species[up]) & (history.arrival[:-1] < 0), False
        )
        self.ends = np.bincount(up[self.continues[:-1]], minlength=history.size) == 0
        self.lanes: list[list[int]] = [[] for _ in range(self.tree.size)]
        for node in self._in_lane_order():
            self.lanes[species[node]].append(node)
        genes = [history.names[node] for node in np.flatnonzero(history.event == EXTANT)]
        self.room = min(max(text_width(name, 6.5) for name in genes), 110)
        self.right = WIDTH - self.room - 8
        self.level = (self.right - 4) / (self.tree.depths.max() + 1.6)
        self.at: dict[int, Point] = {}
        self.bands: dict[int, tuple[float, float]] = {}
        self.canvas = Canvas(2)
        self._place_lanes()
        self._place_events()
        self._draw_species()
        self._draw_genes()
        _legend(self.canvas, (SPECIATION, DUPLICATION, TRANSFER, LOSS))

    def _in_lane_order(self) -> list[int]:
        """The nodes that end a lane; those of one entry stay together, so that none cross."""
        history, entry = self.history, list(range(self.history.size))
        for node in reversed(range(history.size)):
            if self.continues[node]:
                entry[node] = entry[history.parent[node]]
        return sorted(np.flatnonzero(self.ends).tolist(), key=lambda node: entry[node])

    def _span(self, species: int) -> tuple[float, float, float]:
        """Where a tube starts, where its fork starts, and where it ends."""
        start = 4 + self.level * self.tree.depths[species]
        if self.tree.is_leaf[species]:
            return start, self.right, self.right
        fork = min(3.2 * len(self.lanes[species]) + 4, 0.5 * self.level)
        return start, start + self.level - fork, start + self.level

    def _place_lanes(self) -> None:
        event, y = self.history.event, self.canvas.height
        for species in top_to_bottom(self.tree.children):
            y += _NAME if self.tree.is_leaf[species] else 3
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
            y = max(y + 1.5, top + (4 if self.tree.is_leaf[species] else 7))
            self.bands[species] = (top, y)
        self.canvas.height = y + 4

    def _place_events(self) -> None:
        """Spread the duplications and transfers of each tube along it."""
        history, rank = self.history, [1] * self.history.size
        for node in reversed(range(history.size)):
            if self.continues[node]:
                rank[node] = rank[history.parent[node]] + 1
        deepest = np.ones(self.tree.size, int)
        np.maximum.at(deepest, history.species, rank)
        for node in range(history.size):
            start, fork, _ = self._span(history.species[node])
            x = start + 3 + (fork - start - 7) * rank[node] / deepest[history.species[node]]
            if not self.ends[node]:
                below = [
                    self.at[child][1] for child in history.children[node] if self.continues[child]
                ]
                self.at[node] = (x, (min(below) + max(below)) / 2)
            elif history.event[node] == LOSS:
                self.at[node] = (
                    min(x, self.at[node][0]) - (fork - start) * 0.3 * (rank[node] == 1),
                    self.at[node][1],
                )

    def _draw_species(self) -> None:
        canvas, names = self.canvas, self.tree.display_names
        for species, (top, bottom) in self.bands.items():
            start, fork, end = self._span(species)
            canvas.box(start - 0.3, top, end - start + 0.3, bottom - top, PALE)
            if children := self.tree.children[species]:
                high, low = self.bands[children[0]][0], self.bands[children[-1]][1]
                canvas.box(fork, high, end - fork, low - high, PALE)
                if self.tree.user_labels[species]:
                    canvas.text(
                        (end + 3, (top + bottom) / 2),
                        names[species],
                        6.5,
                        WIDTH - end - 6,
                        color=GREY,
                    )
            else:
                canvas.text(
                    (end, top - 4.2), names[species], 7, end - start - 2, ha="right", weight="bold"
                )

    def _draw_genes(self) -> None:
        history, canvas = self.history, self.canvas
        for node, up in enumerate(history.parent.tolist()):
            (x, y), event = self.at[node], int(history.event[node])
            start, fork, _ = self._span(history.species[node])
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
                canvas.arrow(self.at[up], landing, RED)
                canvas.line([landing, (x, y)])
            if event == EXTANT:
                canvas.text((x + 3, y), history.names[node], 6.5, self.room)
            else:
                canvas.marker(
                    (x, y), SHAPES[event], EVENT_COLOURS[event], 3.4 if event == SPECIATION else 5
                )


def _counts(history: History) -> tuple[Canvas, str]:
    def per_species(nodes: Ints) -> Floats:
        return np.bincount(nodes[nodes >= 0], minlength=history.tree.size).astype(float)

    species, event = history.species, history.event
    columns = {
        "genes": per_species(species[event == EXTANT]),
        "dupl.": per_species(species[event == DUPLICATION]),
        "T out": per_species(species[event == TRANSFER]),
        "T in": per_species(history.arrival),
        "losses": per_species(species[event == LOSS]),
    }
    shown = ShownSpecies.of(history.tree, np.sum(list(columns.values()), axis=0))
    folded = shown.hidden_species
    at, canvas = shown.positions(22, 90 if folded.any() else 125), Canvas(ROW * len(folded) + 22)
    for node, (up, name) in enumerate(zip(shown.shape.parent.tolist(), shown.names, strict=True)):
        (x, y), leaf = at[node], shown.shape.is_leaf[node]
        if leaf:
            canvas.box(x + 2, y - ROW / 2, WIDTH - x - 4, ROW, "#f1f3f5")
        canvas.line([at[up], (at[up][0], y), (x, y)] if up >= 0 else [(x - 16, y), (x, y)], GREY)
        if folded[node]:
            x += wedge(canvas, (x, y))
        canvas.text((x + 4, y), name, 7 if leaf else 6.5, 218 - x, color=INK if leaf else GREY)
    for number, (title, values) in enumerate(columns.items()):
        x = 340 + 38.5 * number
        canvas.text((x, 8), title, ha="right", weight="bold")
        for (_, y), count in zip(at, shown.own(values) + shown.hidden(values), strict=True):
            if count:
                canvas.text((x, y), f"{count:,.0f}", ha="right")
    moved = np.flatnonzero(history.arrival >= 0)
    ends = shown.shown_as[[species[history.parent[moved]], history.arrival[moved]]]
    routes = Counter(
        (donor, recipient)
        for donor, recipient in ends.T.tolist()
        if donor != recipient and min(donor, recipient) >= 0
    )
    for number, ((donor, recipient), count) in enumerate(routes.most_common(_MOST_ROUTES)):
        start, end = ((226 + 7 * number, at[node][1]) for node in (donor, recipient))
        canvas.marker(start, "o", RED, 3)
        canvas.arrow(start, end, RED, 0.6 + min(count, 10) / 8, bend=0)
    if routes:
        canvas.text((222, 8), "donor → recipient", weight="bold")
    remark = (
        (
            f" Arrows show the {min(len(routes), _MOST_ROUTES)} most used of "
            f"{counted(len(routes), 'transfer route')}."
        )
        if routes
        else ""
    )
    return canvas, remark + shown.remark("its row also counts all that is inside it.")
