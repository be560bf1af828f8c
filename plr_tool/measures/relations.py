"""Orthologs, paralogs and xenologs, after Fitch.

Two genes are xenologs if a transfer moved either lineage since their common ancestor, or is that
ancestor. Otherwise they are orthologs if it is a speciation, and paralogs if a duplication.
"""

import numpy as np

from plr_tool.measures import _relations
from plr_tool.measures.descent import Descent
from plr_tool.model import _passes
from plr_tool.model.completion import with_arrivals, with_losses
from plr_tool.model.events import DUPLICATION, EXTANT, SPECIATION
from plr_tool.model.history import UNSTATED, History
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.tree import Floats, Ints, Mask

RELATIONS = ("ortholog", "paralog", "xenolog")


def relation_weights(descent: Descent, genes: Ints) -> Floats:
    """The share of the samples with each of RELATIONS, indexed [one of `genes`, any gene, it]."""
    votes = descent.node_votes()
    orthologs, paralogs = (
        _relations.partners(
            descent.edge_starts,
            descent.child,
            descent.gene,
            votes * (descent.event == event),
            genes,
            len(descent.genes),
        )
        for event in (SPECIATION, DUPLICATION)
    )
    xenologs = descent.votes - orthologs - paralogs
    shares: Floats = (np.stack((orthologs, paralogs, xenologs), -1) / descent.votes).round(12)
    return shares


def nodes_in(history: History, tree: Reconciliation) -> Ints:
    """Where each node of a reduced tree is in its history."""
    leaf_of = {history.names[leaf]: leaf for leaf in np.flatnonzero(history.event == EXTANT)}
    places = np.full(tree.size, -1)
    places[tree.leaves] = [leaf_of[gene] for gene in tree.genes]
    return tree.lca_below(places, history)


def moved_branches(tree: Reconciliation) -> Mask:
    """For each node, whether a transfer moved the lineage on the branch above it.

    That takes in the transfers with a loss, which are no nodes of `tree`. The root has no branch.
    """
    history = with_losses(with_arrivals(tree.history or tree.as_history()))
    moves_since_origin = _passes.depths(history.parent, (history.arrival != UNSTATED) * 1.0)
    moves = moves_since_origin[nodes_in(history, tree)]
    moved: Mask = moves > moves[tree.parent]
    return moved
