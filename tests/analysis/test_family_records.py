"""A larger job can keep each family's record, and still give the commands' tables."""

import pickle
from pathlib import Path

import pytest
from running import run

from plr_tool.analysis.benchmark.accuracy import ACCURACY_COLUMNS
from plr_tool.analysis.benchmark.family import score_family
from plr_tool.analysis.benchmark.options import BenchmarkOptions
from plr_tool.analysis.benchmark.results import BenchmarkResults
from plr_tool.analysis.benchmark.summary import summarise
from plr_tool.analysis.compare.means import mean_distance_table, mean_distances
from plr_tool.analysis.shared.settings import Settings
from plr_tool.api.inputs import named_methods, opened, runs_of
from plr_tool.io import tables

GENOME = Path(__file__).parents[2] / "test-data/genome"
SPECIES = GENOME / "species.nwk"
METHODS = ["truth", "notung", "ranger"]
RUNS = [GENOME / method for method in METHODS]
SETTINGS = Settings(measures=("rf",))
OPTIONS = BenchmarkOptions(METHODS, "truth", SETTINGS, accuracy=True)


def both(family):
    return mean_distances(family, SETTINGS), score_family(family, OPTIONS)


@pytest.fixture(scope="module")
def kept():
    with opened(runs_of(named_methods(RUNS)), SPECIES, {}) as runs:
        results = runs.each_family(both)
        return results.species, pickle.loads(pickle.dumps(list(results)))


def test_the_means_are_those_of_compare(kept, tmp_path):
    species, records = kept
    assert {means.tight for _, (means, _) in records} == {True, False}
    run("compare", *RUNS, "-s", SPECIES, "--measures", "rf", "--means", "-o", tmp_path / "means")
    lines = mean_distance_table([(name, own[0]) for name, own in records], SETTINGS, species)
    assert "".join(lines) == (tmp_path / "means").read_text()


def test_the_tables_are_those_of_benchmark(kept, tmp_path):
    species, records = kept
    results = BenchmarkResults(OPTIONS, species, [(name, own[1]) for name, own in records])
    summary = summarise(results, seed=1)
    expected = {
        "--output": tables.lines(results.header, results.table_rows()),
        "--summary": tables.lines(summary.header, summary.rows()),
        "--accuracy": tables.lines(ACCURACY_COLUMNS, results.accuracy_rows()),
    }
    outputs = [word for option in expected for word in (option, tmp_path / option[2:])]
    run("benchmark", "--reference", *RUNS, "-s", SPECIES, "--measures", "rf", *outputs)
    for option, lines in expected.items():
        assert "".join(lines) == (tmp_path / option[2:]).read_text()
