"""The relations and groups of one family."""

from dataclasses import dataclass

import numpy as np

from plr_tool.analysis.consensus.family import consensus_of
from plr_tool.analysis.consensus.inputs import Inputs
from plr_tool.analysis.shared.settings import Settings
from plr_tool.measures.descent import Descent
from plr_tool.measures.groups import Group, group_weights
from plr_tool.model.completion import hidden_transfers_note
from plr_tool.model.graph import SampleGraph
from plr_tool.model.lineages import Lineages, may_hide_transfers
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Ints
from plr_tool.runs.family import Family
from plr_tool.runs.graphs import graphs_of

Groups = dict[int, list[tuple[Group, float]]]  # by ancestor from the root down, with supports


@dataclass(frozen=True)
class FamilyOrthologs:
    descent: Descent  # the pairs follow from it, and it is far smaller than they are
    homes: Ints  # each gene's species
    groups: Groups
    inputs: int


def family_orthologs(
    family: Family, settings: Settings, ancestors: frozenset[int]
) -> FamilyOrthologs:
    """A family's descent, and the groups that its consensus has at these ancestors."""
    graphs = graphs_of(family, settings.shared_genes)
    inputs = Inputs.of(family, graphs, settings)
    whole = SampleGraph.joined([_with_hidden_transfers(one, family) for one in graphs.values()])
    descent = Descent.of(whole, inputs.votes, inputs.reduced.names)
    groups: Groups = {}
    if ancestors:
        supports = own = group_weights(descent, family.species)
        if len(inputs.graph) > 1:
            graph = SampleGraph.of([consensus_of(family, inputs, settings).history])
            own = group_weights(Descent.of(graph, np.ones(1), descent.genes), family.species)
        for ancestor, group in _in_order(list(own), family.species):
            if ancestor in ancestors:
                support = round(supports.get((ancestor, group), 0.0), 12)
                groups.setdefault(ancestor, []).append((group, support))
    return FamilyOrthologs(descent, _homes(inputs), groups, len(inputs.graph))


def _with_hidden_transfers(graph: SampleGraph, family: Family) -> SampleGraph:
    """One method's samples, with an arrival also where a file only implies a transfer."""
    hiding, parts = may_hide_transfers(graph), []
    for may_transfer in np.unique(hiding).tolist():
        part = graph.of_samples(np.flatnonzero(hiding == may_transfer).tolist())
        hidden, arrival = Lineages.of(part, may_transfer).hidden_transfers, part.arrival.copy()
        if len(hidden):
            family.warnings.add(part.details[0].origin.file, hidden_transfers_note(len(hidden)))
        arrival[hidden] = part.species[part.child[hidden]]
        parts.append(part.changed(arrival=arrival))
    return SampleGraph.joined(parts)


def _homes(inputs: Inputs) -> Ints:
    """Each gene's species. Where the inputs may differ in that, it is the heaviest."""
    graph = inputs.reduced
    leaves = np.flatnonzero(graph.name >= 0)
    weight = graph.weights(inputs.votes)[leaves]
    ranked = leaves[np.lexsort((graph.species[leaves], -weight, graph.name[leaves]))]
    homes: Ints = graph.species[ranked[np.unique(graph.name[ranked], return_index=True)[1]]]
    return homes


def _in_order(groups: list[tuple[int, Group]], species: SpeciesTree) -> list[tuple[int, Group]]:
    """Ancestors from the root down, and the groups of each by their first genes."""
    turn = np.argsort(species.preorder).tolist()
    return sorted(groups, key=lambda one: (turn[one[0]], one[1] & -one[1]))
