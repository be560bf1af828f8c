"""The LCA reconciliation of a gene tree: the fewest duplications and losses, and no transfer."""

from dataclasses import replace

import numpy as np

from plr_tool.errors import Origin
from plr_tool.io import newick
from plr_tool.io.source import Input
from plr_tool.kit.registry import read_histories, recognised
from plr_tool.model.completion import moved_to, without_losses
from plr_tool.model.events import DUPLICATION, EXTANT, LOSS, SPECIATION
from plr_tool.model.history import UNSTATED, History
from plr_tool.model.placement import place
from plr_tool.model.reconciliation import reduce
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import ints
from plr_tool.runs.reading import Reading


def read_gene_trees(one: Input, reading: Reading, tree: SpeciesTree) -> list[History]:
    """Gene trees with their leaves placed in `tree`, from plain Newick or any reconciliation."""
    source = replace(one.open(), given_trees=reading.given_trees)
    found = recognised(source)
    if found is None or found.readable or not newick.starts_with_tree(source):
        placed = reading.place(read_histories(source, reading.format_of(one)))
        for history in placed:
            reduce(history).on(tree)  # raises if a gene's species is not in the tree
        return [without_losses(moved_to(history, tree)) for history in placed]
    trees, histories = newick.trees_in(source), []
    for number, plain in enumerate(trees, 1):
        origin = Origin(source.name, f"tree {number}" if len(trees) > 1 else "", "newick")
        lost = [name.endswith("*LOST") for name in plain.names]  # NOTUNG's Newick has such leaves
        history = History.build(
            plain.parent,
            np.where(plain.is_leaf, np.where(lost, LOSS, EXTANT), DUPLICATION),
            [None] * len(plain.parent),
            plain.names,
            lengths=plain.lengths,
            origin=origin,
        )
        history = replace(place(history, [tree], gene_map=reading.gene_map), notes=())
        histories.append(without_losses(reading.renaming.apply(history)))
    return histories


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
