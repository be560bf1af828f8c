"""A family's samples as graphs, for the jobs that work once for each distinct subtree."""

from plr_tool.model.completion import moved_to
from plr_tool.model.graph import SampleGraph
from plr_tool.runs.family import Family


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
