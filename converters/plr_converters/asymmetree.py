"""The JSON that AsymmeTree's `serialize` writes, for gene trees and species trees."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    LOSS,
    SPECIATION,
    TRANSFER,
    FileRule,
    Format,
    History,
    Naming,
    Source,
    SpeciesTree,
    in_postorder,
    quoted,
    trees_beside,
)
from plr_tool.kit.numbering import by_label

# Gene conversion replaces one copy by a duplicate of another.
_EVENTS = {"S": SPECIATION, "D": DUPLICATION, "GC": DUPLICATION, "H": TRANSFER, "L": LOSS}
_PRESENT = 1e-12  # an age up to this is a rounding error
_Node = dict[str, Any]


def _is_tree(source: Source) -> bool:
    return source.head.startswith("{") and '"label"' in source.head and '"tstamp"' in source.head


def _has_genes(source: Source) -> bool:
    return '"reconc"' in source.head


def _objects(source: Source) -> list[_Node]:
    """Every object, the outermost last. One inside another stands there as {"number": k}.

    `json` recurses, so it is given one object at a time.
    """
    import json

    objects: list[_Node] = []
    open_texts: list[list[str]] = [[]]
    done = 0
    for token in re.finditer(r'"(?:[^"\\]|\\.)*+"|([{}])', source.text):
        if not token[1]:
            continue
        open_texts[-1].append(source.text[done : token.start()])
        done = token.end()
        if objects and len(open_texts) == 1:
            raise source.error("text follows the tree", token.start())
        if token[1] == "{":
            open_texts.append([])
            continue
        try:
            objects.append(json.loads("{" + "".join(open_texts.pop()) + "}"))
        except (ValueError, RecursionError):
            raise source.error("the node that ends here is not valid JSON", token.start()) from None
        open_texts[-1].append(f'{{"number": {len(objects) - 1}}}')
    if len(open_texts) > 1:
        raise source.error("the JSON is cut short: a node is still open", len(source.text))
    if source.text[done:].strip():
        raise source.error("text follows the tree", done)
    return objects


def _nodes(source: Source) -> tuple[list[_Node], list[int], bool]:
    """The nodes and their parents in postorder, and whether a planted root was above them."""
    objects = _objects(source)
    nodes, parent = [objects[-1]], [-1]
    for up, node in enumerate(nodes):
        if "label" not in node or not isinstance(node.get("tstamp"), int | float):
            raise source.error("a node has no label or no tstamp")
        count = sum(key.startswith("_child") for key in node)
        children = [node.get(f"_child{k}") for k in range(count)]
        for child in children:
            if not isinstance(child, dict):
                raise source.error(f"a child of the node {quoted(str(node['label']))} is missing")
            nodes.append(objects[child["number"]])
            parent.append(up)
    is_planted = parent.count(0) == 1 and nodes[0].get("event") not in ("D", "H", "GC")
    if is_planted:
        nodes, parent = nodes[1:], [up - 1 for up in parent[1:]]
    order, new_parent = in_postorder(parent)
    return [nodes[node] for node in order], new_parent.tolist(), is_planted


def _lengths(nodes: list[_Node]) -> list[float]:
    return [node["dist"] if isinstance(node.get("dist"), int | float) else np.nan for node in nodes]


def _read_species(source: Source) -> SpeciesTree | None:
    if not _is_tree(source) or _has_genes(source):
        return None
    nodes, parent, _ = _nodes(source)
    labels, ages = ([str(node[key]) for node in nodes] for key in ("label", "tstamp"))
    tree = SpeciesTree.build(parent, labels, _lengths(nodes), source.origin(), {"tstamp": ages})
    extinct = frozenset(labels[leaf] for leaf in tree.leaves if nodes[leaf]["tstamp"] > _PRESENT)
    return replace(tree, extinct=extinct)


def _own_species_tree(source: Source, nodes: list[_Node], species: list[str]) -> SpeciesTree | None:
    """The species tree nearby in which the gene tree's speciations have their very ages."""
    ages = {
        (label, str(node["tstamp"]))
        for node, label in zip(nodes, species, strict=True)
        if node["event"] == "S" and node["tstamp"] > _PRESENT
    }
    one_age = next((age for _, age in ages), None)
    for folder in (".", ".."):
        fitting = [
            tree
            for tree in trees_beside(source, r".+\.json(\.(gz|bz2|xz))?", folder)
            if "tstamp" in tree.tags
            and (one_age is None or one_age in tree.tags["tstamp"])
            and ages <= set(zip(tree.labels, tree.tags["tstamp"], strict=True))
            and set(species) <= by_label(tree).keys()
        ]
        if fitting and (ages or len(fitting) == 1):
            return max(fitting, key=lambda tree: tree.size)
    return None


def _read(source: Source) -> Iterator[History]:
    if not _has_genes(source):
        raise source.refusal(
            "this is AsymmeTree's species tree, which holds no reconciled tree",
            "Give the JSON of a gene tree, with this file beside it.",
        )
    nodes, parent, is_planted = _nodes(source)
    inner, events, species = set(parent), [], []
    moved: dict[int, list[int]] = {}
    for number, node in enumerate(nodes):
        place, event = node.get("reconc"), _EVENTS.get(str(node.get("event")))
        if event is None or place in (None, []):
            label = quoted(str(node["label"]))
            raise source.error(f"the node {label} has no known event or no reconc")
        if event == SPECIATION and number not in inner:
            # The genes of extinct species are written as if they lived.
            event = LOSS if node["tstamp"] > _PRESENT else EXTANT
        events.append(event)
        species.append(str(place[-1] if isinstance(place, list) else place))
        if node.get("transferred"):
            moved.setdefault(parent[number], []).append(number)
    arrival: list[str | None] = [None] * len(nodes)
    for up, children in moved.items():
        if up >= 0 and events[up] == TRANSFER and len(children) == 1:
            arrival[children[0]] = species[children[0]]
    # Pruning takes away the losses and the planted root.
    is_full = is_planted or any(node["event"] == "L" for node in nodes)
    yield History.build(
        parent,
        events,
        species,
        [str(node["label"]) for node in nodes],
        arrival=arrival,
        lengths=_lengths(nodes),
        species_tree=_own_species_tree(source, nodes, species),
        lists_losses=is_full,
        naming=Naming(exact=is_full, tree_file="the JSON of its species tree"),
        origin=source.origin(),
    )


FORMAT = Format(
    "asymmetree",
    "AsymmeTree's JSON",
    _is_tree,
    _read,
    read_species=_read_species,
    priority=45,
    files=(
        FileRule(r"(.+[._])?species([._]?tree)?\.json", "companion"),
        FileRule(r"(?P<family>.+)[._](full|true)\.json"),
        FileRule(r"(?P<family>.+)[._](pruned|observable)\.json", "copy"),  # it omits the losses
    ),
)
