# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg, arg-type"
# mypy: disable-error-code="untyped-decorator"
"""The pass of `counts` that enters a graph's events in the books of the species branches."""

import cython
import numpy as np

from plr_tool.model import events

Ints = cython.typedef(cython.const[cython.int][::1])
Flags = cython.typedef(cython.const[cython.uchar][::1])
Floats = cython.typedef(cython.const[cython.double][::1])

DUPLICATION = cython.declare(cython.int, events.DUPLICATION)
LOSS = cython.declare(cython.int, events.LOSS)
# The rows of the table, in the order of `counts.COUNTS`. A gain's kind is its row.
DUPLICATIONS = cython.declare(cython.int, 0)
TRANSFERS_IN = cython.declare(cython.int, 1)
TRANSFERS_OUT = cython.declare(cython.int, 2)
LOSSES = cython.declare(cython.int, 3)
ORIGINATIONS = cython.declare(cython.int, 4)
COPIES = cython.declare(cython.int, 5)


@cython.final
@cython.cclass
class Books:
    """Has what a `counts.BranchCounts` has, once it is made."""

    table = cython.declare(object, visibility="readonly")
    gains = cython.declare(list, visibility="readonly")
    losses_are_inferred = cython.declare(cython.bint, visibility="readonly")
    has_conflicts = cython.declare(cython.bint, visibility="readonly")
    is_unbalanced = cython.declare(cython.bint, visibility="readonly")

    cells: cython.double[:, ::1]
    weight: Floats
    starts: Ints
    child: Ints
    event: Ints
    species: Ints
    outside: Flags
    daughters: Ints

    def __init__(self, lines: object) -> None:
        graph = lines.graph
        self.weight, self.starts, self.child = graph.weights(), graph.edge_starts, graph.child
        self.event, self.species = graph.event, graph.species
        self.outside, self.daughters = lines.outside.view(np.uint8), graph.tree.child_counts
        self.losses_are_inferred = self.has_conflicts = self.is_unbalanced = False
        self.gains, self.table = [], np.zeros((7, graph.tree.size))
        self.table[COPIES:] = lines.reached()
        self.cells = self.table

        self._originations()
        self._duplications()
        self._overlaps(lines.overlaps())
        self._transfers(graph.arrival, lines.begins, lines.hidden_transfers)
        self._losses(graph.tree.parent)

    @cython.cfunc
    @cython.boundscheck(True)
    def _gain(
        self,
        kind: cython.int,
        node: cython.int,
        below: cython.int,
        species: cython.int,
        recipient: cython.int,
        times: cython.double,
    ) -> cython.int:
        self.gains.append((kind, node, below, species, recipient, times))
        self.cells[kind, recipient] += times
        if kind == TRANSFERS_IN:
            self.cells[TRANSFERS_OUT, species] += times
        return 0

    @cython.cfunc
    def _originations(self) -> cython.int:
        edge: cython.int
        for edge in range(self.starts[self.event.shape[0]], self.child.shape[0]):
            root: cython.int = self.child[edge]
            if not self.outside[root]:
                here: cython.int = self.species[root]
                here = self.daughters.shape[0] - 1 if here < 0 else here
                self._gain(ORIGINATIONS, root, root, here, here, 1)
        return 0

    @cython.cfunc
    def _duplications(self) -> cython.int:
        node: cython.int
        edge: cython.int
        for node in range(self.event.shape[0]):
            if self.event[node] != DUPLICATION:
                continue
            here: cython.int = self.species[node]
            children: cython.int = self.starts[node + 1] - self.starts[node]
            if not self.outside[node]:
                times: cython.double = self.weight[node] * max(children - 1, 1)
                self._gain(DUPLICATIONS, node, node, here, here, times)
            # Some programs flatten the losses of a lineage into the duplication above it.
            for edge in range(self.starts[node], self.starts[node + 1]):
                below: cython.int = self.child[edge]
                if children > 2 and self.event[below] == LOSS and self.species[below] != here:
                    self.is_unbalanced = True
        return 0

    @cython.cfunc
    def _overlaps(self, overlaps: list) -> cython.int:
        node: cython.int
        branch: cython.int
        for node, branch, at_end, surplus, is_home in overlaps:
            if not (at_end and surplus):
                continue
            times: cython.double = self.weight[node] * surplus
            if self.daughters[branch]:
                self.cells[COPIES, branch] -= times
            else:  # genes of one species that speciations alone part are copies all the same
                self._gain(DUPLICATIONS, node, node, branch, branch, times)
                self.is_unbalanced = True
            fits_polytomy = branch == self.species[node] and self.daughters[branch] > 2
            if is_home and not fits_polytomy:
                self.has_conflicts = True
        return 0

    @cython.cfunc
    def _transfers(self, arrival: Ints, begins: Ints, hidden: list) -> cython.int:
        """Those that the file states, and those that it hides."""
        hiding: set = set(hidden)
        node: cython.int
        edge: cython.int
        for node in range(self.event.shape[0]):
            here: cython.int = self.species[node]
            times: cython.double = self.weight[node]
            for edge in range(self.starts[node], self.starts[node + 1]):
                below: cython.int = self.child[edge]
                if arrival[edge] >= 0:
                    self._gain(TRANSFERS_IN, node, below, here, arrival[edge], times)
                if hiding and edge in hiding:
                    donor: cython.int = here if begins[edge] < 0 else begins[edge]
                    self._gain(TRANSFERS_IN, node, below, donor, self.species[below], times)
        return 0

    @cython.cfunc
    def _losses(self, above: Ints) -> cython.int:
        """What balances each branch, set against the losses that the file lists."""
        listed: cython.double[::1] = np.zeros(above.shape[0])
        unlisted: cython.double = 0
        node: cython.int
        branch: cython.int
        for node in range(self.event.shape[0]):
            if self.event[node] == LOSS:
                unlisted -= self.weight[node]
                if self.species[node] >= 0 and not self.outside[node]:
                    listed[self.species[node]] += self.weight[node]
        for branch in range(above.shape[0]):
            lost: cython.double = self.cells[COPIES, above[branch]] if above[branch] >= 0 else 0
            lost += self.cells[ORIGINATIONS, branch] + self.cells[DUPLICATIONS, branch]
            lost += self.cells[TRANSFERS_IN, branch] - self.cells[COPIES, branch]
            self.cells[LOSSES, branch] = lost
            unlisted += lost
            # A loss listed on a polytomy may stand for some of its daughters.
            if listed[branch] > lost and self.daughters[branch] <= 2:
                self.is_unbalanced = True
        self.losses_are_inferred = unlisted > 0
        return 0
