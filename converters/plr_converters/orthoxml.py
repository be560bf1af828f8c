"""OrthoXML: nested groups of orthologues (speciations) and of paralogues (duplications)."""

from collections.abc import Mapping
from typing import NamedTuple

from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    SPECIATION,
    FileRule,
    Format,
    History,
    Naming,
    Source,
    SpeciesTree,
    quoted,
    refuse_other_results,
    xml,
)

_GROUPS = {"orthologGroup": SPECIATION, "paralogGroup": DUPLICATION}
_LEVELS = ("TaxRange", "taxon_name")  # properties of a group: OMA's, and Ensembl's


def _recognise(source: Source) -> bool:
    return xml.is_xml(source) and ("<orthoXML" in source.head or ":orthoXML" in source.head)


def _without_unary_groups(history: History) -> History:
    """OMA writes a group at every level that a lineage passes."""
    return history.select(*history.prune(history.event == EXTANT))


_WITHOUT_TAXONOMY = Naming(by_lca="always", refine=_without_unary_groups)


class _Open(NamedTuple):
    """A taxon or group whose end has not come yet."""

    attributes: dict[str, str]
    children: list[int]


class _Reader:
    """An lxml parser target. A node is numbered when its element ends, which is postorder."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.histories: list[History] = []
        self.is_nested = False  # some group holds another, or has a level
        self._open: list[_Open] = []
        self._start_document()
        self._start_tree()

    def _start_document(self) -> None:
        self.taxonomy: SpeciesTree | None = None
        self._node_of_id: dict[str | None, int] = {}
        self._node_of_name: dict[str | None, int] = {}
        self._species: dict[str, str] = {}
        self._genes: dict[str | None, tuple[str, dict[str, str]]] = {}

    def _start_tree(self) -> None:
        self._parent: list[int] = []
        self._nodes: list[tuple[int, str | None, str]] = []  # the event, label and name of each
        self._places: list[int] = []  # in the taxonomy

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        tag = tag.rpartition("}")[2]
        if tag == "geneRef":
            self._add_gene(attributes.get("id"))
        elif tag == "gene":
            keys = ("protId", "geneId", "transcriptId", "id")
            name = next(filter(None, map(attributes.get, keys)), "")
            gene = (name, self._species)
            if self._genes.setdefault(attributes.get("id"), gene) != gene:
                raise self.source.error(f"the id of the gene {quoted(name)} is another's too")
        elif tag in _GROUPS or tag == "taxon":
            self._open.append(_Open(dict(attributes), []))
        elif tag == "property" and self._open and attributes.get("name") in _LEVELS:
            self._open[-1].attributes["level"] = attributes.get("value", "")
        elif tag == "species":
            self._species = dict(attributes)
        elif tag == "orthoXML":
            self._start_document()

    def end(self, tag: str) -> None:
        tag = tag.rpartition("}")[2]
        if tag in _GROUPS:
            self._end_group(_GROUPS[tag], self._open.pop())
        elif tag == "taxon":
            self._end_taxon(self._open.pop())

    def close(self) -> None:
        pass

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
        self.is_nested |= bool(self._open or label or taxon_id)
        if self.taxonomy:
            if label or taxon_id:
                place = self._place(taxon_id, label)
            else:
                below = [self._places[child] for child in group.children]
                place = int(self.taxonomy.lca(min(below), max(below)))
            label = self.taxonomy.labels[place]
        self._add(group.children, (event, label, name), place)
        if not self._open:
            self._end_family(name)

    def _end_family(self, family: str) -> None:
        events, labels, names = zip(*self._nodes, strict=True)
        history = History.build(
            self._parent,
            events,
            labels,
            names,
            species_tree=self.taxonomy,
            naming=Naming() if self.taxonomy else _WITHOUT_TAXONOMY,
            family=family,
            origin=self.source.origin(f"group {quoted(family)}"),
        )
        # Without a taxonomy, the levels of unary groups are still needed to place duplications.
        self.histories.append(_without_unary_groups(history) if self.taxonomy else history)
        self._start_tree()


def _parsed(source: Source) -> _Reader:
    reader = _Reader(source)
    xml.feed(source, reader)
    return reader


def _read(source: Source) -> list[History]:
    reader = _parsed(source)
    refuse_other_results(source, source.text.rfind("</") + 1, len(source.text))
    if not reader.is_nested:
        raise source.refusal(
            "this OrthoXML has no nested groups, so it holds no gene trees",
            "Use the hierarchical groups (HOGs) of OMA or FastOMA.",
        )
    return reader.histories


FORMAT = Format(
    "orthoxml",
    "OrthoXML with nested groups: OMA, FastOMA",
    _recognise,
    _read,
    read_species=lambda source: _parsed(source).taxonomy if _recognise(source) else None,
    priority=88,
    files=[FileRule(r".+\.orthoxml")],
    signature="<orthoXML",
)
