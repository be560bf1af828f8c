"""What a comparison shows, in words, and which pairs deserve their detail."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from plr_tool.analysis.compare import Comparison, Family
from plr_tool.errors import InputError, counted, listing, quoted
from plr_tool.report.drawings.style import percent, short

MOST_DETAILS = 6
_MOST_FAMILIES = 3


@dataclass(frozen=True)
class Pair:
    family: Family
    a: int
    b: int

    @property
    def name(self) -> str:
        return f"{self.family.trees[self.a].label} and {self.family.trees[self.b].label}"

    def score(self, name: str = "plr") -> float:
        return float(self.family.scores[name][self.a, self.b])


def extreme_pair(family: Family, *, farthest: bool) -> Pair:
    """The farthest pair, or the closest that is not at 0."""
    values = family.scores["plr"][family.pairs]
    index = values.argmax() if farthest else np.where(values > 0, values, np.inf).argmin()
    return Pair(family, int(family.pairs[0][index]), int(family.pairs[1][index]))


def leading_families(comparison: Comparison) -> list[Family]:
    """Those with the largest disagreement, in input order."""
    ranked = sorted(
        comparison.families, key=lambda one: -extreme_pair(one, farthest=True).score("plr_norm")
    )
    return [family for family in comparison.families if family in ranked[:_MOST_FAMILIES]]


def groups_at_zero(family: Family) -> list[list[int]]:
    """Sets of two or more trees, all at distance 0 from each other; the largest first."""
    same, free, groups = family.scores["plr"] == 0, np.ones(len(family.trees), bool), []
    for first in range(len(free)):
        group, candidates = [], free & same[first] & free[first]
        for member in np.flatnonzero(candidates).tolist():
            if candidates[member]:
                group.append(member)
                candidates &= same[member]
        free[group] = False
        groups += [group] * (len(group) > 1)
    return sorted(groups, key=len, reverse=True)


def input_names(family: Family) -> list[str]:
    """The input that each tree came from."""
    return [
        tree.label.rpartition("#")[0] if tree.origin.place else tree.label for tree in family.trees
    ]


def medoid(family: Family, members: list[int]) -> tuple[int, float]:
    """The member closest to the others, and its mean distance to them."""
    block = np.ma.masked_invalid(family.scores["plr"][np.ix_(members, members)])
    means = (block.sum(1) / np.maximum(block.count(1) - 1, 1)).filled(np.inf)
    return members[int(means.argmin())], float(means.min())


def samples_by_input(family: Family) -> dict[str, list[int]]:
    samples: dict[str, list[int]] = {}
    for index, name in enumerate(input_names(family)):
        samples.setdefault(name, []).append(index)
    return samples


def joined(names: list[str], most: int = 4) -> str:
    names = (
        names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1:,} others"]
    )
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def cause_sentence(alpha: float, path: float, label: float, *, pairs: int) -> str:
    opening = f"{'Over all pairs, at' if pairs > 1 else 'At'} α = {short(alpha)},"
    share = alpha * path / (alpha * path + (1 - alpha) * label)
    if share in (0, 1):
        only = "the species in which ancestral genes are placed" if share else "event labels"
        return f"{opening} all of the difference comes from {only}."
    main = (
        "species placement" if share > 0.5 else "event labels (speciation, duplication or transfer)"
    )
    other = "event labels" if share > 0.5 else "species placement"
    return (
        f"{opening} {percent(max(share, 1 - share))} of the difference comes "
        f"from {main}, and the rest from {other}."
    )


def _family_sentences(family: Family, alpha: float) -> list[str]:
    labels, far = [tree.label for tree in family.trees], extreme_pair(family, farthest=True)
    if far.score() == 0:
        unseen = any(family.scores[name][family.pairs].any() for name in ("d_path", "d_lbl"))
        return [
            f"{joined(labels)} agree: PLR is 0."
            + " They differ only in what this α ignores." * unseen
        ]
    size = f"PLR {short(far.score())}, or {short(far.score('plr_norm'))} on a scale of 0 to 1"
    if len(labels) == 2:
        sentences = [
            f"{far.name} differ on a family of {counted(int(far.score('genes')), 'gene')}: {size}."
        ]
    else:
        groups, near = groups_at_zero(family), extreme_pair(family, farthest=False)
        sentences = [
            f"{joined([labels[one] for one in group])} agree (PLR 0)." for group in groups[:2]
        ]
        if len(groups) > 2:
            sentences.append(f"So do the members of {counted(len(groups) - 2, 'smaller group')}.")
        if near.score() < far.score():
            sentences.append(
                f"The closest {'others ' * bool(groups)}are {near.name} (PLR "
                f"{short(near.score())})."
            )
        ties = np.count_nonzero(np.isclose(family.scores["plr"][family.pairs], far.score())) - 1
        tied = f"; {counted(int(ties), 'other pair')} as far" if ties else ""
        sentences.append(f"The farthest apart are {far.name} ({size}{tied}).")
    totals = (float(family.scores[name][family.pairs].sum()) for name in ("d_path", "d_lbl"))
    return [" ".join(sentences), cause_sentence(alpha, *totals, pairs=len(family.pairs[0]))]


def answer(comparison: Comparison) -> list[str]:
    families, alpha = comparison.families, comparison.scoring.alpha
    if len(families) == 1:
        return _family_sentences(families[0], alpha)
    agreeing = sum(not family.scores["plr"][family.pairs].any() for family in families)
    shown = leading_families(comparison)
    opening = (
        f"The inputs hold {len(families):,} families; in {agreeing:,} of them all trees agree."
    )
    if len(shown) < len(families):
        opening += f" The {len(shown)} with the largest disagreement are described here."
    return [
        opening,
        *(f"Family {one.name}: {' '.join(_family_sentences(one, alpha))}" for one in shown),
    ]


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
    families, chosen = leading_families(comparison), {}
    for family in families:
        chosen[extreme_pair(family, farthest=True)] = (
            "These are the farthest apart in their family."
        )
    for family in families:
        samples = samples_by_input(family)
        if len(samples) < len(family.trees):
            medoids = sorted(medoid(family, members)[0] for members in list(samples.values())[:4])
            for a, b in combinations(medoids, 2):
                chosen.setdefault(Pair(family, a, b), "Each is the most typical tree of its input.")
        chosen.setdefault(
            extreme_pair(family, farthest=False), "These are the closest that still differ."
        )
    comparable = [(pair, why) for pair, why in chosen.items() if np.isfinite(pair.score())]
    return dict(comparable[:MOST_DETAILS])
