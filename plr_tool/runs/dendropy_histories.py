"""A DendroPy gene tree as a history."""

import re
from collections.abc import Iterable
from functools import partial
from typing import Any

from plr_tool.errors import Origin, quoted
from plr_tool.io import newick
from plr_tool.io.dendropy_trees import flatten
from plr_tool.io.source import Source
from plr_tool.kit.registry import read_histories
from plr_tool.model.events import EVENT_NAMES
from plr_tool.model.history import History
from plr_tool.model.naming import Lookup, Naming, by_label
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Tree, ints


def _by_label_or_leaves(labels: Iterable[str | None], tree: SpeciesTree) -> Lookup:
    """`to_dendropy` writes an ancestor with no label of the user's as LCA(one leaf,another)."""
    lookup, leaves = dict(by_label(tree)), tree.leaf_by_name
    for label in filter(None, set(labels)):
        names = label.removeprefix("LCA(").removesuffix(")")
        for cut in (index for index, character in enumerate(names) if character == ","):
            if names[:cut] in leaves and names[cut + 1 :] in leaves:
                lookup.setdefault(
                    label, [int(tree.lca(leaves[names[:cut]], leaves[names[cut + 1 :]]))]
                )
    return lookup


def _read_as_nhx(
    parent: list[int],
    names: list[str],
    lengths: list[float],
    annotations: list[dict[str, str]],
    origin: Origin,
) -> History:
    """What NHX tags mean depends on the program, which the formats know."""
    texts = []
    for name, length, stated in zip(names, lengths, annotations, strict=True):
        tags = [f":{key}={value}" for key, value in stated.items()]
        for tag in tags:
            if re.search(r"[:\[\]]", tag[1:]):
                hint = "Use the annotations `species` and `event` instead."
                raise origin.error(f"{quoted(tag[1:])} is no NHX tag", f"node {quoted(name)}", hint)
        comment = f"[&&NHX{''.join(tags)}]" if tags else ""
        texts.append(newick.quote(name) + newick.length_text(length) + comment)
    text = newick.render(Tree(ints(parent)), texts) + ";"
    return read_histories(Source(text, origin.file))[0]


def history_from_dendropy(tree: Any) -> History:
    nodes, parent, names, lengths = flatten(tree)
    origin = Origin(tree.label or "the DendroPy tree", format="dendropy")
    annotations = [{one.name: str(one.value) for one in node.annotations} for node in nodes]
    keys = set().union(*annotations)
    if "event" not in keys and keys & {"S", "D", "H"}:
        return _read_as_nhx(parent, names, lengths, annotations, origin)
    events, species = [], []
    for node, name, stated in zip(nodes, names, annotations, strict=True):
        species.append(stated.get("species") or stated.get("S"))
        event = stated.get("event")
        if event is None and node.is_leaf():
            event = "loss" if name.endswith("*LOST") else "extant"
        event = {"S": "speciation", "D": "duplication", "T": "transfer"}.get(event or "", event)
        if event not in EVENT_NAMES:
            raise origin.error(
                f"its `event` annotation is {event!r}, not one of {', '.join(EVENT_NAMES)}",
                f"node {quoted(name)}" if name else f"node {len(species)} in postorder",
            )
        events.append(EVENT_NAMES.index(event))
    naming = Naming(schemes=(partial(_by_label_or_leaves, species),))
    return History.build(
        parent, events, species, names, lengths=lengths, origin=origin, naming=naming
    )
