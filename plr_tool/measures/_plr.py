# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg"
# mypy: disable-error-code="untyped-decorator"
"""The PLR kernel.

`share` stores a forest as binary nodes, one for all repeats of a labelled subtree, and `schedule`
turns those nodes into steps. `measure` runs the steps against several target trees at once.

A node's correspondent is the highest of three nodes in the target: its children's correspondents,
and the LCA of one gene from each child. In postorder the highest is the greatest. Many nodes use
the same two genes, so a target answers each such query once, and a step only takes maxima and sums.
"""

import cython
import numpy as np

Ints = cython.typedef(cython.const[cython.int][::1])
Floats = cython.typedef(cython.const[cython.double][::1])
IntTable = cython.typedef(cython.const[cython.int][:, ::1])
FloatTable = cython.typedef(cython.const[cython.double][:, ::1])
IntsOut = cython.typedef(cython.int[::1])
IntTableOut = cython.typedef(cython.int[:, ::1])
FloatTableOut = cython.typedef(cython.double[:, ::1])
# A target's node in one number: from the high bits down its place in postorder, its species, and
# two bits for its event. So the greatest key tells all that a step needs, without a look-up.
Key = cython.fused_type(cython.int, cython.longlong)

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
    oldest: cython.int,
    left: cython.int,
    right: cython.int,
    species: cython.int,
    event: cython.int,
) -> cython.int:
    """The number of this node: `count` if it is new, or was last made before `oldest`."""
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
            if found >= oldest:
                return found
            break
        slot = (slot + 1) & mask
        found = slots[slot]
    slots[slot] = count
    nodes[count, 0], nodes[count, 1] = left, right
    nodes[count, 2], nodes[count, 3] = species, event
    return count


def share(
    starts: Ints, parent: Ints, gene: Ints, species: Ints, event: Ints, gene_count: cython.int
) -> tuple[np.ndarray, np.ndarray]:
    """The distinct subtrees, children first, and the one that each whole tree is.

    One that was made long ago is made again, which is quicker than to fetch its costs from memory.
    """
    reach: cython.int = max(8192, 16 * gene_count)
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
                    shared = _intern(
                        nodes, slots, count, count - reach, gene[at], -1, species[at], 0
                    )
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
                        count - reach,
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


def schedule(
    nodes: IntTable, roots: Ints, gene_count: cython.int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """The steps, their queries, the register of each whole tree, and the number of registers.

    A step is a row: the registers of its children and its own, its query, species and event. A
    query is a row that begins with two genes. A register is used again once its node is no longer
    needed, which keeps the work in the processor's cache. Register 0 is the children of a leaf.
    """
    count: cython.int = nodes.shape[0]
    most = min(int(count), int(gene_count) ** 2)
    step_array, query_array = np.zeros((count, 6), np.int32), np.empty((most, 4), np.int32)
    steps: IntTableOut = step_array
    queries: IntTableOut = query_array
    slots: IntsOut = np.full(1 << (most + most // 2).bit_length(), -1, np.int32)
    least_gene: IntsOut = np.empty(count, np.int32)
    last_use: IntsOut = np.empty(count, np.int32)
    free: IntsOut = np.empty(count, np.int32)
    query_count: cython.int = 0
    free_count: cython.int = 0
    registers: cython.int = 1
    node: cython.int
    side: cython.int
    child: cython.int
    low: cython.int
    high: cython.int
    with cython.nogil:
        for node in range(count):
            if nodes[node, 1] >= 0:
                last_use[nodes[node, 0]] = last_use[nodes[node, 1]] = node
        for node in range(roots.shape[0]):
            last_use[roots[node]] = count
        for node in range(count):
            if free_count:
                free_count -= 1
                steps[node, 2] = free[free_count]
            else:
                steps[node, 2] = registers
                registers += 1
            if nodes[node, 1] < 0:
                low = high = nodes[node, 0]
            else:
                low = min(least_gene[nodes[node, 0]], least_gene[nodes[node, 1]])
                high = max(least_gene[nodes[node, 0]], least_gene[nodes[node, 1]])
                for side in range(2):
                    child = nodes[node, side]
                    steps[node, side] = steps[child, 2]
                    if last_use[child] == node:
                        free[free_count] = steps[child, 2]
                        free_count += 1
            least_gene[node] = low
            steps[node, 3] = _intern(queries, slots, query_count, 0, low, high, 0, 0)
            query_count = max(query_count, steps[node, 3] + 1)
            steps[node, 4], steps[node, 5] = nodes[node, 2], nodes[node, 3]
    return step_array, query_array[:query_count], step_array[roots, 2], registers


def answer(
    queries: IntTable,
    starts: Ints,
    parent: Ints,
    gene: Ints,
    keys: Key[::1],
    gene_count: cython.int,
    levels: Ints,
) -> np.ndarray:
    """The key of the LCA of each query's genes (rows), in each tree that `starts` marks out.

    `levels[k]` is the floor of log2(k).
    """
    key_type = np.asarray(keys).dtype
    lca_array = np.empty((queries.shape[0], starts.shape[0] - 1), key_type)
    lca: Key[:, ::1] = lca_array
    table: Key[:, ::1] = np.empty((levels[gene_count] + 1, gene_count), key_type)
    position: IntsOut = np.empty(gene_count, np.int32)
    leaf: IntsOut = np.empty(gene_count, np.int32)
    tree: cython.Py_ssize_t
    node: cython.Py_ssize_t
    query: cython.Py_ssize_t
    level: cython.Py_ssize_t
    half: cython.Py_ssize_t
    leaves: cython.int
    low: cython.int
    high: cython.int
    with cython.nogil:
        for tree in range(lca.shape[1]):
            # Row k of the table: the greatest, so highest, node among 2**k gaps between leaves.
            leaves = 0
            for node in range(starts[tree], starts[tree + 1]):
                if gene[node] >= 0:
                    position[gene[node]], leaf[leaves] = leaves, node
                    leaves += 1
                if parent[node] >= 0:
                    table[0, leaves - 1] = keys[starts[tree] + parent[node]]
            for level in range(1, levels[gene_count] + 1):
                half = 1 << (level - 1)
                for node in range(gene_count - 2 * half):
                    table[level, node] = max(table[level - 1, node], table[level - 1, node + half])
            for query in range(queries.shape[0]):
                low = min(position[queries[query, 0]], position[queries[query, 1]])
                high = max(position[queries[query, 0]], position[queries[query, 1]])
                if low == high:
                    lca[query, tree] = keys[leaf[low]]
                else:
                    level = levels[high - low]
                    lca[query, tree] = max(table[level, low], table[level, high - (1 << level)])
    return lca_array


def measure(
    steps: IntTable,
    registers: cython.int,
    lca: Key[:, ::1],
    species_mask: cython.int,
    distances: FloatTable,
    species_lca: IntTable,
    species_depth: Floats,
    levels: Ints,
) -> tuple[np.ndarray, np.ndarray]:
    """The path and label costs in each register (rows) for each target that `lca` has a column for.

    `distances` holds all species distances if the tree is small, and is empty otherwise.
    """
    targets: cython.Py_ssize_t = lca.shape[1]
    path_array = np.zeros((registers, targets))
    label_array = np.zeros((registers, targets), np.int32)
    path: FloatTableOut = path_array
    label: IntTableOut = label_array
    found: Key[:, ::1] = np.zeros((registers, targets), np.asarray(lca).dtype)
    step: cython.Py_ssize_t
    target: cython.Py_ssize_t
    left: cython.Py_ssize_t
    right: cython.Py_ssize_t
    own: cython.Py_ssize_t
    query: cython.Py_ssize_t
    species: cython.int
    event: cython.int
    other: cython.int
    low: cython.int
    high: cython.int
    level: cython.int
    with cython.nogil:
        # Each loop over the targets is kept plain, so that a compiler can use vector instructions.
        for step in range(steps.shape[0]):
            left, right, own, query = steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3]
            species, event = steps[step, 4], steps[step, 5]
            for target in range(targets):
                found[own, target] = max(
                    found[left, target], found[right, target], lca[query, target]
                )
            if event < 0:
                for target in range(targets):
                    path[own, target] = path[left, target] + path[right, target]
                    label[own, target] = label[left, target] + label[right, target]
                continue
            for target in range(targets):
                other = found[own, target] & 3
                label[own, target] = label[left, target] + label[right, target] + (other != event)
            if distances.shape[0] > 0:
                for target in range(targets):
                    other = (found[own, target] >> 2) & species_mask
                    path[own, target] = (
                        path[left, target] + path[right, target] + distances[species, other]
                    )
            else:
                for target in range(targets):
                    other = (found[own, target] >> 2) & species_mask
                    path[own, target] = path[left, target] + path[right, target]
                    if other != species:
                        low, high = min(species, other), max(species, other)
                        level = levels[high - low]
                        other = max(
                            species_lca[level, low], species_lca[level, high - (1 << level)]
                        )
                        path[own, target] += (species_depth[low] - species_depth[other]) + (
                            species_depth[high] - species_depth[other]
                        )
    return path_array, label_array
