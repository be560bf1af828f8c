"""RecPhyloXML, in the current and the old dialect, with its producers' deviations."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from plr_converters import zombi
from plr_converters.recphyloxml.writer import write
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    LOSS,
    SPECIATION,
    TRANSFER,
    UNSAMPLED_LABEL,
    Format,
    History,
    LeftOut,
    Naming,
    Origin,
    Source,
    SpeciesTree,
    quoted,
    refuse_other_results,
)
from plr_tool.kit.numbering import by_tag
from plr_tool.kit.xml import Phylogeny, Step, is_xml, phylogenies_in

_EVENTS = {
    **dict.fromkeys(("leaf", "P"), EXTANT),  # P and T are Zombi's
    "loss": LOSS,
    **dict.fromkeys(("speciation", "speciationLoss"), SPECIATION),
    **dict.fromkeys(("duplication", "duplicationLoss"), DUPLICATION),
    **dict.fromkeys(
        ("branchingOut", "speciationOut", "speciationOutLoss", "bifurcationOut", "T"), TRANSFER
    ),
}
_PLAIN = frozenset(tag for tag in _EVENTS if not tag.endswith("Loss")) - {"bifurcationOut"}
_KNOWN = frozenset([*_EVENTS, "transferBack", "clade"])
_LOSS: Step = ("loss", {})
_OUTSIDE: Step = ("bifurcationOut", {"speciesLocation": UNSAMPLED_LABEL})
_FREE_LIVING = "FREE_LIVING"
_SCHEMES = (by_tag("node_id"), zombi.by_label_and_root)
_NO_NAME = "NULL"
_MARK = re.compile(r"<(\w+:)?(recPhylo|recGeneTree)\b")


def _recognise(source: Source) -> bool:
    return is_xml(source) and bool(_MARK.search(source.text))


def _species_trees(source: Source) -> dict[int, list[SpeciesTree]]:
    """The species trees of each document in the file."""
    trees: dict[int, list[SpeciesTree]] = {}
    for phylogeny in phylogenies_in(source):
        if phylogeny.container == "spTree":
            tree = phylogeny.species_tree(source.origin())
            described = phylogeny.own_fields.get("description", "")
            tree = zombi.with_extinct_marked(tree, described, source)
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
    refuse_other_results(source, source.text.rfind("</") + 1, len(source.text))
    joined = {document: _joined(trees) for document, trees in by_document.items()}
    gene_trees = [one for one in phylogenies_in(source) if one.container != "spTree"]
    others = sorted({one.container for one in gene_trees} - {"recGeneTree"})
    notes = []
    if others and any(one.container == "recGeneTree" for one in gene_trees):
        gene_trees = [one for one in gene_trees if one.container == "recGeneTree"]
        notes = [LeftOut(f"its trees in <{tag}> are no gene trees; skipped") for tag in others]
    if not gene_trees:
        raise source.refusal("it holds no <recGeneTree>")
    for number, phylogeny in enumerate(gene_trees, 1):
        document = phylogeny.document if len(joined) != 1 else next(iter(joined))
        history = _history(phylogeny, source.origin(f"tree {number}"))
        for note in notes if number == 1 else ():
            history = history.noting(note)
        if document not in joined:
            naming = Naming(_SCHEMES, source.parsed(zombi.companion))
            yield replace(history, naming=naming)
            continue
        tree = joined[document]
        if len(by_document[document]) > 1:
            history = history.noting("its separate species trees are joined under a new root")
        if _FREE_LIVING in history.labels and _FREE_LIVING not in tree.labels:
            tree = _joined([tree, SpeciesTree.build([-1], [_FREE_LIVING])])
            history = history.noting(f"{_FREE_LIVING} counts as a species beside the tree's root")
        yield zombi.without_extinct_genes(history.changed(species_tree=tree))


def _history(phylogeny: Phylogeny, origin: Origin) -> History:
    phylogeny.check_rooted(origin)
    parent, names = list(phylogeny.parent), phylogeny.texts("name")
    own = [steps[-1] if steps else _LOSS for steps in phylogeny.events]  # one step per node
    arrivals: dict[int, str | None] = {}

    def add(up: int, step: Step) -> int:
        parent.append(up)
        own.append(step)
        return len(own) - 1

    # Earlier steps of a clade happen on its branch, and become nodes above it.
    for clade, steps in enumerate(phylogeny.events):
        if len(steps) == 1 and steps[0][0] in _PLAIN:
            continue
        unknown = [tag for tag, _ in steps if tag not in _KNOWN]
        steps = [step for step in steps if step[0] in _KNOWN]
        if not steps or steps[-1][0] not in _EVENTS or any(tag == "clade" for tag, _ in steps):
            cause = "its <eventsRec> does not end with a known event, or a clade is misplaced"
            if unknown:
                cause = f"its <eventsRec> does not end with a known event: it has <{unknown[-1]}>"
            raise origin.error(cause, f"clade {clade + 1} {quoted(names[clade])}")
        arrival = None
        for step in steps:
            tag, attributes = step
            if tag == "transferBack":
                arrival = attributes.get("destinationSpecies")
                continue
            node = clade
            if step is not steps[-1]:
                node = parent[clade] = add(parent[clade], step)
            own[node] = _OUTSIDE if tag == "bifurcationOut" else step
            arrivals[node], arrival = arrival, None
            if tag.endswith("Loss"):
                add(node, _LOSS if tag == "speciationLoss" else ("loss", attributes))

    event = [_EVENTS[tag] for tag, _ in own]
    species = [attributes.get("speciesLocation") for _, attributes in own]
    added = len(own) - len(names)
    names = [
        (step[1].get("geneName") or name) if kind == EXTANT else "" if name == _NO_NAME else name
        for name, kind, step in zip(names + [""] * added, event, own, strict=True)
    ]

    def numbers(field: str) -> list[float] | None:
        if field not in phylogeny.fields:
            return None
        return [*phylogeny.numbers(field, origin).tolist(), *[np.nan] * added]

    history = History.build(
        parent,
        event,
        species,
        names,
        arrival=list(map(arrivals.get, range(len(own)))) if arrivals else None,
        lengths=numbers("branch_length"),
        supports=numbers("confidence"),
        lists_losses=phylogeny.own_fields.get("description") != "losses omitted",
        family=phylogeny.own_fields.get("name", ""),
        origin=origin,
    )
    if not all(species):
        for node in np.flatnonzero(~history.is_leaf & (history.species < 0))[:1].tolist():
            raise origin.error("its event has no speciesLocation", history.describe(node))
    return history


FORMAT = Format(
    "recphyloxml",
    "RecPhyloXML of any producer: ecceTERA, GeneRax, AleRax, Treerecs, Zombi, DeCoSTAR",
    _recognise,
    _read,
    write,
    _read_species,
    priority=90,
    keeps_extinct=True,
    files=zombi.FILES,
    signature="<recGeneTree",
    extension=".xml",
    own_mark=r'\A.*\n<recPhylo xmlns="[^"]*">\n <spTree>\n  <phylogeny rooted="true">',
)
