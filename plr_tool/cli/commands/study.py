import os
from pathlib import Path

import click

from plr_tool import form
from plr_tool.analysis.shared.settings import Settings
from plr_tool.cli.common import Number, note, resume_option, say, seed_option
from plr_tool.cli.help import Command
from plr_tool.cli.measuring import median_options
from plr_tool.cli.running import Inputs, run_options
from plr_tool.errors import InputError
from plr_tool.runs.grouping import Grouping


@click.command(
    "study",
    cls=Command,
    short_help="Get all results, and a page to browse them in.",
    example="plr study notung/ ranger/ eccetera/ -o study",
)
@click.option(
    "-o", "--output", metavar="FOLDER", required=True, help="Write the page and the tables here."
)
@click.option(
    "--reference",
    "truth",
    metavar="RUN",
    help="The truth, or its method's name: rank the methods by it.",
)
@click.option(
    "--annotations", metavar="TABLE", help="Rows of a family or a gene, and then any columns."
)
@click.option(
    "--min-support",
    metavar="X",
    type=Number(0),
    default=0.05,
    show_default=True,
    help="Leave rarer events out of events.tsv and of the page's lists.",
)
@seed_option
@resume_option
@median_options
@run_options
def command(
    inputs: Inputs,
    output: str,
    truth: str | None,
    annotations: str | None,
    min_support: float,
    seed: int,
    resume: bool,
    settings: Settings,
) -> None:
    """Compare the runs, find each family's consensus and count the events, in one pass.

    A RUN is one method's folder, zip, tar or file, or LABEL=PATH; one is enough, and each
    program is a RUN of its own. Open FOLDER/report.html to search a gene, see its family, or list
    what happened on a branch.
    """
    from plr_tool.analysis.study.annotations import open_table
    from plr_tool.analysis.study.family import StudyOptions
    from plr_tool.report.pages.study.folder import PAGE, Folder, outputs_beside, write_study

    if output in ("", "-"):
        raise click.BadParameter("a study is a folder of files", param_hint="-o")
    listed, reference = inputs.with_reference(truth) if truth else (inputs.listed(), None)
    files = inputs.files
    source = open_table(files.inputs([annotations])[0]) if annotations else None
    named = files.inputs(filter(None, (*inputs.arguments, truth, annotations, inputs.sheet)))
    paths = [*files.option_paths, *(one.path for one in named if os.path.lexists(one.path))]
    with outputs_beside(listed, paths, Path(output)) as outputs:
        folder = Folder.checked(Path(output), bool(reference), outputs)
        work = inputs.work(settings.threads, journal=folder.journal, resume=resume)
        grouping = Grouping.CONTEST if reference else Grouping.MATCHED
        try:
            with inputs.open(work, (), grouping, listed) as (runs, _):
                options = StudyOptions(runs.methods, reference, settings, min_support)
                study = write_study(runs, options, source, seed, folder, paths)
                say(runs.account, study.warnings, study.notes)
        except KeyboardInterrupt:
            if folder.journal.exists():
                note("the same command with --resume goes on from here")
            raise
        except InputError as error:
            # There is nothing to go on from, unless only the writing failed.
            if not resume and error.file != str(folder.path):
                folder.journal.unlink(missing_ok=True)
            raise
    if not form.in_use():
        note(f"open {folder.path / PAGE} in a browser")
