"""One reconciliation inside its species tree, or as counts per branch when it is too large."""

from collections.abc import Mapping

import numpy as np

from plr_tool.analysis.shared.lineages import Lineages
from plr_tool.errors import counted
from plr_tool.model.events import DUPLICATION, TRANSFER
from plr_tool.report.blocks import Plate
from plr_tool.report.drawings import branch_counts
from plr_tool.report.drawings.supports import own_supports
from plr_tool.report.drawings.tubes import Mark, Tubes, shown_species

ROWS_IN_A_REPORT, ROWS_ALONE = 500, 10_000


def rows(lineages: Lineages) -> int:
    """A drawing's height: a row for each gene, loss, speciation and shown species branch."""
    history = lineages.history
    return shown_species(history).shape.size + int(
        np.isin(history.event, (DUPLICATION, TRANSFER), invert=True).sum()
    )


def plate(
    lineages: Lineages, most_rows: int = ROWS_IN_A_REPORT, marks: Mapping[int, Mark] | None = None
) -> Plate:
    """Draw a tree with `marks` on some of its nodes, or else with the supports of its file.

    Where numbers compete for room, the earlier mark wins. Above `most_rows` the events are counted
    per branch instead, no mark is shown, and the caption says so. `output.svg` gives the SVG text.
    """
    tree = lineages.tree
    marks, on_marks = own_supports(tree) if marks is None else (marks, "")
    title = f"{tree.label or 'The gene tree'} inside the species tree"
    if rows(lineages) <= most_rows:
        placed = {int(lineages.node_in_history[node]): mark for node, mark in marks.items()}
        caption = (
            "Gene lineages run from left to right within the grey species branches. An arrow "
            "leads from a transfer's donor to its recipient."
        )
        tubes = Tubes(lineages.history, placed)
        if tubes.is_wedge.any():
            caption += (
                " A wedge folds one or more clades that the family never enters, and gives one of "
                "their species + the number of others."
            )
        if (marks or on_marks) and (lineages.history.event == TRANSFER).sum() > tree.count(
            TRANSFER
        ):
            on_marks += " A transfer of which only one copy survives has no support of its own."
        return Plate(title, tubes.canvas, f"{caption}{on_marks} {lineages.remark}")
    canvas, remark = branch_counts.draw(lineages.history)
    caption = (
        f"With {counted(len(tree.leaves), 'gene')} and {len(tree.species_tree.species):,} species "
        "the lineages are too many to draw, so genes, duplications, transfers (T) and losses are "
        "counted on each branch."
    )
    if marks:
        caption += " Supports cannot be shown here."
    return Plate(title, canvas, f"{caption}{remark} {lineages.remark}")
