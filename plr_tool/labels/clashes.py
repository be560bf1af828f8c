"""Tells a living species from an ancestor to which a program gave the same name.

Each use of such a label keeps the meanings that suit the neighbouring gene nodes.
"""

from collections.abc import Mapping, Sequence
from itertools import permutations, product

import numpy as np

from plr_tool.model.events import DUPLICATION, EXTANT, SPECIATION, TRANSFER
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Ints

_SPECIES, _ARRIVAL, _RECIPIENT = range(3)
_Use = tuple[int, int]  # one of those three, and a gene node


def settle_clashes(
    history: History, tree: SpeciesTree, bound: Sequence[Ints], clashes: Mapping[int, Sequence[int]]
) -> None:
    """Write into `bound` (species, arrivals and recipients) each use that has only one meaning.

    `clashes` gives the leaf and the ancestor for each label, by its index.
    """
    meanings: dict[_Use, list[int]] = {}
    for kind, labels in enumerate((history.species, history.arrival, history.recipient)):
        for node in np.flatnonzero(np.isin(labels, list(clashes))).tolist():
            both = list(clashes[int(labels[node])])
            if kind == _SPECIES and history.event[node] in (EXTANT, SPECIATION):
                both = [one for one in both if tree.is_leaf[one] == (history.event[node] == EXTANT)]
            meanings[kind, node] = both
    uses = _Uses(history, tree, bound, meanings)
    uses.narrow(adjacent=False)
    if history.lists_losses:
        uses.narrow(adjacent=True)
    for (kind, node), left in meanings.items():
        if len(left) == 1:
            bound[kind][node] = left[0]


class _Uses:
    def __init__(
        self,
        history: History,
        tree: SpeciesTree,
        bound: Sequence[Ints],
        meanings: dict[_Use, list[int]],
    ) -> None:
        self.history, self.tree, self.bound, self.meanings = history, tree, bound, meanings

    def narrow(self, adjacent: bool) -> None:
        """Drop meanings until none can be. `adjacent`: no branch skips a species."""
        waiting = dict.fromkeys(use for use, left in self.meanings.items() if len(left) > 1)
        while waiting:
            use, _ = waiting.popitem()
            before, fitting = self.meanings[use], []
            for meaning in before:
                self.meanings[use] = [meaning]
                if all(self._fits(node, adjacent) for node in self._nodes_with(use)):
                    fitting.append(meaning)
            self.meanings[use] = fitting if len(fitting) == 1 else before
            if len(fitting) == 1:
                for node in self._nodes_with(use):
                    near = product(range(3), (node, *self.history.children[node]))
                    waiting |= {one: None for one in near if len(self.meanings.get(one, ())) > 1}

    def _nodes_with(self, use: _Use) -> list[int]:
        node = use[1]
        return [node] if node == self.history.root else [node, int(self.history.parent[node])]

    def _options(self, kind: int, node: int) -> list[int]:
        return self.meanings.get((kind, node)) or [int(self.bound[kind][node])]

    def _reaches(self, start: int, end: int, adjacent: bool) -> bool:
        if start < 0 or end < 0:
            return True
        return start == end if adjacent else bool(self.tree.contains(start, end))

    def _leads_to(self, start: int, child: int, adjacent: bool) -> bool:
        return any(self._reaches(start, end, adjacent) for end in self._options(_SPECIES, child))

    def _fits(self, node: int, adjacent: bool) -> bool:
        """Whether the node's own branch, and those to its children, can be walked."""
        if not any(self._leads_to(one, node, adjacent) for one in self._options(_ARRIVAL, node)):
            return False
        return any(
            self._fits_children(node, here, adjacent) for here in self._options(_SPECIES, node)
        )

    def _fits_children(self, node: int, here: int, adjacent: bool) -> bool:
        history = self.history
        staying = [child for child in history.children[node] if history.arrival[child] < 0]
        if history.event[node] == TRANSFER and len(staying) > 1:
            return any(
                self._leads_to(here, stays, adjacent) and self._leads_to(there, moves, adjacent)
                for stays, moves in permutations(staying, 2)
                for there in self._options(_RECIPIENT, node)
            )
        if history.event[node] == DUPLICATION and history.naming.parsimonious and len(staying) == 2:
            pairs = product(*(self._options(_SPECIES, child) for child in staying))
            return any(min(pair) < 0 or self.tree.lca(*pair) == here for pair in pairs)
        starts = [here]
        if history.event[node] == SPECIATION and here >= 0:
            starts = self.tree.children[here]
        return all(any(self._leads_to(one, child, adjacent) for one in starts) for child in staying)
