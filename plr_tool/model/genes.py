"""The species of genes whose file does not state them."""

from collections.abc import Mapping

from plr_tool.model.species import SpeciesTree

_SEPARATORS = frozenset("_|.-@:/ ")


def species_of_gene(name: str, tree: SpeciesTree, gene_map: Mapping[str, str]) -> int | None:
    """The leaf that the gene map gives, else the one that the name begins or ends with.

    None if there is no such leaf, or if the two ends of the name disagree.
    """
    leaves = tree.leaf_by_name
    if name in gene_map:
        return leaves.get(gene_map[name])
    if name in leaves:
        return leaves[name]
    cuts = [index for index, character in enumerate(name) if character in _SEPARATORS]
    prefix = next((leaves[name[:cut]] for cut in reversed(cuts) if name[:cut] in leaves), None)
    suffix = next((leaves[name[cut + 1 :]] for cut in cuts if name[cut + 1 :] in leaves), None)
    found = {prefix, suffix} - {None}
    return found.pop() if len(found) == 1 else None
