"""A table that gives each file's family and method. A plan is such a table, with more columns."""

import os
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePath

from plr_tool import form
from plr_tool.errors import InputError, quoted
from plr_tool.io import tables
from plr_tool.io.folders import Folder
from plr_tool.io.source import Input, Source
from plr_tool.kit.registry import installed
from plr_tool.runs.listing import File, Run, Statement, list_runs, run_at
from plr_tool.runs.method_names import distinct
from plr_tool.runs.plan.rows import INSIDE, ROLES

_HEADINGS = {
    "family": re.compile(r"(gene.?)?famil(y|ies)|fam|h?og|orthogroup"),
    "method": re.compile(r"methods?|programs?|tools?|software"),
    "path": re.compile(r"paths?|files?|file.?(name|path)"),
}
_OF_A_PLAN = ("trees", "role", "format", "species_tree")
_TITLE_LINES = 20
# A spreadsheet would take 1-3 for a date, and pandas saves 1 as 1.0 beside empty cells.
_TREES = re.compile(r"([1-9]\d{0,8})(?:\s*(?:-|to|\.\.)\s*(\d{1,9})|[.,]0+)?")


def _columns_named(cells: Sequence[str]) -> dict[str, int] | None:
    """Where each column is, if these cells are a header."""
    names = [cell.lower() for cell in cells]
    found = {
        column: index
        for column, heading in _HEADINGS.items()
        for index, name in reversed(list(enumerate(names)))
        if heading.fullmatch(name)
    }
    if len(found) == 2 and len(cells) == 3:
        return dict.fromkeys(_HEADINGS, 3 - sum(found.values())) | found
    if len(found) < 3:
        return None
    # In a sheet that is no plan, further columns are the user's own.
    is_plan = {"trees", "role"} <= set(names)
    return found | {name: names.index(name) for name in _OF_A_PLAN if is_plan and name in names}


def _is_header(first: Sequence[str], rest: Sequence[Sequence[str]], folder: Path) -> bool:
    """Whether a first row names no file, and no family or method of a later row."""
    return (
        len(first) == 3
        and bool(rest)
        and not re.search(r"[/.]\w", first[2])  # a path, though perhaps mistyped
        and not os.path.exists(folder / first[2])  # noqa: PTH110
        and not any(cells[:1] == first[:1] or cells[1:2] == first[1:2] for cells in rest)
    )


def _records(
    source: Source, folder: Path, names: Mapping[str, str]
) -> list[tuple[tables.Row, dict[str, str]]]:
    delimiter = tables.header_delimiter(source, ("family", "method"))
    rows, columns = tables.read_rows(source, delimiter=delimiter), None
    for number, row in enumerate(rows[:_TITLE_LINES]):
        found = _columns_named(row.cells)
        if found and not os.path.isfile(folder / row.cells[found["path"]]):  # noqa: PTH113
            rows, columns = rows[number + 1 :], found
            break
    if not columns and rows and _is_header(rows[0].cells, [one.cells for one in rows[1:]], folder):
        rows = rows[1:]
    records = []
    for row in rows:
        places = columns or {"family": 0, "method": 1, "path": 2}
        cells = dict(enumerate(map(tables.unguarded, row.cells)))
        record = {name: cells.get(index, "") for name, index in places.items()}
        is_run = record["path"] in names and not record["family"]
        if not ((record["method"] or is_run) and record["path"] and (columns or len(cells) == 3)):
            raise row.error(source, "a row needs a family, a method and a path")
        records.append((row, record))
    return records


class _Paths:
    """Finds what a sheet's paths stand for. A path may lead into an archive.

    Under a form the sheet is an upload, and reaches no file of the server but the job's own inputs.
    """

    def __init__(self, folder: Path, names: Mapping[str, str]) -> None:
        self._folder, self._names = folder, names
        self._named = {name: path for path, name in names.items()}
        self._bearers = Counter(names.values())
        self._runs: dict[str, Run | None] = {}
        self._members: dict[str, dict[str, File]] = {}

    def _input(self, path: str) -> Input:
        """A file that --names has named, such as an upload, goes by either its path or its name."""
        shown = os.path.normpath(self._folder / path)
        if path in self._named and (form.in_use() or not os.path.lexists(shown)):
            if self._bearers[path] > 1:
                raise ValueError(f"several files are called {quoted(path)}. Rename one")
            return Input(os.path.abspath(self._named[path]), path)  # noqa: PTH100
        name = self._names.get(path) or self._names.get(shown) or shown
        return Input(os.path.abspath(shown), name)  # noqa: PTH100

    def _is_in_reach(self, path: str) -> bool:
        return not form.in_use() or path in self._names or path in self._named

    def _run_at(self, path: str) -> Run | None:
        if path not in self._runs:
            file = self._input(path)
            exists = self._is_in_reach(path) and os.path.exists(file.path)  # noqa: PTH110
            self._runs[path] = run_at(file, "", label_is_name=True) if exists else None
        return self._runs[path]

    def files(self, path: str) -> tuple[list[File], list[str]]:
        """Also the warnings of the listing, if the path is a whole folder or archive."""
        if run := self._run_at(path):
            return run.files, run.warnings
        for above in map(str, PurePath(path).parents):
            if os.path.isfile(self._input(above).path) and (run := self._run_at(above)):  # noqa: PTH113
                if above not in self._members:
                    self._members[above] = {file.input.path: file for file in run.files}
                inside, members = PurePath(path).relative_to(above).as_posix(), self._members[above]
                if inside in members:
                    return [members[inside]], []
                if below := [members[one] for one in members if one.startswith(inside + "/")]:
                    return below, []
        if not self._is_in_reach(path):
            raise ValueError(
                f"{quoted(path, 200)} is in none of the chosen datasets. "
                "Choose those that the plan was made of"
            )
        return [File(self._input(path), PurePath(path).name)], []


def _statement(record: Mapping[str, str], paths: _Paths) -> Statement:
    """Raises `ValueError` with the cause."""
    trees, role, format_name, tree = (record.get(column, "") for column in _OF_A_PLAN)
    found = _TREES.fullmatch(trees)
    stretch = range(int(found[1]) - 1, int(found[2] or found[1])) if found else None
    if trees and not stretch:
        raise ValueError(f"the trees {quoted(trees)} are not written like 3 or 1 to 100")
    if role and role.lower() not in ROLES:
        raise ValueError(f"the role {quoted(role)} is not one of {', '.join(ROLES)}")
    if format_name and format_name not in installed():
        raise ValueError(f"there is no format {quoted(format_name)}; `plr formats` lists them")
    species_tree = paths.files(tree)[0][0].input if tree not in ("", INSIDE) else None
    return Statement(record["family"], stretch, role.lower(), format_name, species_tree)


def runs_in_sheet(sheet: Input, names: Mapping[str, str]) -> list[Run]:
    """A run per method. Paths start from the sheet's folder, and may be folders or archives.

    A path in `names` needs no method: it is then a run of its own, as on the command line.
    """
    source, folder = sheet.open(), Path(sheet.path).parent
    paths, is_plan = _Paths(folder, names), False
    runs: dict[str, Run] = {}
    files: dict[tuple[str, str], File] = {}
    records = _records(source, folder, names)
    for row, record in records:
        method, is_plan = record["method"], "role" in record
        if not method:
            continue
        run = runs.setdefault(method, Run(method, method, [], [sheet.path], is_listed=True))
        try:
            statement = _statement(record, paths)
            listed, warnings = paths.files(record["path"])
        except ValueError as error:
            raise (
                error if isinstance(error, InputError) else row.error(source, str(error))
            ) from None
        run.warnings += warnings
        statement = replace(statement, is_for_file=len(listed) == 1)
        for file in listed:
            key = method, file.input.name
            if key not in files or _is_other_family(statement, files[key]):
                files[key] = replace(file, method=method, statements=[])
                run.files.append(files[key])
                run.paths.append(file.input.archive.path if file.input.archive else file.input.path)
            if any(_share_trees(statement, one) for one in files[key].statements):
                cause = f"an earlier row has some of the same trees of {quoted(file.name)}"
                raise row.error(source, cause)
            files[key].statements.append(statement)
    if not records:
        raise source.error("it lists no file", hint="Give at least one run.")
    for run in runs.values():
        _find_top(run, is_plan, set(names.values()))
    every = _with_whole_runs(runs, [record for _, record in records], names)
    if source.note:
        every[0].warnings.append(f"{source.name}: {source.note}")
    return every


def _is_other_family(statement: Statement, file: File) -> bool:
    """A whole file may be listed again, for another family."""
    alike = (one for one in file.statements if one.is_for_file == statement.is_for_file)
    earlier = {one.family for one in alike if not one.trees} - {""}
    return bool(statement.family and not statement.trees and earlier - {statement.family})


def _share_trees(one: Statement, other: Statement) -> bool:
    if not (one.trees and other.trees):
        return False
    return one.trees.start in other.trees or other.trees.start in one.trees


def _with_whole_runs(
    methods: Mapping[str, Run], records: Sequence[Mapping[str, str]], names: Mapping[str, str]
) -> list[Run]:
    """The methods, and a run for each row that has none, in the order of the sheet."""
    inputs = [Input(one["path"], names[one["path"]]) for one in records if not one["method"]]
    whole = list_runs(inputs, set(names.values()))
    for run, method in zip(whole, distinct((one.method for one in whole), methods), strict=True):
        run.method = method
        for file in run.files:
            file.method = method
    waiting = iter(whole)
    return list(dict.fromkeys(methods.get(one["method"]) or next(waiting) for one in records))


def _place(file: Input, named: Collection[str]) -> PurePath:
    """Where an upload is stored says nothing of it, so a named file lies where its name says."""
    if file.run_name in named:
        return PurePath(os.sep, file.name)
    return PurePath(file.archive.path, file.path) if file.archive else PurePath(file.path)


def _find_top(run: Run, is_plan: bool, names: Collection[str]) -> None:
    """Give the files their paths within the folder that holds them all, as if that was given."""
    places = [_place(file.input, names) for file in run.files]
    top = PurePath(os.path.commonpath([place.parent for place in places]))
    named = [folder for folder in (top, *top.parents) if folder.name == run.method]
    top = named[0] if named else top
    run.is_file = len(places) == 1 and not named
    # A plan lists a whole run, so the companions that were found in it are found again.
    is_on_disk = not any(file.input.run_name in names for file in run.files)
    is_folder = is_plan and is_on_disk and not run.is_file and Path(top).is_dir()
    folder = Folder(str(top), run.method) if is_folder else None
    for file, place in zip(run.files, places, strict=True):
        file.path = place.with_name(file.name).relative_to(top).as_posix()
        file.input = replace(file.input, run=folder or file.input.run)
