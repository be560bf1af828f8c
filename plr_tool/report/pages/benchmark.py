"""The report of `plr benchmark`."""

import numpy as np
from matplotlib.axes import Axes

from plr_tool.analysis.benchmark.family import compared
from plr_tool.analysis.benchmark.results import Results
from plr_tool.analysis.benchmark.summary import RESAMPLES, Summary
from plr_tool.analysis.scoring import Matrix
from plr_tool.errors import counted
from plr_tool.io.tables import Cell
from plr_tool.model.tree import ints
from plr_tool.report.blocks import (
    Block,
    Choice,
    Page,
    Paragraph,
    Plate,
    Section,
    Table,
    warning_paragraphs,
)
from plr_tool.report.drawings.canvas import WIDTH, Canvas, fitted
from plr_tool.report.drawings.species_figures import weighted_tree
from plr_tool.report.drawings.style import BLUE, MARKERS, SERIES, percent, series_look, short
from plr_tool.report.pages import methods, pair
from plr_tool.report.pages.findings import cause_sentence, joined

_WORST_FAMILIES, _SIZE_BINS = 3, 8


def page(results: Results, summary: Summary, seed: int) -> Page:
    title = "How close each method comes"
    text = methods.paragraph(results.scoring, len(results.species.species)) + (
        f" Methods were ranked by their mean PLR over the {counted(len(results.common), 'family')} "
        "that all of them have, after averaging each one's samples. Intervals are 95% percentile "
        f"intervals from {RESAMPLES:,} bootstrap resamples of families (seed {seed})."
    )
    notes: list[Block] = [
        Paragraph(". ".join(results.notes) + "."),
        *warning_paragraphs(results.warnings),
    ]
    if results.failures:
        notes.append(
            Table(
                "Rows that failed",
                ["Family", "a", "b", "Why"],
                results.failures,
                total=results.failed,
            )
        )
    if not results.common:
        return Page(
            title,
            ["No family was scored for every method, so none can be ranked."],
            [Section("Inputs", notes)],
            text,
        )
    drawn = summary.order[: len(SERIES)]
    if len(drawn) < len(summary.order):
        notes.append(Paragraph(f"The figures after the ranking show only the best {len(drawn)}."))
    ranking, spread = _ranking(summary), _distributions(results, summary, drawn)
    sections = [
        Section("Ranking", [ranking, *_tables(summary), *notes]),
        Section("The errors", [spread, _by_size(results, summary, drawn)]),
        Section(
            "Where each method goes wrong",
            [Choice("Method:", [_faults(results, summary, k) for k in drawn])],
        ),
    ]
    if worst := _worst(results):
        sections.append(Section("The worst families", [Choice("Family:", worst)]))
    return Page(title, _answer(results, summary), sections, text, [ranking, spread])


def _answer(results: Results, summary: Summary) -> list[str]:
    columns, names, reference = summary.columns, summary.names, results.plan.reference_method
    best, leaders = (
        summary.order[0],
        [summary.names[k] for k in summary.order if columns["rank"][k] == 1],
    )
    lead = f"the closest to {reference} is" if reference else "the closest pair of methods is"
    sentences = [
        f"Over {counted(len(results.common), 'family')}, {lead} "
        f"{joined(leaders)}{', tied' * (len(leaders) > 1)}: mean PLR "
        f"{short(columns['plr_mean'][best])} (95% interval {short(columns['plr_low'][best])} to "
        f"{short(columns['plr_high'][best])}), and no difference in "
        f"{percent(columns['exact'][best])} of families."
    ]
    for other in summary.order[len(leaders) :][:1]:
        wins, losses = summary.wins[best, other], summary.wins[other, best]
        overlap = columns["plr_low"][other] <= columns["plr_high"][best]
        sentences.append(
            (
                f"Next is {names[other]} (mean PLR {short(columns['plr_mean'][other])}), "
                f"which is farther in {counted(int(wins), 'family')} and closer in {losses:,}."
            )
            + " Their intervals overlap." * bool(overlap)
        )
    if results.means["plr"].any():
        totals = (results.means[name].sum() for name in ("d_path", "d_lbl"))
        sentences.append(cause_sentence(results.scoring.alpha, *totals, pairs=len(names)))
    return sentences


def _ranking(summary: Summary) -> Plate:
    order = summary.order[:30]
    mean, low, high = (summary.columns[f"plr_{name}"][order] for name in ("mean", "low", "high"))

    def plot(axes: Axes) -> None:
        rows = np.arange(len(order))
        axes.hlines(rows, low, high, color=BLUE, linewidth=1.4)
        axes.plot(mean, rows, "o", color=BLUE, clip_on=False)
        axes.set_yticks(rows, [fitted(summary.names[k], 135, 7.5) for k in order])
        axes.set(
            ylim=(len(order) - 0.5, -0.5),
            xlim=(0, 1.05 * high.max() or 1),
            xlabel="mean PLR (lower is closer)",
        )

    canvas = Canvas(20 * len(order) + 36)
    canvas.chart(150, 4, WIDTH - 170, 20 * len(order), plot)
    return Plate(
        "Mean PLR",
        canvas,
        "A dot is the mean over families, and a line its 95% bootstrap interval.",
    )


def _tables(summary: Summary) -> list[Block]:
    shown = {"rank": "Rank", "exact": "Share exact", "d_path_mean": "d_path", "d_lbl_mean": "d_lbl"}
    shown |= {
        name: name.replace("_", " ")
        for name in summary.columns
        if name.endswith(("plr_mean", "plr_median", "plr_norm_mean", "rf_mean"))
    }
    names, order, wins = summary.names, summary.order, summary.wins
    rows: list[list[Cell]] = [
        [names[k], *(round(float(summary.columns[name][k]), 4) for name in shown)] for k in order
    ]
    tables: list[Block] = [Table("Means over families", ["Method", *shown.values()], rows)]
    if len(order) > 1:
        total = int(summary.columns["families"][0])
        duels: list[list[Cell]] = [
            [
                names[k],
                *(
                    ""
                    if k == j
                    else f"{wins[k, j]} / {total - wins[k, j] - wins[j, k]} / {wins[j, k]}"
                    for j in order
                ),
            ]
            for k in order
        ]
        caption = "Families that a row wins / ties / loses against a column"
        tables.append(Table(caption, ["", *(names[k] for k in order)], duels, sortable=False))
    return tables


def _lines(
    summary: Summary, drawn: list[int], series: list[tuple[Matrix, Matrix]], **labels: object
) -> Canvas:
    def plot(axes: Axes) -> None:
        for number, (x, y) in enumerate(series):
            steps = labels["ylabel"] != "mean PLR"
            axes.plot(
                x,
                y,
                drawstyle="steps-post" if steps else "default",
                markevery=0.12 if steps else 1,
                **series_look(number),
            )
        axes.set(**labels)
        axes.set_ylim(bottom=0)

    canvas = Canvas(190)
    canvas.chart(50, 6, WIDTH - 70, 152, plot)
    canvas.legend(zip(MARKERS, SERIES, (summary.names[k] for k in drawn), strict=False))
    return canvas


def _distributions(results: Results, summary: Summary, drawn: list[int]) -> Plate:
    plr = results.means["plr"]
    x = np.linspace(0, plr.max() or 1, 300)
    series = [(x, np.searchsorted(np.sort(plr[:, k]), x, "right") / len(plr)) for k in drawn]
    canvas = _lines(summary, drawn, series, xlabel="PLR", ylabel="share of families at or below it")
    caption = "A higher curve is a closer method. Each starts at its share of families with PLR 0."
    return Plate("Distribution of PLR", canvas, caption)


def _by_size(results: Results, summary: Summary, drawn: list[int]) -> Plate:
    genes, plr = results.means["genes"].mean(1), results.means["plr"]
    edges = np.quantile(genes, np.linspace(0, 1, min(_SIZE_BINS, len(genes) // 4 + 1) + 1)[1:-1])
    which = np.searchsorted(edges, genes)
    bins = [which == one for one in np.unique(which)]
    sizes = np.array([genes[members].mean() for members in bins])
    series = [(sizes, np.array([plr[members, k].mean() for members in bins])) for k in drawn]
    canvas = _lines(summary, drawn, series, xlabel="genes in the family", ylabel="mean PLR")
    return Plate(
        "Error against family size",
        canvas,
        "Families are grouped by size, about equally many to a point.",
    )


def _faults(results: Results, summary: Summary, contest: int) -> Section:
    tree, name = results.species, summary.names[contest]
    loads = results.crossings[contest] * tree.edge_weights(results.plan.settings.use_lengths)
    caption = (
        "The bold number is the path cost that crosses the branch to its left, summed over "
        "the ranked families."
    )
    plate = weighted_tree(f"Species branches with path cost: {name}", tree, loads, caption)
    table = pair.confusion_table(
        ints(results.confusion[contest].round()), *results.plan.contests[contest]
    )
    return Section(name, [plate if loads.any() else Paragraph("No branch has a path cost."), table])


def _worst(results: Results) -> list[Section]:
    """The farthest pair of each of the worst families, whose files are read again."""
    plan, worst, sections = results.plan, results.means["plr"].max(1), []
    for index in np.argsort(-worst, kind="stable")[:_WORST_FAMILIES].tolist():
        name, record = results.records[results.common[index]]
        _, one, other = max(contest.farthest for contest in record.contests)
        _, places, _ = compared(results.records.family(results.common[index]), plan)
        if worst[index] > 0 and one in places and other in places:
            (family, a), (_, b) = places[one], places[other]
            title = f"{name}: {one} and {other}"
            costs = family.node_costs(a, b)
            sections.append(
                pair.section(title, "", costs, results.scoring.alpha, plan.settings.use_lengths)
            )
    return sections
