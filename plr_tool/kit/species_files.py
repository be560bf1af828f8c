"""Species trees, from tree files or from the reconciliation files that hold one."""

import re
from dataclasses import replace

from plr_tool.errors import InputError
from plr_tool.io import dendropy_trees, newick, phyloxml
from plr_tool.io.source import Source
from plr_tool.kit.registry import installed
from plr_tool.model.species import SpeciesTree


def read_species_tree(source: Source) -> SpeciesTree:
    for one in installed().values():
        if one.read_species and (tree := one.read_species(source)):
            return tree
    trees = _plain_trees(source)
    if not trees:
        raise source.error(
            "it holds no species tree",
            hint="Give Newick, NHX, phyloXML, NEXUS, NeXML, or a reconciliation with its tree.",
        )
    if len(trees) > 1:
        raise source.error(f"it holds {len(trees)} trees, and a species tree file must hold one")
    return replace(trees[0], from_user=True)


def _programs_tree(source: Source) -> SpeciesTree:
    return replace(read_species_tree(source), from_user=False)


def companion_tree(source: Source, *names: str) -> SpeciesTree | None:
    """The species tree that a program wrote beside its output, under one of these names."""
    try:
        return source.companion(_programs_tree, *names)
    except InputError:
        # It was only a guess from the name; the user is asked for a tree if none is at hand.
        return None


def _plain_trees(source: Source) -> list[SpeciesTree]:
    if source.head[:6].upper() == "#NEXUS":
        return _through_dendropy(source, "nexus")
    if not phyloxml.is_xml(source):
        trees = newick.trees_in(source)
        if trees and trees[0].tags.keys() & {"D", "Ev", "evoltype"}:
            raise source.error("this is a gene tree with events, not a species tree")
        return [tree.species_tree(source.origin()) for tree in trees]
    if re.search(r"<(\w+:)?nexml\b", source.head):
        phyloxml.refuse_entities(source)
        return _through_dendropy(source, "nexml")
    return [
        phylogeny.species_tree(source.origin())
        for phylogeny in phyloxml.phylogenies_in(source)
        if not any(phylogeny.events)
    ]


def _through_dendropy(source: Source, schema: str) -> list[SpeciesTree]:
    trees = dendropy_trees.trees_in(source, schema)
    return [dendropy_trees.species_from_dendropy(tree, source.origin()) for tree in trees]
