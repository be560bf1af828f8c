"""All that a file says about one gene family."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from plr_tool.errors import Origin, quoted
from plr_tool.model import _passes
from plr_tool.model.events import EXTANT, LOSS
from plr_tool.model.naming import Naming
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Ints, Mask, Tree, in_postorder, ints, pick

# In place of a species:
UNSTATED = -1
UNSAMPLED = -2  # a lineage outside the species tree

Labels = Sequence[str | None]
_ARRAYS = ("event", "species", "arrival", "recipient", "lengths", "supports")
_NOWHERE = Origin()


@lru_cache(maxsize=64)
def _blanks(size: int) -> tuple[Ints, Floats]:
    """A column of no species and one of no numbers, which histories of one size share."""
    return np.full(size, UNSTATED, np.int32), np.full(size, np.nan)


_BY_LABEL = Naming()


@dataclass(frozen=True, eq=False, repr=False)
class GeneTree(Tree):
    event: Ints
    names: tuple[str, ...]
    species: Ints
    origin: Origin

    def describe(self, node: int) -> str:
        """A node as a message names it."""
        if self.event[node] == LOSS and self.is_leaf[node] and node < self.root:
            return f"a loss below {self.describe(self.parent[node])}"
        if self.is_leaf[node]:
            kind = "gene" if self.event[node] == EXTANT else "leaf"
            return f"{kind} {quoted(self.names[node])}"
        start = self.first_leaf[node]
        genes = pick(self.names, start + np.flatnonzero(self.event[start:node] == EXTANT))
        if len(genes) > 1:
            return f"the node joining {quoted(genes[0])} and {quoted(genes[-1])}"
        return f"a node above {quoted(genes[0])}" if genes else "a node with no living gene"


@dataclass(frozen=True, eq=False, repr=False)
class History(GeneTree):
    """A gene tree with every node that its file has: losses, transfers, unsampled lineages.

    Make one with `History.build`. Arrays run over the nodes in postorder, and `species`,
    `arrival` and `recipient` index `labels`; a negative value stands for none. Once a history
    is placed, `labels` are those of `species_tree`, so the indices are its nodes.
    """

    labels: tuple[str, ...]
    arrival: Ints  # where the branch above the node lands, if it is a transferred one
    recipient: Ints  # a transfer's recipient, where the file does not say which child moved
    lengths: Floats
    supports: Floats
    species_tree: SpeciesTree | None = None
    lists_losses: bool = False  # every loss is a leaf
    stated_losses: int | None = None  # a total, from a file that has no loss leaves
    family: str = ""
    naming: Naming = _BY_LABEL
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<History of {np.count_nonzero(self.event == EXTANT)} genes>"

    def __getstate__(self) -> dict[str, Any]:
        # Naming schemes are closures, which do not pickle; a history with a tree needs none.
        return vars(self) | ({"naming": _BY_LABEL} if self.species_tree else {})

    @classmethod
    def build(
        cls,
        parent: Sequence[int] | Ints,
        event: Sequence[int] | Ints,
        species: Labels,
        names: Sequence[str],
        *,
        arrival: Labels | None = None,
        recipient: Labels | None = None,
        lengths: Sequence[float] | Floats | None = None,
        supports: Sequence[float] | Floats | None = None,
        species_tree: SpeciesTree | None = None,
        lists_losses: bool = False,
        **details: Any,
    ) -> "History":
        """A history from one list per property, with the nodes in any order.

        `parent` is -1 for the root. Species are labels as the file has them, or None; the label
        "UNSAMPLED" is a lineage outside the species tree. A transfer's `species` is its donor.
        Give its recipient either on the child that moved (`arrival`) or on the node itself.

        Raises `ValueError` if the lists differ in length or do not form one tree.
        """
        size = len(parent)
        columns = (event, species, names, arrival, recipient, lengths, supports)
        if {len(column) for column in columns if column is not None} != {size}:
            raise ValueError("every list must have one entry per node")
        known: dict[str, int] = {}
        unstated, unknown = _blanks(size)

        def encoded(labels: Labels | None) -> Ints:
            return unstated if labels is None else _passes.encode(list(labels), known)

        def numbers(values: Sequence[float] | Floats | None) -> Floats:
            return unknown if values is None else _passes.float_array(values)

        history = cls(
            parent=_passes.int_array(parent),
            event=_passes.int_array(event),
            names=tuple(names),
            species=encoded(species),
            arrival=encoded(arrival),
            recipient=encoded(recipient),
            labels=tuple(known),
            lengths=numbers(lengths),
            supports=numbers(supports),
            species_tree=species_tree,
            lists_losses=lists_losses,
            **{"origin": _NOWHERE, **details},
        )
        if not size or not _passes.is_postorder(history.parent):
            history = history.select(*in_postorder(history.parent))
        check_shape(history)
        return history

    @classmethod
    def on_tree(
        cls,
        tree: SpeciesTree,
        parent: Sequence[int] | Ints,
        event: Sequence[int] | Ints,
        species: Sequence[int] | Ints,
        names: Sequence[str],
        origin: Origin,
    ) -> "History":
        """A placed history, from nodes in any order whose species are nodes of `tree`."""
        order, new_parent = in_postorder(parent)
        unstated, unknown = _blanks(len(order))
        return cls(
            parent=new_parent,
            event=ints(event)[order],
            names=pick(names, order),
            species=ints(species)[order],
            origin=origin,
            labels=tree.labels,
            arrival=unstated,
            recipient=unstated,
            lengths=unknown,
            supports=unknown,
            species_tree=tree,
        )

    def select(self, nodes: Ints, parent: Ints) -> "History":
        """These nodes in this order, under new parents."""
        arrays = {name: getattr(self, name).take(nodes) for name in _ARRAYS}
        return self.changed(parent=parent, names=pick(self.names, nodes), **arrays)

    def keeping(self, stays: Mask) -> "History":
        """These nodes, each under its nearest kept ancestor; one must be above all others."""
        kept, parent = self.contract(stays)
        return self.select(kept, parent).changed(lengths=self.joined_lengths(self.lengths, kept))

    @property
    def tree(self) -> SpeciesTree:
        """The species tree of a placed history."""
        if self.species_tree is None:
            raise ValueError("the history is not placed in a species tree")
        return self.species_tree

    def translated(self, nodes: Ints, tree: SpeciesTree) -> "History":
        """The history in `tree`, given the node there for each of its labels."""
        table, (unstated, _) = ints(nodes), _blanks(self.size)

        def translate(column: Ints) -> Ints:
            return column if column is unstated else _passes.translate(column, table)

        return self.changed(
            species=translate(self.species),
            arrival=translate(self.arrival),
            recipient=translate(self.recipient),
            labels=tree.labels,
            species_tree=tree,
        )

    def noting(self, note: str) -> "History":
        return self.changed(notes=(*self.notes, note))


def check_shape(history: History) -> None:
    """Raise unless the leaves are the genes and the losses, and every gene has a name."""
    node = _passes.first_bad_end(history.parent, history.event, history.names)
    if node < 0:
        return
    if not history.is_leaf[node]:
        raise history.origin.error(f"{history.describe(node)} has descendants, yet ends a lineage")
    if history.event[node] != EXTANT:
        raise history.origin.error(f"{history.describe(node)} has no descendant")
    number = np.count_nonzero(history.event[:node] == EXTANT) + 1
    raise history.origin.error(f"gene {number} of the tree has no name")


class HistoryBuilder:
    """Collects nodes from the root down, for formats that put several events on one branch."""

    def __init__(self) -> None:
        self._nodes: list[tuple[int, int, str | None, str, str | None, str | None, float, float]]
        self._nodes = []

    def add(
        self,
        parent: int,
        event: int,
        species: str | None,
        name: str = "",
        *,
        arrival: str | None = None,
        recipient: str | None = None,
        length: float = np.nan,
        support: float = np.nan,
    ) -> int:
        self._nodes.append((parent, event, species, name, arrival, recipient, length, support))
        return len(self._nodes) - 1

    def add_with_loss(
        self, parent: int, event: int, species: str | None, lost: str | None, arrival: str | None
    ) -> int:
        """A speciation or transfer of which only one side lives on."""
        node = self.add(parent, event, species, arrival=arrival)
        self.add(node, LOSS, lost)
        return node

    def build(self, **details: Any) -> History:
        parent, event, species, names, arrival, recipient, lengths, supports = zip(
            *self._nodes, strict=True
        )
        return History.build(
            parent,
            event,
            species,
            names,
            arrival=arrival,
            recipient=recipient,
            lengths=lengths,
            supports=supports,
            **details,
        )
