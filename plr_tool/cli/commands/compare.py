import click

from plr_tool.analysis.shared.settings import Settings
from plr_tool.cli.common import note, output_option, say
from plr_tool.cli.help import Command
from plr_tool.cli.measuring import measuring_options
from plr_tool.cli.reading import strict_option
from plr_tool.cli.reporting import Reporting, reporting_options
from plr_tool.cli.running import Inputs, means_option, run_options
from plr_tool.runs.grouping import Grouping


@click.command(
    "compare",
    cls=Command,
    short_help="How far apart are the reconciliations, and where?",
    example="plr compare notung/ ranger/ --report differences.html",
)
@output_option("the table of pairs")
@means_option
@click.option("--matrix", metavar="TSV", help="Write PLR as a square table.")
@click.option(
    "--matrix-of", metavar="COLUMN", default="plr", help="Fill the matrix with another column."
)
@click.option("--nodes", metavar="TSV", help="Write the cost of each gene node.")
@click.option(
    "--json", "json_file", metavar="FILE", help="Write the pairs and the settings as JSON."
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
@run_options
@strict_option
def command(
    inputs: Inputs,
    output: str | None,
    means: bool,
    matrix: str | None,
    matrix_of: str,
    nodes: str | None,
    json_file: str | None,
    reporting: Reporting,
    detail: tuple[tuple[str, str], ...],
    settings: Settings,
    strict: bool,
) -> None:
    """Print the PLR dissimilarity of every pair of reconciliations with the same genes.

    A RUN is a program's file, folder, zip or tar as it was left, - for standard input, or
    LABEL=PATH. One folder stands for its files. With several, the trees of each family are paired.
    """
    from plr_tool.analysis.compare import tables
    from plr_tool.analysis.compare.results import compare_runs

    if detail and not reporting.wanted:
        raise click.UsageError("--detail needs --report or --figure")
    if matrix_of not in settings.columns:
        advice = f"choose from {', '.join(settings.columns)}, or add its measure with --measures"
        raise click.BadParameter(advice, param_hint="--matrix-of")
    work = inputs.work(settings.threads)
    with inputs.open(work, grouping=Grouping.COMPARED, strict=strict) as (runs, outputs):
        compared = compare_runs(runs, settings)
        if output or not (matrix or "-" in (nodes, json_file, reporting.report)):
            table = tables.mean_table if means else tables.pair_table
            outputs.write(output or "-", table(compared))
        if matrix:
            outputs.write(matrix, tables.matrix_table(compared, matrix_of))
        if nodes:
            outputs.write(nodes, tables.node_table(compared))
        if json_file:
            outputs.write(json_file, tables.json_text(compared))
        if reporting.wanted:
            from plr_tool.report.pages.comparison import page

            reporting.write(page(compared.for_report(), detail), outputs, runs.account)
        say(runs.account, compared.warnings, compared.notes)
        if output or not matrix:
            note(compared.scoring.bound_note)
