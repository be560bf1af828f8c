"""What a file holds, and which of the paper's conditions it breaks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plr_tool.caching import cached_property
from plr_tool.errors import InputError
from plr_tool.io.tables import Cell
from plr_tool.model.completion import (
    count_losses,
    count_transfers_with_loss,
    with_arrivals,
    with_losses,
)
from plr_tool.model.events import DUPLICATION, EVENT_NAMES, EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.history import UNSAMPLED, History
from plr_tool.model.reconciliation import Reconciliation, reduce
from plr_tool.model.species import UNSAMPLED_LABEL, SpeciesTree
from plr_tool.model.tree import Ints
from plr_tool.model.validation import Violation, require_valid, violations
from plr_tool.runs.family import Family
from plr_tool.runs.reference import in_reference

COLUMNS = (
    *("input", "format", "genes", "species"),
    *("speciations", "duplications", "transfers", "losses", "valid", "transfers_with_loss"),
)
VIOLATION_COLUMNS = ("input", "gene_1", "gene_2", "event", "species", "condition", "cause")


@dataclass(frozen=True)
class Inspection:
    label: str
    history: History
    tree: Reconciliation | None  # None without a species tree, or without genes
    violations: list[Violation]

    @classmethod
    def of(
        cls, label: str, history: History, species: SpeciesTree | None, exact_names: bool
    ) -> "Inspection":
        if history.species_tree is None or EXTANT not in history.event:
            return cls(label, history, None, [])
        tree = in_reference(reduce(history, label), (species or history.tree).living, exact_names)
        return cls(label, history, tree, violations(tree))

    def row(self) -> tuple[Cell, ...]:
        history = self.history
        events = (
            self.tree.event
            if self.tree
            else history.event[history.prune(history.event == EXTANT)[0]]
        )
        counts: list[int | None] = [
            int(np.count_nonzero(events == one))
            for one in (EXTANT, SPECIATION, DUPLICATION, TRANSFER)
        ]
        if history.species_tree is None and history.naming.unmarked:
            counts[1] = counts[3] = None  # only a species tree tells speciations from transfers
        species = self.tree.species_tree if self.tree else history.species_tree
        return (
            self.label,
            history.origin.format,
            counts[0],
            len(species.living.species) if species else None,
            *counts[1:],
            self._losses(),
            None if self.tree is None else "no" if self.violations else "yes",
            count_transfers_with_loss(history),
        )

    def _losses(self) -> int | None:
        history = self.history
        if history.species_tree is None and history.lists_losses:
            unsampled = np.array([*(label == UNSAMPLED_LABEL for label in history.labels), False])
            return int(np.count_nonzero((history.event == LOSS) & ~unsampled[history.species]))
        losses = count_losses(history)
        # NOTUNG lists losses unless told not to; a tree that implies none lists none either way.
        if losses is None and history.origin.format.startswith("notung") and history.species_tree:
            return None if count_losses(with_losses(with_arrivals(history))) else 0
        return losses

    def notes(self) -> list[str]:
        if self.tree is None:
            return list(self.history.notes)
        try:
            self.tree.gene_set()
        except InputError as error:
            return [*self.tree.notes, f"it cannot be compared: {error.cause}"]
        return list(self.tree.notes)

    def violation_rows(self) -> Iterator[tuple[Cell, ...]]:
        if (tree := self.tree) is None:
            return
        for violation in self.violations:
            node = violation.node
            yield (
                self.label,
                tree.names[tree.first_leaf[node]],
                tree.names[tree.last_leaf[node]],
                EVENT_NAMES[tree.event[node]],
                tree.species_tree.display_names[tree.species[node]],
                violation.condition,
                violation.cause,
            )

    def violation_lines(self) -> list[str]:
        """Less those that any transfer causes: its own, and its child's in another species."""
        if (tree := self.tree) is None:
            return []
        return [
            f"{self.label}, {tree.describe(one.node)}: condition {one.condition} fails: {one.cause}"
            for one in self.violations
            if tree.event[one.node] != TRANSFER and not self._follows_lost_transfer(one.node)
        ]

    def _follows_lost_transfer(self, node: int) -> bool:
        """Whether a child of the node was moved by a transfer whose donor copy is lost."""
        history, kept = self.history, self._kept
        for child in self.tree.children[node] if self.tree else ():
            above = history.parent[kept[child]]
            while above != kept[node]:
                if history.event[above] == TRANSFER or history.species[above] == UNSAMPLED:
                    return True
                above = history.parent[above]
        return False

    @cached_property
    def _kept(self) -> Ints:
        """The history's node for each node of the tree."""
        return self.history.prune(self.history.event == EXTANT)[0]


@dataclass(frozen=True)
class Inspected:
    """What the tables say of one family."""

    rows: list[tuple[Cell, ...]]
    violation_rows: list[tuple[Cell, ...]]
    violation_lines: list[str]


def inspect_family(family: Family, list_violations: bool) -> Inspected:
    inspected = Inspected([], [], [])
    for sample, history in family.histories():
        try:
            one = Inspection.of(
                sample.label,
                history,
                family.reference or family.reading.species,
                family.reading.exact_names,
            )
            if family.reading.strict and one.tree:
                require_valid(one.tree)
        except InputError as error:
            family.leave_out(sample, error)
            continue
        family.warnings.add_all(history.origin, one.notes())
        inspected.rows.append(one.row())
        if list_violations:
            inspected.violation_rows.extend(one.violation_rows())
        else:
            inspected.violation_lines.extend(one.violation_lines())
    return inspected
