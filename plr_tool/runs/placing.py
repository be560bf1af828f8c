"""Where the loader has species labels resolved, with all the trees that it has seen."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from plr_tool.errors import InputError
from plr_tool.model.history import History, Naming
from plr_tool.model.placement import place
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.reading import Reading


def place_all(
    histories: Sequence[History], reading: Reading, borrowed: Sequence[SpeciesTree]
) -> list[History | InputError]:
    """Histories of one run, each placed and renamed, or why it cannot be."""
    results: list[History | InputError] = []
    for history in histories:
        try:
            results.append(place_one(history, reading, borrowed))
        except InputError as error:
            results.append(error)
    return results


def place_one(history: History, reading: Reading, borrowed: Sequence[SpeciesTree] = ()) -> History:
    try:
        trees = [*borrowed, *reading.plain_trees]
        placed = place(history, reading.given_trees, trees, reading.gene_map)
    except InputError:
        if not reading.tree_optional or reading.given_trees or history.species_tree:
            raise
        return replace(history, naming=Naming()).noting(
            "with no species tree its validity, and any unmarked transfers, are unknown: "
            f"give {history.naming.tree_file} with -s"
        )
    return reading.renaming.apply(placed)


def trees_of(histories: Iterable[History]) -> list[SpeciesTree]:
    """The species trees that came with these histories, each object once."""
    stated = (history.species_tree or history.naming.companion for history in histories)
    return list(dict.fromkeys(filter(None, stated)))


def different(trees: Iterable[SpeciesTree]) -> list[SpeciesTree]:
    """One of each kind, the fullest first."""
    kinds: dict[object, SpeciesTree] = {}
    for tree in trees:
        kinds.setdefault((tree.labels, tree.parent.tobytes()), tree)
    return sorted(kinds.values(), key=lambda tree: -len(tree.species))
