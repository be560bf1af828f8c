"""Scores one family. A file that fails costs only its own rows."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from plr_tool.analysis import compare
from plr_tool.analysis.benchmark.accuracy import Pair, Tallies
from plr_tool.analysis.benchmark.plan import Plan
from plr_tool.analysis.partners import leaf_mismatch, no_partner
from plr_tool.analysis.scores import Matrix, Scores, normalised
from plr_tool.errors import InputError
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.runs.family import Family
from plr_tool.runs.labels import numbered

NO_FILE = "has no file of this family"
Attempt = Reconciliation | InputError
Places = dict[str, tuple[compare.Family, int]]  # where each tree's scores are, by its label


@dataclass
class Contest:
    """The rows of two methods: a row per pair of their samples, or under --means just one."""

    a: list[str]
    b: list[str]
    values: Matrix  # [a, b, column of the plan]; NaN in a row that failed
    notes: dict[tuple[int, int], str]  # why rows failed
    pairs: int  # of samples
    failed: int
    means: Matrix | None = None  # over the pairs that were scored, if any
    farthest: tuple[float, str, str] = (-1, "", "")
    crossings: dict[int, float] = field(default_factory=dict)  # by species node, as a mean
    confusion: Matrix | None = None
    accuracy: Matrix | None = None  # as `Tallies.mean` gives it


@dataclass
class Record:
    tight: bool  # whether the tight bound holds for all trees of the family
    contests: list[Contest]


def compared(family: Family, plan: Plan) -> tuple[dict[str, list[Attempt]], Places, bool]:
    settings = plan.family_settings
    attempts = family.attempts(in_part=settings.shared_genes)
    trees = [one for own in attempts.values() for one in own if isinstance(one, Reconciliation)]
    comparison = compare.compare_in(family.species, trees, settings)
    family.warnings.add_all("", comparison.dropped_genes)
    places = {
        tree.label: (part, k) for part in comparison.families for k, tree in enumerate(part.trees)
    }
    return attempts, places, comparison.scoring.tight


def score_family(family: Family, plan: Plan) -> Record:
    attempts, places, tight = compared(family, plan)
    if len(references := attempts.get(plan.reference_method or "", ())) > 1:
        family.warnings.add(
            f"family {family.name}",
            f"{plan.reference_method} has {len(references):,} trees, which count as samples; if "
            "they are different families, give each a file of its own",
        )
    sides = {one: attempts.get(one) or [InputError(f"{one} {NO_FILE}")] for one in plan.methods}
    labels = {method: numbered(method, len(side)) for method, side in sides.items()}
    # One table holds all contests: the first methods' samples against the second methods'.
    first, second = (dict.fromkeys(methods) for methods in zip(*plan.contests, strict=True))
    (rows, row_of), (columns, column_of) = _laid_out(first, labels), _laid_out(second, labels)
    table = _table(rows, columns, places, plan)
    contests = []
    for a, b in plan.contests:
        values = table[row_of[a], column_of[b]]
        contest = Contest(labels[a], labels[b], values, {}, len(labels[a]) * len(labels[b]), 0)
        failed = np.isnan(values[:, :, 0]).nonzero()
        for i, j in zip(failed[0].tolist(), failed[1].tolist(), strict=True):
            contest.notes[i, j] = _why_not(sides[a][i], sides[b][j], family, plan).line
        contest.failed = len(contest.notes)
        if plan.locate_costs:
            _locate(contest, places)
        contests.append(contest)
    for contest in contests if plan.stop_at_failure else ():
        for note in contest.notes.values():
            raise InputError(note, f"family {family.name}")
    tallies = Tallies()
    for contest in contests if plan.accuracy else ():
        if contest.failed < contest.pairs:
            contest.accuracy = tallies.mean(_scored_pairs(contest, places))
    if plan.settings.normalize == "max":
        _divide_by_largest(contests, plan)
    for methods, contest in zip(plan.contests, contests, strict=True):
        _average(contest, plan, methods)
    return Record(tight, contests)


def _laid_out(
    methods: Iterable[str], labels: dict[str, list[str]]
) -> tuple[list[str], dict[str, slice]]:
    """The labels of these methods' samples in one list, and each method's part of it."""
    every: list[str] = []
    parts = {}
    for method in methods:
        parts[method] = slice(len(every), len(every) + len(labels[method]))
        every += labels[method]
    return every, parts


def _by_part(labels: list[str], places: Places) -> dict[compare.Family, dict[int, int]]:
    """For each set of comparable trees: which of the labels it has, as which of its trees."""
    parts: dict[compare.Family, dict[int, int]] = {}
    for index, label in enumerate(labels):
        if label in places:
            part, tree = places[label]
            parts.setdefault(part, {})[index] = tree
    return parts


def _table(rows: list[str], columns: list[str], places: Places, plan: Plan) -> Matrix:
    """[row, column, column of the plan]; all NaN for a pair that cannot be scored."""
    table = np.full((len(rows), len(columns), len(plan.columns)), np.nan)
    column_parts = _by_part(columns, places)
    for part, own_rows in _by_part(rows, places).items():
        own_columns = column_parts.get(part, {})
        trees = list(own_rows.values()), list(own_columns.values())
        if own_columns and (scores := part.scores_between(*trees)):
            table[np.array(list(own_rows))[:, None], list(own_columns)] = _values(scores, plan)
    return table


def _values(scores: Scores, plan: Plan) -> Matrix:
    # Which bound holds is known only when the last family has been read, so both are kept.
    names = ["tight_limit", "general_limit", "genes", "d_path", "d_lbl", "plr", *plan.further]
    tight, general, genes, path, label, plr, *further = scores.at(names, ...)
    exact = path + label == 0
    plr_tight, plr_general = normalised(np.array((plr, plr)), np.array((tight, general)))
    values = np.array((genes, exact, path, label, plr, plr_tight, plr_general, *further))
    return np.where(genes > 0, values, np.nan).transpose(1, 2, 0)


def _why_not(a: Attempt, b: Attempt, family: Family, plan: Plan) -> InputError:
    if isinstance(a, InputError):
        return a
    if isinstance(b, InputError):
        return b
    common = set(a.genes).intersection(b.genes) if plan.settings.shared_genes else None
    mismatch = leaf_mismatch(b.restricted(common), a.restricted(common)) if common else None
    return mismatch or no_partner(b, [a, b], plan.settings.shared_genes)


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


def _divide_by_largest(contests: list[Contest], plan: Plan) -> None:
    column = plan.columns.index
    for name in ["plr", *plan.settings.further_measures]:
        own = [contest.values[:, :, column(name)] for contest in contests]
        largest = max(one.max(initial=0, where=~np.isnan(one)) for one in own)
        for contest, values in zip(contests, own, strict=True):
            for target in ("plr_tight", "plr_general") if name == "plr" else (f"{name}_norm",):
                contest.values[:, :, column(target)] = values / (largest or 1)


def _average(contest: Contest, plan: Plan, methods: tuple[str, str]) -> None:
    plr = contest.values[:, :, plan.columns.index("plr")]
    if contest.pairs == 1 and not contest.failed:  # the usual case, and a quick one
        contest.means = contest.values[0, 0]
        contest.farthest = (float(plr[0, 0]), contest.a[0], contest.b[0])
    elif contest.failed < contest.pairs:
        contest.means = contest.values[~np.isnan(plr)].mean(0)
        i, j = divmod(int(np.nanargmax(plr)), len(contest.b))
        contest.farthest = (float(plr[i, j]), contest.a[i], contest.b[j])
    if not plan.means:
        return
    contest.a, contest.b = [methods[0]], [methods[1]]
    contest.values = contest.values[:1, :1] if contest.means is None else contest.means[None, None]
    if note := next(iter(contest.notes.values()), ""):
        share = f"{contest.failed:,} of {contest.pairs:,} pairs of samples are left out: "
        contest.notes = {(0, 0): note if contest.means is None else share + note}
