"""The species tree."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from plr_tool.caching import cached_property
from plr_tool.errors import InputError, Origin, listing
from plr_tool.model import _passes
from plr_tool.model.tree import Floats, Tree, ints, pick

UNSAMPLED_LABEL = "UNSAMPLED"
OWN_LABEL = "own_label"  # the tag under which a tree has the label that all inputs give a node
_NUMBER = re.compile(r"[\d.]+(/[\d.]+)*")
_MADE_BY_PROGRAM = re.compile(r"(n|node_|species_)?\d+|Node_.*_\d+")


@dataclass(frozen=True, eq=False, repr=False)
class SpeciesTree(Tree):
    """A rooted species tree, as `read_species` returns it. Polytomies are allowed."""

    labels: tuple[str, ...]
    lengths: Floats
    origin: Origin = field(default_factory=Origin)
    tags: Mapping[str, Sequence[str | None]] = field(default_factory=dict)
    extinct: frozenset[str] = frozenset()
    from_user: bool = False  # rather than written by a program, with labels of its own making

    def __post_init__(self) -> None:
        super().__post_init__()
        names = self.species
        if "" in names:
            raise self.origin.error(f"leaf {names.index('') + 1} of the species tree has no name")
        if len(self.leaf_by_name) < len(names):
            repeated = [name for name, count in Counter(names).items() if count > 1]
            raise self.origin.error(f"the species tree has repeated species: {listing(repeated)}")

    def __repr__(self) -> str:
        return f"<SpeciesTree of {len(self.species)} species>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"remembered": {}}

    @cached_property
    def remembered(self) -> dict[object, Any]:
        """What other modules have worked out from its shape and labels."""
        return {}

    def repeated_in(self, origin: Origin) -> "SpeciesTree":
        """The same tree from another file. It keeps all that is known of this one."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), origin=origin, remembered=self.remembered)
        for derived_tree in ("living", "fully_labelled"):
            vars(copy).pop(derived_tree, None)
        return copy

    @cached_property
    def species(self) -> tuple[str, ...]:
        """The names of the leaves."""
        return pick(self.labels, self.leaves)

    @cached_property
    def leaf_by_name(self) -> dict[str, int]:
        return dict(zip(self.species, self.leaves.tolist(), strict=True))

    def species_below(self, node: int) -> list[str]:
        nodes = range(self.first_leaf[node], node + 1)
        return [self.labels[below] for below in nodes if self.is_leaf[below]]

    @cached_property
    def user_labels(self) -> tuple[str, ...]:
        """The labels that mean something to the user; "" for supports and programs' numbers."""
        uses = Counter(self.labels)

        def meaningful(label: str) -> bool:
            if uses[label] > 1:
                return False
            if _NUMBER.fullmatch(label):
                # Past the range of supports a number is an identifier, such as a taxon's.
                return self.from_user and label.isdigit() and len(label) > 3 and label != "1000"
            return self.from_user or not _MADE_BY_PROGRAM.fullmatch(label)

        return tuple(
            label if leaf or meaningful(label) else ""
            for label, leaf in zip(self.labels, self.is_leaf.tolist(), strict=True)
        )

    def by_leaves(self, node: int) -> str:
        """A name that holds in any program's copy of the tree."""
        first, last = self.labels[self.first_leaf[node]], self.labels[self.last_leaf[node]]
        return first if first == last else f"LCA({first},{last})"

    @cached_property
    def display_names(self) -> tuple[str, ...]:
        """Each node by the user's label, else by two leaves below it."""
        return tuple(label or self.by_leaves(node) for node, label in enumerate(self.user_labels))

    @cached_property
    def tag_names(self) -> tuple[str, ...]:
        """Each node by the user's label, else as A1, A2 and so on.

        Ancestors are numbered from the root, clade by clade in alphabetical order, so that every
        program's copy of a species tree gets the same tags.
        """
        names, prefix = list(self.user_labels), "A"
        taken = [*names, *filter(None, self.tags.get(OWN_LABEL, ()))]
        while any(re.fullmatch(rf"{prefix}\d+", name) for name in taken):
            prefix = "Anc" if prefix == "A" else prefix + "_"
        first_species = list(names)
        for node, children in enumerate(self.children):
            if children:
                first_species[node] = min(first_species[child] for child in children)
        waiting, number = [self.root], 0
        while waiting:
            node = waiting.pop()
            if not names[node]:
                number += 1
                names[node] = f"{prefix}{number}"
            waiting += sorted(self.children[node], key=first_species.__getitem__, reverse=True)
        return tuple(names)

    @cached_property
    def shown_names(self) -> tuple[str, ...]:
        """What pages call each node: the user's label, else all inputs' own, else our tag."""
        own = self.tags.get(OWN_LABEL) or [None] * self.size
        return tuple(label or tag for label, tag in zip(own, self.tag_names, strict=True))

    @property
    def has_lengths(self) -> bool:
        return bool(np.isfinite(self.lengths[:-1]).all())

    def edge_weights(self, use_lengths: bool) -> Floats:
        """What crossing the branch above each node costs."""
        weights = self.lengths.copy() if use_lengths else np.ones(self.size)
        weights[-1] = 0
        unusable = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
        if len(unusable):
            raise InputError(
                f"the species branch above {self.display_names[unusable[0]]} has "
                + ("a negative length" if weights[unusable[0]] < 0 else "no length"),
                str(self.origin),
                hint="--path lengths needs a species tree with branch lengths: give one with -s.",
            )
        return weights

    def weighted_depths(self, use_lengths: bool) -> Floats:
        return _passes.depths(self.parent, self.edge_weights(use_lengths))

    def without(self, species: frozenset[str] = frozenset()) -> "SpeciesTree":
        """The tree less these species, and less every node with a single child."""
        if species.isdisjoint(self.leaf_by_name) and not (self.child_counts == 1).any():
            return self
        kept, parent = self.prune(self.is_leaf & [label not in species for label in self.labels])
        if not len(kept):
            raise self.origin.error("the species tree has no living species")
        return replace(
            self,
            parent=parent,
            labels=pick(self.labels, kept),
            lengths=self.joined_lengths(self.lengths, kept),
            tags={key: pick(values, kept) for key, values in self.tags.items()},
            extinct=self.extinct - species,
        )

    def renamed(self, names: Mapping[str, str]) -> "SpeciesTree":
        """The tree with these species called by their new names."""
        if names.keys().isdisjoint(self.species):
            return self
        nodes = zip(self.labels, self.is_leaf.tolist(), strict=True)
        return replace(
            self,
            labels=tuple(names.get(label, label) if leaf else label for label, leaf in nodes),
            extinct=frozenset(names.get(name, name) for name in self.extinct),
        )

    @cached_property
    def living(self) -> "SpeciesTree":
        """The tree in which distances are measured."""
        return self.without(self.extinct | {UNSAMPLED_LABEL})

    @cached_property
    def fully_labelled(self) -> "SpeciesTree":
        """The tree with a label of its own on every node, so that files can refer to it."""
        uses = Counter(self.labels)
        labels, number = list(self.labels), 0
        for node in self.preorder.tolist():
            if not self.is_leaf[node] and (not labels[node] or uses[labels[node]] > 1):
                number += 1
                while f"n{number}" in uses:
                    number += 1
                labels[node] = f"n{number}"
        return replace(self, labels=tuple(labels)) if number else self

    def child_towards(self, ancestor: int, node: int) -> int:
        """The child of `ancestor` that `node` is at or below."""
        return next(child for child in self.children[ancestor] if node <= child)

    @classmethod
    def build(
        cls,
        parent: Sequence[int],
        labels: Sequence[str],
        lengths: Sequence[float] | None = None,
        origin: Origin | None = None,
        tags: Mapping[str, Sequence[str | None]] | None = None,
    ) -> "SpeciesTree":
        """A tree from lists in postorder."""
        return cls(
            ints(parent),
            tuple(labels),
            np.full(len(parent), np.nan) if lengths is None else np.array(lengths, np.float64),
            origin or Origin(),
            tags or {},
        )
