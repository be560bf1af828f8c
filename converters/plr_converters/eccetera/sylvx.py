"""ecceTERA's files for the viewer Sylvx: each gene branch as a list of species segments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from plr_converters.eccetera import numbering
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    SPECIATION,
    TRANSFER,
    UNSAMPLED_LABEL,
    Format,
    History,
    HistoryBuilder,
    Source,
    quoted,
)

_LINE = re.compile(
    r"-{5,}|(?P<heading>Rec .*)|\{(?P<parent>[^,]+),(?P<child>[^,]+)\}"
    r"|\((?P<above>[^,]+),(?P<species>[^,]+)\)\s*\[[^\]:]*(?P<leaves>:[^\]]*)?\]"
)


@dataclass(frozen=True)
class _Segment:
    above: str
    species: str
    leaves: bool  # it marks a transfer out of the species


@dataclass(frozen=True)
class _Branch:
    position: int
    child: str
    segments: list[_Segment] = field(default_factory=list)


def _read(source: Source) -> Iterator[History]:
    trees: list[dict[str, list[_Branch]]] = []
    branch = None
    for found in re.finditer(r"\S(?:.*\S)?", source.text):
        line = _LINE.fullmatch(found[0])
        if not line or (line["parent"] and not trees) or (line["species"] and not branch):
            raise source.error("this line is cut short, or is not one of Sylvx's", found.start())
        if line["heading"]:
            trees.append({})
            branch = None
        elif line["parent"]:
            branch = _Branch(found.start(), line["child"])
            if not branch.child.startswith(line["parent"] + "-"):  # losses show in the segments
                trees[-1].setdefault(line["parent"], []).append(branch)
        elif line["species"] and branch:
            branch.segments.append(_Segment(line["above"], line["species"], bool(line["leaves"])))
    return (_history(source, branches) for branches in trees)


def _own_event(source: Source, name: str, branches: list[_Branch]) -> tuple[int, str]:
    if len(branches) != 2 or not all(branch.segments for branch in branches):
        cause = f"the file is cut short: node {quoted(name)} lacks a branch"
        raise source.error(cause, branches[0].position)
    one, other = (branch.segments[0] for branch in branches)
    if one.leaves or other.leaves:
        return TRANSFER, (one if one.leaves else other).species
    return (DUPLICATION, one.species) if one.species == other.species else (SPECIATION, one.above)


def _history(source: Source, branches: dict[str, list[_Branch]]) -> History:
    if not branches:
        raise source.error("the file is cut short: it has no branches", len(source.text))
    root = next(iter(branches))
    segments = [one for pair in branches.values() for branch in pair for one in branch.segments]
    # ecceTERA joins the dead lineage to the root by an extra root, which counts as the root.
    extra = {one.above for one in segments if one.species == UNSAMPLED_LABEL}
    inside = [one for one in segments if one.species not in (UNSAMPLED_LABEL, *extra)]
    roots = {one.above: one.species for one in inside if one.above in extra}
    edges = {(one.above, one.species) for one in inside}
    builder, nodes = HistoryBuilder(), 0
    waiting = [(-1, _Branch(0, root))]
    while waiting:
        parent, branch = waiting.pop()
        nodes += 1
        arrival = None
        for step, (now, then) in enumerate(zip(branch.segments, branch.segments[1:], strict=False)):
            if now.leaves and step and now.species != UNSAMPLED_LABEL:
                parent = builder.add_with_loss(parent, TRANSFER, now.species, now.species, arrival)
            elif not now.leaves and now.species != then.species:
                parent = builder.add_with_loss(parent, SPECIATION, now.species, None, arrival)
                arrival = None
            if now.leaves:
                arrival = then.species
        below = branches.pop(branch.child, [])
        if not below and branch.segments[-1].leaves:
            raise source.error(
                "the file is cut short: this transfer arrives nowhere", branch.position
            )
        event, species = (
            _own_event(source, branch.child, below)
            if below
            else (EXTANT, branch.segments[-1].species)
        )
        species = roots.get(species, species)
        node = builder.add(parent, event, species, branch.child, arrival=arrival)
        waiting += [(node, one) for one in reversed(below)]
    if branches or root != str(nodes - 1):
        cause = (
            f"the file is cut short: the root is node {quoted(root)}, but {nodes} nodes are below"
        )
        raise source.error(cause, len(source.text))
    naming = numbering.naming(source, edges, "{}")
    return builder.build(lists_losses=True, naming=naming, origin=source.origin())


FORMAT = Format(
    "sylvx",
    "ecceTERA's .mr files for Sylvx",
    lambda source: bool(re.match(r"-{5,}\s+Rec ", source.head)),
    _read,
    priority=75,
)
