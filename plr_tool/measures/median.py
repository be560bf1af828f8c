"""The exact PLR median of reconciliations on the same genes.

The candidates are the trees assembled from the inputs' productions, under any input's root state.
A candidate's node v costs, for each input, v against its correspondent there, and every node of
the input whose correspondent is v. The first part depends only on v's state. A node corresponds to
v when its genes lie in v's but in no child's, so the second depends only on v's production. The
best subtree under each state then follows from one pass over the productions, smallest first.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import fsum

import numpy as np

from plr_tool.caching import cached_property
from plr_tool.measures import _median
from plr_tool.measures.forest import in_threads
from plr_tool.measures.plr import species_distances
from plr_tool.measures.productions import Productions
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.tree import Floats, Ints, in_postorder, ints


@dataclass(frozen=True)
class Median:
    tree: Reconciliation
    mean_plr: float  # to the inputs, by their weights
    inputs: Productions
    weights: Floats  # one per input; their sum is 1
    example: Ints  # for each node of `tree`, an input's node with its production

    @cached_property
    def with_clade(self) -> list[Ints]:
        """For each node, the inputs' nodes that have its genes."""
        order = ints(np.argsort(self.inputs.clade, kind="stable"))
        clades, wanted = self.inputs.clade[order], self.inputs.clade[self.example]
        starts, stops = np.searchsorted(clades, wanted), np.searchsorted(clades, wanted, "right")
        return [order[start:stop] for start, stop in zip(starts, stops, strict=True)]

    def weight(self, nodes: Ints) -> float:
        """The weight of the inputs that these nodes are in."""
        # An exact sum does not depend on the order of the inputs.
        return round(fsum(self.weights[self.inputs.owner[nodes]].tolist()), 12)

    @cached_property
    def supports(self) -> Floats:
        """A row per node: the weight of the inputs with its genes, its event too, and its state."""
        forest, supports = self.inputs.forest, np.empty((self.tree.size, 3))
        for node, clade in enumerate(self.with_clade):
            event = clade[forest.event[clade] == self.tree.event[node]]
            state = event[forest.species[event] == self.tree.species[node]]
            supports[node] = self.weight(clade), self.weight(event), self.weight(state)
        return supports


def median(
    trees: Sequence[Reconciliation],
    weights: Sequence[float],
    alpha: float,
    use_lengths: bool = False,
) -> Median:
    """The candidate of least weighted PLR to `trees`, which share their genes and species tree.

    Among equals it takes the one with the most support, and then goes by content. Each node's
    children are in the alphabetical order of their first genes.
    """
    inputs = Productions.of(trees)
    forest, shares = inputs.forest, np.array(weights) / fsum(weights)
    state_weight = np.bincount(inputs.state, shares[inputs.owner]).astype(float)
    best, root, mean_plr = _median.cheapest(
        inputs.state[inputs.example],
        _production_costs(inputs, shares, state_weight, alpha, use_lengths),
        inputs.child_starts,
        inputs.children,
        state_weight,
        np.unique(inputs.state[forest.starts[1:] - 1]),
    )

    chosen, parent = [best[root]], [-1]
    for node, production in enumerate(chosen):  # the list grows as it is read
        below = best[inputs.child_states(production)]
        chosen += below[np.argsort(inputs.first_gene[inputs.example[below]])].tolist()
        parent += [node] * len(below)
    order, new_parent = in_postorder(parent)
    example = inputs.example[ints(chosen)[order]]
    names = [*sorted(trees[0].genes), ""]
    tree = Reconciliation(
        parent=new_parent,
        event=forest.event[example],
        names=tuple(names[gene] for gene in inputs.gene[example].tolist()),
        species=forest.species[example],
        origin=trees[0].origin,
        species_tree=forest.species_tree,
        label="median",
    )
    return Median(tree, float(mean_plr), inputs, shares, example)


def _production_costs(
    inputs: Productions, weights: Floats, state_weight: Floats, alpha: float, use_lengths: bool
) -> Floats:
    forest, species_tree = inputs.forest, inputs.forest.species_tree
    production_state = inputs.state[inputs.example]
    one_production = np.searchsorted(production_state, np.arange(len(state_weight)))
    one_node = inputs.example[one_production]
    states = np.column_stack(
        (inputs.gene[one_node], forest.species[one_node], forest.event[one_node], one_production)
    )
    most_nodes = max(2 * forest.gene_count, species_tree.size)
    state_cost, node_cost = np.zeros(len(states)), np.zeros(len(inputs.state))
    add_costs = partial(
        _median.add_costs,
        ints(states), state_weight, inputs.child_starts, inputs.children,
        forest.starts, forest.parent, inputs.state, weights,
        species_tree.lca_table, species_distances(species_tree, use_lengths).depths,
        ints(np.frexp(np.arange(most_nodes + 1))[1] - 1), alpha,
        state_cost, node_cost,
    )  # fmt: skip
    in_threads(add_costs, len(forest), len(states) + 8 * forest.gene_count, threads=1)
    return state_cost[production_state] + node_cost[inputs.example]
