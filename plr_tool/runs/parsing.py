"""From a run's files to their histories, not yet placed."""

from collections.abc import Sequence
from contextlib import suppress

from plr_tool.errors import InputError, NoReconciliationError, PlainTreeError
from plr_tool.io import newick
from plr_tool.io.source import Source
from plr_tool.kit.registry import read_histories, recognised
from plr_tool.model.history import History
from plr_tool.runs.batches import few_at_a_time
from plr_tool.runs.gene_trees import plain_gene_trees
from plr_tool.runs.listing import Entry
from plr_tool.runs.options import ReadOptions

Read = list[History] | InputError
_TEXT_AT_ONCE = 1 << 19


def read_entry(entry: Entry, reading: ReadOptions) -> Read:
    return _parsed(entry, _opened(entry, reading), reading)


def read_entries(entries: Sequence[Entry], reading: ReadOptions) -> list[Read]:
    """As `read_entry`, but small files take each step together, which is quicker."""
    reads: list[Read] = []
    opened = ((entry, _opened(entry, reading)) for entry in entries)
    for some in few_at_a_time(opened, _text_size, _TEXT_AT_ONCE):
        for _, source in some if len(some) > 1 and not reading.formats else ():
            if isinstance(source, Source):
                with suppress(InputError):  # parsing will meet the same fault
                    recognised(source)
        reads += [_parsed(*one, reading) for one in some]
    return reads


def _text_size(opened: tuple[Entry, Source | Read]) -> int:
    return len(opened[1].text) if isinstance(opened[1], Source) else 0


def _opened(entry: Entry, reading: ReadOptions) -> Source | Read:
    try:
        return list(entry.histories) or reading.open(entry.file, entry.data)
    except InputError as error:
        return error


def _parsed(entry: Entry, source: Source | Read, reading: ReadOptions) -> Read:
    if not isinstance(source, Source):
        return source
    try:
        return _histories_in(source, reading.format_of(entry.file, entry.method), reading)
    except NoReconciliationError as error:
        return PlainTreeError(*error.args) if newick.starts_with_tree(source) else error
    except InputError as error:
        return error


def _histories_in(source: Source, format_name: str | None, reading: ReadOptions) -> list[History]:
    try:
        return read_histories(source, format_name)
    except InputError as error:
        has_no_events = isinstance(error, NoReconciliationError) or "[&&NHX" not in source.text
        is_plain = reading.gene_trees and not format_name and has_no_events
        if is_plain and (histories := plain_gene_trees(source)):
            return histories
        raise
