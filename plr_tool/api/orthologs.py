"""`orthologs`, on the path of the command of its name."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal, Unpack

from plr_tool.analysis.orthologs import results
from plr_tool.analysis.shared.settings import Settings
from plr_tool.api.inputs import (
    Methods,
    ReadingOptions,
    Species,
    named_methods,
    opened,
    runs_of,
    warn,
)
from plr_tool.api.table import Table


class Orthologs:
    """Each table is made when it is first asked for, since a genome has millions of pairs."""

    def __init__(self, found: results.Orthologs) -> None:
        self._found = found

    @cached_property
    def pairs(self) -> Table:
        return Table(results.PAIR_COLUMNS, self._found.pair_rows())

    @cached_property
    def groups(self) -> Table:
        return Table(results.GROUP_COLUMNS, self._found.group_rows())


def orthologs(
    methods: Methods,
    species: Species | None = None,
    *,
    between: tuple[str, str] | None = None,
    at: str | Sequence[str] = (),
    alpha: float | str = "1/n",
    path: Literal["edges", "lengths"] = "edges",
    shared_genes: bool = False,
    allow_leaf_mismatch: bool = False,
    threads: int = 1,
    **options: Unpack[ReadingOptions],
) -> Orthologs:
    """Which genes are orthologs, paralogs or xenologs, and the groups of each ancestor's genes.

    `methods` are as in `benchmark`; each has the same weight, split evenly among its samples. The
    result has the tables `pairs` and `groups` of `plr orthologs`. `between` keeps the pairs
    between two species, and `at` the groups of one or more ancestors.
    """
    if between is not None and (isinstance(between, str) or len(between) != 2):
        raise ValueError("between takes the names of two species")
    settings = Settings(alpha, path, "bound", shared_genes, allow_leaf_mismatch, threads)
    ancestors = [at] if isinstance(at, str) else at
    with opened(runs_of(named_methods(methods)), species, options, threads) as runs:
        found = results.orthologs(runs, settings, between, ancestors, with_groups=True)
        warn([*runs.omissions, *found.warnings])
        return Orthologs(replace(found, families=list(found.families)))
