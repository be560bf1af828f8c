"""Families that take each step together still fail, and finish, each by itself."""

import pytest
from running import DATA

from plr_tool.errors import InputError
from plr_tool.io.source import Input
from plr_tool.runs import runner
from plr_tool.runs.batches import Steps, few_at_a_time
from plr_tool.runs.listing import list_runs
from plr_tool.runs.reading import Reading
from plr_tool.runs.streaming import each_family
from plr_tool.runs.study import Study

RUN = DATA / "genome/ranger"
NAMES = sorted(path.stem for path in RUN.iterdir())


def failing_on(name):
    def step(value):
        if value == name:
            raise InputError(f"no {name}")
        return value

    return step


@pytest.fixture
def run_steps(monkeypatch):
    monkeypatch.setattr(runner, "_BATCHES_PER_WORKER", 1)
    # The earlier family fails in the later step.
    job = Steps([lambda family: family.name, failing_on(NAMES[2]), failing_on(NAMES[1]), str.lower])
    study = Study.open(list_runs([Input(str(RUN))]), Reading())
    return lambda **work: each_family(study, job, runner.Work(**work))


def test_a_fault_in_any_step_costs_only_its_family(run_steps):
    with run_steps() as results:
        assert list(results) == [(name, name.lower()) for name in NAMES if name not in NAMES[1:3]]
        assert results.warnings == [f"left out family {name}: no {name}" for name in NAMES[1:3]]


def test_the_first_family_with_a_fault_stops_the_run(run_steps):
    with pytest.raises(InputError, match=NAMES[1]), run_steps(stop_at_fault=True):
        pass


def test_a_large_item_ends_its_run():
    runs = few_at_a_time([1, 2, 9, 9, 3, 2, 1], lambda size: size, 5)
    assert [list(run) for run in runs] == [[1, 2, 9], [9], [3, 2], [1]]
