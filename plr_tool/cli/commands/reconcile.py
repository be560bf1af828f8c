from dataclasses import replace

import click

from plr_tool.cli.common import note, output_option, threads_option, warn
from plr_tool.cli.reading import Files, input_arguments, reading_options
from plr_tool.cli.running import scheduler_option, work
from plr_tool.cli.writing import Target, out_dir_option, require_one_place, writing_options


@click.command("reconcile", short_help="Reconcile plain gene trees by the LCA mapping.")
@input_arguments
@writing_options("nhx")
@output_option("the reconciliations")
@out_dir_option
@reading_options
@threads_option
@scheduler_option
def command(
    inputs: tuple[str, ...],
    target: Target,
    output: str | None,
    out_dir: str | None,
    files: Files,
    threads: int,
    scheduler: str | None,
) -> None:
    """Reconcile rooted gene trees with the fewest duplications and losses.

    An INPUT is a Newick or NEXUS file, or a folder or archive of them. A gene's species is the
    start or end of its name, or comes from --gene-map.
    """
    from plr_tool.analysis.convert import convert_runs
    from plr_tool.analysis.reconcile import reconciled
    from plr_tool.runs.study import Study

    require_one_place(output, out_dir)
    if files.reading.species is None:
        raise click.UsageError("give the species tree with -s")
    runs = files.runs(inputs)
    study = Study.open(runs, replace(files.reading, gene_trees=True), apart=True)
    with (
        convert_runs(study, target.preparing, work(threads, scheduler), reconciled) as conversion,
        files.outputs(runs) as outputs,
    ):
        warn(target.save(conversion, outputs, output, out_dir))
        for line in conversion.notes:
            note(line)
