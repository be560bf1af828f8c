"""How a program names species nodes, for files that do not hold their species tree."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, permutations

from plr_tool.caching import cached_property
from plr_tool.model.naming import Lookup, Scheme, lookup_in_order, per_tree
from plr_tool.model.species import SpeciesTree

NUMBERED = re.compile(r"n(\d{1,15})")  # as NOTUNG, RANGER-DTL and we name an ancestor
_Arrangement = list[tuple[int, Sequence[int]]]  # each child, and where its numbers may start
_CHILDREN_PERMUTED = 3


def loosely(name: str) -> str:
    """A name less its case, and with underscores for spaces."""
    return name.casefold().replace(" ", "_")


@per_tree
def loose_labels(tree: SpeciesTree) -> dict[str, int]:
    """The node of each loosely spelled label that only one node has."""
    labels = [loosely(label) for label in tree.labels]
    uses = Counter(labels)
    return {label: node for node, label in enumerate(labels) if label and uses[label] == 1}


def spelling_note(tree: SpeciesTree) -> str:
    return (
        f"it spells species otherwise than the tree of {tree.origin.file}, in case or in space "
        "against underscore; they are taken as the same"
    )


def lookup_of(pairs: Iterable[tuple[str | None, int]]) -> Lookup:
    lookup: dict[str, list[int]] = {}
    for label, node in pairs:
        if label and node not in lookup.setdefault(label, []):
            lookup[label].append(node)
    return lookup


def by_tag(key: str) -> Scheme:
    """Nodes go by an annotation of the species tree, such as an identifier."""
    return partial(_by_tag, key)


def _by_tag(key: str, tree: SpeciesTree) -> Lookup | None:
    return lookup_in_order(tree.tags[key]) if key in tree.tags else None


def input_labels(tree: SpeciesTree) -> list[tuple[str, ...]]:
    """The labels that a program's own copy of `tree` may have had.

    They are all of this copy's, or those that no program numbered, or only the leaves'.
    """
    nodes = list(zip(tree.labels, tree.is_leaf.tolist(), strict=True))
    unnumbered = tuple(
        label if leaf or not NUMBERED.fullmatch(label) else "" for label, leaf in nodes
    )
    leaves = tuple(label if leaf else "" for label, leaf in nodes)
    return [tree.labels, unnumbered, leaves]


@dataclass(frozen=True, eq=False)
class Numbering:
    """Numbers given in one walk of a tree, so that they depend on the order of its children.

    A clade takes `spans[node]` consecutive numbers. Its children's clades take theirs in turn,
    and its root, if `numbered`, takes the first (`root_first`) or the last.
    """

    children: Sequence[Sequence[int]]
    spans: Sequence[int]
    numbered: Sequence[bool]
    prefix: str = ""
    root_first: bool = False

    def number(self, label: str) -> int | None:
        digits = label[len(self.prefix) :]
        is_number = label.startswith(self.prefix) and digits.isdecimal() and len(digits) < 16
        return int(digits) if is_number else None

    def _own_place(self, node: int) -> int:
        return 0 if self.root_first else self.spans[node] - 1

    def _shifts(self, node: int, children: Sequence[int]) -> Iterable[int]:
        lead = 1 if self.root_first and self.numbered[node] else 0
        return accumulate((self.spans[child] for child in children), initial=lead)

    @cached_property
    def numbers(self) -> dict[int, int]:
        """The number of each numbered node, from 0, with the children in their present order."""
        starts = [0] * len(self.spans)
        for node in reversed(range(len(starts))):
            children = self.children[node]
            for child, shift in zip(children, self._shifts(node, children), strict=False):
                starts[child] = starts[node] + shift
        nodes = (node for node, numbered in enumerate(self.numbered) if numbered)
        return {node: starts[node] + self._own_place(node) for node in nodes}

    @cached_property
    def nodes(self) -> dict[int, int]:
        """The node that has each number; of a node and its only child, the child."""
        return {number: node for node, number in reversed(self.numbers.items())}

    def labels(self, offset: int = 0) -> list[tuple[str, int]]:
        return [(f"{self.prefix}{offset + number}", node) for node, number in self.numbers.items()]

    @cached_property
    def _arrangements(self) -> dict[int, list[_Arrangement]]:
        """The orders of each node's children. Those of a wide polytomy are taken one by one,
        which allows a few orders too many."""
        found: dict[int, list[_Arrangement]] = {}
        for node, children in enumerate(self.children):
            moving = [child for child in children if self.spans[child]]
            if len(moving) > _CHILDREN_PERMUTED:
                shifts = set(self._shifts(node, []))
                for child in moving:
                    shifts |= {shift + self.spans[child] for shift in shifts}
                found[node] = [[(child, list(shifts)) for child in moving]]
            elif moving:
                found[node] = [
                    [(c, [s]) for c, s in zip(order, self._shifts(node, order), strict=False)]
                    for order in permutations(moving)
                ]
        return found

    def bearers(self, number: int, known: Mapping[int, int]) -> list[int]:
        """The nodes that have `number` in some order of children that gives the `known` numbers."""
        starts = self._possible_starts(known) if known else self._any_starts
        places = ((node, number - self._own_place(node)) for node in self.numbers)
        return [node for node, start in places if start >= 0 and starts[node] >> start & 1]

    @cached_property
    def _any_starts(self) -> list[int]:
        return self._possible_starts({})

    def _possible_starts(self, known: Mapping[int, int]) -> list[int]:
        """For each clade, the numbers at which it can start, as the bits of an integer."""
        total = self.spans[-1]
        allowed = [(1 << total) - 1] * len(self.spans)  # by what is known within the clade
        for node, number in known.items():
            start = number - self._own_place(node)
            allowed[node] = 1 << start if self.numbered[node] and 0 <= start < total else 0
        fits: dict[int, list[int]] = {}
        for node, arrangements in self._arrangements.items():
            fits[node] = [_allowed_by(one, allowed) for one in arrangements]
            allowed[node] &= _union(fits[node])
        starts = [0] * len(allowed)
        starts[-1] = allowed[-1] & 1
        for node, arrangements in reversed(self._arrangements.items()):
            for arrangement, fit in zip(arrangements, fits[node], strict=True):
                for child, shifts in arrangement:
                    reached = _union((starts[node] & fit) << shift for shift in shifts)
                    starts[child] |= reached & allowed[child]
        return starts


def _allowed_by(arrangement: _Arrangement, allowed: Sequence[int]) -> int:
    starts = -1
    for child, shifts in arrangement:
        starts &= _union(allowed[child] >> shift for shift in shifts)
    return starts


def _union(sets: Iterable[int]) -> int:
    bits = 0
    for one in sets:
        bits |= one
    return bits
