"""Tables: TSV out, and whatever a spreadsheet made of it in."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from plr_tool import form
from plr_tool.errors import InputError
from plr_tool.io import _cells, limits
from plr_tool.io.source import Source

Cell = str | int | float | None
_DIGITS = form.digits()
_DELIMITERS = "\t;,|"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NEEDS_QUOTES = re.compile(r'[\t\n\r"]')


@lru_cache(maxsize=1 << 16)  # a table repeats its numbers
def number_text(value: float) -> str:
    """Whole numbers in full, others to ten digits; NA and Inf as R and pandas read them."""
    if value != value:
        return "NA"
    if abs(value) == np.inf:
        return "Inf" if value > 0 else "-Inf"
    return str(int(value)) if value == int(value) else f"{value:.{_DIGITS}g}"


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


class Picked(NamedTuple):
    """Columns of a block of lines: `which` has a row for each line, and picks from `texts`."""

    texts: Sequence[str]  # as they are to be written
    which: NDArray[Any]


def numbers(values: NDArray[Any]) -> Picked:
    """A column, or several, in which each distinct number is formatted once."""
    bits = np.ascontiguousarray(values, np.float64).view(np.int64)
    distinct, which = _cells.distinct(bits.ravel())
    texts = [number_text(value) for value in distinct.view(np.float64).tolist()]
    return Picked(texts, which.reshape(values.shape))


def block(lines: int, columns: Iterable[Picked | str]) -> str:
    """Many lines at once. A plain text is written as it is on every line."""
    texts: list[bytes] = []
    picks = []
    for column in columns:
        own, which = ([column], np.zeros(lines, np.int32)) if isinstance(column, str) else column
        picks.append(which + len(texts))
        texts += [text.encode(errors="surrogatepass") for text in own]
    starts = np.cumsum([0, *map(len, texts)], dtype=np.int64)
    cells = np.ascontiguousarray(np.column_stack(picks), np.int32)
    content = np.frombuffer(b"".join(texts), np.uint8)
    return _cells.joined(cells, content, starts).decode(errors="surrogatepass")


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def error(self, source: Source, cause: str, hint: str = "") -> InputError:
        return InputError(cause, source.name, f"line {self.line}", hint)


def read_rows(source: Source, *, trim: bool = True, delimiter: str = "") -> list[Row]:
    """The rows that are not blank, split at tabs, else semicolons, commas or spaces."""
    text, skipped = source.text, 0
    if hint := re.match(r'"?sep=(.)"?\n', text):  # Excel's first line
        text, skipped, delimiter = text[hint.end() :], 1, hint[1]
    sample = [one for one in text[:200_000].split("\n", 50)[:50] if one.strip()]
    common = (mark for mark in _DELIMITERS if 2 * sum(mark in one for one in sample) >= len(sample))
    delimiter = delimiter or next(common, " ")
    text = _with_stray_quotes_escaped(text, delimiter, trim)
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


def _with_stray_quotes_escaped(text: str, delimiter: str, trim: bool) -> str:
    """Many programs quote nothing, and `csv` would let a cell's first `"` swallow later rows.

    A quote opens a cell only if its partner ends the cell, or comes before any tab or line break.
    """
    if '"' not in text:
        return text
    ends = re.escape(delimiter) + r"\r\n"
    start = rf"(?<![^{ends}])" + (" *+" if trim and delimiter != " " else "")
    whole = rf'"(?:[^"]++|"")*+"(?= *(?![^{ends}]))'
    in_part = r'"(?:[^"\t\r\n]++|"")*+"'

    def escaped(cell: re.Match[str]) -> str:
        return '"' + cell[1].replace('"', '""') + '"' if cell[1] else cell[0]

    return re.sub(rf'{start}(?:{whole}|{in_part}|("[^{ends}]*))', escaped, text)


def _column_names(cells: Iterable[str]) -> list[str]:
    return [re.sub(r"[\s-]+", "_", cell.strip(' "\xa0').lower()) for cell in cells]


def _lowered_head(source: Source) -> str:
    return source.head[:4000].lower()


def header_delimiter(source: Source, columns: Sequence[str]) -> str:
    """What separates these columns in a header near the top of a file; "" if there is none."""
    head = source.parsed(_lowered_head)
    for word in "_".join(columns).split("_"):
        if word not in head:
            return ""  # every file is asked, so the usual answer is a quick one
    for text in head.split("\n", 20)[:20]:
        for mark in _DELIMITERS:
            if mark in text and set(_column_names(text[:500].split(mark))).issuperset(columns):
                return mark
    return ""


def read_records(source: Source, required: Sequence[str]) -> list[tuple[Row, dict[str, str]]]:
    """The rows under the header, by column name in lower case. Titles above it are skipped."""
    delimiter = header_delimiter(source, required)
    rows = read_rows(source, trim=False, delimiter=delimiter)
    found = (set(_column_names(row.cells)).issuperset(required) for row in rows)
    start = next((index for index, fits in enumerate(found) if fits), None)
    if start is None:
        raise source.error(f"no line names the columns {', '.join(required)}", 0)
    names, rows = _column_names(rows[start].cells), rows[start + 1 :]
    for row in rows:
        if len(row.cells) < len(names) or any(row.cells[len(names) :]):
            raise row.error(source, f"the row has {len(row.cells)} cells, not {len(names)}")
    return [(row, dict(zip(names, row.cells, strict=False))) for row in rows]
