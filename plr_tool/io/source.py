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
from plr_tool.io.folders import Folder, nearest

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
    run: Folder | None = None  # the folder that was given, if the file was found in one
    data: bytes | None = field(default=None, repr=False, compare=False)  # of a pipe, once read

    @property
    def name(self) -> str:
        """What messages call it."""
        if self.archive and not self.label:
            return f"{self.archive.name}/{self.path}"
        return self.label or ("standard input" if self.path == "-" else self.path)

    @property
    def run_name(self) -> str:
        around = self.archive or self.run
        return around.name if around else self.name

    def near(self, path: str) -> "Input":
        """The file at a path that starts from this one's folder, named as this one is."""
        whole = posixpath.join(posixpath.dirname(self.path), path)
        if self.archive:
            return Input(posixpath.normpath(whole), archive=self.archive)
        is_path = posixpath.basename(self.name) == posixpath.basename(self.path)
        shown = posixpath.join(posixpath.dirname(self.name), path) if is_path else whole
        return Input(whole, posixpath.normpath(shown), run=self.run)

    def called(self, name: str) -> "Input":
        """The file that `near` has given this name."""
        is_path = self.archive or posixpath.basename(self.name) == posixpath.basename(self.path)
        return (
            self.near(posixpath.relpath(name, posixpath.dirname(self.name) or "."))
            if is_path
            else Input(name)
        )

    def is_file_at(self, path: str) -> bool:
        with suppress(OSError):
            return not self.archive and os.path.samefile(self.path, path)  # noqa: PTH121
        return False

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
        if self.data is not None:
            return self.data
        if self.archive:
            return self.archive.read(self.path, self.name)
        try:
            if self.path == "-":
                return sys.stdin.buffer.read(limits.MAX_BYTES + 1)
            return _read_file(self.path, self.name)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", self.name) from None

    def open(self, given_trees: tuple["SpeciesTree", ...] = ()) -> "Source":
        """The decoded file."""
        path = None if self.path == "-" else Path(self.path)
        return Source.from_bytes(self.read(), self.name, path, self.archive, given_trees, self.run)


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
    run: Folder | None = None
    _parsed: dict[object, Any] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def from_bytes(
        cls,
        data: bytes,
        name: str,
        path: Path | None = None,
        archive: Archive | None = None,
        given_trees: tuple["SpeciesTree", ...] = (),
        run: Folder | None = None,
    ) -> "Source":
        if len(data) > limits.MAX_BYTES:
            raise decoding.too_large(name)
        text, note = decoding.decode(decoding.decompress(data, name), name)
        if not text or text.isspace():
            raise EmptyFileError("the file is empty", name)
        return cls(text, name, path, note, given_trees, archive=archive, run=run)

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
        """The first of these files that exists, compressed or not, from this one's folder."""
        if self.path is None:
            return None
        own = Input(self.path.as_posix(), self.name, self.archive, self.run)
        folder = posixpath.dirname(own.path)
        for name in (name + end for end in ("", *decoding.COMPRESSED_ENDINGS) for name in names):
            path = posixpath.join(folder, name)
            if self.archive:
                exists = posixpath.normpath(path) in self.archive.members
            else:
                exists = os.path.isfile(path)  # noqa: PTH113
            if exists and posixpath.normpath(path) != posixpath.normpath(own.path):
                return own.near(name)
        return None

    def _elsewhere_in_run(self, names: Sequence[str]) -> "Input | None":
        run = self.archive or self.run
        if self.path is None or run is None:
            return None
        own = self.path.as_posix().removeprefix("" if self.archive else run.path + "/")
        found = nearest(run, own, map(posixpath.basename, names))
        return (
            found and self.beside(posixpath.relpath(found, posixpath.dirname(own) or "."))
        ) or None

    def companion(self, parse: Callable[["Source"], Parsed], *names: str) -> Parsed | None:
        """`parse` of the first of these files beside this one, else of the nearest in its run.

        It is None if there is none. A companion that many results share, such as a run's species
        tree, is parsed only once.
        """
        file = self.beside(*names) or self._elsewhere_in_run(names)
        result: Parsed | None = _parsed_companion(parse, file, file.stamp) if file else None
        return result


@lru_cache(maxsize=16)
def _parsed_companion(parse: Callable[[Source], Any], file: Input, stamp: object) -> Any:
    return parse(file.open())
