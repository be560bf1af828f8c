"""Lists the files of each run, and the family that each one's name stands for."""

import os
import posixpath
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path, PurePath

from plr_tool.errors import InputError, LeftOut, counted, listing, raise_all
from plr_tool.io.archives import Archive
from plr_tool.io.source import Input
from plr_tool.model.history import History
from plr_tool.runs.file_names import file_name, natural, without_endings
from plr_tool.runs.method_names import ARCHIVE_ENDING, method_labels

_RARE, _TREE_FILES_TRIED = 10, 40
Pattern = re.Pattern[str] | None


@dataclass(frozen=True, slots=True)
class Entry:
    """A file that may hold reconciliations."""

    method: str
    file: Input
    label: str  # what a table of files calls it
    family: str
    role: str = ""
    is_sample: bool = False
    is_loose: bool = False  # the user named this very file, so a fault in it is an error
    is_assigned: bool = False  # the user said which family it is
    data: bytes | None = None  # of a pipe, which can be read only once
    histories: Sequence[History] = ()  # placed, where the caller has them in memory


@dataclass
class Run:
    method: str
    name: str  # for messages
    entries: list[Entry] = field(default_factory=list)
    paths: list[str] = field(default_factory=list)  # on disk, which no output may replace
    tree_files: list[Input] = field(default_factory=list)  # that may hold its species tree
    passed_over: int = 0
    warnings: list[str] = field(default_factory=list)

    @property
    def is_file(self) -> bool:
        return len(self.entries) == 1 and self.entries[0].is_loose


@dataclass(frozen=True)
class Contents:
    """The files of a folder or archive, by their path within it."""

    name: str
    files: dict[str, Input]
    paths: list[str]
    dead_links: list[str]

    def inside(self, folder: str) -> "Contents":
        start = folder + "/"
        files = {
            path.removeprefix(start): file
            for path, file in self.files.items()
            if path.startswith(start)
        }
        links = [link for link in self.dead_links if start in link]
        return Contents(f"{self.name}/{folder}", files, self.paths, links)


def list_runs(
    inputs: Sequence[Input], pattern: Pattern = None, file_names: Collection[str] = ()
) -> list[Run]:
    """A run per input. `pattern` finds the family in a name; labels in `file_names` are names."""
    if sum(one.path == "-" for one in inputs) > 1:
        raise InputError("standard input can be read only once")
    runs, errors = [], []
    for one, method in zip(inputs, method_labels(inputs), strict=True):
        try:
            found = contents_of(one)
        except InputError as error:
            errors.append(error)
            continue
        if isinstance(found, Contents):
            runs.append(run_of(found, method, pattern))
        else:
            runs.append(_file_run(one, method, found, one.label in file_names))
    raise_all(errors)
    if pattern and not any(entry.is_assigned for run in runs for entry in run.entries):
        raise InputError("--family-pattern matches no file's name or path")
    return runs


def _file_run(one: Input, method: str, data: bytes | None, label_is_name: bool) -> Run:
    path = PurePath(one.label if label_is_name else one.path)
    name = file_name(path.name, path.parent.name)
    if one.label and not label_is_name:
        family = one.label
    else:
        family = "" if one.path == "-" else name.family or path.parent.name or method
    entry = Entry(method, one, method, family, name.role, is_loose=True, data=data)
    return Run(method, one.name, [entry], [one.path])


def contents_of(one: Input) -> Contents | bytes | None:
    """The files of a folder or archive. For any other input None, or its data if it is a pipe."""
    if one.path != "-" and os.path.isdir(one.path):  # noqa: PTH112
        files = dict(_files_below(one))
        return Contents(one.name, files, [file.path for file in files.values()], [])
    data = None if one.path != "-" and os.path.isfile(one.path) else one.read()  # noqa: PTH113
    try:
        archive = Archive.at(one.path, one.name, data)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", one.name) from None
    if archive is None:
        return data
    members = sorted(filter(_is_visible, archive.members), key=_walking_order)
    files = {member: Input(member, archive=archive) for member in members}
    contents = Contents(one.name, files, [one.path], list(filter(_is_visible, archive.dead_links)))
    # An archive is usually made of one folder, and then stands for that folder.
    top = members[0].partition("/")[0] if members else ""
    if all(member.startswith(top + "/") for member in members):
        return replace(contents, files=contents.inside(top).files)
    return contents


def _is_visible(path: str) -> bool:
    parts = path.split("/")
    return not any(part == "__MACOSX" or (part[:1] == "." and part != "..") for part in parts)


def _walking_order(path: str) -> tuple[list[str], str]:
    *folders, name = path.split("/")
    return [natural(folder) for folder in folders], natural(name)


def _files_below(folder: Input) -> Iterator[tuple[str, Input]]:
    def refuse(error: OSError) -> None:
        raise InputError(f"cannot be read as a folder: {error.strerror}", str(error.filename))

    visited = set()
    for parent, folders, names in os.walk(folder.path, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(parent)) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(filter(_is_visible, folders), key=natural)
        within = "".join(part + "/" for part in Path(parent).relative_to(folder.path).parts)
        # A worker on another machine has another working folder.
        absolute = os.path.join(os.path.abspath(parent), "")  # noqa: PTH100, PTH118
        shown = "" if Path(parent) == Path() else os.path.join(Path(parent), "")  # noqa: PTH118
        for name in sorted(filter(_is_visible, names), key=natural):
            yield within + name, Input(absolute + name, shown + name)


def run_of(contents: Contents, method: str, pattern: Pattern = None) -> Run:
    run, entries = Run(method, contents.name, paths=contents.paths), []
    unmatched, archives = [], []
    file_names = {path.rpartition("/")[2] for path in contents.files}
    for path, file in contents.files.items():
        folder, _, base = path.rpartition("/")
        name = file_name(base, posixpath.basename(folder) or _last_part(os.path.dirname(file.path)))  # noqa: PTH120
        family = name.family or folder or method
        if name.role == "result" and not name.is_sample and "_" in name.family:
            family = _without_prefix(family, file_names)
        if name.role in ("companion", "log"):
            run.passed_over += 1
        elif ARCHIVE_ENDING.search(base):
            archives.append(path)
        elif pattern and not (family := family_by(pattern, base) or family_by(pattern, path)):
            unmatched.append(path)
        else:
            label, assigned = f"{method}/{path}", bool(pattern)
            entries.append(
                Entry(method, file, label, family, name.role, name.is_sample, False, assigned)
            )
    run.entries = _without_copies(entries if pattern else _named_by_folders(entries))
    run.passed_over += len(entries) - len(run.entries)
    run.tree_files = _tree_files(contents)
    for paths, text in (
        (unmatched, "--family-pattern leaves out {}"),
        (archives, "give an archive as an input of its own, since those inside leave out {}"),
        (contents.dead_links, "links that lead to no file of the archive leave out {}"),
    ):
        if paths:
            what = f"{counted(len(paths), 'file')} of {run.name}: {listing(paths, 3)}"
            run.warnings.append(LeftOut(text.format(what)))
    return run


@lru_cache(maxsize=4)
def _last_part(folder: str) -> str:
    return PurePath(folder).name


def family_by(pattern: re.Pattern[str], text: str) -> str:
    found = pattern.search(text)
    return found[min(1, pattern.groups)] or "" if found else ""


def _named_by_folders(entries: list[Entry]) -> list[Entry]:
    """A name such as output.txt, in folder after folder, leaves the family to the folder."""
    folders = [posixpath.dirname(entry.label.removeprefix(entry.method + "/")) for entry in entries]
    places = {(entry.family, folder) for entry, folder in zip(entries, folders, strict=True)}
    uses = Counter(family for family, folder in places if folder)
    return [
        replace(entry, family=without_endings(folder))
        if folder and uses[entry.family] > 1 and not re.search(r"\d", entry.family)
        else entry
        for entry, folder in zip(entries, folders, strict=True)
    ]


def _without_prefix(family: str, file_names: Collection[str]) -> str:
    """A program may put the name of another of its input files before the family's."""
    for cut in re.finditer("_(?=.)", family):
        if family[: cut.start()] in file_names:
            return family[cut.end() :]
    return family


def _without_copies(entries: list[Entry]) -> list[Entry]:
    def key(entry: Entry) -> tuple[str, str]:
        return posixpath.dirname(entry.label), entry.family

    whole = {key(entry) for entry in entries if entry.role == "result"}
    return [entry for entry in entries if entry.role != "copy" or key(entry) not in whole]


def _tree_files(contents: Contents) -> list[Input]:
    """A run has one species tree and many families, so that tree's file is one of a kind."""
    endings = {path: path.rpartition("/")[2].rpartition(".")[2] for path in contents.files}
    uses = Counter(endings.values())
    named = [path for path in endings if "species" in path.rpartition("/")[2].lower()]
    rare = [path for path, ending in endings.items() if uses[ending] <= _RARE]
    likely = dict.fromkeys([*sorted(named, key=len)[:_RARE], *rare])
    wanted = (path for path in likely if file_name(posixpath.basename(path)).role == "")
    return [contents.files[path] for path in wanted][:_TREE_FILES_TRIED]


def runs_inside(one: Input, pattern: Pattern = None) -> list[Run]:
    """The methods in one folder or archive: its folders if it has several, else its files."""
    contents = contents_of(one)
    if not isinstance(contents, Contents):
        return []
    whole = run_of(contents, "")
    paths = [entry.label[1:] for entry in whole.entries]
    folders = list(dict.fromkeys(path.partition("/")[0] for path in paths if "/" in path))
    if len(folders) > 1:
        runs = [run_of(contents.inside(folder), folder, pattern) for folder in folders]
    else:
        runs = [
            Run(path, entry.file.name, [replace(entry, method=path, label=path)], contents.paths)
            for path, entry in zip(paths, whole.entries, strict=True)
        ]
    for run in runs[:1]:
        run.tree_files += whole.tree_files
        run.warnings += [line for line in whole.warnings if len(folders) <= 1 or "inside" in line]
    return runs
