"""Zip and tar archives. A member's name is only ever text: nothing is unpacked to it.

A zip is read where it is. A tar has no index, and when compressed cannot be read out of order, so
its files are copied once into a temporary zip of our own.
"""

import io
import lzma
import os
import posixpath
import shutil
import stat
import weakref
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from plr_tool.errors import (
    InputError,
    LeftOut,
    counted,
    is_out_of_room,
    listing,
    no_temporary_room,
    quoted,
)
from plr_tool.io import decoding, limits

if TYPE_CHECKING:  # most commands open no archive, and need not wait for these
    from zipfile import ZipFile, ZipInfo

_LINKS_FOLLOWED = 8
_LONGEST_LINK = 4096
_ENCRYPTED, _NAME_IS_UTF8 = 0x1, 0x800  # bits of a zip member's flags
_REPACKED = b"a tar, repacked by plr"
_SPLIT = "Make smaller archives, or unpack it and give the folder."


def _kind(file: IO[bytes]) -> str:
    head = file.read(512)
    file.seek(0)
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    if opener := decoding.opener_of(head):
        with suppress(OSError, EOFError, zlib.error, lzma.LZMAError), opener(file) as stream:
            head = stream.read(512)
    return "tar" if decoding.is_tar(head) else ""


@dataclass(frozen=True)
class Archive:
    """A handle that is cheap to send to a worker, which opens the archive once."""

    path: str  # absolute
    name: str  # for messages
    indexed_path: str  # the zip itself, or our copy of a tar
    stamp: tuple[int, int]

    @classmethod
    def at(cls, path: str, name: str, data: bytes | None = None) -> "Archive | None":
        """The archive in a file, or in the `data` of a pipe; None if it is something else."""
        with (
            _faults(name, "it"),
            Path(path).open("rb") if data is None else io.BytesIO(data) as file,
        ):
            if not (kind := _kind(file)):
                return None
            file.seek(0)
            path = indexed_path = os.path.abspath(path)  # noqa: PTH100
            if is_copied := kind == "tar" or data is not None:
                indexed_path = _copy(file, kind, name)
        archive = cls(path, name, indexed_path, file_stamp(path if data is None else indexed_path))
        if is_copied:
            weakref.finalize(archive, _discard, indexed_path)
        return archive

    def _index(self) -> "_Index":
        return _opened(self.path, self.name, self.indexed_path, self.stamp, os.getpid())

    @property
    def members(self) -> dict[str, "ZipInfo"]:
        """The files by their path, with each link that stays inside standing for its target."""
        return self._index().members

    @property
    def warnings(self) -> list[str]:
        if not (links := self._index().dead_links):
            return []
        what = f"{counted(len(links), 'file')} of {self.name}: {listing(links, 3)}"
        return [LeftOut(f"links that lead to no file of the archive leave out {what}")]

    def read(self, member: str, name: str) -> bytes:
        index = self._index()
        with (
            _faults(name, "its data in the archive"),
            index.zip.open(index.members[member]) as file,
        ):
            return file.read(index.members[member].file_size + 1)


def file_stamp(path: str) -> tuple[int, int]:
    """Changes whenever the file does."""
    try:
        status = os.stat(path)  # noqa: PTH116
    except (OSError, ValueError):
        return -1, -1
    return status.st_size, status.st_mtime_ns


@contextmanager
def _faults(name: str, what: str = "the archive") -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except NotImplementedError as error:
        hint = "Unpack it and give the folder, or zip it again in the usual way."
        raise InputError(f"this kind of zip cannot be read ({error})", name, hint=hint) from None
    except Exception as error:  # zipfile, tarfile and their codecs raise many kinds on damage
        if isinstance(error.__context__, KeyboardInterrupt):  # it came as a member was written
            raise error.__context__ from None
        if isinstance(error, OSError) and is_out_of_room(error):
            raise no_temporary_room(str(error.strerror)) from None
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"{what} cannot be read: {error.strerror}", name) from None
        detail = " ".join(str(error).split())[:100] or type(error).__name__
        cause = f"{what} is damaged or cut short ({detail})"
        raise InputError(cause, name, hint="Copy or make the archive again.") from None


class _Tally:
    """Holds an archive to its limits, by what its members declare and before they are read."""

    def __init__(self, name: str) -> None:
        self.name, self.members, self.bytes = name, 0, 0

    def add(self, member: str, size: int) -> None:
        self.members += 1
        self.bytes += size
        if size > limits.MAX_BYTES:
            raise decoding.too_large(f"{self.name}, file {quoted(member, 200)}")
        if self.members > limits.MAX_MEMBERS:
            cause = f"the archive holds more than the limit of {limits.MAX_MEMBERS:,} files"
            raise InputError(cause, self.name, hint=_SPLIT)
        if self.bytes > limits.MAX_ARCHIVE_BYTES:
            cause = (
                f"the archive holds more than the limit of {limits.MAX_ARCHIVE_BYTES >> 20:,} MiB"
            )
            raise InputError(cause, self.name, hint=_SPLIT)


def _discard(path: str) -> None:
    _opened.cache_clear()  # Windows cannot delete an open file
    with suppress(OSError):
        Path(path).unlink()


def _copy(file: IO[bytes], kind: str, name: str) -> str:
    import tempfile

    handle, path = tempfile.mkstemp(prefix="plr-", suffix=".zip")
    try:
        with _faults(name), os.fdopen(handle, "wb") as copy:
            if kind == "zip":
                shutil.copyfileobj(file, copy)
            else:
                _repack_tar(file, copy, name)
    except BaseException:
        Path(path).unlink()
        raise
    return path


def _repack_tar(file: IO[bytes], copy: IO[bytes], name: str) -> None:
    import tarfile
    from zipfile import ZipFile, ZipInfo

    opener, tally = decoding.opener_of(file.read(16)), _Tally(name)
    file.seek(0)
    stream = opener(file) if opener else file
    with tarfile.open(fileobj=stream, mode="r:") as tar, ZipFile(copy, "w") as packed:
        while entry := tar.next():
            tar.members.clear()  # type: ignore[attr-defined]
            tally.add(entry.name, entry.size)
            # The number keeps a name that recurs, as after `tar -r`, from being refused.
            info = ZipInfo(f"{tally.members}/" + os.fsencode(entry.name).decode(errors="replace"))
            if entry.issym() or entry.islnk():
                folder = posixpath.dirname(_normal(entry.name))
                target = (
                    entry.linkname
                    if entry.issym()
                    else posixpath.relpath("/" + _normal(entry.linkname), "/" + folder)
                )
                info.external_attr = stat.S_IFLNK << 16
                packed.writestr(info, os.fsencode(target))
            elif entry.issparse() and (content := tar.extractfile(entry)):
                packed.writestr(info, content.read())
            elif entry.isfile():
                # Now and then `extractfile` swallows a Ctrl-C or a SIGTERM.
                stream.seek(entry.offset_data)
                packed.writestr(info, stream.read(entry.size))
        # tarfile takes a file that is cut between two members, or a damaged header, for the end.
        if stream.read(512) != bytes(512):
            raise EOFError("its end is missing")
        while rest := stream.read(1 << 20):  # reaching the end checks the checksum
            tally.add("its padding", len(rest))
        packed.comment = _REPACKED


@dataclass(frozen=True)
class _Index:
    zip: "ZipFile"
    members: dict[str, "ZipInfo"]
    dead_links: list[str]


def _normal(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/").lstrip("/"))


def _member_name(info: Any, repacked: bool) -> str:
    name: str = info.filename.partition("/")[2] if repacked else info.filename
    if not (name.isascii() or info.flag_bits & _NAME_IS_UTF8):
        with suppress(UnicodeError):  # macOS writes UTF-8 without saying so
            name = name.encode("cp437").decode()
    return _normal(name)


@lru_cache(maxsize=64)
def _opened(path: str, name: str, indexed_path: str, stamp: object, process: int) -> _Index:
    from zipfile import ZipFile

    # A worker on another machine does not see our copy of a tar, and makes its own.
    own_copy = None if Path(indexed_path).exists() else _copy_again(path, name)
    with _faults(name):
        packed, tally = ZipFile(own_copy or indexed_path), _Tally(name)
        files, links, repacked = {}, {}, packed.comment == _REPACKED
        for info in packed.infolist():
            member = _member_name(info, repacked)
            tally.add(member, info.file_size)
            if info.flag_bits & _ENCRYPTED:
                hint = "Unpack it with its password, and give the folder."
                raise InputError("the archive is encrypted", name, hint=hint)
            if stat.S_ISLNK(info.external_attr >> 16):
                with packed.open(info) as file:
                    target = file.read(_LONGEST_LINK).decode(errors="replace")
                links[member] = posixpath.normpath(
                    posixpath.join(posixpath.dirname(member), target)
                )
            elif not info.filename.endswith(("/", "\\")):
                files[member] = info
    if "[Content_Types].xml" in files or {"mimetype", "content.xml"} <= files.keys():
        raise InputError("this is an office document", name, hint="Save it as plain text.")
    dead_links = []
    for link, target in links.items():
        for _ in range(_LINKS_FOLLOWED):
            target = links.get(target, target)
        if target in files:
            files[link] = files[target]
        else:
            dead_links.append(link)
    index = _Index(packed, files, dead_links)
    if own_copy:
        weakref.finalize(index, own_copy.close)
    return index


def _copy_again(path: str, name: str) -> IO[bytes]:
    import tempfile

    copy = tempfile.TemporaryFile()  # noqa: SIM115
    with _faults(name), Path(path).open("rb") as file:
        _repack_tar(file, copy, name)
    return copy
