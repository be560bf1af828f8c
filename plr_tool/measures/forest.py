"""Trees on the same genes, laid end to end for the kernels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from plr_tool.caching import cached_property
from plr_tool.model import _graph, _passes
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Ints, Tree, ints

_STEPS_PER_TASK = 5_000_000  # a few hundredths of a second, so that Ctrl-C is heard
# Only trees this close together share subtrees. To measure one again is quicker than to fetch its
# costs from memory: by a third, for 1,000 random trees.
_NODES_SHARING = 1 << 16


@dataclass(frozen=True)
class Forest:
    """Tree t owns the nodes `starts[t]` to `starts[t + 1]`; `parent` counts from that start."""

    starts: Ints
    parent: Ints
    event: Ints
    species: Ints
    gene: Ints  # a leaf's number, the same in every tree; -1 for an inner node
    gene_count: int
    species_tree: SpeciesTree

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def labels(self) -> Ints:
        """The rows gene, species and event."""
        return np.array((self.gene, self.species, self.event))

    def as_graph(self) -> tuple[Ints, Ints, Ints]:
        """`edge_starts` and `child` as in a `SampleGraph`, and the distinct subtrees' `labels`."""
        firsts = self.starts[:-1].repeat(self.starts[1:] - self.starts[:-1])
        starts, child = _graph.edges_of(np.where(self.parent < 0, -1, self.parent + firsts))
        labels = np.array((self.gene, self.species, self.event, firsts // _NODES_SHARING))
        no_labels = np.empty((0, len(child)), np.int32)
        number, nodes, starts, edges = _graph.distinct(starts, child, labels, no_labels, True)
        return starts, number[child[edges]], self.labels.take(nodes, axis=1)

    def split(self, count: int) -> tuple["Forest", "Forest"]:
        """The first `count` trees, and the others."""
        return self.part(0, count), self.part(count, len(self))

    def part(self, first: int, stop: int) -> "Forest":
        nodes = slice(self.starts[first], self.starts[stop])
        return Forest(
            self.starts[first : stop + 1] - self.starts[first],
            self.parent[nodes],
            self.event[nodes],
            self.species[nodes],
            self.gene[nodes],
            self.gene_count,
            self.species_tree,
        )

    @classmethod
    def of(cls, trees: Sequence[Reconciliation]) -> "Forest":
        """The trees must have one gene set, without repeats, and one species tree."""
        first = trees[0]
        count = len(first.genes)
        numbers = dict(zip(first.genes, range(count), strict=True))
        event = np.concatenate([tree.event for tree in trees])
        gene = _passes.gene_numbers(event, [tree.names for tree in trees], numbers)
        return cls(
            starts=ints([0, *accumulate(tree.size for tree in trees)]),
            parent=np.concatenate([tree.parent for tree in trees]),
            event=event,
            species=np.concatenate([tree.species for tree in trees]),
            gene=gene,
            gene_count=count,
            species_tree=first.species_tree,
        )


def joined(parents: Sequence[Ints]) -> Tree:
    """Several trees under one added root, so that one pass serves them all."""
    sizes = [len(parent) for parent in parents]
    ends = np.cumsum(sizes)
    parent = np.concatenate(parents) + np.repeat(ends - sizes, sizes)
    parent[ends - 1] = ends[-1]
    return Tree(ints(np.append(parent, -1)))


def in_threads(work: Callable[[int, int], object], rows: int, steps: int, threads: int) -> None:
    """Call `work(first, stop)` over all rows, each of which takes about `steps` node visits."""
    batch = max(1, _STEPS_PER_TASK // max(steps, 1))
    tasks = [(first, min(first + batch, rows)) for first in range(0, rows, batch)]
    if threads <= 1 or len(tasks) <= 1:
        for task in tasks:
            work(*task)
        return
    from concurrent.futures import ThreadPoolExecutor  # a small job need not wait for it

    pool = ThreadPoolExecutor(threads)
    try:
        for done in [pool.submit(work, *task) for task in tasks]:
            done.result()
    finally:
        pool.shutdown(cancel_futures=True)
