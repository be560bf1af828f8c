"""What is left of a family's samples when every branch that a transfer moved is cut."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plr_tool.model import _graph, _passes
from plr_tool.model.events import EXTANT
from plr_tool.model.graph import SampleGraph
from plr_tool.model.history import UNSTATED
from plr_tool.model.tree import Floats, Ints, ints


@dataclass(frozen=True)
class Descent:
    """The pieces in which genes pass only from parent to offspring, without their losses.

    It is a graph of distinct subtrees like a `SampleGraph`, with pieces in place of the samples. A
    piece begins at the family's origin, or where a transfer lands.
    """

    genes: tuple[str, ...]
    edge_starts: Ints
    child: Ints
    gene: Ints  # of each node, indexing `genes`; -1 for an inner one
    event: Ints
    species: Ints
    piece_species: Ints  # where each piece begins
    piece_votes: Floats
    votes: float  # of all samples

    @classmethod
    def of(cls, graph: SampleGraph, votes: Floats, genes: Sequence[str]) -> "Descent":
        """Every transfer must have its arrival. Any other genes than these count as lost."""
        numbers = {name: number for number, name in enumerate(genes)}
        gene = _passes.translate(graph.name, ints([numbers.get(name, -1) for name in graph.names]))
        gene[graph.event != EXTANT] = -1
        is_cut = graph.arrival != UNSTATED
        is_cut[graph.root_edges] = True
        stays, cuts = np.flatnonzero(~is_cut), np.flatnonzero(is_cut)
        image, kept, starts, child = _graph.pruned(
            ints(np.searchsorted(stays, graph.edge_starts)),
            graph.child[np.append(stays, cuts)],
            ints(gene >= 0),
        )
        # A piece with no gene has nothing to tell.
        cuts = cuts[image[graph.child[cuts]] >= 0]
        child = child[child >= 0]

        labels = np.array([gene, graph.event, graph.species])[:, kept]
        no_labels = np.zeros((0, len(child)), np.int32)
        number, nodes, starts, edges = _graph.distinct(
            starts, child, ints(labels), no_labels, False
        )
        landing = graph.arrival[cuts]
        return cls(
            tuple(genes),
            starts,
            number[child[edges]],
            gene=labels[0, nodes],
            event=labels[1, nodes],
            species=labels[2, nodes],
            piece_species=ints(np.where(landing >= 0, landing, graph.species[graph.child[cuts]])),
            piece_votes=graph.edge_weights(votes)[cuts],
            votes=float(votes.sum()),
        )

    @property
    def pieces(self) -> Ints:
        """The highest node of each."""
        return self.child[self.edge_starts[-1] :]

    def node_votes(self) -> Floats:
        """The votes of the samples that have each node."""
        return _graph.weights(self.edge_starts, self.child, self.piece_votes)
