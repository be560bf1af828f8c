"""Where the loader has species labels resolved, with all the trees that it has seen."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, replace
from operator import attrgetter

from plr_tool.errors import InputError
from plr_tool.labels.placement import place_run
from plr_tool.model.history import History
from plr_tool.model.naming import Naming
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.options import ReadOptions

_ALL_BUT_ORIGIN = attrgetter(*(field.name for field in fields(History) if field.name != "origin"))


def place_all(
    histories: Sequence[History],
    reading: ReadOptions,
    borrowed: Sequence[SpeciesTree],
    witnesses: Callable[[], Sequence[History]] = list,
) -> list[History | InputError]:
    """Histories of one run, each placed and renamed, or why it cannot be."""
    if len(histories) == 1:
        return _place_each(histories, reading, borrowed, witnesses)
    # A reader may give the repeats of a sample the very same arrays. Those are placed once.
    keys = [tuple(map(id, _ALL_BUT_ORIGIN(history))) for history in histories]
    distinct = dict(zip(keys, histories, strict=True))
    if len(distinct) < len(histories):
        results = _place_each(list(distinct.values()), reading, borrowed, witnesses)
        placed = [result for result in results if isinstance(result, History)]
        if len(placed) == len(distinct):  # an error has to name its own tree
            by_key = dict(zip(distinct, placed, strict=True))
            pairs = zip(keys, histories, strict=True)
            return [by_key[key].changed(origin=history.origin) for key, history in pairs]
    return _place_each(histories, reading, borrowed, witnesses)


def _place_each(
    histories: Sequence[History],
    reading: ReadOptions,
    borrowed: Sequence[SpeciesTree],
    witnesses: Callable[[], Sequence[History]],
) -> list[History | InputError]:
    results = place_run(
        histories,
        list(filter(None, (reading.species_as_before, reading.species))),
        [*borrowed, *reading.plain_trees],
        reading.gene_map,
        stated=reading.label_trees,
        exact_names=reading.exact_names,
        witnesses=witnesses,
    )
    return [_finished(*pair, reading) for pair in zip(histories, results, strict=True)]


def place_one(history: History, reading: ReadOptions) -> History:
    (placed,) = place_all([history], reading, ())
    if isinstance(placed, InputError):
        raise placed
    return placed


def _finished(
    history: History, placed: History | InputError, reading: ReadOptions
) -> History | InputError:
    if isinstance(placed, History):
        try:
            return reading.renaming.apply(placed)
        except InputError as error:
            return error
    if not reading.tree_optional or reading.given_trees or history.species_tree:
        return placed
    return replace(history, naming=Naming(unmarked=history.naming.unmarked)).noting(
        "with no species tree its validity, and any unmarked transfers, are unknown: "
        f"give {history.naming.tree_file} with -s"
    )


def trees_of(histories: Iterable[History]) -> list[SpeciesTree]:
    """The species trees that came with these histories, each object once."""
    stated = (history.species_tree or history.naming.companion for history in histories)
    return list(dict.fromkeys(filter(None, stated)))


def different(trees: Iterable[SpeciesTree]) -> list[SpeciesTree]:
    """One of each kind, the fullest first."""
    kinds: dict[object, SpeciesTree] = {}
    for tree in trees:
        kinds.setdefault((tree.labels, tree.parent.tobytes(), tree.origin.format), tree)
    return sorted(kinds.values(), key=lambda tree: -len(tree.species))
