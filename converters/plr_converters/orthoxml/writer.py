"""Writes OrthoXML 0.5, with a group at every level that a lineage passes.

pyham takes only a top-level group that is one gene of an ancestor. So the duplications on the
branch where a family begins, and a family of one living species, are written as processing
instructions, which other programs skip and our reader obeys.
"""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import count

from plr_converters.orthoxml.groups import Copy, Group, Groups, Paralogs
from plr_tool.kit import EXTANT, History, SpeciesTree, quoted, writing

FAMILY = "plr:family"  # a property, since pyham cuts a group's id at its first underscore
INSTRUCTION = "plr"
_DEEPEST_INDENT = 30  # or a ladder's size would grow with the square of its depth


def write(histories: Sequence[History], lost: set[str]) -> Iterator[str]:
    tree = histories[0].tree
    genes = _genes_by_species(histories)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield (
        '<orthoXML xmlns="http://orthoXML.org/2011/" version="0.5" origin="plr-tool" '
        'originVersion="1">\n'
    )
    for leaf, own in sorted(genes.items()):
        species = _attribute(tree.labels[leaf])
        yield f' <species name={species} NCBITaxId="0" taxonId="{leaf + 1}">\n'
        yield '  <database name="unknown" version="unknown">\n   <genes>\n'
        yield from (
            f'    <gene id="{number}" protId={_attribute(name)}/>\n' for number, name in own
        )
        yield "   </genes>\n  </database>\n </species>\n"
    yield from (" <taxonomy>\n", *_taxa(tree), " </taxonomy>\n <groups>\n")
    gene_numbers, group_numbers = count(1), count(1)
    for history in histories:
        writing.note_dropped(history, lost, lengths=True, names=True)
        groups = Groups(history)
        numbers = {gene: next(gene_numbers) for gene in _genes(history)}
        for index, top in enumerate(groups.tops):
            family = f"{history.family}/{index + 1}" if index else history.family
            yield "".join(_Family(tree, family, numbers, group_numbers).lines(top))
        _note_changes(history, groups, lost)
    yield " </groups>\n</orthoXML>\n"


def _note_changes(history: History, groups: Groups, lost: set[str]) -> None:
    if not groups.lost:
        return
    lost |= groups.lost
    writing.note_changed_counts(history, groups.as_history(), lost)
    if len(groups.tops) > 1:  # they are read as families of their own, which `as_history` joins
        lost.update(writing.COUNT_OF + name for name in ("transfers_in", "originations"))
    if groups.share_a_branch:
        lost.add(writing.COUNT_OF + "presence")


def _genes(history: History) -> list[int]:
    return [node for node, event in enumerate(history.event.tolist()) if event == EXTANT]


def _genes_by_species(histories: Sequence[History]) -> dict[int, list[tuple[int, str]]]:
    """The number and name of each gene. Raises for a second tree of a family."""
    by_species: dict[int, list[tuple[int, str]]] = {}
    numbers, seen = count(1), set()
    for history in histories:
        genes = _genes(history)
        key = history.family, hash(frozenset(history.names[gene] for gene in genes))
        if key in seen:
            raise history.origin.error(
                f"OrthoXML holds one tree of a family, and {quoted(history.family)} has several",
                hint="`plr consensus --to orthoxml` writes their consensus.",
            )
        seen.add(key)
        for gene, leaf in zip(genes, history.species[genes].tolist(), strict=True):
            by_species.setdefault(leaf, []).append((next(numbers), history.names[gene]))
    return by_species


def _attribute(text: str) -> str:
    return '"' + escape(text).replace("\t", "&#9;") + '"'  # a parser would read a tab as a space


def _indent(depth: int) -> str:
    return " " * (2 + min(depth, _DEEPEST_INDENT))


def _taxa(tree: SpeciesTree) -> Iterator[str]:
    depths, is_leaf, open_taxa = tree.depths.astype(int).tolist(), tree.is_leaf.tolist(), 0
    for node in tree.preorder.tolist():
        for depth in range(open_taxa - 1, depths[node] - 1, -1):
            yield f"{_indent(depth)}</taxon>\n"
        open_taxa = depths[node] + (not is_leaf[node])
        taxon = f'taxon id="{node + 1}" name={_attribute(tree.labels[node])}'
        yield f"{_indent(depths[node])}<{taxon}{'/' * is_leaf[node]}>\n"
    yield from (f"{_indent(depth)}</taxon>\n" for depth in reversed(range(open_taxa)))


class _Family:
    """The text of a family, or of a clade that a transfer moved."""

    def __init__(
        self,
        tree: SpeciesTree,
        name: str,
        gene_numbers: dict[int, int],
        group_numbers: Iterator[int],
    ) -> None:
        self._tree = tree
        self._gene_numbers, self._group_numbers = gene_numbers, group_numbers
        self._name = f'property name="{FAMILY}" value={_attribute(name)}'

    def lines(self, top: Group) -> Iterator[str]:
        if isinstance(top, Copy) and not self._tree.is_leaf[top.species]:
            yield from self._elements(top)
            return
        yield _hidden(f'orthologGroup taxonId="{top.species + 1}"')
        yield _hidden(self._name)
        waiting: list[Group | str] = [_hidden("/orthologGroup"), top]
        while waiting:
            group = waiting.pop()
            if isinstance(group, str):
                yield group
            elif isinstance(group, Paralogs):
                yield _hidden("paralogGroup")
                waiting += [_hidden("/paralogGroup"), *reversed(group.parts)]
            elif self._tree.is_leaf[group.species]:
                yield _hidden(self._gene(group))
            else:
                yield from self._elements(group)

    def _elements(self, top: Copy) -> Iterator[str]:
        waiting: list[tuple[Group | str, int]] = [(top, 0)]
        while waiting:
            group, depth = waiting.pop()
            indent = _indent(depth)
            if isinstance(group, str):
                yield f"{indent}</{group}>\n"
                continue
            if isinstance(group, Paralogs):
                tag, parts = "paralogGroup", group.parts
                yield f"{indent}<{tag}>\n"
            elif self._tree.is_leaf[group.species]:
                yield f"{indent}<{self._gene(group)}/>\n"
                continue
            else:
                tag, parts = "orthologGroup", group.daughters
                number, level = next(self._group_numbers), self._tree.labels[group.species]
                yield f'{indent}<{tag} id="{number}" taxonId="{group.species + 1}">\n'
                yield f'{indent} <property name="TaxRange" value={_attribute(level)}/>\n'
                if group is top:
                    yield f"{indent} <{self._name}/>\n"
            waiting += [(tag, depth), *((part, depth + 1) for part in reversed(parts))]

    def _gene(self, copy: Copy) -> str:
        return f'geneRef id="{self._gene_numbers[copy.lineages[0]]}"'


def _hidden(tag: str) -> str:
    return f"{_indent(0)}<?{INSTRUCTION} {tag}?>\n"
