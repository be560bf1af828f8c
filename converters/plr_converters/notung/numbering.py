"""NOTUNG calls an unnamed ancestor n<offset + its number>.

A clade of L leaves takes 2L - 1 numbers, even if it has polytomies. Its child clades take the
first, in the order of the input, and its root takes the last. The offset is 0 in a batch, and
twice the gene tree's nodes in a run on one tree; published files show others.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from plr_tool.kit import SpeciesTree, newick
from plr_tool.kit.numbering import NUMBERED, Lookup, Numbering, Scheme, input_labels, per_tree

_VOTES_FOR_OFFSET = 25
_ALL_LABELS, _UNNUMBERED_LABELS, _LEAF_LABELS = range(3)  # as `input_labels` lists them


@per_tree
def _numbering(tree: SpeciesTree) -> Numbering:
    spans = np.where(tree.is_leaf, 0, 2 * tree.leaf_counts - 1)
    return Numbering(tree.children, spans.tolist(), (~tree.is_leaf).tolist(), "n")


@per_tree
def _kept_labels(tree: SpeciesTree) -> list[dict[str, int]]:
    """Of repeated labels NOTUNG keeps the first, and renames the rest like unnamed nodes."""
    kept = []
    for labels in input_labels(tree):
        first = {label: node for node, label in reversed(list(enumerate(labels))) if label}
        kept.append(first | tree.leaf_by_name)
    return kept


@per_tree
def _named_nodes(tree: SpeciesTree) -> list[set[int]]:
    return [set(kept.values()) for kept in _kept_labels(tree)]


@dataclass(frozen=True)
class Labels:
    """The species labels of one gene tree, and the ways to read them."""

    gene_tree: newick.Newick
    companion: SpeciesTree | None = None

    @cached_property
    def _numbers(self) -> dict[str, int | None]:
        found = (
            (label, NUMBERED.fullmatch(label)) for label in set(self.gene_tree.tag("S")) if label
        )
        return {label: int(number[1]) if number else None for label, number in found}

    @cached_property
    def _single_offset(self) -> int:
        """That of a run on one tree. A loss adds two nodes, which NOTUNG did not count."""
        losses = sum(name.endswith("*LOST") for name in self.gene_tree.names)
        return 2 * (len(self.gene_tree.parent) - 2 * losses)

    def are_numbered(self) -> bool:
        return any(number is not None for number in self._numbers.values())

    def have_single_run_numbers(self) -> bool:
        """Whether some are numbered, and none too low for a run on one tree."""
        numbers = [number for number in self._numbers.values() if number is not None]
        return min(numbers, default=-1) > self._single_offset

    def numberings(self, tree: SpeciesTree) -> list[tuple[Numbering, int]]:
        return [(_numbering(tree), 0), (_numbering(tree), self._single_offset)]

    def schemes(self) -> tuple[Scheme, ...]:
        usual = [
            partial(self._lookup, kept, offset)
            for kept in (_ALL_LABELS, _UNNUMBERED_LABELS, _LEAF_LABELS)
            for offset in (self._single_offset, 0)
        ]
        return (*usual, self._with_other_offset)

    def _lookup(self, kept: int, offset: int, tree: SpeciesTree) -> Lookup | None:
        if tree is self.companion and kept != _ALL_LABELS:
            return None
        labelled, named = _kept_labels(tree)[kept], _named_nodes(tree)[kept]
        lookup, numbered = {}, _numbering(tree).nodes
        for label, number in self._numbers.items():
            bearers = [labelled[label]] if label in labelled else []
            node = None if number is None else numbered.get(number - offset)
            if (
                node is not None
                and node not in named
                and (not bearers or label in tree.leaf_by_name)
            ):
                bearers.append(node)
            if bearers:
                lookup[label] = bearers
            elif number is not None:
                return None
        return lookup

    def _with_other_offset(self, tree: SpeciesTree) -> Lookup | None:
        """Some offset fits any one number, so it takes two to prove one, or a marked node."""
        if tree is self.companion or not self.are_numbered():
            return None
        votes = self._offset_votes(tree)
        if not votes:
            return None
        offset, labels = Counter(offset for offset, _ in votes).most_common(1)[0]
        if offset in (0, self._single_offset) or offset < 0:
            return None
        if labels < 2 and not any(proves for (one, _), proves in votes.items() if one == offset):
            return None
        return self._lookup(_UNNUMBERED_LABELS, offset, tree)

    def _offset_votes(self, tree: SpeciesTree) -> dict[tuple[int, str], bool]:
        """The offsets that put a label at the LCA of its node's children, and whether the node
        is one that cannot be a transfer."""
        genes, numbers = self.gene_tree, _numbering(tree).numbers
        labelled = _kept_labels(tree)[_UNNUMBERED_LABELS]
        votes: dict[tuple[int, str], bool] = {}
        places: dict[int, int] = {}  # the species node of each gene node, where it is plain to see
        nodes = zip(genes.parent, genes.tag("S"), genes.tag("D"), strict=True)
        for node, (up, label, marked) in enumerate(nodes):
            number = self._numbers.get(label or "")
            if label in labelled:
                places[node] = labelled[label]
            elif label and number is not None and places.get(node) in numbers:
                vote = (number - numbers[places[node]], label)
                votes[vote] = votes.get(vote, False) or marked is not None
                if len(votes) >= _VOTES_FOR_OFFSET:
                    break
            if up >= 0 and node in places:
                places[up] = _lca(tree, places.get(up, places[node]), places[node])
        return votes


def _lca(tree: SpeciesTree, one: int, other: int) -> int:
    """For single nodes this is faster than the tree's own, which is made for arrays."""
    low, high = sorted((one, other))
    while low < high:
        low = int(tree.parent[low])
    return low
