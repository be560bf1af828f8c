"""ALE prints the mean of each event over its samples. Ours are checked against those."""

import re

from plr_tool.kit import DUPLICATION, LOSS, UNSAMPLED, Remark
from plr_tool.kit.chains import SampleGraph

_NUMBER = r"\s+(\d+(?:\.\d*)?(?:e[+-]?\d{1,2})?)"
_TOTALS = re.compile(rf"\s*# of\s+Duplications\s+Transfers\s+Losses.*\s+Total{_NUMBER * 3}\s")
_ROUNDING = 5e-6  # it prints six digits


def totals_note(text: str, start: int, graph: SampleGraph) -> str:
    """A warning if the totals that follow `start` are not the placed samples', else ""."""
    if not (line := _TOTALS.match(text, start)):
        return ""
    stated = [float(mean) * len(graph) for mean in line.groups()]
    duplications, transfers, losses = found = _counts(graph)
    differs = [
        abs(theirs - ours) > 0.5 + theirs * _ROUNDING
        for theirs, ours in zip(stated, found, strict=True)
    ]
    if not any(differs):
        return ""
    if differs[0]:
        return (
            f"ALE's Total line counts {stated[0]:,.0f} duplications over all the file's trees, but "
            f"they hold {duplications:,}: check that the file is as ALE wrote it"
        )
    return Remark(
        f"ALE's Total line counts {stated[1]:,.0f} transfers and {stated[2]:,.0f} losses over all "
        f"the file's trees, but they hold {transfers:,} and {losses:,}: ALE's labels omit some "
        "such events, which lowers counts of events but changes no distance"
    )


def _counts(graph: SampleGraph) -> list[int]:
    """ALE counts a transfer where it lands, so a lineage from outside the tree is one too."""
    weight = graph.weights()
    return [
        int(weight[graph.event == DUPLICATION].sum()),
        int(graph.edge_weights()[graph.arrival >= 0].sum() + weight[graph.recipient >= 0].sum()),
        int(weight[(graph.event == LOSS) & (graph.species != UNSAMPLED)].sum()),
    ]
