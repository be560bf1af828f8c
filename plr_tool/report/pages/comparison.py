"""The report of `plr compare`."""

from collections.abc import Sequence

import numpy as np

from plr_tool.analysis.shared.comparison import ComparedFamily, Comparison, WholeRun
from plr_tool.io.tables import Cell
from plr_tool.model.completion import count_losses
from plr_tool.model.events import DUPLICATION, SPECIATION, TRANSFER
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.report.blocks import (
    Aside,
    Block,
    Choice,
    Disputes,
    Page,
    Paragraph,
    Plate,
    Section,
    Table,
    plates_of,
)
from plr_tool.report.drawings import overview
from plr_tool.report.drawings.style import SERIES, short
from plr_tool.report.pages import findings, methods, opening, pair, samples
from plr_tool.report.pages.findings import Pair
from plr_tool.report.wording import joined

_MOST_ROWS, _MAPPED_FROM = 100, 10


def page(comparison: Comparison, details: Sequence[tuple[str, str]] = ()) -> Page:
    count = sum(len(family.pairs[0]) for family in comparison.families)
    pairs = {findings.chosen_pair(comparison, *labels): "" for labels in details}
    pairs = pairs or findings.telling_pairs(comparison)
    detailed = [_pair_section(comparison, one, why) for one, why in pairs.items()]
    disputes: list[Block] = [Choice("Pair:", detailed)]
    if len(pairs) < count:
        shown = f"{len(pairs)} of the {count:,} pairs{_of_these(comparison)}"
        disputes.append(Paragraph(f"Shown in detail: {shown}. --detail A B chooses others."))
    sections = [Section("Where they disagree", disputes)]
    image: list[Plate | Disputes] = [
        block for block in detailed[0].blocks if isinstance(block, Disputes)
    ]
    if families := [one for one in findings.leading_families(comparison) if len(one.trees) > 2]:
        section = _who_agrees(comparison, families)
        if samples.has_samples(comparison, families[0]):
            sections.insert(0, section)
            image.insert(0, next(plates_of([section])))
        else:
            sections.append(section)
    if comparison.whole_run and len(comparison.whole_run.means) > 1:
        sections.insert(0, _all_families(comparison.whole_run))
        image.insert(0, next(plates_of(sections)))
    sections += [
        Section("Trees and distances", _inputs(comparison, count)),
        Section("The effect of α", [_alpha_plate(comparison, list(pairs), count)]),
    ]
    return Page(
        "How the reconciliations differ",
        opening.answer(comparison),
        sections,
        methods.paragraph(comparison.scoring, len(comparison.reference.species)),
        image,
        comparison.warnings,
        comparison.reference,
    )


def _of_these(comparison: Comparison) -> str:
    """What to add to a statement that does not cover the whole run."""
    run = comparison.whole_run
    return " of the families shown" if run and run.families > len(comparison.families) else ""


def _name(comparison: Comparison, one: Pair) -> str:
    return one.name if len(comparison.families) == 1 else f"Family {one.family.name}: {one.name}"


def _all_families(run: WholeRun) -> Section:
    title = "Mean PLR over the families that two runs share"
    names = list(dict.fromkeys(name for pair in run.means for name in pair))
    means = np.full((len(names), len(names)), np.inf)
    np.fill_diagonal(means, 0)
    for (a, b), mean in run.means.items():
        means[names.index(a), names.index(b)] = means[names.index(b), names.index(a)] = mean
    rows: list[list[Cell]] = [[a, b, mean] for (a, b), mean in run.means.items()]
    table = Table("The same, as a table", ["a", "b", "Mean PLR"], rows)
    return Section("All families", [overview.heat_map(title, names, means), table])


def _pair_section(comparison: Comparison, one: Pair, why: str) -> Section:
    scoring, costs = comparison.scoring, one.family.node_costs(one.a, one.b)
    title = _name(comparison, one)
    return pair.section(title, why, costs, scoring.alpha, scoring.settings.use_lengths)


def _who_agrees(comparison: Comparison, families: list[ComparedFamily]) -> Section:
    title = "Who agrees with whom"
    if len(comparison.families) == 1:
        return Section(title, _overview(comparison, families[0]))
    each = [Section(f"Family {one.name}", _overview(comparison, one)) for one in families]
    return Section(title, [Choice("Show:", each)])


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

    several = len(comparison.families) > 1

    def table(caption: str, header: list[str], rows: list[list[Cell]], total: int) -> Table:
        """The rows start with their family, which is shown if there are several."""
        start = 0 if several else 1
        shown = [row[start:] for row in rows]
        return Table(
            caption + _of_these(comparison), ["Family", *header][start:], shown, total=total
        )

    def distances(caption: str, names: Sequence[str]) -> Table:
        rows: list[list[Cell]] = []
        for one in _first_pairs(comparison, _MOST_ROWS):
            labels = (one.family.trees[side].label for side in (one.a, one.b))
            rows.append([one.family.name, *labels, *map(one.score, names)])
        return table(caption, ["a", "b", *names], rows, count)

    header = ["Tree", "Format", "Genes", "Speciations", "Duplications", "Transfers", "Losses"]
    merged = ", before duplications are merged" if comparison.scoring.settings.ldr else ""
    family_of = {member: one.name for one in comparison.families for member in one.members}
    rows: list[list[Cell]] = [
        [family_of.get(number, ""), *_input_row(tree)]
        for number, tree in enumerate(comparison.trees[:_MOST_ROWS])
    ]
    blocks: list[Block] = [
        table(f"Trees{merged}", header, rows, len(comparison.trees)),
        distances("Distances", columns[:4]),
    ]
    if columns[4:]:
        blocks.append(distances("Other measures", columns[4:]))
    explanation = (
        "Each ancestral gene is matched with the common ancestor of its genes in the other tree. "
        "d_path adds up how far apart their species are, d_lbl counts the different events, and "
        f"PLR = α·d_path + (1 − α)·d_lbl, here with α = {short(comparison.scoring.alpha)}. The "
        f"species tree is that of {reference.origin.file}, with {len(reference.species):,} "
        f"species. {comparison.scoring.bound_note}."
    )
    if "elrf" in columns:
        explanation += " elrf is an upper bound."
    return [*blocks, Paragraph(explanation)]


def _overview(comparison: Comparison, family: ComparedFamily) -> list[Block]:
    labels, distances = [tree.label for tree in family.trees], family.scores["plr"]
    inputs = comparison.inputs_of(family)
    blocks: list[Block] = []
    if samples.has_samples(comparison, family) and len(set(inputs)) > 1:
        spreads = samples.spreads(comparison, family)
        blocks.append(overview.spreads([(one.names, one.distances) for one in spreads]))
    if len(labels) >= _MAPPED_FROM and distances[family.pairs].any():
        blocks.append(overview.sample_map("Map of the trees", inputs, distances))
    heat_map = overview.heat_map("PLR of every pair", labels, distances)
    tables = [*_groups_table(family), _medoids_table(comparison, family)]
    if len(blocks) > 1:
        return [*blocks, Aside("Tree by tree", [heat_map, *tables])]
    return [*blocks, heat_map, *tables]


def _groups_table(family: ComparedFamily) -> list[Table]:
    groups = findings.groups_at_zero(family)
    rows: list[list[Cell]] = [
        [len(group), joined([family.trees[one].label for one in group], 8)]
        for group in groups[:_MOST_ROWS]
    ]
    table = Table("Groups at distance 0", ["Trees", "Members"], rows, total=len(groups))
    return [table] if groups else []


def _medoids_table(comparison: Comparison, family: ComparedFamily) -> Table:
    inputs = samples.by_input(comparison, family)
    among = [(name, members) for name, members in inputs.items() if len(members) > 1][:_MOST_ROWS]
    if len(inputs) > 1:
        among.append(("All runs", list(range(len(family.trees)))))
    rows: list[list[Cell]] = []
    for name, members in among:
        centre, mean = samples.medoid(family, members)
        rows.append([name, len(members), family.trees[centre].label, mean])
    header = ["Among", "Trees", "Medoid", "Its mean PLR"]
    return Table("The medoid: no tree is closer to all others", header, rows)


def _alpha_plate(comparison: Comparison, detailed: list[Pair], count: int) -> Plate:
    path, label = (
        np.concatenate([family.scores[name][family.pairs] for family in comparison.families])
        for name in ("d_path", "d_lbl")
    )
    # Two lines cross only if one pair has the larger d_path and the other the larger d_lbl.
    crossing = (np.diff(label[np.lexsort((label, path))]) < 0).any()
    caption = "Each pair is a straight line, from d_lbl to d_path."
    alpha = comparison.scoring.alpha
    if alpha * path.sum() + (1 - alpha) * label.sum():
        caption += " " + findings.cause_sentence(alpha, path.sum(), label.sum(), pairs=count)
    if count > 1:
        caption += (
            " Some lines cross, so the ranking of pairs depends on α."
            if crossing
            else " No two lines cross, so the ranking of pairs is the same for every α "
            "between 0 and 1."
        )
    drawn = _first_pairs(comparison, count) if count <= len(SERIES) else detailed[: len(SERIES)]
    if len(drawn) < count:
        caption += (
            f" That is said of all {count:,} pairs{_of_these(comparison)}; only those shown in "
            "detail are drawn."
        )
    lines = [(_name(comparison, one), one.score("d_lbl"), one.score("d_path")) for one in drawn]
    return overview.alpha_lines(f"PLR against α{_of_these(comparison)}", lines, alpha, caption)
