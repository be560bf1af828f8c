"""Formats are plugins, found through the entry-point group `plr_tool.formats`."""

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import entry_points

from plr_tool.errors import InputError, Origin, quoted
from plr_tool.io.source import Source
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree


@dataclass(frozen=True)
class Format:
    """How to recognise, read and perhaps write one kind of file.

    `recognise` says whether a source is of this kind; formats are asked in order of falling
    `priority`. `read` yields its histories, or raises `source.error(...)`. `read_species` gives
    the species tree in such a file, for `-s`.

    `write` gets histories that share one `species_tree`, in which every node has a label, and
    yields text. It adds to the set it is given a few words for each thing that it must leave out.
    """

    name: str
    description: str
    recognise: Callable[[Source], bool]
    read: Callable[[Source], Iterable[History]]
    write: Callable[[Sequence[History], set[str]], Iterable[str]] | None = None
    read_species: Callable[[Source], SpeciesTree | None] | None = None
    priority: int = 50
    keeps_extinct: bool = False  # `write` can tell extinct species from living ones
    readable: bool = True  # False if `read` only explains why such a file is of no use


@cache
def installed() -> dict[str, Format]:
    """Every format by name, in the order in which they are tried."""
    formats = []
    for entry in entry_points(group="plr_tool.formats"):
        try:
            formats.append(entry.load())
        except Exception as error:
            raise InputError(
                f"the format plugin {entry.value} does not load: {error}",
                hint="Repair or uninstall the package that provides it.",
            ) from error
    formats.sort(key=lambda one: (-one.priority, one.name))
    return {one.name: one for one in formats}


def named(name: str) -> Format:
    if name not in installed():
        raise InputError(f"there is no format {quoted(name)}", hint="`plr formats` lists them.")
    return installed()[name]


def recognised(source: Source) -> Format | None:
    return next((one for one in installed().values() if one.recognise(source)), None)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Parsing makes many objects and no cycles, so looking for cycles only slows it."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_collector_paused()
def read_histories(source: Source, format_name: str | None = None) -> list[History]:
    """All the histories of a source, as the file has them: their labels are not yet resolved."""
    found = named(format_name) if format_name else recognised(source)
    if found is None:
        first_line = source.head.partition("\n")[0]
        raise source.refusal(
            f"it holds no reconciliation in a known format (it begins {quoted(first_line, 40)})",
            "`plr formats` lists the files that can be read.",
        )
    histories = list(found.read(source))
    if not histories:
        raise source.error(f"it holds no reconciliation in the format {found.name}")
    notes = (source.note,) if source.note else ()
    return [
        replace(
            history,
            origin=Origin(source.name, f"tree {number}" if len(histories) > 1 else "", found.name),
            notes=history.notes + notes,
        )
        for number, history in enumerate(histories, 1)
    ]
