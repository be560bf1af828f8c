"""The one type in which tables come back."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from typing import Any

from plr_tool.io import tables

_ROWS_SHOWN = 20


class Table(list[dict[str, Any]]):
    """A list of rows, each a dict by column name, as `pandas.DataFrame(table)` takes it.

    `columns` are those of the command's table. `table["plr"]` is a whole column, and `str(table)`
    is the text that the command writes. A missing value is None or NaN.
    """

    def __init__(self, columns: Sequence[str], rows: Iterable[Iterable[tables.Cell]]) -> None:
        self.columns = tuple(columns)
        super().__init__(dict(zip(self.columns, row, strict=True)) for row in rows)

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return super().__getitem__(key)
        if key not in self.columns:
            raise KeyError(key)
        return [row[key] for row in self]

    def __str__(self) -> str:
        return "".join(tables.lines(self.columns, (row.values() for row in self)))

    def __repr__(self) -> str:
        return f"<Table of {len(self):,} rows: {', '.join(self.columns)}>"

    def _repr_html_(self) -> str:
        def line(cells: Iterable[Any], tag: str) -> str:
            texts = (one if isinstance(one, str) else tables.cell_text(one) for one in cells)
            return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

        body = "".join(line(row.values(), "td") for row in islice(self, _ROWS_SHOWN))
        return f"<table>{line(self.columns, 'th')}{body}</table><p>{len(self):,} rows</p>"
