"""Least duplication-resolved trees: no duplication is the child of one in the same species."""

import numpy as np

from plr_tool.model.completion import inside_tree, without_losses
from plr_tool.model.events import DUPLICATION
from plr_tool.model.history import GeneTree, History
from plr_tool.model.reconciliation import Reconciliation, reduce
from plr_tool.model.tree import Mask


def _redundant(tree: GeneTree) -> Mask:
    duplication, up = tree.event == DUPLICATION, tree.parent[:-1]
    return np.append(
        duplication[:-1] & duplication[up] & (tree.species[:-1] == tree.species[up]), False
    )


def contracted(tree: Reconciliation) -> Reconciliation:
    redundant = _redundant(tree)
    return tree.select(*tree.contract(~redundant)) if redundant.any() else tree


def contracted_history(history: History) -> History:
    """The same for a placed history with arrivals, keeping its losses where that is possible."""
    result = history.keeping(~_redundant(history))
    if _redundant(reduce(result)).any():
        # Two duplications are joined through other nodes, whose losses then have no branch left.
        result = without_losses(inside_tree(history))
        result = result.keeping(~_redundant(result))
    return result
