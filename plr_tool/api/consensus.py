"""`consensus`, on the path of the command of its name."""

from dataclasses import dataclass, replace
from typing import Literal, Unpack

from plr_tool.analysis.consensus import results as medians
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
from plr_tool.model.reconciliation import Reconciliation


@dataclass(frozen=True)
class Consensus:
    medians: dict[str, Reconciliation]  # by family
    support: Table


def consensus(
    methods: Methods,
    species: Species | None = None,
    *,
    alpha: float | str = "1/n",
    path: Literal["edges", "lengths"] = "edges",
    shared_genes: bool = False,
    allow_leaf_mismatch: bool = False,
    threads: int = 1,
    **options: Unpack[ReadingOptions],
) -> Consensus:
    """Each family's consensus, which is the exact PLR median, with the support of each node.

    `methods` are as in `benchmark`; each has the same weight, split evenly among its samples. The
    result has `medians`, by family, and the table `support` of `plr consensus`.
    """
    settings = Settings(alpha, path, "bound", shared_genes, allow_leaf_mismatch, threads)
    with opened(runs_of(named_methods(methods)), species, options, threads) as runs:
        found = medians.consensus(runs, settings)
        warn([*runs.omissions, *found.warnings])
        trees = {name: replace(one.tree, label=f"median/{name}") for name, one in found.families}
        rows = medians.support_rows(found.families, found.species)
        return Consensus(trees, Table(medians.SUPPORT_COLUMNS, rows))
