"""Readers pass over console lines, and must not pass over another program's result with them."""

import re

from plr_tool.io.source import Source

_RESULT = re.compile(r"\[&&NHX|<recGeneTree|: Leaf Node|reconciled G(-s)?:|,[SDT]L?,\S+@\S*:")


def refuse_other_results(source: Source, start: int, end: int) -> None:
    if found := _RESULT.search(source.text, start, end):
        raise source.error(
            "a reconciliation in another format is joined to this file",
            found.start(),
            "Give each program's output as a file of its own.",
        )
