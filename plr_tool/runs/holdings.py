"""Reads a group of files of one name, and finds what each method holds of which family."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

from plr_tool.errors import EmptyFileError, InputError, NoReconciliationError, PlainTreeError
from plr_tool.io import newick
from plr_tool.io.source import Source
from plr_tool.kit.registry import read_histories
from plr_tool.model.events import EXTANT
from plr_tool.model.history import History
from plr_tool.model.reconciliation import reduce
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import pick
from plr_tool.runs.family import Sample
from plr_tool.runs.file_names import may_be_a_log, stem
from plr_tool.runs.gene_trees import plain_gene_trees
from plr_tool.runs.labels import numbered
from plr_tool.runs.listing import Entry
from plr_tool.runs.placing import different, place_all, trees_of
from plr_tool.runs.reading import Reading
from plr_tool.runs.spelling import gene_key

Read = list[History] | InputError  # a file's histories, not yet placed
_WITNESSES = 12


@dataclass(frozen=True)
class Group:
    name: str
    entries: list[Entry]
    number: int  # its place in the order of the runs' files


@dataclass
class Holding:
    """One method's samples of one family."""

    method: str
    name: str  # from the file's name
    own_name: str  # from inside the file, if that has one
    files: list[str]
    order: tuple[int, int]
    count: int
    samples: list[Sample]  # empty while they wait on disk
    genes: str = ""  # a digest; "" if they are unknown
    loose_genes: str = ""  # the same however they are spelled
    part: int = 0  # from 1, in a file of several families
    is_assigned: bool = False
    is_file_run: bool = False
    are_samples: bool = True  # False if its files' names do not say that they are


@dataclass
class Found:
    """What a group holds."""

    holdings: list[Holding] = field(default_factory=list)
    passed_over: int = 0
    unknown: list[str] = field(default_factory=list)  # files in no known format
    trees: list[SpeciesTree] = field(default_factory=list)  # that came with the files
    tables_used: set[str] = field(default_factory=set)


def _histories_in(source: Source, format_name: str | None, reading: Reading) -> list[History]:
    try:
        return read_histories(source, format_name)
    except InputError as error:
        has_no_events = isinstance(error, NoReconciliationError) or "[&&NHX" not in source.text
        is_plain = reading.gene_trees and not format_name and has_no_events
        if is_plain and (histories := plain_gene_trees(source)):
            return histories
        raise


def read_entry(entry: Entry, reading: Reading) -> Read:
    if entry.histories:
        return list(entry.histories)
    source = None
    try:
        source = reading.open(entry.file, entry.data)
        return _histories_in(source, reading.format_of(entry.file, entry.method), reading)
    except NoReconciliationError as error:
        is_tree = source is not None and newick.starts_with_tree(source)
        return PlainTreeError(*error.args) if is_tree else error
    except InputError as error:
        return error


def _witnesses(entry: Entry, reading: Reading) -> list[History]:
    """The largest other families of this file's run."""
    entries = reading.witnesses.get(entry.method, ())
    others = [one for one in entries if one.label != entry.label and not one.histories]
    others.sort(key=lambda one: (one.role != entry.role, -one.file.size))
    reads = (read_entry(one, reading) for one in others[:_WITNESSES])
    return [read[0] for read in reads if isinstance(read, list)]


def _is_of_another_kind(entry: Entry, error: InputError) -> bool:
    """Whether a file that fails is a log or a companion, rather than a broken reconciliation."""
    if entry.role in ("result", "copy") or entry.is_assigned:
        return isinstance(error, PlainTreeError)
    is_empty = isinstance(error, EmptyFileError)
    return isinstance(error, NoReconciliationError) or may_be_a_log(entry.label, is_empty)


def found_in(
    group: Group, reads: Sequence[Read], reading: Reading, borrowed: Sequence[SpeciesTree]
) -> Found:
    found = Found()
    kept: dict[str, list[tuple[Entry, Read]]] = {}
    others: list[tuple[Entry, InputError]] = []
    for entry, read in zip(group.entries, reads, strict=True):
        if isinstance(read, InputError) and _is_of_another_kind(entry, read):
            others.append((entry, read))
        else:
            kept.setdefault(entry.method, []).append((entry, read))
    is_a_family = bool(kept)
    for entry, error in others:
        # With no other file, it was meant to be the result.
        if entry.method not in kept and (is_a_family or entry.role == "result"):
            kept[entry.method] = [(entry, error)]
            continue
        found.passed_over += 1
        if not isinstance(error, PlainTreeError) and not may_be_a_log(entry.label, True):
            found.unknown.append(entry.file.name)

    histories = [one for read in reads if isinstance(read, list) for one in read]
    found.trees = trees_of(histories)
    at_hand = different([*found.trees, *borrowed])
    for method in dict.fromkeys(entry.method for entry in group.entries):
        found.holdings += _holdings(group, kept.get(method, []), reading, at_hand, found)
    return found


def _options_used(read: list[History], samples: list[Sample], reading: Reading) -> set[str]:
    used = set()
    for before, sample in zip(read, samples, strict=True) if reading.has_tables else ():
        if not reading.gene_map.keys().isdisjoint(before.names):
            used.add("--gene-map")
        after = sample.history if isinstance(sample.history, History) else before
        used |= reading.renaming.options_used(before, after)
    return used


def _genes(history: History) -> tuple[str, ...]:
    return pick(history.names, (history.event == EXTANT).nonzero()[0])


def _digest(names: Iterable[str]) -> str:
    text = "\n".join(sorted(names)).encode(errors="replace")
    return hashlib.blake2b(text, digest_size=10).hexdigest() if text else ""


def loose_digest(holding: Holding) -> str:
    for sample in holding.samples:
        if isinstance(history := sample.history, History) and history.species_tree:
            species = history.species[history.event == EXTANT].tolist()
            genes = zip(_genes(history), (history.labels[one] for one in species), strict=True)
            return _digest("\t".join(gene_key(*gene)) for gene in genes)
    return ""


def _families_in(histories: list[History]) -> list[range]:
    """The stretches of a file's trees that have one name and the same genes."""
    if len(histories) == 1:
        return [range(1)]
    stretches, start = [], 0
    for _, alike in groupby(histories, lambda one: (one.family, frozenset(_genes(one)))):
        stretches.append(range(start, start := start + len(list(alike))))
    # Among single trees, two neighbours with the same genes are families that reuse gene names.
    singles = sum(len(stretch) == 1 for stretch in stretches)
    if not histories[0].family and 2 * singles > len(stretches):
        return [range(index, index + 1) for index in range(len(histories))]
    return stretches


def _holdings(
    group: Group,
    files: list[tuple[Entry, Read]],
    reading: Reading,
    borrowed: Sequence[SpeciesTree],
    found: Found,
) -> list[Holding]:
    """One method's holdings. Files with the same genes are samples of one family."""
    whole_files: dict[str, list[tuple[Entry, Holding]]] = {}
    holdings, broken = [], []
    for entry, read in files:
        if isinstance(read, InputError):
            broken.append((entry, _holding(group, entry, _samples(entry, [read]), None)))
            continue
        placed = [*map(reading.renaming.apply, entry.histories)] or place_all(
            read, reading, borrowed, partial(_witnesses, entry, reading)
        )
        samples = _samples(entry, placed)
        found.tables_used |= _options_used(read, samples, reading)
        stretches = [range(len(read))] if entry.is_assigned else _families_in(read)
        for part, stretch in enumerate(stretches, 1):
            own = samples[stretch.start : stretch.stop]
            holding = _holding(group, entry, own, read[stretch.start])
            if len(stretches) > 1:
                holding.part = part
                holdings.append(holding)
            else:
                key = "" if entry.is_assigned or entry.is_sample else holding.genes
                whole_files.setdefault(key, []).append((entry, holding))
    alike = list(whole_files.values())
    if len(alike) == 2 and "" in whole_files and len({one[0][1].genes for one in alike}) == 1:
        alike = [alike[0] + alike[1]]  # numbered samples, and a file without a number
    if broken and not alike:
        alike = [[]]
    position = {entry.label: index for index, (entry, _) in enumerate(files)}
    for number, members in enumerate(alike):
        kept = _without_twins(members)
        found.passed_over += len(members) - len(kept)
        kept += broken if number == 0 else []
        holdings.append(_joined(sorted(kept, key=lambda member: position[member[0].label])))
    for index, holding in enumerate(holdings):
        holding.order = (group.number, index)
    return holdings


def _samples(entry: Entry, histories: Sequence[History | InputError]) -> list[Sample]:
    return [
        Sample(entry.method, entry.label, label, history, entry.is_loose)
        for label, history in zip(numbered(entry.label, len(histories)), histories, strict=True)
    ]


def _holding(group: Group, entry: Entry, samples: list[Sample], read: History | None) -> Holding:
    first = samples[0].history if isinstance(samples[0].history, History) else read
    return Holding(
        method=entry.method,
        name=group.name,
        own_name="" if read is None or entry.is_assigned else read.family,
        files=[entry.label],
        order=(group.number, 0),
        count=len(samples),
        samples=samples,
        genes="" if first is None else _digest(_genes(first)),
        is_assigned=entry.is_assigned,
        is_file_run=entry.is_loose,
    )


def _joined(members: list[tuple[Entry, Holding]]) -> Holding:
    first = next((holding for _, holding in members if holding.genes), members[0][1])
    if len(members) > 1:
        first.samples = [sample for _, holding in members for sample in holding.samples]
        first.files = [entry.label for entry, _ in members]
        first.count = len(first.samples)
        first.are_samples = all(entry.is_sample or entry.is_assigned for entry, _ in members)
        if len({holding.own_name for _, holding in members}) > 1:
            first.own_name = ""
    return first


def _without_twins(members: list[tuple[Entry, Holding]]) -> list[tuple[Entry, Holding]]:
    """Of files that differ only in their ending and format and hold one result, the fullest."""
    if len(members) == 1:
        return list(members)
    by_stem: dict[str, list[tuple[Entry, Holding]]] = {}
    for member in members:
        by_stem.setdefault(stem(member[0].label), []).append(member)
    kept = []
    for namesakes in by_stem.values():
        if len(namesakes) == 1:
            kept += namesakes
            continue
        formats_of: dict[object, set[str]] = {}
        for member in sorted(namesakes, key=lambda member: _fullness(member[1]), reverse=True):
            histories = [sample.history for sample in member[1].samples]
            content = tuple(map(_content, histories))
            own = histories[0].origin.format if isinstance(histories[0], History) else ""
            if formats_of.setdefault(content, {own}) == {own}:
                kept.append(member)
    return kept


def _fullness(holding: Holding) -> tuple[bool, int]:
    history = holding.samples[0].history
    return (history.lists_losses, history.size) if isinstance(history, History) else (False, 0)


def _content(history: History | InputError) -> object:
    """Equal for two histories that have the same clades, with the same events and species."""
    if isinstance(history, InputError) or not history.species_tree or EXTANT not in history.event:
        return object()
    tree, species = reduce(history), history.tree
    # A file's own tree may be pruned or have extinct species, so only those with genes count.
    present = {species.labels[node] for node in tree.species[tree.leaves].tolist()}
    clades = {
        node: frozenset(present.intersection(species.species_below(node)))
        for node in set(tree.species.tolist())
    }
    below = [hash(name) if leaf else 0 for name, leaf in zip(tree.names, tree.is_leaf, strict=True)]
    for node, up in enumerate(tree.parent[:-1].tolist()):
        below[up] += below[node]
    places = (clades[node] for node in tree.species.tolist())
    return frozenset(zip(below, tree.event.tolist(), places, strict=True))
