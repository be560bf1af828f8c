"""From input files to placed, labelled histories, and on to reconciliations."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from plr_tool.errors import InputError, Origin
from plr_tool.io.source import Input
from plr_tool.kit.registry import read_histories
from plr_tool.model.events import EXTANT
from plr_tool.model.history import History
from plr_tool.model.placement import place
from plr_tool.model.reconciliation import Reconciliation, reduce
from plr_tool.model.species import SpeciesTree
from plr_tool.model.validation import require_valid
from plr_tool.runs.renaming import Renaming

_NOTES_SHOWN = 4  # of each kind


@dataclass(frozen=True)
class Reading:
    """How to read inputs."""

    species: SpeciesTree | None = None  # the reference, from -s
    label_trees: Sequence[SpeciesTree] = ()
    formats: Mapping[str, str] = field(default_factory=dict)  # by input name; "" for all
    renaming: Renaming = field(default_factory=Renaming)
    gene_map: Mapping[str, str] = field(default_factory=dict)
    strict: bool = False
    tree_optional: bool = False  # leave a history unplaced if the user gave no tree that it needs

    @property
    def given_trees(self) -> tuple[SpeciesTree, ...]:
        return (*self.label_trees, *([self.species] if self.species else []))

    def format_of(self, one: Input) -> str | None:
        """The format that the user chose for an input, if any."""
        keys = (one.name, one.path, PurePath(one.path).name, "")
        return next((self.formats[key] for key in keys if key in self.formats), None)

    def read(self, one: Input) -> list[History]:
        """The histories of an input, not yet placed."""
        return read_histories(
            replace(one.open(), given_trees=self.given_trees), self.format_of(one)
        )

    def place(self, histories: Sequence[History]) -> list[History]:
        """Resolve species labels; a history with no tree may borrow that of another."""
        borrowed = borrowable(histories)
        return [self.place_one(history, borrowed) for history in histories]

    def place_one(self, history: History, borrowed: Sequence[SpeciesTree]) -> History:
        try:
            placed = place(history, self.given_trees, borrowed, self.gene_map)
        except InputError:
            if not self.tree_optional or self.given_trees or history.species_tree:
                raise
            return history.noting(
                "with no species tree its validity, and any unmarked transfers, are unknown: "
                f"give {history.naming.tree_file} with -s"
            )
        return self.renaming.apply(placed)

    def reduce(self, history: History, label: str) -> Reconciliation:
        reconciliation = reduce(history, label)
        if self.strict:
            require_valid(reconciliation)
        return reconciliation


def borrowable(histories: Iterable[History]) -> list[SpeciesTree]:
    """The different species trees that came with these histories, the fullest first."""
    stated = (history.species_tree or history.naming.companion for history in histories)
    trees = {(tree.labels, tree.parent.tobytes()): tree for tree in stated if tree}
    return sorted(trees.values(), key=lambda tree: -len(tree.species))


def input_labels(inputs: Sequence[Input]) -> list[str]:
    """The user's label, else the file's name with enough of its path to be unique."""
    parts = [PurePath(one.path).parts or (one.path,) for one in inputs]
    kept = [1] * len(inputs)
    while True:
        labels = [
            one.label or ("stdin" if one.path == "-" else str(PurePath(*path[-count:])))
            for one, path, count in zip(inputs, parts, kept, strict=True)
        ]
        bearers: dict[str, set[tuple[str, ...]]] = {}
        for label, path in zip(labels, parts, strict=True):
            bearers.setdefault(label, set()).add(path)
        growing = [
            index
            for index, label in enumerate(labels)
            if len(bearers[label]) > 1
            and not inputs[index].label
            and kept[index] < len(parts[index])
        ]
        if not growing:
            return distinct(labels)
        for index in growing:
            kept[index] += 1


def distinct(labels: Iterable[str]) -> list[str]:
    """The labels, with " (2)" and so on after each repeat."""
    uses: Counter[str] = Counter()
    result: dict[str, None] = {}
    for label in labels:
        unique = label
        while unique in result:
            uses[label] += 1
            unique = f"{label} ({uses[label] + 1})"
        result[unique] = None
    return list(result)


def load_histories(inputs: Sequence[Input], reading: Reading) -> dict[str, History]:
    """Every tree of the inputs, placed, by label and in input order."""
    if sum(one.path == "-" for one in inputs) > 1:
        raise InputError("standard input can be read only once")
    labels, histories = [], []
    for one, label in zip(inputs, input_labels(inputs), strict=True):
        found = reading.read(one)
        histories += found
        labels += [label] if len(found) == 1 else [f"{label}#{k + 1}" for k in range(len(found))]
    table = reading.renaming.table
    if table and all(table.keys().isdisjoint(history.names) for history in histories):
        histories[0] = histories[0].noting(
            "no gene of any input is in the first column of the --rename table, which must hold "
            "the old names"
        )
    return dict(zip(distinct(labels), reading.place(histories), strict=True))


def load(inputs: Sequence[Input], reading: Reading) -> tuple[list[Reconciliation], list[str]]:
    """The reconciliations of the inputs, each in its own species tree, and warnings."""
    histories = load_histories(inputs, reading)
    living = {label: one for label, one in histories.items() if (one.event == EXTANT).any()}
    # If no family has a gene, reducing one gives the error.
    trees = [reading.reduce(one, label) for label, one in (living or histories).items()]
    lost = [one.origin for label, one in histories.items() if label not in living]
    return trees, warnings_from((origin, ["every gene is lost; skipped"]) for origin in lost)


def warnings_from(notes: Iterable[tuple[Origin, Iterable[str]]]) -> list[str]:
    """One line per note; of many that differ only in their numbers, the first and a count."""
    kinds: dict[str, list[str]] = {}
    for origin, texts in notes:
        for text in texts:
            kinds.setdefault(re.sub(r"[\d,]+|s\b", "", text), []).append(f"{origin}: {text}")
    lines = []
    for alike in kinds.values():
        many = len(alike) > _NOTES_SHOWN
        lines += [f"{alike[0]} (likewise {len(alike) - 1:,} more)"] if many else alike
    return lines
