"""REvolutionH-tl's table of reconciliations."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from plr_tool.kit import (
    Format,
    History,
    Naming,
    Source,
    companion_tree,
    tables,
    tagged,
)
from plr_tool.kit.numbering import by_tag

_COLUMNS = ("tree", "reconciliation_map")
_TREE_FILE = "labeled_species_tree.nhx"


def _read(source: Source) -> Iterator[History]:
    prefix = source.path.name.partition("reconciliation")[0] if source.path else ""
    naming = Naming(
        (by_tag("node_id"),),
        companion_tree(source, prefix + _TREE_FILE, _TREE_FILE),
        tree_file=f"the run's {_TREE_FILE}",
    )
    for row, cells in tables.read_records(source, _COLUMNS):
        cell, tree = tables.tree_in_cell(source, row, "tree", cells["tree"])
        species = tables.mapped_species(
            source, row, cells["reconciliation_map"], tree.tag("node_id")
        )
        # An inner node's label is its event; a leaf X with no species of its own is a loss.
        nodes = list(zip(tree.names, tree.is_leaf.tolist(), tree.tag("species"), strict=True))
        tree = replace(
            tree,
            names=[name if leaf else "" for name, leaf, _ in nodes],
            tags={"event": [None if leaf else name or "none" for name, leaf, _ in nodes]},
        )
        event = tagged.events(
            cell, tree, np.array([name == "X" and not own for name, _, own in nodes])
        )
        family = cells.get("og", "").strip()
        yield tagged.history(
            cell, tree, event, species, naming=naming, lists_losses=True, family=family
        )


FORMAT = Format(
    "revolutionhtl",
    "REvolutionH-tl's reconciliation table",
    lambda source: bool(tables.header_delimiter(source, _COLUMNS)),
    _read,
    priority=78,
)
