"""The detail of one pair: its disputes, told and drawn, and the numbers behind them."""

import numpy as np

from plr_tool.analysis.shared.disputes import Disagreement
from plr_tool.analysis.shared.pair_events import PairEvents
from plr_tool.errors import counted
from plr_tool.io.tables import Cell
from plr_tool.measures.plr import NodeCosts
from plr_tool.model.events import EVENT_NAMES
from plr_tool.model.tree import Ints, ints
from plr_tool.report.blocks import Aside, Block, Disputes, Paragraph, Section, Table
from plr_tool.report.drawings import face_to_face, pair_in_species
from plr_tool.report.drawings.species_figures import weighted_tree
from plr_tool.report.drawings.style import short
from plr_tool.report.pages import agreement, dispute_sentences
from plr_tool.report.wording import node_names

_MOST_NODES, _MOST_TOLD = 100, 60
_EVENTS = EVENT_NAMES[1:4]


def section(
    title: str, why: str, pair: tuple[NodeCosts, NodeCosts], alpha: float, use_lengths: bool
) -> Section:
    disagreement = Disagreement(pair, alpha)
    summary = (
        f"{why} They agree on {agreement.agreed_of_all([disagreement])}, and PLR is "
        f"{short(disagreement.plr)}. {agreement.the_rest(disagreement)}"
    )
    blocks: list[Block] = [Paragraph(summary.strip()), _disputes(disagreement)]
    blocks.append(Aside("The numbers behind this pair's PLR", _numbers(disagreement, use_lengths)))
    return Section(title, blocks)


def _disputes(disagreement: Disagreement) -> Disputes:
    (a, b), disputes = disagreement.trees, disagreement.disputes
    events = PairEvents.of(disagreement)
    remarks = []
    if untold := disputes[_MOST_TOLD:]:
        rest = short(sum(dispute.cost for dispute in untold))
        remarks.append(f"Not listed: {counted(len(untold), 'smaller dispute')}, costing {rest}.")
    if disputes:
        remarks.append(
            "A dispute is a group of neighbouring ancestral genes that the two explain "
            "differently. The costs add up to PLR. Losses that both infer are not mentioned."
        )
    if unscored := sum(not event.dispute for own in events.own for event in own):
        remarks.append(
            f"Outside the disputes they differ in {counted(unscored, 'event')} that PLR does not "
            "count, such as a loss, or a transfer with another recipient. Such an event is "
            "coloured but has no number."
        )
    return Disputes(
        counted(len(disputes), "dispute") if disputes else "No dispute",
        dispute_sentences.told(disagreement, events, _MOST_TOLD),
        " ".join(remarks),
        [
            pair_in_species.plate(events, a.species_tree, (a.label, b.label)),
            face_to_face.plate(disagreement),
        ],
    )


def _numbers(disagreement: Disagreement, use_lengths: bool) -> list[Block]:
    (a, b), (forth, back) = disagreement.trees, disagreement.pair
    blocks: list[Block] = []
    if disagreement.disputes:
        blocks.append(_costliest_nodes(disagreement))
    blocks.append(confusion_table(forth.confusion() + back.confusion().T, a.label, b.label))
    loads = (forth.crossings() + back.crossings()) * a.species_tree.edge_weights(use_lengths)
    if loads.any():
        caption = (
            "Where the two place an ancestral gene in different species, the path between those "
            "species crosses these branches. The bold number is the path cost on the branch to its "
            f"left; the whole tree has {short(loads.sum())}."
        )
        blocks.append(weighted_tree("Path cost per species branch", a.species_tree, loads, caption))
    return blocks


def confusion_table(counts: Ints, rows: str, columns: str) -> Table:
    return Table(
        f"Events of corresponding nodes: {rows} in rows, {columns} in columns",
        ["", *_EVENTS],
        [[event, *row] for event, row in zip(_EVENTS, counts.tolist(), strict=True)],
        kind="confusion",
        sortable=False,
        remark="Every inner node of both trees is counted, with its correspondent, so a clade "
        "that both have counts twice. The cells off the diagonal add up to d_lbl.",
    )


def _costliest_nodes(disagreement: Disagreement) -> Table:
    path = np.concatenate([side.path for side in disagreement.pair])
    label = np.concatenate([side.label for side in disagreement.pair])
    cost, numbers = np.concatenate(disagreement.costs), np.concatenate(disagreement.numbers)
    disputed = np.flatnonzero(numbers)
    ranked = ints(disputed[np.argsort(-cost[disputed], kind="stable")])
    first_size = disagreement.trees[0].size
    rows: list[list[Cell]] = []
    for index in ranked[:_MOST_NODES].tolist():
        side, node = (0, index) if index < first_size else (1, index - first_size)
        costs = disagreement.pair[side]
        own, other, mate = costs.source, costs.target, costs.correspondent[node]
        names = node_names(own.species_tree)
        rows.append([
            own.label, face_to_face.genes_of(own, node), int(own.leaf_counts[node]),
            f"{EVENT_NAMES[own.event[node]]} in {names[own.species[node]]}",
            f"{EVENT_NAMES[other.event[mate]]} in {names[other.species[mate]]}",
            float(path[index]), int(label[index]), float(cost[index]), int(numbers[index]),
        ])  # fmt: skip

    def total(name: str, nodes: Ints) -> list[Cell]:
        sums = (float(values[nodes].sum()) for values in (path, label, cost))
        return [name, "", "", "", "", *sums, ""]

    rest = ranked[_MOST_NODES:]
    footer = [total(counted(len(rest), "other node"), rest)] if len(rest) else []
    header = [
        "Tree",
        "LCA of",
        "Genes",
        "Node",
        "Correspondent",
        "Path",
        "Label",
        "Cost",
        "Dispute",
    ]
    return Table("The costliest nodes", header, rows, [*footer, total("Total", ranked)], "nodes")
