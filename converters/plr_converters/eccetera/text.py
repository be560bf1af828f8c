"""ecceTERA's text format: a line per gene node, with the events on the branch above it."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from plr_converters.eccetera import numbering
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    SPECIATION,
    TRANSFER,
    UNSAMPLED_LABEL,
    FileRule,
    Format,
    History,
    HistoryBuilder,
    Source,
    quoted,
)

_SPECIES = r"-?\d{1,9}|'[^']*'"
_STEP = re.compile(rf"({_SPECIES}),([A-Z]+),({_SPECIES}),({_SPECIES})@([^;:\s]+)")
_LINE = re.compile(
    rf"(?P<name>[^:]+):(?P<steps>{_STEP.pattern}(?:;{_STEP.pattern})*)"
    r"(?::(?P<left>[^,]+),(?P<right>[^,]+))?"
)
_SOLUTION = re.compile(r"\d+ =+")
_NODE_EVENTS = {
    "S": SPECIATION,
    **dict.fromkeys(("D", "DD"), DUPLICATION),
    **dict.fromkeys(("T", "TTD", "TFD"), TRANSFER),
}
_BRANCH_EVENTS = ("SL", "TL", "TLTD", "TLFD")

_DEAD = "-1"

Step = tuple[str, str, str, str]  # species, code, and the two species that follow


@dataclass(frozen=True)
class _Line:
    position: int
    steps: list[Step]
    children: tuple[str, ...]
    support: float  # of its last step


def _recognise(source: Source) -> bool:
    lines = [line.strip() for line in source.head[:2000].split("\n") if line.strip()]
    first = next((line for line in lines if not _SOLUTION.fullmatch(line)), "")
    return bool(re.match(rf"[^:(]+:{_STEP.pattern}", first))


def _read(source: Source) -> Iterator[History]:
    lines: dict[str, _Line] = {}
    heading = None
    for found in re.finditer(r"\S(?:.*\S)?", source.text):
        if _SOLUTION.fullmatch(found[0]):
            if lines or heading is not None:
                yield _history(source, lines, heading or 0)
            lines, heading = {}, found.start()
            continue
        if not (line := _LINE.fullmatch(found[0])):
            raise source.error("this line is cut short, or is not one of ecceTERA's", found.start())
        if line["name"] in lines:
            cause = f"{quoted(line['name'])} has two lines: a gene's name may equal a node's number"
            raise source.error(cause, found.start())
        steps = _STEP.findall(line["steps"].replace(f"'{UNSAMPLED_LABEL}'", _DEAD))
        children = line.group("left", "right") if line["left"] else ()
        lines[line["name"]] = _Line(
            found.start(), [step[:4] for step in steps], children, _support(steps[-1][4])
        )
    history = _history(source, lines, heading or 0)
    if not source.text[-1].isspace():  # the format has no other end mark
        history = history.noting("its last line has no end: if it was cut, a gene's name is wrong")
    yield history


def _support(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _special_labels(lines: dict[str, _Line]) -> dict[str, str]:
    """ecceTERA joins the dead lineage to the root by an extra root, which counts as the root."""
    labels = {_DEAD: UNSAMPLED_LABEL}
    for line in lines.values():
        for species, code, first, second in line.steps:
            if code in ("S", "SL") and _DEAD in (first, second):
                labels[species] = second if first == _DEAD else first
    return labels


def _history(source: Source, lines: dict[str, _Line], position: int) -> History:
    if not lines:
        raise source.error("the file is cut short: this solution has no lines", position)
    root, root_line = next(iter(lines.items()))
    special = _special_labels(lines)
    builder, edges, nodes = HistoryBuilder(), set(), 0
    waiting: list[tuple[str, int, str, bool, _Line | None]]
    waiting = [(root, -1, root_line.steps[0][0], False, None)]
    while waiting:
        name, parent, here, moved, above = waiting.pop()
        line = lines.pop(name, None)
        steps = line.steps if line else []
        if line and above:
            if steps[0] != above.steps[-1]:
                raise source.error("its first event is not its parent's", line.position)
            steps = steps[1:]
        nodes += 1
        at = (line or above or root_line).position
        for number, (species, code, first, second) in enumerate(steps, 1):
            own = bool(line and line.children and number == len(steps))
            if code not in (_NODE_EVENTS if own else _BRANCH_EVENTS) or species != here:
                raise source.error(f"the event {code} in {species} is out of place or unknown", at)
            if code in ("S", "SL") and species not in special:
                edges |= {(species, first), (species, second)}
            label = special.get(here, here)
            arrival = label if moved else None
            if line and own:
                node = builder.add(
                    parent, _NODE_EVENTS[code], label, name, arrival=arrival, support=line.support
                )
                for child, start in reversed(
                    list(zip(line.children, (first, second), strict=True))
                ):
                    waiting.append((child, node, start, code != "S" and start != here, line))
                break
            if code != "TLFD":  # a return from the dead lineage loses nothing
                event = SPECIATION if code == "SL" else TRANSFER
                parent = builder.add_with_loss(
                    parent, event, label, special.get(first, first), arrival
                )
            here, moved = second, code != "SL"
        else:
            if not here.startswith("'") or (line and line.children):
                raise source.error(f"the file is cut short: {quoted(name)} ends in no species", at)
            builder.add(parent, EXTANT, here, name, arrival=here if moved else None)
    for line in lines.values():
        raise source.error("this line is not below the root", line.position)
    if root_line.children and root != str(nodes - 1):
        cause = (
            f"the file is cut short: the root is node {quoted(root)}, but there are {nodes} nodes"
        )
        raise source.error(cause, root_line.position)
    naming = numbering.naming(source, edges, "'{}'")
    return builder.build(lists_losses=True, naming=naming, origin=source.origin())


_RESULT = r"(?P<family>.*?)_?reconciliationsFile(?P<sample>[^.]*)"
_FILES = (
    FileRule(_RESULT + r"\.(txt|mr)", "copy"),  # only the XML holds its species tree
    FileRule(_RESULT + r"(\..*)?"),
    FileRule(r".*(speciesTree|geneTree|[._]sylvx_species\.txt)", "companion"),
)
FORMAT = Format(
    "eccetera",
    "ecceTERA's text format",
    _recognise,
    _read,
    priority=75,
    files=_FILES,
    signature=r",[SDT]L?,\S+@\S*:",
)
