"""The two components of PLR (López Sánchez et al. 2024, Algorithm 1).

A node v of one tree corresponds to m(v), the LCA of v's genes in the other. `d_path` sums the
distances in the species tree between the species of v and of m(v); `d_lbl` counts the v whose
event differs from that of m(v). PLR is α·d_path + (1 − α)·d_lbl, summed over both directions.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plr_tool.caching import cached_property
from plr_tool.measures import _plr
from plr_tool.measures.forest import Forest, in_threads, joined
from plr_tool.model import _passes
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Ints, Tree, ints

_LARGEST_TABULATED = 512  # species nodes; beyond it each distance is an LCA query
_TARGETS_AT_ONCE = 32


class SpeciesDistances:
    """Path lengths in a species tree, in edges or in branch lengths."""

    def __init__(self, tree: SpeciesTree, use_lengths: bool) -> None:
        self.tree = tree
        self.weights = tree.edge_weights(use_lengths)
        self.depths = tree.weighted_depths(use_lengths)

    def between(self, a: Any, b: Any) -> Any:
        joint = self.depths[self.tree.lca(a, b)]
        return (self.depths[a] - joint) + (self.depths[b] - joint)

    @cached_property
    def longest(self) -> float:
        height, longest, weights = [0.0] * self.tree.size, 0.0, self.weights.tolist()
        for node, up in enumerate(self.tree.parent[:-1].tolist()):
            reach = height[node] + weights[node]
            longest = max(longest, height[up] + reach)
            height[up] = max(height[up], reach)
        return longest

    @cached_property
    def for_kernel(self) -> tuple[Floats, Ints, Floats, Ints]:
        """The last arguments of `_plr.measure`."""
        size = self.tree.size
        nodes = np.arange(size if size <= _LARGEST_TABULATED else 0)
        levels = ints(np.frexp(np.arange(size))[1] - 1)
        return self.between(nodes[:, None], nodes), self.tree.lca_table, self.depths, levels


@lru_cache(maxsize=8)
def species_distances(tree: SpeciesTree, use_lengths: bool) -> SpeciesDistances:
    return SpeciesDistances(tree, use_lengths)


def components(
    sources: Forest, targets: Forest, use_lengths: bool = False, threads: int = 1
) -> tuple[NDArray[Any], NDArray[Any]]:
    """d_path and d_lbl in one direction, indexed [source, target], in small number types.

    The two forests must number their genes alike. A subtree that recurs is measured once.
    """
    genes, species = targets.gene_count, species_distances(targets.species_tree, use_lengths)
    steps, queries, results, registers = _plr.schedule(*sources.as_graph(), genes)
    species_bits = species.tree.size.bit_length()
    key_bits = (2 * genes).bit_length() + species_bits + 2
    path_type = np.float64 if use_lengths else np.min_scalar_type(2 * genes * int(species.longest))
    path = np.empty((len(sources), len(targets)), path_type)
    label = np.empty(path.shape, np.min_scalar_type(genes))

    def measure(first: int, stop: int) -> None:
        for group in range(first, stop):
            start, end = group * _TARGETS_AT_ONCE, (group + 1) * _TARGETS_AT_ONCE
            starts = targets.starts[start : end + 1]
            lca = np.empty((len(queries), len(starts) - 1), np.int32 if key_bits < 32 else np.int64)
            _plr.answer(queries, starts, targets.parent, targets.labels, genes, species_bits, lca)
            paths, labels = _plr.measure(
                steps, registers, lca, (1 << species_bits) - 1, *species.for_kernel
            )
            path[:, start:end], label[:, start:end] = paths[results], labels[results]

    groups = math.ceil(len(targets) / _TARGETS_AT_ONCE)
    in_threads(measure, groups, _TARGETS_AT_ONCE * (len(steps) + 4 * genes), threads)
    return path, label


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
        theirs = self.target.species[self.correspondent]
        return _crossings(self.source.species_tree, self.source.species, theirs)

    def confusion(self) -> Ints:
        """Inner nodes by their event (rows) and their correspondent's, from speciation on."""
        return _confusion(self.source.event, self.target.event[self.correspondent])


def _crossings(tree: SpeciesTree, own: Ints, theirs: Ints) -> Ints:
    differs = own != theirs
    own, theirs = own[differs], theirs[differs]
    ends = np.bincount(np.concatenate((own, theirs)), minlength=tree.size)
    turns = np.bincount(tree.lca(own, theirs), minlength=tree.size)
    return _passes.subtree_sums(tree.parent, ints(ends - 2 * turns))


def _confusion(own: Ints, theirs: Ints) -> Ints:
    return ints(np.bincount(4 * own + theirs, minlength=16).reshape(4, 4)[1:, 1:])


def located(rows: Forest, columns: Forest) -> tuple[Floats, Floats]:
    """`crossings` and `confusion`, summed over both directions of every row against every column.

    The confusion has the events of `rows` in its rows.
    """
    if len(rows) > len(columns):
        crossings, confusion = located(columns, rows)
        return crossings, confusion.T
    count, tree = len(columns), rows.species_tree
    whole = joined(np.split(columns.parent, columns.starts[1:-1]))
    leaves = np.flatnonzero(columns.gene >= 0).reshape(count, -1)
    leaf_of = np.full((count, columns.gene_count + 1), -1)  # an inner node's gene, -1, picks -1
    np.put_along_axis(leaf_of, columns.gene[leaves], leaves, axis=1)
    crossings, confusion = np.zeros(tree.size), np.zeros((3, 3))
    for row in range(len(rows)):
        one = rows.part(row, row + 1)
        own_leaf = np.full(one.gene_count + 1, -1)
        own_leaf[one.gene[one.gene >= 0]] = np.flatnonzero(one.gene >= 0)
        # A copy of this tree for each column lets one pass find all its correspondents.
        copies = joined([one.parent] * count)
        forth = copies.lca_below(np.append(leaf_of[:, one.gene], -1), whole)[:-1]
        back = whole.lca_below(np.append(own_leaf[columns.gene], -1), Tree(one.parent))[:-1]
        own: Ints = np.concatenate((np.tile(np.arange(len(one.parent)), count), back))
        theirs: Ints = np.concatenate((forth, np.arange(len(back))))
        crossings += _crossings(tree, one.species[own], columns.species[theirs])
        confusion += _confusion(one.event[own], columns.event[theirs])
    return crossings, confusion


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
