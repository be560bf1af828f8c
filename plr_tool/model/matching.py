"""Species nodes are matched by the species below them, never by label."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from plr_tool.errors import InputError, listing
from plr_tool.model import _passes
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Ints, Mask, ints, pick

_MATCHES_KEPT = 16


@dataclass(frozen=True)
class Match:
    nodes: Ints  # the reference node for each node
    absent: Mask  # nodes with no species of the reference below; they climb to their parent
    finer: bool  # some clade lies inside a polytomy of the reference
    forks: Mask  # nodes with species of the reference below several children
    is_copy: bool  # the two trees have the same nodes


def choose_reference(trees: Iterable[SpeciesTree]) -> SpeciesTree:
    """The tree with most species.

    Among equals the least resolved wins, since programs resolve a polytomy arbitrarily, then one
    with branch lengths, then one with the user's labels.
    """
    return max(
        (tree.living for tree in trees),
        key=lambda tree: (
            len(tree.species),
            -tree.size,
            tree.has_lengths,
            sum(map(bool, tree.user_labels)),
        ),
    )


def covers(tree: SpeciesTree, other: SpeciesTree) -> bool:
    """Whether `tree` has every living species of `other`, and no conflict with it."""
    try:
        return not match(other.living, tree.living).absent.any()
    except InputError:
        return False


def common_clades(tree: SpeciesTree, others: Iterable[SpeciesTree]) -> SpeciesTree:
    """The strict consensus: `tree` less each clade that, on the species of both, another lacks."""
    stays = np.ones(tree.size, bool)
    for other in others:
        places = np.full(tree.size, -1, np.int32)
        places[tree.leaves] = [other.leaf_by_name.get(name, -1) for name in tree.species]
        shared = np.zeros(other.size, bool)
        shared[places[places >= 0]] = True
        counts = tree.count_below(places >= 0)
        stays &= (counts == 0) | (
            counts == other.count_below(shared)[tree.lca_below(places, other)]
        )
    if stays.all():
        return tree
    kept, parent = tree.contract(stays)
    return replace(
        tree,
        parent=parent,
        labels=pick(tree.labels, kept),
        lengths=tree.joined_lengths(tree.lengths, kept),
        tags={key: pick(values, kept) for key, values in tree.tags.items()},
    )


def match(tree: SpeciesTree, reference: SpeciesTree) -> Match:
    """Send each node to the LCA of its species in `reference`; raise if the trees conflict."""
    # Every file of a genome has its own copy of the same tree.
    known, key = _matches_with(reference), (tree.species, tree.parent.tobytes())
    if key not in known:
        if len(known) >= _MATCHES_KEPT:
            known.clear()
        known[key] = _match(tree, reference)
    return known[key]


@lru_cache(maxsize=4)
def _matches_with(reference: SpeciesTree) -> dict[object, Match]:
    return {}


def _match(tree: SpeciesTree, reference: SpeciesTree) -> Match:
    places = np.full(tree.size, -1, np.int32)
    places[tree.leaves] = [reference.leaf_by_name.get(name, -1) for name in tree.species]
    shared = np.flatnonzero(places >= 0)
    if not len(shared):
        raise tree.origin.error(
            f"its species ({listing(tree.species, 3)}) are not those of {reference.origin.file} "
            f"({listing(reference.species, 3)})",
            hint="If they are the same species, match their names with --rename-species.",
        )
    back = np.full(reference.size, -1, np.int32)
    back[places[shared]] = shared
    nodes = tree.lca_below(places, reference)
    counts = _passes.subtree_sums(tree.parent, ints(places >= 0))
    counts_there = _passes.subtree_sums(reference.parent, ints(back >= 0))
    smaller = np.flatnonzero((counts > 0) & (counts < counts_there[nodes]))
    if len(smaller):
        images = reference.lca_below(back, tree)
        for node in smaller.tolist():
            # A clade that the reference lacks must be made of whole children of one polytomy.
            children = np.array(reference.children[nodes[node]])
            if counts_there[children[tree.contains(node, images[children])]].sum() < counts[node]:
                raise tree.origin.error(
                    f"its species tree has the clade ({listing(tree.species_below(node), 8)}), "
                    f"which conflicts with the species tree of {reference.origin.file}",
                    hint="Use --common-clades to measure in the clades that all trees have.",
                )
    forks = np.bincount(tree.parent[:-1][counts[:-1] > 0], minlength=tree.size) > 1
    is_copy = np.array_equal(np.sort(nodes), np.arange(reference.size))
    nodes = _passes.inherit(tree.parent, nodes)
    return Match(nodes, counts == 0, bool(len(smaller)), forks, is_copy)
