"""The options of commands that work through whole runs, family by family."""

import re
import signal
import threading
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from plr_tool.cli.common import bundle, note
from plr_tool.cli.reading import Files

if TYPE_CHECKING:
    from plr_tool.runs.listing import Run
    from plr_tool.runs.runner import Work

scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."
)
means_option = click.option(
    "--means", is_flag=True, help="Give a row per family and pair of inputs: their samples' mean."
)


def work(threads: int, scheduler: str | None, **details: Any) -> "Work":
    from plr_tool.runs.runner import Work

    if threading.current_thread() is threading.main_thread():
        signal.signal(
            signal.SIGTERM, signal.default_int_handler
        )  # a batch system's stop is a Ctrl-C
    return Work(threads, scheduler, note, **details)


@dataclass(frozen=True)
class Families:
    """How the user says which files are one family, where their names do not."""

    sheet: str | None
    family_pattern: str | None

    @property
    def pattern(self) -> re.Pattern[str] | None:
        try:
            return re.compile(self.family_pattern) if self.family_pattern else None
        except re.error as error:
            raise click.BadParameter(str(error), param_hint="--family-pattern") from None

    def runs(self, arguments: tuple[str, ...], files: Files) -> list["Run"]:
        from plr_tool.runs.sheet import runs_in_sheet

        if not self.sheet:
            if not arguments:
                raise click.UsageError("give the inputs, or --sheet")
            return files.runs(arguments, self.pattern)
        if arguments:
            raise click.UsageError("--sheet replaces the inputs")
        return runs_in_sheet(files.inputs([self.sheet])[0], files.names, self.pattern)


families_options = bundle(
    "families",
    Families,
    sheet=click.option(
        "--sheet", metavar="TABLE", help="Rows of family, method and path, instead of the inputs."
    ),
    family_pattern=click.option(
        "--family-pattern",
        metavar="REGEX",
        help="Its first group is the family in a file's name or path.",
    ),
)
