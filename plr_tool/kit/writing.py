"""What the writers share."""

import numpy as np

from plr_tool.errors import InputError
from plr_tool.io import newick
from plr_tool.model import completion
from plr_tool.model.completion import count_losses, with_arrivals, with_losses, without_losses
from plr_tool.model.counts import changed_counts
from plr_tool.model.events import EXTANT, LOSS
from plr_tool.model.history import UNSAMPLED, UNSTATED, History
from plr_tool.model.species import UNSAMPLED_LABEL

__all__ = [
    "COUNT_OF",
    "by_recipients",
    "count_losses",
    "inside_tree",
    "nhx_text",
    "note_changed_counts",
    "note_dropped",
    "note_unclear_recipients",
    "recipients",
    "refusal",
    "species_labels",
    "with_arrivals",
    "with_losses",
    "without_losses",
]

COUNT_OF = "the count of "


def refusal(history: History, node: int, cause: str, hint: str = "") -> InputError:
    return history.origin.error(cause, history.describe(node), hint or "Choose another format.")


def species_labels(history: History) -> list[str]:
    """The label of each species node; the last two entries serve UNSAMPLED and UNSTATED."""
    return [*history.tree.labels, UNSAMPLED_LABEL, ""]


def recipients(history: History) -> list[int]:
    """For each transfer, where the child that moved lands."""
    found = [UNSTATED] * history.size
    for node in np.flatnonzero(history.species == UNSAMPLED).tolist():
        found[node] = UNSAMPLED
    for child in np.flatnonzero(history.arrival != UNSTATED).tolist():
        found[history.parent[child]] = int(history.arrival[child])
    return found


def inside_tree(history: History, lost: set[str]) -> History:
    if (history.species == UNSAMPLED).any():
        lost.add("unsampled lineages (their nodes are put in the species that they left)")
    return completion.inside_tree(history)


def note_changed_counts(given: History, written: History, lost: set[str]) -> None:
    """For a writer that alters a history: record which counts of events that changes."""
    lost.update(COUNT_OF + name for name in changed_counts(given, written))


def note_unclear_recipients(history: History, lost: set[str]) -> None:
    """For a format that gives a transfer one recipient, and does not say which child moved."""
    if (history.arrival != UNSTATED).any():
        as_read = with_arrivals(by_recipients(history))
        if not np.array_equal(as_read.arrival, history.arrival):
            note_changed_counts(history, as_read, lost)


def by_recipients(history: History) -> History:
    """The history as such a format has it."""
    unstated = np.full(history.size, UNSTATED, np.int32)
    return history.changed(arrival=unstated, recipient=np.array(recipients(history), np.int32))


def note_dropped(history: History, lost: set[str], *, lengths: bool, names: bool) -> None:
    """Record which of supports, lengths and inner names a history has, of those to be dropped."""
    if np.isfinite(history.supports).any():
        lost.add("supports")
    if lengths and np.isfinite(history.lengths).any():
        lost.add("branch lengths")
    if names and any(history.names[node] for node in np.flatnonzero(~history.is_leaf)):
        lost.add("names of inner nodes")


def nhx_text(history: History, tags: list[str], *, distinct_losses: bool = False) -> str:
    """The tree with these tags, and with its names, lengths and supports."""
    labels = species_labels(history)
    nodes = zip(
        history.names, history.event.tolist(), history.species.tolist(),
        history.lengths.tolist(), history.supports.tolist(), tags, strict=True,
    )  # fmt: skip
    texts, losses = [], 0
    for name, event, species, length, support, own_tags in nodes:
        if event == LOSS:
            losses += 1
            name = labels[species] + f".{losses}" * distinct_losses + "*LOST"
        shown = newick.quote(name)
        supported = f":B={support!r}" if support == support and event != EXTANT else ""
        texts.append(f"{shown}{newick.length_text(length)}[&&NHX:{own_tags}{supported}]")
    return newick.render(history, texts) + ";\n"
