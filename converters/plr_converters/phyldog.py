"""PHYLDOG's NHX, which numbers all species level by level."""

from collections.abc import Iterator

import numpy as np

from plr_converters.nhx.numbered import numbered_by
from plr_tool.kit import (
    FileRule,
    Format,
    History,
    Source,
    SpeciesTree,
    tagged,
)
from plr_tool.kit.newick import trees_in
from plr_tool.kit.numbering import Lookup, lookup_of


def _breadth_first(tree: SpeciesTree) -> Lookup:
    order = np.argsort(tree.depths, kind="stable").tolist()
    return lookup_of((str(number), node) for number, node in enumerate(order))


def _read(source: Source) -> Iterator[History]:
    naming = numbered_by(_breadth_first)
    for tree in trees_in(source):
        yield tagged.history(
            source, tree, tagged.events(source, tree), tree.tag("S"), naming=naming
        )


FORMAT = Format(
    "phyldog",
    "PHYLDOG NHX",
    lambda source: tagged.has_tags(source, "ND", "S", "Ev"),
    _read,
    priority=40,
    files=[FileRule(r"(?P<family>.+)_reconciled(\..*)?")],
)
