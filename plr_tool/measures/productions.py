"""What the trees of a forest have in common: clades, states and productions.

A node's state is its genes, species and event. Its production is its state with its children's.
All are numbered by their content, so the numbers do not depend on the order of the trees.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plr_tool.measures.forest import Forest, joined
from plr_tool.model import _passes
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Ints, ints

Keys = NDArray[np.uint64]


def scrambled(*columns: Any) -> Keys:
    """A random-looking 64-bit key for each row of integers, by the SplitMix64 mixing function."""
    key = np.zeros(np.shape(columns[0]), np.uint64)
    for column in columns:
        key += np.asarray(column).astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        key = (key ^ (key >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        key = (key ^ (key >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        key ^= key >> np.uint64(31)
    return key


def numbered(*columns: NDArray[Any]) -> tuple[Ints, Ints]:
    """Each row's place among the distinct rows in sorted order, and one row for each place."""
    order = np.lexsort(columns[::-1])
    is_new = np.zeros(len(order), bool)
    is_new[0] = True
    for column in columns:
        in_order = column[order]
        is_new[1:] |= in_order[1:] != in_order[:-1]
    numbers = np.empty(len(order), np.int32)
    numbers[order] = np.cumsum(is_new) - 1
    return numbers, ints(order[is_new])


def _alphabetical(names: Sequence[str]) -> Ints:
    return ints(np.argsort(sorted(range(len(names)), key=names.__getitem__)))


@lru_cache(maxsize=8)
def species_ranks(tree: SpeciesTree) -> Ints:
    """A number for each species node that is the same in every copy of the tree."""
    places = np.full(tree.size, -1, np.int32)
    places[tree.leaves] = _alphabetical(tree.species)
    return numbered(tree.leaf_counts, _passes.spans(tree.parent, places)[0])[0]


def _member_keys(members: Ints) -> Keys:
    """Two rows of keys, with 0 for the member -1.

    A set is known by the sum of its members' 128-bit keys. Among a billion different sets, the
    chance that two share a sum is below one in 10**20.
    """
    keys = scrambled(np.arange(2 * members.max() + 4)).reshape(-1, 2).T
    keys[:, -1] = 0
    return keys[:, members]


def _gene_sums(gene: Ints, first_leaf: Ints) -> Keys:
    keys = _member_keys(gene)
    running = np.cumsum(keys, axis=1)
    return running - (running - keys)[:, first_leaf]


def clade_keys(tree: Reconciliation) -> Keys:
    """A column for each node, which is the same for its clade in any tree on these genes."""
    gene = np.full(tree.size, -1, np.int32)
    gene[tree.leaves] = _alphabetical(tree.genes)
    return _gene_sums(gene, tree.first_leaf)


@dataclass(frozen=True)
class Productions:
    """Arrays over the nodes of `forest`. Smaller clades have lower numbers, as do their states."""

    forest: Forest
    owner: Ints  # the tree that the node is in
    gene: Ints  # a leaf's place among the genes in alphabetical order; -1 for an inner node
    first_gene: Ints  # the least of those below the node
    clade: Ints
    state: Ints
    production: Ints
    example: Ints  # a node for each production
    # Production p has the child states `children[child_starts[p] : child_starts[p + 1]]`.
    child_starts: Ints
    children: Ints

    @classmethod
    def of(cls, trees: Sequence[Reconciliation]) -> "Productions":
        """The trees must have one gene set, without repeats, and one species tree."""
        forest, whole = Forest.of(trees), joined([tree.parent for tree in trees])
        is_leaf = forest.gene >= 0
        gene = ints(np.where(is_leaf, _alphabetical(trees[0].genes)[forest.gene], -1))
        clade, _ = numbered(whole.leaf_counts[:-1], *_gene_sums(gene, whole.first_leaf[:-1]))
        state, _ = numbered(clade, species_ranks(forest.species_tree)[forest.species], forest.event)

        up = whole.parent[:-1]
        child_sums = np.zeros((2, whole.size), np.uint64)
        for sums, keys in zip(child_sums, _member_keys(state), strict=True):
            np.add.at(sums, up, keys)
        production, example = numbered(state, *child_sums[:, :-1])

        stands_for = np.full(whole.size, -1)
        stands_for[example] = np.arange(len(example))
        below = np.flatnonzero(stands_for[up] >= 0)
        below = below[np.lexsort((state[below], stands_for[up[below]]))]
        return cls(
            forest,
            owner=ints(np.repeat(np.arange(len(forest)), np.diff(forest.starts))),
            gene=gene,
            first_gene=_passes.spans(whole.parent, ints(np.append(gene, -1)))[0][:-1],
            clade=clade,
            state=state,
            production=production,
            example=example,
            child_starts=ints(np.append(0, np.cumsum(whole.child_counts[example]))),
            children=state[below],
        )

    def child_states(self, production: int) -> Ints:
        return self.children[self.child_starts[production] : self.child_starts[production + 1]]
