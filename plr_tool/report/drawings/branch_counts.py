"""A reconciliation that is too large to draw, as counts of events per species branch."""

from collections import Counter

import numpy as np

from plr_tool.model.events import DUPLICATION, EXTANT, LOSS, TRANSFER
from plr_tool.model.history import History
from plr_tool.model.tree import Floats, Ints
from plr_tool.report.drawings.canvas import Canvas
from plr_tool.report.drawings.shown_species import ShownSpecies
from plr_tool.report.drawings.species_figures import rows_of_tree
from plr_tool.report.drawings.style import RED
from plr_tool.report.wording import cut_tie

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
    canvas = Canvas()
    rows, headers = rows_of_tree(canvas, shown, 22, 222)
    for number, (title, values) in enumerate(columns.items()):
        x = 340 + 38.5 * number
        for y in headers:
            canvas.text((x, y - 14), title, ha="right", weight="bold")
        for y, count in zip(rows, shown.own(values) + shown.hidden(values), strict=True):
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
        start, end = ((226 + 7 * number, rows[node]) for node in (donor, recipient))
        canvas.marker(start, "o", RED, 3)
        canvas.arrow(start, end, RED, 0.6 + min(count, 10) / 8, bend=0)
    remark = ""
    if routes:
        canvas.text((222, 8), "donor → recipient", weight="bold")
        remark = " Each arrow is a transfer route."
        if len(routes) > _MOST_ROUTES:
            remark = (
                f" Arrows show the {_MOST_ROUTES} most used of {len(routes):,} transfer routes."
            )
            remark += cut_tie(list(routes.values()), _MOST_ROUTES, "route")
    return canvas, remark + shown.remark("its row also counts all that is inside it.")
