"""Supports as marks on a gene tree's nodes."""

from collections.abc import Mapping

import numpy as np

from plr_tool.analysis.consensus.doubts import TRUSTED
from plr_tool.model.events import DUPLICATION, EXTANT
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.report.drawings.style import GREY, short
from plr_tool.report.drawings.tubes import Mark
from plr_tool.report.wording import support_percent, support_text

WEAK = 0.5
_WEAK_COLOUR, _DOUBTFUL_COLOUR, _TRUSTED_COLOUR = "#a8327f", "#8a5a00", "#3f7f6b"


def support_marks(supports: Mapping[int, float], full: int = 1) -> dict[int, Mark]:
    """A mark for each node, the weakest first. `full` is the scale's end: 1 or 100."""
    weak, trusted = f"{WEAK * full:g}", f"{TRUSTED * full:g}"
    marks = {}
    for node in sorted(supports, key=supports.__getitem__):
        share = supports[node] / full
        percentage = support_percent(share)
        text = support_text(share) if full == 1 else str(percentage)
        if percentage < 100 * WEAK:
            marks[node] = Mark(text, _WEAK_COLOUR, f"support below {weak}")
        elif percentage < 100 * TRUSTED:
            marks[node] = Mark(text, _DOUBTFUL_COLOUR, f"support from {weak} to below {trusted}")
        else:
            marks[node] = Mark(text, _TRUSTED_COLOUR, f"support of {trusted} or more")
    return marks


def own_supports(tree: Reconciliation) -> tuple[dict[int, Mark], str]:
    """Marks for the supports that the tree's file holds, and what the caption must add."""
    if tree.history is None:
        return {}, ""
    values = tree.history.supports[tree.history.prune(tree.history.event == EXTANT)[0]]
    inner = np.flatnonzero(~tree.is_leaf).tolist()
    supports = {node: float(values[node]) for node in inner if np.isfinite(values[node])}
    if not supports:
        return {}, ""
    remark = (
        " Supports are the file's own, and mean what its program means by them: a bootstrap value "
        "backs a clade, and not its event."
    )
    if min(supports.values()) < 0 or max(supports.values()) > 100:
        meaning = "support, on an unknown scale"
        return {node: Mark(short(one), GREY, meaning) for node, one in supports.items()}, remark
    full = 1 if max(supports.values()) <= 1 + 1e-9 else 100
    # Full supports can go without saying only if it is plain which nodes have any.
    if all(node in supports for node in inner[:-1]):
        but_root = "" if tree.root in supports else ", except the root, which has none"
        remark += f" A node that joins genes and has no ring has a support of {full}{but_root}."
    elif list(supports) == np.flatnonzero(tree.event == DUPLICATION).tolist():
        remark += f" Only duplications have a support, which is {full} where there is no ring."
    else:
        return support_marks(supports, full), f"{remark} A node without a ring has none."
    partial = {node: one for node, one in supports.items() if round(one, 9) < full}
    return support_marks(partial, full), remark
