"""What a worker does: it makes each family of a batch, and runs the job on it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from plr_tool.errors import InputError
from plr_tool.runs.family import Family
from plr_tool.runs.notes import Warnings
from plr_tool.runs.packing import pack
from plr_tool.runs.placing import Part, Placer
from plr_tool.runs.plan.rows import Row


@dataclass
class Outcome:
    """All that a family gave besides its result."""

    warnings: Warnings
    fault: InputError | None  # why there is no result
    named_faults: list[InputError]  # in files that the user named, which end the command
    lost_files: list[str]  # the file of each sample that was left out

    def lost_trees(self, rows: Sequence[Row]) -> dict[Row, int]:
        if self.fault:
            return {row: len(row.trees) for row in rows}
        lost = Counter(self.lost_files)
        return {row: min(lost[row.label], len(row.trees)) for row in rows} if lost else {}


def run_job(
    job: Callable[[Family], object],
    placer: Placer,
    to_bytes: bool,
    batch: Sequence[tuple[str, Sequence[Part]]],
) -> list[tuple[Outcome, object]]:
    families = [placer.family(name, parts) for name, parts in batch]
    done = [_outcome(job, family) for family in families]
    return [(outcome, pack(result) if to_bytes else result) for outcome, result in done]


def _outcome(job: Callable[[Family], object], family: Family) -> tuple[Outcome, object]:
    named = [sample for sample in family.samples if sample.is_named]
    outcome = Outcome(family.warnings, None, [], [])
    outcome.named_faults = [one.tree for one in named if isinstance(one.tree, InputError)]
    if outcome.named_faults:
        outcome.fault = outcome.named_faults[0]
        return outcome, None
    result = None
    try:
        for _ in family.readable():  # this reports the samples that could not be read
            pass
        result = job(family)
    except InputError as error:
        outcome.fault = error
        files = [
            one.history.origin.file for one in named if not isinstance(one.history, InputError)
        ]
        if len(named) == len(family.samples) or error.file in files:
            outcome.named_faults = list(getattr(error, "errors", [error]))
        if len(family.left_out) < len(family.samples):  # or that has been said of its files
            family.warnings.leave_out(error, family.name)
    outcome.lost_files = list(family.left_out.values())
    return outcome, result
