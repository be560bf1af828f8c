"""For Newick trees whose labels hold all the events on a branch.

A family's samples use a few hundred labels between them. A format says once what each label
means, and all the trees are built together as one graph, which its `read` may return.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from plr_tool.caching import cached_property
from plr_tool.io.newick import Newick
from plr_tool.kit import _chains
from plr_tool.labels.binding import graph_in_own_tree
from plr_tool.labels.placement import place_run
from plr_tool.model import _graph, _passes
from plr_tool.model.completion import fill_gaps, has_gaps
from plr_tool.model.events import EXTANT, LOSS
from plr_tool.model.graph import Details, SampleGraph
from plr_tool.model.history import History, check_shape
from plr_tool.model.lineages import without_gaps
from plr_tool.model.naming import Naming
from plr_tool.model.tree import ints

__all__ = [
    "Label",
    "LabelledTrees",
    "SampleGraph",
    "Step",
    "fill_gaps",
    "graph_in_own_tree",
    "has_gaps",
    "in_own_tree",
    "without_gaps",
]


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
        """A history of each tree of `graph`."""
        return list(self.graph(branches, **details))

    def graph(self, branches: Iterable[tuple[Step, ...]], **details: Any) -> SampleGraph:
        """All the trees, given the steps of each of `labels`, oldest first.

        `details` are as for `History.build`, and `origin` is needed.
        """
        numbers: dict[tuple[Step, ...], int] = {}
        branch = ints([numbers.setdefault(steps, len(numbers)) for steps in branches])
        rows: list[tuple[Any, ...]] = []
        first_row = [0]
        for steps in numbers:
            for step in steps[:-1]:
                rows += (step, (LOSS, step.lost, None, None, None, ""))
            rows.append(steps[-1])
            first_row.append(len(rows))
        row, parent, place = _chains.expand(self._parent, branch[self._label], ints(first_row))
        lengths = np.full(len(row), np.nan)
        lengths[place] = self._lengths

        # A node is known by its row and its branch's length, and then gets that row's values.
        edge_starts, child = _graph.edges_of(parent)
        which = {id(tree.names): number for number, tree in enumerate(self._distinct)}
        roots = child[edge_starts[-1] :][[which[id(tree.names)] for tree in self.trees]]
        child = np.append(child[: edge_starts[-1]], roots)
        length_bits = lengths[child].view(np.int32).reshape(-1, 2).T.copy()
        number, nodes, edge_starts, edges = _graph.distinct(
            edge_starts, child, row[np.newaxis], length_bits, False
        )
        event, species, arrival, recipient, _, name = map(list, zip(*rows, strict=True))
        labels, names, below = dict[str, int](), dict[str, int](), child[edges]
        tree, naming = details.pop("species_tree", None), details.pop("naming", Naming())
        graph = SampleGraph(
            edge_starts,
            number[below],
            event=_passes.int_array(event)[row[nodes]],
            species=_passes.encode(species, labels)[row[nodes]],
            arrival=_passes.encode(arrival, labels)[row[below]],
            recipient=_passes.encode(recipient, labels)[row[nodes]],
            lengths=lengths[below],
            name=_passes.encode(name, names)[row[nodes]],
            supports=np.full(len(nodes), np.nan),
            names=tuple(names),
            labels=tuple(labels),
            species_tree=tree,
            details=(Details(**details),) * len(self.trees),
            naming=naming,
        )
        is_gene = graph.event == EXTANT
        is_end = is_gene | (graph.event == LOSS)
        if (is_end != (graph.child_counts == 0)).any() or (graph.name[is_gene] < 0).any():
            for history in graph:
                check_shape(history)
        return graph


def in_own_tree(histories: Sequence[History]) -> list[History] | None:
    """The histories placed in the species tree that they hold; None if one cannot be."""
    distinct = list(dict.fromkeys(histories))
    placed = {}
    for history, result in zip(distinct, place_run(distinct), strict=True):
        if not isinstance(result, History):
            return None
        placed[history] = result
    return [placed[history] for history in histories]
