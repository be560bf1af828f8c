"""A reconciliation that is too large to draw, as counts of events per species branch."""

from collections import Counter

import numpy as np

from plr_tool.errors import counted
from plr_tool.model.events import DUPLICATION, EXTANT, LOSS, TRANSFER
from plr_tool.model.history import History
from plr_tool.model.tree import Floats, Ints
from plr_tool.report.drawings.canvas import WIDTH, Canvas
from plr_tool.report.drawings.shown_species import ROW, ShownSpecies
from plr_tool.report.drawings.species_figures import wedge
from plr_tool.report.drawings.style import GREY, INK, RED

_MOST_ROUTES = 12


def draw(history: History) -> tuple[Canvas, str]:
    """The drawing, and what its caption must add."""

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
