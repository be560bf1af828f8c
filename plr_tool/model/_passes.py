# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg, arg-type"
# mypy: disable-error-code="untyped-decorator"
"""Single passes over a tree's arrays. All but the first two need children before their parents.

Most trees are small and come in thousands, so a NumPy call costs more here than the work it does.
"""

import cython
import numpy as np

from plr_tool.model.events import EXTANT, LOSS, SPECIATION, TRANSFER

Ints = cython.typedef(cython.const[cython.int][::1])
Floats = cython.typedef(cython.const[cython.double][::1])
IntsOut = cython.typedef(cython.int[::1])
FloatsOut = cython.typedef(cython.double[::1])

COMPILED: bool = cython.compiled


def is_postorder(parent: Ints) -> bool:
    """Whether the nodes form one tree, and are numbered in postorder."""
    size: cython.int = parent.shape[0]
    node: cython.int
    above: cython.int
    if parent[size - 1] != -1:
        return False
    for node in range(size - 2, -1, -1):
        # Read backwards, a node hangs from the one before it or from an ancestor of that one.
        above = node + 1
        while 0 <= above < parent[node]:
            above = parent[above]
        if above < 0 or above != parent[node]:
            return False
    return True


def postorder(parent: Ints) -> tuple[np.ndarray, np.ndarray]:
    """The nodes below the first root in postorder, siblings in the order of their numbers; and
    their parents as places in that order.
    """
    size: cython.int = parent.shape[0]
    order_array, parent_array = np.empty(size, np.int32), np.empty(size, np.int32)
    order: IntsOut = order_array
    new_parent: IntsOut = parent_array
    links: cython.int[:, ::1] = np.empty((size, 3), np.int32)  # next child, sibling, new number
    node: cython.int
    root: cython.int = -1
    for node in range(size):
        links[node, 0] = links[node, 1] = -1
    for node in range(size - 1, -1, -1):
        if parent[node] >= size:
            raise ValueError("a parent is not among the nodes")
        if parent[node] < 0:
            root = node
        else:
            links[node, 1] = links[parent[node], 0]
            links[parent[node], 0] = node
    done: cython.int = 0
    below: cython.int
    node = root
    while node >= 0:
        below = links[node, 0]
        if below >= 0:
            links[node, 0] = links[below, 1]
            node = below
        else:
            order[done], links[node, 2] = node, done
            done += 1
            node = parent[node]
    for node in range(done):
        new_parent[node] = links[parent[order[node]], 2] if node < done - 1 else -1
    return order_array[:done], parent_array[:done]


def child_counts(parent: Ints) -> np.ndarray:
    result = np.zeros(parent.shape[0], np.int32)
    count: IntsOut = result
    node: cython.int
    for node in range(parent.shape[0] - 1):
        count[parent[node]] += 1
    return result


def leaves(parent: Ints) -> np.ndarray:
    result = np.empty(parent.shape[0], np.int32)
    leaf: IntsOut = result
    count: cython.int = 0
    node: cython.int
    for node in range(parent.shape[0]):
        if node == 0 or parent[node - 1] != node:
            leaf[count] = node
            count += 1
    return result[:count]


def inner_values(parent: Ints, values: Ints) -> set:
    """The values of the inner nodes, less the negative ones."""
    found: set = set()
    node: cython.int
    for node in range(1, parent.shape[0]):
        if parent[node - 1] == node and values[node] >= 0:
            found.add(values[node])
    return found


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


def prune(parent: Ints, marks: Ints, wanted: cython.int) -> tuple[np.ndarray, np.ndarray]:
    """Keep the leaves with the wanted mark and the nodes that join them: their old numbers, and
    new parents.
    """
    size: cython.int = parent.shape[0]
    work: cython.int[:, ::1] = np.zeros((2, size), np.int32)
    branches: IntsOut = work[0]
    number: IntsOut = work[1]
    count: cython.int = 0
    node: cython.int
    for node in range(size):
        if parent[node] >= 0 and (marks[node] == wanted or branches[node]):
            branches[parent[node]] += 1
        number[node] = -1
        if marks[node] == wanted or branches[node] > 1:
            number[node] = count
            count += 1
    kept_nodes, new_parents = np.empty(count, np.int32), np.empty(count, np.int32)
    kept: IntsOut = kept_nodes
    new_parent: IntsOut = new_parents
    above: cython.int
    for node in range(size - 1, -1, -1):
        above = number[parent[node]] if parent[node] >= 0 else -1
        if number[node] >= 0:
            kept[number[node]] = node
            new_parent[number[node]] = above
        else:
            number[node] = above
    return kept_nodes, new_parents


def int_array(values: object) -> np.ndarray:
    """A new array. NumPy itself is slow to convert a list."""
    if type(values) is not list:
        return np.array(values, np.int32)
    items: list = values
    result = np.empty(len(items), np.int32)
    numbers: IntsOut = result
    index: cython.Py_ssize_t
    for index in range(len(items)):
        numbers[index] = items[index]
    return result


def float_array(values: object) -> np.ndarray:
    """As `int_array`."""
    if type(values) is not list:
        return np.array(values, np.float64)
    items: list = values
    result = np.empty(len(items))
    numbers: FloatsOut = result
    index: cython.Py_ssize_t
    for index in range(len(items)):
        numbers[index] = np.nan if items[index] is None else items[index]
    return result


def looked_up(values: list, meanings: object) -> np.ndarray:
    """The number that `meanings` has for each value."""
    result = np.empty(len(values), np.int32)
    numbers: IntsOut = result
    index: cython.Py_ssize_t
    for index in range(len(values)):
        if index and values[index] is values[index - 1]:
            numbers[index] = numbers[index - 1]
        else:
            numbers[index] = meanings[values[index]]
    return result


def settle_ends(parent: Ints, event: IntsOut) -> None:
    """Make every leaf a gene unless it is a loss, and an inner loss a speciation."""
    gene: cython.int = EXTANT
    loss: cython.int = LOSS
    speciation: cython.int = SPECIATION
    node: cython.int
    for node in range(parent.shape[0]):
        if node == 0 or parent[node - 1] != node:
            event[node] = loss if event[node] == loss else gene
        elif event[node] == loss:
            event[node] = speciation


def gene_names(event: Ints, names: tuple) -> tuple:
    gene: cython.int = EXTANT
    found: list = []
    node: cython.int
    for node in range(event.shape[0]):
        if event[node] == gene:
            found.append(names[node])
    return tuple(found)


def gene_species(event: Ints, species: Ints) -> list:
    gene: cython.int = EXTANT
    found: list = []
    node: cython.int
    for node in range(event.shape[0]):
        if event[node] == gene:
            found.append(int(species[node]))
    return found


def gene_numbers(event: Ints, names: list, numbers: dict) -> np.ndarray:
    """For trees laid end to end, each with a tuple of names: each gene's number, else -1."""
    result = np.empty(event.shape[0], np.int32)
    number: IntsOut = result
    gene: cython.int = EXTANT
    node: cython.Py_ssize_t = 0
    own: tuple
    for own in names:
        for name in own:
            number[node] = numbers[name] if event[node] == gene else -1
            node += 1
    return result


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


def least(values: Ints) -> int:
    """The least value, or 0 if none is negative."""
    found: cython.int = 0
    index: cython.Py_ssize_t
    for index in range(values.shape[0]):
        found = min(found, values[index])
    return int(found)


@cython.boundscheck(True)
@cython.wraparound(True)
def pick(items: tuple, indices: Ints) -> tuple:
    index: cython.Py_ssize_t
    picked: list = []
    for index in range(indices.shape[0]):
        picked.append(items[indices[index]])
    return tuple(picked)


def freeze(fields: dict) -> None:
    """Make the arrays among these read-only."""
    array = np.ndarray
    for value in fields.values():
        if type(value) is array:
            value.setflags(False)  # type: ignore[call-arg]  # `write`; as a keyword it is slower


def copy_fields(names: dict, old: dict, changes: dict, new: dict) -> None:
    """Fill `new` with the named fields, and so with nothing that `old` has cached."""
    for name in names:
        new[name] = old[name]
    new.update(changes)
    if len(new) > len(names):
        raise TypeError(f"there is no field {min(changes.keys() - names.keys())}")
    freeze(changes)


def first_bad_end(parent: Ints, event: Ints, names: tuple) -> int:
    """The first inner node that is a gene or a loss, or leaf that is neither; else the first gene
    with no name; else -1.
    """
    gene: cython.int = EXTANT
    loss: cython.int = LOSS
    node: cython.int
    unnamed: cython.int = -1
    leaf: cython.bint
    for node in range(parent.shape[0]):
        leaf = node == 0 or parent[node - 1] != node
        if leaf != (event[node] == gene or event[node] == loss):
            return int(node)
        if unnamed < 0 and event[node] == gene and not names[node]:
            unnamed = node
    return int(unnamed)


def translate(values: Ints, table: Ints) -> np.ndarray:
    """Look up each value in the table; a negative one stays as it is."""
    result = np.empty(values.shape[0], np.int32)
    new: IntsOut = result
    index: cython.Py_ssize_t
    for index in range(values.shape[0]):
        if values[index] >= table.shape[0]:
            raise IndexError("a species is not among the labels")
        new[index] = table[values[index]] if values[index] >= 0 else values[index]
    return result


def sole_bearers(
    labels: tuple, lookup: object, none: cython.int, several: cython.int
) -> np.ndarray:
    """The one node that `lookup` lists for each label, else `none` or `several`."""
    result = np.empty(len(labels), np.int32)
    node: IntsOut = result
    get = lookup.get
    index: cython.Py_ssize_t
    for index in range(len(labels)):
        bearers = get(labels[index])
        if bearers is None:
            node[index] = none
        else:
            node[index] = bearers[0] if len(bearers) == 1 else several
    return result


def at_lca_of_children(
    parent: Ints, species: Ints, lca_table: cython.const[cython.int][:, ::1]
) -> np.ndarray:
    """Whether each node is at the LCA of its children's species, or nothing says otherwise."""
    result = np.ones(parent.shape[0], np.bool_)
    fits: cython.uchar[::1] = result.view(np.uint8)
    below: cython.int[:, ::1] = np.zeros((parent.shape[0], 3), np.int32)  # children, low, high
    node: cython.int
    up: cython.int
    low: cython.int
    high: cython.int
    level: cython.int
    for node in range(parent.shape[0]):
        low, high = below[node, 1], below[node, 2]
        if below[node, 0] > 1 and species[node] >= 0 and low >= 0:
            if low < high:
                level = 0
                while (2 << level) <= high - low:
                    level += 1
                low = max(lca_table[level, low], lca_table[level, high - (1 << level)])
            fits[node] = low == species[node]
        up = parent[node]
        if up >= 0:
            if below[up, 0] == 0:
                below[up, 1] = below[up, 2] = species[node]
            below[up, 0] += 1
            below[up, 1] = min(below[up, 1], species[node])
            below[up, 2] = max(below[up, 2], species[node])
    return result


def is_vertical(parent: Ints, event: Ints, species: Ints, species_first_leaf: Ints) -> bool:
    """Whether no node is a transfer, and each lies at or below its parent's species."""
    transfer: cython.int = TRANSFER
    node: cython.int
    up: cython.int
    for node in range(parent.shape[0] - 1):
        up = parent[node]
        if event[up] == transfer or not (
            species_first_leaf[species[up]] <= species[node] <= species[up]
        ):
            return False
    return True


def first_gene_in_ancestor(event: Ints, species: Ints, species_child_counts: Ints) -> int:
    """The first gene whose species is no leaf, or -1."""
    gene: cython.int = EXTANT
    node: cython.int
    for node in range(event.shape[0]):
        if event[node] == gene and (species[node] < 0 or species_child_counts[species[node]]):
            return int(node)
    return -1
