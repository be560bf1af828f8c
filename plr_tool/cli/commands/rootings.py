import click

from plr_tool.analysis.settings import Settings
from plr_tool.cli.common import note, output_option, warn
from plr_tool.cli.measuring import measuring_options
from plr_tool.cli.reading import Files, reading_options
from plr_tool.cli.writing import Target


@click.command("rootings", short_help="Rank a gene tree's rootings by distance to a reference.")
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
    from plr_tool.analysis.reconcile import read_gene_trees
    from plr_tool.analysis.rootings import rank_rootings
    from plr_tool.errors import InputError, counted
    from plr_tool.runs.reading import load

    sources = files.inputs([gene_tree, reference])
    references, _ = load(sources[1:], files.reading)
    tree = (files.reading.species or references[0].species_tree).living
    gene_trees = read_gene_trees(sources[0], files.reading, tree)
    for source, count in zip(sources, (len(gene_trees), len(references)), strict=True):
        if count > 1:
            raise InputError(
                f"it holds {count} trees, and one is needed",
                source.name,
                hint="Put the one that you want in a file of its own.",
            )
    rootings = rank_rootings(gene_trees[0], references[0], settings)
    with files.outputs(sources) as outputs:
        outputs.write(output or "-", rootings.table())
        if best:
            warn(Target("nhx", None, no_losses=False).write(rootings.best(), tree, outputs, best))
    warn(rootings.warnings)
    for measure in rootings.measures:
        if winners := int((rootings.ranks(measure)[0] == 1).sum()):
            note(f"least {measure}: {winners} of {counted(len(rootings.described), 'rooting')}")
