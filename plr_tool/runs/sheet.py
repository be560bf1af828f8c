"""A table that gives each file's family and method."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from plr_tool.io import tables
from plr_tool.io.source import Input
from plr_tool.runs.file_names import file_name
from plr_tool.runs.listing import Contents, Entry, Pattern, Run, contents_of, family_by, run_of

_HEADINGS = (
    re.compile(r"(gene.?)?famil(y|ies)|fam|h?og|orthogroup"),
    re.compile(r"methods?|programs?|tools?|software"),
    re.compile(r"paths?|files?|file.?(name|path)"),
)
_TITLE_LINES = 20


def _columns_named(cells: Sequence[str]) -> list[int] | None:
    """Where family, method and path are, if these cells are a header."""
    names = [cell.lower() for cell in cells]
    found = [
        next((index for index, name in enumerate(names) if heading.fullmatch(name)), None)
        for heading in _HEADINGS
    ]
    known = [index for index in found if index is not None]
    if len(known) == 2 and len(cells) == 3:
        return [3 - sum(known) if index is None else index for index in found]
    return known if len(known) == 3 else None


def _is_header(first: Sequence[str], rest: Sequence[Sequence[str]], folder: Path) -> bool:
    """Whether a first row names no file, and no family or method of a later row."""
    return (
        len(first) == 3
        and bool(rest)
        and not os.path.exists(folder / first[2])  # noqa: PTH110
        and not any(cells[:1] == first[:1] or cells[1:2] == first[1:2] for cells in rest)
    )


def _body(rows: list[tables.Row], folder: Path) -> tuple[list[tables.Row], list[int] | None]:
    for number, row in enumerate(rows[:_TITLE_LINES]):
        columns = _columns_named(row.cells)
        if columns and not os.path.isfile(folder / row.cells[columns[2]]):  # noqa: PTH113
            return rows[number + 1 :], columns
    has_header = rows and _is_header(rows[0].cells, [row.cells for row in rows[1:]], folder)
    return rows[1:] if has_header else rows, None


def runs_in_sheet(sheet: Input, names: Mapping[str, str], pattern: Pattern = None) -> list[Run]:
    """Rows of family, method and path; a path is relative to the sheet.

    With an empty family the file's name tells it, by `pattern` if that matches, and the path may be
    a folder or an archive.
    """
    source, folder = sheet.open(), Path(sheet.path).parent
    delimiter = tables.header_delimiter(source, ("family", "method"))
    rows, columns = _body(tables.read_rows(source, delimiter=delimiter), folder)
    runs: dict[str, Run] = {}
    for row in rows:
        cells = row.cells
        if columns and len(cells) > max(columns):
            cells = [cells[column] for column in columns]
        if len(cells) != 3 or not all(cells[1:]):
            raise row.error(source, "a row needs a family, a method and a path")
        family, method, path = cells
        shown = str(folder / path)
        file = Input(os.path.abspath(shown), names.get(shown, shown))  # noqa: PTH100
        run = runs.setdefault(method, Run(method, method, paths=[sheet.path]))
        _add(run, file, names.get(path, Path(path).name), family, pattern)
    for run in list(runs.values())[:1] if source.note else ():
        run.warnings.append(f"{source.name}: {source.note}")
    return list(runs.values())


def _add(run: Run, file: Input, name: str, family: str, pattern: Pattern) -> None:
    contents = contents_of(file) if os.path.exists(file.path) else None  # noqa: PTH110
    if isinstance(contents, Contents):
        inner = run_of(contents, run.method, None if family else pattern)
        assigned = [replace(one, family=family, is_assigned=True) for one in inner.entries]
        run.entries += assigned if family else inner.entries
        run.paths += inner.paths
        run.tree_files += inner.tree_files
        run.passed_over += inner.passed_over
        run.warnings += inner.warnings
        return
    told = file_name(name)
    run.paths.append(file.path)
    if not family and told.role in ("companion", "log"):
        run.passed_over += 1
        run.tree_files += [file] if told.role == "companion" else []
        return
    if pattern and not family:
        family = family_by(pattern, name)
    entry = Entry(run.method, file, f"{run.method}/{name}", family or told.family or name)
    run.entries.append(
        replace(entry, is_sample=told.is_sample, is_assigned=bool(family), data=contents)
    )
