"""The Robinson-Foulds distance and its labelled kinds. docs/measure.md defines them."""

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
    names: Sequence[str],
    trees: Sequence[Reconciliation],
    rows: int | None = None,
    unrooted: bool = False,
    threads: int = 1,
) -> dict[str, NDArray[Any]]:
    """These measures among all trees, or from the first `rows` trees to the others.

    They come in the smallest type that holds them. ELRF is NaN for a tree with a transfer.
    """
    has_transfer = np.array([TRANSFER in tree.event for tree in trees])
    if unrooted and len(trees[0].genes) > 1:
        trees = [_hung_from(tree, trees[0].genes[0]) for tree in trees]
    forest = Forest.of(trees)
    height, columns_from = rows or len(trees), rows or 0
    whole = np.min_scalar_type(4 * forest.gene_count)
    types = {"rf": whole, "lrf": whole, "elrf": np.result_type(whole, np.float32)}
    result = {name: np.zeros((height, len(trees) - columns_from), types[name]) for name in names}
    arguments = (forest.starts, forest.parent, forest.gene, forest.event, forest.gene_count)

    def measure(first: int, stop: int) -> None:
        found = dict(zip(NAMES, _rf.measure(*arguments, first, stop, columns_from), strict=True))
        for name, values in result.items():
            if rows:
                values[first:stop] = found[name]
                continue
            for tree, row in enumerate(found[name], first):
                values[tree, tree:] = values[tree:, tree] = row[tree:]

    in_threads(measure, height, 2 * len(forest.parent), threads)
    if "elrf" in result:
        result["elrf"][has_transfer[:height]] = np.nan
        result["elrf"][:, has_transfer[columns_from:]] = np.nan
        if not rows:
            np.fill_diagonal(result["elrf"], 0)
    return result


def _hung_from(tree: Reconciliation, gene: str) -> Reconciliation:
    """An unrooted tree is the rooted one that hangs from one of its leaves."""
    order, parent = tree.rerooted_at(int(tree.leaves[tree.genes.index(gene)]))
    hung = tree.select(order, parent)
    return hung.select(*hung.prune(hung.is_leaf))


def bound(name: str, genes: int, unrooted: bool) -> int:
    """The paper's bounds; a rooted tree is an unrooted one with a further leaf at its root."""
    leaves = genes if unrooted else genes + 1
    return max({"rf": 2 * leaves - 6, "lrf": 2 * leaves - 5, "elrf": 3 * leaves - 8}[name], 0)
