"""The page of `plr draw`: one reconciliation inside its species tree."""

from collections.abc import Sequence

import numpy as np

from plr_tool import __version__
from plr_tool.analysis.shared.lineages import Lineages
from plr_tool.errors import LeftOut, counted
from plr_tool.model.events import DUPLICATION, LOSS, TRANSFER
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.report import output
from plr_tool.report.blocks import Page, Section
from plr_tool.report.drawings import embedding
from plr_tool.report.wording import joined


def page(tree: Reconciliation, warnings: Sequence[str] = ()) -> Page:
    lineages = Lineages.of(tree)
    plate = embedding.plate(lineages, embedding.ROWS_ALONE)
    if (rows := embedding.rows(lineages)) > embedding.ROWS_ALONE:
        too_many = LeftOut(
            f"the gene lineages would need {rows:,} rows and the limit is "
            f"{embedding.ROWS_ALONE:,}, so events are counted per species branch instead"
        )
        warnings = [*warnings, too_many]
    if not lineages.has_losses:
        warnings = [*warnings, LeftOut("losses are not drawn, since the trees are too large")]
    return Page(
        f"The history of {tree.label}",
        [_summary(lineages)],
        [Section("Drawing", [plate])],
        f"The reconciliation was drawn with plr-tool {__version__}.",
        [plate],
        warnings,
        tree.species_tree,
    )


def svg(tree: Reconciliation) -> str:
    """The drawing as SVG text, for a notebook."""
    return output.svg(embedding.plate(Lineages.of(tree)))


def _summary(lineages: Lineages) -> str:
    tree, event = lineages.tree, lineages.history.event
    kinds = {DUPLICATION: "duplication", TRANSFER: "transfer"}
    if lineages.has_losses:
        kinds[LOSS] = "loss"
    counts = [counted(int((event == kind).sum()), name) for kind, name in kinds.items()]
    occupied = len(np.unique(tree.species[tree.leaves]))
    text = (
        f"The family has {counted(len(tree.leaves), 'gene')} in {occupied:,} of "
        f"{len(tree.species_tree.species):,} species. The drawing shows {joined(counts)}."
    )
    # Tables count the reconciliation's own nodes, so the difference needs a word.
    if moves := int((event == TRANSFER).sum()) - tree.count(TRANSFER):
        text += f" In {counted(moves, 'transfer')} only one of the two copies survives."
    return text
