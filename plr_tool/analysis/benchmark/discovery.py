"""Matches the methods' files into families by name. Gene names cannot: families reuse them."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from plr_tool.analysis.loading import input_labels
from plr_tool.errors import InputError
from plr_tool.io import tables
from plr_tool.io.source import Input

_SUFFIXES = re.compile(
    r"(_reconciliated|_reconciled|_reconciliation\d*|_recs?|_sample_\d+|_samples"
    r"|_?reconciliationsFile.*)+$"
)
_SHEET_COLUMNS = ("family", "method", "path")


@dataclass(frozen=True)
class FamilyFiles:
    name: str
    files: list[tuple[str, Input]]  # each with its method


@dataclass(frozen=True)
class Found:
    methods: list[str]
    families: list[FamilyFiles]
    unmatched: int = 0  # files that the pattern gave no family


def _natural(text: str) -> tuple[list[tuple[int, str]], str]:
    """Sorts sample_2 before sample_10."""
    parts = re.split(r"([0-9]+)", text)
    return [(len(part) if index % 2 else 0, part) for index, part in enumerate(parts)], text


def _usual_family(name: str, folder: str) -> str:
    # ecceTERA's files all have one name, so its runs are kept in a folder per family.
    return _SUFFIXES.sub("", name.partition(".")[0]) or folder


def _files_in(folder: Input) -> Iterator[tuple[str, str]]:
    """The folder and name of every file that is not hidden."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot be read as a folder: {error.strerror}", str(error.filename))

    for parent, folders, names in os.walk(folder.path, onerror=refuse):
        folders[:] = sorted((one for one in folders if not one.startswith(".")), key=_natural)
        yield from ((parent, name) for name in sorted(names, key=_natural) if name[0] != ".")


def _grouped(entries: Iterable[tuple[str, str, Input]]) -> list[FamilyFiles]:
    families: dict[str, list[tuple[str, Input]]] = {}
    for family, method, file in entries:
        families.setdefault(family, []).append((method, file))
    return [FamilyFiles(name, families[name]) for name in sorted(families, key=_natural)]


def _portable(path: str, names: Mapping[str, str]) -> Input:
    """A worker on another machine has another working folder."""
    return Input(os.path.abspath(path), names.get(path, path))  # noqa: PTH100


def in_folders(
    folders: Sequence[Input], pattern: re.Pattern[str] | None, names: Mapping[str, str]
) -> Found:
    def by_pattern(name: str, _: str) -> str:
        found = pattern.search(name) if pattern else None
        return found[min(1, found.re.groups)] or "" if found else ""

    family_of: Callable[[str, str], str] = by_pattern if pattern else _usual_family
    methods = input_labels([Input(os.path.abspath(one.path), one.label) for one in folders])  # noqa: PTH100
    entries = [
        (
            family_of(name, parent.rpartition(os.sep)[2]),
            method,
            _portable(str(Path(parent, name)), names),
        )
        for method, folder in zip(methods, folders, strict=True)
        for parent, name in _files_in(folder)
    ]
    matched = [entry for entry in entries if entry[0]]
    return Found(methods, _grouped(matched), len(entries) - len(matched))


def in_sheet(sheet: Input, names: Mapping[str, str]) -> Found:
    """Rows of family, method and path; a path is relative to the sheet.

    An empty family is taken from the file's name, as in a folder.
    """
    source = sheet.open()
    if tables.header_delimiter(source, _SHEET_COLUMNS):
        records = tables.read_records(source, _SHEET_COLUMNS)
        rows = [(row, [cells[name].strip() for name in _SHEET_COLUMNS]) for row, cells in records]
    else:
        rows = [(row, row.cells) for row in tables.read_rows(source)]
    entries = []
    for row, cells in rows:
        if len(cells) != 3 or not all(cells[1:]):
            raise row.error(source, "a row needs a family, a method and a path")
        family, method, path = cells
        file = _portable(str(Path(sheet.path).parent / path), names)
        name = names.get(path, Path(path).name)
        entries.append((family or _usual_family(name, name), method, file))
    return Found(list(dict.fromkeys(method for _, method, _ in entries)), _grouped(entries))
