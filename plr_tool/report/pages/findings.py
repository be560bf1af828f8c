"""Which families and pairs of a comparison deserve their detail, and phrases that pages share."""

from dataclasses import dataclass
from itertools import combinations, zip_longest

import numpy as np

from plr_tool.analysis.shared.comparison import ComparedFamily, Comparison
from plr_tool.analysis.shared.disputes import Disagreement
from plr_tool.errors import InputError, listing, quoted
from plr_tool.report.drawings.style import percent, short
from plr_tool.report.pages import samples

MOST_DETAILS = 6
_MOST_FAMILIES = 3


@dataclass(frozen=True)
class Pair:
    family: ComparedFamily
    a: int
    b: int

    @property
    def name(self) -> str:
        return f"{self.family.trees[self.a].label} and {self.family.trees[self.b].label}"

    def score(self, name: str = "plr") -> float:
        return float(self.family.scores[name][self.a, self.b])

    def disagreement(self, alpha: float) -> Disagreement:
        return Disagreement(self.family.node_costs(self.a, self.b), alpha)


def extreme_pair(family: ComparedFamily, *, farthest: bool) -> Pair:
    """The farthest pair, or the closest that is not at 0."""
    values = family.scores["plr"][family.pairs]
    index = values.argmax() if farthest else np.where(values > 0, values, np.inf).argmin()
    return Pair(family, int(family.pairs[0][index]), int(family.pairs[1][index]))


def leading_families(comparison: Comparison) -> list[ComparedFamily]:
    """Those with the largest disagreement, in input order."""
    ranked = sorted(
        comparison.families, key=lambda one: -extreme_pair(one, farthest=True).score("plr_norm")
    )
    return [family for family in comparison.families if family in ranked[:_MOST_FAMILIES]]


def groups_at_zero(family: ComparedFamily) -> list[list[int]]:
    """Sets of two or more trees, all at distance 0 from each other; the largest first."""
    same, free, groups = family.scores["plr"] == 0, np.ones(len(family.trees), bool), []
    for first in range(len(free)):
        group, candidates = [], free & same[first] & free[first]
        for member in np.flatnonzero(candidates).tolist():
            if candidates[member]:
                group.append(member)
                candidates &= same[member]
        free[group] = False
        if len(group) > 1:
            groups.append(group)
    return sorted(groups, key=len, reverse=True)


def cause_sentence(alpha: float, path: float, label: float, *, pairs: int) -> str:
    opening = f"{'Over all pairs, at' if pairs > 1 else 'At'} α = {short(alpha)},"
    share = alpha * path / (alpha * path + (1 - alpha) * label)
    if share in (0, 1):
        only = "the species in which ancestral genes are placed" if share else "event labels"
        return f"{opening} all of the difference comes from {only}."
    if percent(share) == percent(1 - share):
        return f"{opening} species placement and event labels each make half of the difference."
    main = (
        "species placement" if share > 0.5 else "event labels (speciation, duplication or transfer)"
    )
    other = "event labels" if share > 0.5 else "species placement"
    return (
        f"{opening} {percent(max(share, 1 - share))} of the difference comes "
        f"from {main}, and the rest from {other}."
    )


def chosen_pair(comparison: Comparison, a: str, b: str) -> Pair:
    known = [tree.label for tree in comparison.trees]
    for label in (a, b):
        if label not in known:
            raise InputError(f"--detail names {quoted(label)}, which is not among {listing(known)}")
    for family in comparison.families:
        labels = [tree.label for tree in family.trees]
        if a in labels and b in labels:
            pair = Pair(family, labels.index(a), labels.index(b))
            if np.isfinite(pair.score()):
                return pair
    raise InputError(f"--detail names {quoted(a)} and {quoted(b)}, which are not comparable")


def telling_pairs(comparison: Comparison) -> dict[Pair, str]:
    """Pairs, the farthest first, each with why it was chosen."""
    if sum(len(family.pairs[0]) for family in comparison.families) <= MOST_DETAILS:
        every = [
            Pair(family, int(a), int(b))
            for family in comparison.families
            for a, b in zip(*family.pairs, strict=True)
        ]
        return dict.fromkeys(sorted(every, key=lambda pair: -pair.score()), "")
    chosen: dict[Pair, str] = {}
    ranked = [_telling_in(comparison, family) for family in leading_families(comparison)]
    for round_of_families in zip_longest(*ranked):
        for pair, why in filter(None, round_of_families):
            if pair.a != pair.b and np.isfinite(pair.score()):
                chosen.setdefault(pair, why)
    return dict(list(chosen.items())[:MOST_DETAILS])


def _telling_in(comparison: Comparison, family: ComparedFamily) -> list[tuple[Pair, str]]:
    far = (extreme_pair(family, farthest=True), "No pair of their family is farther apart.")
    if not samples.has_samples(comparison, family):
        near = (extreme_pair(family, farthest=False), "No pair that differs is closer.")
        return [far, near]
    inputs = list(samples.by_input(comparison, family).values())[:4]
    medoids = [samples.medoid(family, members)[0] for members in inputs]
    typical = sorted((Pair(family, a, b) for a, b in combinations(medoids, 2)), key=Pair.score)
    chosen = [(pair, "Each is as typical of its run as any tree.") for pair in reversed(typical)]
    for medoid, members in zip(medoids, inputs, strict=True):
        distances = np.ma.masked_invalid(family.scores["plr"][medoid, members])
        why = "The first is typical of its run, in which no tree is farther from it."
        chosen.append((Pair(family, medoid, members[int(distances.argmax())]), why))
    return [*chosen, far]
