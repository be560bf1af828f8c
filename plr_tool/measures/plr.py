"""The two components of PLR (López Sánchez et al. 2024, Algorithm 1).

A node v of one tree corresponds to m(v), the LCA of v's genes in the other. `d_path` sums the
distances in the species tree between the species of v and of m(v); `d_lbl` counts the v whose
event differs from that of m(v). PLR is α·d_path + (1 − α)·d_lbl, summed over both directions.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from plr_tool.measures import _plr
from plr_tool.measures.forest import Forest, in_threads
from plr_tool.model import _passes
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Ints, ints

_LARGEST_TABULATED = 512  # species nodes; beyond it each distance is an LCA query


@dataclass(frozen=True)
class SpeciesDistances:
    tree: SpeciesTree
    depths: Floats

    def between(self, a: Any, b: Any) -> Any:
        joint = self.depths[self.tree.lca(a, b)]
        return (self.depths[a] - joint) + (self.depths[b] - joint)


@lru_cache(maxsize=8)
def species_distances(tree: SpeciesTree, use_lengths: bool) -> SpeciesDistances:
    return SpeciesDistances(tree, tree.weighted_depths(use_lengths))


@lru_cache(maxsize=8)
def _distance_table(tree: SpeciesTree, use_lengths: bool) -> Any:
    nodes = np.arange(tree.size if tree.size <= _LARGEST_TABULATED else 0)
    return species_distances(tree, use_lengths).between(nodes[:, None], nodes[None, :])


def components(
    sources: Forest, targets: Forest, use_lengths: bool = False, threads: int = 1
) -> tuple[Floats, Ints]:
    """d_path and d_lbl in one direction, indexed [source, target].

    The two forests must number their genes alike. A subtree that recurs is measured once.
    """
    nodes, roots = _plr.share(
        sources.starts, sources.parent, sources.gene, sources.species, sources.event,
        sources.gene_count,
    )  # fmt: skip
    tree = targets.species_tree
    levels = ints(np.frexp(np.arange(max(targets.gene_count, tree.size) + 1))[1] - 1)
    path = np.empty((len(targets), len(sources)))
    label = np.empty(path.shape, np.int32)
    arguments = (
        nodes, roots,
        targets.starts, targets.parent, targets.gene, targets.species, targets.event,
        targets.gene_count,
        _distance_table(tree, use_lengths), tree.lca_table,
        species_distances(tree, use_lengths).depths, levels,
        path, label,
    )  # fmt: skip
    steps = len(nodes) + 4 * targets.gene_count
    in_threads(lambda *rows: _plr.measure(*arguments, *rows), len(targets), steps, threads)
    return path.T, label.T


@dataclass(frozen=True)
class NodeCosts:
    """One direction of a pair, node by node: arrays over all nodes of `source`."""

    source: Reconciliation
    target: Reconciliation
    correspondent: Ints
    path: Floats
    label: Ints

    def crossings(self) -> Ints:
        """How many paths cross the branch above each species node."""
        tree = self.source.species_tree
        own, theirs = self.source.species, self.target.species[self.correspondent]
        ends = np.bincount(np.concatenate((own, theirs)), minlength=tree.size)
        turns = np.bincount(tree.lca(own, theirs), minlength=tree.size)
        return _passes.subtree_sums(tree.parent, ints(ends - 2 * turns))

    def confusion(self) -> Ints:
        """Inner nodes by their event (rows) and their correspondent's, from speciation on."""
        cells = 4 * self.source.event + self.target.event[self.correspondent]
        return ints(np.bincount(cells, minlength=16).reshape(4, 4)[1:, 1:])


def node_costs(source: Reconciliation, target: Reconciliation, use_lengths: bool) -> NodeCosts:
    """Where the costs from `source` to `target` arise. The trees must have the same genes."""
    leaf_of = dict(zip(target.genes, target.leaves.tolist(), strict=True))
    places = np.full(source.size, -1, np.int32)
    places[source.leaves] = [leaf_of[gene] for gene in source.genes]
    correspondent = source.lca_below(places, target)
    distances = species_distances(source.species_tree, use_lengths)
    return NodeCosts(
        source,
        target,
        correspondent,
        distances.between(source.species, target.species[correspondent]),
        ints(source.event != target.event[correspondent]),
    )
