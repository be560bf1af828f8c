# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg, arg-type"
# mypy: disable-error-code="untyped-decorator"
"""Single passes over a `SampleGraph`'s arrays, which `graph` describes."""

import cython
import numpy as np

from plr_tool.model.events import EXTANT

Ints = cython.typedef(cython.const[cython.int][::1])
IntTable = cython.typedef(cython.const[cython.int][:, ::1])
IntsOut = cython.typedef(cython.int[::1])

_ALL_BITS = cython.declare(cython.ulonglong, 0xFFFFFFFFFFFFFFFF)
_ODD = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)


def edges_of(parent: Ints) -> tuple[np.ndarray, np.ndarray]:
    """`edge_starts` and `child` for trees laid end to end, with -1 above each root."""
    size: cython.int = parent.shape[0]
    start_array, child_array = np.zeros(size + 3, np.int32), np.empty(size, np.int32)
    start: IntsOut = start_array
    child: IntsOut = child_array
    node: cython.int
    up: cython.int
    for node in range(size):
        start[(parent[node] if parent[node] >= 0 else size) + 2] += 1
    for node in range(size + 1):
        start[node + 2] += start[node + 1]
    for node in range(size):
        up = parent[node] if parent[node] >= 0 else size
        child[start[up + 1]] = node
        start[up + 1] += 1
    return start_array[: size + 1], child_array


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _mixed(key: cython.ulonglong, value: cython.int) -> cython.ulonglong:
    # The cast and the mask make the uncompiled source wrap around as C does.
    key = ((key + cython.cast(cython.ulonglong, value)) * _ODD) & _ALL_BITS
    return key ^ (key >> 32)


def distinct(
    starts: Ints, child: Ints, node_labels: IntTable, edge_labels: IntTable, any_order: cython.bint
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Find the distinct subtrees. The labels have a row for each property.

    Gives each node's new number, a node for each number, the new `starts`, and the old edge for
    each new one. With `any_order`, edges have no labels and children go by their new numbers.
    """
    size: cython.int = starts.shape[0] - 1
    arrays = [np.zeros(count, np.int32) for count in (size, size, size + 1, child.shape[0])]
    number: IntsOut = arrays[0]
    example: IntsOut = arrays[1]
    new_starts: IntsOut = arrays[2]
    edges: IntsOut = arrays[3]
    slots: IntsOut = np.full(2 << int(size).bit_length(), -1, np.int32)
    mask: cython.ulonglong = slots.shape[0] - 1
    count: cython.int = 0
    node: cython.int
    first: cython.int
    degree: cython.int
    at: cython.int
    row: cython.int
    other: cython.int
    theirs: cython.int
    key: cython.ulonglong
    same: cython.bint
    for node in range(size):
        # The node's edges are written down as if it were new.
        first, degree = new_starts[count], starts[node + 1] - starts[node]
        for at in range(degree):
            edges[first + at] = starts[node] + at
        if any_order and degree > 2:
            own = arrays[3][first : first + degree]
            own[:] = own[np.argsort(arrays[0][np.asarray(child)[own]])]
        elif any_order and degree == 2:  # noqa: SIM102
            if number[child[edges[first]]] > number[child[edges[first + 1]]]:
                edges[first], edges[first + 1] = edges[first + 1], edges[first]
        key = 0
        for row in range(node_labels.shape[0]):
            key = _mixed(key, node_labels[row, node])
        for at in range(first, first + degree):
            key = _mixed(key, number[child[edges[at]]])
            for row in range(edge_labels.shape[0]):
                key = _mixed(key, edge_labels[row, edges[at]])
        while True:
            other = slots[key & mask]
            if other < 0:
                slots[key & mask] = other = count
                example[count], new_starts[count + 1] = node, first + degree
                count += 1
                break
            same = new_starts[other + 1] - new_starts[other] == degree
            for row in range(node_labels.shape[0]):
                same &= node_labels[row, node] == node_labels[row, example[other]]
            for at in range(degree if same else 0):
                theirs = edges[new_starts[other] + at]
                same &= number[child[edges[first + at]]] == number[child[theirs]]
                for row in range(edge_labels.shape[0]):
                    same &= edge_labels[row, edges[first + at]] == edge_labels[row, theirs]
            if same:
                break
            key += 1
        number[node] = other
    first = new_starts[count]
    for at in range(starts[size], child.shape[0]):
        edges[first] = at
        first += 1
    return arrays[0], arrays[1][:count], arrays[2][: count + 1], arrays[3][:first]


def unfolded(starts: Ints, child: Ints, sizes: Ints, top: cython.int) -> tuple:
    """The tree below the edge `top`, in postorder: the edge above each node, and its parent."""
    size: cython.int = sizes[child[top]]
    edge_array, parent_array = np.empty(size, np.int32), np.empty(size, np.int32)
    above: IntsOut = edge_array
    parent: IntsOut = parent_array
    place: cython.int
    free: cython.int
    node: cython.int
    edge: cython.int
    above[size - 1], parent[size - 1] = top, -1
    for place in range(size - 1, -1, -1):
        node, free = child[above[place]], place - 1
        for edge in range(starts[node + 1] - 1, starts[node] - 1, -1):
            above[free], parent[free] = edge, place
            free -= sizes[child[edge]]
    return edge_array, parent_array


def genes_below(
    starts: Ints, child: Ints, event: Ints, name: Ints, names: tuple, top: cython.int
) -> list:
    gene: cython.int = EXTANT
    found: list = []
    waiting: list = [top]
    edge: cython.int
    while waiting:
        node: cython.int = waiting.pop()
        if event[node] == gene:
            found.append(names[name[node]])
        for edge in range(starts[node + 1] - 1, starts[node] - 1, -1):
            waiting.append(child[edge])
    return found


def weights(starts: Ints, child: Ints, of_samples: cython.const[cython.double][::1]) -> np.ndarray:
    size: cython.int = starts.shape[0] - 1
    result = np.zeros(size)
    weight: cython.double[::1] = result
    node: cython.int
    edge: cython.int
    for edge in range(starts[size], child.shape[0]):
        weight[child[edge]] += of_samples[edge - starts[size]]
    for node in range(size - 1, -1, -1):
        for edge in range(starts[node], starts[node + 1]):
            weight[child[edge]] += weight[node]
    return result


def add_up(starts: Ints, child: Ints, total: cython.ulonglong[::1]) -> None:
    node: cython.int
    edge: cython.int
    for node in range(starts.shape[0] - 1):
        for edge in range(starts[node], starts[node + 1]):
            total[node] += total[child[edge]]


def pruned(starts: Ints, child: Ints, wanted: Ints) -> tuple:
    """Keep the wanted leaves and the nodes that join them.

    Gives for each node the new number of the first kept one at or below it, or -1; then the kept
    nodes, and their `starts` and `child`.
    """
    size: cython.int = starts.shape[0] - 1
    arrays = [np.zeros(count, np.int32) for count in (size, size, size + 1, child.shape[0])]
    image: IntsOut = arrays[0]
    kept: IntsOut = arrays[1]
    new_starts: IntsOut = arrays[2]
    new_child: IntsOut = arrays[3]
    count: cython.int = 0
    node: cython.int
    edge: cython.int
    stop: cython.int
    for node in range(size):
        stop = new_starts[count]
        for edge in range(starts[node], starts[node + 1]):
            if image[child[edge]] >= 0:
                new_child[stop] = image[child[edge]]
                stop += 1
        if wanted[node] or stop - new_starts[count] > 1:
            image[node], kept[count], new_starts[count + 1] = count, node, stop
            count += 1
        else:
            image[node] = new_child[stop - 1] if stop > new_starts[count] else -1
    stop = new_starts[count]
    for edge in range(starts[size], child.shape[0]):
        new_child[stop] = image[child[edge]]
        stop += 1
    return arrays[0], arrays[1][:count], arrays[2][: count + 1], arrays[3][:stop]
