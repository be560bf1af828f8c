# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg"
# mypy: disable-error-code="untyped-decorator"
"""The two loops of the median: what each state and node costs, and the cheapest subtrees.

States are numbered smallest first, and productions by their state. Production p has the child
states `children[child_starts[p] : child_starts[p + 1]]`.
"""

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


def add_costs(
    states: IntTable,
    state_weight: Floats,
    child_starts: Ints,
    children: Ints,
    starts: Ints,
    parent: Ints,
    node_state: Ints,
    tree_weight: Floats,
    species_lca: IntTable,
    species_depth: Floats,
    levels: Ints,
    alpha: cython.double,
    state_cost: FloatsOut,
    node_cost: FloatsOut,
    first: cython.int,
    stop: cython.int,
) -> None:
    """Set every state against its correspondent in the trees first to stop, and charge both.

    A row of `states` is the gene (-1 above the leaves), species, event and one of its productions.
    `levels[k]` is the floor of log2(k), up to the most nodes that a tree can have.
    """
    most: cython.int = levels.shape[0] - 1
    leaf_of: IntsOut = np.empty(most, np.int32)
    table: IntTableOut = np.empty((levels[most] + 1, most), np.int32)  # as in `Tree.lca_table`
    spans: IntTableOut = np.empty((states.shape[0], 2), np.int32)
    tree: cython.int
    base: cython.int
    size: cython.int
    node: cython.int
    level: cython.int
    half: cython.int
    state: cython.int
    other: cython.int
    at: cython.int
    low: cython.int
    high: cython.int
    cost: cython.double
    joint: cython.double
    with cython.nogil:
        for tree in range(first, stop):
            base, size = starts[tree], starts[tree + 1] - starts[tree]
            for node in range(size):
                table[0, node] = parent[base + node]
                if states[node_state[base + node], 0] >= 0:
                    leaf_of[states[node_state[base + node], 0]] = node
            for level in range(1, levels[size] + 1):
                half = 1 << (level - 1)
                for node in range(size - 2 * half):
                    table[level, node] = max(table[level - 1, node], table[level - 1, node + half])

            for state in range(states.shape[0]):
                if states[state, 0] >= 0:
                    node = low = high = leaf_of[states[state, 0]]
                else:
                    low, high = size, 0
                    for at in range(
                        child_starts[states[state, 3]], child_starts[states[state, 3] + 1]
                    ):
                        low = min(low, spans[children[at], 0])
                        high = max(high, spans[children[at], 1])
                    level = levels[high - low]
                    node = max(table[level, low], table[level, high - (1 << level)])
                spans[state, 0], spans[state, 1] = low, high

                other = node_state[base + node]
                cost = 0.0 if states[state, 2] == states[other, 2] else 1 - alpha
                low = min(states[state, 1], states[other, 1])
                high = max(states[state, 1], states[other, 1])
                if low != high:
                    level = levels[high - low]
                    at = max(species_lca[level, low], species_lca[level, high - (1 << level)])
                    joint = species_depth[at]
                    cost += alpha * ((species_depth[low] - joint) + (species_depth[high] - joint))
                state_cost[state] += tree_weight[tree] * cost
                node_cost[base + node] += state_weight[state] * cost


def cheapest(
    production_state: Ints,
    production_cost: Floats,
    child_starts: Ints,
    children: Ints,
    state_weight: Floats,
    roots: Ints,
) -> tuple[np.ndarray, int, float]:
    """The best production of each state, the best of the root states, and its subtree's cost.

    Of two that cost the same, the one with more support in its subtree wins, else the first.
    """
    chosen = np.full(state_weight.shape[0], -1, np.int32)
    best: IntsOut = chosen
    costs: FloatsOut = np.zeros(state_weight.shape[0])
    supports: FloatsOut = np.zeros(state_weight.shape[0])
    production: cython.int
    state: cython.int
    at: cython.int
    cost: cython.double
    support: cython.double
    for production in range(production_state.shape[0]):
        state = production_state[production]
        cost, support = production_cost[production], state_weight[state]
        for at in range(child_starts[production], child_starts[production + 1]):
            cost += costs[children[at]]
            support += supports[children[at]]
        if best[state] < 0 or _beats(cost, support, costs[state], supports[state]):
            best[state], costs[state], supports[state] = production, cost, support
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
