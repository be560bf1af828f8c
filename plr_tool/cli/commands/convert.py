import click

from plr_tool.cli.common import note, output_option, threads_option, warn
from plr_tool.cli.reading import Files, input_arguments, reading_options
from plr_tool.cli.running import scheduler_option, work
from plr_tool.cli.writing import Target, out_dir_option, require_one_place, writing_options


@click.command("convert", short_help="Write reconciliations in another format.")
@input_arguments
@writing_options()
@output_option("the reconciliations")
@out_dir_option
@reading_options
@threads_option
@scheduler_option
def command(
    inputs: tuple[str, ...],
    target: Target,
    output: str | None,
    out_dir: str | None,
    files: Files,
    threads: int,
    scheduler: str | None,
) -> None:
    """Write every reconciliation of the inputs in one format, under one species tree.

    An INPUT is a program's file, folder, zip or tar as it was left, - for standard input, or
    LABEL=PATH.
    """
    from plr_tool.analysis.convert import convert_runs
    from plr_tool.runs.study import Study

    require_one_place(output, out_dir)
    runs = files.runs(inputs)
    study = Study.open(runs, files.reading, apart=True)
    with (
        convert_runs(study, target.preparing, work(threads, scheduler)) as conversion,
        files.outputs(runs) as outputs,
    ):
        warn(target.save(conversion, outputs, output, out_dir))
        for line in conversion.notes:
            note(line)
