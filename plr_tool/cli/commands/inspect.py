from functools import partial
from itertools import islice

import click

from plr_tool.cli.common import note, output_option, say, threads_option
from plr_tool.cli.help import Command
from plr_tool.cli.reading import strict_option
from plr_tool.cli.running import Inputs, run_options
from plr_tool.errors import InputError
from plr_tool.runs.grouping import Grouping

_VIOLATIONS_SHOWN = 5


@click.command(
    "inspect",
    cls=Command,
    short_help="List the trees that a run holds, with their events.",
    example="plr inspect notung/ --plan plan.tsv",
)
@output_option("the table")
@click.option("--violations", metavar="TSV", help="Write every broken condition, with its node.")
@run_options
@strict_option
@threads_option
def command(
    inputs: Inputs,
    output: str | None,
    violations: str | None,
    strict: bool,
    threads: int,
) -> None:
    """Print each tree's format, size and events, and whether it meets the paper's conditions.

    Event counts are those of the tree that is compared, without its losses. Transfers are outside
    the paper's model, so a tree that has them is not valid, yet can be compared.

    A RUN is a program's file, folder, zip or tar as it was left, - for standard input, or
    LABEL=PATH.
    """
    from plr_tool.analysis import inspect
    from plr_tool.io import tables

    job = partial(inspect.inspect_family, list_violations=bool(violations))
    work, reading = inputs.work(threads), {"strict": strict, "tree_optional": not strict}
    with inputs.open(work, [output], Grouping.SEPARATE, (), **reading) as (runs, outputs):
        found = runs.each_family(job, needs_species=runs.reading.common_clades)
        if not any(one.rows for _, one in found):
            raise InputError(f"nothing could be read: {found.warnings[0]}")
        if output or violations != "-":
            rows = (row for _, one in found for row in one.rows)
            outputs.write(output or "-", tables.lines(inspect.COLUMNS, rows))
        if violations:
            rows = (row for _, one in found for row in one.violation_rows)
            outputs.write(violations, tables.lines(inspect.VIOLATION_COLUMNS, rows))
        say(runs.account, found.warnings)
        lines = (line for _, one in found for line in one.violation_lines)
        for line in (*found.notes, *islice(lines, _VIOLATIONS_SHOWN)):
            note(line)
        if more := sum(1 for _ in lines):
            note(f"and {more:,} more; --violations FILE lists them all")
