# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg, arg-type"
"""Single passes over a parent array. All but `postorder` need children before their parents."""

import cython
import numpy as np

Ints = cython.typedef(cython.const[cython.int][::1])
Floats = cython.typedef(cython.const[cython.double][::1])
IntsOut = cython.typedef(cython.int[::1])
FloatsOut = cython.typedef(cython.double[::1])

COMPILED: bool = cython.compiled


def postorder(parent: Ints) -> np.ndarray:
    """The nodes below the first root in postorder, siblings in the order of their numbers."""
    size: cython.int = parent.shape[0]
    result = np.empty(size, np.int32)
    order: IntsOut = result
    child: IntsOut = np.full(size, -1, np.int32)
    sibling: IntsOut = np.full(size, -1, np.int32)
    node: cython.int
    root: cython.int = -1
    for node in range(size - 1, -1, -1):
        if parent[node] < 0:
            root = node
        else:
            sibling[node] = child[parent[node]]
            child[parent[node]] = node
    done: cython.int = 0
    below: cython.int
    node = root
    while node >= 0:
        below = child[node]
        if below >= 0:
            child[node] = sibling[below]
            node = below
        else:
            order[done] = node
            done += 1
            node = parent[node]
    return result[:done]


def spans(parent: Ints, values: Ints) -> tuple[np.ndarray, np.ndarray]:
    """The least and greatest non-negative value in each subtree; negative where there is none."""
    lows, highs = np.array(values, np.int32), np.array(values, np.int32)
    low: IntsOut = lows
    high: IntsOut = highs
    node: cython.int
    up: cython.int
    for node in range(parent.shape[0] - 1):
        up = parent[node]
        if high[node] >= 0:
            if low[up] < 0 or low[node] < low[up]:
                low[up] = low[node]
            high[up] = max(high[up], high[node])
    return lows, highs


def subtree_sums(parent: Ints, values: Ints) -> np.ndarray:
    result = np.array(values, np.int32)
    total: IntsOut = result
    node: cython.int
    for node in range(parent.shape[0] - 1):
        total[parent[node]] += total[node]
    return result


def depths(parent: Ints, lengths: Floats) -> np.ndarray:
    result = np.zeros(parent.shape[0])
    depth: FloatsOut = result
    node: cython.int
    for node in range(parent.shape[0] - 2, -1, -1):
        depth[node] = depth[parent[node]] + lengths[node]
    return result


def inherit(parent: Ints, values: Ints) -> np.ndarray:
    """Replace each negative value by that of the nearest ancestor that has one."""
    result = np.array(values, np.int32)
    value: IntsOut = result
    node: cython.int
    for node in range(parent.shape[0] - 2, -1, -1):
        if value[node] < 0:
            value[node] = value[parent[node]]
    return result


def prune(parent: Ints, wanted: Ints) -> tuple[np.ndarray, np.ndarray]:
    """Keep the wanted leaves and the nodes that join them: their old numbers, and new parents."""
    size: cython.int = parent.shape[0]
    branches: IntsOut = np.zeros(size, np.int32)
    number: IntsOut = np.full(size, -1, np.int32)
    kept_nodes, new_parents = np.empty(size, np.int32), np.empty(size, np.int32)
    kept: IntsOut = kept_nodes
    new_parent: IntsOut = new_parents
    count: cython.int = 0
    node: cython.int
    for node in range(size):
        if parent[node] >= 0 and (wanted[node] or branches[node]):
            branches[parent[node]] += 1
        if wanted[node] or branches[node] > 1:
            kept[count] = node
            number[node] = count
            count += 1
    above: cython.int
    for node in range(size - 1, -1, -1):
        above = number[parent[node]] if parent[node] >= 0 else -1
        if number[node] >= 0:
            new_parent[number[node]] = above
        else:
            number[node] = above
    return kept_nodes[:count], new_parents[:count]


def encode(values: list, known: dict) -> np.ndarray:
    """Number texts by first appearance, adding them to `known`; None and "" become -1."""
    result = np.empty(len(values), np.int32)
    codes: IntsOut = result
    index: cython.Py_ssize_t
    for index in range(len(values)):
        value = values[index]
        if not value:
            codes[index] = -1
            continue
        code = known.get(value)
        if code is None:
            code = known[value] = len(known)
        codes[index] = code
    return result
