from dataclasses import replace
from functools import partial
from itertools import islice

import click

from plr_tool.cli.common import note, output_option, threads_option, warn
from plr_tool.cli.reading import Files, input_arguments, reading_options, strict_option
from plr_tool.cli.running import scheduler_option, work
from plr_tool.errors import InputError

_VIOLATIONS_SHOWN = 5


@click.command("inspect", short_help="Say what files hold, and whether it is valid.")
@input_arguments
@output_option("the table")
@click.option("--violations", metavar="TSV", help="Write every broken condition, with its node.")
@reading_options
@strict_option
@threads_option
@scheduler_option
def command(
    inputs: tuple[str, ...],
    output: str | None,
    violations: str | None,
    files: Files,
    strict: bool,
    threads: int,
    scheduler: str | None,
) -> None:
    """Print each tree's format, size and events, and whether it meets the paper's conditions.

    Event counts are those of the tree that is compared, without its losses. Transfers are outside
    the paper's model, so a tree that has them is not valid, yet can be compared.

    An INPUT is a program's file, folder, zip or tar as it was left, - for standard input, or
    LABEL=PATH.
    """
    from plr_tool.analysis import inspection
    from plr_tool.io import tables
    from plr_tool.runs.streaming import each_family
    from plr_tool.runs.study import Study

    runs, reading = (
        files.runs(inputs),
        replace(files.reading, strict=strict, tree_optional=not strict),
    )
    study = Study.open(runs, reading, apart=True)
    job = partial(inspection.inspect_family, list_violations=bool(violations))
    with (
        each_family(
            study, job, work(threads, scheduler), needs_reference=reading.common_clades
        ) as found,
        files.outputs(runs) as outputs,
    ):
        if not any(one.rows for _, one in found):
            raise InputError(f"nothing could be read: {found.warnings[0]}")
        if output or violations != "-":
            rows = (row for _, one in found for row in one.rows)
            outputs.write(output or "-", tables.lines(inspection.COLUMNS, rows))
        if violations:
            rows = (row for _, one in found for row in one.violation_rows)
            outputs.write(violations, tables.lines(inspection.VIOLATION_COLUMNS, rows))
        warn(found.warnings)
        lines = (line for _, one in found for line in one.violation_lines)
        for line in (*found.notes, *islice(lines, _VIOLATIONS_SHOWN)):
            note(line)
        if more := sum(1 for _ in lines):
            note(f"and {more:,} more; --violations FILE lists them all")
