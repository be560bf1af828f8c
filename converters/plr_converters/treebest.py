"""TreeBeST and TreeFam: usual NHX, losses in the tag E, and decorated species trees."""

import re
from collections.abc import Iterator
from dataclasses import replace

from plr_converters.nhx.trees import read_tree
from plr_tool.kit import (
    Format,
    History,
    Naming,
    Source,
    SpeciesTree,
    tagged,
)
from plr_tool.kit.newick import trees_in

# HUMAN*-9606, PANTR*-9598.chimpanzee, PIG-*9823, RABIT-9986
_DECORATION = re.compile(r"(?:\*?-\*?(\d+)|\*)(?:\.[^*]*)?$")
# TreeBeST maps by LCA, often in a fuller tree than the one that is published with its output.
_NAMING = Naming(by_lca="always")


def _recognise(source: Source) -> bool:
    tags = tagged.first_tags(source)
    has_losses = any(value and value.startswith("$") for value in tags.get("E", ()))
    return "S" in tags and (has_losses or "SIS" in tags or "DCS" in tags)


def _read(source: Source) -> Iterator[History]:
    for tree in trees_in(source):
        losses = (
            sum(value.count("-") for value in tree.tag("E") if value) if "E" in tree.tags else None
        )
        yield read_tree(source, tree, _NAMING, stated_losses=losses)


def _read_species(source: Source) -> SpeciesTree | None:
    trees = trees_in(source) if "*" in source.text else []
    if len(trees) != 1 or trees[0].tags or "'" in source.text:
        return None
    tree = trees[0]
    found = [_DECORATION.search(name) for name in tree.names]
    if not any(mark and "*" in mark[0] for mark in found):
        return None
    plain = replace(
        tree,
        names=[_DECORATION.sub("", name) for name in tree.names],
        tags={"T": [mark[1] if mark else None for mark in found]},
    )
    return replace(plain.species_tree(source.origin()), from_user=True)


FORMAT = Format(
    "treebest",
    "TreeBeST, TreeFam and SCORPiOs NHX",
    _recognise,
    _read,
    read_species=_read_species,
    priority=40,
)
