"""Gives a median what PLR does not see: recipients, events along branches, and branch lengths.

Each node of the median comes with a stretch of an input's history: all that lies between that node
and its children. The stretch is the commonest among the inputs that have the node's production.
One more stretch leads from the family's origin down to the median's root.
"""

import numpy as np

from plr_tool.analysis.consensus import _branches
from plr_tool.analysis.consensus.inputs import Inputs
from plr_tool.measures.median import Median
from plr_tool.measures.productions import Keys, edges_below, numbered, scrambled, species_ranks
from plr_tool.model import _graph, _passes
from plr_tool.model.completion import with_arrivals, with_losses
from plr_tool.model.events import DUPLICATION, EXTANT, TRANSFER
from plr_tool.model.history import UNSAMPLED, UNSTATED, History
from plr_tool.model.tree import Floats, Ints, Mask, in_postorder, ints


def median_history(median: Median, inputs: Inputs) -> History:
    """The median as a whole history, with its losses."""
    if len(inputs.graph) == 1:
        return with_losses(inputs.graph.history().changed(notes=()))
    return with_losses(with_arrivals(_Stretches(median, inputs).assembled()))


def _median_nodes(median: Median, inputs: Inputs, kind: Ints) -> Ints:
    """For each of the inputs' nodes, the median's node of the same kind as its image; else -1."""
    node_of_kind = np.full(len(kind), -1, np.int32)
    node_of_kind[kind[median.example]] = np.arange(median.tree.size)
    return _passes.translate(inputs.image, node_of_kind[kind])


class _Stretches:
    """The inputs' stretches that could serve the median, laid out as trees.

    `serves` and `weight` run over the stretches, and the other arrays over their nodes. A stretch
    ends with nodes that the reduced tree has too; those are called kept.
    """

    def __init__(self, median: Median, inputs: Inputs) -> None:
        self.median, self.inputs = median, inputs
        graph, productions = inputs.graph, median.inputs
        by_production = _median_nodes(median, inputs, productions.production)
        self.by_state = _median_nodes(median, inputs, productions.state)
        self.tops = ints(np.flatnonzero(inputs.is_kept & (by_production >= 0) & (inputs.gene < 0)))
        samples = np.flatnonzero(self.by_state[graph.roots] >= 0)
        self.serves = np.append(by_production[self.tops], np.full(len(samples), -1))
        self.weight = np.append(inputs.weight[self.tops], inputs.votes[samples])

        edges, starts = edges_below(graph, self.tops)
        stretch_of_edge = np.append(
            np.arange(len(self.tops)).repeat(np.diff(starts)),
            len(self.tops) + np.arange(len(samples)),
        )
        first_gene = _passes.translate(inputs.image, productions.first_gene)
        edge, self.parent, top_edge, self.branch = _branches.stretches(
            graph.edge_starts,
            graph.child,
            ints(inputs.is_kept),
            first_gene,
            np.append(edges, graph.root_edges[samples]),
        )
        self.stretch, self.node = stretch_of_edge[top_edge], graph.child[edge]
        self.event, self.species = graph.event[self.node], graph.species[self.node]
        self.arrival, self.first_gene = graph.arrival[edge], first_gene[self.node]
        self.is_kept = inputs.is_kept[self.node]
        self.ranks = np.append(species_ranks(graph.tree), [UNSAMPLED, UNSTATED])

    def _contents(self) -> list[Keys]:
        """Three keys for each stretch: of its recipient, of its events, and of all its nodes.

        The second leaves out speciations and losses, which one file lists and another implies.
        """
        species, arrival = self.ranks[self.species], self.ranks[self.arrival]
        moved, passing = self.arrival >= 0, ~self.is_kept
        stated = passing & ((self.event == DUPLICATION) | (self.event == TRANSFER))
        node_keys = scrambled(self.branch, self.event, species, arrival)
        parent_keys = np.append(node_keys, np.uint64(0))[self.parent] * passing

        def summed(nodes: Mask | slice, *columns: Ints | Keys) -> Keys:
            sums = np.zeros(len(self.serves), np.uint64)
            np.add.at(sums, self.stretch[nodes], scrambled(*(one[nodes] for one in columns)))
            return sums

        from_top = (self.parent < 0) & (self.stretch < len(self.tops))
        return [
            summed(moved & from_top, arrival),
            summed(moved, self.branch, arrival) + summed(stated, self.branch, self.event, species),
            summed(slice(None), node_keys, parent_keys),
        ]

    def _commonest(self) -> Ints:
        """One stretch for the origin, then one for each inner node of the median."""
        left = np.arange(len(self.serves))
        for content in self._contents():
            kind, example = numbered(self.serves[left], content[left])
            serves, weight = self.serves[left[example]], np.bincount(kind, self.weight[left])
            ranked = np.lexsort((-weight, serves))
            winners = ranked[np.unique(serves[ranked], return_index=True)[1]]
            chosen, left = left[example[winners]], left[np.isin(kind, winners)]
        return ints(chosen)

    def assembled(self) -> History:
        tree, chosen = self.median.tree, self._commonest()
        used = np.isin(self.stretch, chosen)
        # The median's own nodes come first, and the nodes on its branches after them.
        own = np.flatnonzero(used & self.is_kept)
        source = np.append(
            own[np.argsort(self.by_state[self.node[own]])], np.flatnonzero(used & ~self.is_kept)
        )
        number = np.full(len(used), -1)
        number[source] = np.arange(len(source))
        above = self.parent[source]
        parent = np.where(above < 0, self.serves[self.stretch[source]], number[above])

        event, species = self.event[source], self.species[source]
        arrival, first_gene = self.arrival[source], self.first_gene[source]
        # A node stays in an unsampled lineage only if the stretches above and below it agree.
        inside = self.serves[chosen[1:]][self.inputs.graph.species[self.tops[chosen[1:]]] >= 0]
        event[inside], species[inside] = tree.event[inside], tree.species[inside]
        arrival[(arrival == UNSAMPLED) & (species >= 0)] = UNSTATED
        # Siblings go by their first genes, and lost ones last.
        by_turn = np.lexsort((event, self.ranks[species], first_gene, first_gene < 0))
        order, new_parent = in_postorder(np.append(np.argsort(by_turn), -1)[parent[by_turn]])
        added = len(source) - tree.size
        history = History(
            parent=ints(parent),
            event=event,
            names=tree.names + ("",) * added,
            species=species,
            origin=tree.origin,
            labels=tree.species_tree.labels,
            arrival=arrival,
            recipient=np.full(len(source), UNSTATED, np.int32),
            lengths=np.append(_mean_lengths(self.median, self.inputs), np.full(added, np.nan)),
            supports=np.full(len(source), np.nan),
            species_tree=tree.species_tree,
            lists_losses=all(sample.lists_losses for sample in self.inputs.graph.details),
        )
        return history.select(ints(by_turn[order]), new_parent)


def _mean_lengths(median: Median, inputs: Inputs) -> Floats:
    """Each branch's mean length among the inputs that have its clade, and a length for it."""
    graph, size = inputs.graph, median.tree.size
    branch = _median_nodes(median, inputs, median.inputs.clade)[graph.child]
    weight = np.append(inputs.weight[graph.owner], inputs.votes)
    known = (branch >= 0) & np.isfinite(graph.lengths)
    parts = (weight * graph.lengths)[known]
    order = np.argsort(parts)  # so that the sums do not depend on the order of the inputs
    totals = np.bincount(branch[known][order], parts[order], size)

    # A branch is the edges from a kept node, or the origin, down to the next kept node.
    image, kept, _, _ = _graph.pruned(graph.edge_starts, graph.child, ints(graph.event == EXTANT))
    known_below = graph.sum_below(np.bincount(graph.owner, known[: len(graph.owner)], graph.size))
    has_length = known | (known_below[graph.child] > known_below[kept[image[graph.child]]])
    is_top = np.append(inputs.is_kept[graph.owner], np.ones(len(graph), bool))
    counted = is_top & has_length & (branch >= 0)
    weights = np.bincount(branch[counted], weight[counted], size)
    means = totals / np.where(weights > 0, weights, np.nan)
    return np.array([float(f"{mean:.9g}") for mean in means.tolist()])
