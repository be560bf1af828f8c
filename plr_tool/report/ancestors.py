"""Short tags for the ancestors of a species tree, and their key.

Drawings and sentences call a species node `tags(tree)[node]`. A page that sets `Page.species_tree`
gets the key to the tags that it uses, in HTML and in figures. Tables keep `display_names`.
"""

import re
from collections.abc import Iterable

from plr_tool.errors import listing
from plr_tool.model.species import SpeciesTree

_MOST_LISTED = 6


def tags(tree: SpeciesTree) -> tuple[str, ...]:
    return tree.shown_names


def key(tree: SpeciesTree, texts: Iterable[str]) -> list[tuple[str, str, str]]:
    """For each tag in the texts: the tag, the ancestor's name in tables, and its species."""
    names, words = tags(tree), set(re.findall(r"\w+", " ".join(texts)))
    used = [
        node for node, label in enumerate(tree.user_labels) if not label and names[node] in words
    ]
    used.sort(key=lambda node: (len(names[node]), names[node]))
    return [(names[node], tree.display_names[node], _descendants(tree, node)) for node in used]


def _descendants(tree: SpeciesTree, node: int) -> str:
    if node == tree.root:
        return f"all {len(tree.species):,} species"
    return listing(tree.species_below(node), _MOST_LISTED)
