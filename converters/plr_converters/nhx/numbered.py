"""For NHX whose species are numbers that depend on the order of children in the species tree."""

import numpy as np

from plr_tool.kit import History, Naming
from plr_tool.kit.numbering import Scheme, by_label

_INPUT_TREE = "the species tree file that the program was given"


def _doubting_raised_nodes(placed: History) -> History:
    """A tree with other orders of children can fit the speciations, yet raise a duplication."""
    lowest = placed.lca_below(np.where(placed.is_leaf, placed.species, -1), placed.tree)
    if (lowest == placed.species).all():
        return placed
    return placed.noting(
        f"in the tree of {placed.tree.origin.file} a node lies above the LCA of its genes: "
        f"check that it has the order of children of {_INPUT_TREE}"
    )


def numbered_by(scheme: Scheme) -> Naming:
    return Naming(
        (scheme, by_label), exact=True, refine=_doubting_raised_nodes, tree_file=_INPUT_TREE
    )
