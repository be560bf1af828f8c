"""Families of which a run has signs, but no result: the mark of a job that failed."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from plr_tool.errors import PlainTreeError, counted, listing
from plr_tool.runs.check.account import censuses
from plr_tool.runs.file_names import as_word, is_usual_clutter, shape_of
from plr_tool.runs.plan.rows import COMPANION, OTHER, RESULT, Row, Why

_FAMILIES_ASKED = 5
_NO_SIGN = (Why.SHEET, Why.SPECIES_TREE)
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
    side = [row for row in rows if row.role in (OTHER, COMPANION) and row.why not in _NO_SIGN]
    known = {name for row in rows if row.family for name in (row.family, *row.names)}
    read = list(dict.fromkeys(row.names[0] for row in rows if side and row.role == RESULT))
    shapes, signs = set(map(shape_of, read)), defaultdict[str, dict[Row, int]](dict)
    for form in _common_forms(read, side):
        first, *others = map(re.escape, form)
        pattern = re.compile(first + "([^/]+)" + r"(?:\1)".join(others))
        for row in side:
            found = pattern.fullmatch(row.path)
            if not found or is_usual_clutter(found[1]) or not known.isdisjoint(_starts(found[1])):
                continue
            # A form as bare as NAME.txt also fits files that are no family's.
            is_bare = len(form) == 2 and re.fullmatch(r"(\.\w+)?", form[1])
            is_gene_tree = len(shapes) > 1 and isinstance(row.facts.fault, PlainTreeError)
            is_sure = not is_bare or is_gene_tree or shape_of(found[1]) in shapes
            signs[found[1]][row] = 2 if is_sure else 1
    enough = 2 if len(read) > 1 else 4  # a single family shows little of what is usual
    return {
        name: next(iter(own))
        for name, own in signs.items()
        if sum({row.file.name: weight for row, weight in own.items()}.values()) >= enough
    }


def _starts(name: str) -> list[str]:
    """OG7_3 may be a sample of OG7."""
    return [name[: end.start()] for end in re.finditer(r"[\W_]|$", name)]


def _common_forms(families: Sequence[str], side: Sequence[Row]) -> list[tuple[str, ...]]:
    """What stands around a family's name in the paths of its other files, for several families."""
    asked, forms = families[:_FAMILIES_ASKED], Counter[tuple[str, ...]]()
    for family in filter(None, asked):
        word = as_word(family)
        forms.update({tuple(word.split(row.path)) for row in side if family in row.path})
    return sorted(form for form, uses in forms.items() if len(form) > 1 and 2 * uses > len(asked))
