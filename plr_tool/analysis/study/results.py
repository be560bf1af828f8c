"""The records of all families, as the tables of the single commands and a table of families."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from math import comb
from operator import attrgetter
from statistics import fmean
from typing import Any, Generic

from plr_tool.analysis.benchmark.accuracy import ACCURACY_COLUMNS
from plr_tool.analysis.benchmark.results import BenchmarkResults
from plr_tool.analysis.benchmark.summary import Summary, summarise
from plr_tool.analysis.compare.means import mean_distance_table
from plr_tool.analysis.consensus import results as consensus
from plr_tool.analysis.convert import Preparing
from plr_tool.analysis.events import BRANCH_COLUMNS, LIST_COLUMNS, ROUTE_COLUMNS, Counts, Events
from plr_tool.analysis.study.annotations import Annotations, read_annotations
from plr_tool.analysis.study.family import (
    FAMILY_COLUMNS,
    Describe,
    Figures,
    Part,
    Record,
    Shown,
    StudyOptions,
    study_family,
)
from plr_tool.errors import InputError, LeftOut, counted
from plr_tool.io import tables
from plr_tool.io.newick import render_species
from plr_tool.io.source import Source
from plr_tool.runs.load import Runs
from plr_tool.runs.notes import left_out_first

TABLES = (
    "families.tsv",
    "distances.tsv",
    "branches.tsv",
    "transfers.tsv",
    "events.tsv",
    "consensus.nhx",
    "support.tsv",
    "species.nwk",
)
REFERENCE_TABLES = ("summary.tsv", "accuracy.tsv")
Pair = tuple[str, str]  # of methods


@dataclass(frozen=True)
class _Parts(Generic[Part]):
    """One analysis's part of each family that has it. Every pass reads the records anew."""

    records: Iterable[tuple[str, Record[Any]]]
    part: Callable[[Record[Any]], Part | None]
    count: int

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[tuple[str, Part]]:
        for name, record in self.records if self.count else ():
            if (part := self.part(record)) is not None:
                yield name, part


class Study(Generic[Shown]):
    """Goes through all families. Raises `InputError` if none can be studied."""

    def __init__(
        self,
        runs: Runs,
        options: StudyOptions,
        describe: Describe[Shown],
        annotations: Source | None,
        seed: int,
    ) -> None:
        _require_methods(options)
        consensus.require_usable(options.settings, runs.species)
        self.options = options
        self.records = runs.each_family(partial(study_family, options=options, describe=describe))
        self.species = self.records.species

        self.names: list[str] = []
        self.figures: list[Figures] = []
        self.genes: list[list[str]] = []
        self.mean_counts = Counts.none(self.species)  # each family's mean over its methods, summed
        self.shown: list[Shown] = []
        self._having: Counter[str] = Counter()  # how many families have each part
        # Methods can be set side by side only on the families that all of them have.
        self.common_counts = {method: Counts.none(self.species) for method in options.rivals}
        homes: dict[str, str] = {}
        distances: list[dict[Pair, float]] = []
        for name, record in self.records:
            self.names.append(name)
            self.figures.append(record.figures)
            self.genes.append(list(record.genes))
            self.shown.append(record.shown)
            self._having.update(part for part, own in vars(record).items() if own is not None)
            homes.update(record.genes if annotations else {})
            self._add_counts(record.counts)
            rows = record.distances.rows if record.distances else ()
            distances.append(
                {(a, b): means["plr"] for a, b, means in rows if options.reference not in (a, b)}
            )
        pairs = comb(len(options.rivals), 2)
        self.shared_plr = _mean_plr(distances)
        self.common_plr = _mean_plr(own for own in distances if len(own) == pairs)

        self.annotations = Annotations()
        if annotations:
            exact = runs.reading.exact_names
            self.annotations = read_annotations(
                annotations, self.names, homes, FAMILY_COLUMNS, exact
            )
        self.family_annotations = list(map(self.annotations.of_family, self.names, self.genes))

        self.events = Events(runs, self.records, options.min_support, attrgetter("counts"))
        self.scores: BenchmarkResults | None = None
        self.summary: Summary | None = None
        if options.reference:
            self.scores = BenchmarkResults(options.benchmark, self.species, self._parts("scores"))
            self.summary = summarise(self.scores, seed)

        self.warnings = left_out_first(
            [
                *self.records.warnings,
                *self.events.own_warnings,
                *self._unranked(),
                *self.annotations.warnings,
            ]
        )
        alone = consensus.single_note([own.inputs for own in self.figures])
        self.notes = [*self.records.notes, *self.events.own_notes, *alone, *self.annotations.notes]

    def _parts(self, name: str) -> _Parts[Any]:
        return _Parts(self.records, attrgetter(name), self._having[name])

    def _unranked(self) -> Iterator[str]:
        """Other warnings say why: a method lacks a family, or its tree cannot be compared."""
        if not self.scores or len(self.scores.common) == len(self.names):
            return
        scored = f"could be scored against {self.options.reference} for every method"
        if ranked := len(self.scores.common):
            families = counted(len(self.names), "family")
            yield LeftOut(f"the ranking rests on only the {ranked:,} of {families} that {scored}")
        else:
            yield LeftOut(f"no family {scored}, so none can be ranked")

    def _add_counts(self, counts: dict[str, Counts]) -> None:
        rivals = {method: counts[method] for method in self.options.rivals if method in counts}
        for method, own in rivals.items():
            if len(rivals) == len(self.common_counts):
                self.common_counts[method].add(own)
            routes = {route: count / len(rivals) for route, count in own.routes.items()}
            self.mean_counts.add(Counts(own.table / len(rivals), routes))

    def most_disputed(self) -> list[int]:
        """The places of all families. Where nothing is in dispute, the larger come first."""
        keys = [(own.plr or 0, own.doubtful or 0, own.genes) for own in self.figures]
        return sorted(range(len(keys)), key=keys.__getitem__, reverse=True)

    @property
    def family_columns(self) -> list[str]:
        return [*FAMILY_COLUMNS, *self.annotations.columns]

    @property
    def family_rows(self) -> Iterator[list[tables.Cell]]:
        for name, own, cells in zip(self.names, self.figures, self.family_annotations, strict=True):
            yield [*own.row(name), *cells]

    def tables(self) -> Iterator[tuple[str, Iterable[str]]]:
        """The name and text of each of TABLES, and with a reference of REFERENCE_TABLES."""
        species, events, preparing = self.species, self.events, Preparing("nhx")
        medians, distances = self._parts("median"), self._parts("distances")
        yield "families.tsv", tables.lines(self.family_columns, self.family_rows)
        yield "distances.tsv", mean_distance_table(distances, self.options.settings, species)
        yield "branches.tsv", tables.lines(BRANCH_COLUMNS, events.branch_rows())
        yield "transfers.tsv", tables.lines(ROUTE_COLUMNS, events.route_rows())
        yield "events.tsv", tables.lines(LIST_COLUMNS, events.list_rows())
        yield (
            "consensus.nhx",
            consensus.conversion(medians, species, preparing).text() if medians else [],
        )
        supports = consensus.support_rows(medians, species)
        yield "support.tsv", tables.lines(consensus.SUPPORT_COLUMNS, supports)
        yield "species.nwk", [render_species(preparing.tree_for(species)), ";\n"]
        if self.scores and self.summary:
            yield "summary.tsv", tables.lines(self.summary.header, self.summary.rows())
            yield "accuracy.tsv", tables.lines(ACCURACY_COLUMNS, self.scores.accuracy_rows())


def _mean_plr(families: Iterable[dict[Pair, float]]) -> dict[Pair, tuple[float, int]]:
    """For each pair of methods, its mean over those of the families that have it, and how many."""
    values: dict[Pair, list[float]] = {}
    for family in families:
        for pair, plr in family.items():
            values.setdefault(pair, []).append(plr)
    return {pair: (fmean(own), len(own)) for pair, own in values.items()}


def _require_methods(options: StudyOptions) -> None:
    if options.reference and options.reference not in options.methods:
        cause = "it is a plain tree, and no reconciliation to score against"
        raise InputError(cause, options.reference)
    if not options.rivals:
        hint = "Give the runs to study beside it."
        raise InputError("the reference is the only method", options.reference or "", hint=hint)
