"""phyloXML and its extensions, as flat lists of clades."""

from plr_tool.io.phyloxml import Phylogeny, Step, is_xml, phylogenies_in

__all__ = ["Phylogeny", "Step", "is_xml", "phylogenies_in"]
