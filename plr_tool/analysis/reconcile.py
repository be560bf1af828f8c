"""The LCA reconciliation of a gene tree: the fewest duplications and losses, and no transfer."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from plr_tool.model.completion import moved_to, without_losses
from plr_tool.model.events import DUPLICATION, EXTANT, SPECIATION
from plr_tool.model.history import UNSTATED, History
from plr_tool.model.reconciliation import reduce
from plr_tool.model.tree import ints
from plr_tool.runs.family import Family
from plr_tool.runs.gene_trees import PLAIN

_UNROOTED = "its root has three children, so it may be unrooted: `plr rootings` tries every root"


def gene_trees(family: Family) -> Iterator[History]:
    """The family's gene trees, from plain trees or reconciliations, with their leaves placed."""
    for _, history in family.histories():
        reduce(history).on(family.species)  # raises if a gene's species is not in the tree
        if history.origin.format == PLAIN:
            history = replace(history, notes=())  # that its ancestors have no species is no news
        yield without_losses(moved_to(history, family.species))


def reconciled(family: Family) -> Iterator[History]:
    for tree in gene_trees(family):
        yield reconcile(tree.noting(_UNROOTED) if tree.child_counts[tree.root] == 3 else tree)


def reconcile(history: History) -> History:
    """Map each inner node of a placed gene tree to the LCA of its genes' species."""
    tree, up = history.tree, history.parent[:-1]
    species = history.lca_below(np.where(history.is_leaf, history.species, UNSTATED), tree)
    duplicated = np.bincount(up[species[:-1] == species[up]], minlength=history.size) > 0
    for node in np.flatnonzero((history.child_counts > 2) & ~duplicated).tolist():
        daughters = [
            tree.child_towards(species[node], one) for one in species[history.children[node]]
        ]
        duplicated[node] = len(set(daughters)) < len(daughters)
    unstated = np.full(history.size, UNSTATED, np.int32)
    return replace(
        history,
        event=ints(
            np.where(history.is_leaf, EXTANT, np.where(duplicated, DUPLICATION, SPECIATION))
        ),
        species=species,
        arrival=unstated,
        recipient=unstated,
        lists_losses=False,
        stated_losses=None,
    )
