"""For Newick trees whose labels hold all the events on a branch.

A family's samples use a few hundred labels between them. A format says once what each label
means, and the histories of all the trees are built together.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from plr_tool.caching import cached_property
from plr_tool.io.newick import Newick
from plr_tool.kit import _chains
from plr_tool.labels.placement import place_run
from plr_tool.model import _passes
from plr_tool.model.completion import fill_gaps, has_gaps
from plr_tool.model.events import LOSS
from plr_tool.model.history import History, check_shape
from plr_tool.model.tree import ints, pick

__all__ = ["Label", "LabelledTrees", "Step", "fill_gaps", "has_gaps", "in_own_tree"]


class Label(NamedTuple):
    """A label of inner nodes, or one of leaves under one label: there its meaning may differ."""

    text: str
    is_leaf: bool
    above: str | None  # the label of a leaf's parent
    uses: int


class Step(NamedTuple):
    """An event on a branch. The last is the node's own; each before it loses one side."""

    event: int
    species: str | None
    arrival: str | None = None
    recipient: str | None = None
    lost: str | None = None  # the species of the side that is lost
    name: str = ""


class LabelledTrees:
    """The trees of a file, and their distinct `labels`."""

    def __init__(self, trees: Sequence[Newick]) -> None:
        self.trees = trees
        # The scanner gives the repeats of a tree the same lists.
        self._distinct = list({id(tree.names): tree for tree in reversed(trees)}.values())
        self._sizes = [len(tree.names) for tree in self._distinct]
        self._known: dict[str | tuple[str, str | None], int] = {}
        self._parent, self._lengths, self._label = _chains.number_labels(
            self._distinct, sum(self._sizes), self._known
        )

    @cached_property
    def labels(self) -> list[Label]:
        repeats = Counter(id(tree.names) for tree in self.trees)
        weights = np.repeat([repeats[id(tree.names)] for tree in self._distinct], self._sizes)
        uses = np.bincount(self._label, weights).astype(int).tolist()
        return [
            Label(key, False, None, count)
            if isinstance(key, str)
            else Label(key[0], True, key[1], count)
            for key, count in zip(self._known, uses, strict=True)
        ]

    def first_use(self, label: Label) -> tuple[Newick, int]:
        """The tree and node to name in an error."""
        return next(
            (tree, node)
            for tree in self.trees
            for node, text in enumerate(tree.names)
            if text == label.text and tree.is_leaf[node] == label.is_leaf
        )

    def histories(self, branches: Iterable[tuple[Step, ...]], **details: Any) -> list[History]:
        """A history of each tree, given the steps of each of `labels`, oldest first.

        `details` are as for `History.build`, and `origin` is needed.
        """
        numbers: dict[tuple[Step, ...], int] = {}
        branch = ints([numbers.setdefault(steps, len(numbers)) for steps in branches])
        rows: list[Step] = []
        first_row = [0]
        for steps in numbers:
            for step in steps[:-1]:
                rows += (step, Step(LOSS, step.lost))
            rows.append(steps[-1])
            first_row.append(len(rows))
        row, parent, place = _chains.expand(self._parent, branch[self._label], ints(first_row))

        event, species, arrival, recipient, _, names = zip(*rows, strict=True)
        known: dict[str, int] = {}
        columns = {
            "parent": parent,
            "event": ints(event)[row],
            "species": _passes.encode(list(species), known)[row],
            "arrival": _passes.encode(list(arrival), known)[row],
            "recipient": _passes.encode(list(recipient), known)[row],
            "lengths": np.full(len(row), np.nan),
            "supports": np.full(len(row), np.nan),
        }
        columns["lengths"][place] = self._lengths
        all_names, labels = pick(names, row), tuple(known)

        ends = (np.flatnonzero(parent < 0) + 1).tolist()
        built = {}
        for tree, (start, end) in zip(self._distinct, pairwise([0, *ends]), strict=True):
            own = {key: column[start:end] for key, column in columns.items()}
            history = History(names=all_names[start:end], labels=labels, **own, **details)
            check_shape(history)
            built[id(tree.names)] = history
        return [built[id(tree.names)] for tree in self.trees]


def in_own_tree(histories: Sequence[History]) -> list[History] | None:
    """The histories placed in the species tree that they hold; None if one cannot be."""
    distinct = list(dict.fromkeys(histories))
    placed = {}
    for history, result in zip(distinct, place_run(distinct), strict=True):
        if not isinstance(result, History):
            return None
        placed[history] = result
    return [placed[history] for history in histories]
