"""Families of which a run has signs, but no result: the mark of a job that failed."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from plr_tool.errors import counted, listing
from plr_tool.runs.check.account import censuses
from plr_tool.runs.file_names import shape_of
from plr_tool.runs.plan.rows import COMPANION, OTHER, RESULT, Row, Why

_FAMILIES_ASKED = 3
_ADVICE = "Check that the run was finished and copied whole"


def missing_results(rows: Sequence[Row]) -> Iterator[str]:
    """What must be said of one method's rows, if anything."""
    if any(row.facts.census for row in rows):
        yield from _listed(rows)
    elif not any(row.why is Why.NOT_PICKED for row in rows) and (files := _with_side_files(rows)):
        yield (
            f"no file holds a result for {counted(len(files), 'family')} that "
            f"{rows[0].method} has other files of: {listing(files)} (such as "
            f"{files[min(files)].file.input.name}). {_ADVICE}"
        )


def _listed(rows: Sequence[Row]) -> Iterator[str]:
    said: set[str] = set()
    for census, absent in censuses(rows):
        if missing := set(census.needed).intersection(absent) - said:
            said |= missing
            yield (
                f"no file holds the tree of {counted(len(missing), 'family')} that {census.file} "
                f"lists: {listing(missing)}. {_ADVICE}"
            )


def _with_side_files(rows: Sequence[Row]) -> dict[str, Row]:
    """The names that have a log or an input where the families have theirs, and no result."""
    side = [row for row in rows if row.role in (OTHER, COMPANION) and row.why is not Why.SHEET]
    known = {name for row in rows if row.family for name in (row.family, *row.names)}
    read = list(dict.fromkeys(row.names[0] for row in rows if side and row.role == RESULT))
    if len(read) < 2:
        return {}
    forms = set.intersection(*(_forms(name, side) for name in read[:_FAMILIES_ASKED]))
    shapes, signs, example = set(map(shape_of, read)), Counter[str](), dict[str, Row]()
    for before, after in sorted(forms):
        pattern = re.compile(f"{re.escape(before)}([^/]+){re.escape(after)}")
        for row in side:
            if (found := pattern.fullmatch(row.path)) and known.isdisjoint(_starts(found[1])):
                name = found[1]
                # A form as bare as NAME.txt also fits files that are no family's.
                is_bare = re.fullmatch(r"(\.\w+)?", after) and shape_of(name) not in shapes
                signs[name] += 1 if is_bare else 2
                example.setdefault(name, row)
    return {name: row for name, row in example.items() if signs[name] > 1}


def _starts(name: str) -> list[str]:
    """OG7_3 may be a sample of OG7."""
    return [name[: end.start()] for end in re.finditer(r"[\W_]|$", name)]


def _forms(family: str, side: Sequence[Row]) -> set[tuple[str, str]]:
    """What stands before and after a family's name in the paths of its other files."""
    word = re.compile(rf"(?<![^\W_]){re.escape(family)}(?![^\W_])")
    found = (word.split(row.path) for row in side if family and family in row.path)
    return {(parts[0], parts[1]) for parts in found if len(parts) == 2}
