"""Zombi's true histories include extinct species, which no inference can know."""

import json
import re
from dataclasses import replace

import numpy as np

from plr_tool.kit import (
    EXTANT,
    LOSS,
    FileRule,
    History,
    Source,
    SpeciesTree,
    companion_tree,
    counted,
    tables,
)
from plr_tool.kit.numbering import Lookup, by_label, per_tree

# Our own files describe their species tree where its names would mislead.
_NONE_EXTINCT = "no species is extinct"
_EXTINCT = "extinct species: "
FILES = (
    FileRule(r"(?P<family>.+)_rec\.xml"),
    # Version 2's views of one history: all of it, its living part, and what could be inferred.
    FileRule(r"recphylo_(?P<family>fam\d+)\.xml", rank=2),
    FileRule(r"recphylo_(?P<family>fam\d+)_true\.xml", rank=1),
    FileRule(r"recphylo_(?P<family>fam\d+)_recoverable\.xml"),
    FileRule(r"species_fates\.tsv|species_extant\.nwk", "companion"),
    FileRule(r"(Complete|Whole|Extant)Tree\.nwk", "companion"),
    FileRule(r"\w+_(complete|pruned|whole|extant)tree\.nwk|\d+_events\.tsv", "log"),
)
_VERSION_2_LABEL = re.compile(r"[ne]\d+")


def companion(source: Source) -> SpeciesTree | None:
    """Version 1 keeps its species trees in the folder T, beside G/Gene_trees."""
    complete = companion_tree(source, "../../T/CompleteTree.nwk", "../../T/WholeTree.nwk")
    extant = companion_tree(source, "../../T/ExtantTree.nwk")
    if complete is None or extant is None:
        return None
    return replace(complete, extinct=frozenset(complete.species) - set(extant.species))


@per_tree
def by_label_and_root(tree: SpeciesTree) -> Lookup:
    """Early versions leave the root unnamed in the tree's file, and call it Root in the XML."""
    return by_label(tree) if tree.labels[-1] else {"Root": [tree.root], **by_label(tree)}


def _is_version_2(tree: SpeciesTree) -> bool:
    """It numbers all species from n0 at the root, and writes e for n in extinct ones."""
    return tree.labels[-1] == "n0" and all(map(_VERSION_2_LABEL.fullmatch, tree.labels))


def _extinct_by_name(tree: SpeciesTree) -> frozenset[str]:
    names = tree.species if _is_version_2(tree) else ()
    return frozenset(name for name in names if name.startswith("e"))


def description(tree: SpeciesTree) -> str:
    """What we must write of a species tree for its extinct species to be read back."""
    if tree.extinct == _extinct_by_name(tree):
        return ""
    return _EXTINCT + json.dumps(sorted(tree.extinct)) if tree.extinct else _NONE_EXTINCT


def with_extinct_marked(tree: SpeciesTree, described: str, source: Source) -> SpeciesTree:
    """No inference knows an unsampled species either, so it counts as extinct."""
    if described == _NONE_EXTINCT:
        return tree
    if described.startswith(_EXTINCT):
        try:
            return replace(tree, extinct=_listed(tree, described.removeprefix(_EXTINCT)))
        except (ValueError, TypeError):
            raise source.error("its list of extinct species is damaged") from None
    if not _is_version_2(tree):
        return tree
    return replace(tree, extinct=_extinct_by_name(tree) | _unsampled(tree, source))


def _listed(tree: SpeciesTree, text: str) -> frozenset[str]:
    return frozenset(json.loads(text)).intersection(tree.species)


def _unsampled(tree: SpeciesTree, source: Source) -> frozenset[str]:
    """Their names are like those of sampled species, but the run's folder `species` tells."""
    species = frozenset(tree.species)
    fates = source.companion(_fates, "../../species/species_fates.tsv", "species_fates.tsv")
    if fates is not None:
        is_of_this_run = species <= fates.keys()
        return frozenset(one for one in species if is_of_this_run and fates[one] == "unsampled")
    extant = companion_tree(source, "../../species/species_extant.nwk", "species_extant.nwk")
    if extant is None or not species.issuperset(extant.species):
        return frozenset()
    return species.difference(extant.species)


def _fates(source: Source) -> dict[str, str]:
    records = tables.read_records(source, ("lineage", "fate"))
    return {cells["lineage"].strip(): cells["fate"].strip().lower() for _, cells in records}


def without_extinct_genes(history: History) -> History:
    """Version 2 writes the genes of extinct species as ordinary leaves."""
    if not history.tree.extinct:
        return history
    extinct = np.array([*(label in history.tree.extinct for label in history.labels), False])
    died = (history.event == EXTANT) & extinct[history.species]
    if not died.any():
        return history
    which = "species named e…"
    if not all(name.startswith("e") for name in history.tree.extinct):
        which += " and unsampled species"
    return replace(history, event=np.where(died, LOSS, history.event).astype(np.int32)).noting(
        f"as in Zombi 2, {which} count as extinct: {counted(int(died.sum()), 'gene')} lost"
    )
