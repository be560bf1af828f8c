"""Scores one family. A file that fails costs only its own rows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, product
from typing import Self

import numpy as np

from plr_tool.analysis.benchmark.accuracy import Pair, Tallies
from plr_tool.analysis.benchmark.options import BenchmarkOptions
from plr_tool.analysis.shared import comparison as compare
from plr_tool.analysis.shared.partners import leaf_mismatch, no_partner
from plr_tool.analysis.shared.scores import Matrix, Scores, normalised
from plr_tool.errors import InputError
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.runs.family import Family
from plr_tool.runs.method_names import numbered

NO_FILE = "has no file of this family"
Attempt = Reconciliation | InputError
Places = dict[str, tuple[compare.ComparedFamily, int]]  # where each tree's scores are, by its label


@dataclass
class Contest:
    """The rows of two methods: a row per pair of their samples, or under --means just one."""

    a: list[str]
    b: list[str]
    values: Matrix  # [a, b, column of the options]; NaN in a row that failed
    notes: dict[tuple[int, int], str]  # why rows failed
    pairs: int  # of samples
    failed: int
    means: list[float] | None = None  # over the pairs that were scored, if any
    farthest: tuple[float, str, str] = (-1, "", "")
    crossings: dict[int, float] = field(default_factory=dict)  # by species node, as a mean
    confusion: Matrix | None = None
    accuracy: Matrix | None = None  # as `Tallies.mean` gives it


@dataclass
class Record:
    tight: bool  # whether the tight bound holds for all trees of the family
    contests: list[Contest]


class Judging:
    """One family, on its way from samples to a record."""

    def __init__(self, family: Family, options: BenchmarkOptions) -> None:
        self.family, self.options = family, options
        self.attempts = family.attempts(in_part=options.settings.shared_genes)

    def grouped(self) -> Self:
        """Find the trees that can be compared."""
        attempts = chain.from_iterable(self.attempts.values())
        trees = [one for one in attempts if isinstance(one, Reconciliation)]
        comparison = compare.compare_in(self.family.species, trees, self.options.family_settings)
        self.family.warnings.add_all("", comparison.dropped_genes)
        self.tight = comparison.scoring.tight
        self.places: Places = {
            tree.label: (part, k)
            for part in comparison.families
            for k, tree in enumerate(part.trees)
        }
        return self

    def scored(self) -> Self:
        """One table holds all contests: the first methods' samples against the second methods'."""
        options, attempts = self.options, self.attempts
        self.labels = {
            one: numbered(one, len(attempts.get(one, ())) or 1) for one in options.methods
        }
        self.rows, self.row_of = _laid_out((a for a, _ in options.contests), self.labels)
        self.columns, self.column_of = _laid_out((b for _, b in options.contests), self.labels)
        self.parts = list(_scored_parts(self.rows, self.columns, self.places))
        return self

    def record(self) -> Record:
        family, options = self.family, self.options
        if len(references := self.attempts.get(options.reference_method or "", ())) > 1:
            family.warnings.add(
                f"family {family.name}",
                f"{options.reference_method} has {len(references):,} trees, which count as "
                "samples; if they are different families, give each a file of its own",
            )
        # A pair that cannot be scored stays NaN.
        table = np.full((len(self.rows), len(self.columns), len(options.columns)), np.nan)
        for rows, columns, scores in self.parts:
            table[np.array(rows)[:, None], columns] = _values(scores, options)
        contests = [self._contest(a, b, table) for a, b in options.contests]
        for contest in contests if options.stop_at_failure else ():
            for note in contest.notes.values():
                raise InputError(note, f"family {family.name}")
        tallies = Tallies()
        for contest in contests if options.accuracy else ():
            if contest.failed < contest.pairs:
                contest.accuracy = tallies.mean(_scored_pairs(contest, self.places))
        if options.settings.normalize == "max":
            _divide_by_largest(contests, options)
        for methods, contest in zip(options.contests, contests, strict=True):
            _average(contest, options, methods)
        return Record(self.tight, contests)

    def _contest(self, a: str, b: str, table: Matrix) -> Contest:
        values, labels = table[self.row_of[a], self.column_of[b]], self.labels
        contest = Contest(labels[a], labels[b], values, {}, len(labels[a]) * len(labels[b]), 0)
        failed = np.isnan(values[:, :, 0]).nonzero()
        for i, j in zip(failed[0].tolist(), failed[1].tolist(), strict=True):
            contest.notes[i, j] = _why_not(
                self._attempt(a, i), self._attempt(b, j), self.options
            ).line
        contest.failed = len(contest.notes)
        if self.options.locate_costs:
            _locate(contest, self.places)
        return contest

    def _attempt(self, method: str, sample: int) -> Attempt:
        own = self.attempts.get(method)
        return own[sample] if own else InputError(f"{method} {NO_FILE}")


def judged(family: Family, options: BenchmarkOptions) -> Record:
    return Judging(family, options).grouped().scored().record()


def _laid_out(
    methods: Iterable[str], labels: dict[str, list[str]]
) -> tuple[list[str], dict[str, slice]]:
    """The labels of these methods' samples in one list, and each method's part of it."""
    every: list[str] = []
    parts = {}
    for method in dict.fromkeys(methods):
        parts[method] = slice(len(every), len(every) + len(labels[method]))
        every += labels[method]
    return every, parts


def _by_part(labels: list[str], places: Places) -> dict[compare.ComparedFamily, dict[int, int]]:
    """For each set of comparable trees: which of the labels it has, as which of its trees."""
    parts: dict[compare.ComparedFamily, dict[int, int]] = {}
    for index, label in enumerate(labels):
        if label in places:
            part, tree = places[label]
            parts.setdefault(part, {})[index] = tree
    return parts


def _scored_parts(
    rows: list[str], columns: list[str], places: Places
) -> Iterator[tuple[list[int], list[int], Scores]]:
    """For each set of comparable trees: its rows, its columns and their scores."""
    column_parts = _by_part(columns, places)
    for part, own_rows in _by_part(rows, places).items():
        own_columns = column_parts.get(part, {})
        trees = list(own_rows.values()), list(own_columns.values())
        if own_columns and (scores := part.scores_between(*trees)) is not None:
            yield list(own_rows), list(own_columns), scores


def _values(scores: Scores, options: BenchmarkOptions) -> Matrix:
    # Which bound holds is known only when the last family has been read, so both are kept.
    names = ["tight_limit", "general_limit", "genes", "d_path", "d_lbl", "plr", *options.further]
    tight, general, genes, path, label, plr, *further = scores.at(names, ...)
    exact = path + label == 0
    plr_tight, plr_general = normalised(np.array((plr, plr)), np.array((tight, general)))
    values = np.array((genes, exact, path, label, plr, plr_tight, plr_general, *further))
    return np.where(genes > 0, values, np.nan).transpose(1, 2, 0)


def _why_not(a: Attempt, b: Attempt, options: BenchmarkOptions) -> InputError:
    if isinstance(a, InputError):
        return a
    if isinstance(b, InputError):
        return b
    common = set(a.genes).intersection(b.genes) if options.settings.shared_genes else None
    mismatch = leaf_mismatch(b.restricted(common), a.restricted(common)) if common else None
    return mismatch or no_partner(b, [a, b], options.settings.shared_genes)


def _scored_pairs(contest: Contest, places: Places) -> list[Pair]:
    pairs = product(enumerate(contest.a), enumerate(contest.b))
    return [(*places[a], places[b][1]) for (i, a), (j, b) in pairs if (i, j) not in contest.notes]


def _locate(contest: Contest, places: Places) -> None:
    """The mean cost of each species branch and of each pair of events."""
    crossings, confusion = np.zeros(1), np.zeros((3, 3))
    column_parts, scored = _by_part(contest.b, places), contest.pairs - contest.failed
    for part, rows in _by_part(contest.a, places).items():
        columns = column_parts.get(part, {})
        for own_crossings, own_confusion in part.located([*rows.values()], [*columns.values()]):
            crossings = crossings + own_crossings / scored
            confusion += own_confusion / scored
    contest.crossings = {int(node): float(crossings[node]) for node in np.flatnonzero(crossings)}
    contest.confusion = confusion


def _divide_by_largest(contests: list[Contest], options: BenchmarkOptions) -> None:
    column = options.columns.index
    for name in ["plr", *options.settings.further_measures]:
        own = [contest.values[:, :, column(name)] for contest in contests]
        largest = max(one.max(initial=0, where=~np.isnan(one)) for one in own)
        for contest, values in zip(contests, own, strict=True):
            for target in ("plr_tight", "plr_general") if name == "plr" else (f"{name}_norm",):
                contest.values[:, :, column(target)] = values / (largest or 1)


def _average(contest: Contest, options: BenchmarkOptions, methods: tuple[str, str]) -> None:
    plr = contest.values[:, :, options.columns.index("plr")]
    if contest.pairs == 1 and not contest.failed:  # the usual case, and a quick one
        contest.means = contest.values[0, 0].tolist()
        contest.farthest = (float(plr[0, 0]), contest.a[0], contest.b[0])
    elif contest.failed < contest.pairs:
        contest.means = contest.values[~np.isnan(plr)].mean(0).tolist()
        i, j = divmod(int(np.nanargmax(plr)), len(contest.b))
        contest.farthest = (float(plr[i, j]), contest.a[i], contest.b[j])
    if not options.means:
        return
    contest.a, contest.b = [methods[0]], [methods[1]]
    contest.values = (
        contest.values[:1, :1] if contest.means is None else np.array([[contest.means]])
    )
    if note := next(iter(contest.notes.values()), ""):
        share = f"{contest.failed:,} of {contest.pairs:,} pairs of samples are left out: "
        contest.notes = {(0, 0): note if contest.means is None else share + note}
