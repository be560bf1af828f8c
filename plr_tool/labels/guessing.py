"""A gene's species before its tree is placed: enough to tell which trees have the same genes."""

from collections.abc import Sequence

from plr_tool.labels.genes import species_in_name
from plr_tool.model.species import SpeciesTree


def likely_species(gene: str, label: str, trees: Sequence[SpeciesTree]) -> str:
    """The file's label if it is a species, else the species in the gene's name, else the label."""
    if any(label in tree.leaf_by_name for tree in trees):
        return label
    for tree in trees:
        if leaves := species_in_name(gene, tree):
            return tree.labels[leaves[0]]
    return label
