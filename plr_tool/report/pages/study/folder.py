"""Runs a study, and writes its tables and its page."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from plr_tool import __version__, form
from plr_tool.analysis.study.family import StudyOptions
from plr_tool.analysis.study.results import REFERENCE_TABLES, TABLES, Study
from plr_tool.errors import InputError, LeftOut, counted
from plr_tool.io.output_folder import ADVICE, check_folder, whole_folder
from plr_tool.io.outputs import Outputs
from plr_tool.io.source import Source
from plr_tool.report.blocks import Page, with_texts
from plr_tool.report.drawings.style import short
from plr_tool.report.folders import without_folders
from plr_tool.report.pages.study.data import REMEDY, PageData
from plr_tool.report.pages.study.family import ShownFamily, shown_family
from plr_tool.report.pages.study.overview import Link, LinkedTable, Overview
from plr_tool.report.script import script
from plr_tool.report.templating import templates
from plr_tool.report.wording import key_to
from plr_tool.runs.listing import Run
from plr_tool.runs.load import Runs
from plr_tool.runs.notes import left_out_first

PAGE, PLAN = "report.html", "plan.tsv"
_LISTED_FILES = re.compile(rb'<meta name="plr-study-files" content="([\w. ]*)">')


@dataclass(frozen=True)
class Folder:
    """Where a study goes. Making one fails if the study could not be written there."""

    path: Path
    names: tuple[str, ...]
    earlier: frozenset[str]  # the files of a study that it holds

    @classmethod
    def checked(cls, path: Path, has_reference: bool, outputs: Outputs) -> "Folder":
        names = (PAGE, PLAN, *TABLES, *(REFERENCE_TABLES if has_reference else ()))
        earlier = _earlier_files(path) & {PAGE, PLAN, *TABLES, *REFERENCE_TABLES}
        check_folder(path, names, earlier, outputs)
        return cls(path, names, earlier)

    @property
    def journal(self) -> Path:
        """What a stopped study leaves, to go on from."""
        path = self.path
        return path / ".resume" if path.is_dir() else path.with_name(f"{path.name}.resume")


def outputs_beside(listed: Sequence[Run], paths: Sequence[str], folder: Path) -> Outputs:
    """Outputs that replace no input. A study that lies inside a run is none of its inputs."""
    for path in paths:
        if folder.is_dir() and Path(path).exists() and folder.samefile(path):
            raise InputError("this output would overwrite an input", str(folder), hint=ADVICE)
    return Outputs([*paths, *(path for run in listed if run.is_listed for path in run.paths)])


def _earlier_files(folder: Path) -> frozenset[str]:
    """A study's page lists the files that were written with it."""
    try:
        with (folder / PAGE).open("rb") as page:
            listed = _LISTED_FILES.search(page.read(1000))
    except OSError:
        return frozenset()
    return frozenset(listed[1].decode().split() if listed else ())


def write_study(
    runs: Runs,
    options: StudyOptions,
    annotations: Source | None,
    seed: int,
    folder: Folder,
    paths: Sequence[str],
) -> Study[ShownFamily]:
    """`paths` are the user's inputs, whose folders the page does not give away."""
    study = Study(runs, options, shown_family, annotations, seed)
    with whole_folder(folder.path, folder.earlier) as staged:
        for name, text in study.tables():
            _write(staged / name, text)
        _write(staged / PLAN, runs.plan_text(str(folder.path)))
        data = PageData(study)
        study.warnings = left_out_first([*study.warnings, *data.warnings])
        _write(staged / PAGE, _page(study, data, runs.account, seed, folder.names, paths))
    return study


def _write(path: Path, text: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.writelines(text)


def _page(
    study: Study[ShownFamily],
    data: PageData,
    account: Sequence[str],
    seed: int,
    files: Sequence[str],
    paths: Sequence[str],
) -> Iterator[str]:
    overview = Overview(study)
    answers, sections = overview.answers(), overview.sections()
    answer = list(answers.values())
    page = Page(
        overview.title, answer, [], overview.methods(seed), warnings=study.warnings, account=account
    )

    def for_readers(own: Page) -> Page:
        return with_texts(without_folders(own, paths), form.reworded)

    environment = templates()
    environment.filters["number"] = short
    environment.tests["left_out"] = lambda line: isinstance(line, LeftOut)
    return environment.get_template("study.html").generate(
        page=for_readers(page),
        notes=for_readers(replace(page, warnings=study.notes)).warnings,
        questions=list(answers),
        overview=sections,
        key=_key(study, answer, sections),
        families=counted(len(study.names), "family"),
        annotated=bool(study.annotations.columns),
        has_transfers=any(own.routes for own in study.events.totals.values()),
        columns=data.columns(),
        remedy=form.reworded(REMEDY),
        files=files,
        version=__version__,
        blocks=data.blocks(),
        script=script("main"),
    )


def _key(
    study: Study[ShownFamily], answer: list[str], sections: list[tuple[str, list[LinkedTable]]]
) -> LinkedTable | None:
    firsts = (row[0] for _, tables in sections for table in tables for row in table.rows)
    rows = key_to(study.species, [*answer, *(one.text for one in firsts if isinstance(one, Link))])
    return LinkedTable("", ["Name", "Name in tables", "Ancestor of"], rows) if rows else None
