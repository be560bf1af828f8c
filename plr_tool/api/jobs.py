"""The functions that work through whole runs, each on the path of the command of its name."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Unpack

from plr_tool.analysis.benchmark import results as scoring
from plr_tool.analysis.benchmark.accuracy import ACCURACY_COLUMNS
from plr_tool.analysis.benchmark.options import BenchmarkOptions
from plr_tool.analysis.benchmark.summary import summarise
from plr_tool.analysis.shared.settings import Settings, measures_named
from plr_tool.api.inputs import (
    Method,
    Methods,
    ReadingOptions,
    Species,
    opened,
    runs_of,
    warn,
    with_reference,
)
from plr_tool.api.table import Table
from plr_tool.runs.grouping import Grouping


@dataclass(frozen=True)
class Benchmark:
    families: Table
    summary: Table
    accuracy: Table | None  # None without a reference


def benchmark(
    methods: Methods,
    species: Species | None = None,
    *,
    reference: Method | None = None,
    means: bool = False,
    seed: int = 1,
    alpha: float | str = "1/n",
    path: Literal["edges", "lengths"] = "edges",
    normalize: Literal["bound", "max", "parle"] = "bound",
    shared_genes: bool = False,
    allow_leaf_mismatch: bool = False,
    measures: Sequence[str] = (),
    unrooted: bool = False,
    ldr: bool = False,
    threads: int = 1,
    **options: Unpack[ReadingOptions],
) -> Benchmark:
    """Score every family of each method against `reference`, or all pairs of methods.

    A method is a folder, an archive, a file or a list of reconciliations; a dict gives them
    names, and `reference` may then be one of those. The result has the tables `families`,
    `summary` and `accuracy` of `plr benchmark`. Raises `InputError` if nothing can be compared.
    """
    further = measures_named(measures)
    settings = Settings(
        alpha, path, normalize, shared_genes, allow_leaf_mismatch, threads, further, unrooted, ldr
    )
    named, place = with_reference(methods, reference)
    listed = runs_of(named)
    truth = None if reference is None else listed[place].method
    with opened(listed, species, options, threads, Grouping.CONTEST) as runs:
        chosen = BenchmarkOptions(runs.methods, truth, settings, means, accuracy=truth is not None)
        results = scoring.benchmark(runs, chosen)
        warn([*runs.omissions, *results.warnings])
        summary = summarise(results, seed)
        return Benchmark(
            Table(results.header, results.table_rows()),
            Table(summary.header, summary.rows()),
            None if truth is None else Table(ACCURACY_COLUMNS, results.accuracy_rows()),
        )
