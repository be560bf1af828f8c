"""The tables beneath a gene tree: its doubtful nodes, and its disputes with another tree."""

from typing import Any

from plr_tool.analysis.consensus.doubts import TRUSTED
from plr_tool.analysis.consensus.family import FamilyMedian
from plr_tool.analysis.shared.disputes import Disagreement
from plr_tool.analysis.shared.pair_events import PairEvents
from plr_tool.analysis.shared.settings import alpha_value
from plr_tool.analysis.study.family import Reading, StudyOptions
from plr_tool.errors import counted
from plr_tool.measures.plr import node_costs
from plr_tool.report.drawings.style import short
from plr_tool.report.pages import agreement, dispute_sentences
from plr_tool.report.pages.consensus import doubt_row

_MOST_TOLD = 300


def doubt_table(median: FamilyMedian) -> dict[str, Any]:
    doubts = median.doubts
    remark = f"Every node has a support of {TRUSTED} or more."
    if doubts:
        remark = (
            f"{counted(len(doubts), 'node')} with a support below {TRUSTED}, the weakest first. "
            "In brackets: who backs a reading."
        )
    return {
        "title": "Doubtful nodes",
        "remark": remark + _cut(len(doubts)),
        "header": ["In this tree", "Rival readings"],
        "rows": [[doubt.node, *doubt_row(median, doubt)[2:]] for doubt in doubts[:_MOST_TOLD]],
    }


def _cut(total: int) -> str:
    return f" The first {_MOST_TOLD} are listed." if total > _MOST_TOLD else ""


def dispute_tables(readings: dict[str, Reading], options: StudyOptions) -> list[dict[str, Any]]:
    """Of the first tree with the second, if the two have the same genes."""
    names = ["the consensus" if len(one.median.samples) > 1 else k for k, one in readings.items()]
    own, other = (
        reading.median.tree.changed(label=name)
        for name, reading in zip(names, readings.values(), strict=True)
    )
    if set(own.genes) != set(other.genes):
        return []
    settings = options.settings
    pair = (
        node_costs(own, other, settings.use_lengths),
        node_costs(other, own, settings.use_lengths),
    )
    found = Disagreement(pair, alpha_value(settings.alpha, len(own.species_tree.species)))
    rows = []
    if found.plr:
        sentences = dispute_sentences.told(found, PairEvents.of(found), _MOST_TOLD)
        for told, dispute in zip(sentences, found.disputes, strict=False):
            nodes, theirs = dispute.nodes
            node = int(nodes[0] if len(nodes) else pair[1].correspondent[theirs[0]])
            sentence = f"{told.subject}, {told.claims[0]}, whereas {told.claims[1]}."
            rows.append([node, sentence, round(dispute.cost, 3)])
    remark = (
        f"They agree on {agreement.agreed_of_all([found])}, and PLR is {short(found.plr)}."
        + _cut(len(found.disputes) if rows else 0)
    )
    title = f"Disputes with {other.label}"
    return [{"title": title, "remark": remark, "header": ["Dispute", "Cost"], "rows": rows}]
