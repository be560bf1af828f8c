"""NOTUNG calls an unnamed ancestor n<offset + its index in postorder>."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from plr_tool.kit import (
    SpeciesTree,
    newick,
)
from plr_tool.kit.numbering import Lookup

OWN_NAME = re.compile(r"n(\d{1,15})")
_NODES_PER_RAISED = 8
_NODES_FOR_PROOF = 5
_VOTES_FOR_OFFSET = 25


def numbering(gene_tree: newick.Newick, tree: SpeciesTree) -> Lookup | None:
    """NOTUNG's labels for `tree`, if enough gene nodes lie where it would put them to prove it."""
    numbered = sum(label not in tree.leaf_by_name for label in gene_tree.tag("S"))
    orders = (_leaves_last(tree), np.arange(tree.size, dtype=np.int32))
    offset = _usual_offset(gene_tree)
    possible = _possible(gene_tree, tree, (_lookup(tree, order, offset) for order in orders))
    # Labels that could be the usual numbers must not be shifted until they fit better.
    if not possible:
        shifted = (_lookup(tree, order, _shown_offset(gene_tree, tree, order)) for order in orders)
        possible = _possible(gene_tree, tree, shifted)
    proven = (lookup for lookup, raised in possible if raised * _NODES_PER_RAISED <= numbered)
    return next(proven, None)


def _possible(
    gene_tree: newick.Newick, tree: SpeciesTree, lookups: Iterable[Lookup]
) -> list[tuple[Lookup, int]]:
    """The numberings under which every node can be, each with its count of raised nodes."""
    counts = ((lookup, _raised_nodes(gene_tree, lookup, tree)) for lookup in lookups)
    return [(lookup, raised) for lookup, raised in counts if raised is not None]


def _usual_offset(gene_tree: newick.Newick) -> int:
    """That of a run on a single tree."""
    losses = sum(name.endswith("*LOST") for name in gene_tree.names)
    return 2 * (len(gene_tree.parent) - 2 * losses)


def has_usual_numbers(gene_tree: newick.Newick) -> bool:
    """Whether some species labels are numbered, and none too low to be NOTUNG's."""
    found = filter(None, (OWN_NAME.fullmatch(label or "") for label in set(gene_tree.tag("S"))))
    return min((int(one[1]) for one in found), default=-1) > _usual_offset(gene_tree)


def is_barely_proven(gene_tree: newick.Newick, tree: SpeciesTree) -> bool:
    """Whether so few nodes go by number that a tree with other orders of children could fit."""
    named = set(tree.labels)
    return 0 < sum(label not in named for label in gene_tree.tag("S")) < _NODES_FOR_PROOF


def _leaves_last(tree: SpeciesTree) -> NDArray[np.int32]:
    """The nodes in NOTUNG's postorder: it moves a node's leaves behind its other children."""
    order, waiting = [], [tree.root]
    while waiting:
        order.append(waiting.pop())
        waiting += sorted(tree.children[order[-1]], key=lambda child: bool(tree.is_leaf[child]))
    return np.array(order[::-1], np.int32)


def _lookup(tree: SpeciesTree, order: NDArray[np.int32], offset: int) -> Lookup:
    nodes = order.tolist()
    numbers = {f"n{offset + k}": [node] for k, node in enumerate(nodes) if not tree.is_leaf[node]}
    # Of repeated labels NOTUNG keeps the first, and renames the rest like unnamed nodes.
    return numbers | {tree.labels[node]: [node] for node in reversed(nodes) if tree.labels[node]}


def _shown_offset(gene_tree: newick.Newick, tree: SpeciesTree, order: NDArray[np.int32]) -> int:
    """The offset that puts most nodes at the LCA of their genes' species."""
    index, named = np.argsort(order), set(tree.labels)
    offsets: Counter[int] = Counter()
    places: dict[int, int] = {}  # the species node of each gene node, where it is plain to see
    for node, (up, label) in enumerate(zip(gene_tree.parent, gene_tree.tag("S"), strict=True)):
        numbered = OWN_NAME.fullmatch(label or "")
        if gene_tree.is_leaf[node] or label in tree.leaf_by_name:
            places[node] = tree.leaf_by_name.get(label or "", -1)
        elif numbered and label not in named and places.get(node, -1) >= 0:
            offsets[int(numbered[1]) - int(index[places[node]])] += 1
        if up >= 0 and places.get(node, -1) >= 0:
            places[up] = int(tree.lca(places.get(up, places[node]), places[node]))
        if offsets.total() >= _VOTES_FOR_OFFSET:
            break
    return offsets.most_common(1)[0][0] if offsets else 0


def _raised_nodes(gene_tree: newick.Newick, lookup: Lookup, tree: SpeciesTree) -> int | None:
    """How many nodes lie above the LCA of their children that stay; None if a node cannot be.

    NOTUNG raises only the odd donor. A wrong numbering raises many, or leaves a node no child.
    """
    species = np.array([lookup.get(label or "", [-1])[0] for label in gene_tree.tag("S")])
    if species.min() < 0:
        return None
    up, inner = gene_tree.shape.parent[:-1], ~gene_tree.is_leaf
    stays = tree.contains(species[up], species[:-1])
    low, high = np.full(len(species), tree.root), np.zeros(len(species), int)
    np.minimum.at(low, up[stays], species[:-1][stays])
    np.maximum.at(high, up[stays], species[:-1][stays])
    if (low > high)[inner].any():
        return None
    return int(np.count_nonzero(inner & (tree.lca(low, high) != species)))
