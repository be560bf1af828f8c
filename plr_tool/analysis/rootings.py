"""Reconciles every rooting of a gene tree, and ranks them by their distance to a reference."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from plr_tool.analysis.reconcile import reconcile
from plr_tool.analysis.shared.comparison import compare_all
from plr_tool.analysis.shared.scores import Matrix
from plr_tool.analysis.shared.scoring import Scoring
from plr_tool.analysis.shared.settings import Settings
from plr_tool.io import tables
from plr_tool.model.events import DUPLICATION
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation, reduce
from plr_tool.model.tree import Tree, in_postorder, ints
from plr_tool.runs.options import ReadOptions

_NODES_AT_ONCE = 500_000


def branches(tree: Tree) -> list[int]:
    """The node below each branch of the unrooted tree. A binary root's two branches are one."""
    return list(range(tree.size - (2 if tree.child_counts[tree.root] == 2 else 1)))


def rooted_above(history: History, node: int) -> History:
    """The gene tree with its root in the middle of the branch above `node`."""
    if history.parent[node] == history.root and history.child_counts[history.root] == 2:
        return history
    upwards = np.flatnonzero(history.contains(np.arange(history.size), node))
    parent = np.append(history.parent, -1)
    parent[upwards] = [history.size, history.size, *upwards[1:-1]]
    # A length or a support belongs to a branch, and so moves down the path that is turned round.
    lengths, supports = np.append(history.lengths, np.nan), np.append(history.supports, np.nan)
    lengths[node] /= 2
    lengths[upwards[1:]], supports[upwards[1:]] = lengths[upwards[:-1]], supports[upwards[:-1]]
    order, new_parent = in_postorder(parent)
    turned = history.select(ints(np.minimum(order, history.root)), new_parent)
    names = tuple(
        name if leaf else "" for name, leaf in zip(turned.names, turned.is_leaf, strict=True)
    )
    turned = replace(turned, names=names, lengths=lengths[order], supports=supports[order])
    return turned.keeping(turned.child_counts != 1) if (turned.child_counts == 1).any() else turned


@dataclass(frozen=True)
class Rootings:
    gene_tree: History
    scoring: Scoring
    described: list[tuple[tables.Cell, ...]]
    scores: dict[str, Matrix]  # over the rootings
    warnings: list[str]

    @property
    def measures(self) -> list[str]:
        return ["plr", *self.scoring.settings.further_measures]

    def ranks(self, measure: str) -> tuple[Matrix, Matrix]:
        """Each rooting's rank from 1, and how many rootings share it."""
        values = np.round(self.scores[measure].astype(float), 9)  # sums of α differ in the last bit
        ordered = np.sort(values)
        better, level = np.searchsorted(ordered, values), np.searchsorted(ordered, values, "right")
        return np.where(np.isnan(values), np.nan, [better + 1, level - better])  # type: ignore[return-value]

    def best(self) -> list[History]:
        nodes = np.array(branches(self.gene_tree))[self.ranks("plr")[0] == 1]
        return [reconcile(rooted_above(self.gene_tree, node)) for node in nodes.tolist()]

    def table(self) -> Iterator[str]:
        columns = {name: self.scores[name] for name in self.scoring.columns}
        for measure in self.measures:
            columns[f"{measure}_rank"], columns[f"{measure}_tied"] = self.ranks(measure)
        yield tables.line(["side_genes", "gene_1", "gene_2", "as_given", "duplications", *columns])
        for index in np.argsort(columns["plr_rank"], kind="stable").tolist():
            yield tables.line(
                [*self.described[index], *(float(one[index]) for one in columns.values())]
            )


def rank_rootings(
    gene_tree: History, reference: Reconciliation, settings: Settings, reading: ReadOptions
) -> Rootings:
    if gene_tree.size < 3:
        raise gene_tree.origin.error("a tree of one gene has no rootings")
    # One ordinary comparison checks the genes, and settles α and the bound.
    given = reduce(reconcile(gene_tree))
    check = compare_all([given, reference], settings, replace(reading, species=gene_tree.tree))
    check.require_pairs()
    common = frozenset(given.genes).intersection(check.trees[1].genes)
    reference, nodes = check.trees[1].restricted(common), branches(gene_tree)
    described, batches, step = [], [], _NODES_AT_ONCE // gene_tree.size + 1
    for start in range(0, len(nodes), step):
        rooted = [rooted_above(gene_tree, node) for node in nodes[start : start + step]]
        trees = [reduce(reconcile(one)) for one in rooted]
        described += [
            _describe(tree, one is gene_tree) for tree, one in zip(trees, rooted, strict=True)
        ]
        if settings.shared_genes:
            trees = [tree.restricted(common) for tree in trees]
        columns = range(start, start + len(trees))
        batches.append(([0], columns, check.scoring.score([reference], trees)))
    whole = check.scoring.assembled((1, len(nodes)), batches)
    scores = {name: whole[name][0] for name in check.scoring.columns}
    return Rootings(gene_tree, check.scoring, described, scores, check.warnings)


def _describe(tree: Reconciliation, as_given: bool) -> tuple[tables.Cell, ...]:
    sides = np.flatnonzero(tree.parent == tree.root)
    side = sides[tree.leaf_counts[sides].argmin()]
    return (
        int(tree.leaf_counts[side]),
        tree.names[tree.first_leaf[side]],
        tree.names[tree.last_leaf[side]],
        "yes" if as_given else "no",
        tree.count(DUPLICATION),
    )
