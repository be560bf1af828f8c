from pathlib import Path

import click

from plr_tool.analysis.shared.settings import Settings
from plr_tool.cli.common import note, output_option, resume_option, say, seed_option
from plr_tool.cli.help import Command
from plr_tool.cli.measuring import measuring_options
from plr_tool.cli.reporting import Reporting, reporting_options
from plr_tool.cli.running import Inputs, means_option, run_options
from plr_tool.errors import InputError, counted, listing
from plr_tool.runs.grouping import Grouping


@click.command(
    "benchmark",
    cls=Command,
    short_help="Which method comes closest to a simulated truth?",
    example="plr benchmark --reference truth/ notung/ ranger/ -s species.nwk --summary ranks.tsv",
)
@click.option(
    "--reference",
    metavar="RUN",
    help="The truth, or its method's name. Without it, all pairs of methods.",
)
@output_option("the table of families")
@means_option
@click.option(
    "--summary", metavar="TSV", help="Write each method's mean, and with a truth its rank."
)
@click.option(
    "--accuracy",
    metavar="TSV",
    help="Write each method's precision and recall for clades, nodes and events.",
)
@reporting_options
@seed_option
@click.option("--strict", is_flag=True, help="Stop at the first row that fails.")
@resume_option
@measuring_options
@run_options
def command(
    inputs: Inputs,
    reference: str | None,
    output: str | None,
    means: bool,
    summary: str | None,
    accuracy: str | None,
    reporting: Reporting,
    seed: int,
    strict: bool,
    resume: bool,
    settings: Settings,
) -> None:
    """Compare each family's reconciliations across methods.

    A RUN is one method's folder, zip, tar or file, or LABEL=PATH. A single folder stands for the
    folders in it. Families are matched by name, else by their genes. A broken or missing file
    costs only its own row.
    """
    from plr_tool.analysis.benchmark.accuracy import ACCURACY_COLUMNS
    from plr_tool.analysis.benchmark.options import BenchmarkOptions
    from plr_tool.analysis.benchmark.results import benchmark
    from plr_tool.analysis.benchmark.summary import summarise
    from plr_tool.io import tables
    from plr_tool.io.outputs import is_stream

    anchor = next(
        (
            one
            for one in (output, summary, accuracy, reporting.report)
            if one and not is_stream(one)
        ),
        None,
    )
    if resume and not anchor:
        raise click.UsageError("--resume needs the -o of the command that stopped")
    if accuracy and not reference:
        raise click.UsageError("--accuracy needs the truth: give it with --reference")
    listed, reference = inputs.with_reference(reference)
    targets = (output, summary, accuracy, reporting.report, reporting.figure)
    counts_events = bool(reference and (accuracy or reporting.wanted))
    journal = Path(f"{anchor}.resume") if anchor else None
    work = inputs.work(settings.threads, journal=journal, resume=resume, stop_at_fault=strict)
    try:
        with inputs.open(work, targets, Grouping.CONTEST, listed) as (runs, outputs):
            if reference and reference not in runs.methods:
                cause = "it is a plain tree, and no reconciliation to score against"
                raise InputError(cause, reference)
            options = BenchmarkOptions(
                runs.methods, reference, settings, means, reporting.wanted, strict, counts_events
            )
            results = benchmark(runs, options)
            outputs.write(output or "-", tables.lines(results.header, results.table_rows()))
            notes = list(results.notes)
            if accuracy:
                outputs.write(accuracy, tables.lines(ACCURACY_COLUMNS, results.accuracy_rows()))
            if summary or reporting.wanted:
                ranking = summarise(results, seed)
                if summary:
                    outputs.write(summary, tables.lines(ranking.header, ranking.rows()))
                if results.common and not reference:
                    differing = int(results.means["plr"].any(axis=1).sum())
                    families = counted(len(results.common), "family")
                    notes.append(f"the methods disagree in {differing:,} of {families}")
                elif results.common and len(ranking.leaders) > 1:
                    level = listing(ranking.names[k] for k in ranking.leaders)
                    notes.append(f"the data cannot tell these apart, whatever their ranks: {level}")
                if reporting.wanted:
                    from plr_tool.report.pages.benchmark import page

                    reporting.write(page(results, ranking, seed), outputs, runs.account)
            say(runs.account, results.warnings, notes)
    except KeyboardInterrupt:
        if journal and journal.exists():
            note("the same command with --resume goes on from here")
        raise
