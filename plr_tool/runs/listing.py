"""Lists the files of each run. None of them is opened."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from plr_tool.caching import cached_property
from plr_tool.errors import InputError, raise_all
from plr_tool.io.archives import Archive, file_stamp
from plr_tool.io.folders import Folder, is_visible
from plr_tool.io.source import Input
from plr_tool.model.history import History
from plr_tool.runs.file_names import Claim, claims_on, natural
from plr_tool.runs.method_names import method_labels


@dataclass(frozen=True)
class Statement:
    """What a row of the user's sheet says of a file, or of some of its trees."""

    family: str = ""
    trees: range | None = None
    role: str = ""
    format: str = ""
    species_tree: Input | None = None
    is_for_file: bool = False  # rather than for the folder or archive around it


@dataclass(eq=False)
class File:
    input: Input
    path: str  # within its run; for a run that is one file, the file's name
    method: str = ""  # of its run
    title: str = ""  # the user's LABEL for such a file, which also names its family
    statements: list[Statement] = field(default_factory=list)
    histories: Sequence[History] = ()  # where the caller has them in memory

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def folder_name(self) -> str:
        """That of the folder around it, which may be the run's own."""
        return os.path.basename(os.path.dirname(self.input.path))  # noqa: PTH119, PTH120

    @cached_property
    def stamp(self) -> tuple[int, object]:
        """Its size in bytes, and what else changes whenever the file does."""
        file = self.input
        return (file.size, file.archive.stamp) if file.archive else file_stamp(file.path)

    @cached_property
    def digest(self) -> str:
        """Changes whenever the file does, or the format that the sheet gives it."""
        formats = sorted({one.format for one in self.statements})
        return f"{self.input.name} {self.input.path} {self.stamp} {formats}"

    @cached_property
    def claims(self) -> list[Claim]:
        return claims_on(self.name, self.folder_name)


@dataclass(eq=False)
class Run:
    method: str
    name: str  # as the user typed it
    files: list[File]
    paths: list[str]  # on disk, which no output may replace
    is_file: bool = False
    is_named: bool = False  # the user named this very file, so a fault in it is an error
    is_listed: bool = False  # in a sheet, which may leave it with no result
    # For a folder with a folder or file per method: the reference among them, or "" for none.
    reference_inside: str | None = None
    warnings: list[str] = field(default_factory=list)  # of the listing itself


def list_runs(inputs: Sequence[Input], file_names: Collection[str] = ()) -> list[Run]:
    """A run per input. Labels that are among `file_names` stand for the file's name."""
    if sum(one.path == "-" for one in inputs) > 1:
        raise InputError("standard input can be read only once")
    runs, errors = [], []
    for one, method in zip(inputs, method_labels(inputs), strict=True):
        try:
            runs.append(run_at(one, method, one.label in file_names))
        except InputError as error:
            errors.append(error)
    raise_all(errors)
    return runs


def run_at(one: Input, method: str, label_is_name: bool = False) -> Run:
    if one.path != "-" and os.path.isdir(one.path):  # noqa: PTH112
        files = list(_files_below(one, one.label if label_is_name else one.path, method))
        return Run(method, one.name, files, [file.input.path for file in files])
    if one.path == "-" or not os.path.isfile(one.path):  # noqa: PTH113
        one = Input(one.path, one.label, data=one.read())
    if archive := Archive.at(one.path, one.name, one.data):
        return Run(
            method, one.name, _files_in(archive, method), [one.path], warnings=archive.warnings
        )
    name = PurePath(one.label if label_is_name and one.label else one.path).name
    file = File(one, name, method, "" if label_is_name else one.label)
    return Run(method, one.name, [file], [one.path], is_file=True, is_named=True)


def _files_in(archive: Archive, method: str) -> list[File]:
    members = sorted(filter(is_visible, archive.members), key=_walking_order)
    # An archive is usually made of one folder, and then stands for that folder.
    top = members[0].partition("/")[0] + "/" if members else ""
    top = top if all(member.startswith(top) for member in members) else ""
    return [File(Input(one, archive=archive), one.removeprefix(top), method) for one in members]


def _walking_order(path: str) -> tuple[list[str], str]:
    *folders, name = path.split("/")
    return [natural(folder) for folder in folders], natural(name)


def _files_below(top: Input, shown: str, method: str) -> Iterator[File]:
    # A worker on another machine has another working folder.
    run = Folder(os.path.abspath(top.path), shown)  # noqa: PTH100
    start = "" if Path(shown) == Path() else os.path.join(Path(shown), "")  # noqa: PTH118
    for path in sorted(run.paths(), key=_walking_order):
        yield File(Input(f"{run.path}/{path}", start + path, run=run), path, method)


def family_by(pattern: re.Pattern[str], file: File) -> str:
    """What --family-pattern finds in a file's name, else in its path."""
    for text in (file.name, file.path):
        if (found := pattern.search(text)) and found[min(1, pattern.groups)]:
            return found[min(1, pattern.groups)]
    return ""
