"""Tags such as [&&PRIME ID=8 VERTEXTYPE=Additive Transfer], whose values can hold spaces."""

import re
from collections.abc import Iterator
from dataclasses import replace

from plr_tool.kit import Source, newick

MARKER = "&&PRIME"


def trees_from(source: Source, start: int = 0, end: int | None = None) -> Iterator[newick.Newick]:
    """The trees in a stretch of the text, with their tags."""
    # Each replacement keeps the length, so that errors give the file's own columns.
    text = source.text[:end].replace(MARKER, " " * len(MARKER))
    text = re.sub(r"\s(?=\w+=)", ":", text).rstrip()
    rewritten = replace(source, text=text)
    while start < len(text):
        tree = newick.scan_one(rewritten, start, len(text), bare_tags=True)
        yield tree
        start = tree.end
