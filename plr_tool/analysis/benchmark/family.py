"""Scores one family. A file that fails costs only its own rows."""

from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from plr_tool.analysis import compare
from plr_tool.analysis.benchmark.accuracy import Pair, Tallies
from plr_tool.analysis.benchmark.plan import Plan
from plr_tool.analysis.partners import leaf_mismatch, no_partner
from plr_tool.analysis.scoring import Matrix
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
    settings = replace(plan.settings, threads=1)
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
    contests = []
    for methods in plan.contests:
        sides = [attempts.get(one) or [InputError(f"{one} {NO_FILE}")] for one in methods]
        contests.append(_contest(family, plan, methods, sides, places))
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


def _contest(
    family: Family, plan: Plan, methods: tuple[str, str], sides: list[list[Attempt]], places: Places
) -> Contest:
    a, b = (numbered(method, len(side)) for method, side in zip(methods, sides, strict=True))
    values = np.full((len(a), len(b), len(plan.columns)), np.nan)
    contest = Contest(a, b, values, {}, len(a) * len(b), 0)
    for part in {places[label][0] for label in a if label in places}:
        rows, columns = (
            [k for k, label in enumerate(side) if places.get(label, (None,))[0] is part]
            for side in (a, b)
        )
        cells = np.ix_([places[a[k]][1] for k in rows], [places[b[k]][1] for k in columns])
        if columns:
            values[np.ix_(rows, columns)] = _values(part, cells, plan)
    failed = ~np.isfinite(values[:, :, plan.columns.index("plr")])
    values[failed] = np.nan
    for i, j in np.argwhere(failed).tolist():
        contest.notes[i, j] = _why_not(sides[0][i], sides[1][j], family, plan).line
    contest.failed = len(contest.notes)
    if plan.locate_costs:
        _locate(contest, places)
    return contest


def _values(part: compare.Family, cells: tuple[Matrix, ...], plan: Plan) -> Matrix:
    # Which bound holds is known only when the last family has been read, so both are kept.
    scores = {name: values[cells] for name, values in part.scores.items()}
    scores["exact"] = (scores["d_path"] == 0) & (scores["d_lbl"] == 0)
    for name in ("tight", "general"):
        bound = scores[f"{name}_limit"]
        usable = np.isfinite(scores["plr"]) & (bound > 0)
        scores[f"plr_{name}"] = np.divide(scores["plr"], bound, np.zeros(bound.shape), where=usable)
    return np.stack([scores[name] for name in plan.columns], axis=2)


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
    scored = _scored_pairs(contest, places)
    crossings, confusion = np.zeros(1), np.zeros((3, 3))
    for part, i, j in scored:
        forth, back = part.node_costs(i, j)
        crossings = crossings + (forth.crossings() + back.crossings()) / len(scored)
        confusion += (forth.confusion() + back.confusion().T) / len(scored)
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
    if contest.failed < contest.pairs:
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
