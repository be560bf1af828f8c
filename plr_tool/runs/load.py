"""Hands each family to a job."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import TypeVar

from plr_tool.model.species import SpeciesTree
from plr_tool.runs.family import Family
from plr_tool.runs.grouping import Grouping
from plr_tool.runs.listing import Run
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.streaming import Results as Results
from plr_tool.runs.streaming import each_family
from plr_tool.runs.study import Study
from plr_tool.workers.work import Work

Result = TypeVar("Result")


@dataclass
class Runs:
    """All inputs of a command, with their plan."""

    study: Study
    work: Work
    grouping: Grouping
    stack: ExitStack
    account: list[str] = field(default_factory=list)  # a line per method, once a job has run

    @property
    def methods(self) -> list[str]:
        return self.study.methods

    @property
    def reading(self) -> ReadOptions:
        return self.study.reading

    @property
    def species(self) -> SpeciesTree:
        """The tree in which all families are measured."""
        return self.study.first_reference()

    @property
    def by_genes(self) -> bool:
        return self.study.apart

    @property
    def only_files(self) -> bool:
        return self.study.only_files

    @property
    def own_trees(self) -> list[SpeciesTree]:
        return self.study.own_trees()

    def each_family(
        self, job: Callable[[Family], Result], *, needs_species: bool = True
    ) -> Results[Result]:
        """Run a picklable job on every family. Raises `InputError` if none gave a result."""
        expects_all = self.grouping is Grouping.CONTEST
        return self.stack.enter_context(
            each_family(
                self.study, job, self.work, needs_reference=needs_species, expects_all=expects_all
            )
        )


@contextmanager
def open_runs(
    listed: Sequence[Run], reading: ReadOptions, work: Work, grouping: Grouping = Grouping.MATCHED
) -> Iterator[Runs]:
    study = Study.open(listed, reading, apart=grouping is Grouping.SEPARATE)
    if grouping is Grouping.COMPARED and (len(study.runs) == 1 or study.only_files):
        study = Study.open(listed, replace(reading, keeps_twins=True), apart=True)
    with ExitStack() as stack:
        yield Runs(study, work, grouping, stack)
