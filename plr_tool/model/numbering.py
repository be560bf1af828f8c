"""How a program names species nodes, for files that do not hold their species tree."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache

from plr_tool.model.species import SpeciesTree

Lookup = Mapping[str, Sequence[int]]  # the nodes that bear each label
Scheme = Callable[[SpeciesTree], Lookup | None]  # None: the scheme cannot apply to that tree


def loosely(name: str) -> str:
    """A name less its case, and with underscores for spaces."""
    return name.lower().replace(" ", "_")


def lookup_of(pairs: Iterable[tuple[str | None, int]]) -> Lookup:
    lookup: dict[str, list[int]] = {}
    for label, node in pairs:
        if label and node not in lookup.setdefault(label, []):
            lookup[label].append(node)
    return lookup


def lookup_in_order(labels: Iterable[str | None]) -> Lookup:
    return lookup_of((label, node) for node, label in enumerate(labels))


@lru_cache(maxsize=16)
def by_label(tree: SpeciesTree) -> Lookup:
    return lookup_in_order(tree.labels)


def by_tag(key: str) -> Scheme:
    """Nodes go by an annotation of the species tree, such as an identifier."""
    return lambda tree: lookup_in_order(tree.tags[key]) if key in tree.tags else None
