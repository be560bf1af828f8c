"""A family's samples as graphs, for the jobs that work once for each distinct subtree."""

from collections.abc import Iterator
from itertools import groupby

from plr_tool.errors import InputError
from plr_tool.labels.spelling import history_like
from plr_tool.model.completion import moved_to
from plr_tool.model.events import EXTANT
from plr_tool.model.graph import SampleGraph
from plr_tool.model.matching import match
from plr_tool.runs.family import Family
from plr_tool.runs.reference import in_reference


def own_graphs(family: Family) -> Iterator[tuple[str, SampleGraph]]:
    """Each method's samples that fit `family.species`, in their own species trees."""
    faults = [one.history for one in family.samples if isinstance(one.history, InputError)]
    fitting, exact_names = [], family.reading.exact_names
    for sample, history in family.histories():
        history = history if exact_names else history_like(history, family.species)
        try:
            match(history.tree, family.species)
            if EXTANT in history.event:
                tree = in_reference(family.reading.reduce(history, ""), family.species, exact_names)
                family.warnings.add_all(tree.origin, tree.notes)
        except InputError as error:
            faults.append(error)
            family.leave_out(sample, error)
            continue
        family.warnings.add_all(history.origin, history.notes)
        fitting.append(((sample.method, history.labels, history.tree.parent.tobytes()), history))
    if not fitting:
        raise faults[0]
    for (method, _, _), alike in groupby(fitting, lambda one: one[0]):
        yield method, SampleGraph.of([history for _, history in alike])


def graphs_of(family: Family, in_part: bool = False) -> dict[str, SampleGraph]:
    """The samples of `family.reconciliations`, as one graph for each method.

    They are whole histories with arrivals, as `completion.moved_to` puts them in `family.species`,
    so a graph's `reduction` holds those reconciliations. Its samples may differ in their genes.
    """
    return {
        method: SampleGraph.of(
            [moved_to(tree.history or tree.as_history(), family.species) for tree in trees]
        )
        for method, trees in family.reconciliations(in_part).items()
    }
