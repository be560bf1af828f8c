"""All families' records: the table, and the means per family that the summary needs."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from plr_tool import form
from plr_tool.analysis.benchmark.accuracy import accuracy_rows
from plr_tool.analysis.benchmark.family import NO_FILE, Judging, Record, judged
from plr_tool.analysis.benchmark.options import BenchmarkOptions
from plr_tool.analysis.compare.tables import PAIR_KEYS
from plr_tool.analysis.shared.scoring import NO_ELRF, Matrix, Scoring
from plr_tool.errors import InputError, LeftOut, counted
from plr_tool.io import tables
from plr_tool.measures.accuracy import KINDS
from plr_tool.measures.plr import NodeCosts
from plr_tool.model.species import SpeciesTree
from plr_tool.runs import load
from plr_tool.runs.notes import left_out_first

_FAILURES_KEPT = 100


@dataclass
class BenchmarkResults:
    options: BenchmarkOptions
    records: load.Results[Record]
    scoring: Scoring = field(init=False)
    rows: int = 0
    failed: int = 0
    failures: list[tuple[str, str, str, str]] = field(default_factory=list)
    # Over the families that every method has, with each family's samples averaged:
    common: list[int] = field(default_factory=list)  # their places in `records`
    means: dict[str, Matrix] = field(default_factory=dict)  # [family, contest]
    crossings: Matrix = field(init=False)  # [contest, species node], summed
    confusion: Matrix = field(init=False)
    accuracy: Matrix = field(init=False)  # [contest, kind, true or inferred or matched], summed
    warnings: list[str] = field(default_factory=list)

    @property
    def species(self) -> SpeciesTree:
        return self.records.species

    def __post_init__(self) -> None:
        contests, columns = len(self.options.contests), self.options.columns
        self.crossings = np.zeros((contests, self.species.size))
        self.confusion = np.zeros((contests, 3, 3))
        self.accuracy = np.zeros((contests, len(KINDS), 3))
        means = np.zeros((len(self.records), contests, len(columns)))
        tight, ever_scored = True, set[int]()
        for index, (name, record) in enumerate(self.records):
            tight = tight and record.tight
            self._count(name, record)
            scored = {
                k: one.means for k, one in enumerate(record.contests) if one.means is not None
            }
            ever_scored.update(scored)
            if len(scored) == contests:
                means[len(self.common)] = list(scored.values())
                self.common.append(index)
                self._add_up(record)
        if not ever_scored:
            raise self._nothing_compared()
        self.scoring = Scoring.of(self.options.settings, self.species, tight)
        self.means = {
            name: means[: len(self.common), :, self._column(name)]
            for name in ("genes", "exact", *self.scoring.columns)
        }
        self.warnings = left_out_first([*self._own_warnings(ever_scored), *self.records.warnings])

    def _column(self, name: str) -> int:
        bound = "plr_tight" if self.scoring.tight else "plr_general"
        return self.options.columns.index(bound if name == "plr_norm" else name)

    def _own_warnings(self, ever_scored: set[int]) -> Iterator[str]:
        if self.failed:
            family, _, _, cause = self.failures[0]
            yield LeftOut(
                f"{self.failed:,} of {counted(self.rows, 'row')} failed, and the column `note` "
                f"says why; first, in family {family}: {cause}"
            )
        if not self.common:
            yield LeftOut("no family was scored for every method, so none can be ranked")
            for contest, (a, b) in enumerate(self.options.contests):
                if contest not in ever_scored:
                    yield LeftOut(f"no row of {a} against {b} was scored")
        if np.isnan(self.means.get("elrf", 0)).any():
            yield NO_ELRF

    def _nothing_compared(self) -> InputError:
        family, _, _, cause = self.failures[0]
        hint = ""
        if cause.endswith(NO_FILE):
            hint = (
                "Give a run per method; if they name their files differently, use "
                "--family-pattern or --sheet."
            )
        return InputError(f"nothing could be compared: in family {family}, {cause}", hint=hint)

    def _count(self, name: str, record: Record) -> None:
        for contest in record.contests:
            self.rows += len(contest.a) * len(contest.b)
            self.failed += len(contest.notes)
            for (i, j), note in contest.notes.items():
                if len(self.failures) < _FAILURES_KEPT:
                    self.failures.append((name, contest.a[i], contest.b[j], note))

    def _add_up(self, record: Record) -> None:
        for number, contest in enumerate(record.contests):
            if contest.confusion is not None:
                self.confusion[number] += contest.confusion
            if contest.accuracy is not None:
                self.accuracy[number] += contest.accuracy
            for node, cost in contest.crossings.items():
                self.crossings[number, node] += cost

    @property
    def header(self) -> list[str]:
        return [*PAIR_KEYS, *self.scoring.columns, "note"]

    def table_rows(self) -> Iterator[list[tables.Cell]]:
        columns = [self._column(name) for name in ("genes", *self.scoring.columns)]
        for name, record in self.records:
            for contest in record.contests:
                values = contest.values.take(columns, axis=2).tolist()
                for i, a in enumerate(contest.a):
                    for j, b in enumerate(contest.b):
                        genes, *scores = values[i][j]
                        note = form.reworded(contest.notes.get((i, j), ""))
                        yield [name, a, b, genes, self.scoring.alpha, *scores, note]

    def accuracy_rows(self) -> Iterator[list[tables.Cell]]:
        """Rows of ACCURACY_COLUMNS, if the options ask for them."""
        for (_, method), counts in zip(self.options.contests, self.accuracy, strict=True):
            yield from accuracy_rows(method, len(self.common), counts)

    def farthest_pair(self, index: int) -> tuple[str, tuple[NodeCosts, NodeCosts]]:
        """The name of a common family, and the costs of its farthest pair. It is read again."""
        name, record = self.records[self.common[index]]
        _, one, other = max(contest.farthest for contest in record.contests)
        places = Judging(self.records.family(self.common[index]), self.options).grouped().places
        (family, a), (_, b) = places[one], places[other]
        return name, family.node_costs(a, b)

    @property
    def notes(self) -> list[str]:
        common = f"{counted(len(self.common), 'family')} scored for every method"
        return [*self.records.notes, common, self.scoring.bound_note]


def benchmark(runs: load.Runs, options: BenchmarkOptions) -> BenchmarkResults:
    """Score every family. Raises `InputError` if nothing could be compared."""
    if len(runs.methods) < 2:
        raise InputError("at least two methods are needed", ", ".join(runs.methods))
    Scoring.of(options.settings, runs.species, tight=True)  # raises if α does not suit the tree
    runs.species.edge_weights(options.settings.use_lengths)  # raises if lengths are missing
    return BenchmarkResults(options, runs.each_family(partial(judged, options=options)))
