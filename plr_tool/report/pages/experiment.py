"""The report of `plr experiment`."""

from functools import partial
from itertools import product

import numpy as np
from matplotlib.axes import Axes

from plr_tool import __version__
from plr_tool.analysis.experiment import ALPHAS, MAX_GENES, SPECIATION_CHANCES, SPECIES, Dataset
from plr_tool.io.tables import Cell
from plr_tool.measures.rf import NAMES
from plr_tool.report.blocks import Page, Plate, Section, Table
from plr_tool.report.drawings.canvas import WIDTH, Canvas
from plr_tool.report.drawings.style import BLUE, DASHES, GREY, INK, ORANGE, SERIES
from plr_tool.report.pages.methods import CITATION

_PAPERS_ROWS = ((10, 20), (25, 10), (50, 5))
_PAPERS_ALPHAS = ALPHAS[1:5]


def _span(values: list[float], digits: int = 3) -> str:
    return f"{min(values):.{digits}f} to {max(values):.{digits}f}"


def page(datasets: list[Dataset], model: str, seed: int) -> Page:
    plain = [one for one in datasets if one.duplications == "more" and not one.ldr]
    spread = {
        which: _span([float(one.of_max(which).std()) for one in plain]) for which in ("1/n", *NAMES)
    }
    reached = {
        which: _span([float(one.of_bound(which).mean()) for one in plain], 2)
        for which in ("1/n", "elrf")
    }
    answer = [
        "Divided by its largest value, PLR at α = 1/n has a standard deviation of "
        f"{spread['1/n']} over the {len(plain)} datasets, against {spread['rf']} for RF, "
        f"{spread['lrf']} for LRF and {spread['elrf']} for ELRF.",
        f"On average PLR reaches {reached['1/n']} of its upper bound, and ELRF {reached['elrf']} "
        "of its own.",
    ]
    rows: list[list[Cell]] = [
        [
            one.species,
            one.max_genes,
            one.genes,
            *(round(float(one.of_max(which).std()), 4) for which in ("1/n", *NAMES)),
        ]
        for one in plain
    ]
    histograms = _histograms(plain)
    header = ["Species", "Genes per species, at most", "Genes", "PLR", "RF", "LRF", "ELRF"]
    sections = [
        Section(
            "Spread",
            [
                histograms,
                Table("Standard deviation, after dividing by the largest value", header, rows),
            ],
        ),
        Section(
            "Distance from the bound", [_violins(datasets, which) for which in SPECIATION_CHANCES]
        ),
        Section("Events", [_events(datasets)]),
    ]
    methods = (
        f"The study of the PLR paper ({CITATION}) was repeated with plr-tool {__version__} (seed "
        f"{seed}). Species trees of {', '.join(map(str, SPECIES))} species were drawn from the "
        f"{model} model, and each species given from 1 to {', '.join(map(str, MAX_GENES))} genes. "
        f"For each gene set, {len(plain[0].events)} reconciliations were drawn with the paper's "
        "Algorithm 2, with a speciation chance of 0.5 (more duplications) or 1 (fewer), and all "
        "pairs were compared, as drawn and as least duplication-resolved trees. RF, LRF and ELRF "
        "are unrooted; ELRF is an upper bound."
    )
    return Page("The measures on random reconciliations", answer, sections, methods, [histograms])


def _histogram(dataset: Dataset, alpha: str, axes: Axes) -> None:
    for number, which in enumerate((alpha, *NAMES)):
        values = dataset.of_max(which)
        shares = np.histogram(values, 40, (0, 1))[0] / len(values)
        edges = np.linspace(0, 1, 41)
        shares = np.where(shares > 0, shares, np.nan) if number else shares
        axes.stairs(
            shares,
            edges,
            color=SERIES[number],
            linestyle=DASHES[number],
            fill=not number,
            linewidth=1,
        )
    axes.set_xticks([0.4, 0.6, 0.8, 1], ["0.4", "0.6", "0.8", "1"])
    axes.set(xlim=(min(0.55, dataset.of_max(alpha).min()), 1.01), ylim=(0, 1), yticks=[0, 0.5, 1])


def _histograms(datasets: list[Dataset]) -> Plate:
    canvas = Canvas(340)
    chosen = [one for one in datasets if (one.species, one.max_genes) in _PAPERS_ROWS]
    for (row, dataset), (column, alpha) in product(enumerate(chosen), enumerate(_PAPERS_ALPHAS)):
        x, y = 48 + 114 * column, 18 + 106 * row
        canvas.chart(x, y, 86, 80, partial(_histogram, dataset, alpha))
        if not row:
            canvas.text((x + 43, 7), f"α = {alpha}", 8, ha="center", weight="bold")
        if not column:
            canvas.text(
                (10, y + 40),
                f"{dataset.species} species, {dataset.genes} genes",
                rotation=90,
                ha="center",
                va="center",
            )
    canvas.height += 8
    for number, name in enumerate(("PLR (filled)", "RF", "LRF", "ELRF")):
        x, y = 48 + 100 * number, int(canvas.height) - 6
        canvas.line([(x, y), (x + 22, y)], SERIES[number], 1 if number else 6, DASHES[number])
        canvas.text((x + 27, y), name)
    caption = (
        "Across: each measure divided by its largest value in the dataset. Up: the share of "
        "pairs. These are the paper's three datasets."
    )
    return Plate("Histograms of the max-normalised measures", canvas, caption)


def _violin_row(datasets: list[Dataset], axes: Axes) -> None:
    measures = (*ALPHAS, "elrf")
    for ldr, side, colour in ((False, "low", BLUE), (True, "high", ORANGE)):
        pooled = [
            np.concatenate([one.of_bound(which) for one in datasets if one.ldr == ldr])
            for which in measures
        ]
        parts = axes.violinplot(pooled, widths=0.85, showextrema=False, side=side)  # type: ignore[arg-type]
        for body in parts["bodies"]:  # type: ignore[attr-defined]
            body.set(facecolor=colour, edgecolor=INK, linewidth=0.4, alpha=1)
    axes.set_xticks(range(1, len(measures) + 1), [*(f"PLR α={alpha}" for alpha in ALPHAS), "ELRF"])
    axes.set(ylim=(0, 1), yticks=[0, 0.5, 1], ylabel=f"{datasets[0].species} species")
    axes.grid(axis="y", color=GREY, linewidth=0.2)


def _violins(datasets: list[Dataset], duplications: str) -> Plate:
    canvas = Canvas(312)
    for row, species in enumerate(SPECIES):
        own = [
            one for one in datasets if (one.species, one.duplications) == (species, duplications)
        ]
        canvas.chart(42, 8 + 103 * row, WIDTH - 50, 78, partial(_violin_row, own))
    canvas.legend(
        [
            ("s", BLUE, "left half: as drawn"),
            ("s", ORANGE, "right half: least duplication-resolved"),
        ]
    )
    caption = (
        "Each measure divided by its upper bound. The three gene sets of a species tree are pooled."
    )
    return Plate(f"Share of the bound, with {duplications} duplications", canvas, caption)


def _events(datasets: list[Dataset]) -> Plate:
    canvas = Canvas(28 + 13 * len(SPECIES) * len(MAX_GENES))
    columns = list(product(SPECIATION_CHANCES, (False, True)))
    for column, (duplications, ldr) in enumerate(columns):
        x = 112 + 97 * column
        canvas.text((x, 7), f"{duplications} duplications", weight="bold")
        canvas.text((x, 17), "resolved" if ldr else "as drawn")
        own = [one for one in datasets if (one.duplications, one.ldr) == (duplications, ldr)]
        for row, one in enumerate(own):
            y, share = 25 + 13 * row, one.events[:, 0].sum() / one.events.sum()
            canvas.box(x, y, 68 * share, 10, ORANGE)
            canvas.box(x + 68 * share, y, 68 * (1 - share), 10, BLUE)
            canvas.text((x + 70, y + 5), f"{share:.0%}")
            if not column:
                canvas.text((104, y + 5), f"{one.species} species, {one.genes} genes", ha="right")
    canvas.legend(
        [("s", ORANGE, "speciations (left, with their share)"), ("s", BLUE, "duplications (right)")]
    )
    return Plate(
        "Event frequencies",
        canvas,
        "The share of each event among the inner nodes of a dataset's trees.",
    )
