"""Makes explicit what a placed history implies: which child a transfer moved, and the losses."""

import numpy as np

from plr_tool.model import _passes
from plr_tool.model.events import EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.history import UNSAMPLED, UNSTATED, History
from plr_tool.model.matching import match
from plr_tool.model.reconciliation import Reconciliation, projected
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import in_postorder, ints


def complete(history: History, tree: SpeciesTree) -> History:
    """The history in `tree`, which it walks edge by edge, with an arrival on each moved child."""
    return with_losses(moved_to(history, tree))


def full_history(reconciliation: Reconciliation) -> History:
    """A complete history of a reconciliation, with its file's own losses where they are known."""
    history = reconciliation.history or reconciliation.as_history()
    return complete(history, reconciliation.species_tree)


def moved_to(history: History, tree: SpeciesTree) -> History:
    """The history with arrivals, in another copy of its species tree."""
    history = with_arrivals(history)
    own = history.tree
    if own is tree:
        return history
    found = match(own, tree)
    if found.finer or found.absent[history.species[history.species >= 0]].any():
        # Losses that lie on branches which the other tree lacks cannot be carried over.
        history = without_losses(history)
    same_edges = len(set(found.nodes.tolist())) == tree.size and not found.finer
    moved = history.translated(found.nodes, tree)
    return moved if same_edges else moved.changed(lists_losses=False, stated_losses=None)


def with_arrivals(history: History) -> History:
    """Put each transfer's recipient on the child that moved, and nowhere else."""
    history = _without_unsampled_passes(history)
    tree, species = history.tree, history.species.tolist()
    events, recipients = history.event.tolist(), history.recipient.tolist()
    stated, arrival = history.arrival.tolist(), [UNSTATED] * history.size

    def within(ancestor: int, node: int) -> bool:
        return ancestor >= 0 and tree.first_leaf.item(ancestor) <= node <= ancestor

    for node in np.flatnonzero(
        (history.event == TRANSFER) | (history.species == UNSAMPLED)
    ).tolist():
        donor, recipient, children = species[node], recipients[node], history.children[node]
        if donor == UNSAMPLED:
            for child in children:
                if species[child] >= 0:
                    arrival[child] = stated[child] if stated[child] >= 0 else species[child]
            continue
        if not children:
            continue
        moved = {
            child: stated[child] for child in children if stated[child] not in (UNSTATED, donor)
        }
        if not moved and recipient not in (UNSTATED, donor):
            likeliest = max(
                reversed(children),
                key=lambda child: (
                    within(recipient, species[child]),
                    not within(donor, species[child]),
                    events[child] != LOSS,
                ),
            )
            moved = {likeliest: recipient}
        if not moved:
            away = [c for c in children if species[c] != UNSTATED and not within(donor, species[c])]
            moved = {child: species[child] for child in away[-1:]}
        if not moved:
            # It left the tree and came back to the donor or to one of its descendants.
            child = max(reversed(children), key=lambda c: (stated[c] >= 0, species[c] >= 0))
            moved = {child: max(stated[child], species[child])}
        for child, landing in moved.items():
            arrival[child] = landing
    return history.changed(
        arrival=ints(arrival), recipient=np.full(history.size, UNSTATED, np.int32)
    )


def _without_unsampled_passes(history: History) -> History:
    """Drop the node and loss with which ecceTERA shows a return from an unsampled lineage."""
    if _passes.least(history.species) > UNSAMPLED or not (history.event == EXTANT).any():
        return history
    outside = history.species == UNSAMPLED
    real = _passes.subtree_sums(history.parent, ints(history.is_leaf & ~outside)) > 0
    branches = np.bincount(history.parent[:-1][real[:-1]], minlength=history.size)
    return history.keeping(real & ~(outside & (branches < 2)))


def inside_tree(history: History) -> History:
    """The history with unsampled nodes put in the species that their lineage last left."""
    outside = history.species == UNSAMPLED
    if not outside.any():
        return history
    event, species = projected(history)
    arrival = np.where(history.arrival == UNSAMPLED, UNSTATED, history.arrival)
    inside = history.changed(event=event, species=species, arrival=ints(arrival))
    return without_losses(inside)


def without_losses(history: History) -> History:
    """Only the genes and the nodes that join them. Needs arrivals, and keeps them."""
    kept, parent = history.prune(history.event == EXTANT)
    if len(kept) == history.size:
        return history
    if not len(kept):
        raise history.origin.error("every gene of the family is lost")
    event, species = projected(history)
    stays = np.zeros(history.size, bool)
    stays[kept] = True
    arrival, up = history.arrival.tolist(), history.parent.tolist()
    for node in range(history.size - 2, -1, -1):
        # The landing nearest to the kept parent is its transfer's recipient.
        if not stays[up[node]] and arrival[up[node]] >= 0:
            arrival[node] = arrival[up[node]]
    # An unsampled node keeps its place only while the node that its lineage left from remains.
    keeps_outside = history.species == UNSAMPLED
    new_parent = np.full(history.size, -1)
    new_parent[kept[:-1]] = kept[parent[:-1]]
    keeps_outside &= (new_parent >= 0) & (species[new_parent] == species)
    pruned = history.changed(
        event=event,
        species=ints(np.where(keeps_outside, UNSAMPLED, species)),
        arrival=ints(arrival),
        lists_losses=False,
    ).select(kept, parent)
    return with_arrivals(pruned.changed(lengths=history.joined_lengths(history.lengths, kept)))


def with_losses(history: History) -> History:
    """Add the fewest losses that the species of its nodes imply. Needs arrivals."""
    history = _with_lost_species(history)
    if history.lists_losses:
        return history
    walk = _Walk(history, may_transfer=TRANSFER in history.event)
    for node in np.flatnonzero(~history.is_leaf).tolist():
        walk.connect_children(node)
    if walk.hidden_transfers:
        return walk.finished().noting(
            f"branches that leave their species' subtree ({walk.hidden_transfers}) are shown "
            "as a transfer with a loss; the file does not say where these happened"
        )
    return walk.finished()


def has_gaps(history: History) -> bool:
    """Whether some branch of a placed history passes over a species with no event there."""
    return bool(_above_gaps(history))


def fill_gaps(history: History) -> History:
    """For a placed history that omits some of its events: close its gaps as `with_losses` would."""
    if not has_gaps(history):
        return history
    history = _with_lost_species(with_arrivals(history))
    walk = _Walk(history, may_transfer=True)
    for node in _above_gaps(history):
        walk.connect_children(node)
    return walk.finished()


def _above_gaps(history: History) -> list[int]:
    return _passes.above_gaps(
        history.parent,
        history.event,
        history.species,
        history.arrival,
        history.recipient,
        history.tree.parent,
    )


def count_losses(history: History) -> int | None:
    """How many losses the file states, or None if it cannot tell."""
    if history.lists_losses:
        return int(np.count_nonzero((history.event == LOSS) & (history.species != UNSAMPLED)))
    return history.stated_losses


def count_transfers_with_loss(history: History) -> int | None:
    """The transfers of which only one side lives on, or none; None if the file cannot tell.

    The reduced tree lacks them, and programs count them among their transfers.
    """
    if not history.lists_losses:
        return None
    # A return from an unsampled lineage ends a transfer that began where the lineage left.
    transfer = (history.event == TRANSFER) & (history.species != UNSAMPLED)
    kept, _ = history.prune(history.event == EXTANT)
    return int(np.count_nonzero(transfer) - np.count_nonzero(transfer[kept]))


def _starts(history: History, node: int, may_transfer: bool = False) -> list[int]:
    """The species in which the branch to each child begins.

    With `may_transfer`, a speciation sends a child to each daughter species even if the child
    then needs a transfer to get to its sister's side, or back to the speciation's own species.
    """
    tree, here = history.tree, int(history.species[node])
    children = history.children[node]
    if history.event[node] != SPECIATION or here < 0 or tree.is_leaf[here]:
        return [
            here if history.arrival[child] == UNSTATED else int(history.arrival[child])
            for child in children
        ]
    below = history.species[children].tolist()
    first = tree.first_leaf[here]
    starts = [tree.child_towards(here, one) if first <= one < here else None for one in below]
    free = [daughter for daughter in tree.children[here] if daughter not in starts]
    if may_transfer and free and len(children) == 2 and starts[0] == starts[1]:
        starts[0 if below[1] == starts[1] != below[0] else 1] = None
    result = []
    for start, species in zip(starts, below, strict=True):
        if start is None:
            start = free.pop(0) if free and (may_transfer or species != here) else here
        result.append(start)
    return result


def _with_lost_species(history: History) -> History:
    """Place the losses whose species the file omits."""
    if _passes.least(history.species) >= 0:
        return history
    open_losses = np.flatnonzero((history.event == LOSS) & (history.species == UNSTATED))
    if not len(open_losses):
        return history
    species = history.species.copy()
    for loss in open_losses.tolist():
        node = int(history.parent[loss])
        species[loss] = (
            history.tree.root
            if node < 0
            else _starts(history, node)[history.children[node].index(loss)]
        )
    return history.changed(species=species)


class _Walk:
    """A history growing by the nodes that lie on its branches."""

    def __init__(self, history: History, may_transfer: bool) -> None:
        self.history, self.may_transfer = history, may_transfer
        self.parent = history.parent.tolist()
        self.event = history.event.tolist()
        self.species = history.species.tolist()
        self.arrival = history.arrival.tolist()
        self.order = list(range(history.size))  # an inserted node takes its child's turn
        self.hidden_transfers = 0

    def _add(self, parent: int, event: int, species: int, turn: int) -> int:
        self.parent.append(parent)
        self.event.append(event)
        self.species.append(species)
        self.arrival.append(UNSTATED)
        self.order.append(turn)
        return len(self.parent) - 1

    def connect_children(self, node: int) -> None:
        starts = _starts(self.history, node, self.may_transfer)
        for child, start in zip(self.history.children[node], starts, strict=True):
            self._connect(node, child, start)

    def _connect(self, node: int, child: int, start: int) -> None:
        tree, end = self.history.tree, self.species[child]
        if start == end or start < 0:
            return
        arrival, self.arrival[child] = self.arrival[child], UNSTATED
        first_added, last = len(self.parent), self.history.size
        if end < 0 or not tree.contains(start, end):
            node = self._add(node, TRANSFER, start, child)
            self._add(node, LOSS, start, last)
            self.arrival[child] = end
            self.hidden_transfers += 1
        else:
            while start != end:
                node = self._add(node, SPECIATION, start, child)
                onward = tree.child_towards(start, end)
                for daughter in tree.children[start]:
                    if daughter != onward:
                        self._add(node, LOSS, daughter, last)
                start = onward
        self.arrival[first_added] = arrival
        self.parent[child] = node

    def finished(self) -> History:
        history, added = self.history, len(self.parent) - self.history.size
        unknown = np.full(added, np.nan)
        by_turn = np.argsort(self.order, kind="stable")
        number = np.argsort(by_turn)
        parents = np.array(self.parent)[by_turn]
        order, parent = in_postorder(np.where(parents < 0, -1, number[parents]))
        return history.changed(
            event=ints(self.event),
            species=ints(self.species),
            arrival=ints(self.arrival),
            recipient=np.full(len(self.parent), UNSTATED, np.int32),
            names=history.names + ("",) * added,
            lengths=np.concatenate((history.lengths, unknown)),
            supports=np.concatenate((history.supports, unknown)),
            lists_losses=True,
            stated_losses=None,
        ).select(ints(by_turn[order]), parent)
