"""RecPhyloXML, in the current and the old dialect, with its producers' deviations."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from plr_converters import zombi
from plr_converters.recphyloxml_writer import write
from plr_tool.errors import Origin, quoted
from plr_tool.io.formats import Format
from plr_tool.io.phyloxml import Phylogeny, is_xml, phylogenies_in
from plr_tool.io.source import Source
from plr_tool.model.events import DUPLICATION, EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.history import History, HistoryBuilder
from plr_tool.model.naming import Naming, by_label, by_tag
from plr_tool.model.species import UNSAMPLED_LABEL, SpeciesTree

_EVENTS = {
    **dict.fromkeys(("leaf", "P"), EXTANT),  # P and T are Zombi's
    "loss": LOSS,
    **dict.fromkeys(("speciation", "speciationLoss"), SPECIATION),
    **dict.fromkeys(("duplication", "duplicationLoss"), DUPLICATION),
    **dict.fromkeys(
        ("branchingOut", "speciationOut", "speciationOutLoss", "bifurcationOut", "T"), TRANSFER
    ),
}
_WITH_LOSS = frozenset(tag for tag in _EVENTS if tag.endswith("Loss"))
_FREE_LIVING = "FREE_LIVING"
_NO_NAME = "NULL"
_MARK = re.compile(r"<(\w+:)?(recPhylo|recGeneTree)\b")


def _recognise(source: Source) -> bool:
    return is_xml(source) and bool(_MARK.search(source.text))


def _species_trees(source: Source) -> dict[int, list[SpeciesTree]]:
    """The species trees of each document in the file."""
    trees: dict[int, list[SpeciesTree]] = {}
    for phylogeny in phylogenies_in(source):
        if phylogeny.container == "spTree":
            tree = zombi.with_extinct_marked(phylogeny.species_tree(source.origin()))
            trees.setdefault(phylogeny.document, []).append(tree)
    return trees


def _joined(trees: Sequence[SpeciesTree]) -> SpeciesTree:
    """One tree with these as the children of a new root."""
    if len(trees) == 1:
        return trees[0]
    root = sum(tree.size for tree in trees)
    parent: list[int] = []
    for tree in trees:
        parent += [*(tree.parent[:-1] + len(parent)).tolist(), root]
    return SpeciesTree.build(
        [*parent, -1],
        [*(label for tree in trees for label in tree.labels), ""],
        [*(length for tree in trees for length in tree.lengths.tolist()), np.nan],
        trees[0].origin,
    )


def _read_species(source: Source) -> SpeciesTree | None:
    return next(map(_joined, _species_trees(source).values()), None) if _recognise(source) else None


def _read(source: Source) -> Iterator[History]:
    by_document = _species_trees(source)
    joined = {document: _joined(trees) for document, trees in by_document.items()}
    gene_trees = [one for one in phylogenies_in(source) if one.container != "spTree"]
    if not gene_trees:
        raise source.refusal("it holds no <recGeneTree>")
    for number, phylogeny in enumerate(gene_trees, 1):
        document = phylogeny.document if len(joined) != 1 else next(iter(joined))
        history = _history(phylogeny, source.origin(f"tree {number}"))
        if document not in joined:
            naming = Naming((by_tag("node_id"), by_label), source.parsed(zombi.companion))
            yield replace(history, naming=naming)
            continue
        tree = joined[document]
        if len(by_document[document]) > 1:
            history = history.noting("its separate species trees are joined under a new root")
        if _FREE_LIVING in history.labels and _FREE_LIVING not in tree.labels:
            tree = _joined([tree, SpeciesTree.build([-1], [_FREE_LIVING])])
            history = history.noting(f"{_FREE_LIVING} counts as a species beside the tree's root")
        yield zombi.without_extinct_genes(replace(history, species_tree=tree))


def _history(phylogeny: Phylogeny, origin: Origin) -> History:
    phylogeny.check_rooted(origin)
    builder, node_of = HistoryBuilder(), [-1] * (len(phylogeny.parent) + 1)
    clades = zip(
        phylogeny.parent,
        phylogeny.texts("name"),
        phylogeny.events,
        phylogeny.numbers("branch_length", origin),
        phylogeny.numbers("confidence", origin),
        strict=True,
    )
    for clade, (up, name, steps, length, support) in enumerate(clades):
        if len(steps) != 1 or steps[0][0] not in _EVENTS:
            steps = [
                step for step in steps if step[0] in _EVENTS or step[0] in ("transferBack", "clade")
            ]
            if not steps or steps[-1][0] not in _EVENTS or any(tag == "clade" for tag, _ in steps):
                cause = "its <eventsRec> does not end with a known event, or a clade is misplaced"
                raise origin.error(cause, f"clade {clade + 1} {quoted(name)}")
        node, arrival = node_of[up], None
        for step in steps:
            tag, attributes = step
            if tag == "transferBack":
                arrival = attributes.get("destinationSpecies")
                continue
            event = _EVENTS[tag]
            species = (
                UNSAMPLED_LABEL if tag == "bifurcationOut" else attributes.get("speciesLocation")
            )
            if not species and event != LOSS and event != EXTANT:
                raise origin.error(
                    f"<{tag}> has no speciesLocation", f"clade {clade + 1} {quoted(name)}"
                )
            if step is steps[-1]:
                name = (
                    (attributes.get("geneName") or name)
                    if event == EXTANT
                    else ""
                    if name == _NO_NAME
                    else name
                )
                node = builder.add(
                    node, event, species, name, arrival=arrival, length=length, support=support
                )
            else:
                node = builder.add(node, event, species, arrival=arrival)
            if tag in _WITH_LOSS:
                builder.add(node, LOSS, None if event == SPECIATION else species)
            arrival = None
        node_of[clade] = node
    fields = phylogeny.own_fields
    return builder.build(
        lists_losses=fields.get("description") != "losses omitted",
        family=fields.get("name", ""),
        origin=origin,
    )


FORMAT = Format(
    "recphyloxml",
    "RecPhyloXML of any producer: ecceTERA, GeneRax, AleRax, Treerecs, Zombi, DeCoSTAR",
    _recognise,
    _read,
    write,
    _read_species,
    priority=90,
    keeps_extinct=True,
)
