"""The detail of one pair: where its cost arises."""

import numpy as np

from plr_tool.errors import counted
from plr_tool.io.tables import Cell
from plr_tool.measures.plr import NodeCosts
from plr_tool.model.events import EVENT_NAMES
from plr_tool.model.tree import Ints, ints
from plr_tool.report.blocks import Block, Paragraph, Plate, Section, Table
from plr_tool.report.drawings import embedding, face_to_face
from plr_tool.report.drawings.folding import Side, fold
from plr_tool.report.drawings.shown_species import ShownSpecies
from plr_tool.report.drawings.species_figures import locator, weighted_tree
from plr_tool.report.drawings.style import short

_MOST_NODES = 100
_EVENTS = EVENT_NAMES[1:4]


def section(
    title: str, why: str, pair: tuple[NodeCosts, NodeCosts], alpha: float, use_lengths: bool
) -> Section:
    a, b = pair[0].source, pair[1].source
    sides, tree = fold(pair, alpha), a.species_tree
    loads = (pair[0].crossings() + pair[1].crossings()) * tree.edge_weights(use_lengths)
    occupied = np.bincount(np.append(a.species, b.species), minlength=tree.size) > 0
    species = ShownSpecies.of(tree, loads + 1e-6 * occupied)
    disputed = [int(np.count_nonzero((side.path > 0) | (side.label > 0))) for side in pair]
    blocks: list[Block] = [
        Paragraph(
            f"{why} PLR is {short(sum(side.cost.sum() for side in sides))}, from "
            f"{counted(disputed[0], 'disputed node')} in {a.label} and {disputed[1]:,} in "
            f"{b.label}.".strip()
        ),
        Plate(
            f"{a.label} and {b.label}, face to face",
            face_to_face.draw(sides, species),
            face_to_face.caption(sides),
            locator(species),
        ),
        embedding.plate(a),
        embedding.plate(b),
    ]
    if loads.any():
        caption = (
            "Where the two place an ancestral gene in different species, the path between those "
            "species crosses these branches. The bold number is the path cost on the branch to its "
            f"left; the whole tree has {short(loads.sum())}."
        )
        heading = f"Species branches on which {a.label} and {b.label} disagree"
        blocks.append(weighted_tree(heading, tree, loads, caption))
    else:
        blocks.append(Paragraph("No species branch has a path cost."))
    blocks.append(confusion_table(pair[0].confusion() + pair[1].confusion().T, a.label, b.label))
    if any(disputed):
        blocks.append(_costliest_nodes(sides))
    return Section(title, blocks)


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


def _costliest_nodes(sides: tuple[Side, Side]) -> Table:
    path = np.concatenate([side.costs.path for side in sides])
    label = np.concatenate([side.costs.label for side in sides])
    cost = np.concatenate([side.cost for side in sides])
    disputed = np.flatnonzero((path > 0) | (label > 0))
    ranked = ints(disputed[np.argsort(-cost[disputed], kind="stable")])
    rows: list[list[Cell]] = []
    for index in ranked[:_MOST_NODES].tolist():
        second = index >= len(sides[0].cost)
        costs, node = sides[second].costs, index - second * len(sides[0].cost)
        own, other, mate = costs.source, costs.target, costs.correspondent[node]
        names = own.species_tree.display_names
        rows.append([
            own.label, face_to_face.genes_of(own, node), int(own.leaf_counts[node]),
            f"{EVENT_NAMES[own.event[node]]} in {names[own.species[node]]}",
            f"{EVENT_NAMES[other.event[mate]]} in {names[other.species[mate]]}",
            float(path[index]), int(label[index]), float(cost[index]),
        ])  # fmt: skip

    def total(name: str, nodes: Ints) -> list[Cell]:
        return [
            name,
            "",
            "",
            "",
            "",
            *(float(values[nodes].sum()) for values in (path, label, cost)),
        ]

    rest = ranked[_MOST_NODES:]
    footer = [total(counted(len(rest), "other node"), rest)] if len(rest) else []
    header = ["Tree", "LCA of", "Genes", "Node", "Correspondent", "Path", "Label", "Cost"]
    return Table("The costliest nodes", header, rows, [*footer, total("Total", ranked)], "nodes")
