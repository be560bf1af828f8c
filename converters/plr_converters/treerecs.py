"""Treerecs's NHX, which numbers ancestors in postorder."""

import re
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
from plr_tool.kit.numbering import Lookup, lookup_of, per_tree


@per_tree
def _inner_postorder(tree: SpeciesTree) -> Lookup:
    inner = np.flatnonzero(~tree.is_leaf).tolist()
    return lookup_of(
        [*tree.leaf_by_name.items(), *((str(k), node) for k, node in enumerate(inner))]
    )


def _read(source: Source) -> Iterator[History]:
    naming = numbered_by(_inner_postorder)
    previous = 0
    for tree in trees_in(source):
        total = re.search(r"losses = (\d{1,12})", source.text[previous : tree.start])
        previous = tree.end
        yield tagged.history(
            source,
            tree,
            tagged.events(source, tree),
            tree.tag("S"),
            naming=naming,
            stated_losses=int(total[1]) if total else None,
        )


FORMAT = Format(
    "treerecs",
    "Treerecs NHX",
    lambda source: tagged.has_tags(source, "ND", "S", "D", without="H"),
    _read,
    priority=40,
    files=[
        FileRule(r".+_recs\.(nwk|svg)", "log"),
        FileRule(r"(?P<family>.+)_recs\.nhx", "copy"),
        FileRule(r"(?P<family>.+)_recs(\..*)?"),
    ],
)
