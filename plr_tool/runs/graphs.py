"""A family's samples as graphs, for the jobs that work once for each distinct subtree.

A graph is checked as a whole. Only if something is amiss are its samples taken one by one, so that
each message names its own tree.
"""

from collections.abc import Iterator
from itertools import groupby
from typing import cast

import numpy as np

from plr_tool.errors import InputError
from plr_tool.model.completion import graph_moved_to, moved_to
from plr_tool.model.events import EXTANT
from plr_tool.model.graph import GraphSample, SampleGraph
from plr_tool.model.history import UNSAMPLED, History
from plr_tool.model.matching import match
from plr_tool.runs.family import Family, Sample
from plr_tool.runs.reference import in_reference

Group = tuple[list[Sample], SampleGraph]  # of one method, in one species tree


def own_graphs(family: Family) -> Iterator[tuple[str, SampleGraph]]:
    """Each method's samples that fit `family.species`, in their own species trees.

    The rest are reported. Raises `InputError` if none is left.
    """
    faults = family.faults
    for samples, graph in _groups(family):
        fitting = list(range(len(samples)))
        if _fits(graph, family):
            _pass_on_notes(graph, family)
        else:
            fitting = [one for one in fitting if _sample_fits(samples[one], family, faults)]
        if fitting:
            yield samples[0].method, graph.of_samples(fitting)
    if len(faults) == len(family.samples):
        raise faults[0]


def graphs_of(family: Family, in_part: bool = False) -> dict[str, SampleGraph]:
    """The samples of `family.reconciliations`, as one graph for each method.

    They are whole histories with arrivals, as `completion.moved_to` puts them in `family.species`,
    so a graph's `reduction` holds those reconciliations. Its samples may differ in their genes.
    """
    groups = list(_groups(family))
    graphs = [graph for _, graph in groups]
    if not (
        graphs and _have_one_set_of_genes(graphs) and all(_fits(one, family) for one in graphs)
    ):
        return {
            method: SampleGraph.of(
                [moved_to(tree.history or tree.as_history(), family.species) for tree in trees]
            )
            for method, trees in family.reconciliations(in_part).items()
        }
    by_method: dict[str, list[SampleGraph]] = {}
    for samples, graph in groups:
        _pass_on_notes(graph, family)
        by_method.setdefault(samples[0].method, []).append(graph_moved_to(graph, family.species))
    return {method: SampleGraph.joined(own) for method, own in by_method.items()}


def _groups(family: Family) -> Iterator[Group]:
    def kind(sample: Sample) -> tuple[object, ...]:
        if isinstance(sample.tree, GraphSample):
            return sample.method, sample.tree.graph
        tree = cast(History, sample.tree).tree
        return sample.method, tree.labels, tree.parent.tobytes(), tree.extinct

    for _, alike in groupby(family.readable(), kind):
        samples = list(alike)
        trees = [sample.tree for sample in samples]
        if isinstance(trees[0], GraphSample):
            indices = [one.index for one in cast(list[GraphSample], trees)]
            yield samples, trees[0].graph.of_samples(indices)
        else:
            yield samples, SampleGraph.of(cast(list[History], trees))


def _fits(graph: SampleGraph, family: Family) -> bool:
    """Whether no sample can have a fault, or a warning of its own, in `family.species`."""
    if family.reading.strict or UNSAMPLED in graph.species:
        return False
    try:
        absent = match(graph.tree, family.species).absent
    except InputError:
        return False
    return not (absent.any() and absent[graph.species[graph.event == EXTANT]].any())


def _pass_on_notes(graph: SampleGraph, family: Family) -> None:
    for details in graph.details:
        family.warnings.add_all(details.origin, details.notes)
    if not match(graph.tree, family.species).is_copy:
        # What is said of the species tree is the same for all.
        for sample in np.flatnonzero(graph.clade_keys[graph.roots])[:1].tolist():
            _check(graph.history(sample), family)


def _sample_fits(sample: Sample, family: Family, faults: list[InputError]) -> bool:
    try:
        _check(cast(History, sample.history), family)
    except InputError as error:
        faults.append(error)
        family.leave_out(sample, error)
        return False
    return True


def _check(history: History, family: Family) -> None:
    """Raise if it does not fit `family.species`, and pass on the warnings of its reading."""
    match(history.tree, family.species)
    notes = history.notes
    if EXTANT in history.event:
        tree = family.reading.reduce(history, "")
        notes = in_reference(tree, family.species, family.reading.exact_names).notes
    family.warnings.add_all(history.origin, notes)


def _have_one_set_of_genes(graphs: list[SampleGraph]) -> bool:
    """Whether every sample has the same genes, each of them once."""
    genes = graphs[0].genes_below(int(graphs[0].roots[0]))
    keys = np.concatenate([graph.clade_keys[graph.roots] for graph in graphs])
    return 0 < len(genes) == len(set(genes)) and bool((keys == keys[0]).all())
