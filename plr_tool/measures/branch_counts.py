"""The events of one history, counted by the species branch on which they happen."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from plr_tool.model.completion import moved_to, with_losses
from plr_tool.model.events import DUPLICATION, EXTANT, LOSS, SPECIATION
from plr_tool.model.history import History
from plr_tool.model.matching import match
from plr_tool.model.reconciliation import projected
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Ints, Mask

COUNTS = (
    "duplications",
    "transfers_in",
    "transfers_out",
    "losses",
    "originations",
    "copies",
    "presence",
)
Route = tuple[int, int]  # donor and recipient


@dataclass(frozen=True)
class BranchCounts:
    table: Floats  # a row for each of COUNTS, a column for each species node
    routes: Counter[Route]
    losses_are_inferred: bool
    notes: tuple[str, ...]

    def of(self, name: str) -> Floats:
        row: Floats = self.table[COUNTS.index(name)]
        return row


@dataclass(frozen=True)
class _Branches:
    """How the branches of a file's own species tree lie in the reference tree."""

    nodes: Ints
    inside: Mask  # not extinct, nor otherwise missing from the reference
    ends: Mask  # the own nodes at which a branch of the reference ends


@lru_cache(maxsize=8)
def _branches(own: SpeciesTree, reference: SpeciesTree) -> _Branches | None:
    """None if the reference has a branch that `own` lacks."""
    found = match(own, reference)
    inside = ~found.absent
    forks = np.bincount(own.parent[:-1][inside[:-1]], minlength=own.size) > 1
    candidates = np.flatnonzero(inside & (forks | own.is_leaf))
    highest = np.full(reference.size, -1)
    np.maximum.at(highest, found.nodes[candidates], candidates)
    if highest.min() < 0:
        return None
    return _Branches(found.nodes, inside, np.isin(np.arange(own.size), highest))


def branch_counts(history: History, reference: SpeciesTree) -> BranchCounts:
    """Count all events of a placed history; losses are inferred if it does not list them.

    A duplication with k children is k − 1 duplications. What happens in an extinct or unsampled
    lineage is on no branch; a gene that comes back from one is a transfer from the branch that the
    lineage left.
    """
    home = history.tree if _branches(history.tree, reference) else reference
    branches = _branches(home, reference)
    assert branches is not None
    stated = moved_to(history, home)
    history = with_losses(stated)
    event, species = history.event, projected(history)[1]
    place, up = branches.nodes[species], history.parent
    on_branch = (history.species >= 0) & branches.inside[species]

    def per_branch(nodes: Mask | Ints, times: Ints | None = None) -> Floats:
        return np.bincount(place[nodes], times, reference.size).astype(float)

    moved = np.flatnonzero((history.arrival >= 0) & (up >= 0))
    moved = moved[branches.inside[history.arrival[moved]]]
    donors, recipients = place[up[moved]], branches.nodes[history.arrival[moved]]
    duplications = on_branch & (event == DUPLICATION)
    # Binary speciations that resolve one polytomy of the species tree are one lineage's end.
    continues = (up >= 0) & (event[up] == SPECIATION) & (species[up] == species)
    splits = (event == SPECIATION) & ~home.is_leaf[species] & ~continues
    copies = per_branch(on_branch & branches.ends[species] & (splits | (event == EXTANT)))
    table = [
        per_branch(duplications, np.maximum(history.child_counts[duplications] - 1, 1)),
        np.bincount(recipients, minlength=reference.size),
        np.bincount(donors, minlength=reference.size),
        per_branch(on_branch & (event == LOSS)),
        per_branch(up < 0),
        copies,
        copies > 0,
    ]
    routes = Counter(zip(donors.tolist(), recipients.tolist(), strict=True))
    return BranchCounts(np.array(table, float), routes, history.size > stated.size, history.notes)
