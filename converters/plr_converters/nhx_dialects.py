"""NHX dialects that differ from the usual one only in their tags and species labels."""

import re
from collections.abc import Iterator

import numpy as np

from plr_converters import tagged
from plr_tool.io.formats import Format
from plr_tool.io.newick import trees_in
from plr_tool.io.source import Source
from plr_tool.model import _passes
from plr_tool.model.events import EXTANT, LOSS
from plr_tool.model.history import History
from plr_tool.model.naming import Lookup, Naming, Scheme, by_label, by_tag, lookup_of
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import ints

_INPUT_TREE = "the species tree file that the program was given"


def _has_tags(source: Source, *keys: str, without: str = "") -> bool:
    tags = tagged.first_tags(source)
    return all(key in tags for key in keys) and without not in tags


def _inner_postorder(tree: SpeciesTree) -> Lookup:
    inner = np.flatnonzero(~tree.is_leaf).tolist()
    return lookup_of(
        [*tree.leaf_by_name.items(), *((str(k), node) for k, node in enumerate(inner))]
    )


def _breadth_first(tree: SpeciesTree) -> Lookup:
    order = np.argsort(tree.depths, kind="stable").tolist()
    return lookup_of((str(number), node) for number, node in enumerate(order))


def _doubting_raised_nodes(placed: History) -> History:
    """A tree with other orders of children can fit the speciations, yet raise a duplication."""
    lowest = placed.lca_below(np.where(placed.is_leaf, placed.species, -1), placed.tree)
    if (lowest == placed.species).all():
        return placed
    return placed.noting(
        f"in the tree of {placed.tree.origin.file} a node lies above the LCA of its genes: "
        f"check that it has the order of children of {_INPUT_TREE}"
    )


def _numbered_by(scheme: Scheme) -> Naming:
    return Naming(
        (scheme, by_label), exact=True, refine=_doubting_raised_nodes, tree_file=_INPUT_TREE
    )


def _read_treerecs(source: Source) -> Iterator[History]:
    naming = _numbered_by(_inner_postorder)
    previous = 0
    for tree in trees_in(source):
        total = re.search(r"losses = (\d{1,12})", source.text[previous : tree.start])
        previous = tree.end
        yield tagged.history(
            source,
            tree,
            tagged.events(source, tree),
            tree.tag("S"),
            naming=naming,
            stated_losses=int(total[1]) if total else None,
        )


def _read_phyldog(source: Source) -> Iterator[History]:
    naming = _numbered_by(_breadth_first)
    for tree in trees_in(source):
        yield tagged.history(
            source, tree, tagged.events(source, tree), tree.tag("S"), naming=naming
        )


def _read_ete(source: Source) -> Iterator[History]:
    for tree in trees_in(source):
        tagged.require_on_inner_nodes(source, tree, "evoltype")
        history = tagged.history(
            source, tree, tagged.events(source, tree), tree.tag("S", "species")
        )
        # ETE spells out every species of a lost clade, which is one loss at the clade's root.
        alive = _passes.subtree_sums(history.parent, ints(history.event == EXTANT)) > 0
        history = tagged.with_events(history, ~alive, LOSS)
        yield history.keeping(np.append(alive[history.parent[:-1]], True))


def _read_ensembl(source: Source) -> Iterator[History]:
    naming = Naming(
        (by_tag("T"), by_tag("id"), by_label),
        tree_file="a species tree whose leaves are NCBI taxon ids",
    )
    for tree in trees_in(source):
        # Several nested ancestors share a taxon id, so only those of the genes identify a node.
        taxa = [
            taxon if leaf else None for taxon, leaf in zip(tree.tag("T"), tree.is_leaf, strict=True)
        ]
        yield tagged.history(source, tree, tagged.events(source, tree), taxa, naming=naming)


TREERECS = Format(
    "treerecs",
    "Treerecs NHX",
    lambda source: _has_tags(source, "ND", "S", "D", without="H"),
    _read_treerecs,
    priority=40,
)
PHYLDOG = Format(
    "phyldog",
    "PHYLDOG NHX",
    lambda source: _has_tags(source, "ND", "S", "Ev"),
    _read_phyldog,
    priority=40,
)
ETE = Format(
    "ete",
    "ETE's reconciled trees, with evoltype and species",
    lambda source: _has_tags(source, "evoltype"),
    _read_ete,
    priority=40,
)
ENSEMBL = Format(
    "ensembl",
    "Ensembl Compara NHX, with taxon ids",
    lambda source: (
        _has_tags(source, "T", "D", without="S") or _has_tags(source, "T", "DD", without="S")
    ),
    _read_ensembl,
    priority=40,
)
