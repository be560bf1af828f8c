"""ecceTERA's text formats number ancestral species in postorder of the tree it was given.

Another copy of that tree may order its children differently. The numbers are then deduced from
the ancestors and daughters that the file names together, and checked.
"""

import re
from collections.abc import Collection
from functools import lru_cache, partial

import numpy as np

from plr_tool.kit import (
    Naming,
    Source,
    SpeciesTree,
    companion_tree,
)
from plr_tool.kit.numbering import Lookup, Numbering, lookup_of, per_tree

Edges = Collection[tuple[str, str]]  # the labels of an ancestor and of one of its daughters
_NUMBER = re.compile(r"\d{1,9}")


def naming(source: Source, edges: Edges, leaf_label: str) -> Naming:
    """`leaf_label` is how the file writes a leaf, with {} for its name."""
    schemes = (_in_postorder, _as_labelled)
    return Naming(
        tuple(partial(scheme, edges, leaf_label) for scheme in schemes),
        companion=source.parsed(_companion),
        exact=True,
        numberings=_numberings,
        tree_file="ecceTERA's speciesTree file, or the species tree that it was given,",
    )


def _companion(source: Source) -> SpeciesTree | None:
    name = source.path.name if source.path else ""
    stem, prefix = name.rpartition(".")[0], name.partition("reconciliationsFile")[0]
    ends = (".speciesTree", ".sylvx_species.txt", "_sylvx_species.txt")
    return companion_tree(
        source, *(stem + end for end in ends), prefix + "speciesTree", "speciesTree"
    )


@per_tree
def _numberings(tree: SpeciesTree) -> list[tuple[Numbering, int]]:
    spans = tree.count_below(np.ones(tree.size, bool))
    return [(Numbering(tree.children, spans.tolist(), (~tree.is_leaf).tolist()), 0)]


def _leaves(leaf_label: str, tree: SpeciesTree) -> list[tuple[str, int]]:
    return [(leaf_label.format(name), leaf) for name, leaf in tree.leaf_by_name.items()]


@lru_cache(maxsize=16)
def _present_order(leaf_label: str, tree: SpeciesTree) -> Lookup:
    ((numbering, _),) = _numberings(tree)
    return lookup_of(_leaves(leaf_label, tree) + numbering.labels())


def _in_postorder(edges: Edges, leaf_label: str, tree: SpeciesTree) -> Lookup | None:
    """In this copy's order of children if the file agrees, else in one that it shows."""
    lookup = _if_fitting(edges, _present_order(leaf_label, tree), tree)
    if lookup and all(below in lookup for _, below in edges):
        return lookup
    return _deduced(edges, leaf_label, tree) or lookup


@per_tree
def _is_trimmed(tree: SpeciesTree) -> bool:
    """With trim.species.tree, speciesTree is one clade, and keeps the whole tree's numbers."""
    inner = [(tree.labels[node], node) for node in np.flatnonzero(~tree.living.is_leaf).tolist()]
    shifts = {int(label) - node if _NUMBER.fullmatch(label) else 0 for label, node in inner}
    return len(shifts) == 1 and min(shifts) > 0


def _as_labelled(edges: Edges, leaf_label: str, tree: SpeciesTree) -> Lookup | None:
    if not _is_trimmed(tree):
        return None
    inner = [(tree.labels[node], node) for node in np.flatnonzero(~tree.is_leaf).tolist()]
    return _if_fitting(edges, lookup_of(_leaves(leaf_label, tree) + inner), tree)


def _if_fitting(edges: Edges, lookup: Lookup, tree: SpeciesTree) -> Lookup | None:
    parent = tree.parent.tolist()
    for above, below in edges:
        parents = [parent[node] for node in lookup.get(below, ())]
        # Sylvx gives the root a parent. An unknown label is left for the usual message.
        if parents and -1 not in parents and not set(parents) & set(lookup.get(above, ())):
            return None
    return lookup


def _deduced(edges: Edges, leaf_label: str, tree: SpeciesTree) -> Lookup | None:
    node_of = dict(_leaves(leaf_label, tree))
    ancestor_of = {below: above for above, below in edges}
    if len(ancestor_of) < len(edges) or any(above in node_of for above, _ in edges):
        return None
    for label in list(node_of):
        while label in ancestor_of and node_of[label] != tree.root:
            up, label = int(tree.parent[node_of[label]]), ancestor_of[label]
            if label in node_of and node_of[label] != up:
                return None
            if label in node_of:
                break
            node_of[label] = up
    taken = set(node_of.values())
    for above, below in sorted(edges, key=lambda edge: -int(edge[0]) if edge[0].isdecimal() else 0):
        if above in node_of and below not in node_of:
            free = [one for one in tree.children[node_of[above]] if one not in taken]
            if len(free) == 1:
                node_of[below] = free[0]
                taken.add(free[0])
    number = {
        node: int(label)
        for label, node in node_of.items()
        if not tree.is_leaf[node] and label.isdecimal()
    }
    if len(number) + len(tree.leaves) != len(node_of) or not _extend(number, tree):
        return None
    return lookup_of([*node_of.items(), *((str(value), node) for node, value in number.items())])


def _extend(number: dict[int, int], tree: SpeciesTree) -> bool:
    """Number the sisters of numbered nodes; False unless some order of children gives them all."""
    size = [node - first + 1 for node, first in enumerate(tree.first_leaf.tolist())]
    root = size.index(tree.living.size) if tree.living.size in size else tree.root
    if number.setdefault(root, size[root] - 1) != size[root] - 1:
        return False
    for node in range(root, -1, -1):
        if node not in number or len(tree.children[node]) != 2:
            continue
        one, other = tree.children[node]
        last = number[node] - 1
        orders = [{one: last - size[other], other: last}, {one: last, other: last - size[one]}]
        fitting = [o for o in orders if all(number.get(child, o[child]) == o[child] for child in o)]
        if not fitting:
            return False
        if len(fitting) == 1:
            number.update({c: value for c, value in fitting[0].items() if not tree.is_leaf[c]})
    return True
