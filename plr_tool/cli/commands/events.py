import click

from plr_tool.cli.common import output_option, say, threads_option
from plr_tool.cli.help import Command
from plr_tool.cli.reporting import Reporting, reporting_options
from plr_tool.cli.running import Inputs, run_options


@click.command(
    "events",
    cls=Command,
    short_help="What happened on each branch of the species tree?",
    example="plr events ale/ -o branches.tsv --list events.tsv",
)
@output_option("the table of branches")
@click.option("--transfers", metavar="TSV", help="Write the transfers by donor and recipient.")
@click.option("--per-family", is_flag=True, help="Give each family its own rows in both tables.")
@click.option("--list", "listed", metavar="TSV", help="Write each event with its genes.")
@click.option(
    "--min-support",
    metavar="X",
    type=click.FloatRange(min=0),
    default=0.05,
    show_default=True,
    help="Leave events with a lower mean count per sample out of --list.",
)
@click.option("--tree", metavar="NHX", help="Write the species tree with the summed counts.")
@reporting_options
@threads_option
@run_options
def command(
    inputs: Inputs,
    output: str | None,
    transfers: str | None,
    per_family: bool,
    listed: str | None,
    min_support: float,
    tree: str | None,
    reporting: Reporting,
    threads: int,
) -> None:
    """Count each method's events on every branch of the species tree.

    A RUN is one method's file, folder, zip or tar, or LABEL=PATH. Counts are means over a
    family's samples, summed over families. Losses are inferred where a file lists none.
    """
    from plr_tool.analysis.events import BRANCH_COLUMNS, LIST_COLUMNS, ROUTE_COLUMNS, Events
    from plr_tool.io import tables

    if min_support != min_support:
        raise click.BadParameter("it is not a number", param_hint="--min-support")
    targets = (output, transfers, listed, tree, reporting.report, reporting.figure)
    with inputs.open(inputs.work(threads), targets) as (runs, outputs):
        counted = Events.of(runs, min_support if listed else None)
        outputs.write(output or "-", tables.lines(BRANCH_COLUMNS, counted.branch_rows(per_family)))
        if transfers:
            outputs.write(transfers, tables.lines(ROUTE_COLUMNS, counted.route_rows(per_family)))
        if listed:
            outputs.write(listed, tables.lines(LIST_COLUMNS, counted.list_rows()))
        if tree:
            outputs.write(tree, counted.tree_text())
        if reporting.wanted:
            from plr_tool.report.pages.events import page

            reporting.write(page(counted), outputs, runs.account)
        say(runs.account, counted.warnings, counted.notes)
