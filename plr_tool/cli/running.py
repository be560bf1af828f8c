"""The arguments and options of commands that take runs, and the way from those to a plan."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import click

from plr_tool.cli.common import bundle, note
from plr_tool.cli.help import Heading
from plr_tool.cli.reading import READING_OPTIONS, Files, files_of
from plr_tool.errors import InputError, listing, quoted
from plr_tool.io.outputs import Outputs
from plr_tool.runs.grouping import Grouping
from plr_tool.workers.work import Work

if TYPE_CHECKING:
    from plr_tool.runs.listing import Run
    from plr_tool.runs.load import Runs

means_option = click.option(
    "--means", is_flag=True, help="Give a row per family and pair of runs: their samples' mean."
)


@dataclass(frozen=True)
class Inputs:
    """The runs that the user named, and how to read them."""

    arguments: tuple[str, ...]
    files: Files
    sheet: str | None
    scheduler: str | None

    def listed(self) -> list["Run"]:
        from plr_tool.runs.sheet import runs_in_sheet

        if self.sheet:
            return runs_in_sheet(self.files.inputs([self.sheet])[0], self.files.reading.names)
        return self.files.runs(self.arguments)

    def with_reference(self, reference: str | None) -> tuple[list["Run"], str | None]:
        """The runs of a contest, and which of their methods is the reference.

        In a sheet, or in one folder that holds all methods, the reference is a method's name.
        """
        files = self.files
        is_a_path = bool(reference) and os.path.lexists(files.inputs([reference or ""])[0].path)
        if not self.sheet and (len(self.arguments) > 1 or is_a_path):
            runs = files.runs([*filter(None, [reference]), *self.arguments])
            return runs, runs[0].method if reference else None
        runs = self.listed()
        if self.sheet and reference and reference not in (methods := [one.method for one in runs]):
            cause = (
                f"the reference {quoted(reference)} is not among its methods, {listing(methods)}"
            )
            raise InputError(cause, files.inputs([self.sheet])[0].name)
        if not self.sheet:
            runs[0].reference_inside = reference or ""
        return runs, reference

    def work(self, threads: int, **details: Any) -> Work:
        return Work(threads, self.scheduler, note, **details)

    @contextmanager
    def open(
        self,
        work: Work,
        targets: Iterable[str | None] = (),
        grouping: Grouping = Grouping.MATCHED,
        listed: Sequence["Run"] = (),
        **reading: Any,
    ) -> Iterator[tuple["Runs", Outputs]]:
        """The planned runs, and outputs that appear if all goes well. `targets` are tried first."""
        from plr_tool.runs.load import open_runs

        listed = listed or self.listed()
        outputs = self.files.outputs(listed)
        for target in filter(None, [self.files.reading.plan_file, *targets]):
            outputs.check(target)

        options = replace(self.files.reading, **reading)
        with open_runs(listed, options, work, grouping) as runs, outputs:
            yield runs, outputs


def _inputs_of(
    inputs: tuple[str, ...],
    sheet: str | None,
    plan: str | None,
    families: tuple[str, ...],
    family_pattern: str | None,
    scheduler: str | None = None,
    **reading: Any,
) -> Inputs:
    if not inputs and not sheet:
        raise click.UsageError("give the runs, or --sheet")
    if inputs and sheet:
        raise click.UsageError("--sheet replaces the runs")
    try:
        pattern = re.compile(family_pattern) if family_pattern else None
    except re.error as error:
        raise click.BadParameter(str(error), param_hint="--family-pattern") from None
    files = files_of(**reading)
    choices = replace(files.reading, family_pattern=pattern, families=families, plan_file=plan)
    files = replace(files, reading=choices)
    return Inputs(inputs, files, sheet, scheduler)


_PLAN_OPTIONS = {
    "inputs": click.argument("inputs", metavar="RUN...", nargs=-1),
    "plan": Heading.FAMILIES.option(
        "--plan", metavar="TSV", help="Write which file is read as which family, and why."
    ),
    "sheet": Heading.FAMILIES.option(
        "--sheet",
        metavar="TABLE",
        help="A plan, or rows of family, method and path, to follow instead of the runs.",
    ),
    "families": Heading.FAMILIES.option(
        "--family", "families", metavar="NAME", multiple=True, help="Only this family. Repeatable."
    ),
    "family_pattern": Heading.FAMILIES.option(
        "--family-pattern",
        metavar="REGEX",
        help="Take the family from a file's name or path: what the first parentheses match.",
    ),
}
_scheduler_option = Heading.LARGE.option(
    "--scheduler", metavar="ADDRESS", help="Send the work to this Dask scheduler."
)
run_options = bundle(
    "inputs", _inputs_of, **_PLAN_OPTIONS, scheduler=_scheduler_option, **READING_OPTIONS
)
local_run_options = bundle("inputs", _inputs_of, **_PLAN_OPTIONS, **READING_OPTIONS)
