"""Tables, as they are written and as spreadsheets leave them, and trees in their cells."""

from collections.abc import Sequence

from plr_tool.errors import quoted
from plr_tool.io import newick
from plr_tool.io.source import Source
from plr_tool.io.tables import (
    Row,
    header_delimiter,
    line,
    lines,
    number_text,
    read_records,
    read_rows,
    unguarded,
)

__all__ = [
    "Row",
    "header_delimiter",
    "line",
    "lines",
    "mapped_species",
    "number_text",
    "read_records",
    "read_rows",
    "tree_in_cell",
    "unguarded",
]


def tree_in_cell(source: Source, row: Row, column: str, text: str) -> tuple[Source, newick.Newick]:
    """The cell as a source whose errors name the row, and its tree."""
    cell = Source(text.strip(), f"{source.name}, line {row.line}, column {column}")
    tree = newick.scan_one(cell, 0, len(cell.text), bare_tags=True)
    if cell.text[tree.end :].strip():
        raise cell.error("text follows the tree", tree.end)
    return cell, tree


def mapped_species(source: Source, row: Row, text: str, nodes: Sequence[str | None]) -> list[str]:
    """The species of these nodes, from a map such as `a:A,b:B`."""
    species: dict[str | None, str] = {}
    for entry in text.split(","):
        name, colon, label = (part.strip() for part in entry.partition(":"))
        if not (colon and label) or species.setdefault(name, label) != label:
            raise row.error(source, f"the map has a broken or conflicting entry {quoted(entry)}")
    for node in nodes:
        if node not in species:
            raise row.error(source, f"the map gives no species for the node {quoted(node or '')}")
    if len(set(nodes)) < len(nodes):
        raise row.error(source, "the map cannot tell nodes apart, since their labels repeat")
    return [species[node] for node in nodes]
