"""The events of two reconciliations, sorted into those that both infer and each one's own.

Unlike PLR, this sees losses, recipients, and transfers that leave no copy in the donor.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from plr_tool.analysis.shared.disputes import Disagreement
from plr_tool.analysis.shared.lineages import Lineages
from plr_tool.model.events import DUPLICATION, LOSS, TRANSFER

BOTH = 2  # in place of a side, which is 0 or 1


@dataclass(frozen=True, eq=False)
class PlacedEvent:
    kind: int
    species: int
    recipients: tuple[int, ...]
    leaves_tree: bool  # it sends a copy to an unsampled lineage
    dispute: int  # the number of the dispute that it is in or next to; else 0
    disputed: bool  # it is one of that dispute's nodes
    on_branch: bool  # rather than at a node of the reconciliation, so PLR does not see it
    clade: int  # the node of the first tree that the genes which it concerns correspond to


@dataclass(frozen=True)
class PairEvents:
    """Duplications, transfers and losses, and the nodes of other kinds that are disputed."""

    own: tuple[list[PlacedEvent], list[PlacedEvent]]  # from the root down
    common: list[PlacedEvent]
    remark: str

    @classmethod
    def of(cls, disagreement: Disagreement) -> "PairEvents":
        lineages = [Lineages.of(tree) for tree in disagreement.trees]
        first, second = (_events(disagreement, side, lineages[side]) for side in (0, 1))
        exact, first, second = _matched(first, second, lambda one: one.clade)
        # Where the gene trees differ, the same event may concern other genes.
        loose, first, second = _matched(
            first, second, lambda one: one.dispute if one.on_branch else -1
        )
        remark = " ".join(dict.fromkeys(one.remark for one in lineages))
        return cls((first, second), exact + loose, remark)

    @property
    def by_side(self) -> dict[int, list[PlacedEvent]]:
        return {0: self.own[0], BOTH: self.common, 1: self.own[1]}


def _events(disagreement: Disagreement, side: int, lineages: Lineages) -> list[PlacedEvent]:
    tree, history = lineages.tree, lineages.history
    numbers = disagreement.numbers[side].tolist()
    on_branch_above = [
        number or (numbers[up] if up >= 0 else 0)
        for number, up in zip(numbers, tree.parent.tolist(), strict=True)
    ]
    # A transfer's recipient differs because of where its child is placed.
    at_node = [
        number or max((numbers[child] for child in children), default=0) or above
        for number, children, above in zip(numbers, tree.children, on_branch_above, strict=True)
    ]
    clades = disagreement.pair[1].correspondent.tolist() if side else range(tree.size)
    lowest, branch = lineages.node_in_history.tolist(), lineages.leads_to.tolist()
    parent, arrival = history.parent.tolist(), history.arrival.tolist()
    kinds, species = history.event.tolist(), history.species.tolist()
    has_unsampled, events = lineages.has_unsampled, []
    for node in reversed(range(history.size)):
        living = branch[node] >= 0
        if not living:
            branch[node] = branch[parent[node]]
        below = branch[node]
        is_node = living and lowest[below] == node
        disputed = is_node and numbers[below] > 0
        if disputed or kinds[node] in (DUPLICATION, TRANSFER, LOSS):
            landings = [arrival[child] for child in history.children[node] if arrival[child] >= 0]
            event = PlacedEvent(
                kind=kinds[node],
                species=species[node],
                recipients=tuple(sorted(one for one in landings if one != species[node])),
                # An unsampled lineage is shown in the species that it left.
                leaves_tree=has_unsampled and species[node] in landings,
                dispute=at_node[below] if is_node else on_branch_above[below],
                disputed=disputed,
                on_branch=not is_node,
                clade=clades[below],
            )
            events.append(event)
    return events


def _matched(
    first: list[PlacedEvent], second: list[PlacedEvent], context: Callable[[PlacedEvent], int]
) -> tuple[list[PlacedEvent], list[PlacedEvent], list[PlacedEvent]]:
    """The events that both lists have in the same context, and what remains of each."""

    def key(event: PlacedEvent) -> Hashable:
        return event.kind, event.species, event.recipients, context(event)

    waiting = defaultdict(list)
    for event in second:
        if not event.disputed:
            waiting[key(event)].append(event)
    common, matched = [], set()
    for event in first:
        if not event.disputed and waiting[key(event)]:
            common.append(event)
            matched |= {event, waiting[key(event)].pop()}
    own_first, own_second = ([one for one in own if one not in matched] for own in (first, second))
    return common, own_first, own_second
