"""A reconciliation with all that happens along its branches, as reports draw and tell it."""

from dataclasses import dataclass

import numpy as np

from plr_tool.model.completion import full_history, inside_tree, with_arrivals, with_losses
from plr_tool.model.events import EXTANT
from plr_tool.model.history import UNSAMPLED, History
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.tree import Ints, ints

_MOST_INFERRED = 1_000_000  # losses, at worst one per gene and species level


@dataclass(frozen=True)
class Lineages:
    tree: Reconciliation
    history: History  # wholly inside the species tree, with an arrival on each moved child
    leads_to: Ints  # for each node of `history`, the node of `tree` at or below it; -1 for none
    node_in_history: Ints  # for each node of `tree`
    has_losses: bool

    @classmethod
    def of(cls, tree: Reconciliation) -> "Lineages":
        species = tree.species_tree
        losses_at_worst = tree.size * (species.depths.max() + species.child_counts.max())
        has_losses = bool(losses_at_worst <= _MOST_INFERRED)
        if has_losses:
            history = with_losses(with_arrivals(inside_tree(full_history(tree))))
        else:
            history = with_arrivals(tree.as_history())
        leaf_of = dict(zip(tree.genes, tree.leaves.tolist(), strict=True))
        genes = np.flatnonzero(history.event == EXTANT)
        places = np.full(history.size, -1)
        places[genes] = [leaf_of[history.names[gene]] for gene in genes]
        leads_to = history.lca_below(places, tree)
        # Of the nodes that lead to one, the lowest comes first in postorder, and is that node.
        reached, lowest = np.unique(leads_to, return_index=True)
        node_in_history = np.zeros(tree.size, np.int32)
        node_in_history[reached[reached >= 0]] = lowest[reached >= 0]
        return cls(tree, history, leads_to, ints(node_in_history), has_losses)

    @property
    def has_unsampled(self) -> bool:
        return self.tree.history is not None and UNSAMPLED in self.tree.history.species

    @property
    def remark(self) -> str:
        """What is shown although the file does not state it."""
        if not self.has_losses:
            return "The trees are too large for losses to be counted."
        if self.has_unsampled:
            return "Unsampled lineages are shown in the species they left, and losses are inferred."
        return "Where a file omits losses, the fewest that it implies are shown."
