import click

from plr_tool.cli.common import output_option, say, threads_option
from plr_tool.cli.help import Command
from plr_tool.cli.running import Inputs, run_options
from plr_tool.cli.writing import Target, out_dir_option, require_one_place, writing_options
from plr_tool.runs.grouping import Grouping


@click.command(
    "convert",
    cls=Command,
    short_help="Write reconciliations in another format.",
    example="plr convert ranger/ --to recphyloxml -o ranger.xml",
)
@writing_options()
@output_option("the reconciliations")
@out_dir_option
@run_options
@threads_option
def command(
    inputs: Inputs,
    target: Target,
    output: str | None,
    out_dir: str | None,
    threads: int,
) -> None:
    """Write every reconciliation of the runs in one format, under one species tree.

    A RUN is a program's file, folder, zip or tar as it was left, - for standard input, or
    LABEL=PATH.
    """
    from plr_tool.analysis.convert import convert_runs

    require_one_place(output, out_dir)
    with inputs.open(inputs.work(threads), [output], Grouping.SEPARATE) as (runs, outputs):
        conversion = convert_runs(runs, target.preparing)
        warnings = target.save(conversion, outputs, output, out_dir)
        say(runs.account, warnings, conversion.notes)
