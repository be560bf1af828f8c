"""Scores one family. A file that fails costs only its own rows."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np

from plr_tool.analysis.benchmark.accuracy import Pair, mean_tallies
from plr_tool.analysis.benchmark.options import BenchmarkOptions
from plr_tool.analysis.shared.gene_sets import Attempt, dropped_genes, gene_sets
from plr_tool.analysis.shared.partners import leaf_mismatch, no_partner
from plr_tool.analysis.shared.scores import Matrix
from plr_tool.analysis.shared.scoring import Scoring
from plr_tool.analysis.shared.settings import Settings
from plr_tool.errors import InputError
from plr_tool.measures.plr import NodeCosts
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.runs.family import Family
from plr_tool.runs.method_names import numbered
from plr_tool.runs.notes import warnings_from

NO_FILE = "has no file of this family"


@dataclass
class Contest:
    """The rows of two methods: a row per pair of their samples, or under --means just one."""

    a: list[str]
    b: list[str]
    means: list[float] | None  # the `kept_columns`, over the pairs that were scored, if any
    values: Matrix | None = None  # [a, b, kept column], if the means are not the only row
    notes: dict[tuple[int, int], str] = field(default_factory=dict)  # why rows failed
    crossings: dict[int, float] = field(default_factory=dict)  # by species node, as a mean
    confusion: Matrix | None = None
    accuracy: Matrix | None = None  # [kind, true or inferred or matched], as a mean


@dataclass
class Record:
    tight: bool  # whether the tight bound holds for all trees of the family
    contests: list[Contest]  # in the order of `BenchmarkOptions.contests`


def score_family(family: Family, options: BenchmarkOptions) -> Record:
    """The job of `plr benchmark`. Its warnings are added to the family's."""
    scored, settings = ScoredFamily(family, options), options.settings
    if settings.shared_genes:
        sets = gene_sets(scored.trees, settings.allow_leaf_mismatch)
        family.warnings.add_all("", warnings_from(dropped_genes(sets)))
    if len(references := scored.samples.get(options.reference_method or "", ())) > 1:
        family.warnings.add(
            f"family {family.name}",
            f"{options.reference_method} has {len(references):,} trees, which count as samples; "
            "if they are different families, give each a file of its own",
        )
    contests = scored.contests()
    if options.accuracy:
        pairs = [scored.pairs(a, b) for a, b in options.contests]
        for contest, tallies in zip(contests, mean_tallies(pairs, scored.scoring), strict=True):
            contest.accuracy = tallies
    return Record(scored.scoring.tight, contests)


class ScoredFamily:
    """All contests in one matrix: their first methods' samples against their second methods'."""

    def __init__(self, family: Family, options: BenchmarkOptions) -> None:
        self.name, self.options = family.name, options
        found = family.attempts(in_part=options.settings.shared_genes)
        self.samples = {
            method: found.get(method) or [InputError(f"{method} {NO_FILE}")]
            for method in options.methods
        }
        self.trees = [
            one for own in found.values() for one in own if isinstance(one, Reconciliation)
        ]
        self.scoring = Scoring.for_trees(options.family_settings, family.species, self.trees)
        rows, self.rows = self._laid_out(options.opponents)
        columns, self.columns = self._laid_out(next(iter(options.opponents.values())))
        self.scores = self.scoring.score(rows, columns)
        if self.scores.by_largest:
            in_a_contest = np.zeros(self.scores.shape, bool)
            for a, b in options.contests:
                in_a_contest[self._cells(a, b)] = True
            self.scores = replace(self.scores, largest_among=in_a_contest)

    def _laid_out(self, methods: Iterable[str]) -> tuple[list[Attempt], dict[str, range]]:
        """These methods' samples in one list, and each method's part of it."""
        every: list[Attempt] = []
        parts = {}
        for method in methods:
            parts[method] = range(len(every), len(every) + len(self.samples[method]))
            every += self.samples[method]
        return every, parts

    def _cells(self, a: str, b: str) -> tuple[slice, slice]:
        rows, columns = self.rows[a], self.columns[b]
        return np.s_[rows.start : rows.stop, columns.start : columns.stop]

    def contests(self) -> list[Contest]:
        names, contests = self.options.settings.kept_columns, []
        for a, others in self.options.opponents.items():
            means = self.scores.means(names, self.rows[a], [self.columns[b] for b in others])
            for b, (scored, values) in zip(others, means, strict=True):
                contests.append(self._contest(a, b, scored, values))
        return contests

    def _contest(self, a: str, b: str, scored: int, means: list[float]) -> Contest:
        options, counts = self.options, (len(self.rows[a]), len(self.columns[b]))
        pairs = counts[0] * counts[1]
        contest = Contest([a], [b], means if scored else None)
        if pairs > 1 and not options.means:
            contest.a, contest.b = numbered(a, counts[0]), numbered(b, counts[1])
            values = self.scores.at(options.settings.kept_columns, self._cells(a, b))
            contest.values = np.where(values[0] > 0, values, np.nan).transpose(1, 2, 0)
        if scored < pairs:
            contest.notes = self._notes(a, b, scored, pairs)
        if scored and options.locate_costs:
            parts = self.scoring.located(self.samples[a], self.samples[b])
            crossings, contest.confusion = (
                np.sum(own, axis=0) / scored for own in zip(*parts, strict=True)
            )
            contest.crossings = {int(k): float(crossings[k]) for k in np.flatnonzero(crossings)}
        return contest

    def _notes(self, a: str, b: str, scored: int, pairs: int) -> dict[tuple[int, int], str]:
        options, notes = self.options, {}
        for i, j in np.argwhere(~self.scores.comparable(self._cells(a, b))).tolist():
            note = _why_not(self.samples[a][i], self.samples[b][j], options.settings).line
            if options.stop_at_failure:
                raise InputError(note, f"family {self.name}")
            if options.means:
                share = f"{pairs - scored:,} of {pairs:,} pairs of samples are left out: "
                return {(0, 0): share + note if scored else note}
            notes[i, j] = note
        return notes

    def pairs(self, a: str, b: str) -> list[Pair]:
        """The pairs of these methods' samples that were scored."""
        cells = np.argwhere(self.scores.comparable(self._cells(a, b))).tolist()
        return cast(list[Pair], [(self.samples[a][i], self.samples[b][j]) for i, j in cells])

    def farthest_pair(self) -> tuple[NodeCosts, NodeCosts]:
        """Of a family in which every contest has a pair."""
        farthest = []
        for a, b in self.options.contests:
            plr = self.scores["plr"][self._cells(a, b)]
            plr = plr[np.isfinite(plr)]
            farthest.append((plr.max(), self.pairs(a, b)[plr.argmax()]))
        _, pair = max(farthest, key=lambda one: (one[0], [tree.label for tree in one[1]]))
        return self.scoring.node_costs(*pair)


def _why_not(a: Attempt, b: Attempt, settings: Settings) -> InputError:
    if isinstance(a, InputError):
        return a
    if isinstance(b, InputError):
        return b
    mismatch = leaf_mismatch(b, a) if settings.shared_genes else None
    return mismatch or no_partner(b, [a, b], settings.shared_genes)
