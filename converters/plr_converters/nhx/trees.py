"""NHX with the tags S, D and H, as GeneRax and many scripts write it, and as we do."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from urllib.parse import unquote

import numpy as np

from plr_converters.nhx import escaping
from plr_converters.nhx.transfer_tags import Marks, Side
from plr_tool.kit import (
    DUPLICATION,
    LOSS,
    SPECIATION,
    TRANSFER,
    Format,
    History,
    Naming,
    Source,
    SpeciesTree,
    counted,
    newick,
    tagged,
    writing,
)
from plr_tool.kit.numbering import by_label, by_tag

_TREE_TAG = "SPECIES_TREE"
_NAMING = Naming(schemes=(by_label, by_tag("S")))


def read_tree(
    source: Source, tree: newick.Newick, naming: Naming, side: Side | None = None, **details: object
) -> History:
    ours = escaping.is_ours(source, tree)
    lost = tagged.says_yes(source, tree, "L") if ours else tagged.named_lost(tree)
    event = tagged.events(source, tree, lost)
    if "H" in tree.tags:
        marks = Marks.of(source, tree)
        if side := side or marks.side():
            details["recipient" if side == "splitting" else "arrival"] = marks.apply(side, event)
        else:
            naming = replace(naming, refine=marks.settle)
    else:
        naming = _without_transfer_tags(tree, naming)
    if ours:
        details["lists_losses"] = tree.tag("LOSSES")[-1] == "Y"
    history = tagged.history(
        source, tree, event, tree.tag("S", "species"), naming=naming, **details
    )
    return escaping.unescaped(history, tree) if ours else history


def _without_transfer_tags(tree: newick.Newick, naming: Naming) -> Naming:
    """A node with no event tag may be a transfer, as in NOTUNG's NHX; one with D=N is not."""
    stated = tree.is_leaf.copy()
    for key in tree.tags.keys() & {"D", "DD", *tagged.EVENT_TAGS}:
        stated |= [value is not None for value in tree.tags[key]]
    if stated.all():
        return replace(naming, by_lca="if unnamed") if naming.by_lca == "never" else naming

    def refine(placed: History) -> History:
        recovered = tagged.recover_transfers(placed, ~stated)
        if found := int(np.count_nonzero(recovered.event != placed.event)):
            recovered = recovered.noting(
                f"{counted(found, 'node')} with no event tag and a child in an unrelated species: "
                "read as transfers"
            )
        above = placed.parent[:-1][placed.species[:-1] == placed.species[placed.parent[:-1]]]
        if doubtful := len(
            np.unique(above[~stated[above] & (recovered.event[above] == SPECIATION)])
        ):
            recovered = recovered.noting(
                f"{counted(doubtful, 'node')} with no event tag and a child in the same species: "
                "read as speciations, which they cannot be"
            )
        return recovered

    return replace(naming, refine=refine)


def _embedded_tree(source: Source) -> SpeciesTree | None:
    trees = newick.trees_in(source)
    return _tree_in_tag(source, trees[0]) if trees else None


def _tree_in_tag(source: Source, tree: newick.Newick) -> SpeciesTree | None:
    if not (text := tree.tag(_TREE_TAG)[-1]):
        return None
    inner = Source(unquote(text), f"{source.name}, tag {_TREE_TAG}")
    return newick.scan_one(inner, 0, len(inner.text)).species_tree(source.origin())


def _recognise(source: Source) -> bool:
    return bool(
        tagged.first_tags(source).keys() & {"S", "D", "DD", "H", "species", *tagged.EVENT_TAGS}
    )


def read(source: Source) -> Iterator[History]:
    species_tree = None
    for tree in newick.trees_in(source):
        if not tree.tags:
            raise source.error("this tree has no NHX tags", tree.start)
        ours = escaping.is_ours(source, tree)
        species_tree = (_tree_in_tag(source, tree) or species_tree) if ours else None
        yield read_tree(
            source, tree, _NAMING, "splitting" if ours else None, species_tree=species_tree
        )


def _write(histories: Sequence[History], lost: set[str]) -> Iterator[str]:
    labels = [escaping.escape(label) for label in writing.species_labels(histories[0])]
    for number, history in enumerate(histories):
        writing.note_unclear_recipients(history, lost)
        recipients = writing.recipients(history)
        tags = []
        for node, (event, here) in enumerate(zip(history.event, history.species, strict=True)):
            moved = f"Y@{labels[here]}@{labels[recipients[node]]}" if event == TRANSFER else "N"
            tags.append(
                f"S={labels[here]}:D={'Y' if event == DUPLICATION else 'N'}:H={moved}"
                + (":L=Y" if event == LOSS else "")
            )
        tags[-1] += escaping.root_tags(history)
        tags[-1] += ":LOSSES=Y" if history.lists_losses else ""
        if number == 0:
            tags[-1] += f":{_TREE_TAG}={escaping.escape(newick.render_species(history.tree))}"
        # DendroPy refuses a tree with two leaves of one name.
        yield writing.nhx_text(history, tags, distinct_losses=True)


FORMAT = Format(
    "nhx",
    "NHX with the tags S, D and H",
    _recognise,
    read,
    _write,
    _embedded_tree,
    priority=20,
    signature=r"\[&&NHX",
    extension=".nhx",
    own_mark=escaping.OWN_MARK,
)
