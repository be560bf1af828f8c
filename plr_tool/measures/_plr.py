# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg"
# mypy: disable-error-code="untyped-decorator"
"""The PLR kernel.

`share` stores each distinct labelled subtree of a forest once, as a binary node. `measure` then
takes one target tree at a time and passes over those nodes. Each carries upwards the lowest and
highest position that its genes have in the target, and one range query gives its correspondent.
"""

import cython
import numpy as np

Ints = cython.typedef(cython.const[cython.int][::1])
Floats = cython.typedef(cython.const[cython.double][::1])
IntTable = cython.typedef(cython.const[cython.int][:, ::1])
FloatTable = cython.typedef(cython.const[cython.double][:, ::1])
IntsOut = cython.typedef(cython.int[::1])
FloatsOut = cython.typedef(cython.double[::1])
IntTableOut = cython.typedef(cython.int[:, ::1])
FloatTableOut = cython.typedef(cython.double[:, ::1])

# A shared node is a row: left, right, species, event. A leaf has its gene on the left and -1 on the
# right. The nodes that make a polytomy binary have the event -1, and cost nothing.


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _intern(
    nodes: IntTableOut,
    slots: IntsOut,
    count: cython.int,
    left: cython.int,
    right: cython.int,
    species: cython.int,
    event: cython.int,
) -> cython.int:
    """The number of this node: `count` if it is new."""
    mask: cython.longlong = slots.shape[0] - 1
    # The casts keep the uncompiled source from overflowing NumPy's 32-bit integers.
    slot: cython.longlong = (
        cython.cast(cython.longlong, left) * 1_640_531_527
        + cython.cast(cython.longlong, right) * 1_013_904_223
        + cython.cast(cython.longlong, species) * 668_265_263
        + cython.cast(cython.longlong, event) * 40_503
    )
    slot = (slot >> 5) & mask
    found: cython.int = slots[slot]
    while found >= 0:
        if (
            nodes[found, 0] == left
            and nodes[found, 1] == right
            and nodes[found, 2] == species
            and nodes[found, 3] == event
        ):
            return found
        slot = (slot + 1) & mask
        found = slots[slot]
    slots[slot] = count
    nodes[count, 0], nodes[count, 1] = left, right
    nodes[count, 2], nodes[count, 3] = species, event
    return count


def share(
    starts: Ints, parent: Ints, gene: Ints, species: Ints, event: Ints, gene_count: cython.int
) -> tuple[np.ndarray, np.ndarray]:
    """The distinct subtrees, children first, and the one that each whole tree is."""
    trees: cython.int = starts.shape[0] - 1
    most = trees * (2 * int(gene_count) - 1)
    node_array, root_array = np.empty((most, 4), np.int32), np.empty(trees, np.int32)
    nodes: IntTableOut = node_array
    roots: IntsOut = root_array
    slots: IntsOut = np.full(1 << (most + most // 2).bit_length(), -1, np.int32)
    joined: IntsOut = np.full(2 * gene_count, -1, np.int32)  # a node's children so far
    count: cython.int = 0
    tree: cython.int
    node: cython.int
    at: cython.int
    up: cython.int
    shared: cython.int = 0
    last: cython.bint
    with cython.nogil:
        for tree in range(trees):
            for node in range(starts[tree + 1] - starts[tree]):
                at = starts[tree] + node
                if gene[at] >= 0:
                    shared = _intern(nodes, slots, count, gene[at], -1, species[at], 0)
                    count = max(count, shared + 1)
                else:
                    shared, joined[node] = joined[node], -1
                up = parent[at]
                if up >= 0 and joined[up] >= 0:
                    last = up == node + 1
                    shared = _intern(
                        nodes,
                        slots,
                        count,
                        min(joined[up], shared),
                        max(joined[up], shared),
                        species[at + 1] if last else 0,
                        event[at + 1] if last else -1,
                    )
                    count = max(count, shared + 1)
                if up >= 0:
                    joined[up] = shared
            roots[tree] = shared
    return node_array[:count], root_array


def measure(
    nodes: IntTable,
    roots: Ints,
    starts: Ints,
    parent: Ints,
    gene: Ints,
    species: Ints,
    event: Ints,
    gene_count: cython.int,
    distances: FloatTable,
    species_lca: IntTable,
    species_depth: Floats,
    levels: Ints,
    path: FloatTableOut,
    label: IntTableOut,
    first: cython.int,
    stop: cython.int,
) -> None:
    """Fill `path[target, source]` and `label[target, source]` for the targets first to stop.

    `distances` holds all species distances if the tree is small, and is empty otherwise.
    `levels[k]` is the floor of log2(k).
    """
    count: cython.int = nodes.shape[0]
    position: IntsOut = np.empty(gene_count, np.int32)
    gene_species: IntsOut = np.empty(gene_count, np.int32)
    table: IntTableOut = np.empty((levels[gene_count] + 1, gene_count), np.int32)
    carried: IntTableOut = np.empty((count, 3), np.int32)  # low, high, label cost
    path_cost: FloatsOut = np.empty(count)
    small: cython.bint = distances.shape[0] > 0
    target: cython.int
    base: cython.int
    node: cython.int
    leaves: cython.int
    level: cython.int
    left: cython.int
    right: cython.int
    low: cython.int
    high: cython.int
    own: cython.int
    theirs: cython.int
    other: cython.int
    labels: cython.int
    cost: cython.double
    with cython.nogil:
        for target in range(first, stop):
            # Row k of the table: the greatest, so highest, node among 2**k gaps between leaves.
            base, leaves = starts[target], 0
            for node in range(base, starts[target + 1]):
                if gene[node] >= 0:
                    position[gene[node]], gene_species[gene[node]] = leaves, species[node]
                    leaves += 1
                table[0, leaves - 1] = base + parent[node]
            for level in range(1, levels[gene_count] + 1):
                right = 1 << (level - 1)
                for node in range(gene_count - 2 * right):
                    table[level, node] = max(table[level - 1, node], table[level - 1, node + right])

            for node in range(count):
                left, right, own = nodes[node, 0], nodes[node, 1], nodes[node, 2]
                if right < 0:
                    low = high = position[left]
                    theirs, labels, cost = gene_species[left], 0, 0.0
                else:
                    low = min(carried[left, 0], carried[right, 0])
                    high = max(carried[left, 1], carried[right, 1])
                    labels = carried[left, 2] + carried[right, 2]
                    cost = path_cost[left] + path_cost[right]
                    theirs = own
                    if nodes[node, 3] >= 0:
                        level = levels[high - low]
                        other = max(table[level, low], table[level, high - (1 << level)])
                        theirs = species[other]
                        labels += nodes[node, 3] != event[other]
                carried[node, 0], carried[node, 1], carried[node, 2] = low, high, labels
                if small:
                    cost += distances[own, theirs]
                elif own != theirs:
                    low, high = min(own, theirs), max(own, theirs)
                    level = levels[high - low]
                    other = max(species_lca[level, low], species_lca[level, high - (1 << level)])
                    cost += (species_depth[low] - species_depth[other]) + (
                        species_depth[high] - species_depth[other]
                    )
                path_cost[node] = cost

            for node in range(roots.shape[0]):
                path[target, node] = path_cost[roots[node]]
                label[target, node] = carried[roots[node], 2]
