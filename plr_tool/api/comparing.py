"""Distances between reconciliations."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal, Unpack

import numpy as np
from numpy.typing import NDArray

from plr_tool.analysis.compare.tables import NODE_COLUMNS, node_rows
from plr_tool.analysis.shared.comparison import Comparison, compare_all
from plr_tool.analysis.shared.settings import MEASURES, Settings, measures_named
from plr_tool.analysis.shared.trees import trees_in
from plr_tool.api.inputs import FilePath, ReadingOptions, Species, reading_of, warn
from plr_tool.api.table import Table
from plr_tool.errors import InputError
from plr_tool.io.source import Input
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.runs.grouping import Grouping
from plr_tool.runs.listing import list_runs
from plr_tool.runs.load import open_runs
from plr_tool.runs.notes import warnings_from
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.reference import remarks_on
from plr_tool.workers.work import Work


@dataclass(frozen=True, kw_only=True)
class Distance:
    """How far apart two reconciliations are; ∞ throughout if they are not comparable."""

    genes: int  # how many were compared, which under `shared_genes` are the common ones
    alpha: float
    d_path: float  # summed over both directions, as `d_lbl` is
    d_lbl: float
    plr: float
    plr_norm: float
    a_to_b: tuple[float, float]  # d_path and d_lbl over the nodes of a
    b_to_a: tuple[float, float]
    measures: Mapping[str, float] = field(hash=False)  # those asked for: "rf", "rf_norm", …


def compare(
    a: Reconciliation | FilePath,
    b: Reconciliation | FilePath,
    species: Species | None = None,
    *,
    alpha: float | str = "1/n",
    path: Literal["edges", "lengths"] = "edges",
    normalize: Literal["bound", "max", "parle"] = "bound",
    shared_genes: bool = False,
    allow_leaf_mismatch: bool = False,
    measures: Sequence[str] = (),
    unrooted: bool = False,
    ldr: bool = False,
    **options: Unpack[ReadingOptions],
) -> Distance:
    """The PLR dissimilarity of two reconciliations, or of two files that hold one each.

    PLR = α·d_path + (1 − α)·d_lbl (López Sánchez et al. 2024). It is ∞ if the genes or their
    species differ, and it is no metric: the triangle inequality can fail. Distances are measured
    in `species`, else in the fuller of the two species trees. The options are those of
    `plr compare`. Raises `InputError` if the species trees conflict or gene names repeat.
    """
    wanted = measures_named(measures)
    settings = Settings(
        alpha, path, normalize, shared_genes, allow_leaf_mismatch, 1, wanted, unrooted, ldr
    )
    comparison = _compare_two(a, b, reading_of(species, options), settings)

    def score(name: str, row: int = 0, column: int = 1) -> float:
        return float(comparison.matrix(name)[row, column])

    return Distance(
        genes=0 if score("plr") == inf else int(score("genes")),
        alpha=comparison.scoring.alpha,
        d_path=score("d_path"),
        d_lbl=score("d_lbl"),
        plr=score("plr"),
        plr_norm=score("plr_norm"),
        a_to_b=(score("path_from"), score("label_from")),
        b_to_a=(score("path_from", 1, 0), score("label_from", 1, 0)),
        measures={name: score(name) for name in comparison.scoring.columns[4:]},
    )


def isomorphic(
    a: Reconciliation | FilePath,
    b: Reconciliation | FilePath,
    species: Species | None = None,
    *,
    ldr: bool = False,
) -> bool:
    """Whether two reconciliations have the same clades, with the same events and species.

    With `ldr` their least duplication-resolved trees are compared: the paper's ≃d.
    """
    distance = compare(a, b, species, alpha=0.5, measures=["rf"], ldr=ldr)
    return distance.plr == 0 and distance.measures["rf"] == 0


def matrix(
    reconciliations: Iterable[Reconciliation | FilePath],
    species: Species | None = None,
    *,
    value: str = "plr",
    alpha: float | str = "1/n",
    path: Literal["edges", "lengths"] = "edges",
    normalize: Literal["bound", "max", "parle"] = "bound",
    shared_genes: bool = False,
    allow_leaf_mismatch: bool = False,
    unrooted: bool = False,
    ldr: bool = False,
    threads: int = 1,
    **options: Unpack[ReadingOptions],
) -> NDArray[np.float64]:
    """All pairs as a square array, in input order; a file or folder stands for all its trees.

    `value` is a column of `plr compare`: "plr", "plr_norm", "d_path", "rf" and so on. Pairs
    that are not comparable are ∞. The other options are those of `compare`.
    """
    if isinstance(reconciliations, str | os.PathLike):
        reconciliations = [reconciliations]
    items = list(reconciliations)
    if not items:
        return np.zeros((0, 0))
    measures = tuple(name for name in MEASURES if name == value.removesuffix("_norm"))
    settings = Settings(
        alpha, path, normalize, shared_genes, allow_leaf_mismatch, threads, measures, unrooted, ldr
    )
    comparison = _compare(items, reading_of(species, options), settings)
    if value not in comparison.scoring.columns:
        raise ValueError(f"value is {value!r}, which is not a column of `plr compare`")
    return comparison.matrix(value)


def node_costs(
    a: Reconciliation | FilePath,
    b: Reconciliation | FilePath,
    species: Species | None = None,
    *,
    path: Literal["edges", "lengths"] = "edges",
    shared_genes: bool = False,
    allow_leaf_mismatch: bool = False,
    ldr: bool = False,
    **options: Unpack[ReadingOptions],
) -> Table:
    """Where a pair's distance arises: the table of `plr compare --nodes`.

    It has a row per inner node of either tree, and the columns `d_path` and `d_lbl` sum to those
    of `compare`. Raises `InputError` if the two cannot be compared.
    """
    settings = Settings(
        path=path, shared_genes=shared_genes, allow_leaf_mismatch=allow_leaf_mismatch, ldr=ldr
    )
    comparison = _compare_two(a, b, reading_of(species, options), settings)
    comparison.require_pairs()
    return Table(NODE_COLUMNS, node_rows(comparison.families))


def _compare_two(
    a: Reconciliation | FilePath,
    b: Reconciliation | FilePath,
    reading: ReadOptions,
    settings: Settings,
) -> Comparison:
    comparison = _compare([a, b], reading, settings)
    if len(comparison.trees) != 2:
        raise InputError(
            f"the runs hold {len(comparison.trees)} reconciliations, not two",
            hint="Use read() and choose two, or use matrix().",
        )
    return comparison


def _compare(
    items: Sequence[Reconciliation | FilePath], reading: ReadOptions, settings: Settings
) -> Comparison:
    if any(isinstance(item, list) for item in items):
        raise TypeError("expected a reconciliation or a path; read() gives a list, so take an item")
    paths = [item for item in items if not isinstance(item, Reconciliation)]
    read, messages = _read_together(paths, reading) if paths else ([], [])
    in_files, trees = iter(read), []
    for item in items:
        if isinstance(item, Reconciliation):
            trees.append(replace(item, notes=()) if item.notes else item)  # `read` has warned
        else:
            trees += next(in_files)
    comparison = compare_all(trees, settings, reading)
    own = warnings_from((tree.origin, tree.notes) for tree in comparison.trees)
    warn(dict.fromkeys([*messages, *own, *remarks_on(comparison.reference, reading)]))
    return comparison


def _read_together(
    paths: Sequence[FilePath], reading: ReadOptions
) -> tuple[list[list[Reconciliation]], list[str]]:
    """Each path's trees, and the loader's messages. One may need the species tree of another."""
    listed = list_runs([Input(os.fspath(path)) for path in paths])
    grouping = Grouping.COMPARED if len(listed) == 1 else Grouping.SEPARATE
    with open_runs(listed, reading, Work(), grouping) as runs:
        found, warnings, notes = trees_in(runs)
        # An array has no labels, so only the notes can tell which files have no row.
        messages = [*runs.omissions, *warnings, *notes]
    if grouping is Grouping.COMPARED:  # one folder stands for its files
        return [[tree for _, tree in found]], messages
    by_method: dict[str, list[Reconciliation]] = {run.method: [] for run in listed}
    for method, tree in found:
        by_method[method].append(tree)
    return list(by_method.values()), messages
