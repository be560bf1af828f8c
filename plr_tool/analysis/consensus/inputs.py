"""All samples of a family in one graph, with the same say for each method."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import lcm

import numpy as np
from numpy.typing import ArrayLike

from plr_tool.analysis.shared.partners import leaf_mismatch, no_partner
from plr_tool.analysis.shared.settings import Settings
from plr_tool.caching import cached_property
from plr_tool.errors import InputError, LeftOut, listing
from plr_tool.measures.productions import Productions
from plr_tool.model import _passes
from plr_tool.model.events import EXTANT
from plr_tool.model.graph import SampleGraph
from plr_tool.model.history import UNSAMPLED, UNSTATED
from plr_tool.model.reconciliation import reduce
from plr_tool.model.restriction import restricted_history
from plr_tool.model.tree import Floats, Ints, Mask, ints
from plr_tool.runs.family import Family


@dataclass(frozen=True)
class Inputs:
    """Whole histories with arrivals, on the same genes. Arrays run over the nodes of `graph`."""

    graph: SampleGraph
    reduced: SampleGraph
    image: Ints  # the node of `reduced` at or below it; -1 if all its genes are lost
    samples: dict[str, int]  # how many each method gave, in the graph's order

    @classmethod
    def of(cls, family: Family, graphs: Mapping[str, SampleGraph], settings: Settings) -> "Inputs":
        """The samples in `graphs`, as `graphs_of` gives them. Raises if they cannot be compared."""
        if not graphs:
            attempts = (one for own in family.attempts().values() for one in own)
            raise next(one for one in attempts if isinstance(one, InputError))
        samples = {method: len(graph) for method, graph in graphs.items()}
        inputs = cls._reducing(SampleGraph.joined(list(graphs.values())), samples)
        genes = len(inputs.reduced.names)
        if (inputs.reduced.sum_below(inputs.reduced.name >= 0)[inputs.reduced.roots] < genes).any():
            inputs = cls._reducing(_on_common_genes(family, inputs.graph, settings), samples)
        leaves = np.count_nonzero(inputs.reduced.name >= 0)
        if leaves > len(inputs.reduced.names) and not settings.allow_leaf_mismatch:
            first, *others = map(reduce, inputs.graph.histories())
            raise next(filter(None, (leaf_mismatch(tree, first) for tree in others)))
        return inputs

    @classmethod
    def _reducing(cls, graph: SampleGraph, samples: dict[str, int]) -> "Inputs":
        # An unsampled node needs a copy for each species that its lineage left, to have one image.
        graph, outside, _ = graph.with_departures()
        if outside.any():
            graph = graph.changed(species=ints(np.where(outside, UNSAMPLED, graph.species)))
        return cls(graph, *graph.reduction(), samples)

    @cached_property
    def votes(self) -> Floats:
        """Each sample's weight, as a whole number, so that no sum depends on the samples' order."""
        counts = list(self.samples.values())
        return np.repeat(float(min(lcm(*counts), 2**53)) / np.array(counts), counts)

    def share(self, votes: ArrayLike) -> Floats:
        shares: Floats = np.divide(votes, self.votes.sum()).round(12)
        return shares

    @cached_property
    def weight(self) -> Floats:
        """The votes of the samples that have the node."""
        return self.graph.weights(self.votes)

    @cached_property
    def is_kept(self) -> Mask:
        """Whether the reduced tree has the node too."""
        graph, image = self.graph, self.image
        kept: Mask = image >= 0
        below = image[graph.child[: len(graph.owner)]]
        kept[graph.owner[below == image[graph.owner]]] = False
        return kept

    @cached_property
    def gene(self) -> Ints:
        return ints(np.where(self.graph.event == EXTANT, self.reduced.name[self.image], -1))

    def recipients(self, productions: Productions) -> Ints:
        """Where the child that moved lands. If several did, the last in a consensus's order."""
        graph = self.graph
        found = ints(np.where(graph.species == UNSAMPLED, UNSAMPLED, UNSTATED))
        moved = np.flatnonzero(graph.arrival[: len(graph.owner)] != UNSTATED)
        first_gene = _passes.translate(self.image[graph.child[moved]], productions.first_gene)
        moved = moved[np.lexsort((first_gene, first_gene < 0))]
        found[graph.owner[moved]] = graph.arrival[moved]
        return found


def _on_common_genes(family: Family, graph: SampleGraph, settings: Settings) -> SampleGraph:
    """The samples on the genes that all have, if the user allows that."""
    histories = list(graph.histories())
    by_genes = {frozenset(tree.genes): tree for tree in map(reduce, reversed(histories))}
    common, kinds = frozenset.intersection(*by_genes), list(by_genes.values())
    if not (settings.shared_genes and common):
        raise no_partner(kinds[0], kinds, settings.shared_genes)
    dropped = frozenset.union(*by_genes) - common
    family.warnings.add(
        f"family {family.name} ({listing(dropped, 3)})",
        LeftOut("genes that some trees lack are left out"),
    )
    return SampleGraph.of([restricted_history(history, common) for history in histories])
