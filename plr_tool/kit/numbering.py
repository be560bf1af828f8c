"""How a program names the nodes of a species tree that its files do not hold."""

from plr_tool.labels.numbering import (
    NUMBERED,
    Numbering,
    by_tag,
    input_labels,
    lookup_of,
    loose_labels,
    loosely,
)
from plr_tool.model.naming import Lookup, Scheme, by_label, per_tree

__all__ = [
    "NUMBERED",
    "Lookup",
    "Numbering",
    "Scheme",
    "by_label",
    "by_tag",
    "input_labels",
    "lookup_of",
    "loose_labels",
    "loosely",
    "per_tree",
]
