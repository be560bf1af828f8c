# mypy: disable-error-code="valid-type, attr-defined, index, no-any-return, type-arg, arg-type"
# mypy: disable-error-code="untyped-decorator"
"""The passes of `lineages`, over the arrays of a `SampleGraph` and of its species tree."""

import cython
import numpy as np

from plr_tool.model import events

Ints = cython.typedef(cython.const[cython.int][::1])
Flags = cython.typedef(cython.const[cython.uchar][::1])
IntsOut = cython.typedef(cython.int[::1])

SPECIATION = cython.declare(cython.int, events.SPECIATION)
DUPLICATION = cython.declare(cython.int, events.DUPLICATION)
TRANSFER = cython.declare(cython.int, events.TRANSFER)
LOSS = cython.declare(cython.int, events.LOSS)
UNSTATED = cython.declare(cython.int, -1)
UNSAMPLED = cython.declare(cython.int, -2)


@cython.final
@cython.cclass
class _Grown:
    """A graph under construction. A node takes the edges that were added since the last one."""

    nodes: cython.int[:, ::1]  # event, species, old node, and the end of its edges
    edges: cython.int[:, ::1]  # child, arrival, old edge
    losses: IntsOut
    node_count: cython.int
    edge_count: cython.int

    def __init__(self, species: cython.int) -> None:
        self.nodes, self.edges = np.empty((256, 4), np.int32), np.empty((256, 3), np.int32)
        self.losses = np.full(species, -1, np.int32)
        self.node_count = self.edge_count = 0

    @cython.cfunc
    def edge(self, child: cython.int, arrival: cython.int, old: cython.int) -> cython.int:
        at: cython.int = self.edge_count
        if at == self.edges.shape[0]:
            self.edges = np.concatenate((self.edges, self.edges))
        self.edges[at, 0], self.edges[at, 1], self.edges[at, 2] = child, arrival, old
        self.edge_count += 1
        return at

    @cython.cfunc
    def node(self, event: cython.int, species: cython.int, old: cython.int) -> cython.int:
        at: cython.int = self.node_count
        if at == self.nodes.shape[0]:
            self.nodes = np.concatenate((self.nodes, self.nodes))
        self.nodes[at, 0], self.nodes[at, 1] = event, species
        self.nodes[at, 2], self.nodes[at, 3] = old, self.edge_count
        self.node_count += 1
        return at

    @cython.cfunc
    def loss(self, species: cython.int) -> cython.int:
        if self.losses[species] < 0:
            self.losses[species] = self.node(LOSS, species, -1)
        return self.losses[species]

    @cython.cfunc
    def source(self, node: cython.int) -> cython.int:
        return self.nodes[node, 2]

    @cython.cfunc
    def arrays(self) -> tuple:
        """The columns of the nodes and of the edges. An old number is -1 for what is new."""
        nodes, edges = np.asarray(self.nodes), np.asarray(self.edges)
        return nodes[: self.node_count].T.copy(), edges[: self.edge_count].T.copy()


@cython.final
@cython.cclass
class Passes:
    """A placed graph's arrays. Those of the species tree are `above`, `first` and `daughters`."""

    size: cython.int
    starts: Ints
    child: Ints
    arrival: Ints
    event: Ints
    species: Ints
    recipient: Ints
    above: Ints
    first: Ints
    daughters: Ints

    def __init__(self, graph: object) -> None:
        self.size, self.starts, self.child = graph.size, graph.edge_starts, graph.child
        self.arrival, self.event = graph.arrival, graph.event
        self.species, self.recipient = graph.species, graph.recipient
        tree = graph.tree
        self.above, self.first, self.daughters = tree.parent, tree.first_leaf, tree.child_counts

    @cython.cfunc
    @cython.exceptval(check=False)
    def _within(self, ancestor: cython.int, species: cython.int) -> cython.bint:
        return ancestor >= 0 and self.first[ancestor] <= species <= ancestor

    @cython.cfunc
    @cython.exceptval(check=False)
    def _end(self, edge: cython.int) -> cython.int:
        return self.species[self.child[edge]]

    def arrivals(self) -> np.ndarray:
        """Where each edge lands, if a transfer moved it or it comes from an unsampled lineage."""
        result = np.full(self.child.shape[0], UNSTATED, np.int32)
        landing: IntsOut = result
        node: cython.int
        edge: cython.int
        for node in range(self.size):
            if self.species[node] == UNSAMPLED:
                for edge in range(self.starts[node], self.starts[node + 1]):
                    if self._end(edge) >= 0:
                        stated: cython.bint = self.arrival[edge] >= 0
                        landing[edge] = self.arrival[edge] if stated else self._end(edge)
            elif self.event[node] == TRANSFER:
                self._find_moved(node, landing)
        return result

    @cython.cfunc
    def _find_moved(self, node: cython.int, landing: IntsOut) -> cython.int:
        donor: cython.int = self.species[node]
        recipient: cython.int = self.recipient[node]
        has_recipient: cython.bint = recipient not in (UNSTATED, donor)
        is_stated: cython.bint = False
        best: cython.int = -1
        best_score: cython.int = -1
        best_landing: cython.int = UNSTATED
        edge: cython.int
        for edge in range(self.starts[node], self.starts[node + 1]):
            if self.arrival[edge] not in (UNSTATED, donor):
                landing[edge], is_stated = self.arrival[edge], True
            end: cython.int = self._end(edge)
            away: cython.bint = not self._within(donor, end)
            score: cython.int = 4
            lands: cython.int = end
            if has_recipient:
                lives: cython.bint = self.event[self.child[edge]] != LOSS
                score, lands = 4 * self._within(recipient, end) + 2 * away + lives, recipient
            elif end == UNSTATED or not away:
                # It left the tree and came back to the donor or to one of its descendants.
                score = 2 * (self.arrival[edge] >= 0) + (end >= 0)
                lands = max(self.arrival[edge], end)
            if score >= best_score:
                best, best_score, best_landing = edge, score, lands
        if best >= 0 and not is_stated:
            landing[best] = best_landing
        return 0

    def beginnings(self, may_transfer: cython.bint) -> tuple[np.ndarray, np.ndarray]:
        """The species branch on which each edge begins, and whether its child is at or below it."""
        arrays = np.empty(self.child.shape[0], np.int32), np.empty(self.child.shape[0], np.bool_)
        begins: IntsOut = arrays[0]
        descends: cython.uchar[::1] = arrays[1].view(np.uint8)
        taken: IntsOut = np.full(self.above.shape[0], -1, np.int32)
        node: cython.int
        edge: cython.int
        for node in range(self.size):
            here: cython.int = self.species[node]
            if self.event[node] == SPECIATION and here >= 0 and self.daughters[here]:
                self._part(node, may_transfer, begins, taken)
                continue
            for edge in range(self.starts[node], self.starts[node + 1]):
                begins[edge] = here if self.arrival[edge] == UNSTATED else self.arrival[edge]
        for edge in range(self.child.shape[0]):
            if edge >= self.starts[self.size]:
                begins[edge] = self._end(edge)
            descends[edge] = self._within(begins[edge], self._end(edge))
        return arrays

    @cython.cfunc
    def _part(
        self, node: cython.int, may_transfer: cython.bint, begins: IntsOut, taken: IntsOut
    ) -> cython.int:
        """Send each child of a speciation to its daughter species, or else to one that is free."""
        here: cython.int = self.species[node]
        one: cython.int = self.starts[node]
        stop: cython.int = self.starts[node + 1]
        open_edges: cython.int = 0
        edge: cython.int
        for edge in range(one, stop):
            daughter: cython.int = self._end(edge)
            if daughter == here or not self._within(here, daughter):
                begins[edge] = UNSTATED
                open_edges += 1
                continue
            while self.above[daughter] != here:
                daughter = self.above[daughter]
            begins[edge], taken[daughter] = daughter, node
        if may_transfer and stop - one == 2 and begins[one] == begins[one + 1] != UNSTATED:
            last_stays: cython.bint = self._end(one + 1) == begins[one] != self._end(one)
            begins[one if last_stays else one + 1] = UNSTATED
            open_edges += 1
        if not open_edges:
            return 0
        free: list = []
        daughter = here - 1
        while daughter >= self.first[here]:
            if taken[daughter] != node:
                free.append(daughter)
            daughter = self.first[daughter] - 1
        # Speciations within speciations are how a binary gene tree fits a polytomy.
        may_return: cython.bint = may_transfer and self.daughters[here] == 2
        for edge in range(one, stop):
            if begins[edge] == UNSTATED:
                leaves: cython.bint = may_return or self._end(edge) != here
                begins[edge] = free.pop() if free and leaves else here
        return 0

    def led_down(self, begins: Ints, every_loss: cython.bint) -> tuple:
        """The graph in which each edge goes down one step at most, as `_Grown.arrays` gives it.

        With `every_loss`, a node that has no child where its event leaves a copy gets a loss.
        """
        grown: _Grown = _Grown(self.above.shape[0])
        number: IntsOut = np.empty(self.size, np.int32)
        top: IntsOut = np.empty(self.child.shape[0], np.int32)  # the first new node on each edge
        node: cython.int
        edge: cython.int
        for node in range(self.size):
            for edge in range(self.starts[node], self.starts[node + 1]):
                top[edge] = self._chain(grown, edge, number[self.child[edge]], begins[edge])
            lacking = self._lacking(node, begins) if every_loss else None
            losses = [grown.loss(species) for species in lacking] if lacking else ()
            for edge in range(self.starts[node], self.starts[node + 1]):
                is_direct: cython.bint = grown.source(top[edge]) >= 0
                grown.edge(top[edge], self.arrival[edge], edge if is_direct else -1)
            for loss in losses:
                grown.edge(loss, UNSTATED, -1)
            number[node] = grown.node(self.event[node], self.species[node], node)
        for edge in range(self.starts[self.size], self.child.shape[0]):
            grown.edge(number[self.child[edge]], UNSTATED, edge)
        return grown.arrays()

    @cython.cfunc
    def _chain(
        self, grown: _Grown, edge: cython.int, below: cython.int, begin: cython.int
    ) -> cython.int:
        """Add what happens along an edge, from its end upwards, and give the highest new node."""
        end: cython.int = self._end(edge)
        if begin == end or begin < 0 or end == UNSAMPLED:
            return below
        if end == UNSTATED:
            return grown.node(LOSS, begin, self.child[edge])
        if not self._within(begin, end):
            loss: cython.int = grown.loss(begin)
            grown.edge(below, end, edge)
            grown.edge(loss, UNSTATED, -1)
            return grown.node(TRANSFER, begin, -1)
        while end != begin:
            losses = [grown.loss(one) for one in self._daughters_of(self.above[end]) if one != end]
            grown.edge(below, UNSTATED, edge)
            for loss in losses:
                grown.edge(loss, UNSTATED, -1)
            end, edge = self.above[end], -1
            below = grown.node(SPECIATION, end, -1)
        return below

    @cython.cfunc
    def _daughters_of(self, species: cython.int) -> list:
        found: list = []
        daughter: cython.int = species - 1
        while daughter >= self.first[species]:
            found.append(daughter)
            daughter = self.first[daughter] - 1
        found.reverse()
        return found

    @cython.cfunc
    def _lacking(self, node: cython.int, begins: Ints) -> list:
        here: cython.int = self.species[node]
        one: cython.int = self.starts[node]
        stop: cython.int = self.starts[node + 1]
        edge: cython.int  # noqa: F842
        if here < 0 or one == stop:
            return []
        if self.event[node] == SPECIATION:
            entered = {begins[edge] for edge in range(one, stop)}
            return [daughter for daughter in self._daughters_of(here) if daughter not in entered]
        staying = sum([self.arrival[edge] == UNSTATED for edge in range(one, stop)])
        return [here] if staying < (2 if self.event[node] == DUPLICATION else 1) else []

    def reached(self, begins: Ints, descends: Flags, ends_branch: Flags) -> np.ndarray:
        """Two rows: the lineages that reach each species branch's end, and the samples with any."""
        result = np.zeros((2, self.above.shape[0]), np.int64)
        counts: cython.longlong[:, ::1] = result
        last_sample: IntsOut = np.full(self.above.shape[0], -1, np.int32)
        waiting: IntsOut = np.empty(self.child.shape[0], np.int32)
        sample: cython.int
        edge: cython.int
        for sample in range(self.starts[self.size], self.child.shape[0]):
            waiting[0] = sample
            count: cython.int = 1
            while count:
                count -= 1
                node: cython.int = self.child[waiting[count]]
                branch: cython.int = self.species[node]
                top: cython.int = begins[waiting[count]] if descends[waiting[count]] else branch
                passes: cython.bint = ends_branch[node]
                while True:
                    if passes:
                        counts[0, branch] += 1
                        counts[1, branch] += last_sample[branch] != sample
                        last_sample[branch] = sample
                    if branch == top:
                        break
                    branch, passes = self.above[branch], True
                for edge in range(self.starts[node], self.starts[node + 1]):
                    waiting[count] = edge
                    count += 1
        return result

    def overlaps(self, begins: Ints, stays: Flags, ends_branch: Flags) -> list:
        """The fields of each `lineages.Overlap`. An edge `stays` unless a transfer moved it."""
        uses: IntsOut = self._uses(begins, stays, ends_branch)
        below: dict = {}  # for each node, its lineages at each point of the species tree
        rows: list = []
        node: cython.int
        edge: cython.int
        point: cython.int
        for node in range(self.size):
            if not uses[node]:
                continue
            here: cython.int = self.species[node]
            own: dict = {2 * here + 1: 1} if ends_branch[node] else {}
            shared: dict = {}
            for edge in range(self.starts[node], self.starts[node + 1]):
                if not stays[edge]:
                    continue
                uses[self.child[edge]] -= 1
                theirs: dict = below[self.child[edge]]
                if uses[self.child[edge]]:
                    theirs = theirs.copy()
                else:
                    del below[self.child[edge]]
                branch: cython.int = self._end(edge)
                while branch != begins[edge]:
                    theirs[2 * branch] = 1
                    branch = self.above[branch]
                    theirs[2 * branch + 1] = 1
                if branch != here:
                    theirs[2 * branch] = 1
                own = self._merged(node, own, theirs, shared)
            below[node] = own
            if shared:
                homes = {
                    self._end(edge) for edge in range(self.starts[node], self.starts[node + 1])
                }
                for point, surplus in shared.items():
                    rows.append((node, point // 2, point % 2, surplus, point // 2 in homes))
        return rows

    @cython.cfunc
    def _uses(self, begins: Ints, stays: Flags, ends_branch: Flags) -> IntsOut:
        """How often each node's lineages are needed: by itself if they overlap, and by parents."""
        uses: IntsOut = np.zeros(self.size, np.int32)
        taken: IntsOut = np.full(self.above.shape[0], -1, np.int32)
        node: cython.int
        edge: cython.int
        for node in range(self.size - 1, -1, -1):
            if ends_branch[node]:
                taken[self.species[node]] = node
            for edge in range(self.starts[node], self.starts[node + 1]):
                if stays[edge] and self.event[node] != DUPLICATION:
                    if taken[begins[edge]] == node:
                        uses[node] = max(uses[node], 1)
                    taken[begins[edge]] = node
            for edge in range(self.starts[node], self.starts[node + 1]):
                if uses[node] and stays[edge]:
                    uses[self.child[edge]] += 1
        return uses

    @cython.cfunc
    def _merged(self, node: cython.int, larger: dict, smaller: dict, shared: dict) -> dict:
        """The lineages of both. What they have in common under a speciation goes to `shared`."""
        if len(larger) < len(smaller):
            larger, smaller = smaller, larger
        point: cython.int
        count: cython.int
        for point, count in smaller.items():
            before: cython.int = larger.get(point, 0)
            if before and self.event[node] != DUPLICATION:
                are_genes: cython.bint = point % 2 and not self.daughters[point // 2]
                common: cython.int = min(before, count)
                if are_genes and point // 2 == self.species[node]:
                    common = 1
                shared[point] = shared.get(point, 0) + common
                count -= 0 if are_genes else common
            larger[point] = before + count
        return larger
