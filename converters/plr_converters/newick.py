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

_RECONCILE = "`plr reconcile` makes a reconciliation"


def _remedy(source: Source) -> str:
    """What to use in place of a plain tree, by the signs of the program that wrote it."""
    name = source.path.name if source.path else ""
    if "*LOST" in source.text:
        return "Run NOTUNG without --treeoutput newick."
    if re.search(r"\d<\d+(-\d+)?>", source.head):
        return "AsymmeTree's Newick omits them: save the gene and species trees as JSON instead."
    if re.search(r"[(,](Lost|Rtransf|Rgc)-", source.head) or name.startswith("g_trees"):
        return "Give SimPhy's whole replicate folder, written with -om 1, or an archive of it."
    if re.fullmatch(r"OG\d+_tree\.txt", name):
        return "Give OrthoFinder's whole results folder, of which Resolved_Gene_Trees is read."
    if re.search(r"\.(locus|coal|lct)\.tree$", name):
        return "Give the run's .locus.recon or .lct.recon file, or its whole folder."
    if source.given_trees:
        return f"For a gene tree, {_RECONCILE}. NOTUNG and Treerecs can give NHX output instead."
    return f"Give a species tree with -s. For a gene tree, {_RECONCILE}."


def _refuse(source: Source) -> NoReturn:
    trees = newick.trees_in(source)
    inner = {
        name
        for tree in trees[:1]
        for name, leaf in zip(tree.names, tree.is_leaf, strict=True)
        if not leaf
    }
    if inner and inner <= {"S", "D", "T"}:
        hint = "Use GeneRax's _reconciliated.xml, or AleRax's .xml or .alerec file."
        raise source.refusal("its inner nodes have events but no species", hint)
    raise source.refusal(
        "it is a plain tree, with no events and no species on its nodes", _remedy(source)
    )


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
