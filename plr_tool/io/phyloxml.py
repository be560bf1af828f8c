"""phyloXML and its extensions, as flat lists of clades."""

import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from plr_tool.errors import InputError, Origin, quoted
from plr_tool.io import _clades, limits
from plr_tool.io.source import Source
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, in_postorder, pick

Step = tuple[str, Mapping[str, str]]  # an element of <eventsRec>: its tag and attributes
_PROLOG = re.compile(r"<\?xml\s[^>]*>|<!DOCTYPE[^>\[]*>")
_NAMESPACE = re.compile(r'(<(?:rec|phylo|ortho)\w+\s[^>]*?)xmlns="[^"]*"')
_OPENING = re.compile(r"\s*(?:<\?xml\s[^>]*>\s*)?<recPhylo(?:\s[^<>]*[^<>/])?>\s*<spTree>")
_CHUNK = _LONGEST_KEPT = 1 << 20
_IDENTIFIERS = ("node_id", "id", "code", "scientific_name")


@dataclass(frozen=True)
class Phylogeny:
    """A field is named by its element, as in `events/type` if it is in a part, or by its `ref`."""

    document: int  # of several joined end to end
    container: str  # the tag around it
    own_fields: dict[str, str]
    parent: list[int]  # clades are in preorder
    fields: dict[str, dict[int, str]]
    events: list[list[Step]]
    _built: list[SpeciesTree] = dataclasses.field(default_factory=list, init=False, repr=False)

    def texts(self, *fields: str) -> list[str]:
        """For each clade, the first of these fields that it has."""
        texts = [""] * len(self.parent)
        for field in reversed(fields):
            for clade, text in self.fields.get(field, {}).items():
                if text:
                    texts[clade] = text
        return texts

    def numbers(self, field: str, origin: Origin) -> Floats:
        numbers = np.full(len(self.parent), np.nan)
        for clade, text in self.fields.get(field, {}).items():
            try:
                numbers[clade] = float(text or "nan")
            except ValueError:
                cause = f"the {field} {quoted(text)} is not a number"
                raise origin.error(cause, f"clade {clade + 1}") from None
        return numbers

    def check_rooted(self, origin: Origin) -> None:
        if (roots := self.parent.count(-1)) != 1:
            raise origin.error(f"a <phylogeny> needs one root <clade>, and has {roots}")

    def species_tree(self, origin: Origin) -> SpeciesTree:
        """The files of a run share this phylogeny, so its tree is built only once."""
        if not self._built:
            self._built.append(self._species_tree(origin))
        return self._built[0].repeated_in(origin)

    def _species_tree(self, origin: Origin) -> SpeciesTree:
        self.check_rooted(origin)
        order, parent = in_postorder(self.parent)
        return SpeciesTree(
            parent,
            pick(self.texts("name", "scientific_name", "code"), order),
            self.numbers("branch_length", origin)[order],
            origin,
            {key: pick(self.texts(key), order) for key in _IDENTIFIERS if key in self.fields},
        )


def is_xml(source: Source) -> bool:
    return source.head.startswith("<")


def refuse_entities(source: Source) -> None:
    if (position := source.text.find("<!ENTITY")) >= 0:
        raise source.error("XML entity declarations are not allowed", position)


def phylogenies_in(source: Source) -> list[Phylogeny]:
    return source.parsed(_parse)


def _parse(source: Source) -> list[Phylogeny]:
    # Every file of a run begins with the same species tree, which is often most of it.
    text, opening = source.text, _OPENING.match(source.text)
    end = text.find("</spTree>", 0, _LONGEST_KEPT) if opening else -1
    if opening and end >= 0 and (leading := _species_part(text[opening.end() : end])):
        blank = "\n" * text.count("\n", opening.end(), end)  # so that errors give the same lines
        return [*leading, *_collect(replace(source, text=opening[0] + blank + text[end:]))]
    return _collect(source)


@lru_cache(maxsize=4)
def _species_part(text: str) -> list[Phylogeny]:
    """Empty if it is not well-formed by itself: then the whole file tells what is wrong."""
    try:
        return _collect(Source(f"<recPhylo><spTree>{text}</spTree></recPhylo>", ""))
    except InputError:
        return []


def _collect(source: Source) -> list[Phylogeny]:
    collector = _clades.CladeCollector(limits.MAX_XML_DEPTH)
    try:
        feed(source, collector)
    except _clades.TooDeepError:
        cause = f"elements are nested deeper than the limit of {limits.MAX_XML_DEPTH:,}"
        raise source.error(cause) from None
    return [Phylogeny(*found) for found in collector.take()]


def feed(source: Source, target: object) -> None:
    """Pass any XML to an lxml parser target: to any depth, with no entities, DTD or network.

    The target sees the document, or several joined end to end, inside one element `documents`.
    """
    from lxml import etree

    refuse_entities(source)
    # Inside a wrapper no DTD is possible, and documents joined end to end become well-formed.
    body = source.text
    if prologs := body.count("<?xml") + body.count("<!DOCTYPE"):
        body = _PROLOG.sub(lambda prolog: "\n" * prolog[0].count("\n"), body, count=prologs)
    # Only local names matter, and lxml is much faster without a namespace to put before them.
    if namespaces := body.count('xmlns="'):
        body = _NAMESPACE.sub(r"\1", body, count=namespaces)
    parser = etree.XMLParser(
        target=target,
        huge_tree=True,
        resolve_entities="internal",
        load_dtd=False,
        no_network=True,
        encoding="utf-8",
    )
    cut_short = False
    try:
        parser.feed(b"<documents>")
        for start in range(0, len(body), _CHUNK):
            parser.feed(body[start : start + _CHUNK].encode(errors="replace"))
        cut_short = True
        parser.feed(b"</documents>")
        parser.close()
    except etree.XMLSyntaxError as error:
        detail = " ".join(re.sub(r", line \d+, column \d+$", "", error.msg).split())
        cause = (
            "the XML is cut short: an element is still open at the end"
            if cut_short and error.lineno >= body.count("\n")
            else f"the XML is not well-formed ({detail[:200]})"
        )
        raise InputError(cause, source.name, f"line {error.lineno}") from None
