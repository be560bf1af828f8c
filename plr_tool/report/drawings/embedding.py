"""One reconciliation inside its species tree, or as counts per branch when it is too large."""

from collections.abc import Mapping

import numpy as np

from plr_tool.analysis.shared.lineages import Lineages
from plr_tool.errors import counted
from plr_tool.model.events import DUPLICATION, TRANSFER
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.report.blocks import Plate
from plr_tool.report.drawings import branch_counts
from plr_tool.report.drawings.tubes import Mark, Tubes

__all__ = ["ROWS_ALONE", "ROWS_IN_A_REPORT", "Mark", "plate", "plate_of", "rows"]

ROWS_IN_A_REPORT, ROWS_ALONE = 500, 10_000


def rows(lineages: Lineages) -> int:
    """A drawing's height: a row for each gene, loss, speciation and species branch."""
    history = lineages.history
    return history.tree.size + int(
        np.isin(history.event, (DUPLICATION, TRANSFER), invert=True).sum()
    )


def plate(
    tree: Reconciliation, marks: Mapping[int, Mark] | None = None, most_rows: int = ROWS_IN_A_REPORT
) -> Plate:
    """Draw `tree`, with `marks` on some of its nodes, as in `{node: Mark("0.4", meaning="weak")}`.

    Where numbers compete for room, the earlier mark wins. Above `most_rows` the events are counted
    per branch instead, no mark is shown, and the caption says so. `output.svg` gives the SVG text.
    """
    return plate_of(Lineages.of(tree), marks or {}, most_rows)


def plate_of(lineages: Lineages, marks: Mapping[int, Mark], most_rows: int) -> Plate:
    tree = lineages.tree
    title = f"{tree.label or 'The gene tree'} inside the species tree"
    if rows(lineages) <= most_rows:
        placed = {int(lineages.node_in_history[node]): mark for node, mark in marks.items()}
        caption = (
            "Gene lineages run from left to right within the grey species branches. An arrow "
            "leads from a transfer's donor to its recipient."
        )
        return Plate(title, Tubes(lineages.history, placed).canvas, f"{caption} {lineages.remark}")
    canvas, remark = branch_counts.draw(lineages.history)
    caption = (
        f"With {counted(len(tree.leaves), 'gene')} and {len(tree.species_tree.species):,} species "
        "the lineages are too many to draw, so genes, duplications, transfers (T) and losses are "
        "counted on each branch."
    )
    if marks:
        caption += " Single events cannot be marked here."
    return Plate(title, canvas, f"{caption}{remark} {lineages.remark}")
