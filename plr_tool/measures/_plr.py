# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg"
# mypy: disable-error-code="untyped-decorator"
"""The PLR kernel.

`schedule` turns the nodes of a graph of distinct subtrees into steps, and `measure` runs the steps
against several target trees at once.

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


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _query(
    queries: IntTableOut, slots: IntsOut, count: cython.int, low: cython.int, high: cython.int
) -> cython.int:
    """The number of the query of these two genes: `count` if it is new."""
    mask: cython.longlong = slots.shape[0] - 1
    # The casts keep the uncompiled source from overflowing NumPy's 32-bit integers.
    slot: cython.longlong = (
        cython.cast(cython.longlong, low) * 1_640_531_527
        + cython.cast(cython.longlong, high) * 1_013_904_223
    )
    slot = (slot >> 5) & mask
    while slots[slot] >= 0:
        if queries[slots[slot], 0] == low and queries[slots[slot], 1] == high:
            return slots[slot]
        slot = (slot + 1) & mask
    slots[slot], queries[count, 0], queries[count, 1] = count, low, high
    return count


def schedule(
    edge_starts: Ints, child: Ints, labels: IntTable, gene_count: cython.int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """The steps, their queries, the register of each whole tree, and the number of registers.

    The edges are those of a `SampleGraph`, and `labels` has the rows gene, species and event.

    A step is a row: the two registers that it joins and its own, its query, species and event. A
    leaf joins register 0 with itself. A polytomy takes in one child at a time, and all its steps
    but the last have the event -1 and cost nothing. A query is a row of two genes. A register is
    used again once its node is no longer needed, which keeps the work in the processor's cache.
    """
    nodes: cython.int = edge_starts.shape[0] - 1
    most_steps = int(nodes) + int(edge_starts[nodes])
    most_queries = min(most_steps, int(gene_count) ** 2)
    step_array = np.empty((most_steps, 6), np.int32)
    query_array = np.empty((most_queries, 2), np.int32)
    result_array = np.empty(child.shape[0] - edge_starts[nodes], np.int32)
    steps: IntTableOut = step_array
    queries: IntTableOut = query_array
    results: IntsOut = result_array
    slots: IntsOut = np.full(2 << most_queries.bit_length(), -1, np.int32)
    register: IntsOut = np.empty(nodes, np.int32)
    least_gene: IntsOut = np.empty(nodes, np.int32)
    last_edge: IntsOut = np.empty(nodes, np.int32)  # that leads to each node
    free: IntsOut = np.empty(nodes + 1, np.int32)
    step: cython.int = 0
    query_count: cython.int = 0
    free_count: cython.int = 0
    registers: cython.int = 1
    node: cython.int
    edge: cython.int
    first: cython.int
    stop: cython.int
    own: cython.int
    left: cython.int
    right: cython.int
    low: cython.int
    high: cython.int
    with cython.nogil:
        for edge in range(child.shape[0]):
            last_edge[child[edge]] = edge
        for node in range(nodes):
            first, stop = edge_starts[node], edge_starts[node + 1]
            own = register[child[first]] if stop > first else 0
            low = high = least_gene[child[first]] if stop > first else labels[0, node]
            for edge in range(first + 1, max(stop, first + 2)):
                left, right = own, 0
                if free_count:
                    free_count -= 1
                    own = free[free_count]
                else:
                    own = registers
                    registers += 1
                if stop > first:
                    right, high = register[child[edge]], least_gene[child[edge]]
                    low, high = min(low, high), max(low, high)
                    if edge > first + 1 or last_edge[child[first]] == first:
                        free[free_count] = left
                        free_count += 1
                    if last_edge[child[edge]] == edge:
                        free[free_count] = right
                        free_count += 1
                steps[step, 0], steps[step, 1], steps[step, 2] = left, right, own
                steps[step, 3] = _query(queries, slots, query_count, low, high)
                query_count = max(query_count, steps[step, 3] + 1)
                steps[step, 4] = labels[1, node]
                steps[step, 5] = labels[2, node] if edge + 1 >= stop else -1
                step += 1
            register[node], least_gene[node] = own, low
        for edge in range(results.shape[0]):
            results[edge] = register[child[edge_starts[nodes] + edge]]
    return step_array[:step], query_array[:query_count], result_array, registers


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _key(
    labels: IntTable, base: cython.Py_ssize_t, node: cython.Py_ssize_t, species_bits: cython.int
) -> cython.longlong:
    """The key of a node of the tree that starts at `base`."""
    key: cython.longlong = cython.cast(cython.longlong, node - base) << species_bits
    key = (key | cython.cast(cython.longlong, labels[1, node])) << 2
    return key | cython.cast(cython.longlong, labels[2, node])


def answer(
    queries: IntTable,
    starts: Ints,
    parent: Ints,
    labels: IntTable,
    gene_count: cython.int,
    species_bits: cython.int,
    lca: Key[:, ::1],
) -> None:
    """Fill `lca` with the key of each query's LCA (rows), in each tree that `starts` marks out."""
    levels: IntsOut = np.zeros(gene_count + 1, np.int32)  # the floor of log2
    table: Key[:, ::1] = np.empty(
        (int(gene_count).bit_length() + 1, gene_count), np.asarray(lca).dtype
    )
    position: IntsOut = np.empty(gene_count, np.int32)
    tree: cython.Py_ssize_t
    node: cython.Py_ssize_t
    query: cython.Py_ssize_t
    level: cython.Py_ssize_t
    half: cython.Py_ssize_t
    base: cython.Py_ssize_t
    leaves: cython.int
    low: cython.int
    high: cython.int
    with cython.nogil:
        levels[0] = -1
        for node in range(1, gene_count + 1):
            levels[node] = levels[node >> 1] + 1
        for tree in range(lca.shape[1]):
            # Row 0 of the table has the leaves, and row k + 1 the greatest, so highest, node among
            # 2**k gaps between leaves.
            leaves, base = 0, starts[tree]
            for node in range(base, starts[tree + 1]):
                if labels[0, node] >= 0:
                    position[labels[0, node]] = leaves
                    table[0, leaves] = _key(labels, base, node, species_bits)
                    leaves += 1
                if parent[node] >= 0:
                    table[1, leaves - 1] = _key(labels, base, base + parent[node], species_bits)
            for level in range(1, levels[gene_count] + 1):
                half = 1 << (level - 1)
                for node in range(gene_count - 2 * half):
                    table[level + 1, node] = max(table[level, node], table[level, node + half])
            for query in range(queries.shape[0]):
                low = min(position[queries[query, 0]], position[queries[query, 1]])
                high = max(position[queries[query, 0]], position[queries[query, 1]])
                if low == high:
                    lca[query, tree] = table[0, low]
                else:
                    level = levels[high - low]
                    lca[query, tree] = max(
                        table[level + 1, low], table[level + 1, high - (1 << level)]
                    )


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
    `levels[k]` is the floor of log2(k).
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
