"""The Robinson-Foulds distance and its labelled kinds. docs/other-measures.md defines them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plr_tool.measures import _rf
from plr_tool.measures.forest import Forest, in_threads
from plr_tool.model.events import TRANSFER
from plr_tool.model.reconciliation import Reconciliation

NAMES = ("rf", "lrf", "elrf")


def distances(
    trees: Sequence[Reconciliation], rows: int, unrooted: bool = False, threads: int = 1
) -> dict[str, NDArray[Any]]:
    """Each measure from the first `rows` trees to all. ELRF is NaN for a tree with a transfer."""
    has_transfer = np.array([TRANSFER in tree.event for tree in trees])
    if unrooted and len(trees[0].genes) > 1:
        trees = [_hung_from(tree, trees[0].genes[0]) for tree in trees]
    forest = Forest.of(trees)
    result = np.zeros((len(NAMES), rows, len(trees)), np.int32)
    arguments = (forest.starts, forest.parent, forest.gene, forest.event, forest.gene_count, result)
    in_threads(lambda *span: _rf.measure(*arguments, *span), rows, 2 * len(forest.parent), threads)
    result[:, :, :rows] += result[:, :, :rows].transpose(0, 2, 1)
    elrf = np.where(has_transfer[:rows, None] | has_transfer, np.nan, result[2])
    np.fill_diagonal(elrf, 0)
    return {"rf": result[0], "lrf": result[1], "elrf": elrf}


def _hung_from(tree: Reconciliation, gene: str) -> Reconciliation:
    """An unrooted tree is the rooted one that hangs from one of its leaves."""
    order, parent = tree.rerooted_at(int(tree.leaves[tree.genes.index(gene)]))
    hung = tree.select(order, parent)
    return hung.select(*hung.prune(hung.is_leaf))


def bound(name: str, genes: int, unrooted: bool) -> int:
    """The paper's bounds; a rooted tree is an unrooted one with a further leaf at its root."""
    leaves = genes if unrooted else genes + 1
    return max({"rf": 2 * leaves - 6, "lrf": 2 * leaves - 5, "elrf": 3 * leaves - 8}[name], 0)
