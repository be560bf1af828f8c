"""What a worker does: it reads a group of files or takes a matched family, and runs the job."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter

from plr_tool.errors import InputError, LeftOut, listing
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.family import Family, Sample
from plr_tool.runs.holdings import Found, Group, Holding, found_in, loose_digest, read_entry
from plr_tool.runs.journal import pack, unpack
from plr_tool.runs.matching import is_whole
from plr_tool.runs.notes import FAULT, Warnings
from plr_tool.runs.placing import trees_of
from plr_tool.runs.reading import Reading
from plr_tool.runs.reference import better_reference
from plr_tool.runs.spelling import history_like
from plr_tool.runs.study import Tally

_BYTES_AT_ONCE = 1 << 19


@dataclass(frozen=True)
class Context:
    """What is the same for every family."""

    job: Callable[[Family], object]
    reading: Reading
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
    outcomes = []
    for some in _few_at_a_time(tasks):
        found = iter(_read([task for task in some if isinstance(task, Group)], context))
        for task in some:
            if isinstance(task, Group):
                outcomes.append(_run_group(task, next(found), context))
            else:
                outcomes.append(_run_job(task, Outcome(), context))
    return outcomes


def _few_at_a_time(tasks: Sequence[Group | Ready]) -> Iterator[list[Group | Ready]]:
    """Small families together, and large ones alone."""
    some: list[Group | Ready] = []
    size = 0
    for task in tasks:
        own = sum(entry.file.size for entry in task.entries) if isinstance(task, Group) else 0
        if some and size + own > _BYTES_AT_ONCE:
            yield some
            some, size = [], 0
        some.append(task)
        size += own
    yield some


def _read(groups: Sequence[Group], context: Context) -> list[Found]:
    # One step for all files of a method, then the next: the processor keeps that code at hand.
    entries = sorted((one for group in groups for one in group.entries), key=attrgetter("method"))
    reads = {id(entry): read_entry(entry, context.reading) for entry in entries}
    return [
        found_in(
            group, [reads[id(one)] for one in group.entries], context.reading, context.borrowed
        )
        for group in groups
    ]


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


def _run_group(group: Group, found: Found, context: Context) -> Outcome:
    outcome = Outcome()
    outcome.tally.add(found)
    if not is_whole(found.holdings, context.methods):
        for holding in found.holdings:
            digest = loose_digest(holding) if context.matches_loosely else ""
            waiting = replace(holding, samples=[], loose_genes=digest)
            outcome.waiting.append((waiting, pack(holding.samples)))
        return outcome
    outcome.genes = [(holding.method, holding.genes) for holding in found.holdings]
    return _run_job(Ready(group.name, list(map(Piece, found.holdings))), outcome, context)


def _run_job(task: Ready, outcome: Outcome, context: Context) -> Outcome:
    family = family_of(task, context)
    counts = Counter(sample.method for sample in family.samples)
    outcome.most_samples, first = max(counts.values()), task.pieces[0].holding
    if context.warns_of_samples and len(counts) == 1 and first.genes and not first.own_name:
        outcome.lone_genes = (first.method, first.genes)
    outcome.warnings, outcome.better_tree = family.warnings, _better_tree(family)
    if outcome.better_tree:
        return outcome
    try:
        outcome.result = pack(context.job(family), context.shared)
    except InputError as error:
        if context.stop_at_fault:
            raise
        loose = [sample for sample in family.samples if sample.is_loose]
        outcome.fault = error
        outcome.is_fatal = len(loose) == len(family.samples) or error.file in map(_file_of, loose)
        family.warnings.add("", LeftOut(f"left out family {family.name}: {error.line}"), FAULT)
    return outcome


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
