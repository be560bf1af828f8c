"""A rooted tree as one array: nodes are numbered in postorder, so the root comes last."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from plr_tool.caching import cached_property
from plr_tool.model import _passes

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Item = TypeVar("Item")


def ints(values: ArrayLike) -> Ints:
    return np.ascontiguousarray(values, np.int32)


def pick(items: Sequence[Item], indices: NDArray[np.integer[Any]]) -> tuple[Item, ...]:
    picked: tuple[Item, ...] = _passes.pick(tuple(items), ints(indices))
    return picked


def in_postorder(parent: ArrayLike) -> tuple[Ints, Ints]:
    """Renumber a tree given in any order: the old numbers in postorder, and the new parents."""
    old = ints(parent)
    if len(old) and _passes.is_postorder(old):
        return np.arange(len(old), dtype=np.int32), old.copy()
    order, new = _passes.postorder(old)
    if not len(old) or len(order) != len(old):
        raise ValueError("the nodes do not form one tree")
    return order, new


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    parent: Ints

    def __post_init__(self) -> None:
        _passes.freeze(self.__dict__)

    def changed(self, **fields: Any) -> Self:
        """`dataclasses.replace` at a third of its cost, for trees that need no new check."""
        copy = object.__new__(type(self))
        _passes.copy_fields(self.__dataclass_fields__, self.__dict__, fields, copy.__dict__)
        return copy

    @property
    def size(self) -> int:
        return len(self.parent)

    @property
    def root(self) -> int:
        return len(self.parent) - 1

    @cached_property
    def child_counts(self) -> Ints:
        return _passes.child_counts(self.parent)

    @cached_property
    def is_leaf(self) -> Mask:
        return np.logical_not(self.child_counts)

    @cached_property
    def leaves(self) -> Ints:
        return _passes.leaves(self.parent)

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in range(self.size)]
        for node, up in enumerate(self.parent[:-1].tolist()):
            children[up].append(node)
        return children

    @cached_property
    def first_leaf(self) -> Ints:
        """A subtree is the run of nodes from its first leaf to its root."""
        return _passes.spans(self.parent, np.arange(self.size, dtype=np.int32))[0]

    @cached_property
    def last_leaf(self) -> Ints:
        return ints(np.maximum.accumulate(np.where(self.is_leaf, np.arange(self.size), 0)))

    @cached_property
    def leaf_counts(self) -> Ints:
        return self.count_below(self.is_leaf)

    def count_below(self, marked: Mask) -> Ints:
        """How many marked nodes each subtree has, its own root included."""
        return _passes.subtree_sums(self.parent, ints(marked))

    @cached_property
    def depths(self) -> Floats:
        """Edges between each node and the root."""
        return _passes.depths(self.parent, np.ones(self.size))

    @cached_property
    def preorder(self) -> Ints:
        return ints(np.argsort(self.first_leaf + self.depths))

    def contains(self, ancestor: Any, node: Any) -> Any:
        """Whether `node` is `ancestor` or below it; for numbers or arrays."""
        return (self.first_leaf[ancestor] <= node) & (node <= ancestor)

    @cached_property
    def lca_table(self) -> Ints:
        """Row k holds the greatest parent in each run of 2**k nodes.

        In postorder the LCA of a < b is the greatest parent of the nodes a to b - 1.
        """
        table = np.zeros((max(self.size - 1, 1).bit_length(), self.size), np.int32)
        table[0] = self.parent
        for level in range(1, len(table)):
            half = 1 << (level - 1)
            np.maximum(table[level - 1, :-half], table[level - 1, half:], out=table[level, :-half])
        return table

    def lca(self, a: Any, b: Any) -> Any:
        """The lowest common ancestor, in constant time; for numbers or arrays."""
        low, high = np.minimum(a, b), np.maximum(a, b)
        level = np.frexp(np.maximum(high - low, 1))[1] - 1
        table = self.lca_table
        return np.where(
            low == high, low, np.maximum(table[level, low], table[level, high - (1 << level)])
        )

    def lca_below(self, places: ArrayLike, other: "Tree") -> Ints:
        """For each node, the LCA in `other` of the places given at and below it; -1 for none."""
        low, high = _passes.spans(self.parent, ints(places))
        return ints(np.where(high < 0, -1, other.lca(np.maximum(low, 0), np.maximum(high, 0))))

    def prune(self, wanted: Mask) -> tuple[Ints, Ints]:
        """Keep the wanted leaves and the nodes that join them: old numbers, and new parents."""
        return _passes.prune(self.parent, ints(wanted), 1)

    def contract(self, stays: Mask) -> tuple[Ints, Ints]:
        """Put each node that stays under its nearest such ancestor: old numbers, new parents."""
        kept = ints(np.flatnonzero(stays))
        number = _passes.inherit(self.parent, ints(np.where(stays, np.cumsum(stays) - 1, -1)))
        return kept, ints(np.append(number[self.parent[kept[:-1]]], -1))

    def rerooted_at(self, node: int) -> tuple[Ints, Ints]:
        """Make `node` the root: the old numbers in the new postorder, and the new parents."""
        upwards = np.flatnonzero(self.contains(np.arange(self.size), node))
        parent = self.parent.copy()
        parent[upwards] = np.append(-1, upwards[:-1])
        return in_postorder(parent)

    def joined_lengths(self, lengths: Floats, kept: Ints) -> Floats:
        """Branch lengths after `prune`: each is the sum of the known ones that it replaces."""
        total = lengths.tolist()
        stays = set(kept.tolist())
        for node, up in reversed(list(enumerate(self.parent[:-1].tolist()))):
            if up not in stays and total[up] == total[up]:
                total[node] = total[up] + (total[node] if total[node] == total[node] else 0)
        return np.array(total)[kept]
