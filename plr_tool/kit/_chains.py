# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg, arg-type"
"""The passes of `chains` over all of a file's trees, laid end to end with -1 above each root."""

import cython
import numpy as np

Ints = cython.typedef(cython.const[cython.int][::1])
IntsOut = cython.typedef(cython.int[::1])


def number_labels(trees: list, size: cython.int, known: dict) -> tuple:
    """Each node's parent, length and label number.

    `known` gets the number of each inner label, and of each leaf's label with that above it.
    """
    columns = np.empty(size, np.int32), np.empty(size), np.empty(size, np.int32)
    parent: IntsOut = columns[0]
    length: cython.double[::1] = columns[1]
    label: IntsOut = columns[2]
    start: cython.int = 0
    node: cython.int
    up: cython.int
    for tree in trees:
        parents: list = tree.parent
        names: list = tree.names
        lengths: list = tree.lengths
        up = -1
        for node in range(len(parents)):
            is_leaf: cython.bint = up != node
            up = parents[node]
            key = (names[node], names[up] if up >= 0 else None) if is_leaf else names[node]
            number = known.get(key)
            if number is None:
                number = known[key] = len(known)
            parent[start + node] = start + up if up >= 0 else -1
            length[start + node] = lengths[node]
            label[start + node] = number
        start += len(parents)
    return columns


def expand(parent: Ints, label: Ints, first_row: Ints) -> tuple:
    """Put each label's rows in place of its nodes, keeping the postorder.

    A label's rows are a node and its loss for each event on the branch, then the node's own.
    Gives each new node's row and its parent, and each old node's new place.
    """
    count: cython.int = parent.shape[0]
    size: IntsOut = np.zeros(count, np.int32)
    total: cython.int = 0
    node: cython.int
    for node in range(count):
        size[node] += first_row[label[node] + 1] - first_row[label[node]]
        if parent[node] >= 0:
            size[parent[node]] += size[node]
        else:
            total += size[node]
    columns = np.empty(total, np.int32), np.empty(total, np.int32), np.empty(count, np.int32)
    row: IntsOut = columns[0]
    new_parent: IntsOut = columns[1]
    place: IntsOut = columns[2]
    free: IntsOut = np.empty(count, np.int32)  # the last place left for a node's children
    start: cython.int = total  # of the tree
    top: cython.int
    bottom: cython.int
    above: cython.int
    step: cython.int
    for node in range(count - 1, -1, -1):
        if parent[node] < 0:
            top, above = start - 1, -1
            start -= size[node]
        else:
            top, above = free[parent[node]], place[parent[node]]
            free[parent[node]] -= size[node]
        bottom = top - size[node] + 1
        step = first_row[label[node]]
        while step < first_row[label[node] + 1] - 1:
            row[top], new_parent[top] = step, above
            above = top
            row[bottom], new_parent[bottom] = step + 1, above
            top, bottom, step = top - 1, bottom + 1, step + 2
        row[top], new_parent[top] = step, above
        place[node], free[node] = top, top - 1
    return columns
