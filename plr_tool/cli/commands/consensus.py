import click

from plr_tool.analysis.shared.settings import Settings
from plr_tool.cli.common import output_option, say
from plr_tool.cli.help import Command
from plr_tool.cli.measuring import median_options
from plr_tool.cli.reporting import Reporting, reporting_options
from plr_tool.cli.running import Inputs, run_options
from plr_tool.cli.writing import Target, out_dir_option, require_one_place, writing_options


@click.command(
    "consensus",
    cls=Command,
    short_help="Which tree sums up each family, and how sure is it?",
    example="plr consensus ale/ -o consensus.nhx --support support.tsv",
)
@output_option("the consensus trees")
@out_dir_option
@writing_options("nhx")
@click.option("--support", metavar="TSV", help="Write the supports of every inner node.")
@reporting_options
@median_options
@run_options
def command(
    inputs: Inputs,
    output: str | None,
    out_dir: str | None,
    target: Target,
    support: str | None,
    reporting: Reporting,
    settings: Settings,
) -> None:
    """Write each family's consensus: the reconciliation with the least mean PLR to all its trees.

    A RUN is one method's file, folder, zip or tar, or LABEL=PATH. Each method has the same
    weight, split evenly among its samples. A node's support is the weight of the trees that have
    it, with the same genes, event and species, and for a transfer the same recipient.
    """
    from plr_tool.analysis.consensus.results import (
        SUPPORT_COLUMNS,
        consensus,
        conversion,
        support_rows,
    )
    from plr_tool.io import tables

    require_one_place(output, out_dir)
    targets = (output, support, reporting.report, reporting.figure)
    with inputs.open(inputs.work(settings.threads), targets) as (runs, outputs):
        found = consensus(runs, settings, with_doubts=reporting.wanted)
        trees = conversion(found.families, found.species, target.preparing, found.warnings)
        warnings = target.save(trees, outputs, output, out_dir)
        if support:
            rows = support_rows(found.families, found.species)
            outputs.write(support, tables.lines(SUPPORT_COLUMNS, rows))
        if reporting.wanted:
            from plr_tool.report.pages.consensus import page

            reporting.write(page(found), outputs, runs.account)
        say(runs.account, warnings, found.notes)
