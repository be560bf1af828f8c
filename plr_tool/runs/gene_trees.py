"""Plain gene trees, for the commands that reconcile them: Newick, with names or not, and NEXUS."""

import re

import numpy as np

from plr_tool.errors import Origin
from plr_tool.io import dendropy_trees, newick
from plr_tool.io.source import Source
from plr_tool.model.events import DUPLICATION, EXTANT, LOSS
from plr_tool.model.history import History
from plr_tool.model.tree import Tree, ints

PLAIN = "newick"  # the format in their origin
_NAMED_TREE = re.compile(r"\s*([^\s(),:;\[#>][^\n(),:;\[]*?)(?::[ \t]*|[ \t]+)(?=\()")
Parts = tuple[str, list[int], list[str], list[float]]  # family, parents, names, lengths


def _named_trees(source: Source) -> list[Parts]:
    trees, position = [], 0
    while name := _NAMED_TREE.match(source.text, position):
        tree = newick.scan_one(source, name.end(), len(source.text))
        trees.append((name[1], tree.parent, tree.names, tree.lengths))
        position = tree.end
    if trees and source.text[position:].strip():
        raise source.error("a family's name and its tree should follow here", position)
    return trees


def _parts(source: Source) -> list[Parts]:
    if source.head[:6].upper() == "#NEXUS":
        trees = dendropy_trees.trees_in(source, "nexus")
        return [("", *dendropy_trees.flatten(tree)[1:]) for tree in trees]
    if newick.starts_with_tree(source):
        return [("", one.parent, one.names, one.lengths) for one in newick.trees_in(source)]
    return _named_trees(source)


def plain_gene_trees(source: Source) -> list[History]:
    """Histories whose inner events mean nothing; none if the file is of another kind."""
    trees, histories = _parts(source), []
    for number, (family, parent, names, lengths) in enumerate(trees, 1):
        lost = [name.endswith("*LOST") for name in names]  # a reconciliation saved without tags
        events = np.where(Tree(ints(parent)).is_leaf, np.where(lost, LOSS, EXTANT), DUPLICATION)
        origin = Origin(source.name, f"tree {number}" if len(trees) > 1 else "", PLAIN)
        species = [None] * len(parent)
        histories.append(
            History.build(
                parent, events, species, names, lengths=lengths, origin=origin, family=family
            )
        )
    return histories
