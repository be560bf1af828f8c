"""All families' records: the table, and the means per family that the summary needs."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np

from plr_tool import form
from plr_tool.analysis.benchmark.accuracy import accuracy_rows
from plr_tool.analysis.benchmark.family import NO_FILE, Record, ScoredFamily, score_family
from plr_tool.analysis.benchmark.options import BenchmarkOptions
from plr_tool.analysis.compare.tables import PAIR_KEYS
from plr_tool.analysis.shared.scoring import NO_ELRF, Scoring
from plr_tool.errors import InputError, LeftOut, counted
from plr_tool.io import tables
from plr_tool.measures.accuracy import KINDS
from plr_tool.measures.plr import NodeCosts
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.family import Family
from plr_tool.runs.load import Runs
from plr_tool.runs.notes import left_out_first

_FAILURES_KEPT = 100


class BenchmarkResults:
    """What the records of `score_family` add up to. Raises `InputError` if no pair was scored.

    `records` has each family's name and record, and is gone through again for the table.
    `warnings` and `notes` are the loader's, and `read_again` gives the family of a record's number.
    """

    def __init__(
        self,
        options: BenchmarkOptions,
        species: SpeciesTree,
        records: Iterable[tuple[str, Record]],
        warnings: Sequence[str] = (),
        notes: Sequence[str] = (),
        read_again: Callable[[int], Family] | None = None,
    ) -> None:
        self.options, self.species = options, species
        self._records, self._read_again = records, read_again
        self.names: list[str] = []  # of all families
        self.rows = self.failed = 0
        self.failures: list[tuple[str, str, str, str]] = []
        # Over the families that every method has, with each family's samples averaged:
        contests = len(options.contests)
        self.common: list[int] = []  # their places in `names`
        self.crossings = np.zeros((contests, species.size))  # summed, as the next two are
        self.confusion = np.zeros((contests, 3, 3))
        self.accuracy = np.zeros((contests, len(KINDS), 3))  # true, inferred and matched

        tight, ever_scored, kept = True, set[int](), array("d")
        for number, (name, record) in enumerate(records):
            tight = tight and record.tight
            self.names.append(name)
            self._count(name, record)
            scored = {k: one.means for k, one in enumerate(record.contests) if one.means}
            ever_scored.update(scored)
            if len(scored) == contests:
                self.common.append(number)
                self._add_up(record)
                for own in scored.values():
                    kept.extend(own)
        if not ever_scored:
            raise self._nothing_compared()

        self.scoring = Scoring.of(options.settings, species, tight)
        means = np.reshape(kept, (len(self.common), contests, len(options.settings.kept_columns)))
        self.means = {  # each is [family, contest]
            name: means[:, :, self._column(name)]
            for name in ("genes", "exact", *self.scoring.columns)
        }
        self.warnings = left_out_first([*self._own_warnings(ever_scored), *warnings])
        common = f"{counted(len(self.common), 'family')} scored for every method"
        self.notes = [*notes, common, self.scoring.bound_note]

    def _column(self, name: str) -> int:
        return self.options.settings.kept_columns.index(self.scoring.kept_as(name))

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
        shown = [self._column(name) for name in ("genes", *self.scoring.columns)]
        for name, record in self._records:
            for contest in record.contests:
                for (i, a), (j, b) in product(enumerate(contest.a), enumerate(contest.b)):
                    kept = (
                        contest.means if contest.values is None else contest.values[i, j].tolist()
                    )
                    genes, *scores = [kept[k] for k in shown] if kept else [np.nan] * len(shown)
                    note = form.reworded(contest.notes.get((i, j), ""))
                    yield [name, a, b, genes, self.scoring.alpha, *scores, note]

    def accuracy_rows(self) -> Iterator[list[tables.Cell]]:
        """Rows of ACCURACY_COLUMNS, if the options ask for them."""
        for (_, method), counts in zip(self.options.contests, self.accuracy, strict=True):
            yield from accuracy_rows(method, len(self.common), counts)

    def farthest_pair(self, index: int) -> tuple[str, tuple[NodeCosts, NodeCosts]]:
        """The name of a common family, and the costs of its farthest pair. It is read again."""
        assert self._read_again is not None
        family = self._read_again(self.common[index])
        return family.name, ScoredFamily(family, self.options).farthest_pair()


def benchmark(runs: Runs, options: BenchmarkOptions) -> BenchmarkResults:
    """Score every family. Raises `InputError` if nothing could be compared."""
    if len(runs.methods) < 2:
        raise InputError("at least two methods are needed", ", ".join(runs.methods))
    Scoring.of(options.settings, runs.species, tight=True)  # raises if α does not suit the tree
    runs.species.edge_weights(options.settings.use_lengths)  # raises if lengths are missing
    records = runs.each_family(partial(score_family, options=options))
    return BenchmarkResults(
        options, records.species, records, records.warnings, records.notes, records.family
    )
