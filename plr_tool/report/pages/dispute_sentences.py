"""Tells each dispute in one sentence."""

from collections import Counter, defaultdict

import numpy as np

from plr_tool.analysis.shared.disputes import Disagreement, Dispute
from plr_tool.analysis.shared.pair_events import PairEvents, PlacedEvent
from plr_tool.errors import counted
from plr_tool.model.events import EVENT_NAMES, EXTANT, LOSS, TRANSFER
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Ints, pick
from plr_tool.report.blocks import Told
from plr_tool.report.drawings.style import short
from plr_tool.report.wording import joined, node_names

_MOST_NAMED = 3  # events or species; more are counted


def told(disagreement: Disagreement, events: PairEvents, most: int) -> list[Told]:
    """The costliest disputes."""
    own = defaultdict(list)
    for side in (0, 1):
        for event in events.own[side]:
            own[event.dispute, side].append(event)
    sentences = []
    for dispute in disagreement.disputes[:most]:
        first, second = (
            _claim(disagreement, dispute, side, own[dispute.number, side]) for side in (0, 1)
        )
        subject = _subject(disagreement, dispute)
        sentences.append(Told(dispute.number, subject, (first, second), short(dispute.cost)))
    return sentences


def _subject(disagreement: Disagreement, dispute: Dispute) -> str:
    sides = zip(disagreement.trees, dispute.nodes, strict=True)
    genes = list(dict.fromkeys(gene for tree, nodes in sides for gene in _genes_below(tree, nodes)))
    if len(genes) == 1:
        return f"For the gene {genes[0]}"
    # The first and the last lie on either side of the top node, so they lead the reader to it.
    named = f"{genes[0]}, {genes[-1]} and {len(genes) - 2:,} more genes"
    if len(genes) <= _MOST_NAMED + 1:
        named = joined(genes)
    if all(disagreement.in_both[side][dispute.nodes[side]].all() for side in (0, 1)):
        return f"At the ancestor of {named}"
    return f"Where the gene trees differ, among {named}"


def _genes_below(tree: Reconciliation, nodes: Ints) -> tuple[str, ...]:
    below = np.zeros(tree.size, bool)
    for node in nodes.tolist():
        if not below[node]:
            below[tree.first_leaf[node] : node + 1] = True
    return pick(tree.names, np.flatnonzero(below & tree.is_leaf))


def _claim(
    disagreement: Disagreement, dispute: Dispute, side: int, events: list[PlacedEvent]
) -> str:
    tree = disagreement.trees[side]
    species = tree.species_tree
    main = [event for event in events if event.kind != LOSS]
    if len(dispute.nodes[side]):
        text = f"{tree.label} has {_events(species, main)}"
    else:
        # Its own nodes all fit the other tree, yet it lacks the other's clade.
        mate = disagreement.pair[1 - side].correspondent[dispute.nodes[1 - side][0]]
        place = node_names(species)[tree.species[mate]]
        text = f"{tree.label} joins them only at a {EVENT_NAMES[tree.event[mate]]} in {place}"
        if main:
            text += f" and has {_events(species, main)}"
    if losses := [event.species for event in events if event.kind == LOSS]:
        text += f", with {_in_species(species, LOSS, losses)}"
    return text


def _events(tree: SpeciesTree, events: list[PlacedEvent]) -> str:
    by_kind = defaultdict(list)
    for event in events:
        by_kind[event.kind].append(event)
    parts = []
    for kind, alike in by_kind.items():
        if kind == TRANSFER:
            parts += _transfers(tree, alike)
        else:
            parts.append(_in_species(tree, kind, [event.species for event in alike]))
    return joined(parts, len(parts))


def _number_of(count: int, noun: str) -> str:
    return f"a {noun}" if count == 1 else counted(count, noun)


def _in_species(tree: SpeciesTree, kind: int, places: list[int]) -> str:
    names = [node_names(tree)[place] for place, _ in Counter(places).most_common()]
    events = _number_of(len(places), "gene" if kind == EXTANT else EVENT_NAMES[kind])
    if len(names) > _MOST_NAMED:
        return f"{events} on {len(names):,} branches"
    if len(names) > 1:
        return f"{events} (in {joined(names)})"
    return f"{events} in {names[0]}"


def _transfers(tree: SpeciesTree, events: list[PlacedEvent]) -> list[str]:
    routes = Counter(_route(tree, event) for event in events).most_common()
    named = routes if len(routes) <= _MOST_NAMED else routes[: _MOST_NAMED - 1]
    parts = [f"{_number_of(count, 'transfer')} {route}" for route, count in named]
    if others := len(events) - sum(count for _, count in named):
        parts.append(counted(others, "other transfer"))
    return parts


def _route(tree: SpeciesTree, event: PlacedEvent) -> str:
    names = node_names(tree)
    recipients = [names[one] for one in event.recipients]
    if event.leaves_tree:
        recipients.append("an unsampled lineage")
    if not recipients:
        return f"from {names[event.species]}"
    return f"from {names[event.species]} to {joined(recipients)}"
