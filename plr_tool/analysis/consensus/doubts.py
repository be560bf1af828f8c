"""The nodes of a median that too few inputs back, and what the others have in their place."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from plr_tool.analysis.consensus.inputs import Inputs
from plr_tool.measures.median import Median
from plr_tool.measures.productions import numbered
from plr_tool.model.events import TRANSFER
from plr_tool.model.history import UNSTATED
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


def recipient_supports(median: Median, inputs: Inputs, recipient: Ints) -> Floats:
    """For each transfer, the share of the inputs with its state and recipient; else NaN."""
    tree, state = median.tree, median.inputs.state
    votes = np.full(tree.size, inputs.votes.sum())
    if len(inputs.graph) > 1:
        kept = np.flatnonzero(inputs.is_kept)
        kind, _ = numbered(
            np.append(state[median.example], state[inputs.image[kept]]),
            np.append(recipient, inputs.recipients(median.inputs)[kept]),
        )
        own, theirs = kind[: tree.size], kind[tree.size :]
        votes = np.bincount(theirs, inputs.weight[kept], len(kind))[own]
    return np.where(tree.event == TRANSFER, inputs.share(votes), np.nan)


def doubts(median: Median, inputs: Inputs, recipient: Ints, support: Floats) -> list[Doubt]:
    """The inner nodes whose `support` is too low, the weakest first."""
    tree, reduced = median.tree, inputs.reduced
    nodes = ints(np.flatnonzero(~tree.is_leaf & (support < TRUSTED)))
    if not len(nodes):
        return []
    edge_to = np.empty(reduced.size, np.int32)
    edge_to[reduced.child] = np.arange(len(reduced.child))

    @cache
    def genes_below(node: int) -> frozenset[str]:
        genes = reduced.name[reduced.child[reduced.unfolded(edge_to[node])[0]]]
        return frozenset(pick(reduced.names, genes[genes >= 0]))

    found = []
    for node, claims in _claims(median, inputs, nodes).items():
        landing = int(recipient[node]) if tree.event[node] == TRANSFER else UNSTATED
        says = (int(tree.event[node]), int(tree.species[node]), landing)
        own, rivals = Claim(*says, (), 0.0, {}), list[Claim]()
        for claim, example in claims:
            if (claim.event, claim.species, claim.recipient) == says:
                own = claim
            elif len(rivals) < _MOST_RIVALS:
                others = genes_below(example) - genes_below(median.example[node])
                rivals.append(replace(claim, joined_by=tuple(sorted(others))))
        found.append(Doubt(node, own, rivals))
    return sorted(found, key=lambda doubt: doubt.own.weight)


def _claims(median: Median, inputs: Inputs, nodes: Ints) -> dict[int, list[tuple[Claim, int]]]:
    """What the samples make of each node, the strongest first, each with a reduced node for it."""
    reduced, clade = inputs.reduced, median.inputs.clade
    # These arrays have a cell for each sample and node. Another clade is a claim by itself.
    theirs = median.correspondents(inputs.graph, inputs.gene)[:, nodes].ravel()
    node, image = np.tile(nodes, len(reduced)), inputs.image[theirs]
    is_clade = clade[image] == clade[median.example[node]]
    event = np.where(is_clade, reduced.event[image], UNSTATED)
    species = np.where(is_clade, reduced.species[image], UNSTATED)
    landing = np.where(event == TRANSFER, inputs.recipients(median.inputs)[theirs], UNSTATED)
    claim, cells = numbered(node, clade[image], event, species, landing)
    weights = inputs.share(np.bincount(claim, inputs.votes.repeat(len(nodes))))

    methods = list(inputs.samples)
    method = np.arange(len(methods)).repeat(len(nodes) * np.array([*inputs.samples.values()]))
    backing, one_cell = numbered(claim, method)
    backers: list[dict[str, int]] = [{} for _ in cells]
    for cell, count in zip(one_cell.tolist(), np.bincount(backing).tolist(), strict=True):
        backers[claim[cell]][methods[method[cell]]] = count

    found: dict[int, list[tuple[Claim, int]]] = {one: [] for one in nodes.tolist()}
    rows = np.column_stack((node, image, event, species, landing))[cells].tolist()
    for number in np.argsort(-weights, kind="stable").tolist():
        about, example, what, where, to = rows[number]
        said = Claim(what, where, to, (), weights.item(number), backers[number])
        found[about].append((said, example))
    return found
