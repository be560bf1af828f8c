"""The paper's three conditions on a reconciled gene tree."""

from dataclasses import dataclass

import numpy as np

from plr_tool.model import _passes
from plr_tool.model.events import SPECIATION, TRANSFER
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.tree import Mask


@dataclass(frozen=True)
class Violation:
    node: int
    condition: int  # 1 labels, 2 time-consistency, 3 speciations separate species
    cause: str


def _strays(tree: Reconciliation) -> Mask:
    """For each node but the root: whether its species is outside its parent's subtree."""
    inside: Mask = tree.species_tree.contains(tree.species[tree.parent[:-1]], tree.species[:-1])
    return ~inside


def is_vertical(tree: Reconciliation) -> bool:
    """Whether it has no transfer and is time-consistent, as the tight bound requires."""
    return _passes.is_vertical(tree.parent, tree.event, tree.species, tree.species_tree.first_leaf)


def violations(tree: Reconciliation) -> list[Violation]:
    """Every broken condition, in postorder. That genes lie in leaves is checked on reading."""
    names = tree.species_tree.display_names
    found = [
        Violation(node, 1, "it is a transfer, and the paper has only speciations and duplications")
        for node in np.flatnonzero(tree.event == TRANSFER).tolist()
    ]
    for child in np.flatnonzero(_strays(tree)).tolist():
        node = int(tree.parent[child])
        here, there = names[tree.species[node]], names[tree.species[child]]
        found.append(Violation(node, 2, f"it is in {here}, but has a child in {there}"))
    for node in np.flatnonzero(tree.event == SPECIATION).tolist():
        if fault := _speciation_fault(tree, node):
            found.append(
                Violation(node, 3, f"the speciation in {names[tree.species[node]]} {fault}")
            )
    return sorted(found, key=lambda violation: (violation.node, violation.condition))


def _speciation_fault(tree: Reconciliation, node: int) -> str:
    species_tree, here = tree.species_tree, int(tree.species[node])
    below = tree.species[tree.children[node]].tolist()
    if species_tree.is_leaf[here]:
        return "is in a living species"
    if len(below) != 2:
        return f"has {len(below)} children"
    first = species_tree.first_leaf[here]
    if not all(first <= species < here for species in below):
        return "has a child that is not in a daughter species"
    if len({species_tree.child_towards(here, species) for species in below}) == 1:
        return "has both children in one daughter species"
    return ""


def require_valid(tree: Reconciliation) -> None:
    for violation in violations(tree)[:1]:
        raise tree.origin.error(
            f"the paper's condition {violation.condition} fails: {violation.cause}",
            tree.describe(violation.node),
            "`plr inspect` lists every violation; without --strict they are allowed.",
        )
