# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg"
"""The walk from each of some nodes of a graph down to the next ones that the reduced tree has."""

import cython
import numpy as np

Ints = cython.typedef(cython.const[cython.int][::1])
IntsOut = cython.typedef(cython.int[::1])


def stretches(
    starts: Ints, child: Ints, is_kept: Ints, first_gene: Ints, top_edges: Ints
) -> np.ndarray:
    """A column for each node on the way down from these edges, parents first.

    The rows are the edge above the node, its parent's column or -1, which of `top_edges` it is
    under, and its branch: the first gene below it or, if it is lost, below its parent.
    """
    sizes: IntsOut = np.ones(is_kept.shape[0], np.int32)
    node: cython.int
    edge: cython.int
    at: cython.int
    count: cython.int = 0
    for node in range(is_kept.shape[0]):
        if not is_kept[node]:
            for edge in range(starts[node], starts[node + 1]):
                sizes[node] += sizes[child[edge]]
    for at in range(top_edges.shape[0]):
        count += sizes[child[top_edges[at]]]

    result = np.full((4, count), -1, np.int32)
    found: cython.int[:, ::1] = result
    count = top_edges.shape[0]
    for at in range(count):
        found[0, at], found[2, at] = top_edges[at], at
    for at in range(found.shape[1]):
        node = child[found[0, at]]
        if first_gene[node] >= 0:
            found[3, at] = first_gene[node]
        if not is_kept[node]:
            for edge in range(starts[node], starts[node + 1]):
                found[0, count], found[1, count] = edge, at
                found[2, count], found[3, count] = found[2, at], found[3, at]
                count += 1
    return result
