"""PHYLDOG's NHX, which numbers all species level by level."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from plr_converters.nhx.numbered import numbered_by
from plr_tool.kit import (
    FileRule,
    Format,
    History,
    Source,
    SpeciesTree,
    quoted,
    species_in_name,
    tagged,
)
from plr_tool.kit.newick import trees_in
from plr_tool.kit.numbering import Lookup, lookup_of, per_tree


@per_tree
def _breadth_first(tree: SpeciesTree) -> Lookup:
    order = np.argsort(tree.depths, kind="stable").tolist()
    return lookup_of((str(number), node) for number, node in enumerate(order))


def _checked_by_gene_names(placed: History) -> History:
    """Leaves are numbered too, so another order of children swaps sister species unseen."""
    tree, genes = placed.tree, placed.leaves.tolist()
    named = [species_in_name(placed.names[gene], tree) for gene in genes]
    if not all(named):
        return placed.noting(
            "its genes' names do not show their species, so these are right only if the tree of "
            f"{tree.origin.file} has the order of children of PHYLDOG's"
        )
    for gene, leaves in zip(genes, named, strict=True):
        if placed.species[gene] not in leaves:
            raise placed.origin.error(
                f"in the tree of {tree.origin.file} its number is that of "
                f"{quoted(tree.labels[placed.species[gene]])}, which its name does not hold",
                placed.describe(gene),
                "Give the species tree with PHYLDOG's order of children, with --labels-from.",
            )
    return placed


def _read(source: Source) -> Iterator[History]:
    naming = replace(numbered_by(_breadth_first), refine=_checked_by_gene_names)
    for tree in trees_in(source):
        yield tagged.history(
            source, tree, tagged.events(source, tree), tree.tag("S"), naming=naming
        )


FORMAT = Format(
    "phyldog",
    "PHYLDOG NHX",
    lambda source: tagged.has_tags(source, "ND", "S", "Ev"),
    _read,
    priority=40,
    files=[FileRule(r"(?P<family>.+)_reconciled(\..*)?")],
)
