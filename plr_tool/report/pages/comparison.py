"""The report of `plr compare`."""

from collections.abc import Sequence

import numpy as np

from plr_tool.analysis.compare import Comparison, Family
from plr_tool.io.tables import Cell
from plr_tool.model.completion import count_losses
from plr_tool.model.events import DUPLICATION, SPECIATION, TRANSFER
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.report.blocks import (
    Block,
    Choice,
    Page,
    Paragraph,
    Plate,
    Section,
    Table,
    plates_of,
)
from plr_tool.report.drawings import overview
from plr_tool.report.drawings.style import SERIES, short
from plr_tool.report.pages import findings, methods, pair
from plr_tool.report.pages.findings import Pair

_MOST_ROWS, _MAPPED_FROM = 100, 10


def page(comparison: Comparison, details: Sequence[tuple[str, str]] = ()) -> Page:
    scoring = comparison.scoring
    count = sum(len(family.pairs[0]) for family in comparison.families)
    pairs = {findings.chosen_pair(comparison, *labels): "" for labels in details}
    pairs = pairs or findings.telling_pairs(comparison)
    choice = Choice(
        "Pair:",
        [
            pair.section(
                one.name,
                why,
                one.family.node_costs(one.a, one.b),
                scoring.alpha,
                scoring.settings.use_lengths,
            )
            for one, why in pairs.items()
        ],
    )
    left_out = (
        f"{len(pairs)} of the {count:,} pairs are shown in detail; the option --detail A B "
        "chooses others."
    )
    overviews = [
        Section(
            "Who agrees with whom" + f" in family {family.name}" * (len(comparison.families) > 1),
            _overview(family),
        )
        for family in findings.leading_families(comparison)
        if len(family.trees) > 2
    ]
    sections = [
        Section("Inputs and results", _inputs(comparison, count)),
        *overviews,
        Section("Where they disagree", [*[Paragraph(left_out)] * (len(pairs) < count), choice]),
        Section("Does the ranking depend on α?", [_alpha_plate(comparison, list(pairs), count)]),
    ]
    return Page(
        "How far apart the reconciliations are",
        findings.answer(comparison),
        sections,
        methods.paragraph(scoring, len(comparison.reference.species)),
        [*list(plates_of(overviews))[:1], next(plates_of(choice.sections))],
        comparison.warnings,
        comparison.reference,
    )


def _first_pairs(comparison: Comparison, most: int) -> list[Pair]:
    return [
        Pair(family, int(a), int(b))
        for family in comparison.families[:most]
        for a, b in zip(family.pairs[0][:most], family.pairs[1][:most], strict=True)
    ][:most]


def _input_row(tree: Reconciliation) -> list[Cell]:
    events = (tree.count(event) for event in (SPECIATION, DUPLICATION, TRANSFER))
    losses = count_losses(tree.history) if tree.history else None
    return [
        tree.label,
        tree.origin.format,
        len(tree.leaves),
        *events,
        np.nan if losses is None else losses,
    ]


def _inputs(comparison: Comparison, count: int) -> list[Block]:
    columns, reference = comparison.scoring.columns, comparison.reference

    def distances(caption: str, names: Sequence[str]) -> Table:
        rows: list[list[Cell]] = [
            [*(one.family.trees[side].label for side in (one.a, one.b)), *map(one.score, names)]
            for one in _first_pairs(comparison, _MOST_ROWS)
        ]
        return Table(caption, ["a", "b", *names], rows, total=count)

    header = ["Input", "Format", "Genes", "Speciations", "Duplications", "Transfers", "Losses"]
    return [
        Table(
            "Inputs" + ", before duplications are merged" * comparison.scoring.settings.ldr,
            header,
            list(map(_input_row, comparison.trees[:_MOST_ROWS])),
            total=len(comparison.trees),
        ),
        distances("Distances", columns[:4]),
        *([distances("Other measures", columns[4:])] if columns[4:] else []),
        Paragraph(
            (
                "Each ancestral gene is matched with the common ancestor of its genes in the "
                "other tree. d_path adds up how far apart their species are, d_lbl counts "
                "the different events, and PLR = α·d_path + (1 − α)·d_lbl, here with α = "
                f"{short(comparison.scoring.alpha)}. The species tree is that of "
                f"{reference.origin.file}, with {len(reference.species):,} species; LCA(x,y) "
                f"is the last common ancestor of x and y. {comparison.scoring.bound_note}."
            )
            + " elrf is an upper bound." * ("elrf" in columns)
        ),
    ]


def _overview(family: Family) -> list[Block]:
    labels, distances = [tree.label for tree in family.trees], family.scores["plr"]
    blocks: list[Block] = [overview.heat_map("PLR of every pair", labels, distances)]
    groups = findings.groups_at_zero(family)
    group_rows: list[list[Cell]] = [
        [len(group), findings.joined([labels[one] for one in group], 8)]
        for group in groups[:_MOST_ROWS]
    ]
    blocks.append(
        Table("Groups at distance 0", ["Trees", "Members"], group_rows, total=len(groups))
        if groups
        else Paragraph("No two trees are at distance 0.")
    )
    samples = {name: own for name, own in findings.samples_by_input(family).items() if len(own) > 1}
    rows: list[list[Cell]] = []
    whole = [("All inputs", list(range(len(labels))))] * (
        len(labels) not in map(len, samples.values())
    )
    for name, members in [*list(samples.items())[:_MOST_ROWS], *whole]:
        centre, mean = findings.medoid(family, members)
        rows.append([name, len(members), labels[centre], mean])
    blocks.append(
        Table(
            "The medoid: the tree closest to all others",
            ["Among", "Trees", "Medoid", "Its mean PLR"],
            rows,
        )
    )
    if len(labels) >= _MAPPED_FROM and distances[family.pairs].any():
        blocks.append(
            overview.sample_map("Map of the trees", findings.input_names(family), distances)
        )
    return blocks


def _alpha_plate(comparison: Comparison, detailed: list[Pair], count: int) -> Plate:
    path, label = (
        np.concatenate([family.scores[name][family.pairs] for family in comparison.families])
        for name in ("d_path", "d_lbl")
    )
    # Two lines cross only if one pair has the larger d_path and the other the larger d_lbl.
    crossing = (np.diff(label[np.lexsort((label, path))]) < 0).any()
    caption = "Each pair is a straight line, from d_lbl to d_path."
    if count > 1:
        caption += (
            " Some lines cross, so the ranking of pairs depends on α."
            if crossing
            else " No two lines cross, so the ranking of pairs is the same for every α "
            "between 0 and 1."
        )
    drawn = _first_pairs(comparison, count) if count <= len(SERIES) else detailed[: len(SERIES)]
    if len(drawn) < count:
        caption += f" That is said of all {count:,} pairs; only those shown in detail are drawn."
    lines = [(one.name, one.score("d_lbl"), one.score("d_path")) for one in drawn]
    return overview.alpha_lines(lines, comparison.scoring.alpha, caption)
