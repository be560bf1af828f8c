"""AsymmeTree's tree objects. Its Newick omits the events, so they are read from memory."""

from dataclasses import replace
from typing import Any

import numpy as np

from plr_tool.errors import Origin
from plr_tool.model.events import DUPLICATION, EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree

_ORIGIN = Origin("the AsymmeTree tree", format="asymmetree")
# Gene conversion replaces one copy by a duplicate of another.
_EVENTS = {"S": SPECIATION, "D": DUPLICATION, "GC": DUPLICATION, "H": TRANSFER, "L": LOSS}


def _flatten(tree: Any) -> tuple[list[Any], list[int], list[float]]:
    nodes = list(tree.postorder())
    number = {id(node): index for index, node in enumerate(nodes)}
    parent = [number.get(id(node.parent), -1) for node in nodes]
    return nodes, parent, [getattr(node, "dist", np.nan) for node in nodes]


def species_from_asymmetree(tree: Any, prefix: str = "") -> SpeciesTree:
    nodes, parent, lengths = _flatten(tree)
    labels = [f"{prefix}{node.label}" for node in nodes]
    extinct = [
        label
        for label, node in zip(labels, nodes, strict=True)
        if getattr(node, "event", "") == "L"
    ]
    return replace(SpeciesTree.build(parent, labels, lengths, _ORIGIN), extinct=frozenset(extinct))


def history_from_asymmetree(gene_tree: Any, species_tree: Any) -> History:
    nodes, parent, lengths = _flatten(gene_tree)
    tree = species_from_asymmetree(species_tree)
    events, species = [], []
    for node in nodes:
        place, event = getattr(node, "reconc", None), _EVENTS.get(getattr(node, "event", ""))
        if len(node.children) == 1:
            event = event or SPECIATION  # the planted root
        if place is None or event is None:
            raise _ORIGIN.error("it has no `event` or no `reconc`", f"node {node.label}")
        # An event on a species branch has the branch's two ends, and maps to the lower.
        species.append(str(place[1] if isinstance(place, tuple | list) else place))
        if not node.children and event != LOSS:
            # The genes of extinct species are left as if they lived.
            event = LOSS if species[-1] in tree.extinct else EXTANT
        events.append(event)
    return History.build(
        parent,
        events,
        species,
        [str(node.label) for node in nodes],
        lengths=lengths,
        species_tree=tree,
        lists_losses=any(getattr(node, "event", "") == "L" for node in nodes),
        origin=_ORIGIN,
    )
