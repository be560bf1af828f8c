"""The report of `plr benchmark`."""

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
from plr_tool.report.drawings.style import MARKERS, SERIES, percent, series_look, short
from plr_tool.report.pages import methods, pair
from plr_tool.report.pages.findings import cause_sentence, joined

_WORST_FAMILIES, _SIZE_BINS, _MOST_NAMED, _MOST_RANKED = 3, 8, 5, 30


def page(results: BenchmarkResults, summary: Summary, seed: int) -> Page:
    title = "How close each method comes"
    text = methods.paragraph(results.scoring, len(results.species.species)) + (
        f" Methods were ranked by their mean PLR over the {counted(len(results.common), 'family')} "
        "that all of them have, after averaging each one's samples. Intervals are 95% percentile "
        f"intervals from {RESAMPLES:,} bootstrap resamples of families (seed {seed}). A method was "
        "told from the best if the interval of their paired difference lay above 0, and they "
        f"differed in at least {FEWEST_DIFFERING} families."
    )
    inputs = Section("Inputs", _inputs(results))
    if not results.common:
        answer = ["No family was scored for every method, so none can be ranked."]
        return Page(title, answer, [inputs], text, [], results.warnings, results.species)
    drawn, warnings = summary.order[: len(SERIES)], list(results.warnings)
    if len(drawn) < len(summary.order):
        warnings.append(LeftOut(f"the figures after the ranking show only the best {len(drawn)}"))
    ranking, spread = _ranking(summary), _distributions(results, summary, drawn)
    sections = [Section("Ranking", [*ranking, *_tables(summary)])]
    if results.options.accuracy:
        sections.append(Section("Accuracy", _accuracy(results, summary, drawn)))
    faults = [_faults(results, summary, k) for k in drawn]
    sections += [
        Section("The errors", [spread, _by_size(results, summary, drawn)]),
        Section("Where each method goes wrong", [Choice("Method:", faults)]),
    ]
    if worst := _worst(results):
        sections.append(Section("The worst families", [Choice("Family:", worst)]))
    answer, overview = _answer(results, summary), [*ranking, spread]
    return Page(title, answer, [*sections, inputs], text, overview, warnings, results.species)


def _inputs(results: BenchmarkResults) -> list[Block]:
    blocks: list[Block] = [Paragraph(f"Note: {note}.") for note in results.notes]
    if results.failures:
        header = ["Family", "a", "b", "Why"]
        blocks.append(Table("Rows that failed", header, results.failures, total=results.failed))
    return blocks


def _answer(results: BenchmarkResults, summary: Summary) -> list[str]:
    columns, names, reference = summary.columns, summary.names, results.options.reference_method
    (best, *level), families = summary.leaders, counted(len(results.common), "family")
    figures = (
        f"mean PLR {short(columns['plr_mean'][best])} (95% interval "
        f"{short(columns['plr_low'][best])} to {short(columns['plr_high'][best])}), and no "
        f"difference in {percent(columns['exact'][best])} of families"
    )
    closest = f"the closest to {reference}" if reference else "the closest pair of methods"
    if level:
        tied = [names[k] for k in summary.leaders]
        if len(tied) > _MOST_NAMED:
            tied[_MOST_NAMED - 1 :] = [f"{len(tied) - _MOST_NAMED + 1:,} others"]
        sentences = [
            f"Over {families}, the data cannot tell {joined(tied)} apart: any of them may be "
            f"{closest}.",
            f"First in the ranking is {names[best]}: {figures}.",
        ]
    else:
        sentences = [f"Over {families}, {closest} is {names[best]}: {figures}."]
    farther = [k for k in summary.order if k not in summary.leaders]
    for other in level[:1] + farther[:1]:
        low, high = (short(columns[f"plr_diff_{end}"][other]) for end in ("low", "high"))
        wins, losses = int(summary.wins[best, other]), int(summary.wins[other, best])
        lead = "The next" if other in level else "The first that is clearly farther"
        sentences.append(
            f"{lead}, {names[other]}, is behind by {short(columns['plr_diff'][other])} (paired "
            f"interval {low} to {high}): farther in {counted(wins, 'family')} and "
            f"closer in {losses:,}."
        )
    if results.means["plr"].any():
        totals = (results.means[name].sum() for name in ("d_path", "d_lbl"))
        sentences.append(cause_sentence(results.scoring.alpha, *totals, pairs=len(names)))
    return sentences


def _ranking(summary: Summary) -> list[Plate]:
    order = summary.order[:_MOST_RANKED]

    def intervals(middle: str, low: str, high: str, label: str) -> Canvas:
        values = (summary.columns[name][order] for name in (middle, low, high))
        return dots_with_intervals([summary.names[k] for k in order], *values, label=label)

    plates = [
        Plate(
            "Mean PLR",
            intervals("plr_mean", "plr_low", "plr_high", "mean PLR (lower is closer)"),
            "A dot is the mean over families, and a line its 95% bootstrap interval. Whether two "
            "of these lines overlap does not tell whether the methods differ.",
        )
    ]
    if len(order) > 1:
        plates.append(
            Plate(
                "Difference from the best",
                intervals("plr_diff", "plr_diff_low", "plr_diff_high", "mean difference in PLR"),
                "The difference is taken family by family. Where its 95% interval reaches the "
                "dashed line, the data cannot tell that method from the best.",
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


def _distributions(results: BenchmarkResults, summary: Summary, drawn: list[int]) -> Plate:
    plr = results.means["plr"]
    x = np.linspace(0, plr.max() or 1, 300)
    series = [(x, np.searchsorted(np.sort(plr[:, k]), x, "right") / len(plr)) for k in drawn]
    canvas = _lines(summary, drawn, series, xlabel="PLR", ylabel="share of families at or below it")
    caption = "A higher curve is a closer method. Each starts at its share of families with PLR 0."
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
        "Error against family size",
        canvas,
        "Families are grouped by size, about equally many to a point.",
    )


def _faults(results: BenchmarkResults, summary: Summary, contest: int) -> Section:
    tree, name = results.species, summary.names[contest]
    loads = results.crossings[contest] * tree.edge_weights(results.options.settings.use_lengths)
    caption = (
        "The bold number is the path cost that crosses the branch to its left, summed over "
        "the ranked families."
    )
    plate = weighted_tree(f"Species branches with path cost: {name}", tree, loads, caption)
    table = pair.confusion_table(
        ints(results.confusion[contest].round()), *results.options.contests[contest]
    )
    return Section(name, [plate if loads.any() else Paragraph("No branch has a path cost."), table])


def _worst(results: BenchmarkResults) -> list[Section]:
    """The farthest pair of each of the worst families, whose files are read again."""
    worst, sections = results.means["plr"].max(1), []
    alpha, use_lengths = results.scoring.alpha, results.options.settings.use_lengths
    for index in np.argsort(-worst, kind="stable")[:_WORST_FAMILIES].tolist():
        if worst[index] > 0:
            name, costs = results.farthest_pair(index)
            title = f"{name}: {costs[0].source.label} and {costs[1].source.label}"
            sections.append(pair.section(title, "", costs, alpha, use_lengths))
    return sections
