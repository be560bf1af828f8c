import click

from plr_tool.analysis.settings import Settings
from plr_tool.cli.common import note, output_option, warn
from plr_tool.cli.measuring import median_options
from plr_tool.cli.reading import Files, reading_options
from plr_tool.cli.reporting import Reporting, reporting_options
from plr_tool.cli.running import Families, families_options, scheduler_option, work
from plr_tool.cli.writing import Target, out_dir_option, require_one_place, writing_options


@click.command("consensus", short_help="Give one tree per family, with how sure its events are.")
@click.argument("inputs", metavar="INPUT...", nargs=-1)
@output_option("the medians")
@out_dir_option
@writing_options("nhx")
@click.option("--support", metavar="TSV", help="Write the supports of every inner node.")
@reporting_options
@families_options
@median_options
@scheduler_option
@reading_options
def command(
    inputs: tuple[str, ...],
    output: str | None,
    out_dir: str | None,
    target: Target,
    support: str | None,
    reporting: Reporting,
    families: Families,
    settings: Settings,
    scheduler: str | None,
    files: Files,
) -> None:
    """Write each family's median: the reconciliation with the least mean PLR to all inputs.

    An INPUT is one method's file, folder, zip or tar, or LABEL=PATH. Each method has the same
    weight, split evenly among its samples. A node's support is the weight of the inputs that have
    it, with the same genes, event and species.
    """
    from plr_tool.analysis.consensus.results import SUPPORT_COLUMNS, consensus
    from plr_tool.io import tables
    from plr_tool.runs.study import Study

    require_one_place(output, out_dir)
    runs = families.runs(inputs, files)
    outputs = files.outputs(runs)
    for path in filter(None, (output, support, reporting.report, reporting.figure)):
        outputs.check(path)
    study, how = Study.open(runs, files.reading), work(settings.threads, scheduler)
    with consensus(study, settings, how, with_doubts=reporting.wanted) as medians, outputs:
        warnings = target.save(medians.conversion(target.preparing), outputs, output, out_dir)
        if support:
            outputs.write(support, tables.lines(SUPPORT_COLUMNS, medians.support_rows()))
        if reporting.wanted:
            from plr_tool.report.pages.consensus import page

            reporting.write(page(medians), outputs)
        warn(warnings)
        for line in medians.notes:
            note(line)
