"""The exact PLR median of reconciliations on the same genes.

The candidates are the trees assembled from the inputs' productions, under any input's root state.
A candidate's node v costs, for each input, v against its correspondent there, and every node of
the input whose correspondent is v. The first part depends only on v's state. A node corresponds to
v when its genes lie in v's but in no child's, so the second depends only on v's production. The
best subtree under each state then follows from one pass over the productions, smallest first.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from plr_tool.caching import cached_property
from plr_tool.measures import _median
from plr_tool.measures.plr import species_distances
from plr_tool.measures.productions import Productions, edges_below
from plr_tool.model import _graph
from plr_tool.model.graph import SampleGraph
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.tree import Floats, Ints, in_postorder, ints, pick

_CELLS_AT_ONCE = 2_000_000  # of a table of correspondents; also lets Ctrl-C be heard


@dataclass(frozen=True)
class Median:
    tree: Reconciliation
    mean_plr: float  # to the inputs, by their weights
    inputs: Productions
    weight: Floats  # of each of the inputs' nodes
    example: Ints  # for each node of `tree`, an input's node with its production

    @cached_property
    def supports(self) -> Floats:
        """A row per node: the share of the inputs with its genes, its event too, and its state."""
        inputs = self.inputs
        kinds = (inputs.clade, 4 * inputs.clade + inputs.graph.event, inputs.state)
        weights = np.column_stack([np.bincount(k, self.weight)[k[self.example]] for k in kinds])
        supports: Floats = (weights / weights[-1, 0]).round(12)  # all have the root's genes
        return supports

    def correspondents(self, graph: SampleGraph, gene: Ints) -> Ints:
        """A row for each sample of a graph on the same genes: each node's correspondent there.

        `gene` has the number of each gene of the graph, as `inputs` has it, and -1 for other nodes.
        """
        clades = (*_graph.edges_of(self.tree.parent), self.inputs.graph.name[self.example])
        return _correspondents(clades, graph, gene, graph.roots)


def median(
    graph: SampleGraph, weights: ArrayLike, alpha: float, use_lengths: bool = False
) -> Median:
    """The candidate of least weighted PLR to the samples of a `SampleGraph.reduction`.

    They must have the same genes. Among equals it takes the one with the most support, and then
    goes by content. Each node's children are in the alphabetical order of their first genes.
    """
    inputs, weight = Productions.of(graph), graph.weights(weights)
    shares = weight / np.sum(weights)
    state_weight = np.bincount(inputs.state, shares).astype(float)
    best, root, mean_plr = _median.cheapest(
        graph.edge_starts,
        graph.child,
        inputs.state,
        inputs.production_nodes,
        _node_costs(inputs, shares, state_weight, alpha, use_lengths),
        state_weight,
        np.unique(inputs.state[graph.roots]),
    )

    starts, best_below = graph.edge_starts, best[inputs.state[graph.child]]
    chosen, parent = [best[root]], [-1]
    for place, node in enumerate(chosen):  # the list grows as it is read
        below = best_below[starts[node] : starts[node + 1]].tolist()
        chosen += sorted(below, key=inputs.first_gene.item)
        parent += [place] * len(below)
    order, new_parent = in_postorder(parent)
    example = ints(chosen)[order]
    tree = Reconciliation(
        parent=new_parent,
        event=graph.event[example],
        names=pick((*graph.names, ""), graph.name[example]),
        species=graph.species[example],
        origin=graph.details[0].origin,
        species_tree=graph.tree,
        label="median",
    )
    return Median(tree, float(mean_plr), inputs, weight, example)


def _node_costs(
    inputs: Productions, shares: Floats, state_weight: Floats, alpha: float, use_lengths: bool
) -> Floats:
    """What a candidate pays for a node with the production of each of these."""
    graph, species = inputs.graph, inputs.graph.tree
    edges, starts = edges_below(graph, inputs.clade_nodes)
    clades = (starts, inputs.clade[graph.child[edges]], graph.name[inputs.clade_nodes])
    states = np.column_stack((inputs.clade, graph.species, graph.event))[inputs.state_nodes]
    state_cost, node_cost = np.zeros(len(states)), np.zeros(graph.size)
    trees, step = np.unique(graph.roots), max(_CELLS_AT_ONCE // len(states), 1)
    for first in range(0, len(trees), step):
        roots = trees[first : first + step]
        _median.add_costs(
            _correspondents(clades, graph, graph.name, roots),
            shares[roots],
            states,
            state_weight,
            inputs.state,
            species.lca_table,
            species_distances(species, use_lengths).depths,
            _levels(species.size),
            alpha,
            state_cost,
            node_cost,
        )
    # A node was charged the same in every tree that has it, by that tree's weight.
    costs: Floats = state_cost[inputs.state] + node_cost / shares
    return costs


def _correspondents(
    clades: tuple[Ints, Ints, Ints], graph: SampleGraph, gene: Ints, roots: Ints
) -> Ints:
    sizes = graph.subtree_sizes
    return _median.correspondents(
        *clades, graph.edge_starts, graph.child, gene, sizes, roots, _levels(int(sizes.max()))
    )


@lru_cache(maxsize=8)
def _levels(most: int) -> Ints:
    """The floor of log2(k), for each k up to `most`."""
    return ints(np.frexp(np.arange(most + 1))[1] - 1)
