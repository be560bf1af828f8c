"""Gives a median what PLR does not see: recipients, events along branches, and branch lengths.

Each node of the median comes with a stretch of an input's history: all that lies between that node
and its children. The stretch is the commonest among the inputs that have the node's production.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import fsum

import numpy as np

from plr_tool.measures.forest import joined
from plr_tool.measures.median import Median
from plr_tool.measures.productions import Keys, scrambled, species_ranks
from plr_tool.model import _passes
from plr_tool.model.completion import with_arrivals, with_losses
from plr_tool.model.events import DUPLICATION, EXTANT, TRANSFER
from plr_tool.model.history import UNSAMPLED, UNSTATED, History
from plr_tool.model.tree import Floats, Ints, Mask, in_postorder, ints


def median_history(median: Median, histories: Sequence[History]) -> History:
    """The median with its losses, from its inputs' histories with arrivals."""
    if len(histories) == 1:
        return with_losses(replace(histories[0], notes=()))
    return with_losses(with_arrivals(_Stretches(median, histories).assembled()))


class _Stretches:
    """The inputs' histories end to end. A kept node is one that the reduced tree has too.

    Stretch k lies below the k-th kept node, and takes in the next kept nodes. After those comes
    one stretch per input, which leads from its origin down to its first kept node.
    """

    def __init__(self, median: Median, histories: Sequence[History]) -> None:
        self.median, self.histories = median, histories
        inputs, whole = median.inputs, joined([history.parent for history in histories])
        self.up = whole.parent[:-1]
        self.event = np.concatenate([history.event for history in histories])
        self.species = np.concatenate([history.species for history in histories])
        self.arrival = np.concatenate([history.arrival for history in histories])
        self.kept = whole.prune(np.append(self.event == EXTANT, False))[0][:-1]
        self.number = np.full(whole.size, -1, np.int32)
        self.number[self.kept] = np.arange(len(self.kept))

        owner = np.repeat(np.arange(len(histories)), [history.size for history in histories])
        self.stretch = _passes.inherit(whole.parent, self.number)[self.up]
        self.stretch = np.where(self.stretch < 0, len(self.kept) + owner, self.stretch)
        self.by_stretch = np.argsort(self.stretch, kind="stable")
        self.owner: Ints = np.append(inputs.owner, np.arange(len(histories)))
        self.starts = np.append(0, np.cumsum(np.bincount(self.stretch, minlength=len(self.owner))))

        # The branch that a node is on, or hangs from, is known by the first gene below it.
        genes = np.full(whole.size, -1, np.int32)
        genes[self.kept] = inputs.gene
        self.first_gene = _passes.spans(whole.parent, genes)[0]
        self.branch = _passes.inherit(whole.parent, self.first_gene)[:-1]
        self.ranks = np.append(species_ranks(median.tree.species_tree), [UNSAMPLED, UNSTATED])
        self.contents = self._contents()

        lengths = np.concatenate([history.lengths for history in histories])
        on_branch = np.flatnonzero((self.first_gene[:-1] >= 0) & np.isfinite(lengths))
        # A branch ends at the last kept node that postorder has passed.
        lower_end = np.searchsorted(self.kept, on_branch, "right") - 1
        self.lengths = np.bincount(lower_end, lengths[on_branch], len(self.kept))
        self.has_length = np.bincount(lower_end, minlength=len(self.kept)) > 0

    def _contents(self) -> list[Keys]:
        """Three keys for each stretch: of its recipient, of its events, and of all its nodes.

        The second leaves out speciations and losses, which one file lists and another implies.
        """
        species, arrival = self.ranks[self.species], self.ranks[self.arrival]
        moved, passing = self.arrival >= 0, self.number[:-1] < 0
        stated = passing & np.isin(self.event, (DUPLICATION, TRANSFER))
        node_keys = scrambled(self.branch, self.event, species, arrival)
        parent_keys = np.where(passing, np.append(node_keys, np.uint64(0))[self.up], np.uint64(0))

        def summed(keys: Keys, nodes: Mask | slice) -> Keys:
            sums = np.zeros(len(self.owner), np.uint64)
            np.add.at(sums, self.stretch[nodes], keys[nodes])
            return sums

        recipient = summed(scrambled(arrival), moved & (self.number[self.up] >= 0))
        events = summed(scrambled(self.branch, arrival), moved)
        events += summed(scrambled(self.branch, self.event, species), stated)
        return [recipient, events, summed(scrambled(node_keys, parent_keys), slice(None))]

    def _commonest(self, stretches: Ints) -> Ints:
        """The nodes of the commonest of these stretches, in postorder."""
        for content in self.contents:
            keys = content[stretches]
            if (keys != keys[0]).any():
                distinct, which = np.unique(keys, return_inverse=True)
                weights = np.bincount(which, self.median.weights[self.owner[stretches]])
                stretches = stretches[keys == distinct[weights.round(10).argmax()]]
        return ints(self.by_stretch[self.starts[stretches[0]] : self.starts[stretches[0] + 1]])

    def _mean_length(self, nodes: Ints) -> float:
        nodes = nodes[self.has_length[nodes]]
        if not len(nodes):
            return np.nan
        total = fsum((self.lengths[nodes] * self.median.weights[self.owner[nodes]]).tolist())
        return float(f"{total / self.median.weight(nodes):.9g}")

    def assembled(self) -> History:
        median, inputs, tree = self.median, self.median.inputs, self.median.tree
        node_of_state = dict(
            zip(inputs.state[median.example].tolist(), range(tree.size), strict=True)
        )
        roots = median.with_clade[tree.root]
        roots = roots[inputs.state[roots] == inputs.state[median.example[tree.root]]]
        wanted = {-1: len(self.kept) + inputs.owner[roots]}
        for node in np.flatnonzero(~tree.is_leaf).tolist():
            clade = median.with_clade[node]
            wanted[node] = clade[
                inputs.production[clade] == inputs.production[median.example[node]]
            ]

        # The median's nodes come first; for each node, the one it copies and its new parent.
        source, parent = [0] * tree.size, [0] * tree.size
        inside = np.zeros(tree.size, bool)
        for node, stretches in wanted.items():
            new: dict[int, int] = {}
            nodes = self._commonest(stretches)
            if node >= 0:
                inside[node] = self.species[self.up[nodes[-1]]] >= 0
            for old in nodes[::-1].tolist():
                above = new.get(int(self.up[old]), node)
                if self.number[old] >= 0:
                    child = node_of_state[int(inputs.state[self.number[old]])]
                    source[child], parent[child] = old, above
                else:
                    new[old] = len(source)
                    source.append(old)
                    parent.append(above)
        return self._history(ints(source), ints(parent), ints(np.flatnonzero(inside)))

    def _history(self, source: Ints, parent: Ints, inside: Ints) -> History:
        median, tree = self.median, self.median.tree
        added = len(source) - tree.size

        def padded(values: Floats) -> Floats:
            return np.append(values, np.full(added, np.nan))

        event, species = self.event[source], self.species[source]
        arrival, first_gene = self.arrival[source], self.first_gene[source]
        # A node stays in an unsampled lineage only if the stretches above and below it agree.
        event[inside], species[inside] = tree.event[inside], tree.species[inside]
        arrival[(arrival == UNSAMPLED) & (species >= 0)] = UNSTATED
        # Siblings go by their first genes, and lost ones last.
        by_turn = np.lexsort((event, self.ranks[species], first_gene, first_gene < 0))
        order, new_parent = in_postorder(np.append(np.argsort(by_turn), -1)[parent[by_turn]])
        history = History(
            parent=parent,
            event=event,
            names=tree.names + ("",) * added,
            species=species,
            origin=tree.origin,
            labels=tree.species_tree.labels,
            arrival=arrival,
            recipient=np.full(len(source), UNSTATED, np.int32),
            lengths=padded(np.array([self._mean_length(nodes) for nodes in median.with_clade])),
            supports=np.full(len(source), np.nan),
            species_tree=tree.species_tree,
            lists_losses=all(history.lists_losses for history in self.histories),
        )
        return history.select(ints(by_turn[order]), new_parent)
