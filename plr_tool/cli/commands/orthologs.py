import click

from plr_tool.analysis.shared.settings import Settings
from plr_tool.cli.common import output_option, say
from plr_tool.cli.help import Command
from plr_tool.cli.measuring import median_options
from plr_tool.cli.running import Inputs, run_options


@click.command(
    "orthologs",
    cls=Command,
    short_help="Which genes are orthologs, paralogs or xenologs?",
    example="plr orthologs notung/ ranger/ --between Ecoli Senterica -o pairs.tsv",
)
@output_option("the table of pairs")
@click.option(
    "--between", nargs=2, metavar="SPECIES SPECIES", help="Keep the pairs between these two."
)
@click.option(
    "--groups",
    metavar="TSV",
    help="Write each ancestor's genes as groups of living ones. Pairs then need -o.",
)
@click.option(
    "--at",
    metavar="ANCESTOR",
    multiple=True,
    help="Keep the groups of this ancestor: a label, or 'LCA(x,y)'. Repeatable.",
)
@median_options
@run_options
def command(
    inputs: Inputs,
    output: str | None,
    between: tuple[str, str] | None,
    groups: str | None,
    at: tuple[str, ...],
    settings: Settings,
) -> None:
    """Say of each pair of genes in a family whether they are orthologs, paralogs or xenologs.

    A RUN is one method's file, folder, zip or tar, or LABEL=PATH. Each relation gets the weight of
    the trees that have it. Each method has the same weight, split evenly among its samples.
    """
    from plr_tool.analysis.orthologs.results import GROUP_COLUMNS, orthologs
    from plr_tool.io import tables

    pairs = output or (None if groups else "-")
    if at and not groups:
        raise click.UsageError("--at chooses among the groups: give --groups too")
    if between and not pairs:
        raise click.UsageError("--between chooses among the pairs: beside --groups, give -o too")
    with inputs.open(inputs.work(settings.threads), (output, groups)) as (runs, outputs):
        found = orthologs(runs, settings, between, at, with_groups=bool(groups))
        if pairs:
            outputs.write(pairs, found.pair_text())
        if groups:
            outputs.write(groups, tables.lines(GROUP_COLUMNS, found.group_rows()))
        say(runs.account, found.warnings, found.notes)
