import click

from plr_tool.cli.common import Number, model_option, output_option, seed_option, warn
from plr_tool.cli.help import Command
from plr_tool.cli.reading import Files, species_options
from plr_tool.cli.writing import Target, writing_options


@click.command(
    "simulate",
    cls=Command,
    short_help="Draw random reconciliations of one set of genes.",
    example="plr simulate --species-count 10 --count 20 -o drawn.nhx",
)
@species_options
@click.option("--species-count", metavar="N", type=click.IntRange(2), help="Draw a species tree.")
@model_option
@click.option(
    "--max-genes",
    metavar="J",
    type=click.IntRange(1),
    default=5,
    show_default=True,
    help="Each species gets 1 to J genes.",
)
@click.option(
    "--count",
    metavar="N",
    type=click.IntRange(1),
    default=1,
    show_default=True,
    help="How many reconciliations.",
)
@click.option(
    "--decay",
    type=Number(0),
    default=0.7,
    show_default=True,
    help="Genes d species edges apart are joined with weight exp(-decay * d).",
)
@click.option(
    "--speciation-chance",
    type=Number(0, 1),
    default=0.5,
    show_default=True,
    help="How often a node that can be a speciation is one.",
)
@seed_option
@writing_options("nhx")
@output_option("the reconciliations")
def command(
    files: Files,
    species_count: int | None,
    model: str,
    max_genes: int,
    count: int,
    decay: float,
    speciation_chance: float,
    seed: int,
    target: Target,
    output: str | None,
) -> None:
    """Draw reconciliations as the PLR paper's Algorithm 2 does, all on the same genes.

    Give a species tree with -s, or draw one with --species-count.
    """
    from plr_tool.analysis.simulate import simulate

    species = files.reading.species or species_count
    if species is None or (files.reading.species and species_count):
        raise click.UsageError("give either -s or --species-count")
    histories = simulate(species, model, max_genes, count, decay, speciation_chance, seed)
    with files.outputs([]) as outputs:
        warn(target.write(histories, histories[0].tree, outputs, output))
