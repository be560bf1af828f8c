from dataclasses import replace

import click

from plr_tool.cli.common import note, output_option, warn
from plr_tool.cli.reading import Files, input_arguments, reading_options, strict_option

_VIOLATIONS_SHOWN = 20


@click.command("inspect", short_help="Say what files hold, and whether it is valid.")
@input_arguments
@output_option("the table")
@click.option("--violations", metavar="TSV", help="Write every broken condition, with its node.")
@reading_options
@strict_option
def command(
    inputs: tuple[str, ...], output: str | None, violations: str | None, files: Files, strict: bool
) -> None:
    """Print each tree's format, size and events, and whether it meets the paper's conditions.

    Event counts are those of the tree that is compared, without its losses. Transfers are outside
    the paper's model, so a tree that has them is not valid, yet can be compared.
    """
    from plr_tool.analysis import inspection
    from plr_tool.io import tables
    from plr_tool.model.validation import require_valid
    from plr_tool.runs.reading import load_histories, warnings_from

    sources = files.inputs(inputs)
    histories = load_histories(sources, replace(files.reading, tree_optional=not strict))
    found = [inspection.Inspection.of(*one, files.reading.species) for one in histories.items()]
    for one in found:
        if strict and one.tree:
            require_valid(one.tree)
    with files.outputs(sources) as outputs:
        if output or violations != "-":
            outputs.write(
                output or "-", tables.lines(inspection.COLUMNS, (one.row() for one in found))
            )
        if violations:
            rows = (row for one in found for row in one.violation_rows())
            outputs.write(violations, tables.lines(inspection.VIOLATION_COLUMNS, rows))
    warn(warnings_from((one.history.origin, one.notes()) for one in found))
    lines = [] if violations else [line for one in found for line in one.violation_lines()]
    for line in lines[:_VIOLATIONS_SHOWN]:
        note(line)
    if len(lines) > _VIOLATIONS_SHOWN:
        note(f"and {len(lines) - _VIOLATIONS_SHOWN:,} more; --violations FILE lists them all")
