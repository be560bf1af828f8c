"""What a worker does: it reads a group of files or takes a matched family, and runs the job."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any

from plr_tool.errors import InputError, LeftOut, listing
from plr_tool.labels.spelling import history_like
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.batches import Steps, few_at_a_time
from plr_tool.runs.family import Family, Sample
from plr_tool.runs.holdings import Found, Group, Holding, found_in, loose_digest
from plr_tool.runs.journal import pack, unpack
from plr_tool.runs.matching import is_whole
from plr_tool.runs.notes import FAULT, Warnings
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.parsing import read_entries
from plr_tool.runs.placing import trees_of
from plr_tool.runs.reference import better_reference
from plr_tool.runs.study import Tally

_NODES_AT_ONCE = 15_000


@dataclass(frozen=True)
class Context:
    """What is the same for every family."""

    job: Callable[[Family], object] | Steps[Any]
    reading: ReadOptions
    borrowed: Sequence[SpeciesTree]
    reference: SpeciesTree | None
    methods: int  # how many make a family whole
    expects_all: bool
    warns_of_samples: bool
    stop_at_fault: bool

    @property
    def shared(self) -> list[SpeciesTree]:
        """The trees that a result need not carry."""
        return [self.reference] if self.reference else []

    @property
    def matches_loosely(self) -> bool:
        return self.methods > 1 and not self.reading.exact_names


@dataclass(frozen=True)
class Piece:
    holding: Holding
    packed: bytes | None = None  # its samples, if they waited on disk
    tree: int | None = None  # if only one of them is meant

    def samples(self) -> list[Sample]:
        samples: list[Sample] = unpack(self.packed) if self.packed else self.holding.samples
        return samples if self.tree is None else [samples[self.tree]]


@dataclass(frozen=True)
class Ready:
    name: str
    pieces: list[Piece]


@dataclass
class Outcome:
    result: bytes | None = None
    warnings: Warnings = field(default_factory=Warnings)
    fault: InputError | None = None  # why the job gave no result
    is_fatal: bool = False  # the fault lies in a file that was given by itself
    tally: Tally = field(default_factory=Tally)
    genes: list[tuple[str, str]] = field(default_factory=list)  # of a group that was a family
    waiting: list[tuple[Holding, bytes]] = field(default_factory=list)  # of one that was not
    lone_genes: tuple[str, str] | None = None  # its method and genes, if no other method has it
    most_samples: int = 0
    better_tree: SpeciesTree | None = None
    stamp: str = ""


def run_tasks(tasks: Sequence[Group | Ready], context: Context) -> list[Outcome]:
    outcomes = [Outcome() for _ in tasks]
    families = _families(tasks, outcomes, context)
    for some in few_at_a_time(families, _nodes_in, _NODES_AT_ONCE):
        _run_job(some, context)
    return outcomes


def bytes_in(task: Group | Ready) -> int:
    """About how much must be read or unpacked for it."""
    if isinstance(task, Group):
        return sum(entry.file.size for entry in task.entries)
    return sum(len(piece.packed or b"") for piece in task.pieces)


def _nodes_in(started: tuple[Family, Outcome]) -> int:
    histories = (sample.history for sample in started[0].samples)
    return sum(history.size for history in histories if isinstance(history, History))


def _families(
    tasks: Sequence[Group | Ready], outcomes: Sequence[Outcome], context: Context
) -> Iterator[tuple[Family, Outcome]]:
    """Those of the tasks that the job can take."""
    found = iter(_read([task for task in tasks if isinstance(task, Group)], context))
    for task, outcome in zip(tasks, outcomes, strict=True):
        ready = task if isinstance(task, Ready) else _whole(task, next(found), outcome, context)
        if ready and (family := _begun(ready, outcome, context)):
            yield family, outcome


def _run_job(families: Sequence[tuple[Family, Outcome]], context: Context) -> None:
    values: list[Any] = [family for family, _ in families]
    job = context.job
    for step in job.steps if isinstance(job, Steps) else [job]:
        for index, (family, outcome) in enumerate(families):
            try:
                values[index] = None if outcome.fault else step(values[index])
            except InputError as error:
                _fail(outcome, family, error)
    for value, (_, outcome) in zip(values, families, strict=True):
        if not outcome.fault:
            outcome.result = pack(value, context.shared)
        elif context.stop_at_fault:
            raise outcome.fault


def _read(groups: Sequence[Group], context: Context) -> list[Found]:
    entries = sorted((one for group in groups for one in group.entries), key=attrgetter("method"))
    reads = dict(zip(map(id, entries), read_entries(entries, context.reading), strict=True))
    by_group = [(group, [reads[id(one)] for one in group.entries]) for group in groups]
    return found_in(by_group, context.reading, context.borrowed)


def family_of(task: Group | Ready, context: Context) -> Family:
    if isinstance(task, Group):
        task = Ready(task.name, [Piece(one) for one in _read([task], context)[0].holdings])
    samples = [sample for piece in task.pieces for sample in piece.samples()]
    model = context.reference or context.reading.species
    if model and not context.reading.exact_names:
        samples = [_spelled_like(sample, model) for sample in samples]
    family = Family(task.name, samples, context.reading, context.reference)
    if context.warns_of_samples and len(samples) > 1:
        _doubt_samples(family, task.pieces)
    return family


def _spelled_like(sample: Sample, model: SpeciesTree) -> Sample:
    if isinstance(sample.history, InputError):
        return sample
    history = history_like(sample.history, model)
    return sample if history is sample.history else replace(sample, history=history)


def _whole(group: Group, found: Found, outcome: Outcome, context: Context) -> Ready | None:
    """The group as a family, or None if its holdings must wait to be matched."""
    outcome.tally.add(found)
    if not is_whole(found.holdings, context.methods):
        for holding in found.holdings:
            digest = loose_digest(holding) if context.matches_loosely else ""
            waiting = replace(holding, samples=[], loose_genes=digest)
            outcome.waiting.append((waiting, pack(holding.samples)))
        return None
    outcome.genes = [(holding.method, holding.genes) for holding in found.holdings]
    return Ready(group.name, list(map(Piece, found.holdings)))


def _begun(task: Ready, outcome: Outcome, context: Context) -> Family | None:
    """The family for the job, or None if it shows that the run needs another species tree."""
    family = family_of(task, context)
    counts = Counter(sample.method for sample in family.samples)
    outcome.most_samples, first = max(counts.values()), task.pieces[0].holding
    if context.warns_of_samples and len(counts) == 1 and first.genes and not first.own_name:
        outcome.lone_genes = (first.method, first.genes)
    outcome.warnings, outcome.better_tree = family.warnings, _better_tree(family)
    return None if outcome.better_tree else family


def _fail(outcome: Outcome, family: Family, error: InputError) -> None:
    loose = [sample for sample in family.samples if sample.is_loose]
    outcome.fault = error
    outcome.is_fatal = len(loose) == len(family.samples) or error.file in map(_file_of, loose)
    family.warnings.add("", LeftOut(f"left out family {family.name}: {error.line}"), FAULT)


def _file_of(sample: Sample) -> str:
    history = sample.history
    return history.file if isinstance(history, InputError) else history.origin.file


def _better_tree(family: Family) -> SpeciesTree | None:
    if family.reference is None or (family.reading.species and not family.reading.common_clades):
        return None
    histories = (one.history for one in family.samples if isinstance(one.history, History))
    return better_reference(family.reference, trees_of(histories), family.reading)


def _doubt_samples(family: Family, pieces: Sequence[Piece]) -> None:
    """Warn of files that count as samples, but may be other families or copies."""
    by_method: dict[str, list[Holding]] = {}
    for piece in pieces:
        by_method.setdefault(piece.holding.method, []).append(piece.holding)
    for method, holdings in by_method.items():
        files = {file for holding in holdings for file in holding.files}
        if len(files) > 1 and (len(holdings) > 1 or not holdings[0].are_samples):
            family.warnings.add(
                f"family {family.name} ({listing(files, 3)})",
                f"{method} has several files with the same genes, which count as samples; if "
                "they are other methods, give each as an input; if other families, name them apart",
            )
