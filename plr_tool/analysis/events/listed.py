"""A family's distinct events, each with its genes and its mean count per sample."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plr_tool.model.counts import BranchCounts, GainKind
from plr_tool.model.graph import SampleGraph

LIST_COLUMNS = (
    "method", "family", "event", "species", "recipient", "count", "genes", "gene_names",
    "own_support",
)  # fmt: skip
MIN_SUPPORT = 0.05
_ROUNDING = 1e-9


class Listed(NamedTuple):
    event: str
    species: int
    recipient: int | None
    per_sample: float
    genes: int
    gene_names: str
    own_support: float | None


@dataclass
class _Tally:
    graph: SampleGraph
    below: int  # one of the nodes that have its genes
    count: float = 0
    with_support: float = 0
    support: float = 0  # summed over those


def listed_events(found: BranchCounts, samples: int, min_support: float) -> list[Listed]:
    """Originations, duplications, transfers and losses; of each kind the most frequent first."""
    least = min_support * samples - _ROUNDING
    rows = []
    for kind in GainKind:
        own = [_row(kind, *one, samples) for one in _distinct(found, kind) if one[2].count >= least]
        rows += sorted(own, key=lambda row: (-row.per_sample, row[1:6]))
    losses = found.of("losses")
    for branch in np.argsort(-losses, kind="stable").tolist():
        if losses[branch] > max(least, 0):
            rows.append(Listed("loss", branch, None, losses.item(branch) / samples, 0, "", None))
    return rows


def _distinct(found: BranchCounts, kind: GainKind) -> Iterator[tuple[int, int, _Tally]]:
    """The events that differ in their species, their recipient or their genes."""
    tallies: dict[tuple[int, int, int], _Tally] = {}
    for graph, gains in found.gains:
        clades, supports = graph.clade_keys.tolist(), graph.supports.tolist()
        for _, node, below, species, recipient, count in (one for one in gains if one[0] == kind):
            key = species, recipient, clades[below]
            tally = tallies.get(key) or tallies.setdefault(key, _Tally(graph, below))
            tally.count += count
            # The root's support is that of its own event, and says nothing of the origin.
            if not math.isnan(supports[node]) and kind is not GainKind.ORIGINATION:
                tally.with_support += count
                tally.support += count * supports[node]
    return ((species, recipient, tally) for (species, recipient, _), tally in tallies.items())


def _row(kind: GainKind, species: int, recipient: int, tally: _Tally, samples: int) -> Listed:
    genes = sorted(tally.graph.genes_below(tally.below))
    return Listed(
        kind.name.lower(),
        species,
        recipient if kind is GainKind.TRANSFER else None,
        tally.count / samples,
        len(genes),
        ",".join(genes),
        tally.support / tally.with_support if tally.with_support else None,
    )
