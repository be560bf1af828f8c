"""One input file, decoded once and shared by every format that looks at it."""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from plr_tool.errors import EmptyFileError, InputError, NoReconciliationError, Origin
from plr_tool.io import decoding, limits

if TYPE_CHECKING:
    from plr_tool.model.species import SpeciesTree

Parsed = TypeVar("Parsed")


@dataclass(frozen=True)
class Input:
    """A path, or "-" for standard input, with the name that the user gave it."""

    path: str
    label: str = ""

    @property
    def name(self) -> str:
        """What messages call it."""
        return self.label or ("standard input" if self.path == "-" else self.path)

    def open(self) -> "Source":
        try:
            if self.path == "-":
                data = sys.stdin.buffer.read(limits.MAX_BYTES + 1)
            else:
                data = _read_file(Path(self.path), self.name)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", self.name) from None
        return Source.from_bytes(data, self.name, None if self.path == "-" else Path(self.path))


def _read_file(path: Path, name: str) -> bytes:
    size = path.stat().st_size
    if size > limits.MAX_BYTES:
        raise decoding.too_large(name)
    with path.open("rb") as file:
        return file.read() if size else file.read(limits.MAX_BYTES + 1)  # a pipe has no size


@dataclass(frozen=True, eq=False)
class Source:
    """The `text` of an input, with "\\n" line ends, and the `name` to use in messages."""

    text: str = field(repr=False)
    name: str
    path: Path | None = None
    note: str = ""
    given_trees: tuple["SpeciesTree", ...] = ()  # the user's, for labels that only they can split
    _parsed: dict[object, Any] = field(default_factory=dict, repr=False)

    @classmethod
    def from_bytes(cls, data: bytes, name: str, path: Path | None = None) -> "Source":
        if len(data) > limits.MAX_BYTES:
            raise decoding.too_large(name)
        text, note = decoding.decode(decoding.decompress(data, name), name)
        if not text or text.isspace():
            raise EmptyFileError("the file is empty", name)
        return cls(text, name, path, note)

    @cached_property
    def head(self) -> str:
        """The start of the text, without leading space: enough to recognise a format."""
        first = re.search(r"\S", self.text)
        return self.text[first.start() : first.start() + 20_000] if first else ""

    def parsed(self, parse: Callable[["Source"], Parsed]) -> Parsed:
        """`parse(self)`, computed once however many formats ask."""
        if parse not in self._parsed:
            self._parsed[parse] = parse(self)
        result: Parsed = self._parsed[parse]
        return result

    def origin(self, place: str = "") -> Origin:
        return Origin(self.name, place)

    def place(self, position: int) -> str:
        line = self.text.count("\n", 0, position) + 1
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
            candidate = self.path.parent / name
            try:
                if candidate.is_file() and not candidate.samefile(self.path):
                    return Input(str(candidate))
            except OSError:
                continue
        return None
