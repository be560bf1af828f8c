"""Makes explicit what a placed history implies: which child a transfer moved, and the losses.

The rules are those of `lineages`, applied to the graph of this one sample.
"""

from bisect import bisect_right
from collections import Counter, defaultdict

import numpy as np

from plr_tool.errors import Remark
from plr_tool.model import _passes, lineages
from plr_tool.model.events import DUPLICATION, EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.graph import SampleGraph
from plr_tool.model.history import UNSAMPLED, UNSTATED, History
from plr_tool.model.lineages import Lineages
from plr_tool.model.matching import Match, match
from plr_tool.model.naming import Naming
from plr_tool.model.reconciliation import Reconciliation, projected
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Mask, ints


def complete(history: History, tree: SpeciesTree) -> History:
    """The history in `tree`, which it walks edge by edge, with an arrival on each moved child."""
    return _completed(moved_to(history, tree), may_jump=False)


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
    moved = history.translated(found.nodes, tree)
    if found.absent[history.species[history.species >= 0]].any():
        moved = with_arrivals(_with_absent_as_unsampled(history, moved, found))
    if found.finer:
        # A loss in an ancestor that `tree` lacks will be inferred in each of its daughters.
        up = moved.parent
        in_polytomy = (moved.event[up] == SPECIATION) & (moved.species[up] == moved.species)
        moved = _without_leaves(moved, in_polytomy & (moved.event == LOSS), in_polytomy)
    same_edges = len(set(found.nodes.tolist())) == tree.size and not found.finer
    return moved if same_edges else moved.changed(lists_losses=False, stated_losses=None)


def graph_moved_to(graph: SampleGraph, tree: SpeciesTree) -> SampleGraph:
    """`moved_to` for all samples. Only where it would drop nodes are they taken one by one."""
    found = match(graph.tree, tree)
    if UNSAMPLED in graph.species or not found.is_copy:
        return SampleGraph.of([moved_to(history, tree) for history in graph.histories()])
    return lineages.with_arrivals(graph).translated(found.nodes, tree).changed(naming=Naming())


def _with_absent_as_unsampled(history: History, moved: History, found: Match) -> History:
    """`moved`, with the lineages in species that its tree lacks as unsampled ones.

    A node stays where it was moved if it would otherwise be reduced to another event or species.
    """
    absent = np.append(found.absent, [True, False])  # the last two serve UNSAMPLED and UNSTATED
    outside, up = absent[history.species], history.parent
    if (history.event[outside] == EXTANT).any() or outside[history.leaves].all():
        return moved
    event, place = (column.copy() for column in projected(moved))
    joins_genes = np.zeros(history.size, bool)
    joins_genes[history.prune(history.event == EXTANT)[0]] = True
    # With one daughter species absent, a speciation is a transfer out of the tree.
    leaves_tree = np.zeros(history.size, bool)
    leaves_tree[up[:-1][outside[:-1]]] = True
    leaves_tree &= (event == SPECIATION) & ~found.forks[history.species] & ~joins_genes
    event[leaves_tree] = TRANSFER

    returns = history.count_below(history.is_leaf & ~outside) > 0
    forks = np.bincount(up[:-1][returns[:-1]], minlength=history.size) > 1
    left = _passes.inherit(up, ints(np.where(~outside | forks, place, -1)))
    left_above = np.append(left[up[:-1]], -1)
    left_above[left_above < 0] = moved.tree.root
    outside &= ~(forks & ((event == SPECIATION) | (place != left_above)))
    # A duplication keeps its number of children.
    outside[:-1] &= ~(history.is_leaf[:-1] & ~outside[up[:-1]] & (event[up[:-1]] == DUPLICATION))
    arrival = np.where(absent[history.arrival], np.where(outside, UNSAMPLED, place), moved.arrival)
    return moved.changed(
        event=event, species=ints(np.where(outside, UNSAMPLED, place)), arrival=ints(arrival)
    )


def with_arrivals(history: History) -> History:
    """Put each transfer's recipient on the child that moved, and nowhere else."""
    history = _without_unsampled_passes(history)
    arrival, unstated = np.full((2, history.size), UNSTATED, np.int32)
    if TRANSFER in history.event or UNSAMPLED in history.species:
        graph = lineages.with_arrivals(SampleGraph.of([history]))
        arrival[graph.child] = graph.arrival
    return history.changed(arrival=arrival, recipient=unstated)


def _without_unsampled_passes(history: History) -> History:
    """Drop unsampled lineages that never return, and nodes that only show one passing by, as
    ecceTERA's do."""
    outside = history.species == UNSAMPLED
    if not outside.any() or outside[history.leaves].all():
        return history
    # A transfer to such a lineage goes with it, unless its other child moved as well.
    up, tree = history.parent[:-1], history.tree
    elsewhere = ~tree.contains(history.species[up], history.species[:-1])
    returns = history.count_below(history.is_leaf & ~outside) > 0
    moves = history.recipient >= 0
    moves[up[returns[:-1] & (elsewhere | (history.arrival[:-1] >= 0))]] = True
    # Where no transfer took the lineage out of the tree, its first node has to show that it left.
    shows_exit = np.append(~outside[up] & (history.event[up] != TRANSFER), False) & returns
    dead_ends = outside & history.is_leaf & ~(outside & shows_exit)[history.parent]
    passing = (outside & ~shows_exit) | (~outside & (history.event == TRANSFER) & ~moves)
    return _without_leaves(history, dead_ends, passing)


def _without_leaves(history: History, leaves: Mask, dispensable: Mask) -> History:
    """Drop these leaves, what is left with no child, and dispensable nodes left with one."""
    remains = history.count_below(history.is_leaf & ~leaves) > 0
    branches = np.bincount(history.parent[:-1][remains[:-1]], minlength=history.size)
    stays = remains & ~(dispensable & (branches == 1))
    arrival, up = history.arrival.copy(), history.parent
    for node in np.flatnonzero(remains[:-1] & ~stays[up[:-1]])[::-1].tolist():
        if arrival[node] == UNSTATED and arrival[up[node]] >= 0:
            arrival[node] = arrival[up[node]]
    return history.changed(arrival=arrival).keeping(stays)


def inside_tree(history: History) -> History:
    """The history with unsampled nodes put in the species that their lineage last left.

    Needs arrivals, and keeps them.
    """
    outside = history.species == UNSAMPLED
    if not outside.any():
        return history
    event, species = projected(history)
    arrival = np.where(history.arrival == UNSAMPLED, UNSTATED, history.arrival)
    inside = history.changed(event=event, species=species, arrival=ints(arrival))
    # A lineage that left the tree with no copy behind now simply stays.
    departs = np.zeros(history.size + 1, bool)
    departs[history.parent[outside]] = True
    departs[:-1] &= (event == TRANSFER) & ~outside
    departs[-1] = False
    left_behind = (event == LOSS) & departs[history.parent]
    return with_arrivals(_without_leaves(inside, left_behind, departs[:-1]))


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
    """Add the species that its branches pass, and the losses that balance. Needs arrivals."""
    return _completed(history, may_jump=True)


def _completed(history: History, may_jump: bool) -> History:
    """With `may_jump`, a species that a lineage passes with no loss gets no node."""
    graph = SampleGraph.of([history])
    stated = Lineages.of(graph, may_transfer=bool(lineages.may_hide_transfers(graph)[0]))
    grown, is_new = stated.led_down(every_loss=not history.lists_losses)
    full = grown.history().changed(lists_losses=True)
    if not history.lists_losses:
        full = full.changed(stated_losses=None)
    if stated.overlaps():
        edges, _ = grown.unfolded(int(grown.root_edges[0]))
        is_new = is_new[grown.child[edges]]
        passes = is_new & (full.event == SPECIATION) & may_jump
        full = _without_leaves(full, _shared_losses(full, is_new), passes)
    if hidden := len(stated.hidden_transfers):
        return full.noting(hidden_transfers_note(hidden))
    return full


def hidden_transfers_note(count: int) -> Remark:
    return Remark(
        f"branches that leave their species' subtree ({count}) are taken for a transfer with a "
        "loss; the file does not say where these happened"
    )


def _shared_losses(full: History, is_new: Mask) -> Mask:
    """Where lineages are one copy, a species that one of them enters is no loss for the others."""
    shared = Lineages.of(SampleGraph.of([full]), may_transfer=False).overlaps()
    surplus: Counter[tuple[int, int]] = Counter()
    for node, branch, at_end, count, _ in shared:
        surplus[node, branch] += -count if at_end else count
    inferred = defaultdict(list)
    for loss in np.flatnonzero(is_new & (full.event == LOSS)).tolist():
        inferred[int(full.species[loss])].append(loss)
    dropped = np.zeros(full.size, bool)
    for (node, branch), count in (+surplus).items():  # the innermost come first
        losses = inferred[branch]
        stop = bisect_right(losses, node)
        start = max(stop - count, bisect_right(losses, full.first_leaf[node] - 1))
        dropped[losses[start:stop]] = True
        del losses[start:stop]
    return dropped


def has_gaps(history: History) -> bool:
    """Whether some branch of a placed history passes over a species with no event there."""
    graph = lineages.with_arrivals(SampleGraph.of([history]))
    begins, ends = Lineages.of(graph, may_transfer=True).begins, graph.species[graph.child]
    return bool(((begins != ends) & (begins >= 0) & (ends >= 0)).any())


def fill_gaps(history: History) -> History:
    """For a placed history that omits some of its events: close its gaps as `with_losses` would."""
    if not has_gaps(history):
        return history
    filled = lineages.without_gaps(SampleGraph.of([history])).history()
    return filled.changed(lists_losses=True, stated_losses=None)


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
