from dataclasses import replace

import click

from plr_tool.analysis.shared.settings import Settings
from plr_tool.cli.common import note, output_option, warn
from plr_tool.cli.help import Command
from plr_tool.cli.measuring import measuring_options
from plr_tool.cli.reading import Files, reading_options
from plr_tool.cli.writing import Target


@click.command(
    "rootings",
    cls=Command,
    short_help="Rank a gene tree's rootings by distance to a reference.",
    example="plr rootings gene.nwk --reference trusted.ntg --best best.nhx",
)
@click.argument("gene_tree")
@click.option(
    "--reference", metavar="FILE", required=True, help="The reconciliation to come close to."
)
@output_option("the table of rootings")
@click.option("--best", metavar="FILE", help="Write the rootings of least PLR, reconciled, as NHX.")
@measuring_options
@reading_options
def command(
    gene_tree: str,
    reference: str,
    output: str | None,
    best: str | None,
    settings: Settings,
    files: Files,
) -> None:
    """Reconcile every rooting of a Newick gene tree by the LCA mapping, and rank them.

    A row names the smaller side of the root by its size and two genes that span it.
    """
    from plr_tool.analysis.reconcile import gene_trees
    from plr_tool.analysis.rootings import rank_rootings
    from plr_tool.analysis.shared.trees import trees_in
    from plr_tool.errors import InputError, counted
    from plr_tool.runs.check.messages import UNUSED
    from plr_tool.runs.grouping import Grouping
    from plr_tool.runs.load import open_runs
    from plr_tool.runs.notes import left_out_first
    from plr_tool.runs.reference import reference_for
    from plr_tool.workers.work import Work

    runs, reading = files.runs([gene_tree, reference]), files.reading
    with open_runs(runs[1:], reading, Work(), Grouping.SEPARATE) as opened:
        found, skipped, _ = trees_in(opened)
    references = [tree for _, tree in found]
    tree = reference_for([references[0].species_tree], reading)
    as_gene_trees = replace(reading, species=tree, gene_trees=True)
    with open_runs(runs[:1], as_gene_trees, Work(), Grouping.SEPARATE) as opened:
        families = opened.each_family(lambda family: list(gene_trees(family)))
        given = [one for _, own in families for one in own]
    for run, count in zip(runs, (len(given), len(references)), strict=True):
        if count != 1:
            raise InputError(
                f"it holds {count} trees, and one is needed",
                run.name,
                hint="Put the one that you want in a file of its own.",
            )
    rootings = rank_rootings(given[0], references[0], settings, reading)
    with files.outputs(runs) as outputs:
        outputs.write(output or "-", rootings.table())
        if best:
            warn(Target("nhx", None, no_losses=False).write(rootings.best(), tree, outputs, best))
    # A table is unused only if neither input had a name in it.
    unused = (set(skipped) ^ set(families.warnings)).intersection(UNUSED.values())
    lines = [*skipped, *families.warnings, *rootings.warnings]
    warn(left_out_first(line for line in lines if line not in unused))
    for measure in rootings.measures:
        if winners := int((rootings.ranks(measure)[0] == 1).sum()):
            note(f"least {measure}: {winners} of {counted(len(rootings.described), 'rooting')}")
