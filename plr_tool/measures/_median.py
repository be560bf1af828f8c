# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg"
# mypy: disable-error-code="untyped-decorator"
"""The loops of the median, over graphs whose `starts` and `child` are as in a `SampleGraph`."""

import cython
import numpy as np

Ints = cython.typedef(cython.const[cython.int][::1])
Floats = cython.typedef(cython.const[cython.double][::1])
IntTable = cython.typedef(cython.const[cython.int][:, ::1])
IntsOut = cython.typedef(cython.int[::1])
FloatsOut = cython.typedef(cython.double[::1])
IntTableOut = cython.typedef(cython.int[:, ::1])

# Sums of the same terms in another order differ by less than this share.
_ROUNDING = cython.declare(cython.double, 1e-11)


def first_genes(starts: Ints, child: Ints, gene: Ints) -> np.ndarray:
    """The least gene at or below each node. Every leaf must be a gene."""
    result = np.array(gene, np.int32)
    first: IntsOut = result
    node: cython.int
    edge: cython.int
    for node in range(gene.shape[0]):
        for edge in range(starts[node], starts[node + 1]):
            if first[node] < 0 or first[child[edge]] < first[node]:
                first[node] = first[child[edge]]
    return result


def correspondents(
    clade_starts: Ints,
    clade_child: Ints,
    clade_gene: Ints,
    starts: Ints,
    child: Ints,
    gene: Ints,
    sizes: Ints,
    roots: Ints,
    levels: Ints,
) -> np.ndarray:
    """A row for each root: the lowest node below it that has all genes of each clade.

    `levels[k]` is the floor of log2(k), up to the most nodes that a tree has.
    """
    most: cython.int = levels.shape[0] - 1
    result = np.empty((roots.shape[0], clade_gene.shape[0]), np.int32)
    found: IntTableOut = result
    node_at: IntsOut = np.empty(most, np.int32)  # the tree in postorder
    place_of: IntsOut = np.empty(most, np.int32)  # each gene
    table: IntTableOut = np.zeros((levels[most] + 1, most), np.int32)  # as in `Tree.lca_table`
    spans: IntTableOut = np.empty((clade_gene.shape[0], 2), np.int32)
    tree: cython.int
    size: cython.int
    place: cython.int
    free: cython.int
    node: cython.int
    edge: cython.int
    level: cython.int
    half: cython.int
    clade: cython.int
    low: cython.int
    high: cython.int
    for tree in range(roots.shape[0]):
        size = sizes[roots[tree]]
        node_at[size - 1] = roots[tree]
        for place in range(size - 1, -1, -1):
            node, free = node_at[place], place - 1
            if gene[node] >= 0:
                place_of[gene[node]] = place
            for edge in range(starts[node], starts[node + 1]):
                node_at[free], table[0, free] = child[edge], place
                free -= sizes[child[edge]]
        for level in range(1, levels[size] + 1):
            half = 1 << (level - 1)
            for place in range(size - 2 * half):
                table[level, place] = max(table[level - 1, place], table[level - 1, place + half])

        for clade in range(clade_gene.shape[0]):
            if clade_gene[clade] >= 0:
                place = low = high = place_of[clade_gene[clade]]
            else:
                low, high = size, 0
                for edge in range(clade_starts[clade], clade_starts[clade + 1]):
                    low = min(low, spans[clade_child[edge], 0])
                    high = max(high, spans[clade_child[edge], 1])
                level = levels[high - low]
                place = max(table[level, low], table[level, high - (1 << level)])
            spans[clade, 0], spans[clade, 1] = low, high
            found[tree, clade] = node_at[place]
    return result


def add_costs(
    correspondent: IntTable,
    tree_weight: Floats,
    states: IntTable,
    state_weight: Floats,
    node_state: Ints,
    species_lca: IntTable,
    species_depth: Floats,
    levels: Ints,
    alpha: cython.double,
    state_cost: FloatsOut,
    node_cost: FloatsOut,
) -> None:
    """Set every state against its clade's correspondent in each tree, and charge both.

    A row of `states` is the clade, the species and the event.
    """
    tree: cython.int
    state: cython.int
    node: cython.int
    other: cython.int
    low: cython.int
    high: cython.int
    level: cython.int
    cost: cython.double
    joint: cython.double
    for tree in range(correspondent.shape[0]):
        for state in range(states.shape[0]):
            node = correspondent[tree, states[state, 0]]
            other = node_state[node]
            cost = 0.0 if states[state, 2] == states[other, 2] else 1 - alpha
            low = min(states[state, 1], states[other, 1])
            high = max(states[state, 1], states[other, 1])
            if low != high:
                level = levels[high - low]
                joint = species_depth[
                    max(species_lca[level, low], species_lca[level, high - (1 << level)])
                ]
                cost += alpha * ((species_depth[low] - joint) + (species_depth[high] - joint))
            state_cost[state] += tree_weight[tree] * cost
            node_cost[node] += tree_weight[tree] * state_weight[state] * cost


def cheapest(
    starts: Ints,
    child: Ints,
    node_state: Ints,
    nodes: Ints,
    node_cost: Floats,
    state_weight: Floats,
    roots: Ints,
) -> tuple[np.ndarray, int, float]:
    """The best of `nodes` for each state, the best of the root states, and its subtree's cost.

    `nodes` has one for each production, smallest first. Of two that cost the same, the one with
    more support in its subtree wins, else the first.
    """
    chosen = np.full(state_weight.shape[0], -1, np.int32)
    best: IntsOut = chosen
    costs: FloatsOut = np.zeros(state_weight.shape[0])
    supports: FloatsOut = np.zeros(state_weight.shape[0])
    at: cython.int
    node: cython.int
    edge: cython.int
    state: cython.int
    cost: cython.double
    support: cython.double
    for at in range(nodes.shape[0]):
        node = nodes[at]
        state = node_state[node]
        cost, support = node_cost[node], state_weight[state]
        for edge in range(starts[node], starts[node + 1]):
            cost += costs[node_state[child[edge]]]
            support += supports[node_state[child[edge]]]
        if best[state] < 0 or _beats(cost, support, costs[state], supports[state]):
            best[state], costs[state], supports[state] = node, cost, support
    root: cython.int = roots[0]
    for at in range(1, roots.shape[0]):
        if _beats(costs[roots[at]], supports[roots[at]], costs[root], supports[root]):
            root = roots[at]
    return chosen, root, costs[root]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _beats(
    cost: cython.double,
    support: cython.double,
    other_cost: cython.double,
    other_support: cython.double,
) -> cython.bint:
    if abs(cost - other_cost) > _ROUNDING * other_cost:
        return cost < other_cost
    return support - other_support > _ROUNDING * other_support
