"""How a program names the nodes of a species tree that its files do not hold."""

from plr_tool.model.numbering import Lookup, Scheme, by_label, by_tag, lookup_of

__all__ = ["Lookup", "Scheme", "by_label", "by_tag", "lookup_of"]
