"""The opening lines of a comparison's report."""

import numpy as np

from plr_tool.analysis.shared.comparison import ComparedFamily, Comparison, WholeRun
from plr_tool.errors import counted
from plr_tool.report.drawings.style import short
from plr_tool.report.pages import agreement, answers, findings, samples
from plr_tool.report.pages.findings import Pair
from plr_tool.report.wording import joined

_MOST_NAMED, _MOST_FOR_UNANIMITY = 3, 200


def answer(comparison: Comparison) -> list[str]:
    families = comparison.families
    if comparison.whole_run and comparison.whole_run.families > 1:
        overall = _whole_run(comparison.whole_run)
        if len(families) < comparison.whole_run.families:
            overall += " The families that are not shown in detail differ no more than these:"
        return [
            overall,
            *(_family_in_brief(comparison, family) for family in families),
        ]
    if len(families) == 1:
        return [line for line in _family_lines(comparison, families[0]) if line]
    agreeing = sum(not family.scores["plr"][family.pairs].any() for family in families)
    shown = findings.leading_families(comparison)
    opening = f"The runs hold {len(families):,} families; in {agreeing:,} of them all trees agree."
    if len(shown) < len(families):
        opening += f" None differs more than the {len(shown)} described here."
    return [opening, *(_family_in_brief(comparison, family) for family in shown)]


def _whole_run(run: WholeRun) -> str:
    return (
        f"The runs hold {run.families:,} families. Over those that two runs share, "
        f"{answers.mean_distances(run.means)}"
    )


def _family_in_brief(comparison: Comparison, family: ComparedFamily) -> str:
    alpha = comparison.scoring.alpha
    if samples.has_samples(comparison, family):
        return f"Family {family.name}: {_sample_lines(comparison, family)[0]}"
    far = findings.extreme_pair(family, farthest=True)
    if len(family.trees) > 2 and not far.score():
        return f"Family {family.name}: PLR is 0 for every pair."
    rank = ", and no pair in it is farther apart" if len(family.trees) > 2 else ""
    return f"Family {family.name}: {far.name} {_agree_on(far, alpha)}{rank}."


def _family_lines(comparison: Comparison, family: ComparedFamily) -> list[str]:
    if samples.has_samples(comparison, family):
        return _sample_lines(comparison, family)
    alpha, far = comparison.scoring.alpha, findings.extreme_pair(family, farthest=True)
    farthest = far.disagreement(alpha)
    if len(family.trees) == 2:
        first = f"{far.name} agree on {agreement.agreed_of_all([farthest])} {agreement.MEANING}."
        if not farthest.disputes:
            return [first, f"PLR is 0. {agreement.the_rest(farthest)}"]
        second = (
            f"They have {counted(len(farthest.disputes), 'dispute')}, and PLR is "
            f"{short(far.score())}, or {short(far.score('plr_norm'))} on a scale of 0 to 1."
        )
        return [first, f"{second} {agreement.where_it_lies([farthest])}"]
    unanimous = _unanimous(family, alpha)
    if far.score() == 0:
        return [f"{unanimous} PLR is 0 for every pair.".strip()]
    return [unanimous, _closest(family, far, alpha), _farthest(family, far, alpha)]


def _agree_on(pair: Pair, alpha: float) -> str:
    agreed = agreement.agreed_of_all([pair.disagreement(alpha)])
    return f"agree on {agreed} (PLR {short(pair.score())})"


def _unanimous(family: ComparedFamily, alpha: float) -> str:
    trees = family.trees
    if len(trees) > _MOST_FOR_UNANIMITY or len({tree.gene_set() for tree in trees}) > 1:
        return ""
    pairs = [Pair(family, 0, other).disagreement(alpha) for other in range(1, len(trees))]
    agreed = np.logical_and.reduce([pair.agreed for pair in pairs]).sum()
    total = max(agreement.ancestral_genes(tree) for pair in pairs for tree in pair.trees)
    share = agreement.out_of(agreed, total)
    return f"The {len(trees):,} reconciliations all agree on {share} {agreement.MEANING}."


def _closest(family: ComparedFamily, far: Pair, alpha: float) -> str:
    groups, near = findings.groups_at_zero(family), findings.extreme_pair(family, farthest=False)
    sentences = [
        f"{joined([family.trees[one].label for one in group])} have no dispute (PLR 0)."
        for group in groups[:2]
    ]
    if len(groups) > 2:
        sentences.append(f"Nor do the members of {counted(len(groups) - 2, 'smaller group')}.")
    if near.score() < far.score():
        closest = "The closest others" if groups else "The closest"
        sentences.append(f"{closest}, {near.name}, {_agree_on(near, alpha)}{_tied(near)}.")
    return " ".join(sentences)


def _equals(pair: Pair) -> int:
    """The other pairs of its family that have its PLR."""
    return int(np.isclose(pair.family.scores["plr"][pair.family.pairs], pair.score()).sum()) - 1


def _tied(pair: Pair) -> str:
    return f", tied with {counted(ties, 'other pair')}" if (ties := _equals(pair)) else ""


def _farthest(family: ComparedFamily, far: Pair, alpha: float) -> str:
    where = agreement.where_it_lies([far.disagreement(alpha)], "their distance")
    if _equals(far) + 1 == len(family.pairs[0]):
        return f"All pairs are equally far apart. {far.name} {_agree_on(far, alpha)}. {where}"
    return f"The farthest apart, {far.name}, {_agree_on(far, alpha)}{_tied(far)}. {where}"


def _sample_lines(comparison: Comparison, family: ComparedFamily) -> list[str]:
    """The distance between inputs beside the spread within each, and then what it consists of."""
    spreads = samples.spreads(comparison, family)
    between = sorted((one for one in spreads if not one.within), key=lambda one: -one.mean)
    within = [one for one in spreads if one.within]
    sentences = []
    if len(between) > _MOST_NAMED:
        means = answers.mean_distances({one.names: one.mean for one in between})
        sentences.append(f"Among the runs, {means}")
    else:
        sentences += [
            f"{joined(list(one.names))} are on average PLR {short(one.mean)} apart."
            for one in between
        ]
    if within:
        own = [
            f"{short(one.mean)} among the {len(one.members[0]):,} trees of {one.names[0]}"
            for one in within
        ]
        lead = "In comparison, the mean" if between else "The mean"
        sentences.append(f"{lead} PLR is {joined(own)}.")
    if (inputs := len(samples.by_input(comparison, family))) > samples.MOST_INPUTS:
        sentences.append(f"This is said of only {samples.MOST_INPUTS} of the {inputs:,} runs.")
    main = (between or within)[0]
    pairs = main.some_pairs(comparison.scoring.alpha)
    a, b = main.names
    subject = f"Two trees of {a}" if main.within else f"A tree of {a} and one of {b}"
    about = "about " if len(pairs) < len(main.distances) else ""
    average = f"{subject} agree on average on {about}{agreement.agreed_of_all(pairs)}."
    return [" ".join(sentences), f"{average} {agreement.where_it_lies(pairs, 'their distance')}"]
