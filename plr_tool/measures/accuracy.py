"""How much of a true history an inferred one recovers, kind by kind."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np

from plr_tool.measures.branch_counts import branch_counts
from plr_tool.measures.productions import clade_keys
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.tree import Floats

KINDS = ("clades", "nodes", "duplications", "losses", "transfers")
Claims = list[Counter[Any]]  # for each of KINDS, how often a reconciliation has each thing


def claims(tree: Reconciliation, history: History) -> Claims:
    """What a reconciliation says, in a form that holds for all trees on its genes.

    The root is left out of the clades, since every tree has it. Events are those of the full
    `history`, as `branch_counts` counts them.
    """
    inner = ~tree.is_leaf
    clades: list[Hashable] = list(zip(*clade_keys(tree)[:, inner].tolist(), strict=True))
    nodes = zip(clades, tree.event[inner].tolist(), tree.species[inner].tolist(), strict=True)
    counts = branch_counts(history, tree.species_tree)
    return [
        Counter(clades[:-1]),
        Counter(nodes),
        _by_branch(counts.of("duplications")),
        _by_branch(counts.of("losses")),
        counts.routes,
    ]


def _by_branch(counts: Floats) -> Counter[int]:
    return Counter({branch: int(counts[branch]) for branch in np.flatnonzero(counts).tolist()})


def tally(truth: Claims, inferred: Claims) -> list[list[int]]:
    """For each of KINDS: how many are true, how many inferred, and how many both."""
    return [
        [true.total(), own.total(), (true & own).total()]
        for true, own in zip(truth, inferred, strict=True)
    ]


def rates(true: float, inferred: float, matched: float) -> tuple[float, float, float]:
    """Precision, recall and F1; each is NaN where it would divide by nothing."""
    return (
        matched / inferred if inferred else np.nan,
        matched / true if true else np.nan,
        2 * matched / (true + inferred) if true + inferred else np.nan,
    )
