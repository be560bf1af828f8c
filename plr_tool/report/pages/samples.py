"""A family's trees by input, and how far apart they are between and within inputs."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from plr_tool.analysis.shared.comparison import ComparedFamily, Comparison
from plr_tool.analysis.shared.disputes import Disagreement
from plr_tool.caching import cached_property
from plr_tool.model.tree import Floats

MOST_INPUTS, _PAIRS_LOOKED_AT = 8, 200


@dataclass(frozen=True, eq=False)
class Spread:
    """The distances from one input's trees to another's, or among those of one input."""

    family: ComparedFamily
    names: tuple[str, str]
    members: tuple[list[int], list[int]]

    @property
    def within(self) -> bool:
        return self.names[0] == self.names[1]

    @cached_property
    def _block(self) -> Floats:
        """∞ for all but the comparable pairs, each once."""
        block = np.array(self.family.scores["plr"][np.ix_(*self.members)], float)
        if self.within:
            block[np.tri(len(block), dtype=bool)] = np.inf
        return block

    @cached_property
    def distances(self) -> Floats:
        return self._block[np.isfinite(self._block)]

    @property
    def mean(self) -> float:
        return float(self.distances.mean())

    def some_pairs(self, alpha: float) -> list[Disagreement]:
        """All pairs, or a fixed random choice of them if they are many."""
        cells = np.flatnonzero(np.isfinite(self._block))
        if len(cells) > _PAIRS_LOOKED_AT:
            cells = np.random.default_rng(1).choice(cells, _PAIRS_LOOKED_AT, replace=False)
        first, second = self.members
        return [
            Disagreement(self.family.node_costs(first[row], second[column]), alpha)
            for row, column in zip(*np.unravel_index(cells, self._block.shape), strict=True)
        ]


def by_input(comparison: Comparison, family: ComparedFamily) -> dict[str, list[int]]:
    members: dict[str, list[int]] = {}
    for index, name in enumerate(comparison.inputs_of(family)):
        members.setdefault(name, []).append(index)
    return members


def has_samples(comparison: Comparison, family: ComparedFamily) -> bool:
    """Two trees are a pair, even if one file holds both."""
    return len(family.trees) > max(len(by_input(comparison, family)), 2)


def spreads(comparison: Comparison, family: ComparedFamily) -> list[Spread]:
    """Between every two of the first inputs, and then within each that has samples."""
    members, inputs = by_input(comparison, family), comparison.inputs_of(family)
    # The inputs of one comparable pair lead, so that there is always something to say.
    leading = [inputs[side[0]] for side in family.pairs]
    names = list(dict.fromkeys([*leading, *inputs]))[:MOST_INPUTS]
    within = [(name, name) for name in names]
    found = [
        Spread(family, (a, b), (members[a], members[b]))
        for a, b in [*combinations(names, 2), *within]
    ]
    return [spread for spread in found if len(spread.distances)]


def medoid(family: ComparedFamily, members: list[int]) -> tuple[int, float]:
    """The member closest to the others, and its mean distance to them."""
    block = np.ma.masked_invalid(family.scores["plr"][np.ix_(members, members)])
    means = (block.sum(1) / np.maximum(block.count(1) - 1, 1)).filled(np.inf)
    return members[int(means.argmin())], float(means.min())
