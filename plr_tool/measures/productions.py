"""What the samples of a graph have in common: clades, states and productions.

A node's state is its genes, species and event. Its production is its state with its children's.
All are numbered by their content, so the numbers do not depend on the order of the samples.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plr_tool.measures import _median
from plr_tool.model import _passes
from plr_tool.model.graph import SampleGraph
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Ints, ints

Keys = NDArray[np.uint64]


def scrambled(*columns: Any) -> Keys:
    """A random-looking 64-bit key for each row of integers, by the SplitMix64 mixing function."""
    key = np.zeros(np.shape(columns[0]), np.uint64)
    for column in columns:
        key += np.asarray(column).astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        key = (key ^ (key >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        key = (key ^ (key >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        key ^= key >> np.uint64(31)
    return key


def numbered(*columns: NDArray[Any]) -> tuple[Ints, Ints]:
    """Each row's place among the distinct rows in sorted order, and one row for each place."""
    order = np.lexsort(columns[::-1])
    is_new = np.zeros(len(order), bool)
    is_new[0] = True
    for column in columns:
        in_order = column[order]
        is_new[1:] |= in_order[1:] != in_order[:-1]
    numbers = np.empty(len(order), np.int32)
    numbers[order] = np.cumsum(is_new) - 1
    return numbers, ints(order[is_new])


def _alphabetical(names: Sequence[str]) -> Ints:
    return ints(np.argsort(sorted(range(len(names)), key=names.__getitem__)))


@lru_cache(maxsize=8)
def species_ranks(tree: SpeciesTree) -> Ints:
    """A number for each species node that is the same in every copy of the tree."""
    places = np.full(tree.size, -1, np.int32)
    places[tree.leaves] = _alphabetical(tree.species)
    return numbered(tree.leaf_counts, _passes.spans(tree.parent, places)[0])[0]


def _member_keys(members: Ints) -> Keys:
    """Two rows of keys, with 0 for the member -1.

    A set is known by the sum of its members' 128-bit keys. Among a billion different sets, the
    chance that two share a sum is below one in 10**20.
    """
    keys = scrambled(np.arange(2 * members.max() + 4)).reshape(-1, 2).T
    keys[:, -1] = 0
    return keys[:, members]


def clade_keys(tree: Reconciliation) -> Keys:
    """A column for each node, which is the same for its clade in any tree on these genes."""
    gene = np.full(tree.size, -1, np.int32)
    gene[tree.leaves] = _alphabetical(tree.genes)
    keys = _member_keys(gene)
    running = np.cumsum(keys, axis=1)
    return running - (running - keys)[:, tree.first_leaf]


def edges_below(graph: SampleGraph, nodes: Ints) -> tuple[Ints, Ints]:
    """The edges that leave these nodes, one node after the other, and where each node's start."""
    counts = graph.child_counts[nodes]
    starts = ints(np.append(0, np.cumsum(counts)))
    shifts = graph.edge_starts[nodes] - starts[:-1]
    return ints(np.arange(starts[-1]) + shifts.repeat(counts)), starts


@dataclass(frozen=True)
class Productions:
    """Arrays over the nodes of `graph`. Smaller clades have lower numbers, as do their states."""

    graph: SampleGraph
    first_gene: Ints  # the first of those below the node, in alphabetical order
    clade: Ints
    state: Ints
    production: Ints
    # A node for each clade, for each state and for each production:
    clade_nodes: Ints
    state_nodes: Ints
    production_nodes: Ints

    @classmethod
    def of(cls, graph: SampleGraph) -> "Productions":
        """The graph must be a `SampleGraph.reduction`."""
        gene, starts = graph.name, graph.edge_starts
        gene_sums = map(graph.sum_below, _member_keys(gene))
        clade, clade_nodes = numbered(graph.sum_below(gene >= 0), *gene_sums)
        state, state_nodes = numbered(clade, species_ranks(graph.tree)[graph.species], graph.event)
        keys = _member_keys(state[graph.child])
        before = np.cumsum(keys, axis=1) - keys
        production, nodes = numbered(state, *(before[:, starts[1:]] - before[:, starts[:-1]]))
        first_gene = _median.first_genes(starts, graph.child, gene)
        return cls(graph, first_gene, clade, state, production, clade_nodes, state_nodes, nodes)
