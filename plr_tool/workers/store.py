"""Results on disk: this keeps them out of memory, and lets a stopped run go on."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from plr_tool.errors import InputError, no_temporary_room


class Store:
    """Records by key. With no path they are in a nameless temporary file, which cannot stay."""

    def __init__(self, path: Path | None = None) -> None:
        self._path = path
        with self._faults():
            self._database = sqlite3.connect(path or "")
            # A record that a crash loses is only worked out again.
            self._database.executescript(
                "PRAGMA page_size = 16384; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;"
                "CREATE TABLE IF NOT EXISTS records (key TEXT PRIMARY KEY, value BLOB)"
            )

    def __getitem__(self, key: str) -> bytes:
        query = "SELECT value FROM records WHERE key = ?"
        value: bytes = self._database.execute(query, (key,)).fetchone()[0]
        return value

    def keys(self) -> set[str]:
        return {key for (key,) in self._database.execute("SELECT key FROM records")}

    def update(self, records: dict[str, bytes]) -> None:
        with self._faults(), self._database:
            self._database.executemany("REPLACE INTO records VALUES (?, ?)", records.items())

    def close(self) -> None:
        self._database.close()

    @contextmanager
    def _faults(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            if self._path is None:
                raise no_temporary_room(str(error)) from None
            cause = f"cannot be written ({error}): its disk may have no room"
            raise InputError(cause, str(self._path)) from None


def _is_intact(path: Path) -> bool:
    with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as database:
        database.execute("SELECT key, value FROM records LIMIT 1")
        return bool(database.execute("PRAGMA quick_check").fetchone() == ("ok",))
    return False


@contextmanager
def journal_at(path: Path, resume: bool) -> Iterator[Store]:
    """A store that outlives a stopped run, unless it is empty or was itself the cause."""
    with suppress(OSError):
        if not (resume and path.is_file() and _is_intact(path)):
            path.unlink()
    is_needed = False
    try:
        with closing(Store(path)) as store:
            try:
                yield store
            except BaseException as error:
                is_cause = isinstance(error, InputError) and error.file == str(path)
                is_needed = not is_cause and bool(store.keys())
                raise
    finally:
        if not is_needed:
            with suppress(OSError):
                path.unlink()
