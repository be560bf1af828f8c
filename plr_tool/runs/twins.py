"""One result that was saved in two formats, under one name with two endings."""

from collections.abc import Mapping, Sequence

from plr_tool.errors import InputError
from plr_tool.model.events import EXTANT
from plr_tool.model.history import History
from plr_tool.model.reconciliation import reduce
from plr_tool.runs.file_names import stem

Trees = Sequence[History | InputError]


def poorer_twins(files: Mapping[str, Trees]) -> list[str]:
    """The files that repeat a fuller one's result in another format."""
    by_stem: dict[str, list[str]] = {}
    for file in files:
        by_stem.setdefault(stem(file), []).append(file)
    poorer = []
    for namesakes in (own for own in by_stem.values() if len(own) > 1):
        first_format: dict[object, str] = {}
        for file in sorted(namesakes, key=lambda file: _fullness(files[file][0]), reverse=True):
            first = files[file][0]
            own = first.origin.format if isinstance(first, History) else ""
            if first_format.setdefault(tuple(map(_content, files[file])), own) != own:
                poorer.append(file)
    return poorer


def _fullness(history: History | InputError) -> tuple[bool, int]:
    return (history.lists_losses, history.size) if isinstance(history, History) else (False, 0)


def _content(history: History | InputError) -> object:
    """Equal for two histories that have the same clades, with the same events and species."""
    if isinstance(history, InputError) or not history.species_tree or EXTANT not in history.event:
        return object()
    tree, species = reduce(history), history.tree
    # A file's own tree may be pruned or have extinct species, so only those with genes count.
    present = {species.labels[node] for node in tree.species[tree.leaves].tolist()}
    clades = {
        node: frozenset(present.intersection(species.species_below(node)))
        for node in set(tree.species.tolist())
    }
    below = [hash(name) if leaf else 0 for name, leaf in zip(tree.names, tree.is_leaf, strict=True)]
    for node, up in enumerate(tree.parent[:-1].tolist()):
        below[up] += below[node]
    places = (clades[node] for node in tree.species.tolist())
    return frozenset(zip(below, tree.event.tolist(), places, strict=True))
