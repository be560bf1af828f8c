"""The arguments and options of commands that take runs, and the way from those to a plan."""

import os
import re
import signal
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import click

from plr_tool.cli.common import bundle, note
from plr_tool.cli.reading import READING_OPTIONS, Files, files_of
from plr_tool.io.outputs import Outputs
from plr_tool.runs.grouping import Grouping
from plr_tool.workers.work import Work

if TYPE_CHECKING:
    from plr_tool.runs.listing import Run
    from plr_tool.runs.load import Runs

means_option = click.option(
    "--means", is_flag=True, help="Give a row per family and pair of inputs: their samples' mean."
)


@dataclass(frozen=True)
class Inputs:
    """The runs that the user named, and how to read them."""

    arguments: tuple[str, ...]
    files: Files
    sheet: str | None
    pattern: re.Pattern[str] | None
    scheduler: str | None

    def listed(self) -> list["Run"]:
        from plr_tool.runs.sheet import runs_in_sheet

        files = self.files
        if self.sheet:
            return runs_in_sheet(files.inputs([self.sheet])[0], files.names, self.pattern)
        return files.runs(self.arguments, self.pattern)

    def with_reference(self, reference: str | None) -> tuple[list["Run"], str | None]:
        """The runs of a contest, and which of their methods is the reference."""
        from plr_tool.errors import InputError, listing, quoted
        from plr_tool.runs.listing import runs_inside

        files = self.files
        is_a_path = bool(reference) and os.path.lexists(files.inputs([reference or ""])[0].path)
        if self.sheet:
            runs, where = self.listed(), files.inputs([self.sheet])[0].name
        elif len(self.arguments) == 1 and not is_a_path:
            (whole,) = files.inputs(self.arguments)
            runs, where = runs_inside(whole, self.pattern), whole.name
        else:
            every = (reference, *self.arguments) if reference else self.arguments
            runs = files.runs(every, self.pattern)
            return runs, runs[0].method if reference else None
        methods = [run.method for run in runs]
        if reference and reference not in methods:
            cause = (
                f"the reference {quoted(reference)} is not among its methods, {listing(methods)}"
            )
            raise InputError(
                cause if methods else f"there is no reference {quoted(reference)}", where
            )
        if len(runs) < 2:
            hint = "Give a folder, archive or file per method, or a folder that holds those."
            raise InputError("it holds fewer than two methods", where, hint=hint)
        return runs, reference

    def work(self, threads: int, **details: Any) -> Work:
        if threading.current_thread() is threading.main_thread():
            # A batch system's stop is a Ctrl-C.
            signal.signal(signal.SIGTERM, signal.default_int_handler)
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
        for target in filter(None, targets):
            outputs.check(target)
        options = replace(self.files.reading, **reading)
        with open_runs(listed, options, work, grouping) as runs, outputs:
            yield runs, outputs


def _inputs_of(
    inputs: tuple[str, ...],
    sheet: str | None,
    family_pattern: str | None,
    scheduler: str | None,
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
    return Inputs(inputs, files_of(**reading), sheet, pattern, scheduler)


run_options = bundle(
    "inputs",
    _inputs_of,
    inputs=click.argument("inputs", metavar="RUN...", nargs=-1),
    sheet=click.option(
        "--sheet", metavar="TABLE", help="Rows of family, method and path, instead of the runs."
    ),
    family_pattern=click.option(
        "--family-pattern",
        metavar="REGEX",
        help="Its first group is the family in a file's name or path.",
    ),
    scheduler=click.option(
        "--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."
    ),
    **READING_OPTIONS,
)
