import os
from pathlib import Path
from typing import TYPE_CHECKING

import click

from plr_tool.analysis.settings import Settings
from plr_tool.cli.common import note, output_option, seed_option, warn
from plr_tool.cli.measuring import measuring_options
from plr_tool.cli.reading import Files, reading_options
from plr_tool.cli.reporting import Reporting, reporting_options
from plr_tool.cli.running import Families, families_options, means_option, scheduler_option, work
from plr_tool.errors import InputError, listing, quoted

if TYPE_CHECKING:
    from plr_tool.runs.listing import Run


def _methods(
    inputs: tuple[str, ...], reference: str | None, families: Families, files: Files
) -> tuple[list["Run"], str | None]:
    """The runs, and which of their methods is the reference."""
    from plr_tool.runs.listing import runs_inside

    is_a_path = bool(reference) and os.path.lexists(files.inputs([reference or ""])[0].path)
    if families.sheet:
        runs, where = families.runs(inputs, files), files.inputs([families.sheet])[0].name
    elif len(inputs) == 1 and not is_a_path:
        (whole,) = files.inputs(inputs)
        runs, where = runs_inside(whole, families.pattern), whole.name
    else:
        runs = families.runs((reference, *inputs) if reference else inputs, files)
        return runs, runs[0].method if reference else None
    methods = [run.method for run in runs]
    if reference and reference not in methods:
        cause = f"the reference {quoted(reference)} is not among its methods, {listing(methods)}"
        raise InputError(cause if methods else f"there is no reference {quoted(reference)}", where)
    if len(runs) < 2:
        hint = "Give a folder, archive or file per method, or a folder that holds those."
        raise InputError("it holds fewer than two methods", where, hint=hint)
    return runs, reference


@click.command("benchmark", short_help="Score many families against a truth, and rank methods.")
@click.argument("inputs", metavar="RUN...", nargs=-1)
@click.option(
    "--reference",
    metavar="RUN",
    help="The truth, or its method's name. Without it, all pairs of methods.",
)
@families_options
@output_option("the table of families")
@means_option
@click.option("--summary", metavar="TSV", help="Write the ranking of the methods.")
@click.option(
    "--accuracy",
    metavar="TSV",
    help="Write each method's precision and recall for clades, nodes and events.",
)
@reporting_options
@seed_option
@click.option("--strict", is_flag=True, help="Stop at the first row that fails.")
@click.option("--resume", is_flag=True, help="Go on from where a run with the same -o stopped.")
@scheduler_option
@measuring_options
@reading_options
def command(
    inputs: tuple[str, ...],
    reference: str | None,
    families: Families,
    output: str | None,
    means: bool,
    summary: str | None,
    accuracy: str | None,
    reporting: Reporting,
    seed: int,
    strict: bool,
    resume: bool,
    scheduler: str | None,
    settings: Settings,
    files: Files,
) -> None:
    """Compare each family's reconciliations across methods.

    A RUN is one method's folder, zip, tar or file, or LABEL=PATH. A single folder stands for the
    folders in it. Families are matched by name, else by their genes. A broken or missing file
    costs only its own row.
    """
    from plr_tool.analysis.benchmark.accuracy import ACCURACY_COLUMNS
    from plr_tool.analysis.benchmark.plan import Plan
    from plr_tool.analysis.benchmark.results import benchmark
    from plr_tool.analysis.benchmark.summary import summarise
    from plr_tool.io import tables
    from plr_tool.io.outputs import is_stream
    from plr_tool.runs.study import Study

    anchor = next(
        (
            one
            for one in (output, summary, accuracy, reporting.report)
            if one and not is_stream(one)
        ),
        None,
    )
    if resume and not anchor:
        raise click.UsageError("--resume needs the -o of the run that stopped")
    if accuracy and not reference:
        raise click.UsageError("--accuracy needs the truth: give it with --reference")
    runs, reference = _methods(inputs, reference, families, files)
    outputs = files.outputs(runs)
    for target in filter(None, (output, summary, accuracy, reporting.report, reporting.figure)):
        outputs.check(target)
    study = Study.open(runs, files.reading)
    if reference and reference not in study.methods:
        raise InputError("it is a plain tree, and no reconciliation to score against", reference)
    counts_events = bool(reference and (accuracy or reporting.wanted))
    plan = Plan(study.methods, reference, settings, means, reporting.wanted, strict, counts_events)
    journal = Path(f"{anchor}.resume") if anchor else None
    how = work(settings.threads, scheduler, journal=journal, resume=resume, stop_at_fault=strict)
    try:
        with benchmark(study, plan, how) as results, outputs:
            outputs.write(output or "-", tables.lines(results.header, results.table_rows()))
            notes = results.notes
            if accuracy:
                outputs.write(accuracy, tables.lines(ACCURACY_COLUMNS, results.accuracy_rows()))
            if summary or reporting.wanted:
                ranking = summarise(results, seed)
                if summary:
                    outputs.write(summary, tables.lines(ranking.header, ranking.rows()))
                if results.common and len(ranking.leaders) > 1:
                    level = listing(ranking.names[k] for k in ranking.leaders)
                    notes.append(f"the data cannot tell these apart, whatever their ranks: {level}")
                if reporting.wanted:
                    from plr_tool.report.pages.benchmark import page

                    reporting.write(page(results, ranking, seed), outputs)
            warn(results.warnings)
            for line in notes:
                note(line)
    except KeyboardInterrupt:
        if journal and journal.exists():
            note("the same command with --resume goes on from here")
        raise
