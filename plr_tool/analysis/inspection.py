"""What a file holds, and which of the paper's conditions it breaks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plr_tool.errors import InputError
from plr_tool.io.tables import Cell
from plr_tool.model.completion import count_losses, with_arrivals, with_losses
from plr_tool.model.events import DUPLICATION, EVENT_NAMES, EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation, reduce
from plr_tool.model.species import UNSAMPLED_LABEL, SpeciesTree
from plr_tool.model.validation import Violation, violations

COLUMNS = (
    *("input", "format", "genes", "species"),
    *("speciations", "duplications", "transfers", "losses", "valid"),
)
VIOLATION_COLUMNS = ("input", "gene_1", "gene_2", "event", "species", "condition", "cause")


@dataclass(frozen=True)
class Inspection:
    label: str
    history: History
    tree: Reconciliation | None  # None without a species tree, or without genes
    violations: list[Violation]

    @classmethod
    def of(cls, label: str, history: History, species: SpeciesTree | None) -> "Inspection":
        if history.species_tree is None or EXTANT not in history.event:
            return cls(label, history, None, [])
        tree = reduce(history, label).on((species or history.tree).living)
        return cls(label, history, tree, violations(tree))

    def row(self) -> tuple[Cell, ...]:
        history = self.history
        events = (
            self.tree.event
            if self.tree
            else history.event[history.prune(history.event == EXTANT)[0]]
        )
        counts = [
            int(np.count_nonzero(events == one))
            for one in (EXTANT, SPECIATION, DUPLICATION, TRANSFER)
        ]
        species = self.tree.species_tree if self.tree else history.species_tree
        return (
            self.label,
            history.origin.format,
            counts[0],
            len(species.living.species) if species else None,
            *counts[1:],
            self._losses(),
            None if self.tree is None else "no" if self.violations else "yes",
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
        if (tree := self.tree) is None:
            return []
        return [
            f"{self.label}, {tree.describe(one.node)}: condition {one.condition} fails: {one.cause}"
            for one in self.violations
        ]
