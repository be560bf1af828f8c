"""Formats are plugins, found through the entry-point group `plr_tool.formats`."""

import gc
import re
from functools import cache
from importlib.metadata import entry_points

from plr_tool.errors import InputError, Origin, quoted
from plr_tool.io.source import Source
from plr_tool.kit.format import Format
from plr_tool.model.graph import Details, SampleGraph
from plr_tool.model.history import History


@cache
def installed() -> dict[str, Format]:
    """Every format by name, in the order in which they are tried."""
    formats: list[Format] = []
    for entry in entry_points(group="plr_tool.formats"):
        try:
            loaded = entry.load()
            formats += loaded if isinstance(loaded, tuple | list) else [loaded]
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
    return source.parsed(_first_that_fits)


def _first_that_fits(source: Source) -> Format | None:
    for one in installed().values():
        if one.recognise(source):
            return one
    return None


@cache
def _signatures() -> re.Pattern[str]:
    return re.compile("|".join({one.signature for one in installed().values() if one.signature}))


def refuse_other_results(source: Source, start: int, end: int) -> None:
    """For a reader that passes over some text: raise if a reconciliation is hidden in it."""
    if found := _signatures().search(source.text, start, end):
        raise source.error(
            "a reconciliation in another format is joined to this file",
            found.start(),
            "Give each program's output as a file of its own.",
        )


def read_histories(source: Source, format_name: str | None = None) -> list[History]:
    """All the histories of a source, as the file has them: their labels are not yet resolved."""
    return list(read_trees(source, format_name))


def read_trees(source: Source, format_name: str | None = None) -> list[History] | SampleGraph:
    """As `read_histories`, but as one graph if the format reads them so."""
    # Parsing makes many objects and no cycles, so looking for cycles only slows it.
    was_on = gc.isenabled()
    gc.disable()
    try:
        return _trees(source, format_name)
    finally:
        if was_on:
            gc.enable()


def _trees(source: Source, format_name: str | None) -> list[History] | SampleGraph:
    found = named(format_name) if format_name else recognised(source)
    if found is None:
        first_line = source.head.partition("\n")[0]
        raise source.refusal(
            f"it holds no reconciliation in a known format (it begins {quoted(first_line, 40)})",
            "`plr formats` lists the files that can be read.",
        )
    read = found.read(source)
    trees = read if isinstance(read, SampleGraph) else list(read)
    if not trees:
        raise source.error(f"it holds no reconciliation in the format {found.name}")
    places = [f"tree {number + 1}" for number in range(len(trees))] if len(trees) > 1 else [""]
    origins = [Origin(source.name, place, found.name) for place in places]
    notes = (source.note,) if source.note else ()
    if isinstance(trees, SampleGraph):
        details = zip(origins, trees.details, strict=True)
        return trees.changed(
            details=tuple(Details(origin, one.notes + notes, *one[2:]) for origin, one in details)
        )
    return [
        history.changed(origin=origin, notes=history.notes + notes)
        for origin, history in zip(origins, trees, strict=True)
    ]
