"""ETE's reconciled trees."""

from collections.abc import Iterator

import numpy as np

from plr_tool.kit import (
    EXTANT,
    LOSS,
    Format,
    History,
    Source,
    tagged,
)
from plr_tool.kit.newick import trees_in


def _read(source: Source) -> Iterator[History]:
    for tree in trees_in(source):
        tagged.require_on_inner_nodes(source, tree, "evoltype", bare_root=True)
        history = tagged.history(
            source, tree, tagged.events(source, tree), tree.tag("S", "species")
        )
        # ETE spells out every species of a lost clade, which is one loss at the clade's root.
        alive = history.count_below(history.event == EXTANT) > 0
        history = tagged.with_events(history, ~alive, LOSS)
        yield history.keeping(np.append(alive[history.parent[:-1]], True))


FORMAT = Format(
    "ete",
    "ETE's reconciled trees, with evoltype and species",
    lambda source: tagged.has_tags(source, "evoltype"),
    _read,
    priority=40,
)
