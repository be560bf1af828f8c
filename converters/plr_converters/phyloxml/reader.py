"""Reads phyloXML: a clade's events are in <events>, and its species in <taxonomy>."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from plr_converters.phyloxml import writer
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    LOSS,
    SPECIATION,
    TRANSFER,
    FileRule,
    Format,
    History,
    Naming,
    Origin,
    Source,
    SpeciesTree,
    companion_tree,
    counted,
    newick,
    quoted,
    refuse_other_results,
)
from plr_tool.kit.numbering import Lookup, by_label, by_tag
from plr_tool.kit.xml import Phylogeny, is_xml, phylogenies_in

_GENOME = "Compara:genome_db_name"  # on Ensembl's genes; strains share a scientific name
_TAXON_FIELDS = (_GENOME, "scientific_name", "code", "id")
_UNDECIDED = ("speciation_or_duplication", "unassigned")
_USED_TREE = "_species_tree_used.xml"


def _recognise(source: Source) -> bool:
    if not is_xml(source) or "phyloxml" not in source.head:
        return False
    return bool(re.search(rf"<(\w+:)?events[\s>]|{_GENOME}|{writer.LOSSES}", source.text))


def _embedded_trees(source: Source) -> dict[int, SpeciesTree]:
    """The species tree of each document that we wrote."""
    trees = {}
    for phylogeny in phylogenies_in(source):
        if text := phylogeny.own_fields.get(writer.SPECIES_TREE):
            cell = Source(text, f"{source.name}, {writer.SPECIES_TREE}")
            tree = newick.scan_one(cell, 0, len(text)).species_tree(source.origin())
            trees[phylogeny.document] = tree
    return trees


def _read_species(source: Source) -> SpeciesTree | None:
    return next(iter(_embedded_trees(source).values()), None) if _recognise(source) else None


def _by_any_name(taxa: Mapping[str, Sequence[str]], tree: SpeciesTree) -> Lookup:
    """A taxon has up to a name, a code and an id, and the species tree may use any of them."""
    lookups = [by_label(tree), *(by_tag(field)(tree) or {} for field in _TAXON_FIELDS)]
    lookup = dict(by_label(tree))
    for label, names in taxa.items():
        if found := [known[name] for name in names for known in lookups if name in known]:
            lookup[label] = found[0]
    return lookup


def _events(phylogeny: Phylogeny, names: Sequence[str], origin: Origin) -> tuple[list[int], int]:
    """Each clade's event, and how many the file leaves undecided."""
    duplications, speciations, losses = (
        (phylogeny.numbers(f"events/{field}", origin) > 0).tolist()
        for field in ("duplications", "speciations", "losses")
    )
    inner, events, undecided = set(phylogeny.parent), [], 0
    for clade, kind in enumerate(phylogeny.texts("events/type")):
        if clade not in inner:
            # On a gene, losses are those of the branch above it.
            is_loss = losses[clade] and (not names[clade] or names[clade].endswith(writer.LOST))
            events.append(LOSS if is_loss else EXTANT)
        elif kind == "transfer":
            events.append(TRANSFER)
        elif duplications[clade]:
            events.append(DUPLICATION)
        elif speciations[clade] or not kind:
            events.append(SPECIATION)
        elif kind in _UNDECIDED:
            events.append(SPECIATION)
            undecided += 1
        else:
            cause = f"its event {quoted(kind)} is no speciation, duplication or transfer"
            raise origin.error(cause, f"clade {clade + 1}")
    return events, undecided


def _history(phylogeny: Phylogeny, origin: Origin) -> History:
    phylogeny.check_rooted(origin)
    is_ensembl, is_ours = _GENOME in phylogeny.fields, writer.LOSSES in phylogeny.own_fields
    if not (is_ensembl or is_ours or any(key.startswith("events/") for key in phylogeny.fields)):
        hint = "Save the gene trees with events in a file of their own."
        raise origin.error("this <phylogeny> has no events", hint=hint)
    names = phylogeny.texts("name", "sequence/name", "sequence/accession")
    events, undecided = _events(phylogeny, names, origin)
    species = [label or None for label in phylogeny.texts(*_TAXON_FIELDS)]
    supports = phylogeny.numbers("confidence", origin)
    if is_ensembl:
        # Nested ancestors share a taxon, and a confidence may be a duplication's score.
        species = [genome or None for genome in phylogeny.texts(_GENOME)]
        supports = np.full(len(events), np.nan)
    taxa = {
        label: other_names
        for label, *other_names in zip(species, *map(phylogeny.texts, _TAXON_FIELDS), strict=True)
        if label
    }
    history = History.build(
        phylogeny.parent,
        events,
        species,
        ["" if event == LOSS else name for name, event in zip(names, events, strict=True)],
        arrival=[label or None for label in phylogeny.texts(writer.RECIPIENT)],
        lengths=phylogeny.numbers("branch_length", origin),
        supports=supports,
        lists_losses=phylogeny.own_fields.get(writer.LOSSES) == "listed",
        family=phylogeny.own_fields.get("name", ""),
        naming=Naming((partial(_by_any_name, taxa),), by_lca="if unnamed"),
        origin=origin,
    )
    if undecided:
        return history.noting(
            f"speciation is assumed for {counted(undecided, 'node')} that the file leaves "
            "undecided between speciation and duplication"
        )
    return history


def _read(source: Source) -> Iterator[History]:
    embedded = _embedded_trees(source)
    refuse_other_results(source, source.text.rfind("</") + 1, len(source.text))
    used = None
    if source.path and not source.given_trees:
        used = companion_tree(source, source.path.stem + _USED_TREE)
    for number, phylogeny in enumerate(phylogenies_in(source), 1):
        history = _history(phylogeny, source.origin(f"tree {number}"))
        if phylogeny.document in embedded:
            yield replace(history, species_tree=embedded[phylogeny.document], naming=Naming())
        elif used:
            yield replace(history, naming=replace(history.naming, companion=used)).noting(
                "gsdi's copy of the species tree is used, which lacks species without genes; "
                "give the whole tree with -s"
            )
        else:
            yield history


FORMAT = Format(
    "phyloxml",
    "phyloXML with events: forester, Ensembl; written for Archaeopteryx and Biopython",
    _recognise,
    _read,
    writer.write,
    _read_species,
    priority=88,
    files=[FileRule(rf".+{re.escape(_USED_TREE)}", "companion")],
    extension=".xml",
    own_mark=r'\A.*\n<phyloxml xmlns="[^"]*">\n <phylogeny rooted="true" rerootable="false">',
)
