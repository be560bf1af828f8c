import re
import signal
from pathlib import Path
from typing import TYPE_CHECKING

import click

from plr_tool.analysis.settings import Settings
from plr_tool.cli.common import note, output_option, seed_option, warn
from plr_tool.cli.measuring import measuring_options
from plr_tool.cli.reading import Files, reading_options
from plr_tool.cli.reporting import Reporting, reporting_options
from plr_tool.errors import InputError, listing, quoted

if TYPE_CHECKING:
    from plr_tool.analysis.benchmark.discovery import Found


def _discover(
    folders: tuple[str, ...],
    reference: str | None,
    sheet: str | None,
    pattern: str | None,
    files: Files,
) -> tuple["Found", str | None]:
    """The families, and which method is the reference."""
    from plr_tool.analysis.benchmark import discovery

    if sheet:
        if folders or pattern:
            raise click.UsageError("--sheet replaces the folders and --family-pattern")
        (source,) = files.inputs([sheet])
        found = discovery.in_sheet(source, files.names)
        if reference and reference not in found.methods:
            cause = (
                f"the reference {quoted(reference)} is not among its methods, "
                f"{listing(found.methods)}"
            )
            raise InputError(cause, source.name)
        if len(found.methods) < 2:
            raise InputError("it must name at least two methods", source.name)
        return found, reference
    sources = files.inputs([reference, *folders] if reference else folders)
    if len(sources) < 2:
        raise click.UsageError("give at least two folders, or --sheet")
    try:
        found = discovery.in_folders(sources, re.compile(pattern) if pattern else None, files.names)
    except re.error as error:
        raise click.BadParameter(str(error), param_hint="--family-pattern") from None
    return found, found.methods[0] if reference else None


@click.command("benchmark", short_help="Score many families against a truth, and rank methods.")
@click.argument("folders", metavar="DIR...", nargs=-1)
@click.option(
    "--reference",
    metavar="DIR",
    help="The truth; with --sheet, its method. Without it, all pairs of methods.",
)
@click.option(
    "--sheet", metavar="TABLE", help="Rows of family, method and path, instead of folders."
)
@click.option(
    "--family-pattern",
    metavar="REGEX",
    help="Its first group is the family in a file's name or path.",
)
@output_option("the table of families")
@click.option("--summary", metavar="TSV", help="Write the ranking of the methods.")
@reporting_options
@seed_option
@click.option("--strict", is_flag=True, help="Stop at the first row that fails.")
@click.option("--resume", is_flag=True, help="Go on from where a run with the same -o stopped.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@measuring_options
@reading_options
def command(
    folders: tuple[str, ...],
    reference: str | None,
    sheet: str | None,
    family_pattern: str | None,
    output: str | None,
    summary: str | None,
    reporting: Reporting,
    seed: int,
    strict: bool,
    resume: bool,
    scheduler: str | None,
    settings: Settings,
    files: Files,
) -> None:
    """Compare each family's reconciliations across methods, one folder per method.

    A DIR may be LABEL=PATH. Families are matched by file name, up to the first dot and less the
    programs' usual suffixes. A broken or missing file costs only its own row.
    """
    from plr_tool.analysis.benchmark import journal, runner
    from plr_tool.analysis.benchmark.plan import Plan
    from plr_tool.analysis.benchmark.results import Results
    from plr_tool.analysis.benchmark.summary import summarise
    from plr_tool.io import tables
    from plr_tool.io.outputs import is_stream

    anchor = next(
        (one for one in (output, summary, reporting.report) if one and not is_stream(one)), None
    )
    if resume and not anchor:
        raise click.UsageError("--resume needs the -o of the run that stopped")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a batch system's stop is a Ctrl-C
    found, reference = _discover(folders, reference, sheet, family_pattern, files)
    species = runner.first_reference(found, files.reading)
    plan = Plan(
        found.methods, reference, files.reading, settings, species, reporting.wanted, strict
    )
    inputs = [
        *files.inputs([sheet] if sheet else []),
        *(file for one in found.families for _, file in one.files),
    ]
    outputs = files.outputs(inputs)
    for target in filter(None, (output, summary, reporting.report, reporting.figure)):
        outputs.check(target)
    with journal.opened(Path(f"{anchor}.resume") if anchor else None) as finished, outputs:
        try:
            plan = runner.run(found, plan, finished, resume, scheduler, note)
        except KeyboardInterrupt:
            if anchor and len(finished):
                note("the same command with --resume goes on from here")
            raise
        results = Results(found, plan, finished)
        outputs.write(output or "-", results.table())
        if summary or reporting.wanted:
            ranking = summarise(results, seed)
            if summary:
                outputs.write(summary, tables.lines(ranking.header, ranking.rows()))
            if reporting.wanted:
                from plr_tool.report.pages.benchmark import page

                reporting.write(page(results, ranking, seed), outputs)
        warn(results.warnings)
        note(results.counts_note)
        note(results.scoring.bound_note)
