"""The ranking's statistics, on distances that are given outright."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import norm

from plr_tool.analysis.benchmark.options import BenchmarkOptions
from plr_tool.analysis.benchmark.summary import summarise
from plr_tool.analysis.shared.settings import Settings


def summary_of(seed=1, **distances):
    """Each method has a PLR per family."""
    plr = np.array(list(distances.values()), float).T
    results = SimpleNamespace(
        options=BenchmarkOptions(["truth", *distances], "truth", Settings()),
        common=range(len(plr)),
        means={"plr": plr, "exact": plr == 0},
        scoring=SimpleNamespace(columns=["plr"]),
    )
    return summarise(results, seed)


def test_the_intervals_are_at_95_percent():
    """With many families, the bootstrap's interval is the normal one."""
    good, gap = np.random.default_rng(1).uniform(1, 2, (2, 600))
    summaries = [summary_of(seed, good=good, bad=good + gap).columns for seed in range(8)]
    for start, method, values in (("plr", 0, good), ("plr_diff", 1, gap)):
        ends = [[one[f"{start}_{end}"][method] for end in ("low", "high")] for one in summaries]
        errors = (np.mean(ends, axis=0) - values.mean()) / (values.std() / np.sqrt(len(values)))
        assert errors == pytest.approx(norm.ppf([0.025, 0.975]), abs=0.07)


def test_equal_means_share_a_rank():
    summary = summary_of(last=[5, 4], tied=[0.1 + 0.2, 3], first=[1, 1], also=[0.3, 3])
    assert [row[:2] for row in summary.rows()] == [
        ["first", 1],
        ["tied", 2],
        ["also", 2],
        ["last", 4],
    ]


@pytest.mark.parametrize(("families", "leaders"), [(5, [0, 1]), (6, [0])])
def test_methods_are_told_apart_from_six_differing_families_on(families, leaders):
    """2 × ½⁵ is over 5%, and 2 × ½⁶ under."""
    assert summary_of(good=[1] * families, bad=[2] * families).leaders == leaders


def test_an_interval_that_touches_0_does_not_tell_methods_apart():
    summary = summary_of(good=[1] * 8, bad=[2] * 7 + [0] * 1)
    touching = summary_of(good=[1] * 12, bad=[2] * 9 + [0] * 3)
    assert (summary.columns["plr_diff_low"][1] > 0, summary.leaders) == (True, [0])
    assert (touching.columns["plr_diff_low"][1], touching.leaders) == (0, [0, 1])
