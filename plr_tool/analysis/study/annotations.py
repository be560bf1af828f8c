"""The user's table of families or genes, with any further columns.

A table does not say how it is split or which column has the names, so each way is tried against
the names that the runs have.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from plr_tool.errors import LeftOut, counted, listing, quoted
from plr_tool.io.source import Input, Source
from plr_tool.io.tables import Row, read_rows, unguarded
from plr_tool.labels.numbering import loosely
from plr_tool.labels.spelling import gene_key

_DELIMITERS = "\t;,| "
_MOST_NAME_COLUMNS, _MOST_VALUES = 12, 5
_BLANKS = frozenset(["", "-", "NA", "N/A", "#N/A"])
_ROW_START = re.compile(r"\n([^\t;,|\n]+)[\t;,|]")
_HEADING = re.compile(
    r"(?i)(famil(y|ies)|ortho ?group|og|hog|cluster|gene|protein|seq(uence)?|locus|query|entry|"
    r"accession|id|name)s?([ _.]?(id|name|tag))?"
)


@dataclass
class Annotations:
    columns: list[str] = field(default_factory=list)
    # By name, and for each column its distinct values:
    of_families: dict[str, list[tuple[str, ...]]] = field(default_factory=dict)
    of_genes: dict[str, list[tuple[str, ...]]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def of_gene(self, gene: str) -> list[str] | None:
        own = self.of_genes.get(gene)
        return ["; ".join(values) for values in own] if own else None

    def of_family(self, family: str, genes: Sequence[str]) -> list[str]:
        """In each column the family's own values, or else the commonest of its genes'."""
        own, cells = self.of_families.get(family), []
        rows = [self.of_genes[gene] for gene in genes if gene in self.of_genes]
        for column in range(len(self.columns)):
            if own and own[column]:
                cells.append("; ".join(own[column]))
                continue
            values = Counter(value for row in rows for value in row[column])
            shown = [value for value, _ in values.most_common(_MOST_VALUES)]
            if more := len(values) - len(shown):
                shown.append(f"and {more:,} more")
            cells.append("; ".join(shown))
        return cells


class _Names:
    """Finds a family or a gene, however it is spelled, if only one is spelled so."""

    def __init__(self, families: Sequence[str], genes: Mapping[str, str], exact: bool) -> None:
        self.families, self.genes = set(families), genes
        self._near: dict[str, str | None] = {}
        if exact:
            return
        for family in families:
            self._add(loosely(family), family)
        for gene, species in genes.items():
            for key in {loosely(gene), gene_key(gene, species)[1]}:
                # A gene that is only numbered within its species would match a column of counts.
                if not key.isdecimal() or len(key) > 4:
                    self._add(key, gene)

    def _add(self, key: str, name: str) -> None:
        self._near[key] = name if self._near.get(key, name) == name else None

    def find(self, cell: str) -> str | None:
        if cell in self.families or cell in self.genes:
            return cell
        return self._near.get(loosely(cell))


@dataclass(frozen=True)
class _Way:
    rows: list[Row]
    key: int  # the column of names


def open_table(file: Input) -> Source:
    """It fails before the long part of a study, if the file cannot be annotations."""
    source = file.open()
    if not any(len(row.cells) > 1 for row in read_rows(source)):
        hint = "Give each row a family or a gene, and then its annotations, with tabs between them."
        raise source.error("it holds no row with a name and an annotation").advising(hint)
    return source


def read_annotations(
    source: Source,
    families: Sequence[str],
    genes: Mapping[str, str],
    taken: Sequence[str],
    exact_names: bool,
) -> Annotations:
    """`genes` has each gene's species, and `taken` are the names that no column may have."""
    names = _Names(families, genes, exact_names)
    way = _best_way(source, names)
    if way is None:
        text = (
            f"{source.name}: no row names a family, such as {quoted(families[0])}, or a gene, such "
            f"as {quoted(next(iter(genes), ''))}; nothing is annotated"
        )
        return Annotations(warnings=[LeftOut(text)])
    header, rows = _header_and_rows(way, names)
    width = max(len(header), *(len(row.cells) for row in rows))
    # Titles aside, what precedes the names is kept, unless it only numbers the rows.
    is_numbered = way.key > 0 and all(row.cells[0].isdecimal() for row in rows)
    places = [
        place
        for place in range(is_numbered, width)
        if place != way.key and any(_cell(row, place) for row in rows)
    ]
    headings = [header[place] if place < len(header) else "" for place in places]
    found = Annotations(_column_names(headings, taken))
    found.warnings += [f"{source.name}: {source.note}"] if source.note else []

    unmatched, respelled = [], []
    for row in rows:
        key = _cell(row, way.key)
        if (name := names.find(key)) is None:
            unmatched.append(row)
            continue
        if name != key:
            respelled.append((key, name))
        table = found.of_families if name in names.families else found.of_genes
        own = table.setdefault(name, [()] * len(places))
        for column, place in enumerate(places):
            if (value := _cell(row, place)) not in _BLANKS and value not in own[column]:
                own[column] += (value,)

    if unmatched:
        first = unmatched[0]
        found.warnings.append(
            LeftOut(
                f"{source.name}: no family or gene has the name of {len(unmatched):,} of its "
                f"{counted(len(rows), 'row')}, such as {quoted(_cell(first, way.key))} in line "
                f"{first.line}"
            )
        )
    if swallowed := next(_rows_inside_cells(rows, names), None):
        found.warnings.append(
            LeftOut(
                f"{source.name}: the row of {quoted(swallowed)} lies between two quotation marks, "
                "so it is read as part of an earlier cell; if it is a row, remove those marks"
            )
        )
    kinds = {"family": found.of_families, "gene": found.of_genes}
    annotated = " and ".join(counted(len(own), noun) for noun, own in kinds.items() if own)
    found.notes.append(f"annotations: {annotated}, with the columns {listing(found.columns)}")
    for key, name in respelled[:1]:
        found.notes.append(
            f"{source.name}: names that are spelled otherwise are matched, such as {quoted(key)} "
            f"with {quoted(name)}; --exact-names turns this off"
        )
    return found


def _cell(row: Row, place: int) -> str:
    return unguarded(row.cells[place]) if place < len(row.cells) else ""


def _rows_inside_cells(rows: Sequence[Row], names: _Names) -> Iterator[str]:
    """Two stray quotes can look just like a cell of several lines, but for the names in it."""
    cells = (cell for row in rows for cell in row.cells if "\n" in cell)
    starts = (start for cell in cells for start in _ROW_START.findall(cell))
    return filter(names.find, starts)


def _best_way(source: Source, names: _Names) -> _Way | None:
    """The one that finds most names. A table of orthogroups and genes is one of genes."""
    best, most = None, 0
    for rows in _splittings(source):
        columns = zip_longest(*(row.cells[:_MOST_NAME_COLUMNS] for row in rows), fillvalue="")
        for key, cells in enumerate(columns):
            count = len({names.find(unguarded(cell)) for cell in cells} - {None})
            if count > most:
                best, most = _Way(rows, key), count
        # Descriptions hold commas and mention other genes, so a split that works is not refined.
        if best and 2 * sum(len(row.cells) > 1 for row in best.rows) >= len(best.rows):
            break
    return best


def _splittings(source: Source) -> Iterator[list[Row]]:
    for delimiter in _DELIMITERS:
        if delimiter not in source.text:
            continue
        rows = read_rows(source, delimiter=delimiter)
        if delimiter == " " and len({len(row.cells) for row in rows}) > 1:  # a name, then words
            rows = [Row(row.line, [row.cells[0], " ".join(row.cells[1:])]) for row in rows]
        yield rows


def _header_and_rows(way: _Way, names: _Names) -> tuple[list[str], list[Row]]:
    """The header lies below any titles, and above the first name that is known."""
    start = next(at for at, row in enumerate(way.rows) if names.find(_cell(row, way.key)))
    above = {}
    for at, row in enumerate(way.rows[:start]):
        cells = [row.cells[0].lstrip("# "), *row.cells[1:]]
        if way.key and len(cells) == len(way.rows[start].cells) - 1:
            cells.insert(0, "")  # R gives its row names no heading
        if any(cells[1:]) and way.key < len(cells) and not row.cells[0].startswith("##"):
            above[at] = cells
    first = min(above, default=start)
    place = next((at for at, cells in above.items() if _HEADING.fullmatch(cells[way.key])), first)
    # With a digit, it is more likely the name of a family or a gene that the runs lack.
    has_header = place in above and not re.search(r"\d", above[place][way.key])
    rows = [row for row in way.rows[place + has_header :] if not row.cells[0].startswith("#")]
    return above[place] if has_header else [], rows


def _column_names(headings: Sequence[str], taken: Sequence[str]) -> list[str]:
    names: list[str] = []
    for heading in headings:
        name, copies = heading or "annotation", 1
        while name in names or name in taken:
            copies += 1
            name = f"{heading or 'annotation'}_{copies}"
        names.append(name)
    return names
