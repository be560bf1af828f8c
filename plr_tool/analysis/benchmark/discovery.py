"""Matches the methods' files into families by name. Gene names cannot: families reuse them."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from plr_tool.errors import InputError
from plr_tool.io import tables
from plr_tool.io.source import Input
from plr_tool.runs.reading import input_labels

_SUFFIXES = re.compile(
    r"(_reconciliated|_reconciled|_reconciliation\d*|_recs?|_sample_\d+|_samples"
    r"|_?reconciliationsFile.*)+$"
)
# ALE puts the name of the species tree's file before that of the family's.
_ALE_PREFIX = re.compile(r"^[^.]*\.(nwk?|newick|tree?|treefile|txt)_(?=.*\.ale\.u?ml_rec)")
# Backups, and NOTUNG's species tree, whose tags make it look like a reconciliation.
_NO_RESULT = re.compile(r"(~|\.bak|\.species\.nhx)$")
_SHEET_COLUMNS = ("family", "method", "path")


@dataclass(frozen=True)
class FamilyFiles:
    name: str
    files: list[tuple[str, Input]]  # each with its method


@dataclass(frozen=True)
class Found:
    methods: list[str]
    families: list[FamilyFiles]
    passed_over: int = 0
    unmatched: int = 0  # files that the pattern gave no family


def _natural(text: str) -> tuple[list[tuple[int, str]], str]:
    """Sorts sample_2 before sample_10."""
    parts = re.split(r"([0-9]+)", text)
    return [(len(part) if index % 2 else 0, part) for index, part in enumerate(parts)], text


def _usual_family(name: str, folder: str) -> str:
    # ecceTERA's files all have one name, so its runs are kept in a folder per family.
    return _SUFFIXES.sub("", _ALE_PREFIX.sub("", name).partition(".")[0]) or folder


def _files_in(folder: Input) -> Iterator[tuple[str, str]]:
    """The folder and name of every file that is not hidden."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot be read as a folder: {error.strerror}", str(error.filename))

    visited = set()
    for parent, folders, names in os.walk(folder.path, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(parent)) in visited:
            folders.clear()
            continue
        visited.add(real)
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
    methods = input_labels([Input(os.path.abspath(one.path), one.label) for one in folders])  # noqa: PTH100
    entries, passed_over, unmatched = [], 0, 0
    for method, folder in zip(methods, folders, strict=True):
        for parent, name in _files_in(folder):
            path = Path(parent, name)
            if pattern:
                family = _group(pattern, name) or _group(
                    pattern, str(path.relative_to(folder.path))
                )
            else:
                family = _usual_family(name, path.parent.name or method)
            if _NO_RESULT.search(name):
                passed_over += 1
            elif family:
                entries.append((family, method, _portable(str(path), names)))
            else:
                unmatched += 1
    if unmatched and not entries:
        raise InputError("--family-pattern matches no file's name or path")
    return Found(methods, _grouped(entries), passed_over, unmatched)


def _group(pattern: re.Pattern[str], text: str) -> str:
    found = pattern.search(text)
    return found[min(1, pattern.groups)] or "" if found else ""


def _is_header(first: Sequence[str], rest: Sequence[Sequence[str]], folder: Path) -> bool:
    """Whether a first row names no file, and no family or method of a later row."""
    return (
        len(first) == 3
        and bool(rest)
        and not os.path.exists(folder / first[2])  # noqa: PTH110
        and not any(cells[:1] == first[:1] or cells[1:2] == first[1:2] for cells in rest)
    )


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
        if rows and _is_header(
            rows[0][1], [cells for _, cells in rows[1:]], Path(sheet.path).parent
        ):
            del rows[0]
    entries = []
    for row, cells in rows:
        if len(cells) != 3 or not all(cells[1:]):
            raise row.error(source, "a row needs a family, a method and a path")
        family, method, path = cells
        file = _portable(str(Path(sheet.path).parent / path), names)
        name = names.get(path, Path(path).name)
        entries.append((family or _usual_family(name, name), method, file))
    return Found(list(dict.fromkeys(method for _, method, _ in entries)), _grouped(entries))
