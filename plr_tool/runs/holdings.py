"""Reads a group of files of one name, and finds what each method holds of which family."""

import hashlib
import posixpath
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

from plr_tool.errors import EmptyFileError, InputError, NoReconciliationError, PlainTreeError
from plr_tool.labels.spelling import gene_key
from plr_tool.model import _passes
from plr_tool.model.events import EXTANT
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.family import Sample
from plr_tool.runs.file_names import may_be_a_log
from plr_tool.runs.listing import Entry
from plr_tool.runs.method_names import numbered
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.parsing import Read, read_entry
from plr_tool.runs.placing import different, place_all, trees_of
from plr_tool.runs.twins import poorer_twins

Placed = Sequence[History | InputError]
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
    is_stand_in: bool = False  # a file of no known kind, where the method has no other
    are_samples: bool = True  # False if its files' names do not say that they are


@dataclass
class Found:
    """What a group holds."""

    holdings: list[Holding] = field(default_factory=list)
    passed_over: int = 0
    unknown: list[str] = field(default_factory=list)  # files in no known format
    twins: list[str] = field(default_factory=list)  # files that repeat the result of another
    tables_used: set[str] = field(default_factory=set)


def _witnesses(entry: Entry, reading: ReadOptions) -> list[History]:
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
    groups: Sequence[tuple[Group, Sequence[Read]]],
    reading: ReadOptions,
    borrowed: Sequence[SpeciesTree],
) -> list[Found]:
    """What each group holds, given what was read from each of its files."""
    files: list[tuple[Entry, list[History], list[SpeciesTree]]] = []
    for group, reads in groups:
        pairs = zip(group.entries, reads, strict=True)
        own = [(entry, read) for entry, read in pairs if isinstance(read, list)]
        at_hand = different([*trees_of(one for _, read in own for one in read), *borrowed])
        files += [(entry, read, at_hand) for entry, read in own]
    files.sort(key=lambda file: file[0].method)  # like files in a row are quicker
    placed = {id(entry): _placed(entry, read, reading, trees) for entry, read, trees in files}
    return [_found(group, reads, placed, reading) for group, reads in groups]


def _placed(
    entry: Entry, read: list[History], reading: ReadOptions, at_hand: Sequence[SpeciesTree]
) -> Placed:
    if entry.histories:
        return list(map(reading.renaming.apply, entry.histories))
    return place_all(read, reading, at_hand, partial(_witnesses, entry, reading))


def _found(
    group: Group, reads: Sequence[Read], placed: Mapping[int, Placed], reading: ReadOptions
) -> Found:
    found = Found()
    kept: dict[str, list[tuple[Entry, Read]]] = {}
    others: list[tuple[Entry, InputError]] = []
    for entry, read in zip(group.entries, reads, strict=True):
        if isinstance(read, InputError) and _is_of_another_kind(entry, read):
            others.append((entry, read))
        else:
            kept.setdefault(entry.method, []).append((entry, read))
    is_a_family, stand_ins = bool(kept), set()
    for entry, error in others:
        is_alone = entry.method not in kept
        is_broken = not isinstance(error, NoReconciliationError | EmptyFileError)
        if is_alone and (entry.role == "result" or is_broken):
            kept[entry.method] = [(entry, error)]
        elif is_alone and is_a_family and not isinstance(error, PlainTreeError):
            kept[entry.method] = [(entry, error)]
            stand_ins.add(entry.method)
        else:
            found.passed_over += 1
            is_usual = isinstance(error, PlainTreeError) or may_be_a_log(entry.label, not is_alone)
            found.unknown += [] if is_usual else [entry.label]

    for method in dict.fromkeys(entry.method for entry in group.entries):
        found.holdings += _holdings(group, kept.get(method, []), placed, reading, found)
    for holding in found.holdings:
        holding.is_stand_in = holding.method in stand_ins
    return found


def _options_used(read: list[History], samples: list[Sample], reading: ReadOptions) -> set[str]:
    used = set()
    for before, sample in zip(read, samples, strict=True) if reading.has_tables else ():
        if reading.gene_map and any(map(reading.gene_map.knows, before.names)):
            used.add("--gene-map")
        after = sample.history if isinstance(sample.history, History) else before
        used |= reading.renaming.options_used(before, after)
    return used


def _genes(history: History) -> tuple[str, ...]:
    return _passes.gene_names(history.event, history.names)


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
    placed: Mapping[int, Placed],
    reading: ReadOptions,
    found: Found,
) -> list[Holding]:
    """One method's holdings. Files with the same genes are samples of one family."""
    whole_files: dict[str, list[tuple[Entry, Holding]]] = {}
    holdings, broken = [], []
    for entry, read in files:
        if isinstance(read, InputError):
            broken.append((entry, _holding(group, entry, _samples(entry, [read]), None)))
            continue
        samples = _samples(entry, placed[id(entry)])
        found.tables_used |= _options_used(read, samples, reading)
        stretches = [range(len(read))] if entry.is_assigned else _families_in(read)
        for part, stretch in enumerate(stretches, 1):
            own = samples[stretch.start : stretch.stop]
            holding = _holding(group, entry, own, read[stretch.start])
            if len(stretches) > 1:
                holding.part = part
                holdings.append(holding)
            else:
                key = "" if entry.is_assigned else holding.genes
                whole_files.setdefault(key, []).append((entry, holding))
    alike = list(whole_files.values())
    if broken and not alike:
        alike = [[]]
    position = {entry.label: index for index, (entry, _) in enumerate(files)}
    for number, members in enumerate(alike):
        twins = _twins_among(members) if len(members) > 1 and not reading.keeps_twins else []
        found.twins += twins
        kept = [member for member in members if member[0].label not in twins]
        kept += broken if number == 0 else []
        holdings.append(_joined(sorted(kept, key=lambda member: position[member[0].label])))
    for index, holding in enumerate(holdings):
        holding.order = (group.number, index)
    return holdings


def _twins_among(members: list[tuple[Entry, Holding]]) -> list[str]:
    return poorer_twins({one.label: [s.history for s in own.samples] for one, own in members})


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
        folders = {posixpath.dirname(file) for file in first.files}
        are_numbered = len(folders) == 1 and all(entry.is_sample for entry, _ in members)
        first.are_samples = are_numbered or first.is_assigned
        if len({holding.own_name for _, holding in members}) > 1:
            first.own_name = ""
    return first
