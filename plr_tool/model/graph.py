"""A family's samples as one graph, in which a subtree that recurs is stored once.

A node is a distinct labelled subtree, and children come before their parents. Node v has the
edges `edge_starts[v]` to `edge_starts[v + 1]`, in the file's order, and each leads to its `child`.
After those comes one edge for each sample, in the samples' order, which leads to its root.

The columns are those of a `History`. What belongs to a branch (`arrival`, `lengths`) runs over the
edges, and the rest over the nodes. Lengths and supports are part of a subtree, so nothing of a
sample is lost, and a mean over the samples is a mean over the nodes or edges by their weights:

    graph = SampleGraph.of(histories)     # a job has them from `runs.graphs.graphs_of(family)`
    weight = graph.weights(shares)        # of each node; `edge_weights` likewise
    reduced, image = graph.reduction()    # the paper's reconciliations, as a smaller graph
    graph.history(3)                      # for those who want a tree

A single tree is the graph of one sample.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from plr_tool.caching import cached_property
from plr_tool.errors import Origin
from plr_tool.model import _graph, _passes
from plr_tool.model.events import DUPLICATION, EXTANT, TRANSFER
from plr_tool.model.history import UNSAMPLED, UNSTATED, History
from plr_tool.model.naming import Naming
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Ints, Mask, ints, pick

_NODE_COLUMNS = ("event", "species", "recipient", "name", "supports")
_EDGE_COLUMNS = ("arrival", "lengths")
_BY_LABEL = Naming()


class Details(NamedTuple):
    """What a `History` has besides its tree."""

    origin: Origin
    notes: tuple[str, ...] = ()
    lists_losses: bool = False
    stated_losses: int | None = None
    family: str = ""

    @classmethod
    def of(cls, history: History) -> "Details":
        return cls(*[getattr(history, field) for field in cls._fields])


@dataclass(frozen=True, eq=False, repr=False)
class SampleGraph:
    """Histories that share their `labels`, and so their species tree once they are placed."""

    edge_starts: Ints
    child: Ints
    arrival: Ints
    lengths: Floats
    event: Ints
    species: Ints
    recipient: Ints
    name: Ints  # indexes `names`; -1 for none
    supports: Floats
    names: tuple[str, ...]
    labels: tuple[str, ...]
    species_tree: SpeciesTree | None
    details: tuple[Details, ...]  # of each sample
    naming: Naming = _BY_LABEL

    def __repr__(self) -> str:
        return f"<SampleGraph of {len(self)} samples in {self.size} nodes>"

    def __len__(self) -> int:
        return len(self.details)

    def __getstate__(self) -> dict[str, Any]:
        state = {name: getattr(self, name) for name in self.__dataclass_fields__}
        for name in ("edge_starts", "child", *_EDGE_COLUMNS, *_NODE_COLUMNS):
            state[name] = _Packed(state[name])
        return state

    def changed(self, **fields: Any) -> "SampleGraph":
        copy = object.__new__(SampleGraph)
        _passes.copy_fields(self.__dataclass_fields__, self.__dict__, fields, copy.__dict__)
        return copy

    @classmethod
    def of(cls, histories: Sequence[History]) -> "SampleGraph":
        """The histories must be placed in one species tree, or in equal copies of it."""
        first, known = histories[0], dict[str, int]()

        def column(name: str) -> Any:
            if len(histories) == 1:
                return getattr(first, name)
            return np.concatenate([getattr(history, name) for history in histories])

        parent = column("parent")
        if len(histories) > 1:
            sizes = [history.size for history in histories]
            parent += np.repeat(ints([0, *accumulate(sizes[:-1])]), sizes) * (parent >= 0)
        edge_starts, child = _graph.edges_of(parent)
        name = _passes.encode([name for history in histories for name in history.names], known)
        graph = cls(
            edge_starts,
            child,
            arrival=column("arrival")[child],
            lengths=column("lengths")[child],
            event=column("event"),
            species=column("species"),
            recipient=column("recipient"),
            name=name,
            supports=column("supports"),
            names=tuple(known),
            labels=first.labels,
            species_tree=first.species_tree,
            details=tuple(map(Details.of, histories)),
        )
        return graph if len(histories) == 1 else graph.shared()[0]

    @classmethod
    def joined(cls, graphs: Sequence["SampleGraph"]) -> "SampleGraph":
        """The samples of all, in order. The graphs must be placed in one species tree."""
        if len(graphs) == 1:
            return graphs[0]
        known: dict[str, int] = {}
        names = [_passes.translate(one.name, _passes.encode([*one.names], known)) for one in graphs]
        firsts = accumulate((one.size for one in graphs[:-1]), initial=0)

        def over_edges(columns: list[Any]) -> Any:
            cuts = [len(column) - len(one) for column, one in zip(columns, graphs, strict=True)]
            parts = [np.split(column, [cut]) for column, cut in zip(columns, cuts, strict=True)]
            return np.concatenate([part[0] for part in parts] + [part[1] for part in parts])

        columns = {
            key: np.concatenate([getattr(one, key) for one in graphs]) for key in _NODE_COLUMNS
        }
        columns |= {key: over_edges([getattr(one, key) for one in graphs]) for key in _EDGE_COLUMNS}
        whole = graphs[0].changed(
            edge_starts=ints(np.cumsum(np.concatenate([[0], *(g.child_counts for g in graphs)]))),
            child=over_edges([one.child + at for one, at in zip(graphs, firsts, strict=True)]),
            names=tuple(known),
            details=tuple(details for one in graphs for details in one.details),
            **(columns | {"name": np.concatenate(names)}),
        )
        return whole.shared()[0]

    def shared(self, any_order: bool = False) -> tuple["SampleGraph", Ints]:
        """The graph with equal subtrees made one, and each node's new number."""
        number, nodes, edge_starts, edges = _graph.distinct(
            self.edge_starts,
            self.child,
            _as_rows([getattr(self, name) for name in _NODE_COLUMNS]),
            _as_rows([getattr(self, name) for name in _EDGE_COLUMNS]),
            any_order,
        )
        return self.select(nodes, edges, edge_starts, number[self.child[edges]]), number

    def select(self, nodes: Ints, edges: Ints, edge_starts: Ints, child: Ints) -> "SampleGraph":
        """A graph of another shape, with the columns of these nodes and edges."""
        columns = {name: getattr(self, name).take(nodes) for name in _NODE_COLUMNS}
        columns |= {name: getattr(self, name).take(edges) for name in _EDGE_COLUMNS}
        return self.changed(edge_starts=edge_starts, child=child, **columns)

    def of_samples(self, samples: Sequence[int]) -> "SampleGraph":
        """The graph of these samples alone, in this order."""
        if list(samples) == list(range(len(self))):
            return self
        used = self.weights(np.bincount(samples, minlength=len(self))) > 0
        nodes = ints(np.flatnonzero(used))
        edges = ints(np.append(np.flatnonzero(used[self.owner]), self.root_edges[ints(samples)]))
        edge_starts = ints(np.append(0, np.cumsum(self.child_counts[nodes])))
        graph = self.select(nodes, edges, edge_starts, ints(np.cumsum(used) - 1)[self.child[edges]])
        return graph.changed(details=pick(self.details, ints(samples)))

    @property
    def size(self) -> int:
        return len(self.event)

    @property
    def tree(self) -> SpeciesTree:
        """The species tree of a placed graph."""
        if self.species_tree is None:
            raise ValueError("the samples are not placed in a species tree")
        return self.species_tree

    @property
    def roots(self) -> Ints:
        """The node that each sample is."""
        return self.child[self.edge_starts[-1] :]

    @property
    def root_edges(self) -> Ints:
        return np.arange(self.edge_starts[-1], len(self.child), dtype=np.int32)

    @cached_property
    def child_counts(self) -> Ints:
        return self.edge_starts[1:] - self.edge_starts[:-1]

    @cached_property
    def owner(self) -> Ints:
        """The node that each edge leaves. The samples' own edges are not among these."""
        return np.arange(self.size, dtype=np.int32).repeat(self.child_counts)

    def weights(self, of_samples: ArrayLike | None = None) -> Floats:
        """How often each node occurs, with each sample counted once or by its given weight."""
        given = np.ones(len(self)) if of_samples is None else np.array(of_samples, np.float64)
        return _graph.weights(self.edge_starts, self.child, given)

    def edge_weights(self, of_samples: ArrayLike | None = None) -> Floats:
        given = np.ones(len(self)) if of_samples is None else np.array(of_samples, np.float64)
        return np.append(self.weights(given)[self.owner], given)

    def sum_below(self, values: ArrayLike) -> NDArray[np.uint64]:
        """For each node, the sum of these whole numbers over its subtree, modulo 2**64."""
        total = np.array(values, np.uint64)
        with np.errstate(over="ignore"):
            _graph.add_up(self.edge_starts, self.child, total)
        return total

    @cached_property
    def subtree_sizes(self) -> Ints:
        return ints(self.sum_below(np.ones(self.size)))

    def unfolded(self, edge: int) -> tuple[Ints, Ints]:
        """The tree below an edge, in postorder: the edge above each node, and each one's parent."""
        return _graph.unfolded(self.edge_starts, self.child, self.subtree_sizes, edge)

    @cached_property
    def clade_keys(self) -> NDArray[np.uint64]:
        """A number for the genes below each node, the same in every graph of this process.

        It is the sum of their names' hashes, so two clades share it by a chance of one in 2**64.
        """
        keys = np.array([*map(hash, self.names), 0], np.int64).view(np.uint64)
        return self.sum_below(keys[self.name] * (self.event == EXTANT))

    def genes_below(self, node: int) -> list[str]:
        return _graph.genes_below(
            self.edge_starts, self.child, self.event, self.name, self.names, node
        )

    def history(self, sample: int = 0) -> History:
        edges, parent = self.unfolded(int(self.edge_starts[-1]) + sample)
        nodes = self.child.take(edges)
        return History(
            parent=parent,
            event=self.event.take(nodes),
            names=pick((*self.names, ""), self.name.take(nodes)),
            species=self.species.take(nodes),
            labels=self.labels,
            arrival=self.arrival.take(edges),
            recipient=self.recipient.take(nodes),
            lengths=self.lengths.take(edges),
            supports=self.supports.take(nodes),
            species_tree=self.species_tree,
            naming=self.naming,
            **self.details[sample]._asdict(),
        )

    def histories(self) -> Iterator[History]:
        """The repeats of a sample share its arrays."""
        known: dict[object, History] = {}
        branches = (self.child, self.arrival, self.lengths.view(np.int64))
        for sample, key in enumerate(
            np.transpose([one[-len(self) :] for one in branches]).tolist()
        ):
            if same := known.get(tuple(key)):
                yield same.changed(**self.details[sample]._asdict())
            else:
                yield known.setdefault(tuple(key), self.history(sample))

    __iter__ = histories

    def translated(self, nodes: Ints, tree: SpeciesTree) -> "SampleGraph":
        """The graph in `tree`, given the node there for each of its labels."""
        columns = ("species", "arrival", "recipient")
        moved = {name: _passes.translate(getattr(self, name), ints(nodes)) for name in columns}
        return self.changed(labels=tree.labels, species_tree=tree, **moved)

    def with_departures(self) -> tuple["SampleGraph", Mask, Ints]:
        """The graph with each unsampled node in the species where its lineage last left the tree.

        Also gives those nodes, and each node's old number: a subtree that left from two species
        becomes two.
        """
        if UNSAMPLED not in self.species:
            return self, np.zeros(self.size, bool), np.arange(self.size, dtype=np.int32)
        trees = [self.unfolded(edge) for edge in self.root_edges.tolist()]
        above = np.concatenate([edges for edges, _ in trees])
        firsts = accumulate((len(edges) for edges, _ in trees[:-1]), initial=0)
        parents, species = [], []
        for (edges, parent), first in zip(trees, firsts, strict=True):
            parents.append(np.append(parent[:-1] + first, -1))
            species.append(_passes.inherit(parent, self.species[self.child[edges]]))
        old, left = self.child[above], np.concatenate(species)
        left[left < 0] = self.tree.root
        left[self.species[old] == UNSTATED] = UNSTATED
        edge_starts, child = _graph.edges_of(ints(np.concatenate(parents)))
        number, nodes, edge_starts, edges = _graph.distinct(
            edge_starts, child, np.array([old, left]), np.zeros((0, len(child)), np.int32), False
        )
        graph = self.select(old[nodes], above[child[edges]], edge_starts, number[child[edges]])
        return graph.changed(species=left[nodes]), graph.species == UNSAMPLED, old[nodes]

    def reduction(self) -> tuple["SampleGraph", Ints]:
        """The paper's reconciliations of placed samples, each of which must have a gene.

        The result has only events, species and genes, so more of it is shared. Its `names` are the
        genes in alphabetical order, and children go by their numbers. Also gives, for each node
        here, the first node there at or below it, or -1 if all its genes are lost. That of an
        unsampled node is sure only if `with_departures` has kept it whole.
        """
        graph, outside, old = self.with_departures()
        is_gene = graph.event == EXTANT
        image, kept, edge_starts, child = _graph.pruned(
            graph.edge_starts, graph.child, ints(is_gene)
        )
        for sample in np.flatnonzero(image[graph.roots] < 0).tolist():
            raise self.details[sample].origin.error("every gene of the family is lost")
        event = graph.event[kept]
        event[outside[kept] & (event != EXTANT) & (event != DUPLICATION)] = TRANSFER
        genes = sorted(np.unique(graph.name[is_gene]).tolist(), key=self.names.__getitem__)
        rank = np.full(len(self.names) + 1, -1, np.int32)
        rank[genes] = np.arange(len(genes))
        reduced, number = graph.changed(
            edge_starts=edge_starts,
            child=child,
            arrival=np.full(len(child), UNSTATED, np.int32),
            lengths=np.full(len(child), np.nan),
            event=event,
            species=graph.species[kept],
            recipient=np.full(len(kept), UNSTATED, np.int32),
            name=rank[np.where(is_gene, graph.name, -1)[kept]],
            supports=np.full(len(kept), np.nan),
            names=pick(self.names, ints(genes)),
            details=tuple(
                Details(one.origin, one.notes, family=one.family) for one in self.details
            ),
        ).shared(any_order=True)
        images = np.empty(self.size, np.int32)
        images[old] = _passes.translate(image, number)
        return reduced, images


@dataclass(frozen=True)
class GraphSample:
    """A sample that has not been made a `History`, since nobody has asked for one."""

    graph: SampleGraph
    index: int

    def history(self) -> History:
        return self.graph.history(self.index)


def _as_rows(columns: Sequence[NDArray[Any]]) -> Ints:
    """The columns as rows of whole numbers; a fraction takes two."""
    rows: list[Ints] = []
    for column in columns:
        if column.dtype == np.int32:
            rows.append(column)
        elif not np.isnan(column).all():
            rows += list(np.ascontiguousarray(column).view(np.int32).reshape(-1, 2).T)
    return np.array(rows)


class _Packed:
    """Pickles as the array that it holds, in fewer bytes."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values

    def __reduce__(self) -> tuple[Any, ...]:
        values = self.values
        if values.dtype != np.int32:
            known = ~np.isnan(values)
            return _spread, (len(values), np.packbits(known).tobytes(), values[known].tobytes())
        narrow = np.min_scalar_type(-max(int(values.max()), -int(values.min())) - 1)
        return _widened, (values.astype(narrow).tobytes(), narrow.str)


def _spread(size: int, known: bytes, numbers: bytes) -> Floats:
    values = np.full(size, np.nan)
    values[np.unpackbits(np.frombuffer(known, np.uint8), count=size) > 0] = np.frombuffer(numbers)
    return values


def _widened(numbers: bytes, kind: str) -> Ints:
    return np.frombuffer(numbers, kind).astype(np.int32)
