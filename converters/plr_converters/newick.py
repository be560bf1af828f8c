"""Plain Newick: a gene tree, but no reconciliation."""

import re
from collections.abc import Iterator, Sequence
from typing import NoReturn

import numpy as np

from plr_tool.kit import (
    LOSS,
    Format,
    History,
    Source,
    newick,
    tables,
)
from plr_tool.kit.writing import without_losses


def _refuse(source: Source) -> NoReturn:
    trees = newick.trees_in(source)
    inner = {
        name
        for tree in trees[:1]
        for name, leaf in zip(tree.names, tree.is_leaf, strict=True)
        if not leaf
    }
    if "[&&PRIME" in source.head:
        raise source.refusal(
            "PrIME and JPrIME files are not supported", "Convert it to RecPhyloXML first."
        )
    if inner and inner <= {"S", "D", "T"}:
        hint = "Use GeneRax's _reconciliated.xml, or AleRax's .xml or .alerec file."
        raise source.refusal("its inner nodes have events but no species", hint)
    if "*LOST" in source.text:
        hint = "Run NOTUNG without --treeoutput newick."
    elif re.search(r"\d<\d+>", source.head):
        hint = "AsymmeTree's Newick omits them: give the tree object to the Python API."
    else:
        hint = (
            "Give a species tree with -s. For a gene tree, `plr reconcile` makes a reconciliation."
        )
    raise source.refusal("it is a plain tree, with no events and no species on its nodes", hint)


def _write(histories: Sequence[History], lost: set[str]) -> Iterator[str]:
    lost.add("events and species")
    for history in histories:
        if (history.event == LOSS).any():
            lost.add("losses")
        if history.family:
            lost.add("family names")
        history = without_losses(history)
        labels = []
        for name, length, support, leaf in zip(
            history.names, history.lengths.tolist(), history.supports, history.is_leaf, strict=True
        ):
            if not leaf and np.isfinite(support):
                if name:
                    lost.add("names of inner nodes that have a support")
                name = tables.number_text(support)
            labels.append(newick.quote(name) + newick.length_text(length))
        yield newick.render(history, labels) + ";\n"


FORMAT = Format(
    "newick",
    "the gene tree alone",
    newick.starts_with_tree,
    _refuse,
    _write,
    priority=0,
    readable=False,
    extension=".nwk",
)
