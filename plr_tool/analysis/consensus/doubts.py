"""The nodes of a median that too few inputs back, and what the others have in their place."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plr_tool.kit.writing import recipients
from plr_tool.measures.median import Median
from plr_tool.measures.plr import node_costs
from plr_tool.model.events import EXTANT, TRANSFER
from plr_tool.model.history import UNSTATED, History
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.tree import Floats, Ints, ints, pick

TRUSTED = 0.8
_MOST_RIVALS = 3


@dataclass(frozen=True)
class Claim:
    """What some inputs make of a node's genes."""

    event: int
    species: int
    recipient: int
    joined_by: tuple[str, ...]  # if they are no clade: the other genes of the least that has them
    weight: float
    backers: dict[str, int]  # how many samples of each method


@dataclass(frozen=True)
class Doubt:
    node: int
    own: Claim  # the median's; for a transfer, its backers also have the recipient
    rivals: list[Claim]  # the strongest first


def reduced_recipients(history: History) -> Ints:
    """The recipient at each node of the reduced tree. Needs arrivals."""
    return ints(recipients(history))[history.prune(history.event == EXTANT)[0]]


def recipient_supports(median: Median, recipient: Ints, histories: Sequence[History]) -> Floats:
    """For each transfer, the weight of the inputs with its state and recipient; else NaN."""
    theirs = np.concatenate([reduced_recipients(history) for history in histories])
    state, supports = median.inputs.state, np.full(median.tree.size, np.nan)
    for node in np.flatnonzero(median.tree.event == TRANSFER):
        clade = median.with_clade[node]
        agree = (state[clade] == state[median.example[node]]) & (theirs[clade] == recipient[node])
        supports[node] = median.weight(clade[agree])
    return supports


def doubts(
    median: Median,
    recipient: Ints,
    trees: Sequence[Reconciliation],
    histories: Sequence[History],
    methods: Sequence[str],
) -> list[Doubt]:
    """The doubtful nodes, weakest first. The sequences run over the median's inputs."""
    tree, inputs = median.tree, median.inputs
    suspects = np.flatnonzero(
        ~tree.is_leaf & ((median.supports[:, 2] < TRUSTED) | (tree.event == TRANSFER))
    )
    if not len(suspects):
        return []
    starts, species = inputs.forest.starts, inputs.forest.species
    their_recipients = np.concatenate([reduced_recipients(history) for history in histories])
    their_recipients[inputs.forest.event != TRANSFER] = UNSTATED
    recipient = ints(np.where(tree.event == TRANSFER, recipient, UNSTATED))
    theirs = np.array([node_costs(tree, one, False).correspondent[suspects] for one in trees])

    def genes_below(whole: Reconciliation, node: int) -> tuple[str, ...]:
        start = whole.first_leaf[node]
        return pick(whole.names, start + np.flatnonzero(whole.is_leaf[start : node + 1]))

    def claim(node: int, key: tuple[int, int, int, int], backing: list[int]) -> Claim:
        clade, *state = key
        joined_by: set[str] = set()
        if clade != inputs.clade[median.example[node]]:
            owner = inputs.owner[backing[0]]
            joined_by.update(genes_below(trees[owner], backing[0] - starts[owner]))
            joined_by.difference_update(genes_below(tree, node))
        backers = Counter(pick(methods, inputs.owner[backing]))
        weight = median.weight(ints(backing))
        return Claim(state[0], state[1], state[2], tuple(sorted(joined_by)), weight, backers)

    found = []
    for node, others in zip(suspects.tolist(), (theirs + starts[:-1, None]).T, strict=True):
        own_clade = int(inputs.clade[median.example[node]])
        columns = (inputs.clade, inputs.forest.event, species, their_recipients)
        groups: dict[tuple[int, int, int, int], list[int]] = defaultdict(list)
        for other, clade, event, place, landing in zip(
            others.tolist(), *(column[others].tolist() for column in columns), strict=True
        ):
            if clade != own_clade:
                event = place = landing = UNSTATED
            groups[clade, event, place, landing].append(other)
        key = (own_clade, int(tree.event[node]), int(tree.species[node]), int(recipient[node]))
        own = claim(node, key, groups.pop(key, []))
        if own.weight < TRUSTED:
            ranked = sorted(groups, key=lambda key: (-median.weight(ints(groups[key])), key))
            rivals = [claim(node, key, groups[key]) for key in ranked[:_MOST_RIVALS]]
            found.append(Doubt(node, own, rivals))
    return sorted(found, key=lambda doubt: doubt.own.weight)
