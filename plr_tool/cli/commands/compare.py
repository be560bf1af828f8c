from dataclasses import replace

import click

from plr_tool.analysis.settings import Settings
from plr_tool.cli.common import note, output_option, warn
from plr_tool.cli.measuring import measuring_options
from plr_tool.cli.reading import Files, input_arguments, reading_options, strict_option
from plr_tool.cli.reporting import Reporting, reporting_options


@click.command("compare", short_help="Say how far apart reconciliations are.")
@input_arguments
@output_option("the table of pairs")
@click.option("--matrix", metavar="TSV", help="Write PLR as a square table.")
@click.option(
    "--matrix-of", metavar="COLUMN", default="plr", help="Fill the matrix with another column."
)
@click.option("--nodes", metavar="TSV", help="Write the cost of each gene node.")
@click.option(
    "--json", "json_file", metavar="FILE", help="Write options, inputs and pairs as JSON."
)
@reporting_options
@click.option(
    "--detail",
    metavar="A B",
    nargs=2,
    multiple=True,
    help="Show this pair in the report. Repeatable.",
)
@measuring_options
@reading_options
@strict_option
def command(
    inputs: tuple[str, ...],
    output: str | None,
    matrix: str | None,
    matrix_of: str,
    nodes: str | None,
    json_file: str | None,
    reporting: Reporting,
    detail: tuple[tuple[str, str], ...],
    settings: Settings,
    files: Files,
    strict: bool,
) -> None:
    """Print the PLR dissimilarity of every pair of reconciliations with the same genes.

    An INPUT is a program's output file as it was written, - for standard input, or LABEL=PATH.
    """
    from plr_tool.analysis import results
    from plr_tool.analysis.compare import compare_all
    from plr_tool.runs.reading import load

    if detail and not reporting.wanted:
        raise click.UsageError("--detail needs --report or --figure")
    sources = files.inputs(inputs)
    trees, skipped = load(sources, replace(files.reading, strict=strict))
    comparison = compare_all(trees, settings, files.reading.species)
    comparison.require_pairs()
    if matrix_of not in (columns := comparison.scoring.columns):
        advice = f"choose from {', '.join(columns)}, or add its measure with --measures"
        raise click.BadParameter(advice, param_hint="--matrix-of")
    comparison = replace(comparison, warnings=skipped + comparison.warnings)
    with files.outputs(sources) as outputs:
        if output or not (matrix or "-" in (nodes, json_file, reporting.report)):
            outputs.write(output or "-", results.pair_table(comparison))
        if matrix:
            outputs.write(matrix, results.matrix_table(comparison, matrix_of))
        if nodes:
            outputs.write(nodes, results.node_table(comparison))
        if json_file:
            outputs.write(json_file, results.json_text(comparison))
        if reporting.wanted:
            from plr_tool.report.pages.comparison import page

            reporting.write(page(comparison, detail), outputs)
        warn(comparison.warnings)
        if output or not matrix:
            note(comparison.scoring.bound_note)
