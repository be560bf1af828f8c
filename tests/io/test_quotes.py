"""Quotation marks in the tables that we read."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plr_tool.io.source import Source
from plr_tool.io.tables import read_rows


def cells(text, **options):
    return [row.cells for row in read_rows(Source(text, "table"), **options)]


@pytest.mark.parametrize("mark", "\t,;")
@pytest.mark.parametrize(
    "table",
    [
        [["a", '"opens'], ["b", "plain"]],
        [["a", '"opens'], ["b", 'the 5" end'], ["c", "plain"]],
        [['"opens', "x"], ["b", '"opens too']],
        [["a", '"'], ["b", "plain"]],
    ],
)
def test_a_stray_quote_is_text_and_swallows_nothing(table, mark):
    text = "".join(mark.join(row) + "\n" for row in table)
    assert cells(text, delimiter=mark) == table
    assert [row.line for row in read_rows(Source(text, "table"))] == list(range(1, len(table) + 1))


def test_a_stray_quote_leaves_the_cells_beside_it():
    text = 'a\t"opens\t5" end\t"two\nlines"\n'
    assert cells(text, delimiter="\t") == [["a", '"opens', '5" end', "two\nlines"]]


@given(
    st.lists(st.lists(st.text('a"\t\n,; ', max_size=6), max_size=3), max_size=4),
    st.sampled_from("\t,;"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_a_spreadsheet_quotes_comes_back(rest, mark, quoting):
    table, text = [["name", *row] for row in rest], io.StringIO()
    csv.writer(text, delimiter=mark, quoting=quoting, lineterminator="\n").writerows(table)
    assert cells(text.getvalue(), delimiter=mark, trim=False) == table
