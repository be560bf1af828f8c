"""What a result says, whatever its format, to tell a repeat from another result."""

from collections.abc import Hashable

from plr_tool.errors import InputError
from plr_tool.model.events import EXTANT
from plr_tool.model.history import History
from plr_tool.model.reconciliation import reduce


def content_of(history: History | InputError) -> Hashable:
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
