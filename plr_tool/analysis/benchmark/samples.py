"""Reads the files of one family: each method's samples, or why they failed."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from plr_tool.analysis.benchmark.discovery import FamilyFiles
from plr_tool.analysis.benchmark.plan import Plan
from plr_tool.errors import EmptyFileError, InputError, NoReconciliationError, listing
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.reading import Reading, borrowable

_LOG = re.compile(r"[._](log|err|stderr|done)(\.\w+)?$", re.IGNORECASE)
_OFTEN_EMPTY = re.compile(r"[._](out|stdout|transfers)(\.\w+)?$", re.IGNORECASE)
_NUMBERED_SAMPLE = re.compile(r"_sample_\d+[^/]*$")
Sample = Reconciliation | InputError


@dataclass
class Loaded:
    samples: dict[str, list[Sample]] = field(default_factory=dict)
    passed_over: int = 0
    trees: list[SpeciesTree] = field(default_factory=list)  # that came with the files


def _is_of_another_kind(path: str, error: InputError) -> bool:
    """Whether a file that fails is a log or a companion, rather than a broken reconciliation."""
    if isinstance(error, NoReconciliationError) or _LOG.search(path):
        return True
    return isinstance(error, EmptyFileError) and bool(_OFTEN_EMPTY.search(path))


def read_family(
    files: FamilyFiles, reading: Reading
) -> tuple[dict[str, list[History | InputError]], int]:
    """Each method's histories or errors, and how many files were of another kind."""
    found: dict[str, list[History | InputError]] = {}
    others: list[tuple[str, InputError]] = []
    for method, file in files.files:
        try:
            histories = reading.read(file)
            found.setdefault(method, []).extend(histories)
        except InputError as error:
            if _is_of_another_kind(file.path, error):
                others.append((method, error))
            else:
                found.setdefault(method, []).append(error)
    passed_over = len(others)
    for method, other in others if found else ():
        if method not in found:  # then it was meant to be the reconciliation
            found[method] = [other]
            passed_over -= 1
    return found, passed_over


def load_family(files: FamilyFiles, plan: Plan) -> Loaded:
    found, passed_over = read_family(files, plan.reading)
    histories = [one for own in found.values() for one in own if isinstance(one, History)]
    loaded = Loaded({}, passed_over, borrowable(histories))

    def prepared(history: History | InputError, label: str) -> Sample:
        if isinstance(history, InputError):
            return history
        try:
            placed = plan.reading.place_one(history, [*loaded.trees, plan.species])
            tree = plan.reading.reduce(placed, label).on(
                plan.species, note_absent=plan.reading.species is None
            )
            tree.gene_set()
        except InputError as error:
            return error
        return tree

    for method, own in found.items():
        loaded.samples[method] = [
            prepared(one, sample_label(method, k, own)) for k, one in enumerate(own)
        ]
    return loaded


def sample_label(method: str, index: int, samples: Sequence[object]) -> str:
    return f"{method}#{index + 1}" if len(samples) > 1 else method


def doubts(family: str, loaded: Loaded, plan: Plan) -> Iterator[list[str]]:
    """Warnings of trees that count as samples, but may be other families or copies."""
    for method, samples in loaded.samples.items():
        if len(samples) < 2:
            continue
        names = {one.file if isinstance(one, InputError) else one.origin.file: 0 for one in samples}
        genes = {one.gene_set() for one in samples if isinstance(one, Reconciliation)}
        if len(names) > 1 and not all(map(_NUMBERED_SAMPLE.search, names)):
            files = listing((str(PurePath(*PurePath(one).parts[-2:])) for one in names), 3)
            yield [
                f"family {family} ({files})",
                f"{method} has several files, which count as samples; if they are other "
                "families or copies, use --family-pattern or --sheet",
            ]
        elif len(genes) > 1 or method == plan.reference_method:
            yield [
                f"family {family}",
                f"{method} has {len(samples):,} trees, which count as samples; if they are "
                "different families, give each a file of its own",
            ]
