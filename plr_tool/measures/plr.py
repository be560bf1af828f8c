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

from plr_tool.measures import _plr
from plr_tool.measures.bounds import longest_path
from plr_tool.measures.forest import Forest, in_threads, joined
from plr_tool.model import _passes
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Ints, Tree, ints

_LARGEST_TABULATED = 512  # species nodes; beyond it each distance is an LCA query
_TARGETS_AT_ONCE = 32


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


@lru_cache(maxsize=8)
def _levels(bits: int) -> Ints:
    """The floor of log2(k), for each k of at most so many bits."""
    return ints(np.frexp(np.arange(1 << bits))[1] - 1)


def _keys(forest: Forest, species_bits: int) -> NDArray[Any]:
    """Each node as the kernel's `Key`, in 32 bits if they are enough."""
    bits = (2 * forest.gene_count).bit_length() + species_bits + 2
    starts = forest.starts[:-1].repeat(forest.starts[1:] - forest.starts[:-1])
    place: NDArray[Any] = np.arange(len(starts), dtype=np.int32 if bits < 32 else np.int64)
    place -= starts
    keys: NDArray[Any] = (place << species_bits | forest.species) << 2 | forest.event
    return keys


@lru_cache(maxsize=256)
def _component_types(genes: int, tree: SpeciesTree, use_lengths: bool) -> tuple[Any, Any]:
    """The smallest number types that hold d_path and d_lbl of one direction exactly."""
    if use_lengths:
        return np.float64, np.min_scalar_type(genes)
    longest = 2 * genes * int(longest_path(tree, use_lengths))
    return np.min_scalar_type(longest), np.min_scalar_type(genes)


def components(
    sources: Forest, targets: Forest, use_lengths: bool = False, threads: int = 1
) -> tuple[NDArray[Any], NDArray[Any]]:
    """d_path and d_lbl in one direction, indexed [source, target], in small number types.

    The two forests must number their genes alike. A subtree that recurs is measured once.
    """
    genes, tree = targets.gene_count, targets.species_tree
    nodes, roots = _plr.share(
        sources.starts, sources.parent, sources.gene, sources.species, sources.event, genes
    )
    steps, queries, results, registers = _plr.schedule(nodes, roots, genes)
    levels = _levels(max(genes, tree.size).bit_length())
    species_bits = tree.size.bit_length()
    keys = _keys(targets, species_bits)
    species = (
        (1 << species_bits) - 1,
        _distance_table(tree, use_lengths),
        tree.lca_table,
        species_distances(tree, use_lengths).depths,
        levels,
    )
    path_type, label_type = _component_types(genes, tree, use_lengths)
    path = np.empty((len(sources), len(targets)), path_type)
    label = np.empty(path.shape, label_type)

    def measure(first: int, stop: int) -> None:
        for group in range(first, stop):
            start, end = group * _TARGETS_AT_ONCE, (group + 1) * _TARGETS_AT_ONCE
            starts = targets.starts[start : end + 1]
            lca = _plr.answer(queries, starts, targets.parent, targets.gene, keys, genes, levels)
            paths, labels = _plr.measure(steps, registers, lca, *species)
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
