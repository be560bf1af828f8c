"""Results on disk: it keeps them out of memory, and lets a stopped run go on."""

import dataclasses
import hashlib
import io
import os
import pickle
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

from plr_tool.errors import InputError
from plr_tool.model.species import SpeciesTree

_SIZE_BYTES = 8
_COUNTER = ("collections", "Counter")
_NUMPY_PARTS = ("_reconstruct", "_frombuffer", "ndarray", "dtype", "scalar")


def digest(value: Any) -> str:
    return hashlib.blake2b(repr(value).encode(errors="replace"), digest_size=10).hexdigest()


class _Packer(pickle.Pickler):
    def __init__(self, file: IO[bytes], shared: Sequence[SpeciesTree]) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)

        def reduced(tree: SpeciesTree) -> tuple[Any, ...]:
            if tree in shared:
                return _shared_tree, (shared.index(tree),)
            return _unpacked_tree, (_packed_tree(tree),)

        self.dispatch_table = {SpeciesTree: reduced}


class _Unpacker(pickle.Unpickler):
    def __init__(self, data: bytes, shared: Sequence[SpeciesTree], only_data: bool) -> None:
        super().__init__(io.BytesIO(data))
        self._shared, self._only_data = shared, only_data

    def find_class(self, module: str, name: str) -> Any:
        if module == __name__ and name in ("_shared_tree", "_unpacked_tree"):
            return self._shared.__getitem__ if name == "_shared_tree" else _unpacked_tree
        package = module.partition(".")[0]
        if (
            not self._only_data
            or (package == "numpy" and name in _NUMPY_PARTS)
            or (module, name) == _COUNTER
        ):
            return super().find_class(module, name)
        if package == "plr_tool" and "." not in name:
            found = super().find_class(module, name)
            if isinstance(found, type) and (
                dataclasses.is_dataclass(found) or issubclass(found, str | int | InputError)
            ):
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is no plain data")


def _shared_tree(index: int) -> SpeciesTree:
    raise NotImplementedError  # `_Unpacker` puts its own list in the place of this name


@lru_cache(maxsize=16)
def _packed_tree(tree: SpeciesTree) -> bytes:
    fields = {field.name: getattr(tree, field.name) for field in dataclasses.fields(tree)}
    return pickle.dumps(fields | {"tags": dict(tree.tags)})


@lru_cache(maxsize=16)
def _unpacked_tree(data: bytes) -> SpeciesTree:
    """The families of one file come back with one tree, so that what is known of it is kept."""
    return SpeciesTree(**_Unpacker(data, (), only_data=True).load())


def pack(value: object, shared: Sequence[SpeciesTree] = ()) -> bytes:
    """Trees in `shared` are stored as their position."""
    file = io.BytesIO()
    _Packer(file, shared).dump(value)
    return file.getvalue()


def unpack(data: bytes, shared: Sequence[SpeciesTree] = (), *, only_data: bool = False) -> Any:
    """`only_data` is for a file that was found in the user's folder: it can then call nothing."""
    if only_data or b"_shared_tree" in data:
        return _Unpacker(data, shared, only_data).load()
    return pickle.loads(data)  # much quicker


class Journal:
    """Records one after another, each found again by its offset."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def add(self, record: bytes) -> int:
        offset = self._file.seek(0, os.SEEK_END)
        self._file.write(len(record).to_bytes(_SIZE_BYTES) + record)
        self._file.flush()
        return offset

    def get(self, offset: int) -> bytes:
        self._file.seek(offset)
        return self._file.read(int.from_bytes(self._file.read(_SIZE_BYTES)))

    def offsets(self) -> list[int]:
        """Of the whole records. One that a killed run left half written is cut off."""
        end, offsets, offset = self._file.seek(0, os.SEEK_END), [], 0
        while offset + _SIZE_BYTES <= end:
            self._file.seek(offset)
            following = offset + _SIZE_BYTES + int.from_bytes(self._file.read(_SIZE_BYTES))
            if following > end:
                break
            offsets.append(offset)
            offset = following
        self._file.truncate(offset)
        return offsets

    def clear(self) -> None:
        self._file.truncate(0)


@contextmanager
def opened(path: Path | None = None) -> Iterator[Journal]:
    """A named file outlives only a run that stopped with more than its first record."""
    try:
        file = path.open("a+b") if path else tempfile.TemporaryFile()  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(path)) from None
    journal, is_needed = Journal(file), False
    try:
        yield journal
    except BaseException:
        is_needed = path is not None and len(journal.offsets()) > 1
        raise
    finally:
        file.close()  # first, since Windows cannot delete an open file
        if path and not is_needed:
            path.unlink(missing_ok=True)
