"""`plr events` as a function."""

from dataclasses import dataclass
from typing import Unpack

from plr_tool.analysis import events as counting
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


@dataclass(frozen=True)
class Events:
    branches: Table
    transfers: Table
    listed: Table | None = None  # if it was asked for


def events(
    methods: Methods,
    species: Species | None = None,
    *,
    per_family: bool = False,
    listed: bool = False,
    min_support: float = counting.MIN_SUPPORT,
    threads: int = 1,
    **options: Unpack[ReadingOptions],
) -> Events:
    """Each method's duplications, transfers and losses on every species branch.

    `methods` are as in `benchmark`. Counts are means over samples, summed over families unless
    `per_family`. The result has the tables `branches` and `transfers` of `plr events`. With
    `listed` it has that of `--list` too: each event of at least `min_support`, with its genes.
    """
    if not min_support >= 0:
        raise ValueError("min_support must be 0 or more")
    with opened(runs_of(named_methods(methods)), species, options, threads) as runs:
        counted = counting.Events.of(runs, min_support if listed else None)
        warn([*runs.omissions, *counted.warnings])
        return Events(
            Table(counting.BRANCH_COLUMNS, counted.branch_rows(per_family)),
            Table(counting.ROUTE_COLUMNS, counted.route_rows(per_family)),
            Table(counting.LIST_COLUMNS, counted.list_rows()) if listed else None,
        )
