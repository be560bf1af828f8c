"""From one file to its facts, and to its histories, which are not yet placed."""

import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from plr_tool.errors import EmptyFileError, InputError, NoReconciliationError, PlainTreeError
from plr_tool.io import newick
from plr_tool.io.source import Source
from plr_tool.kit.format import Census
from plr_tool.kit.registry import installed, read_trees, recognised
from plr_tool.labels.guessing import likely_species
from plr_tool.model import _passes
from plr_tool.model.graph import SampleGraph
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.gene_trees import PLAIN, plain_gene_trees
from plr_tool.runs.listing import File
from plr_tool.runs.options import ReadOptions

Trees = list[History] | SampleGraph


class Stretch(NamedTuple):
    """Trees that follow each other in a file, with one name and the same genes."""

    trees: range
    name: str  # from inside the file
    genes: str  # a line for each, in alphabetical order and under its new name
    species: str  # a line for each of those, with the file's label for it
    species_tree: SpeciesTree | None  # the file's own, or its program's
    companion: str  # the file of that tree, if it is another
    labels: str  # if it has no such tree: a line for each species label that it uses
    fullness: tuple[bool, int]  # whether it lists losses, and its nodes

    def sharing(self, species_tree: SpeciesTree | None) -> "Stretch":
        """The same with this copy of its tree, and with the one copy of each text."""
        genes, species, labels = map(sys.intern, (self.genes, self.species, self.labels))
        return Stretch(
            self.trees,
            self.name,
            genes,
            species,
            species_tree,
            self.companion,
            labels,
            self.fullness,
        )


@dataclass(slots=True)
class Facts:
    """What one file holds."""

    format: str = ""
    stretches: Sequence[Stretch] = ()
    fault: InputError | None = None  # why it gave no tree
    is_broken: bool = False  # rather than of another kind
    plain_tree: SpeciesTree | None = None  # if it was asked for one
    census: Sequence[Census] = ()
    checksum: int = 0
    is_ours: bool = False  # plr wrote it
    has_samples: bool = False  # its format says that its trees are samples
    options_used: Sequence[str] = ()  # those of the user's tables that know a name in it


class Parsed(NamedTuple):
    facts: Facts
    histories: Trees
    source: Source | None


def trees_of(stretch: Stretch, trees: Trees) -> Trees:
    if isinstance(trees, SampleGraph):
        return trees.of_samples(stretch.trees)
    return trees[stretch.trees.start : stretch.trees.stop]


def parse_files(files: Sequence[File], reading: ReadOptions) -> list[Parsed]:
    """Small files take each step together, which saves a third of the time: the processor then
    keeps that step's code at hand."""
    sources = [_opened(file, reading) for file in files]
    for source in sources:
        if isinstance(source, Source) and not reading.formats:
            with suppress(InputError):  # reading will meet the same fault
                recognised(source)
    read = [_histories(*one, reading) for one in zip(files, sources, strict=True)]
    return [
        _parsed(source if isinstance(source, Source) else None, histories, reading)
        for source, histories in zip(sources, read, strict=True)
    ]


def _opened(file: File, reading: ReadOptions) -> Source | InputError | None:
    try:
        return None if file.histories else reading.open(file.input)
    except InputError as error:
        return error


def _histories(
    file: File, source: Source | InputError | None, reading: ReadOptions
) -> Trees | InputError:
    if not isinstance(source, Source):
        return source or list(file.histories)
    stated = next((one.format for one in file.statements if one.format), PLAIN)
    chosen = reading.format_of(file.input, file.method) if stated == PLAIN else stated
    try:
        return read_trees(source, chosen)
    except InputError as error:
        fault = error
    is_other_kind = isinstance(fault, NoReconciliationError)
    if reading.gene_trees and not chosen and (is_other_kind or "[&&NHX" not in source.text):
        try:
            return plain_gene_trees(source) or fault
        except InputError as error:
            return error
    return (
        PlainTreeError(*fault.args) if is_other_kind and newick.starts_with_tree(source) else fault
    )


def _is_broken(source: Source | None, error: InputError) -> bool:
    """Whether a file that cannot be read shows that it was meant to hold a reconciliation."""
    if isinstance(error, NoReconciliationError | EmptyFileError):
        return False
    if source is None:
        return True
    try:
        found = recognised(source)
    except InputError:
        return "[&&NHX" in source.text or "<clade" in source.text
    return found is not None and found.name != PLAIN


def _parsed(source: Source | None, read: Trees | InputError, reading: ReadOptions) -> Parsed:
    if isinstance(read, InputError):
        fault = type(read)(*read.args)  # without the traceback, which holds the file's text
        return Parsed(Facts(fault=fault, is_broken=_is_broken(source, fault)), [], source)
    alike = dict(_alike(read))
    firsts = list(alike.values())
    facts = Facts(firsts[0].origin.format, [_stretch(*one, reading) for one in alike.items()])
    facts.has_samples = isinstance(read, SampleGraph)
    if source:
        found = installed()[facts.format]
        facts.checksum = zlib.crc32(source.text.encode(errors="replace"))
        if found.own_mark and facts.stretches[0].name:
            facts.is_ours = bool(re.search(found.own_mark, source.text))
        if found.census and not reading.families:
            try:
                facts.census = list(found.census(source))
            except InputError as error:
                return _parsed(source, error, reading)
    if reading.has_tables:
        facts.options_used = sorted(_options_used(firsts, facts.stretches, reading))
    return Parsed(facts, read, source)


def _genes(history: History) -> tuple[str, ...]:
    return _passes.gene_names(history.event, history.names)


def _alike(trees: Trees) -> Iterator[tuple[range, History]]:
    """The numbers of the trees in each stretch, and the first of them."""
    keys: Iterable[object]
    tree_at: Callable[[int], History]
    if isinstance(trees, SampleGraph):
        families = (one.family for one in trees.details)
        keys = zip(families, trees.clade_keys[trees.roots].tolist(), strict=True)
        tree_at = trees.history
    elif len(trees) == 1:
        keys, tree_at = [None], trees.__getitem__
    else:
        keys, tree_at = ((one.family, frozenset(_genes(one))) for one in trees), trees.__getitem__
    start = 0
    for _, alike in groupby(keys):
        numbers = range(start, start := start + len(list(alike)))
        yield numbers, tree_at(numbers.start)


def _stretch(numbers: range, first: History, reading: ReadOptions) -> Stretch:
    tree = first.species_tree or first.naming.companion
    labels = (*first.labels, "", "")  # for the two negative values
    genes: Sequence[str] = _genes(first)
    species = [labels[one] for one in _passes.gene_species(first.event, first.species)]
    if reading.has_tables:
        trees = [*filter(None, [tree]), *reading.given_trees, *reading.plain_trees]
        species = [
            likely_species(gene, reading.gene_map.get(gene, label), trees)
            for gene, label in zip(genes, species, strict=True)
        ]
        genes = list(map(reading.renaming.gene, genes, species))
        species = [reading.renaming.species.get(name, name) for name in species]
    order = sorted(range(len(genes)), key=genes.__getitem__)
    return Stretch(
        numbers,
        first.family,
        _lines([genes[index] for index in order]),
        _lines([species[index] for index in order]),
        tree,
        tree.origin.file if tree and tree.origin.file != first.origin.file else "",
        "" if tree else "\n".join(first.labels),
        (first.lists_losses, first.size),
    )


def _lines(names: list[str]) -> str:
    text = "\n".join(names)
    if text.count("\n") >= len(names):
        return "\n".join(name.replace("\n", " ") for name in names)
    return text


def _options_used(
    firsts: list[History], stretches: Sequence[Stretch], reading: ReadOptions
) -> set[str]:
    used, renaming = set(), reading.renaming
    for first, stretch in zip(firsts, stretches, strict=True):
        genes, tree = _genes(first), stretch.species_tree
        if any(map(reading.gene_map.knows, genes)):
            used.add("--gene-map")
        if not renaming.table.keys().isdisjoint(genes):
            used.add("--rename")
        if {renaming.table.get(gene, gene) for gene in genes} != set(stretch.genes.split("\n")):
            used.add("--rename-pattern")
        if not renaming.species.keys().isdisjoint([*first.labels, *(tree.species if tree else ())]):
            used.add("--rename-species")
    return used
