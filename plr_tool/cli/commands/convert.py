import click

from plr_tool.cli.common import output_option, warn
from plr_tool.cli.reading import Files, input_arguments, reading_options
from plr_tool.cli.writing import Target, writing_options


@click.command("convert", short_help="Write reconciliations in another format.")
@input_arguments
@writing_options()
@output_option("the result")
@reading_options
def command(inputs: tuple[str, ...], target: Target, output: str | None, files: Files) -> None:
    """Write every reconciliation of the inputs in one format, under one species tree.

    An INPUT is a program's output file as it was written, - for standard input, or LABEL=PATH.
    """
    from plr_tool.runs.reading import load_histories

    sources = files.inputs(inputs)
    histories = list(load_histories(sources, files.reading).values())
    with files.outputs(sources) as outputs:
        warn(target.write(histories, files.reading.species, outputs, output))
