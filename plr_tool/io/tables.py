"""Tables: TSV out, and whatever a spreadsheet made of it in."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plr_tool.errors import InputError, quoted
from plr_tool.io import limits
from plr_tool.io.source import Source

Cell = str | int | float | None
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NEEDS_QUOTES = re.compile(r'[\t\n\r"]')


def number_text(value: float) -> str:
    """Whole numbers in full, others to ten digits; NA and Inf as R and pandas read them."""
    if value != value:
        return "NA"
    if abs(value) == np.inf:
        return "Inf" if value > 0 else "-Inf"
    return str(int(value)) if value == int(value) else f"{value:.10g}"


def cell_text(value: Cell) -> str:
    if not isinstance(value, str):
        return "NA" if value is None else number_text(value)
    if _FORMULA.match(value):
        value = "'" + value  # or a spreadsheet would run it
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES.search(value) else value


def unguarded(text: str) -> str:
    """A text cell as it was before `cell_text` guarded it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def line(cells: Iterable[Cell]) -> str:
    return "\t".join(map(cell_text, cells)) + "\n"


def lines(header: Sequence[str], rows: Iterable[Iterable[Cell]]) -> Iterator[str]:
    yield line(header)
    yield from map(line, rows)


def number_texts(values: NDArray[Any]) -> Any:
    """`number_text` of a whole array, as nested lists. Each distinct value is formatted once."""
    distinct, which = np.unique(values, return_inverse=True)
    texts = np.array([number_text(value) for value in distinct.tolist()], object)
    return texts[which.reshape(values.shape)].tolist()


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def error(self, source: Source, cause: str, hint: str = "") -> InputError:
        return InputError(cause, source.name, f"line {self.line}", hint)


def read_rows(source: Source, *, trim: bool = True) -> list[Row]:
    """The rows that are not blank, split at tabs, else semicolons, commas or spaces."""
    text, skipped = source.text, 0
    if hint := re.match(r'"?sep=(.)"?\n', text):  # Excel's first line
        text, skipped = text[hint.end() :], 1
    sample = [one for one in text[:200_000].split("\n", 50)[:50] if one.strip()]
    delimiter = (
        hint[1]
        if hint
        else next((d for d in "\t;,|" if 2 * sum(d in one for one in sample) >= len(sample)), " ")
    )
    csv.field_size_limit(limits.MAX_BYTES)
    rows = []
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=trim)
        for cells in reader:
            if any(cell.strip() for cell in cells):
                cells = [cell.strip() for cell in cells] if trim else cells
                rows.append(Row(reader.line_num + skipped, cells))
    except (csv.Error, ValueError) as error:
        raise source.error(f"it is not a table ({error})") from None
    return rows


def header_of(source: Source) -> list[str]:
    """The column names on the first line, for recognising a table."""
    first = source.head.partition("\n")[0]
    return [name.strip(' "') for name in re.split("[\t,;]", first)] if len(first) < 2000 else []


def read_records(source: Source, required: Sequence[str]) -> list[tuple[Row, dict[str, str]]]:
    """The rows under a header line, by column name."""
    header, *rows = read_rows(source, trim=False) or [Row(1, [])]
    names = [name.strip() for name in header.cells]
    for name in required:
        if name not in names:
            raise header.error(source, f"the table has no column {name}")
    for row in rows:
        if len(row.cells) < len(names) or any(row.cells[len(names) :]):
            raise row.error(source, f"the row has {len(row.cells)} cells, not {len(names)}")
    return [(row, dict(zip(names, row.cells, strict=False))) for row in rows]


def read_mapping(source: Source) -> dict[str, str]:
    """A two-column table. A header needs no care: it is an entry that no gene matches."""
    mapping: dict[str, str] = {}
    for row in read_rows(source):
        cells = [unguarded(cell) for cell in row.cells if cell]
        if len(cells) != 2:
            if cells[0].startswith("#") or (len(cells) == 1 and row.line == 1):
                continue  # a comment or a title
            raise row.error(
                source,
                f"the row has {len(cells)} filled cells, not two",
                "Separate two columns with tabs, commas or semicolons.",
            )
        key, value = cells
        if mapping.setdefault(key, value) != value:
            raise row.error(
                source, f"{quoted(key)} is given as {quoted(mapping[key])} and as {quoted(value)}"
            )
    return mapping
