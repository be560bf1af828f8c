import click

from plr_tool.cli.common import output_option, warn
from plr_tool.cli.reading import Files, input_arguments, reading_options
from plr_tool.cli.writing import Target, writing_options

_UNROOTED = "its root has three children, so it may be unrooted: `plr rootings` tries every root"


@click.command("reconcile", short_help="Reconcile plain gene trees by the LCA mapping.")
@input_arguments
@writing_options("nhx")
@output_option("the reconciliations")
@reading_options
def command(inputs: tuple[str, ...], target: Target, output: str | None, files: Files) -> None:
    """Reconcile rooted Newick gene trees with the fewest duplications and losses.

    A gene's species is the start or end of its name, or comes from --gene-map.
    """
    from plr_tool.analysis.reconcile import read_gene_trees, reconcile

    if files.reading.species is None:
        raise click.UsageError("give the species tree with -s")
    tree, sources = files.reading.species.living, files.inputs(inputs)
    histories = [
        reconcile(one.noting(_UNROOTED) if one.child_counts[one.root] == 3 else one)
        for source in sources
        for one in read_gene_trees(source, files.reading, tree)
    ]
    with files.outputs(sources) as outputs:
        warn(target.write(histories, tree, outputs, output))
