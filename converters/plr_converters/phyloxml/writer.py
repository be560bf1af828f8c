"""Writes phyloXML. What it has no element for goes into properties, which other programs keep."""

from collections.abc import Iterator, Sequence

from plr_tool.kit import (
    DUPLICATION,
    LOSS,
    SPECIATION,
    TRANSFER,
    History,
    newick,
    writing,
    xml,
)

SPECIES_TREE = "plr:species_tree"  # as Newick, on the first phylogeny
LOSSES = "plr:losses"  # "listed" or "omitted", on every phylogeny
RECIPIENT = "plr:transferred_to"  # on the clade that a transfer moved
LOST = "*LOST"  # ends the name of a leaf that is a loss

_EVENTS = {
    SPECIATION: "<speciations>1</speciations>",
    DUPLICATION: "<duplications>1</duplications>",
    TRANSFER: "<type>transfer</type>",
    LOSS: "<losses>1</losses>",
}


def write(histories: Sequence[History], lost: set[str]) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<phyloxml xmlns="http://www.phyloxml.org">\n'
    for number, history in enumerate(histories):
        yield ' <phylogeny rooted="true" rerootable="false">\n'
        if history.family:
            yield f"  {xml.element('name', history.family)}\n"
        yield from xml.nested_clades(history, _clades(history))
        losses = "listed" if history.lists_losses else "omitted"
        yield f"  {_property(LOSSES, losses, 'phylogeny')}\n"
        if number == 0:
            # As a phylogeny of its own, other programs would take it for one more family.
            species = newick.render_species(history.tree) + ";"
            yield f"  {_property(SPECIES_TREE, species, 'phylogeny')}\n"
        yield " </phylogeny>\n"
    yield "</phyloxml>\n"


def _property(name: str, value: str, applies_to: str) -> str:
    attributes = f'ref="{name}" datatype="xsd:string" applies_to="{applies_to}"'
    return xml.element("property", value, attributes)


def _clades(history: History) -> Iterator[list[str]]:
    """The lines of each clade, in the order that the schema demands."""
    labels = writing.species_labels(history)
    for node, (event, species, arrival) in enumerate(
        zip(history.event.tolist(), history.species.tolist(), history.arrival.tolist(), strict=True)
    ):
        name = labels[species] + LOST if event == LOSS else history.names[node]
        length, support = float(history.lengths[node]), float(history.supports[node])
        lines = [xml.element("name", name)] if name else []
        if length == length:
            lines.append(f"<branch_length>{length!r}</branch_length>")
        if support == support:
            lines.append(f'<confidence type="support">{support!r}</confidence>')
        if labels[species]:
            lines.append(f"<taxonomy>{xml.element('scientific_name', labels[species])}</taxonomy>")
        if event in _EVENTS:
            lines.append(f"<events>{_EVENTS[event]}</events>")
        if arrival >= 0:
            lines.append(_property(RECIPIENT, labels[arrival], "parent_branch"))
        yield lines
