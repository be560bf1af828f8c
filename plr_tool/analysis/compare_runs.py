"""`plr compare` on whatever the user gave: files, one folder, or several runs."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from plr_tool.analysis.compare import Comparison, WholeRun, compare_all, compare_in
from plr_tool.analysis.scoring import Scoring
from plr_tool.analysis.settings import Settings
from plr_tool.errors import InputError, LeftOut, listing, raise_all
from plr_tool.model.events import EXTANT
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.family import ALL_LOST, Family
from plr_tool.runs.listing import Run
from plr_tool.runs.notes import left_out_first
from plr_tool.runs.reading import Reading
from plr_tool.runs.runner import Work
from plr_tool.runs.streaming import Results, each_family
from plr_tool.runs.study import Study

_FAMILIES_REPORTED = 3


@dataclass(frozen=True)
class Compared:
    """One comparison of all trees, or for several runs one per family, read back on demand."""

    reference: SpeciesTree
    scoring: Scoring
    warnings: list[str]
    notes: list[str]
    parts: Comparison | Results[Comparison]

    @property
    def by_family(self) -> bool:
        return isinstance(self.parts, Results)

    def __iter__(self) -> Iterator[Comparison]:
        if isinstance(self.parts, Comparison):
            yield self.parts
            return
        for _, part in self.parts:
            yield part.under(self.scoring)

    def for_report(self) -> Comparison:
        """All trees, or those of the families in which the runs differ most."""
        if isinstance(self.parts, Comparison):
            return replace(self.parts, warnings=self.warnings)
        means: dict[tuple[str, str], list[float]] = {}
        largest: dict[int, float] = {}  # of each family that two runs have
        for index, part in enumerate(self):
            rows = list(part.means(["plr"]))
            if rows:
                largest[index] = max(value for *_, (value,) in rows)
            for _, a, b, (value,) in rows:
                means.setdefault((a, b), []).append(value)
        chosen = sorted(largest, key=lambda index: -largest[index])[:_FAMILIES_REPORTED]
        chosen = [index for index in chosen if largest[index] > 0] or chosen[:1]
        methods, settings = self.parts.study.methods, self.scoring.settings
        parts = [_compared(self.parts.family(k), settings, methods) for k in chosen]
        whole = WholeRun(len(largest), {pair: float(np.mean(own)) for pair, own in means.items()})
        joined = Comparison.joined([part.under(self.scoring) for part in parts])
        return replace(joined, warnings=self.warnings, whole_run=whole)


@dataclass(frozen=True)
class Place:
    method: str
    file: str


def own_trees(family: Family) -> list[tuple[Place, Reconciliation]]:
    """Each tree in its own species tree, labelled by its file."""
    trees, errors = [], []
    for sample, history in family.histories():
        if EXTANT not in history.event:
            family.warnings.add(history.origin, ALL_LOST)
            continue
        if family.name and not history.family:
            history = history.changed(family=family.name)
        try:
            trees.append(
                (Place(sample.method, sample.file), family.reading.reduce(history, sample.label))
            )
        except InputError as error:
            errors.append((sample, error))
    raise_all(fault for sample, fault in errors if sample.is_loose)
    for sample, fault in errors:
        family.leave_out(sample, fault)
    return trees


def _compared(family: Family, settings: Settings, methods: Sequence[str]) -> Comparison:
    by_method = family.reconciliations(in_part=settings.shared_genes)
    if missing := [method for method in methods if method not in family.by_method()]:
        text = LeftOut(f"it is missing from {listing(missing, 3)}")
        family.warnings.add(f"family {family.name}", text)
    trees = [tree for own in by_method.values() for tree in own]
    inputs = [method for method, own in by_method.items() for _ in own]
    comparison = compare_in(family.species, trees, settings, inputs, family.name)
    if comparison.mismatches:
        raise comparison.mismatches[0]
    family.warnings.add_all("", comparison.warnings if len(trees) > 1 else ())
    return comparison


def _without_histories(family: Family, settings: Settings, methods: Sequence[str]) -> Comparison:
    """Only the report needs them, and it reads its few families again."""
    comparison = _compared(family, settings, methods)
    trees = [replace(tree, history=None) for tree in comparison.trees]
    return replace(comparison, trees=trees).under(comparison.scoring)


@contextmanager
def compare_runs(
    runs: Sequence[Run], reading: Reading, settings: Settings, work: Work
) -> Iterator[Compared]:
    """Raises `InputError` if there is no pair to report."""
    # A folder stands for its files, of which two may well be two programs that agree.
    files = replace(reading, keeps_twins=True)
    if len(runs) == 1 or all(run.is_file for run in runs):
        yield _by_genes(Study.open(runs, files, apart=True), settings, work)
        return
    study = Study.open(runs, reading)
    if len(study.runs) == 1:  # the others were plain trees
        yield _by_genes(Study.open(runs, files, apart=True), settings, work)
        return
    job = partial(_without_histories, settings=settings, methods=study.methods)
    with each_family(study, job, work) as results:
        tight, has_pairs = True, False
        for _, part in results:
            tight = tight and part.scoring.tight
            has_pairs = has_pairs or any(len(set(part.inputs_of(one))) > 1 for one in part.families)
        if not has_pairs:
            raise InputError(f"nothing could be compared: {results.warnings[0]}")
        scoring = replace(part.scoring, tight=tight)
        yield Compared(results.species, scoring, results.warnings, results.notes, results)


def trees_in(
    study: Study, work: Work
) -> tuple[list[tuple[Place, Reconciliation]], list[str], list[str]]:
    """All trees at once; then the warnings, and the notes."""
    if study.only_files:
        family = Family("", list(study.samples()), study.reading, None)
        trees = own_trees(family)
        tallied = study.tally().warnings(study.reading)
        warnings, notes = [*family.warnings.lines(), *tallied, *study.assumed], study.notes
    else:
        with each_family(study, own_trees, work, needs_reference=False) as results:
            trees = [tree for _, own in results for tree in own]
            warnings, notes = results.warnings, results.notes
    if not trees:
        for sample in study.samples():
            if isinstance(sample.history, InputError):
                raise sample.history
            study.reading.reduce(sample.history, "")  # raises, since every gene is lost
        raise study.nothing_found()
    return trees, warnings, notes


def _by_genes(study: Study, settings: Settings, work: Work) -> Compared:
    """Trees with the same genes are a family, whatever their files are called."""
    found, warnings, notes = trees_in(study, work)
    # A folder stands for its files.
    start = "" if study.only_files else study.methods[0] + "/"
    trees = [
        replace(tree, label=tree.label.removeprefix(start)) if start else tree for _, tree in found
    ]
    inputs = [place.file.removeprefix(start) for place, _ in found]
    comparison = compare_all(trees, settings, study.reading, inputs, tolerant=not study.only_files)
    try:
        comparison.require_pairs()
    except InputError as error:
        # What was left out may be the cause, such as a table that matched no gene.
        reasons = [str(line) for line in warnings if isinstance(line, LeftOut)][:3]
        if not (reasons or study.only_files or comparison.mismatches):
            reasons = ["To compare whole runs, give each as an input of its own."]
        if not reasons:
            raise
        raise error.advising("\n".join(reasons)) from None
    warnings = left_out_first([*warnings, *comparison.warnings])
    return Compared(comparison.reference, comparison.scoring, warnings, notes, comparison)
