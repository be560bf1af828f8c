"""The sentences that answer a reader's first questions, made from plain numbers.

A sentence names a leader only if it has few equals, and then names them too.
"""

from collections.abc import Mapping, Sequence
from statistics import fmean

import numpy as np

from plr_tool.analysis.benchmark.summary import FEWEST_DIFFERING, Summary
from plr_tool.analysis.consensus.doubts import TRUSTED
from plr_tool.errors import counted, plural
from plr_tool.model.events import DUPLICATION, EVENT_NAMES, TRANSFER
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats
from plr_tool.report.drawings.style import percent, short
from plr_tool.report.wording import joined, largest, node_names, ties_with, verb

MOST_NAMED = 3


def mean_distances(means: Mapping[tuple[str, str], float]) -> str:
    """From the mean PLR of each pair of methods. It begins in lower case, to follow "Over …, "."""
    pairs, values = list(means), list(means.values())

    def between(places: list[int]) -> str:
        who = joined(pairs[places[0]])
        if len(places) > 1:
            who = f"the two of each of {len(places):,} pairs"
        return f"{short(values[places[0]])} between {who}"

    low, high = ties_with(values, min(values)), ties_with(values, max(values))
    if len(pairs) > 1 and low == high:
        return f"the mean PLR is {short(values[0])} for every pair."
    if len(pairs) > MOST_NAMED:
        return f"the mean PLR ranges from {between(low)} to {between(high)}."
    return f"the mean PLR is {joined([between([k]) for k in np.argsort(values, kind='stable')])}."


def farthest_methods(means: Mapping[tuple[str, str], float]) -> list[str]:
    """From the mean PLR of each pair of methods. The runner-up shows how clear the lead is."""
    names = list(dict.fromkeys(name for pair in means for name in pair))
    own = [fmean(mean for pair, mean in means.items() if name in pair) for name in names]
    top = largest(np.array(own))
    if not top or len(top) > MOST_NAMED or len(top) == len(names):
        return []
    next_one = max(value for place, value in enumerate(own) if place not in top)
    return [
        f"{joined([names[k] for k in top])} {verb(len(top), 'is', 'are')} farthest from the "
        f"others, at {short(own[top[0]])} on average, against {short(next_one)} for the next."
    ]


def disputed_families(names: Sequence[str], plr: Floats) -> list[str]:
    """From each family's mean PLR between the methods."""
    differing, top = int(np.count_nonzero(plr.round(9))), largest(plr)
    families = counted(len(names), "family")
    if not differing:
        return [f"Over {families}, PLR finds no difference between the methods."]
    if len(names) == 1:
        return [f"The methods disagree in the one family, {names[0]}."]
    share = f"all {families}" if differing == len(names) else f"{differing:,} of {families}"
    value = short(plr[top[0]])
    if len(top) > MOST_NAMED or len(top) == len(names):
        most = f"No family stands out: {len(top):,} share the largest mean PLR, {value}."
    else:
        each = " in each" if len(top) > 1 else ""
        most = (
            f"They differ most in {joined([names[k] for k in top])}, with a mean PLR of "
            f"{value}{each}."
        )
    return [f"The methods disagree in {share}. {most}"]


def disputed_branches(tree: SpeciesTree, costs: Floats) -> list[str]:
    """From the path cost that crosses each species branch."""
    top = largest(costs)
    if not top or len(top) > MOST_NAMED:
        return []
    names = joined([node_names(tree)[node] for node in top])
    branches = verb(len(top), "branch", "branches")
    return [f"Their placements of ancestral genes differ most across the {branches} to {names}."]


def safe_events(where: str, nodes: Mapping[int, int], trusted: Mapping[int, int]) -> list[str]:
    """From the inner nodes of a consensus by event, and those with a support of `TRUSTED`."""
    total, safe = sum(nodes.values()), sum(trusted.values())
    sentences = [
        f"In {where}, {safe:,} of {counted(total, 'node')} "
        f"{verb(1 if total == 1 else safe, 'has', 'have')} a support of {TRUSTED} or more."
    ]
    shares = [
        f"{trusted.get(kind, 0):,} of {counted(nodes[kind], EVENT_NAMES[kind])}"
        for kind in (DUPLICATION, TRANSFER)
        if nodes.get(kind)
    ]
    if shares:
        sentences.append(f"That holds for {joined(shares)}.")
    sentences.append(
        "Support is the share of the trees that have a node with the same genes, event and "
        "species, and here for a transfer also the same recipient. It measures agreement among "
        "the trees, which can all be wrong."
    )
    if nodes.get(TRANSFER):
        sentences[-1] += " A transfer whose donor's copy was lost is no node, and has no support."
    return sentences


def event_counts(duplications: float, transfers: float, losses: float, which: str = "") -> str:
    counts = {"duplication": duplications, f"{which}transfer": transfers, "loss": losses}
    return joined([counted(count, noun) for noun, count in counts.items()])


def event_ranges(duplications: Floats, transfers: Floats, losses: Floats) -> str:
    """From each method's totals, as in "3 to 5 duplications, 1 transfer and 0 to 1 losses"."""

    def span(counts: Floats, noun: str) -> str:
        low, high = short(counts.min()), short(counts.max())
        return counted(counts.max(), noun) if low == high else f"{low} to {high} {plural(noun)}"

    return joined(
        [span(duplications, "duplication"), span(transfers, "transfer"), span(losses, "loss")]
    )


def busiest_branches(
    tree: SpeciesTree, duplications: Floats, transfers_in: Floats, losses: Floats
) -> list[str]:
    """From the counts on each species branch."""
    events = duplications + transfers_in + losses
    top, names = largest(events), node_names(tree)
    if not top:
        return []
    each = counted(events[top[0]], "event")
    if len(top) > MOST_NAMED:
        return [f"No branch stands out: the busiest {len(top):,} have {each} each."]
    if len(top) > 1:
        return [f"The branches to {joined([names[k] for k in top])} change most, with {each} each."]
    (node,) = top
    counts = event_counts(duplications[node], transfers_in[node], losses[node], "incoming ")
    return [f"The branch to {names[node]} changes most: it has {counts}."]


def busiest_routes(tree: SpeciesTree, routes: Mapping[tuple[int, int], float]) -> list[str]:
    """From the transfers of each donor and recipient."""
    ends, counts = list(routes), list(routes.values())
    top = largest(counts)
    if not top:
        return []
    each = counted(counts[top[0]], "transfer")
    if len(top) > MOST_NAMED or len(top) == len(ends) > 1:
        return [f"No transfer route stands out: {len(top):,} have {each} each, and none has more."]
    named = joined([route_name(tree, ends[k]) for k in top])
    if len(top) > 1:
        return [f"The busiest transfer routes are {named}, with {each} each."]
    return [f"The {'busiest' if len(ends) > 1 else 'only'} transfer route is {named}, with {each}."]


def route_name(tree: SpeciesTree, route: tuple[int, int]) -> str:
    return " → ".join(node_names(tree)[node] for node in route)


def widest_gaps(
    noun: str, labels: Sequence[str], counts: Floats, methods: Sequence[str]
) -> list[str]:
    """`counts` has a row for each label, such as "the losses in A3", and a column per method."""
    gaps = np.ptp(counts, axis=1) if len(labels) else np.zeros(0)
    top = largest(gaps)
    if not top:
        return []
    gap = short(gaps[top[0]])
    if len(top) > MOST_NAMED:
        return [f"No {noun} stands out: {len(top):,} share the widest gap between methods, {gap}."]
    if len(top) > 1:
        named = joined([labels[k] for k in top])
        return [f"The methods differ most in {named}, by {gap} in each."]

    def have(value: float) -> str:
        names = [methods[k] for k in ties_with(counts[top[0]], value)]
        return f"{joined(names)} {verb(len(names), 'has', 'have')} {short(value)}"

    most, least = counts[top[0]].max(), counts[top[0]].min()
    return [f"The methods differ most in {labels[top[0]]}: {have(most)}, and {have(least)}."]


def ranking(summary: Summary, reference: str) -> list[str]:
    """Which method is closest to the truth, as far as the families tell."""
    columns, names = summary.columns, summary.names
    best, *level = summary.leaders
    count = int(columns["families"][best])
    over, mean = f"Over {counted(count, 'family')},", short(columns["plr_mean"][best])
    figures = f"a mean PLR of {mean}"
    if count >= FEWEST_DIFFERING:
        low, high = (short(columns[f"plr_{end}"][best]) for end in ("low", "high"))
        figures += f" (95% interval {low} to {high})"
    figures += f", and a PLR of 0 in {percent(columns['exact'][best])} of families"
    if len(names) == 1:
        return [f"{over} {names[best]} has, against {reference}, {figures}."]
    if not level:
        sentences = [f"{over} the closest to {reference} is {names[best]}, with {figures}."]
    else:
        leaders = joined([names[k] for k in summary.leaders], 5)
        any_one = "either" if len(level) == 1 else "any of them"
        sentences = [
            f"{over} the data cannot tell {leaders} apart: {any_one} may be the closest to "
            f"{reference}."
        ]
        equal = [names[k] for k in summary.leaders if not columns["plr_diff"][k]]
        if len(equal) > 1:
            sentences.append(f"{joined(equal)} have the same mean PLR, {mean}.")
        else:
            sentences.append(f"{names[best]} has {figures}.")
    behind = [k for k in level if columns["plr_diff"][k]]
    farther = [k for k in summary.order if k not in summary.leaders]
    sentences += [_against_best(summary, other) for other in behind[:1] + farther[:1]]
    if rest := [names[k] for k in farther[1:]]:
        sentences[-1] += f" {joined(rest)} {verb(len(rest), 'is', 'are')} clearly farther too."
    return sentences


def _against_best(summary: Summary, other: int) -> str:
    best, columns = summary.order[0], summary.columns
    name, first, gap = summary.names[other], summary.names[best], short(columns["plr_diff"][other])
    low, high = (short(columns[f"plr_diff_{end}"][other]) for end in ("low", "high"))
    wins, losses = int(summary.wins[best, other]), int(summary.wins[other, best])
    duels = f"it is farther in {counted(wins, 'family')} and closer in {losses:,}"
    if other not in summary.leaders:
        return (
            f"{name} is clearly farther than {first}, by {gap} (paired interval {low} to {high}): "
            f"{duels}."
        )
    if wins + losses < FEWEST_DIFFERING:
        why = f"the two differ in only {counted(wins + losses, 'family')}, too few to tell"
    else:
        why = f"the paired interval, {low} to {high}, includes 0: {duels}"
    return f"The mean of {name} is higher by {gap}, but {why}."
