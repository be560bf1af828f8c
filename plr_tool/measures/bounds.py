"""Upper bounds on PLR, for normalising. docs/measure.md derives them."""

from functools import lru_cache

import numpy as np

from plr_tool.model import _passes
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import ints


def tight_path_bound(tree: Reconciliation, use_lengths: bool) -> float:
    """H for time-consistent trees without transfers: Σ max(g(x) − 1, 0) over non-root x."""
    species_tree = tree.species_tree
    genes = ints(np.bincount(tree.species[tree.leaves], minlength=species_tree.size))
    below = _passes.subtree_sums(species_tree.parent, genes)
    return float((np.maximum(below - 1, 0) * _edge_weights(species_tree, use_lengths)).sum())


_edge_weights = lru_cache(maxsize=8)(SpeciesTree.edge_weights)


def general_path_bound(tree: Reconciliation, use_lengths: bool, leaves_may_differ: bool) -> float:
    """H for any trees: every node that can differ, at the longest distance."""
    genes = len(tree.leaves)
    nodes = 2 * genes - 1 if leaves_may_differ else genes - 1
    return nodes * longest_path(tree.species_tree, use_lengths)


@lru_cache(maxsize=8)
def longest_path(tree: SpeciesTree, use_lengths: bool) -> float:
    height, longest = [0.0] * tree.size, 0.0
    weights = tree.edge_weights(use_lengths).tolist()
    for node, up in enumerate(tree.parent[:-1].tolist()):
        reach = height[node] + weights[node]
        longest = max(longest, height[up] + reach)
        height[up] = max(height[up], reach)
    return longest


def plr_bound(path_bound: float, genes: int, alpha: float) -> float:
    return 2 * alpha * path_bound + (1 - alpha) * (2 * genes - 2)


def parle_bound(species: int, genes: int, alpha: float) -> float:
    """What the authors' program divides by."""
    return 2 * alpha * (species - 2) * (genes - 1) + 2 * (1 - alpha) * (genes - 1)
