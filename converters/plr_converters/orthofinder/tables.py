"""OrthoFinder's tables. They are large, so a row is parsed only when its orthogroup is read."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from plr_tool.kit import InputError, Source

_DELIMITERS = "\t;,|"
_ORTHOGROUP = re.compile(r'["\s]*(OG\d+)["\s]*')
_TITLE_LINES = 20  # that a spreadsheet's user may have put above the header


class Table:
    """Lines by orthogroup, and columns by heading, as OrthoFinder or a spreadsheet saved them."""

    def __init__(self, source: Source, keys: Sequence[str], required: Sequence[str] = ()) -> None:
        """`keys` are the headings that the column of orthogroups may have, the likeliest first."""
        self.name = source.name
        self._lines = source.text.split("\n")
        header = self._find_header(source, keys, required)
        key = next(self.columns[key] for key in keys if key in self.columns)
        self.rows: dict[str, list[int]] = {}
        for row in range(header + 1, len(self._lines)):
            line = self._lines[row]
            # Most of a line is its genes, which need not be split to find the first cell.
            cells = self._split(line) if key else line.split(self.delimiter, 1)
            if len(cells) > key and (orthogroup := _ORTHOGROUP.fullmatch(cells[key])):
                self.rows.setdefault(orthogroup[1], []).append(row)

    def _find_header(self, source: Source, keys: Sequence[str], required: Sequence[str]) -> int:
        for row, line in enumerate(self._lines[:_TITLE_LINES]):
            for delimiter in filter(line.__contains__, _DELIMITERS):
                self.delimiter = delimiter
                self.headings = [cell.strip() for cell in self._split(line)]
                names = [re.sub(r"[\s._-]+", " ", heading.lower()) for heading in self.headings]
                self.columns = {name: names.index(name) for name in names}
                is_header = sum(map(bool, names)) > 1 and self.columns.keys() >= set(required)
                if is_header and not self.columns.keys().isdisjoint(keys):
                    return row
        raise source.error(f"no line names the columns {', '.join([keys[0], *required])}", 0)

    def _split(self, line: str) -> list[str]:
        if '"' not in line:
            return line.split(self.delimiter)
        csv.field_size_limit(max(csv.field_size_limit(), len(line)))
        return next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))

    def cells(self, row: int) -> list[str]:
        return self._split(self._lines[row])

    def text_of(self, orthogroup: str) -> str:
        return "\n".join([self._lines[row] for row in self.rows.get(orthogroup, ())])

    def error(self, row: int, cause: str) -> InputError:
        return InputError(cause, self.name, f"line {row + 1}")


class Duplication(NamedTuple):
    node: str
    species: str
    support: float
    genes: str  # all below it, joined by commas


class Duplications(Table):
    _COLUMNS = ("gene tree node", "species tree node", "genes 1", "genes 2")

    def __init__(self, source: Source) -> None:
        super().__init__(source, ["orthogroup"], self._COLUMNS)

    def of(self, orthogroup: str) -> list[Duplication]:
        node, species, first, second = (self.columns[name] for name in self._COLUMNS)
        support, width = self.columns.get("support"), len(self.headings)
        found = []
        for row in self.rows.get(orthogroup, ()):
            cells = [cell.strip() for cell in self.cells(row)]
            if len(cells) == second == width - 1:
                cells.append("")  # a polytomy has no second list, and editors trim the line
            if len(cells) <= max(node, species, first, second, support or 0):
                raise self.error(row, "the row is cut short")
            # Unless they are quoted, the commas within the lists make further cells.
            spilled = cells[width:] if self.delimiter == "," else ()
            genes = ",".join(filter(None, (cells[first], cells[second], *spilled)))
            share = math.nan if support is None else _number(cells[support])
            found.append(Duplication(cells[node], cells[species], share, genes))
        return found


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


class Orthogroups(Table):
    """The genes of each orthogroup, with a column for each species."""

    def __init__(self, source: Source) -> None:
        # N0.tsv has "OG", and in version 2.2 the column has no heading.
        super().__init__(source, ["orthogroup", "og", ""])

    def lists(
        self, orthogroups: Iterable[str], columns: Sequence[int]
    ) -> Iterator[tuple[int, str]]:
        """Each of these columns in which these orthogroups have genes, with their list."""
        for orthogroup in orthogroups:
            for row in self.rows.get(orthogroup, ()):
                cells = self.cells(row)
                for column in columns:
                    if column < len(cells) and cells[column].strip():
                        yield column, cells[column]
