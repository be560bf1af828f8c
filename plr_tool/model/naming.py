"""What a history says of its own species labels. The package `labels` resolves them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, wraps
from typing import Any, Literal, TypeVar

from plr_tool.model.species import SpeciesTree

Lookup = Mapping[str, Sequence[int]]  # the nodes that bear each label
Scheme = Callable[[SpeciesTree], Lookup | None]  # None: the scheme cannot apply to that tree
_Value = TypeVar("_Value")


def per_tree(compute: Callable[[SpeciesTree], _Value]) -> Callable[[SpeciesTree], _Value]:
    """Remember a function's value for a tree and its repeats in other files.

    The value must hold neither the tree nor the name of its file.
    """

    @wraps(compute)
    def remembered(tree: SpeciesTree) -> _Value:
        known: dict[object, _Value] = tree.remembered
        if compute not in known:
            known[compute] = compute(tree)
        return known[compute]

    return remembered


def lookup_in_order(labels: Iterable[str | None]) -> Lookup:
    return _lookup_in_order(tuple(labels))


@lru_cache(maxsize=16)  # every file of a genome may have its own copy of one tree
def _lookup_in_order(labels: tuple[str | None, ...]) -> Lookup:
    lookup: dict[str, list[int]] = {}
    for node, label in enumerate(labels):
        if label:
            lookup.setdefault(label, []).append(node)
    return lookup


@per_tree
def by_label(tree: SpeciesTree) -> Lookup:
    return lookup_in_order(tree.labels)


@dataclass(frozen=True)
class Naming:
    """How to read the species labels of a file that does not hold its species tree."""

    schemes: tuple[Scheme, ...] = (by_label,)  # each is tried on each tree at hand
    companion: SpeciesTree | None = None  # the tree that the run wrote beside the file
    # The program never hides a transfer, so a node out of place proves the labels misread.
    exact: bool = False
    # When an ancestor that the species tree lacks may be replaced by the LCA mapping.
    by_lca: Literal["never", "if unnamed", "always"] = "never"
    # Settles what only the placed history can tell; raises if its species cannot be right.
    refine: Callable[[Any], Any] | None = None
    tree_file: str = "the species tree that the program used"
    # The program takes a gene's species from the start of its name, so the end is a last resort.
    species_first: bool = False
    # A species tree whose `origin.format` is one of these was written by the same program.
    own_formats: tuple[str, ...] = ()
    # If labels depend on the order of children: each `Numbering` of a tree, with its offset.
    numberings: Callable[[SpeciesTree], Sequence[tuple[Any, int]]] | None = None
    # A duplication lies at the LCA of its children, and a transfer leaves its donor's clade.
    parsimonious: bool = False
    unmarked: frozenset[int] = frozenset()  # nodes that may be speciations or transfers
    tallied: frozenset[int] = frozenset()  # nodes on which the summarised trees disagree
