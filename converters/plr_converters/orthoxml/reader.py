"""Reads the hierarchical groups of OMA and FastOMA, and our own."""

import re
from collections.abc import Mapping
from html import unescape
from typing import NamedTuple

import numpy as np

from plr_converters.orthoxml.writer import FAMILY, INSTRUCTION
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    SPECIATION,
    Census,
    History,
    Naming,
    Source,
    SpeciesTree,
    quoted,
    refuse_other_results,
    xml,
)

_GROUPS = {"orthologGroup": SPECIATION, "paralogGroup": DUPLICATION}
_NODES = {*_GROUPS, "geneRef", "taxon"}
_LEVELS = ("TaxRange", "taxon_name")  # properties of a group: OMA's, and Ensembl's
_KIND_OF_PAIR = re.compile(r"ortholog_(one|many)2(one|many)|(within_species|other)_paralog")


def recognise(source: Source) -> bool:
    return xml.is_xml(source) and ("<orthoXML" in source.head or ":orthoXML" in source.head)


def _without_unary_groups(history: History) -> History:
    """OMA writes a group at every level that a lineage passes. The top one says where it began."""
    kept, parent = history.prune(history.event == EXTANT)
    top, lowest = history.species[history.root], history.species[kept[-1]]
    if top != lowest and history.tree.contains(top, lowest):
        stays = np.zeros(history.size, bool)
        stays[kept] = stays[history.root] = True
        kept, parent = history.contract(stays)
    return history.select(kept, parent)


_WITHOUT_TAXONOMY = Naming(by_lca="always", refine=_without_unary_groups)


class _Open(NamedTuple):
    """A taxon or group whose end has not come yet."""

    tag: str
    attributes: dict[str, str]
    children: list[int]


class _Reader:
    """An lxml parser target. A node is numbered when its element ends, which is postorder."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.histories: list[History] = []
        self.is_nested = False  # some group holds another
        self.has_levels = False
        self.lists_pairs = False  # a gene is in two groups, or a group is called a pair
        self.lone_genes = 0  # in no group
        self._open: list[_Open] = []
        self._start_document()
        self._start_tree()

    def _start_document(self) -> None:
        self.taxonomy: SpeciesTree | None = None
        self._node_of_id: dict[str | None, int] = {}
        self._node_of_name: dict[str | None, int] = {}
        self._species: dict[str, str] = {}
        self._genes: dict[str | None, tuple[str, dict[str, str]]] = {}
        self._grouped: set[str | None] = set()

    def _start_tree(self) -> None:
        self._parent: list[int] = []
        self._nodes: list[tuple[int, str | None, str]] = []  # the event, label and name of each
        self._places: list[int] = []  # in the taxonomy

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        tag = tag.rpartition("}")[2]
        if self._open and tag in _NODES and (tag == "taxon") != (self._open[-1].tag == "taxon"):
            raise self.source.error(f"a <{tag}> lies in a <{self._open[-1].tag}>")
        if tag == "geneRef":
            self._add_gene(attributes.get("id"))
        elif tag == "gene":
            keys = ("protId", "geneId", "transcriptId", "id")
            name = next(filter(None, map(attributes.get, keys)), "")
            if not name:
                raise self.source.error("a <gene> has no id")
            gene = (name, self._species)
            if self._genes.setdefault(attributes.get("id"), gene) != gene:
                raise self.source.error(f"the id of the gene {quoted(name)} is another's too")
        elif tag in _GROUPS or tag == "taxon":
            self._open.append(_Open(tag, dict(attributes), []))
        elif tag == "property" and self._open:
            self._add_property(attributes.get("name"), attributes.get("value", ""))
        elif tag == "species":
            self._species = dict(attributes)
        elif tag == "orthoXML":
            self._start_document()

    def end(self, tag: str) -> None:
        tag = tag.rpartition("}")[2]
        if (tag in _GROUPS or tag == "taxon") and not (self._open and self._open[-1].tag == tag):
            raise self.source.error(f"the start and end of a <{tag}> do not match")
        if tag in _GROUPS:
            self._end_group(_GROUPS[tag], self._open.pop())
        elif tag == "taxon":
            self._end_taxon(self._open.pop())
        elif tag == "orthoXML":
            if self._open:
                raise self.source.error("a group has no end")
            self.lone_genes += len(self._genes) - len(self._grouped)

    def pi(self, target: str, text: str) -> None:
        """A tag that our writer hid from other programs."""
        if target != INSTRUCTION:
            return
        tag = text.partition(" ")[0]
        if tag.startswith("/") and tag[1:] in _GROUPS:
            self.end(tag[1:])
        elif tag in (*_GROUPS, "geneRef", "property"):
            pairs = re.findall(r'(\w+)="([^"]*)"', text)
            self.start(tag, {key: unescape(value) for key, value in pairs})

    def close(self) -> None:
        pass

    def _add_property(self, name: str | None, value: str) -> None:
        if name in _LEVELS:
            self._open[-1].attributes["level"] = value
        elif name == FAMILY:
            self._open[0].attributes["family"] = value
        elif name == "description" and _KIND_OF_PAIR.fullmatch(value):
            self.lists_pairs = True

    def _add(self, children: list[int], node: tuple[int, str | None, str], place: int) -> None:
        for child in children:
            self._parent[child] = len(self._parent)
        if self._open:
            self._open[-1].children.append(len(self._parent))
        self._parent.append(-1)
        self._nodes.append(node)
        self._places.append(place)

    def _end_taxon(self, taxon: _Open) -> None:
        name = taxon.attributes.get("name", "")
        self._node_of_id[taxon.attributes.get("id")] = len(self._parent)
        # Of nested taxa with one name, the lowest is meant.
        self._node_of_name.setdefault(name, len(self._parent))
        self._add(taxon.children, (SPECIATION, name, ""), -1)
        if not self._open:
            if self.taxonomy:
                raise self.source.error("its <taxonomy> has more than one root")
            labels = [label or "" for _, label, _ in self._nodes]
            tree = SpeciesTree.build(self._parent, labels, origin=self.source.origin())
            self.taxonomy = tree.fully_labelled
            self._start_tree()

    def _place(self, taxon_id: str | None, name: str | None) -> int:
        place = self._node_of_id.get(taxon_id) if taxon_id else self._node_of_name.get(name)
        if place is None:
            raise self.source.error(f"the taxon {quoted(taxon_id or name or '')} is unknown")
        return place

    def _add_gene(self, gene_id: str | None) -> None:
        if gene_id not in self._genes or not self._open:
            cause = f"the <geneRef> {quoted(gene_id or '')} names no <gene>, or is in no group"
            raise self.source.error(cause)
        self.lists_pairs |= gene_id in self._grouped
        self._grouped.add(gene_id)
        name, species = self._genes[gene_id]
        label, place = species.get("name"), -1
        if self.taxonomy:
            place = self._place(species.get("taxonId"), label)
            label = self.taxonomy.labels[place]
        self._add([], (EXTANT, label, name), place)

    def _end_group(self, event: int, group: _Open) -> None:
        name = group.attributes.get("id", "")
        if not group.children:
            raise self.source.error(f"the group {quoted(name)} holds no gene")
        label, taxon_id, place = group.attributes.get("level"), group.attributes.get("taxonId"), -1
        self.is_nested |= bool(self._open)
        self.has_levels |= bool(label or taxon_id)
        if self.taxonomy:
            if label or taxon_id:
                place = self._place(taxon_id, label)
            else:
                below = [self._places[child] for child in group.children]
                place = int(self.taxonomy.lca(min(below), max(below)))
            label = self.taxonomy.labels[place]
        self._add(group.children, (event, label, name), place)
        if not self._open:
            self._end_family(group.attributes.get("family", name))

    def _end_family(self, family: str) -> None:
        events, labels, names = zip(*self._nodes, strict=True)
        origin = self.source.origin(f"group {quoted(family)}")
        if self.taxonomy:
            placed = History.on_tree(
                self.taxonomy, self._parent, events, self._places, names, origin
            )
            history = _without_unary_groups(placed)
        else:  # the levels of unary groups are still needed, to place duplications
            history = History.build(
                self._parent, events, labels, names, naming=_WITHOUT_TAXONOMY, origin=origin
            )
        self.histories.append(history.changed(family=family))
        self._start_tree()


def _parsed(source: Source) -> _Reader:
    reader = _Reader(source)
    xml.feed(source, reader)
    return reader


def read(source: Source) -> list[History]:
    reader = source.parsed(_parsed)
    refuse_other_results(source, source.text.rfind("</") + 1, len(source.text))
    if reader.lists_pairs and not reader.is_nested:
        raise source.refusal(
            "this OrthoXML lists pairs of genes, as Ensembl's homologies do; it has no nested "
            "groups, so it holds no gene trees",
            "Use Ensembl's gene trees, or the hierarchical groups (HOGs) of OMA or FastOMA.",
        )
    if not (reader.is_nested or reader.has_levels):
        raise source.refusal(
            "this OrthoXML has no nested groups, so it holds no gene trees",
            "Use the hierarchical groups (HOGs) of OMA or FastOMA.",
        )
    return reader.histories


def read_species(source: Source) -> SpeciesTree | None:
    return source.parsed(_parsed).taxonomy if recognise(source) else None


def census(source: Source) -> list[Census]:
    return [Census(source.name, {}, lone_genes=source.parsed(_parsed).lone_genes)]
