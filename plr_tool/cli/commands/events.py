import click

from plr_tool.cli.common import note, output_option, threads_option, warn
from plr_tool.cli.reading import Files, reading_options
from plr_tool.cli.reporting import Reporting, reporting_options
from plr_tool.cli.running import Families, families_options, scheduler_option, work


@click.command("events", short_help="Count duplications, transfers and losses per species branch.")
@click.argument("inputs", metavar="INPUT...", nargs=-1)
@output_option("the table of branches")
@click.option("--transfers", metavar="TSV", help="Write the transfers by donor and recipient.")
@click.option("--per-family", is_flag=True, help="Give each family its own rows in both tables.")
@click.option("--tree", metavar="NHX", help="Write the species tree with the summed counts.")
@reporting_options
@families_options
@threads_option
@scheduler_option
@reading_options
def command(
    inputs: tuple[str, ...],
    output: str | None,
    transfers: str | None,
    per_family: bool,
    tree: str | None,
    reporting: Reporting,
    families: Families,
    threads: int,
    scheduler: str | None,
    files: Files,
) -> None:
    """Count each method's events on every branch of the species tree.

    An INPUT is one method's file, folder, zip or tar, or LABEL=PATH. Counts are means over a
    family's samples, summed over families. Losses are inferred where a file lists none.
    """
    from plr_tool.analysis.events import BRANCH_COLUMNS, ROUTE_COLUMNS, events
    from plr_tool.io import tables
    from plr_tool.runs.study import Study

    runs = families.runs(inputs, files)
    outputs = files.outputs(runs)
    for path in filter(None, (output, transfers, tree, reporting.report, reporting.figure)):
        outputs.check(path)
    with events(Study.open(runs, files.reading), work(threads, scheduler)) as counted, outputs:
        outputs.write(output or "-", tables.lines(BRANCH_COLUMNS, counted.branch_rows(per_family)))
        if transfers:
            outputs.write(transfers, tables.lines(ROUTE_COLUMNS, counted.route_rows(per_family)))
        if tree:
            outputs.write(tree, counted.tree_text())
        if reporting.wanted:
            from plr_tool.report.pages.events import page

            reporting.write(page(counted), outputs)
        warn(counted.warnings)
        for line in counted.notes:
            note(line)
