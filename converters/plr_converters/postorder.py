"""Species nodes counted in postorder from 0, as SimPhy and PrIME count them."""

from functools import lru_cache

from plr_tool.kit import SpeciesTree
from plr_tool.kit.numbering import Lookup, lookup_of


def numbered(number: int | str) -> str:
    """The label of a node known by its number, which may also be the name of another."""
    return f"node {number}"


@lru_cache(maxsize=16)
def by_name_or_number(tree: SpeciesTree) -> Lookup:
    numbers = [(numbered(node), node) for node in range(tree.size)]
    return lookup_of([*tree.leaf_by_name.items(), *numbers])
