"""Writes RecPhyloXML in its current dialect."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import escape

import numpy as np

from plr_converters import zombi
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    LOSS,
    SPECIATION,
    TRANSFER,
    UNSAMPLED,
    UNSAMPLED_LABEL,
    History,
    HistoryBuilder,
    SpeciesTree,
    writing,
)
from plr_tool.kit.xml import element, nested_clades

_TAGS = {
    EXTANT: "leaf",
    SPECIATION: "speciation",
    DUPLICATION: "duplication",
    TRANSFER: "branchingOut",
    LOSS: "loss",
}


def write(histories: Sequence[History], lost: set[str]) -> Iterator[str]:
    tree = histories[0].tree
    # The format has no word for a duplication or loss outside the tree; ecceTERA adds a species.
    if any(map(_needs_unsampled_species, histories)):
        wider = SpeciesTree.build(
            [*tree.parent[:-1].tolist(), tree.size + 1, tree.size + 1, -1],
            [*tree.labels, UNSAMPLED_LABEL, ""],
            [*tree.lengths.tolist(), float("nan"), float("nan")],
        )
        tree = replace(wider, extinct=tree.extinct).fully_labelled
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<recPhylo xmlns="http://www.recg.org">\n'
    yield ' <spTree>\n  <phylogeny rooted="true">\n'
    if description := zombi.description(tree):
        yield f"   {element('description', description)}\n"
    species = zip(tree.labels, tree.lengths.tolist(), strict=True)
    yield from nested_clades(
        tree, ([element("name", label), *_length(length)] for label, length in species)
    )
    yield "  </phylogeny>\n </spTree>\n"
    for history in histories:
        yield ' <recGeneTree>\n  <phylogeny rooted="true">\n'
        if history.family:
            yield f"   {element('name', history.family)}\n"
        if not history.lists_losses:
            yield "   <description>losses omitted</description>\n"
        as_species = _needs_unsampled_species(history)
        shown = _with_returns(history) if as_species else history
        yield from nested_clades(shown, _gene_clades(shown, as_species))
        yield "  </phylogeny>\n </recGeneTree>\n"
    yield "</recPhylo>\n"


def _needs_unsampled_species(history: History) -> bool:
    outside = history.event[history.species == UNSAMPLED]
    return DUPLICATION in outside or LOSS in outside


def _with_returns(history: History) -> History:
    """thirdkind draws a transferBack only under a transfer, so a copy that returns from an
    unsampled duplication gets one, with a loss outside the tree, as in ecceTERA's files."""
    labels = writing.species_labels(history)
    builder, added = HistoryBuilder(), {-1: -1}
    for node in history.preorder.tolist():
        up = int(history.parent[node])
        parent = added[up]
        if up >= 0 and history.event[up] == DUPLICATION and history.arrival[node] >= 0:
            parent = builder.add_with_loss(parent, TRANSFER, UNSAMPLED_LABEL, UNSAMPLED_LABEL, None)
        added[node] = builder.add(
            parent,
            history.event[node],
            labels[history.species[node]],
            history.names[node],
            arrival=labels[history.arrival[node]],
            length=history.lengths[node],
            support=history.supports[node],
        )
    shown = builder.build()
    nodes = {label: node for node, label in enumerate(history.tree.labels)}
    return shown.translated(
        np.array([nodes.get(label, UNSAMPLED) for label in shown.labels]), history.tree
    )


def _attribute(text: str) -> str:
    return '"' + escape(text).replace("\t", "&#9;") + '"'  # a parser would read a tab as a space


def _length(length: float) -> list[str]:
    return [f"<branch_length>{length!r}</branch_length>"] if length == length else []


def _gene_clades(history: History, as_species: bool) -> Iterator[list[str]]:
    """`as_species`: an unsampled lineage is written as the species UNSAMPLED."""
    labels = [_attribute(label) for label in writing.species_labels(history)]
    for name, event, species, arrival, length, support in zip(
        history.names, history.event.tolist(), history.species.tolist(), history.arrival.tolist(),
        history.lengths.tolist(), history.supports.tolist(), strict=True,
    ):  # fmt: skip
        gene = f" geneName={_attribute(name)}" if event == EXTANT else ""
        own = f"<{_TAGS[event]} speciesLocation={labels[species]}{gene}/>"
        if species == UNSAMPLED and not as_species:
            own = "<bifurcationOut/>"
        arrives = arrival >= 0 or (as_species and arrival == UNSAMPLED)
        yield [
            element("name", name or ("LOSS" if event == LOSS else "NULL")),
            *_length(length),
            *(
                [f'<confidence type="support">{support!r}</confidence>']
                if support == support
                else []
            ),
            "<eventsRec>",
            *([f" <transferBack destinationSpecies={labels[arrival]}/>"] if arrives else []),
            f" {own}",
            "</eventsRec>",
        ]
