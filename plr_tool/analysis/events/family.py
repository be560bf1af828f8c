"""The events of one family."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from plr_tool.analysis.events.listed import Listed, listed_events
from plr_tool.model.completion import hidden_transfers_note
from plr_tool.model.counts import COUNTS, BranchCounts, Route, count_events
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats
from plr_tool.runs.family import Family
from plr_tool.runs.graphs import own_graphs


@dataclass
class Counts:
    """One method's means in a family, or their sum over several."""

    table: Floats  # a row for each of COUNTS, a column for each species node
    routes: dict[Route, float] = field(default_factory=dict)
    families: int = 0
    samples: int = 0
    # Numbers of families:
    with_inferred_losses: int = 0
    with_conflicts: int = 0
    unbalanced: int = 0
    listed: list[Listed] = field(default_factory=list)  # of one family, if it was asked for

    def __getstate__(self) -> dict[str, Any]:
        # Most of a family's branches have no event.
        counted = self.table != 0
        table = (self.table.shape, np.packbits(counted).tobytes(), self.table[counted].tobytes())
        return vars(self) | {"table": table}

    def __setstate__(self, state: dict[str, Any]) -> None:
        shape, counted, values = state["table"]
        vars(self).update(state, table=np.zeros(shape))
        places = np.unpackbits(np.frombuffer(counted, np.uint8), count=self.table.size)
        self.table[places.reshape(shape) > 0] = np.frombuffer(values)

    @classmethod
    def none(cls, species: SpeciesTree) -> "Counts":
        return cls(np.zeros((len(COUNTS), species.size)))

    def of(self, name: str) -> Floats:
        row: Floats = self.table[COUNTS.index(name)]
        return row

    def add(self, other: "Counts") -> None:
        self.table += other.table
        for route, transfers in other.routes.items():
            self.routes[route] = self.routes.get(route, 0) + transfers
        self.families += other.families
        self.samples += other.samples
        self.with_inferred_losses += other.with_inferred_losses
        self.with_conflicts += other.with_conflicts
        self.unbalanced += other.unbalanced


def family_counts(family: Family, min_support: float | None = None) -> dict[str, Counts]:
    """The means of each method that has the family; given `min_support`, with its events listed."""
    sums: dict[str, BranchCounts] = {}
    samples: Counter[str] = Counter()
    for method, graph in own_graphs(family):
        found = count_events(graph, family.species)
        if found.hidden_transfers:
            origin = graph.details[0].origin
            note = hidden_transfers_note(found.hidden_transfers)
            family.warnings.add(origin if len(graph) == 1 else origin.file, note)
        sums[method] = sums[method] + found if method in sums else found
        samples[method] += len(graph)
    leaves = family.species.leaves
    genes = (own.of("copies")[leaves].sum() / samples[method] for method, own in sums.items())
    if len(sums) > 1 and len(set(genes)) > 1:
        family.warnings.add(
            f"family {family.name}",
            "the methods have different numbers of genes, which alone can change their counts",
        )
    return {method: _means(own, samples[method], min_support) for method, own in sums.items()}


def _means(sums: BranchCounts, samples: int, min_support: float | None) -> Counts:
    return Counts(
        sums.table / samples,
        {route: transfers / samples for route, transfers in sums.routes.items()},
        families=1,
        samples=samples,
        with_inferred_losses=int(sums.losses_are_inferred),
        with_conflicts=int(sums.has_conflicts),
        unbalanced=int(sums.is_unbalanced),
        listed=[] if min_support is None else listed_events(sums, samples, min_support),
    )
