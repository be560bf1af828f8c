"""The study of one family. An analysis that fails costs only its own part."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from statistics import fmean
from typing import Generic, TypeVar

import numpy as np

from plr_tool.analysis.benchmark.family import Record as Scores
from plr_tool.analysis.benchmark.family import score_family
from plr_tool.analysis.benchmark.options import BenchmarkOptions
from plr_tool.analysis.compare.means import MeanDistances, mean_distances
from plr_tool.analysis.consensus.doubts import TRUSTED
from plr_tool.analysis.consensus.family import FamilyMedian, family_median
from plr_tool.analysis.events import Counts, family_counts
from plr_tool.analysis.shared.settings import Settings
from plr_tool.errors import InputError
from plr_tool.io.tables import Cell
from plr_tool.measures.relations import nodes_in
from plr_tool.model.counts import count_events
from plr_tool.model.events import EXTANT
from plr_tool.model.graph import SampleGraph
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, pick
from plr_tool.runs.family import Family
from plr_tool.runs.graphs import graphs_of
from plr_tool.runs.notes import Warnings

FAMILY_COLUMNS = (
    "family",
    "genes",
    "methods",
    "plr",
    "agreement",
    "doubtful",
    "duplications",
    "transfers",
    "losses",
)
Part = TypeVar("Part")
Shown = TypeVar("Shown")


@dataclass(frozen=True)
class StudyOptions:
    """What is the same for every family."""

    methods: list[str]  # with the reference
    reference: str | None
    settings: Settings
    min_support: float

    @property
    def rivals(self) -> list[str]:
        """The methods that make the consensus."""
        return [method for method in self.methods if method != self.reference]

    @property
    def benchmark(self) -> BenchmarkOptions:
        return BenchmarkOptions(
            self.methods, self.reference, self.settings, means=True, accuracy=True
        )


@dataclass(frozen=True)
class Figures:
    """A family in a few numbers. None needs a consensus or a comparison that it lacks."""

    genes: int
    methods: int
    inputs: int = 0
    plr: float | None = None
    agreement: float | None = None
    doubtful: int | None = None
    duplications: float | None = None
    transfers: float | None = None
    losses: float | None = None
    nodes: Counter[int] = field(default_factory=Counter)  # the inner ones, by event
    trusted: Counter[int] = field(default_factory=Counter)

    def row(self, family: str) -> list[Cell]:
        return [family, *(getattr(self, name) for name in FAMILY_COLUMNS[1:])]


@dataclass(frozen=True)
class Reading:
    """A family's one tree, by a method or by all."""

    median: FamilyMedian
    counts: Counts
    supports: Floats  # of each node: the consensus's, or for a single input its file's; else NaN


@dataclass(frozen=True)
class Studied:
    """All that is known of a family while it is in a worker."""

    species: SpeciesTree
    genes: dict[str, str]  # with their species, in alphabetical order
    figures: Figures
    counts: dict[str, Counts]
    distances: MeanDistances | None
    consensus: Reading | None
    by_method: dict[str, Reading]


@dataclass(frozen=True)
class Record(Generic[Shown]):
    """What is kept of a family."""

    genes: dict[str, str]
    figures: Figures
    counts: dict[str, Counts]
    median: FamilyMedian | None
    distances: MeanDistances | None
    scores: Scores | None
    shown: Shown


Describe = Callable[[Studied, StudyOptions], Shown]


class _Parts:
    """Runs the commands' jobs on one family, and says once what each of them has to say."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self._lacking: dict[str, InputError] = {}  # the results that lack it, and why

    def run(self, job: Callable[[Family], Part]) -> Part:
        own, kept = replace(self.family, warnings=Warnings()), self.family.warnings.causes
        try:
            return job(own)
        finally:
            for kind, cause in own.warnings.causes.items():
                if kind not in kept or cause.count > kept[kind].count:
                    kept[kind] = cause

    def attempt(self, job: Callable[[Family], Part], result: str) -> Part | None:
        """None if the job fails, and `result` then lacks the family."""
        try:
            return self.run(job)
        except InputError as error:
            self.leave_out(result, error)
            return None

    def leave_out(self, result: str, error: InputError) -> None:
        self._lacking[result] = error

    def say_left_out(self) -> None:
        """In one line, since trees that cannot be compared fail each analysis in the same way."""
        if self._lacking:
            *others, last = self._lacking
            results = f"{', '.join(others)} and {last}" if others else last
            first = next(iter(self._lacking.values()))
            self.family.warnings.leave_out(first, f"{self.family.name} from {results}")


def study_family(family: Family, options: StudyOptions, describe: Describe[Shown]) -> Record[Shown]:
    """The job of `plr study`. `describe` makes the family's part of the page."""
    parts, settings = _Parts(family), replace(options.settings, threads=1)

    counts = parts.run(partial(family_counts, min_support=options.min_support))
    graphs = parts.run(partial(graphs_of, in_part=settings.shared_genes))

    def reading(own: Family, methods: list[str]) -> Reading:
        median = family_median(own, settings, True, {method: graphs[method] for method in methods})
        is_alone = list(median.samples.values()) == [1]
        supports = _own_supports(median, graphs[methods[0]]) if is_alone else median.support
        if is_alone and methods[0] in counts:
            return Reading(median, counts[methods[0]], supports)
        found = count_events(SampleGraph.of([median.history]), own.species)
        return Reading(median, Counts(found.table, dict(found.routes)), supports)

    rivals = [method for method in graphs if method != options.reference]
    consensus = parts.attempt(partial(reading, methods=rivals), "the consensus") if rivals else None
    by_method = {}
    for method in graphs:
        job, result = partial(reading, methods=[method]), f"the page's trees of {method}"
        if own := consensus if rivals == [method] else parts.attempt(job, result):
            by_method[method] = own

    distances = scores = None
    if len(options.methods) > 1:
        distances = parts.attempt(partial(mean_distances, settings=settings), "the distances")
    if distances and distances.fault:
        parts.leave_out("some distances" if distances.rows else "the distances", distances.fault)
    if options.reference:
        scores = parts.attempt(partial(score_family, options=options.benchmark), "the ranking")
    if scores and distances and distances.fault and not all(one.means for one in scores.contests):
        parts.leave_out("the ranking", distances.fault)
    parts.say_left_out()

    genes = _genes(graphs.values(), family.species)
    methods = sum(method != options.reference for method in counts)
    figures = _figures(Figures(len(genes), methods), consensus, distances, options)
    studied = Studied(family.species, genes, figures, counts, distances, consensus, by_method)
    median = replace(consensus.median, doubts=[]) if consensus else None
    return Record(genes, figures, counts, median, distances, scores, describe(studied, options))


def _own_supports(median: FamilyMedian, graph: SampleGraph) -> Floats:
    """As shares, if the file has them from 0 to 1 or to 100."""
    unknown = np.full(median.tree.size, np.nan)
    stated = graph.supports[np.isfinite(graph.supports)]
    if not len(stated) or stated.min() < 0 or stated.max() > 100:
        return unknown
    (history,) = graph.histories()
    supports: Floats = history.supports[nodes_in(history, median.tree)]
    return supports if stated.max() <= 1 + 1e-9 else supports / 100


def _genes(graphs: Iterable[SampleGraph], species: SpeciesTree) -> dict[str, str]:
    genes: dict[str, str] = {}
    for graph in graphs:
        leaves = np.flatnonzero(graph.event == EXTANT)
        names, homes = pick(graph.names, graph.name[leaves]), graph.species[leaves]
        genes.update(zip(names, pick(species.labels, homes), strict=True))
    return dict(sorted(genes.items()))


def _figures(
    known: Figures,
    consensus: Reading | None,
    distances: MeanDistances | None,
    options: StudyOptions,
) -> Figures:
    rows = distances.rows if distances else []
    between = [means["plr"] for a, b, means in rows if options.reference not in (a, b)]
    plr = fmean(between) if between else None
    if consensus is None:
        return replace(known, plr=plr)
    median, tree = consensus.median, consensus.median.tree
    events, support = tree.event[~tree.is_leaf], median.support[~tree.is_leaf]
    inputs, agreement, doubtful = sum(median.samples.values()), None, None
    if inputs > 1:  # a tree agrees with itself, which tells nothing
        plr = plr if len(options.rivals) > 1 else median.mean_plr
        agreement = float(np.mean(support >= 1 - 1e-9)) if len(support) else 1
        doubtful = int(np.count_nonzero(support < TRUSTED))
    return Figures(
        len(tree.leaves),
        known.methods,
        inputs,
        plr,
        agreement,
        doubtful,
        float(consensus.counts.of("duplications").sum()),
        float(consensus.counts.of("transfers_in").sum()),
        float(consensus.counts.of("losses").sum()),
        Counter(events.tolist()),
        Counter(events[support >= TRUSTED].tolist()),
    )
