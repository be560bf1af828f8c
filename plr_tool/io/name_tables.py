"""Tables of names, in the forms that people have: which gene is in which species, or old and new.

A table does not say how it is split or which column is which, so each way is tried against the
names that the inputs have.
"""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import permutations

from plr_tool.errors import quoted
from plr_tool.io.source import Source
from plr_tool.io.tables import Row, read_rows, unguarded

_DELIMITERS = "\t;, |:"
_TITLE_LINES, _MOST_COLUMNS, _ROWS_WEIGHED = 20, 12, 2000
Headings = tuple[re.Pattern[str], re.Pattern[str]]
_GENE_AND_SPECIES = (
    re.compile(r"(?i)(gene|protein|seq(uence)?|leaf|tip)s?([ _.]?(id|name|label))?"),
    re.compile(r"(?i)(species|sp|taxon|organism|genome|host)([ _.]?(id|name))?"),
)
_OLD_AND_NEW = (
    re.compile(r"(?i)(old|from|original|before)([ _.]?\w*)?"),
    re.compile(r"(?i)(new|to|renamed|after)([ _.]\w+|name|id)?"),
)


@dataclass(frozen=True)
class _Way:
    """One way to read the table: its rows, and the columns of keys and of values."""

    rows: list[Row]
    key: int
    value: int
    has_header: bool = False

    def pairs(self) -> Iterator[tuple[Row, str, str]]:
        for row in self.rows:
            cells = [*row.cells, *[""] * _MOST_COLUMNS]
            yield row, unguarded(cells[self.key]), unguarded(cells[self.value])

    def as_lists(self) -> Iterator["_Way"]:
        """The same with a list of keys in each cell, if some cell has one."""
        rows = [
            Row(row.line, [name.strip(), value])
            for row, key, value in self.pairs()
            for name in re.split("[;,]", key)
            if name.strip()
        ]
        if len(rows) > sum(bool(key) for _, key, _ in self.pairs()):
            yield _Way(rows, 0, 1, self.has_header)

    def mapping(self, source: Source) -> dict[str, str]:
        mapping: dict[str, str] = {}
        for row, key, value in self.pairs():
            if not (key and value):
                if not mapping:
                    continue  # a title
                hint = "Give each row two names, with a tab, a comma or a space between them."
                raise row.error(source, "the row lacks one of its two names", hint)
            if mapping.setdefault(key, value) != value:
                cause = f"{quoted(key)} is given as {quoted(mapping[key])} and as {quoted(value)}"
                raise row.error(source, cause)
        if not mapping:
            raise source.error("it holds no row with two names")
        return mapping


def _splittings(source: Source) -> Iterator[list[Row]]:
    lines = [line for line in source.head.split("\n")[:200] if line.strip() and line[0] != "#"]
    counts = {mark: sum(mark in line for line in lines) for mark in _DELIMITERS}
    usual = [mark for mark in _DELIMITERS if counts[mark] and 2 * counts[mark] >= len(lines)]
    for mark in usual or [max(counts, key=counts.__getitem__)]:
        rows = [row for row in read_rows(source, delimiter=mark) if not _is_comment(row)]
        if mark == ":":  # only the first colon splits, and a species may have no gene after it
            rows = [Row(one.line, [one.cells[0], ":".join(one.cells[1:])]) for one in rows]
            rows = [row for row in rows if row.cells[1]]
        yield rows


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#") and sum(map(bool, row.cells)) != 2


def _ways(source: Source, headings: Headings) -> Iterator[_Way]:
    """The likeliest first."""
    for rows in _splittings(source):
        for number, row in enumerate(rows[:_TITLE_LINES]):
            cells, body = [cell.lstrip("# ") for cell in row.cells], rows[number + 1 :]
            named = [[k for k, cell in enumerate(cells) if one.fullmatch(cell)] for one in headings]
            if all(named) and body:
                shift = len(body[0].cells) == len(cells) + 1  # R gives its row names no heading
                yield _Way(body, named[0][0] + shift, named[1][0] + shift, has_header=True)
                break
        columns = _columns(rows)
        yield from (_Way(rows, key, value) for key, value in permutations(columns, 2))
        if len(columns) < 2:
            yield _Way(rows, 0, 1)


def _columns(rows: list[Row]) -> list[int]:
    """Those that hold something, less a first one that only numbers the rows."""
    last = rows[len(rows) // 2 :][:_ROWS_WEIGHED]
    columns = [k for k in range(_MOST_COLUMNS) if any(any(row.cells[k : k + 1]) for row in last)]
    is_numbered = len(columns) > 2 and all(row.cells[0].isdecimal() for row in last)
    return columns[1:] if is_numbered else columns


def read_gene_map(
    source: Source, genes: Collection[str], is_species: Callable[[str], bool]
) -> tuple[dict[str, str], list[str]]:
    """Each gene's species, given some of the inputs' genes; and what had to be assumed."""

    def fit(way: _Way) -> tuple[int, int, bool]:
        both = species = 0
        for _, key, value in way.pairs():
            if is_species(value):
                both += key in genes
                species += bool(key) and not is_species(key)
        return both, species, any(key in genes for _, key, _ in way.pairs())

    ways = [way for one in _ways(source, _GENE_AND_SPECIES) for way in (one, *one.as_lists())]
    fits = list(map(fit, ways))
    best, *rivals = (way for way, own in zip(ways, fits, strict=True) if own == max(fits))
    mapping, notes = best.mapping(source), []
    differ = (
        any(mapping.get(key, value) != value for _, key, value in one.pairs()) for one in rivals
    )
    if not best.has_header and max(fits)[0] and any(differ):
        notes.append(_assumed(source, best, "`gene` and `species`"))
    return mapping, notes


def _assumed(source: Source, way: _Way, headings: str) -> str:
    return (
        f"{source.name}: head two columns {headings} if the names are not in columns "
        f"{way.key + 1} and {way.value + 1}, which were used"
    )


def read_renaming(source: Source, names: Collection[str]) -> tuple[dict[str, str], list[str]]:
    """Each old name's new one, given some of the inputs' names; and what had to be assumed."""
    # Either column may hold the inputs' names, so only a header can put the new ones first.
    ways = (one for one in _ways(source, _OLD_AND_NEW) if one.has_header or one.key < one.value)
    way = max(ways, key=lambda way: any(key in names for _, key, _ in way.pairs()))
    notes = []
    if not way.has_header and len(_columns(way.rows)) > 2:
        notes.append(_assumed(source, way, "`old` and `new`"))
    return way.mapping(source), notes
