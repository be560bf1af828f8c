"""Runs a job on every family of a plan, and keeps the results on disk."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from plr_tool.errors import InputError, LeftOut, Remark, raise_all
from plr_tool.model.species import SpeciesTree
from plr_tool.runs import packing
from plr_tool.runs.check.account import account
from plr_tool.runs.check.messages import messages
from plr_tool.runs.check.refusals import empty_runs, with_advice
from plr_tool.runs.family import Family
from plr_tool.runs.jobs import Outcome, run_job
from plr_tool.runs.notes import Warnings, left_out_first
from plr_tool.runs.plan.rows import Row
from plr_tool.workers.store import Store
from plr_tool.workers.tasks import batches

if TYPE_CHECKING:
    from plr_tool.runs.load import Runs

Result = TypeVar("Result")
_FAMILIES_AT_ONCE, _BATCHES_PER_WORKER = 50, 8


class Results(Generic[Result]):
    """Each family's name and result, in the order of the plan. They are read back on demand."""

    def __init__(
        self,
        runs: "Runs",
        job: Callable[[Family], Result],
        needs_species: bool,
        store: Store | None,
    ) -> None:
        self.runs, self._store = runs, store
        self._in_memory: dict[str, Any] = {}  # if there is no store
        self._keys = _keys(runs, job)
        self._resumed = (
            store.keys().intersection(self._keys) if store and runs.work.resume else set()
        )
        if self._resumed:
            runs.work.say(f"going on after {len(self._resumed):,} finished families")
        elif runs.work.resume:
            runs.work.say("there is no stopped run with these options, so it starts afresh")
        placer = replace(runs.placer, species=runs.species if needs_species else None)
        warnings, lost = self._gather(self._outcomes(partial(run_job, job, placer, bool(store))))

        self.account = account(runs.plan, lost)
        empty = [LeftOut(f"left out {fault.line}") for fault in empty_runs(runs.plan)]
        said = messages(runs.plan, runs.reading, needs_species)
        lines = left_out_first([*empty, *warnings.lines(), *said, *runs.scan.assumed])
        self.warnings = [line for line in lines if not isinstance(line, Remark)]
        self.notes: list[str] = [line for line in lines if isinstance(line, Remark)]

    def _outcomes(self, run: Callable[..., Any]) -> Iterator[Outcome]:
        """Of the families that are still to do. Each is stored, with its result, as it comes."""
        runs, families = self.runs, self.runs.plan.families
        waiting = [index for index, key in enumerate(self._keys) if key not in self._resumed]
        runs.scan.keep(row.file for index in waiting for row in families[index][1] if row.stretch)
        most = min(_FAMILIES_AT_ONCE, len(waiting) // (_BATCHES_PER_WORKER * runs.work.threads) + 1)
        every = batches(waiting, lambda index: sum(row.size for row in families[index][1]), most)
        tasks = (list(map(runs.parts, batch)) for batch in every)
        found = runs.workers.map(run, tasks, list(map(len, every)), "families")
        for batch, pairs in zip(every, found, strict=True):
            records = {}
            for index, (outcome, result) in zip(batch, pairs, strict=True):
                if not outcome.fault:
                    records[f"{self._keys[index]}/result"] = result
                    if runs.journal:
                        records[self._keys[index]] = packing.pack(outcome)
            (self._store or self._in_memory).update(records)
            yield from (outcome for outcome, _ in pairs)

    def _gather(self, fresh: Iterator[Outcome]) -> tuple[Warnings, Counter[Row]]:
        """The jobs' warnings, and how many trees of each row they left out."""
        runs, self._finished = self.runs, list[int]()
        warnings, lost, named_faults, first_fault = Warnings(), Counter[Row](), [], None
        for index, key in enumerate(self._keys):
            outcome: Outcome = self._read(key, key) if key in self._resumed else next(fresh)
            if outcome.fault and runs.work.stop_at_fault:
                raise outcome.fault
            warnings.merge(outcome.warnings)
            lost.update(outcome.lost_trees(runs.plan.families[index][1]))
            named_faults += outcome.named_faults
            first_fault = first_fault or outcome.fault
            self._finished += [] if outcome.fault else [index]
        faults: list[InputError] = named_faults or (
            [first_fault] if first_fault and not self else []
        )
        raise_all(with_advice(fault, runs.plan, runs.reading) for fault in faults)
        return warnings, lost

    def _read(self, key: str, record: str) -> Any:
        if self._store is None:
            return self._in_memory[record]
        unpack = packing.unpack_stranger if key in self._resumed else packing.unpack
        return unpack(self._store[record])

    @property
    def species(self) -> SpeciesTree:
        return self.runs.species

    def __len__(self) -> int:
        return len(self._finished)

    def __getitem__(self, position: int) -> tuple[str, Result]:
        index = self._finished[position]
        key = self._keys[index]
        return self.runs.plan.families[index][0], self._read(key, f"{key}/result")

    def __iter__(self) -> Iterator[tuple[str, Result]]:
        return map(self.__getitem__, range(len(self)))

    def family(self, position: int) -> Family:
        """A family loaded again, for a closer look."""
        return self.runs.family(self._finished[position])


def _keys(runs: "Runs", job: object) -> list[str]:
    """In a journal, a family's key changes whenever its files or the options do."""
    if not runs.journal:
        return list(map(str, range(len(runs.plan.families))))
    species = runs.plan.species and packing.content_of(runs.plan.species)
    # A function's address is new in each process.
    whole = packing.digest((runs.reading.digest, species, re.sub(r" at 0x\w+", "", repr(job))))
    return [
        packing.digest((whole, name, [(row.label, row.trees, row.file.digest) for row in rows]))
        for name, rows in runs.plan.families
    ]
