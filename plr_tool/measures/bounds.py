"""Upper bounds on PLR, for normalising. docs/paper.md derives them."""

import numpy as np

from plr_tool.measures.plr import species_distances
from plr_tool.model import _passes
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.tree import ints


def tight_path_bound(tree: Reconciliation, use_lengths: bool) -> float:
    """H for time-consistent trees without transfers: Σ max(g(x) − 1, 0) over non-root x."""
    species_tree = tree.species_tree
    genes = ints(np.bincount(tree.species[tree.leaves], minlength=species_tree.size))
    below = _passes.subtree_sums(species_tree.parent, genes)
    weights = species_distances(species_tree, use_lengths).weights
    return float((np.maximum(below - 1, 0) * weights).sum())


def general_path_bound(tree: Reconciliation, use_lengths: bool, leaves_may_differ: bool) -> float:
    """H for any trees: every node that can differ, at the longest distance."""
    genes = len(tree.genes)
    nodes = 2 * genes - 1 if leaves_may_differ else genes - 1
    return nodes * species_distances(tree.species_tree, use_lengths).longest


def plr_bound(path_bound: float, genes: int, alpha: float) -> float:
    return 2 * alpha * path_bound + (1 - alpha) * (2 * genes - 2)


def parle_bound(species: int, genes: int, alpha: float) -> float:
    """What the authors' program divides by."""
    return 2 * alpha * (species - 2) * (genes - 1) + 2 * (1 - alpha) * (genes - 1)
