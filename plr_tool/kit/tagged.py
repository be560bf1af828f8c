"""What all NHX dialects share: from a tree's tags to a history."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from plr_tool.errors import InputError, quoted
from plr_tool.io.newick import Newick, trees_in
from plr_tool.io.source import Source
from plr_tool.model import _passes
from plr_tool.model.events import DUPLICATION, EVENT_NAMES, LOSS, SPECIATION, TRANSFER
from plr_tool.model.history import History, Labels
from plr_tool.model.naming import Naming
from plr_tool.model.tree import Ints, Mask, ints

__all__ = [
    "EVENT_TAGS",
    "events",
    "first_tags",
    "has_tags",
    "history",
    "named_lost",
    "recover_transfers",
    "require_on_inner_nodes",
    "says_yes",
    "strays",
    "tree_error",
    "with_events",
]

_UNKNOWN, _SPELLINGS_KEPT = -1, 4096


class _Words(dict[str | None, int]):
    """What each value of a tag stands for, whatever its case and whatever follows an @."""

    def __init__(self, words: Mapping[str, int], absent: int) -> None:
        self.words, self.absent = words, absent

    def __missing__(self, value: str | None) -> int:
        if len(self) >= _SPELLINGS_KEPT:
            self.clear()
        word = (value or "").partition("@")[0].lower()
        meaning = self[value] = self.words.get(word, _UNKNOWN) if value else self.absent
        return meaning


_EVENT_WORDS = {
    **dict.fromkeys(("s", "speciation", "leaf"), SPECIATION),
    **dict.fromkeys(("d", "duplication"), DUPLICATION),
    **dict.fromkeys(("t", "transfer"), TRANSFER),
    **dict.fromkeys(("l", "loss"), LOSS),
}
_EVENTS = _Words(_EVENT_WORDS, absent=SPECIATION)
_YES_OR_NO = _Words(
    dict.fromkeys(("y", "yes", "t", "true", "1"), 1)
    | dict.fromkeys(("n", "no", "f", "false", "0", "?"), 0),
    absent=0,
)
EVENT_TAGS = ("Ev", "evoltype", "event")


def first_tags(source: Source) -> Mapping[str, Labels]:
    """The tags of a Newick file's first tree; none for another kind of file."""
    trees = trees_in(source)
    return trees[0].tags if trees else {}


def has_tags(source: Source, *keys: str, without: str = "") -> bool:
    tags = first_tags(source)
    return all(key in tags for key in keys) and without not in tags


def tree_error(source: Source, tree: Newick, node: int, cause: str, hint: str = "") -> InputError:
    name = tree.names[node]
    where = f"node {quoted(name)}" if name else f"node {node + 1} in postorder"
    if not name and node == len(tree.parent) - 1:
        where = "the root"
    return InputError(cause, source.name, f"{source.place(tree.start)}, {where}", hint)


def _meanings(source: Source, tree: Newick, key: str, words: _Words) -> Ints:
    """What each node's value of a tag stands for."""
    values = tree.tag(key)
    meanings: Ints = _passes.looked_up(values, words)
    if _passes.least(meanings) == _UNKNOWN:
        node = int(meanings.argmin())
        cause = f"the tag {key} has the unknown value {quoted(values[node] or '')}"
        raise tree_error(source, tree, node, cause)
    return meanings


def require_on_inner_nodes(
    source: Source, tree: Newick, key: str, *, bare_root: bool = False
) -> None:
    """`bare_root` lets a root with no tags at all pass; `history` infers its event."""
    excused = len(tree.parent) - 1 if bare_root and _has_bare_root(tree) else -1
    for node, (value, leaf) in enumerate(zip(tree.tag(key), tree.is_leaf.tolist(), strict=True)):
        if not value and not leaf and node != excused:
            raise tree_error(source, tree, node, f"it has no {key} tag")


def says_yes(source: Source, tree: Newick, key: str) -> Mask:
    return _meanings(source, tree, key, _YES_OR_NO).astype(bool)


def _refuse_unread_events(source: Source, tree: Newick) -> None:
    """Events that are unknown, or written where no program puts them, are no speciations."""
    hint = "Mark a duplication with D=Y, a speciation with D=N and a transfer with H=Y."
    for key in tree.tags.keys() & {"d", "h"}:
        node = next(node for node, value in enumerate(tree.tags[key]) if value is not None)
        raise tree_error(source, tree, node, f"the tag {key} must be in upper case", hint)
    if "?" in tree.tags.get("D", ()):
        for node, value in enumerate(tree.tags["D"]):
            if value == "?" and not tree.is_leaf[node]:
                raise tree_error(source, tree, node, "its event is unknown (D=?)", hint)
    if "D" not in tree.tags and tree.names[-1].lower() in _EVENT_WORDS:
        for node, (name, species) in enumerate(zip(tree.names, tree.tag("S"), strict=True)):
            marked = _EVENT_WORDS.get(name.lower()) in (DUPLICATION, TRANSFER)
            if marked and name != species and not tree.is_leaf[node]:
                raise tree_error(source, tree, node, "its name seems to be its event", hint)


def events(source: Source, tree: Newick, lost: Mask | None = None) -> Ints:
    """Events by the usual tags, less the transfers of `H`. An untagged node is a speciation."""
    key = next((key for key in EVENT_TAGS if key in tree.tags), "")
    if not key:
        _refuse_unread_events(source, tree)
    event = _meanings(source, tree, key, _EVENTS)
    for key in tree.tags.keys() & {"D", "DD"}:
        event[says_yes(source, tree, key)] = DUPLICATION
    if lost is not None:
        event[lost & tree.is_leaf] = LOSS
    # ETE marks the speciations above lost genes as losses too.
    _passes.settle_ends(tree.shape.parent, event)
    return event


def named_lost(tree: Newick) -> Mask | None:
    """The leaves that NOTUNG's convention marks as losses, if any."""
    if "*LOST" not in "".join(tree.names):
        return None
    return np.array([name.endswith("*LOST") for name in tree.names], bool)


def supports(tree: Newick) -> Sequence[float] | None:
    """The `B` tag, except where a program repeats the branch length in it."""
    if "B" not in tree.tags:
        return None

    def support(text: str, length: float) -> float:
        try:
            value = float(text)
        except ValueError:
            return np.nan
        return np.nan if value == length else value

    pairs = zip(tree.tags["B"], tree.lengths, strict=True)
    return [support(text, length) if text else np.nan for text, length in pairs]


def _has_bare_root(tree: Newick) -> bool:
    return bool(tree.tags) and all(tag[-1] is None for tag in tree.tags.values())


def _with_root_event(refine: Callable[[History], History] | None, placed: History) -> History:
    """A root with no tags, once it is mapped by LCA, is a duplication if it can be nothing else."""
    if placed.event[-1] == SPECIATION:
        tree, here = placed.tree, int(placed.species[-1])
        below = [one for one in placed.species[placed.children[-1]].tolist() if one >= 0]
        if here in below or len({tree.child_towards(here, one) for one in below}) < len(below):
            placed = with_events(placed, ints([placed.root]), DUPLICATION)
        placed = placed.noting(
            f"its root has no tags, and is read as a {EVENT_NAMES[placed.event[-1]]} from its "
            "children's species; ETE writes a root's tags only with format_root_node=True"
        )
    return refine(placed) if refine else placed


def history(source: Source, tree: Newick, event: Ints, species: Labels, **details: Any) -> History:
    if _has_bare_root(tree):
        if not tree.closed:
            raise source.error("the tree is cut short: its root has no tags and no ';'", tree.end)
        if species[-1] is None:
            naming = details.get("naming", Naming())
            details["naming"] = replace(naming, refine=partial(_with_root_event, naming.refine))
    if "supports" not in details:
        details["supports"] = supports(tree)
    if "lists_losses" not in details:
        details["lists_losses"] = bool(np.count_nonzero(event == LOSS))
    try:
        return History.build(
            tree.shape.parent, event, species, tree.names, lengths=tree.lengths, **details
        )
    except InputError as error:
        raise source.error(error.cause, tree.start) from None


def with_events(placed: History, nodes: Ints | Mask, event: int) -> History:
    events = placed.event.copy()
    events[nodes] = event
    return replace(placed, event=events)


def strays(placed: History) -> Mask:
    """The nodes whose species is neither their parent's nor below it."""
    own, above = placed.species[:-1], placed.species[placed.parent[:-1]]
    known = (own >= 0) & (above >= 0)
    outside = ~placed.tree.contains(np.maximum(above, 0), own)
    return np.append(known & outside, False)


def recover_transfers(placed: History, candidates: Mask) -> History:
    """Make a transfer of each candidate with one child in an unrelated species."""
    away = np.flatnonzero(strays(placed))
    nodes = placed.parent[away]
    nodes = nodes[~placed.tree.contains(placed.species[away], placed.species[nodes])]
    moved_one = np.bincount(nodes, minlength=placed.size) == 1
    return with_events(placed, moved_one & candidates & (placed.event == SPECIATION), TRANSFER)
