"""Finished families on disk: it keeps them out of memory, and lets a stopped run go on."""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from plr_tool.analysis.benchmark.discovery import FamilyFiles
from plr_tool.analysis.benchmark.family import Record
from plr_tool.errors import InputError


def digest(value: Any) -> str:
    return hashlib.blake2b(repr(value).encode(errors="replace"), digest_size=10).hexdigest()


def stamp(files: FamilyFiles) -> str:
    """Changes whenever a family's files do."""

    def state(path: str) -> tuple[int, int] | None:
        try:
            status = os.stat(path)  # noqa: PTH116
        except OSError:
            return None
        return status.st_size, status.st_mtime_ns

    return digest(
        [(method, file.path, file.label, state(file.path)) for method, file in files.files]
    )


class Journal:
    """A header line, then one line of JSON per family."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._entries: dict[str, tuple[str, int]] = {}  # each family's stamp and offset
        self.header: Record = {}
        file.seek(0)
        end = 0
        for line in file:
            try:
                record = json.loads(line if line.endswith(b"\n") else b"")
                if end:
                    self._entries[record["family"]] = (record["stamp"], end)
                else:
                    self.header = dict(record)
            except (ValueError, KeyError, TypeError):
                break  # the run was killed while it wrote this line
            end += len(line)
        file.truncate(end)

    def __len__(self) -> int:
        return len(self._entries)

    def restart(self, header: Record) -> None:
        self._file.truncate(0)
        self._entries, self.header = {}, header
        self._append(header)

    def has(self, family: str, stamp: str) -> bool:
        return self._entries.get(family, ("", 0))[0] == stamp

    def add(self, record: Record, stamp: str) -> None:
        self._entries[record["family"]] = (stamp, self._append(record | {"stamp": stamp}))

    def get(self, family: str) -> Record:
        self._file.seek(self._entries[family][1])
        record: Record = json.loads(self._file.readline())
        return record

    def _append(self, record: Record) -> int:
        offset = self._file.seek(0, os.SEEK_END)
        self._file.write(json.dumps(record).encode() + b"\n")
        self._file.flush()
        return offset


@contextmanager
def opened(path: Path | None) -> Iterator[Journal]:
    """The file outlives only a run that stopped with some family finished."""
    try:
        file = path.open("a+b") if path else tempfile.TemporaryFile()  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(path)) from None
    with file:
        journal, finished = Journal(file), False
        try:
            yield journal
            finished = True
        finally:
            if path and (finished or not len(journal)):
                path.unlink(missing_ok=True)
