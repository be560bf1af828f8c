"""The ranking of methods, on the families that all of them have."""

from dataclasses import dataclass

import numpy as np

from plr_tool.analysis.benchmark.results import BenchmarkResults
from plr_tool.analysis.shared.scoring import Matrix
from plr_tool.io.tables import Cell

RESAMPLES = 2000
_DRAWS_AT_ONCE = 1_000_000
# By chance alone, five families all favour the same one of two methods more than 5% of the time.
FEWEST_DIFFERING = 6


@dataclass(frozen=True)
class Summary:
    names: list[str]  # a method, or without a reference a pair of methods
    order: list[int]  # the best first
    columns: dict[str, Matrix]
    wins: Matrix  # [one, other]: the families in which one has the smaller PLR

    @property
    def header(self) -> list[str]:
        return ["method", *self.columns]

    @property
    def leaders(self) -> list[int]:
        """The best, and those that these families cannot tell from it."""
        best, low = self.order[0], self.columns["plr_diff_low"]
        differing = self.wins[best] + self.wins[:, best]
        return [k for k in self.order if not (low[k] > 0 and differing[k] >= FEWEST_DIFFERING)]

    def rows(self) -> list[list[Cell]]:
        return [
            [self.names[k], *(float(one[k]) for one in self.columns.values())] for k in self.order
        ]


def _bootstrap_interval(values: Matrix, seed: int) -> Matrix:
    """The 95% percentile interval of each column's mean. Families are resampled."""
    rng, count, means = np.random.default_rng(seed), len(values), []
    step = max(_DRAWS_AT_ONCE // count, 1)
    for start in range(0, RESAMPLES, step):
        drawn = rng.integers(count, size=(min(step, RESAMPLES - start), count))
        means.append([column.take(drawn).mean(1) for column in np.ascontiguousarray(values.T)])
    return np.array(np.percentile(np.hstack(means), [2.5, 97.5], axis=1))


def summarise(results: BenchmarkResults, seed: int) -> Summary:
    options, count = results.options, len(results.common)
    names = [b if options.reference_method else f"{a} vs {b}" for a, b in options.contests]
    # With no common family every figure is NA.
    means = {
        name: values if count else np.full((1, len(names)), np.nan)
        for name, values in results.means.items()
    }
    plr = means["plr"].round(9)  # sums of α differ in the last bit
    overall = means["plr"].mean(0).round(9)
    wins = np.array([(plr[:, [k]] < plr).sum(0) for k in range(len(names))])
    columns = {
        "rank": 1 + (overall[:, None] > overall).sum(1) + 0 * overall,
        "families": np.full(len(names), count),
        "exact": means["exact"].mean(0),
    }
    for name in results.scoring.columns:
        columns[f"{name}_mean"], columns[f"{name}_median"] = (
            means[name].mean(0),
            np.median(means[name], 0),
        )
    columns["plr_low"], columns["plr_high"] = _bootstrap_interval(means["plr"], seed)
    columns["wins"] = wins.sum(1)
    columns["ties"] = count * (len(names) - 1) - wins.sum(1) - wins.sum(0)
    columns["losses"] = wins.sum(0)
    order = np.argsort(overall, kind="stable").tolist()
    # All methods meet the same families, so each family's difference is what is resampled.
    behind = means["plr"] - means["plr"][:, order[:1]]
    columns["plr_diff"] = behind.mean(0).round(9)
    columns["plr_diff_low"], columns["plr_diff_high"] = _bootstrap_interval(behind, seed).round(9)
    return Summary(names, order, columns, wins)
