"""The report of `plr benchmark`."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from plr_tool.analysis.benchmark.results import BenchmarkResults
from plr_tool.analysis.benchmark.summary import FEWEST_DIFFERING, RESAMPLES, Summary
from plr_tool.analysis.shared.scoring import Matrix
from plr_tool.errors import LeftOut, counted
from plr_tool.io.tables import Cell
from plr_tool.measures.accuracy import KINDS, rates
from plr_tool.model.tree import ints
from plr_tool.report.blocks import (
    Block,
    Choice,
    Page,
    Paragraph,
    Plate,
    Section,
    Table,
)
from plr_tool.report.drawings import bars
from plr_tool.report.drawings.canvas import WIDTH, Canvas
from plr_tool.report.drawings.intervals import dots_with_intervals
from plr_tool.report.drawings.species_figures import weighted_tree
from plr_tool.report.drawings.style import MARKERS, SERIES, series_look
from plr_tool.report.pages import answers, methods, pair
from plr_tool.report.pages.findings import cause_sentence
from plr_tool.report.wording import cut_tie

_MOST_FAMILIES, _SIZE_BINS, _MOST_RANKED = 3, 8, 30


class _Words(NamedTuple):
    title: str
    means: str
    spread: str
    places: str
    contest: str
    families: str


_WITH_TRUTH = _Words(
    "How close each method comes",
    "Ranking",
    "The errors",
    "Where each method goes wrong",
    "Method",
    "The worst families",
)
# Nothing tells which of two methods is right.
_WITHOUT_TRUTH = _Words(
    "Where the methods disagree",
    "Pairs of methods",
    "The differences",
    "Where each pair differs",
    "Pair",
    "The most disputed families",
)


def page(results: BenchmarkResults, summary: Summary, seed: int) -> Page:
    reference = results.options.reference_method
    words = _WITH_TRUTH if reference else _WITHOUT_TRUTH
    text, inputs = _methods(results, seed), Section("Runs", _inputs(results))
    if not results.common:
        answer = ["No family was scored for every method, so there are no means to compare."]
        return Page(words.title, answer, [inputs], text, [], results.warnings, results.species)
    order = summary.order if reference else summary.order[::-1]
    drawn, warnings = order[: len(SERIES)], list(results.warnings)
    if len(drawn) < len(order):
        warnings.append(LeftOut(f"the figures after the means show only the first {len(drawn)}"))
    means, spread = _means(summary, order, bool(reference)), _distributions(results, summary, drawn)
    sections = [Section(words.means, [*means, *_tables(summary, order, bool(reference))])]
    if results.options.accuracy:
        sections.append(Section("Accuracy", _accuracy(results, summary, drawn)))
    located = [_located(results, summary, k) for k in drawn]
    sections += [
        Section(words.spread, [spread, _by_size(results, summary, drawn)]),
        Section(words.places, [Choice(f"{words.contest}:", located)]),
    ]
    if farthest := _farthest_families(results):
        sections.append(Section(words.families, farthest))
    answer, overview = _answer(results, summary), [*means, spread]
    return Page(words.title, answer, [*sections, inputs], text, overview, warnings, results.species)


def _methods(results: BenchmarkResults, seed: int) -> str:
    text = methods.paragraph(results.scoring, len(results.species.species)) + (
        f" Means were taken over the {counted(len(results.common), 'family')} that all methods "
        "have, after averaging each one's samples. Intervals are 95% percentile intervals from "
        f"{RESAMPLES:,} bootstrap resamples of families (seed {seed})."
    )
    if results.options.reference_method:
        text += (
            " Methods were ranked by their mean PLR. A method was told from the first if the "
            "interval of their paired difference lay above 0, and they differed in at least "
            f"{FEWEST_DIFFERING} families."
        )
    return text


def _inputs(results: BenchmarkResults) -> list[Block]:
    blocks: list[Block] = [Paragraph(f"Note: {note}.") for note in results.notes]
    if results.failures:
        header = ["Family", "a", "b", "Why"]
        blocks.append(Table("Rows that failed", header, results.failures, total=results.failed))
    return blocks


def _answer(results: BenchmarkResults, summary: Summary) -> list[str]:
    plr, options = results.means["plr"], results.options
    if options.reference_method:
        sentences = answers.ranking(summary, options.reference_method)
    else:
        every_name = results.names
        names = [every_name[number] for number in results.common]
        sentences = answers.disputed_families(names, plr.mean(1))
        if plr.any():
            means = dict(zip(options.contests, summary.columns["plr_mean"].tolist(), strict=True))
            lengths = results.species.edge_weights(options.settings.use_lengths)
            sentences += answers.disputed_branches(
                results.species, results.crossings.sum(0) * lengths
            )
            sentences.append(
                f"Over {counted(len(names), 'family')}, {answers.mean_distances(means)}"
            )
    if plr.any():
        totals = (results.means[name].sum() for name in ("d_path", "d_lbl"))
        sentences.append(
            cause_sentence(results.scoring.alpha, *totals, pairs=len(options.contests))
        )
    return sentences


def _means(summary: Summary, order: list[int], ranked: bool) -> list[Plate]:
    order, best = order[:_MOST_RANKED], summary.order[0]

    def intervals(middle: str, ends: str, families: Matrix, label: str) -> Canvas:
        """An interval from few families is too narrow, and would belie the sentences."""
        dots = summary.columns[middle]
        low, high = (
            np.where(families >= FEWEST_DIFFERING, summary.columns[f"{ends}_{end}"], dots)[order]
            for end in ("low", "high")
        )
        names = [summary.names[k] for k in order]
        return dots_with_intervals(names, dots[order], low, high, label=label)

    families = summary.columns["families"]
    caption = "A dot is the mean over families. They are too few for an interval."
    if families[best] >= FEWEST_DIFFERING:
        caption = (
            "A dot is the mean over families, and a line its 95% bootstrap interval. Whether two "
            "of these lines overlap does not tell whether the means differ."
        )
    canvas = intervals("plr_mean", "plr", families, "mean PLR (lower is closer)")
    plates = [Plate("Mean PLR", canvas, caption)]
    if ranked and len(order) > 1:
        differing = summary.wins[best] + summary.wins[:, best]
        plates.append(
            Plate(
                f"Difference from {summary.names[best]}",
                intervals("plr_diff", "plr_diff", differing, "mean difference in PLR"),
                "The difference is taken family by family. The data cannot tell the two methods "
                "apart where its 95% interval reaches the dashed line, or where they differ in "
                f"fewer than {FEWEST_DIFFERING} families, for which no interval is drawn.",
            )
        )
    return plates


def _accuracy(results: BenchmarkResults, summary: Summary, drawn: list[int]) -> list[Block]:
    rows: list[list[Cell]] = []
    f1 = np.zeros((len(KINDS), len(summary.names)))
    for kind, what in enumerate(KINDS):
        for k in summary.order:
            counts = results.accuracy[k, kind].tolist()
            shares = rates(*counts)
            f1[kind, k] = shares[-1]
            numbers = [round(one, 1) for one in counts] + [round(one, 3) for one in shares]
            rows.append([what, summary.names[k], *numbers])
    canvas = bars.listed(KINDS, f1[:, drawn], [summary.names[k] for k in drawn])
    caption = (
        "F1 is 1 if a method finds all that is true and nothing else. Unlike PLR, it sees losses "
        "and the recipients of transfers."
    )
    remark = (
        "A node must have the true genes, event and species. Within a family, duplications and "
        "losses are matched by species branch, and transfers by donor and recipient. Losses are "
        "inferred where a file lists none."
    )
    header = ["What", "Method", "True", "Inferred", "Matched", "Precision", "Recall", "F1"]
    table = Table("Counts over the ranked families", header, rows, remark=remark)
    return [Plate("F1 against the truth", canvas, caption), table]


def _tables(summary: Summary, order: list[int], ranked: bool) -> list[Block]:
    shown = {"rank": "Rank"} if ranked else {}
    shown |= {"exact": "Share at PLR 0", "d_path_mean": "d_path", "d_lbl_mean": "d_lbl"}
    shown |= {
        name: name.replace("_", " ")
        for name in summary.columns
        if name.endswith(("plr_mean", "plr_median", "plr_norm_mean", "rf_mean"))
    }
    names, wins = summary.names, summary.wins
    rows: list[list[Cell]] = [
        [names[k], *(round(float(summary.columns[name][k]), 4) for name in shown)] for k in order
    ]
    header = ["Method" if ranked else "Pair", *shown.values()]
    tables: list[Block] = [Table("Means over families", header, rows)]
    if ranked and len(order) > 1:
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


def _distributions(results: BenchmarkResults, summary: Summary, drawn: list[int]) -> Plate:
    plr = results.means["plr"]
    x = np.linspace(0, plr.max() or 1, 300)
    series = [(x, np.searchsorted(np.sort(plr[:, k]), x, "right") / len(plr)) for k in drawn]
    canvas = _lines(summary, drawn, series, xlabel="PLR", ylabel="share of families at or below it")
    caption = "The higher a curve, the smaller its distances. Each starts at its share with PLR 0."
    return Plate("Distribution of PLR", canvas, caption)


def _by_size(results: BenchmarkResults, summary: Summary, drawn: list[int]) -> Plate:
    genes, plr = results.means["genes"].mean(1), results.means["plr"]
    edges = np.quantile(genes, np.linspace(0, 1, min(_SIZE_BINS, len(genes) // 4 + 1) + 1)[1:-1])
    which = np.searchsorted(edges, genes)
    bins = [which == one for one in np.unique(which)]
    sizes = np.array([genes[members].mean() for members in bins])
    series = [(sizes, np.array([plr[members, k].mean() for members in bins])) for k in drawn]
    canvas = _lines(summary, drawn, series, xlabel="genes in the family", ylabel="mean PLR")
    return Plate(
        "PLR against family size",
        canvas,
        "Families are grouped by size, about equally many to a point.",
    )


def _located(results: BenchmarkResults, summary: Summary, contest: int) -> Section:
    tree, name = results.species, summary.names[contest]
    loads = results.crossings[contest] * tree.edge_weights(results.options.settings.use_lengths)
    caption = (
        "The bold number is the path cost that crosses the branch to its left, summed over "
        "the families that all methods have."
    )
    plate = weighted_tree(f"Species branches with path cost: {name}", tree, loads, caption)
    table = pair.confusion_table(
        ints(results.confusion[contest].round()), *results.options.contests[contest]
    )
    return Section(name, [plate if loads.any() else Paragraph("No branch has a path cost."), table])


def _farthest_families(results: BenchmarkResults) -> list[Block]:
    """The farthest pair of each of the families with most PLR, whose files are read again."""
    plr, sections = results.means["plr"].mean(1), []
    alpha, use_lengths = results.scoring.alpha, results.options.settings.use_lengths
    for index in np.argsort(-plr, kind="stable")[:_MOST_FAMILIES].tolist():
        if plr[index] > 0:
            name, costs = results.farthest_pair(index)
            title = f"{name}: {costs[0].source.label} and {costs[1].source.label}"
            sections.append(pair.section(title, "", costs, alpha, use_lengths))
    if not sections:
        return []
    which = "Families come in the order of their mean PLR, each with its farthest pair."
    return [Paragraph(which + cut_tie(plr, len(sections), "family")), Choice("Family:", sections)]
