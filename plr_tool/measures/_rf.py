# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg"
# mypy: disable-error-code="untyped-decorator"
"""The kernel of RF, LRF and the ELRF bound, for rooted trees.

A clade of both trees is the top of an island in each: itself, and the nodes below it down to the
next common clades. RF counts the other nodes; the labelled measures add a cost per pair of islands.
"""

import cython
import numpy as np

Ints = cython.typedef(cython.const[cython.int][::1])
IntsOut = cython.typedef(cython.int[::1])
IntTableOut = cython.typedef(cython.int[:, ::1])
IntCubeOut = cython.typedef(cython.int[:, :, ::1])


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _survey_islands(
    parent: Ints,
    gene: Ints,
    event: Ints,
    base: cython.int,
    size: cython.int,
    twin: IntsOut,
    island: IntTableOut,
) -> cython.int:
    """Describe the island at and below each node, and count the nodes that have no twin.

    A row of `island`: its labels as bits; its height and its diameter, in label changes; and the
    parity of the label at an end of that diameter.
    """
    unmatched: cython.int = 0
    node: cython.int
    up: cython.int
    reach: cython.int
    for node in range(size):
        island[node, 0], island[node, 1] = 1 << event[base + node], 0
        island[node, 2], island[node, 3] = 0, event[base + node] & 1
    for node in range(size - 1):
        if gene[base + node] >= 0 or twin[node] >= 0:
            continue
        unmatched += 1
        up = parent[base + node]
        island[up, 0] |= island[node, 0]
        reach = island[node, 1] + (event[base + node] != event[base + up])
        if island[node, 2] > island[up, 2]:
            island[up, 2], island[up, 3] = island[node, 2], island[node, 3]
        if island[up, 1] + reach > island[up, 2]:
            island[up, 2], island[up, 3] = island[up, 1] + reach, (event[base + up] + reach) & 1
        island[up, 1] = max(island[up, 1], reach)
    return unmatched


def measure(
    starts: Ints,
    parent: Ints,
    gene: Ints,
    event: Ints,
    gene_count: cython.int,
    first: cython.int,
    stop: cython.int,
    columns_from: cython.int,
) -> np.ndarray:
    """RF, LRF and ELRF of the trees from first to stop, against those from `columns_from` on.

    A tree is only measured against later ones; the other cells are 0.
    """
    result_array = np.zeros((3, stop - first, starts.shape[0] - 1 - columns_from), np.int32)
    result: IntCubeOut = result_array
    most: cython.int = 2 * gene_count
    position: IntsOut = np.empty(gene_count, np.int32)
    by_low: IntsOut = np.empty(gene_count, np.int32)
    by_high: IntsOut = np.empty(gene_count, np.int32)
    spans_a: IntTableOut = np.empty((most, 2), np.int32)  # first and last position of a clade
    spans_b: IntTableOut = np.empty((most, 3), np.int32)  # the same in a's order, and its size
    twin_a: IntsOut = np.empty(most, np.int32)
    twin_b: IntsOut = np.empty(most, np.int32)
    island_a: IntTableOut = np.empty((most, 4), np.int32)
    island_b: IntTableOut = np.empty((most, 4), np.int32)
    a: cython.int
    b: cython.int
    base_a: cython.int
    base_b: cython.int
    size_a: cython.int
    size_b: cython.int
    node: cython.int
    up: cython.int
    leaves: cython.int
    low: cython.int
    high: cython.int
    other: cython.int
    rf: cython.int
    relabelled: cython.int
    flips: cython.int
    with cython.nogil:
        for a in range(first, stop):
            # Day's table: a first child is filed by its last position, any other by its first.
            base_a, size_a, leaves = starts[a], starts[a + 1] - starts[a], 0
            for node in range(size_a):
                spans_a[node, 0] = -1
            for node in range(gene_count):
                by_low[node] = by_high[node] = size_a - 1
            for node in range(size_a):
                if gene[base_a + node] >= 0:
                    position[gene[base_a + node]] = spans_a[node, 0] = leaves
                    leaves += 1
                spans_a[node, 1], up = leaves - 1, parent[base_a + node]
                if up >= 0 and spans_a[up, 0] < 0:
                    spans_a[up, 0] = spans_a[node, 0]
                    if gene[base_a + node] < 0:
                        by_high[leaves - 1] = node
                elif gene[base_a + node] < 0:
                    by_low[spans_a[node, 0]] = node

            for b in range(max(a + 1, columns_from), starts.shape[0] - 1):
                base_b, size_b = starts[b], starts[b + 1] - starts[b]
                for node in range(size_a):
                    twin_a[node] = -1
                for node in range(size_b):
                    spans_b[node, 0], spans_b[node, 1], spans_b[node, 2] = gene_count, -1, 0
                for node in range(size_b):
                    twin_b[node] = -1
                    if gene[base_b + node] >= 0:
                        low = high = position[gene[base_b + node]]
                        leaves = 1
                    else:
                        low, high, leaves = spans_b[node, 0], spans_b[node, 1], spans_b[node, 2]
                        if high - low + 1 == leaves:
                            other = (
                                by_low[low] if spans_a[by_low[low], 1] == high else by_high[high]
                            )
                            if spans_a[other, 0] != low:
                                other = by_high[high]
                            if spans_a[other, 0] == low and spans_a[other, 1] == high:
                                twin_b[node], twin_a[other] = other, node
                    up = parent[base_b + node]
                    if up >= 0:
                        spans_b[up, 0] = min(spans_b[up, 0], low)
                        spans_b[up, 1] = max(spans_b[up, 1], high)
                        spans_b[up, 2] += leaves

                rf = _survey_islands(parent, gene, event, base_a, size_a, twin_a, island_a)
                rf += _survey_islands(parent, gene, event, base_b, size_b, twin_b, island_b)
                relabelled = flips = 0
                for node in range(size_b):
                    other = twin_b[node]
                    if other < 0:
                        continue
                    relabelled += (island_a[other, 0] & island_b[node, 0]) == 0
                    # Flipping outwards from its centre makes an island a star. One of odd diameter
                    # has two centres, and so can end with either label.
                    low, high = island_a[other, 2], island_b[node, 2]
                    flips += ((low + 1) >> 1) + ((high + 1) >> 1)
                    flips += ((low | high) & 1) == 0 and island_a[other, 3] != island_b[node, 3]
                result[0, a - first, b - columns_from] = rf
                result[1, a - first, b - columns_from] = rf + relabelled
                result[2, a - first, b - columns_from] = rf + flips
    return result_array
