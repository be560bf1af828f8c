"""One input file, decoded once and shared by every format that looks at it."""

import io
import os
import posixpath
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from plr_tool.caching import cached_property
from plr_tool.errors import EmptyFileError, InputError, NoReconciliationError, Origin
from plr_tool.io import decoding, limits
from plr_tool.io.archives import Archive, file_stamp

if TYPE_CHECKING:
    from plr_tool.model.species import SpeciesTree

Parsed = TypeVar("Parsed")
_VISIBLE = re.compile(r"\S")


@dataclass(frozen=True)
class Input:
    """A path, or "-" for standard input, with the name that the user gave it."""

    path: str
    label: str = ""
    archive: Archive | None = None  # then `path` is one of its members

    @property
    def name(self) -> str:
        """What messages call it."""
        if self.archive and not self.label:
            return f"{self.archive.name}/{self.path}"
        return self.label or ("standard input" if self.path == "-" else self.path)

    @property
    def stamp(self) -> tuple[object, ...]:
        """Tells files apart, and changes whenever this one does."""
        if self.archive:
            return self.archive.path, self.path, self.archive.stamp
        return os.path.abspath(self.path), file_stamp(self.path)  # noqa: PTH100

    @property
    def size(self) -> int:
        """In bytes, before any decompression of its own."""
        return (
            self.archive.members[self.path].file_size if self.archive else file_stamp(self.path)[0]
        )

    def read(self) -> bytes:
        if self.archive:
            return self.archive.read(self.path, self.name)
        try:
            if self.path == "-":
                return sys.stdin.buffer.read(limits.MAX_BYTES + 1)
            return _read_file(self.path, self.name)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", self.name) from None

    def open(
        self, data: bytes | None = None, given_trees: tuple["SpeciesTree", ...] = ()
    ) -> "Source":
        """The decoded file; `data` is for a pipe that has been read already."""
        data = self.read() if data is None else data
        path = None if self.path == "-" else Path(self.path)
        return Source.from_bytes(data, self.name, path, self.archive, given_trees)


def _read_file(path: str, name: str) -> bytes:
    with io.FileIO(path) as file:
        size = os.fstat(file.fileno()).st_size
        if size > limits.MAX_BYTES:
            raise decoding.too_large(name)
        if size:
            return file.readall()
        with io.BufferedReader(file) as pipe:  # which has no size
            return pipe.read(limits.MAX_BYTES + 1)


@dataclass(frozen=True, eq=False)
class Source:
    """The `text` of an input, with "\\n" line ends, and the `name` to use in messages.

    `path` is where it lies, on disk or within its archive: use it for the file's name, and
    `companion` to open the files around it. `given_trees` are the plain trees that the user gave.
    """

    text: str = field(repr=False)
    name: str
    path: Path | None = None
    note: str = ""
    given_trees: tuple["SpeciesTree", ...] = ()
    lines_before: int = 0  # of the file, if the text is only a part of it
    archive: Archive | None = None
    _parsed: dict[object, Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def from_bytes(
        cls,
        data: bytes,
        name: str,
        path: Path | None = None,
        archive: Archive | None = None,
        given_trees: tuple["SpeciesTree", ...] = (),
    ) -> "Source":
        if len(data) > limits.MAX_BYTES:
            raise decoding.too_large(name)
        text, note = decoding.decode(decoding.decompress(data, name), name)
        if not text or text.isspace():
            raise EmptyFileError("the file is empty", name)
        return cls(text, name, path, note, given_trees, archive=archive)

    @cached_property
    def head(self) -> str:
        """The start of the text, without leading space: enough to recognise a format."""
        first = _VISIBLE.search(self.text)
        return self.text[first.start() : first.start() + 20_000] if first else ""

    def parsed(self, parse: Callable[["Source"], Parsed]) -> Parsed:
        """`parse(self)`, computed once however many formats ask."""
        if parse not in self._parsed:
            self._parsed[parse] = parse(self)
        result: Parsed = self._parsed[parse]
        return result

    def parts(self, cuts: Sequence[int]) -> Iterator["Source"]:
        """The text cut at these line starts. Each part's errors give the whole file's lines."""
        lines = self.lines_before
        for start, end in pairwise([0, *cuts, len(self.text)]):
            yield replace(self, text=self.text[start:end], lines_before=lines)
            lines += self.text.count("\n", start, end)

    def origin(self, place: str = "") -> Origin:
        return Origin(self.name, place)

    def place(self, position: int) -> str:
        line = self.lines_before + self.text.count("\n", 0, position) + 1
        column = position - self.text.rfind("\n", 0, position)
        return f"line {line}" if column == 1 else f"line {line}, column {column}"

    def error(self, cause: str, position: int | None = None, hint: str = "") -> InputError:
        """An error to raise, at a position in `text`."""
        return InputError(cause, self.name, "" if position is None else self.place(position), hint)

    def refusal(self, cause: str, hint: str = "") -> NoReconciliationError:
        return NoReconciliationError(cause, self.name, hint=hint)

    def beside(self, *names: str) -> "Input | None":
        """The first of these files, relative to this one's folder, that exists."""
        if self.path is None:
            return None
        for name in names:
            if self.archive:
                member = posixpath.normpath(posixpath.join(self.path.parent.as_posix(), name))
                if member in self.archive.members and member != self.path.as_posix():
                    return Input(member, archive=self.archive)
                continue
            candidate = self.path.parent / name
            with suppress(OSError):
                if candidate.is_file() and not candidate.samefile(self.path):
                    return Input(str(candidate))
        return None

    def companion(self, parse: Callable[["Source"], Parsed], *names: str) -> Parsed | None:
        """`parse` of the first of these files beside this one, or None if there is none.

        A companion that many results share, such as a run's species tree, is parsed only once.
        """
        file = self.beside(*names)
        result: Parsed | None = _parsed_companion(parse, file, file.stamp) if file else None
        return result


@lru_cache(maxsize=16)
def _parsed_companion(parse: Callable[[Source], Any], file: Input, stamp: object) -> Any:
    return parse(file.open())
