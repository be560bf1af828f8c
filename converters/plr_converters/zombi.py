"""Zombi's true histories include extinct species, which no inference can know."""

import re
from dataclasses import replace

import numpy as np

from plr_tool.kit import (
    EXTANT,
    LOSS,
    FileRule,
    History,
    Source,
    SpeciesTree,
    companion_tree,
    counted,
)
from plr_tool.kit.numbering import Lookup, by_label, per_tree

NONE_EXTINCT = "no species is extinct"  # we write it on a tree that only looks like Zombi's
FILES = (
    FileRule(r"(?!.*\.u?ml_rec$)(?P<family>.+)_rec(\..*)?"),  # .uml_rec is ALE's
    FileRule(r"(Complete|Whole|Extant)Tree\.nwk", "companion"),
    FileRule(r"\w+_(complete|pruned|whole|extant)tree\.nwk|\d+_events\.tsv", "log"),
)
_VERSION_2_LABEL = re.compile(r"[ne]\d+")


def companion(source: Source) -> SpeciesTree | None:
    """Version 1 keeps its species trees in the folder T, beside G/Gene_trees."""
    complete = companion_tree(source, "../../T/CompleteTree.nwk", "../../T/WholeTree.nwk")
    extant = companion_tree(source, "../../T/ExtantTree.nwk")
    if complete is None or extant is None:
        return None
    return replace(complete, extinct=frozenset(complete.species) - set(extant.species))


@per_tree
def by_label_and_root(tree: SpeciesTree) -> Lookup:
    """Early versions leave the root unnamed in the tree's file, and call it Root in the XML."""
    return by_label(tree) if tree.labels[-1] else {"Root": [tree.root], **by_label(tree)}


def with_extinct_marked(tree: SpeciesTree) -> SpeciesTree:
    """Version 2 numbers all species from n0 at the root, and writes e for n in extinct ones."""
    if tree.labels[-1] != "n0" or not all(map(_VERSION_2_LABEL.fullmatch, tree.labels)):
        return tree
    return replace(tree, extinct=frozenset(name for name in tree.species if name.startswith("e")))


def without_extinct_genes(history: History) -> History:
    """Version 2 writes the genes of extinct species as ordinary leaves."""
    if not history.tree.extinct:
        return history
    extinct = np.array([*(label in history.tree.extinct for label in history.labels), False])
    died = (history.event == EXTANT) & extinct[history.species]
    if not died.any():
        return history
    return replace(history, event=np.where(died, LOSS, history.event).astype(np.int32)).noting(
        f"as in Zombi 2, species named e… count as extinct: {counted(int(died.sum()), 'gene')} lost"
    )
