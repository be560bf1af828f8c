"""Opens the runs, and hands each family of the plan to a job."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from plr_tool.caching import cached_property
from plr_tool.errors import LeftOut, raise_all
from plr_tool.io.outputs import Outputs, is_stream
from plr_tool.labels import ancestors
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.check.refusals import nothing_read, refuse_unusable
from plr_tool.runs.content import content_of
from plr_tool.runs.family import Family
from plr_tool.runs.grouping import Grouping
from plr_tool.runs.listing import Run
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.placing import Part, Placer
from plr_tool.runs.plan.rows import RESULT, Plan, Row, by_method
from plr_tool.runs.plan.species import own_trees, trees_to_lend
from plr_tool.runs.plan.steps import is_settled, make_plan
from plr_tool.runs.reference import different, spelled_like
from plr_tool.runs.results import Results as Results
from plr_tool.runs.scan import Scan
from plr_tool.workers.store import Store, journal_at
from plr_tool.workers.tasks import Workers
from plr_tool.workers.work import Work

Result = TypeVar("Result")
_LARGE_FAMILIES = 12


class Runs:
    """All inputs of a command, with their plan. `open_runs` makes it."""

    def __init__(self, listed: Sequence[Run], reading: ReadOptions, work: Work, stack: ExitStack):
        self.only_files = all(run.is_file for run in listed)
        self.account: list[str] = []  # a line per method, once a job has run
        self.work, self.workers, self._listed, self._stack = (
            work,
            Workers(work, stack),
            listed,
            stack,
        )
        self.journal: Store | None = None
        if work.journal:
            self.journal = stack.enter_context(journal_at(work.journal, work.resume))
        self.scan = Scan(listed, reading, self.workers, self._new_store(), self.journal)
        self.reading = self.scan.reading

    def _new_store(self) -> Store:
        return self._stack.enter_context(closing(Store()))

    def make_plan(self, grouping: Grouping) -> Plan:
        scan = self.scan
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
        borrowed = [*self.scan.species_trees[:_LARGE_FAMILIES], *plain_trees]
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

    def _results_of(self, method: str) -> list[Row]:
        return [row for row in self.plan.rows if row.method == method and row.role == RESULT]

    def own_labels(self, method: str) -> tuple[str, ...]:
        """For each node of `species`, what all of that method's files call it, or ""."""
        rows = self._results_of(method)
        if trees := own_trees(rows, self.reading):
            return ancestors.common_labels(self.species, trees, self.reading.exact_names)
        used = _labels_in(rows)
        return tuple(label if label in used else "" for label in self.species.labels)

    def species_of(self, method: str) -> set[str]:
        """Those of that method's own species trees, if it has any, spelled as in `species`."""
        trees = own_trees(self._results_of(method), self.reading)
        alike = (spelled_like(tree, self.species, self.reading) for tree in different(trees))
        return {name for tree in alike for name in tree.species}

    def ancestor(self, name: str) -> int:
        """The node of `species` that the user means, by any of its names."""
        used = _labels_in(row for row in self.plan.rows if row.role == RESULT)
        exact = self.reading.exact_names
        return ancestors.node_named(name, self.species, self.own_trees, used, exact)

    def plan_text(self, folder: str = "") -> Iterator[str]:
        return self.plan.lines(folder, self.reading.names)

    def _part(self, row: Row) -> Part:
        if row.stretch is None:
            assert row.facts.fault is not None
            return Part(row.method, row.label, row.facts.fault, slice(1), 0, row.run.is_named, None)
        start, count = row.stretch.trees.start, row.facts.stretches[-1].trees.stop
        chosen = slice(row.trees.start - start, row.trees.stop - start)
        number = row.trees.start + 1 if count > 1 else 0
        trees = self.scan.trees(row.file, start)
        return Part(row.method, row.label, trees, chosen, number, row.run.is_named, row.given_tree)

    @cached_property
    def placer(self) -> Placer:
        results = [row for row in self.plan.rows if row.role == RESULT]
        treeless = by_method(row for row in results if row.stretch and not row.stretch.species_tree)
        large = {
            method: [
                self.scan.trees(row.file, row.stretch.trees.start)
                for row in sorted(rows, key=lambda row: -len(row.genes))[:_LARGE_FAMILIES]
                if row.stretch and len(rows) > 1
            ]
            for method, rows in treeless.items()
        }
        trusted, borrowed = trees_to_lend(self.plan, self.reading)
        return Placer(self.reading, self.plan.species, trusted, borrowed, large)

    def parts(self, index: int) -> tuple[str, list[Part]]:
        name, rows = self.plan.families[index]
        return name, list(map(self._part, rows))

    def family(self, index: int) -> Family:
        return self.placer.family(*self.parts(index))

    def each_family(
        self, job: Callable[[Family], Result], *, needs_species: bool = True, on_disk: bool = True
    ) -> Results[Result]:
        """Run a picklable job on every family. Raises `InputError` if none gave a result."""
        store = self.journal or (self._new_store() if on_disk else None)
        results = Results(self, job, needs_species, store)
        self.account = results.account
        return results


def _labels_in(rows: Iterable[Row]) -> set[str]:
    """Only the results that have no species tree list theirs."""
    return {one for row in rows if row.stretch for one in row.stretch.labels.split("\n")}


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
