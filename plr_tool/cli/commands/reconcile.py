import click

from plr_tool.cli.common import output_option, say, threads_option
from plr_tool.cli.help import Command
from plr_tool.cli.running import Inputs, run_options
from plr_tool.cli.writing import Target, out_dir_option, require_one_place, writing_options
from plr_tool.runs.grouping import Grouping


@click.command(
    "reconcile",
    cls=Command,
    short_help="Reconcile plain gene trees by the LCA mapping.",
    example="plr reconcile gene.nwk -s species.nwk -o reconciled.nhx",
)
@writing_options("nhx")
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
    """Reconcile rooted gene trees with the fewest duplications and losses.

    A RUN is a Newick or NEXUS file, or a folder or archive of them. A gene's species is the
    start or end of its name, or comes from --gene-map.
    """
    from plr_tool.analysis.convert import convert_runs
    from plr_tool.analysis.reconcile import reconciled

    require_one_place(output, out_dir)
    if inputs.files.reading.species is None:
        raise click.UsageError("give the species tree with -s")
    work = inputs.work(threads)
    with inputs.open(work, [output], Grouping.SEPARATE, gene_trees=True) as (runs, outputs):
        conversion = convert_runs(runs, target.preparing, reconciled)
        warnings = target.save(conversion, outputs, output, out_dir)
        say(runs.account, warnings, conversion.notes)
