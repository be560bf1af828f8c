"""Opens the runs, and hands each family of the plan to a job."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from plr_tool.caching import cached_property
from plr_tool.errors import InputError, LeftOut, Remark, raise_all
from plr_tool.io.outputs import Outputs, is_stream
from plr_tool.labels import ancestors
from plr_tool.model.species import SpeciesTree
from plr_tool.runs import packing
from plr_tool.runs.check.account import account
from plr_tool.runs.check.messages import messages
from plr_tool.runs.check.refusals import empty_runs, nothing_read, refuse_unusable, with_advice
from plr_tool.runs.content import content_of
from plr_tool.runs.family import Family
from plr_tool.runs.grouping import Grouping
from plr_tool.runs.jobs import Outcome, run_job
from plr_tool.runs.listing import Run
from plr_tool.runs.notes import Warnings, left_out_first
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.placing import Part, Placer
from plr_tool.runs.plan.rows import RESULT, Plan, Row, by_method
from plr_tool.runs.plan.species import own_trees, trees_to_lend
from plr_tool.runs.plan.steps import is_settled, make_plan
from plr_tool.runs.scan import Scan, stamp_of
from plr_tool.workers.store import Store, journal_at
from plr_tool.workers.tasks import Workers, batches
from plr_tool.workers.work import Work

Result = TypeVar("Result")
_FAMILIES_AT_ONCE, _BATCHES_PER_WORKER, _LARGE_FAMILIES = 50, 8, 12
_BYTES_PER_NODE = 40


class Runs:
    """All inputs of a command, with their plan. `open_runs` makes it."""

    def __init__(self, listed: Sequence[Run], reading: ReadOptions, work: Work, stack: ExitStack):
        self.only_files = all(run.is_file for run in listed)
        self.account: list[str] = []  # a line per method, once a job has run
        self._listed, self._work, self._workers = listed, work, Workers(work, stack)
        self._journal: Store | None = None
        if work.journal:
            self._journal = stack.enter_context(journal_at(work.journal, work.resume))
        # Files that are named one by one are few, and their trees stay in memory.
        is_small = self.only_files and work.threads == 1 and not (work.scheduler or work.journal)
        self._store: Any = {} if is_small else stack.enter_context(closing(Store()))
        self._scan = Scan(listed, reading, self._workers, self._store, self._journal)
        self.reading = self._scan.reading
        self._jobs = 0

    def make_plan(self, grouping: Grouping) -> Plan:
        scan = self._scan
        planned = partial(
            make_plan, self._listed, scan.facts, self.reading, grouping, self._content
        )
        if self.reading.families:
            scan.files_named(self.reading.families)
            self.plan = planned()
            if is_settled(self.plan, self.reading.families):
                return self.plan
        scan.all_files()
        self.plan = planned()
        return self.plan

    def _content(self, row: Row, plain_trees: Sequence[SpeciesTree]) -> Hashable:
        borrowed = [*self._scan.species_trees[:_LARGE_FAMILIES], *plain_trees]
        placer = Placer(self.reading, None, self.reading.given_trees, borrowed, {})
        return tuple(
            content_of(one.history) for one in placer.family("", [self._part(row)]).samples
        )

    @property
    def methods(self) -> list[str]:
        return self.plan.methods

    @property
    def by_genes(self) -> bool:
        return self.plan.by_genes

    @property
    def omissions(self) -> list[str]:
        """The lines of the account that tell of families or genes which are in no result."""
        return [line for line in self.account if isinstance(line, LeftOut)]

    @property
    def own_trees(self) -> list[SpeciesTree]:
        return list(own_trees(self.plan.rows, self.reading))

    @property
    def species(self) -> SpeciesTree:
        """The tree in which all families are measured."""
        if self.plan.species is None:
            for index in range(len(self.plan.families)):
                raise_all(self.family(index).faults)
            raise nothing_read(self.plan.rows)
        return self.plan.species

    def own_labels(self, method: str) -> tuple[str, ...]:
        """For each node of `species`, what all of that method's files call it, or ""."""
        rows = [row for row in self.plan.rows if row.method == method and row.role == RESULT]
        if trees := own_trees(rows, self.reading):
            return ancestors.common_labels(self.species, trees, self.reading.exact_names)
        used = {one for row in rows if row.stretch for one in row.stretch.labels.split("\n")}
        return tuple(label if label in used else "" for label in self.species.labels)

    def ancestor(self, name: str) -> int:
        """The node of `species` that the user means, by any of its names."""
        own = {method: partial(self.own_labels, method) for method in self.methods}
        return ancestors.node_named(name, self.species, own)

    def plan_text(self, folder: str = "") -> Iterator[str]:
        return self.plan.lines(folder, self.reading.names)

    def _part(self, row: Row) -> Part:
        stated = next(filter(None, (one.species_tree for one in row.file.statements)), None)
        if row.stretch is None:
            assert row.facts.fault is not None
            return Part(row.method, row.label, row.facts.fault, slice(1), 0, row.run.is_named, None)
        start, count = row.stretch.trees.start, row.facts.stretches[-1].trees.stop
        chosen = slice(row.trees.start - start, row.trees.stop - start)
        number = row.trees.start + 1 if count > 1 else 0
        trees = self._scan.trees(row.file, start)
        return Part(row.method, row.label, trees, chosen, number, row.run.is_named, stated)

    @cached_property
    def _placer(self) -> Placer:
        results = [row for row in self.plan.rows if row.role == RESULT]
        treeless = by_method(row for row in results if row.stretch and not row.stretch.species_tree)
        large = {
            method: [
                self._scan.trees(row.file, row.stretch.trees.start)
                for row in sorted(rows, key=lambda row: -len(row.genes))[:_LARGE_FAMILIES]
                if row.stretch and len(rows) > 1
            ]
            for method, rows in treeless.items()
        }
        trusted, borrowed = trees_to_lend(self.plan, self.reading)
        return Placer(self.reading, self.plan.species, trusted, borrowed, large)

    def family(self, index: int) -> Family:
        name, rows = self.plan.families[index]
        return self._placer.family(name, list(map(self._part, rows)))

    def each_family(
        self, job: Callable[[Family], Result], *, needs_species: bool = True
    ) -> "Results[Result]":
        """Run a picklable job on every family. Raises `InputError` if none gave a result."""
        placer = replace(self._placer, species=self.species if needs_species else None)
        keys, store = self._keys(job), self._journal or self._store
        done = self._journal.keys().intersection(keys) if self._journal else set()
        if self._work.resume:
            self._work.say(
                f"going on after {len(done):,} finished families"
                if done
                else "there is no stopped run with these options, so it starts afresh"
            )
        results = Results[Result](self, store, resumed=done)
        outcomes = self._outcomes(
            partial(run_job, job, placer, isinstance(store, Store)), keys, done
        )
        warnings, lost, faults = Warnings(), Counter[Row](), []
        for index, (key, (_, rows)) in enumerate(zip(keys, self.plan.families, strict=True)):
            outcome: Outcome = (
                packing.unpack_stranger(store[key]) if key in done else next(outcomes)
            )
            if outcome.fault and self._work.stop_at_fault:
                raise outcome.fault
            warnings.merge(outcome.warnings)
            lost.update(outcome.lost_trees(rows))
            faults += outcome.named_faults
            if outcome.fault:
                results.fault = results.fault or outcome.fault
            else:
                results.add(index, key)
        raise_all(with_advice(fault, self.plan, self.reading) for fault in faults)
        if not results:
            raise with_advice(
                results.fault or nothing_read(self.plan.rows), self.plan, self.reading
            )
        self.account = account(self.plan, lost)
        said = messages(self.plan, self.reading, needs_species)
        empty = [LeftOut(f"left out {fault.line}") for fault in empty_runs(self.plan)]
        lines = left_out_first([*empty, *warnings.lines(), *said, *self._scan.assumed])
        results.warnings = [line for line in lines if not isinstance(line, Remark)]
        results.notes = [line for line in lines if isinstance(line, Remark)]
        return results

    def _keys(self, job: object) -> list[str]:
        """In a journal, a family's key changes whenever its files or the options do."""
        self._jobs += 1
        if not self._journal:
            return [f"job {self._jobs}/{index}" for index in range(len(self.plan.families))]
        species = self.plan.species and packing.content_of(self.plan.species)
        # A function's address is new in each process.
        whole = packing.digest((self.reading.digest, species, re.sub(r" at 0x\w+", "", repr(job))))
        return [
            packing.digest((whole, name, [(r.label, r.trees, stamp_of(r.file)) for r in rows]))
            for name, rows in self.plan.families
        ]

    def _outcomes(
        self, run: Callable[..., Any], keys: list[str], done: set[str]
    ) -> Iterator[Outcome]:
        """Of the families that are not done. Each is stored, with its result, as it comes."""
        families, store = self.plan.families, self._journal or self._store
        waiting = [index for index, key in enumerate(keys) if key not in done]
        self._scan.keep(row.file for index in waiting for row in families[index][1] if row.stretch)

        def size_of(index: int) -> int:
            rows = (row for row in families[index][1] if row.stretch)
            return _BYTES_PER_NODE * sum(len(row.trees) * row.nodes for row in rows)

        most = min(
            _FAMILIES_AT_ONCE, len(waiting) // (_BATCHES_PER_WORKER * self._work.threads) + 1
        )
        every = batches(waiting, size_of, most)
        tasks = (
            [(families[index][0], list(map(self._part, families[index][1]))) for index in batch]
            for batch in every
        )
        found = self._workers.map(run, tasks, list(map(len, every)), "families")
        for batch, pairs in zip(every, found, strict=True):
            records = {}
            for index, (outcome, result) in zip(batch, pairs, strict=True):
                if not outcome.fault:
                    records[f"{keys[index]}/result"] = result
                    records |= {keys[index]: packing.pack(outcome)} if self._journal else {}
            store.update(records)
            yield from (outcome for outcome, _ in pairs)


class Results(Generic[Result]):
    """Each family's name and result, in the order of the plan. They are read back on demand."""

    def __init__(self, runs: Runs, store: Any, resumed: set[str]) -> None:
        self.runs, self._store, self._resumed = runs, store, resumed
        self._finished: list[tuple[int, str]] = []
        self.fault: InputError | None = None  # of the first family that gave no result
        self.warnings: list[str] = []
        self.notes: list[str] = []

    def add(self, index: int, key: str) -> None:
        self._finished.append((index, key))

    @property
    def species(self) -> SpeciesTree:
        return self.runs.species

    def __len__(self) -> int:
        return len(self._finished)

    def __getitem__(self, position: int) -> tuple[str, Result]:
        index, key = self._finished[position]
        result = self._store[f"{key}/result"]
        if isinstance(self._store, Store):
            result = (
                packing.unpack_stranger(result) if key in self._resumed else packing.unpack(result)
            )
        return self.runs.plan.families[index][0], result

    def __iter__(self) -> Iterator[tuple[str, Result]]:
        return map(self.__getitem__, range(len(self)))

    def family(self, position: int) -> Family:
        """A family loaded again, for a closer look."""
        return self.runs.family(self._finished[position][0])


@contextmanager
def open_runs(
    listed: Sequence[Run],
    reading: ReadOptions,
    work: Work,
    grouping: Grouping = Grouping.MATCHED,
) -> Iterator[Runs]:
    """Scan and plan. Raises `InputError` if the plan cannot be followed."""
    if grouping is Grouping.COMPARED and all(run.is_file for run in listed):
        work = replace(work, threads=1)  # they go to the one comparison of all trees
    with ExitStack() as stack:
        runs = Runs(listed, reading, work, stack)
        plan = runs.make_plan(grouping)
        if target := reading.plan_file:  # at once, since it is wanted most when the work fails
            folder = "" if is_stream(target) else str(Path(target).parent)
            with Outputs(path for run in listed for path in run.paths) as outputs:
                outputs.write(target, runs.plan_text(folder))
        refuse_unusable(plan, runs.reading)
        yield runs
