"""Warnings, gathered so that each cause is said once, with an example and a count."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from plr_tool.errors import InputError, LeftOut, SaidOnce

_OTHERS_NAMED, _MOST_LINES = 5, 20


@lru_cache(maxsize=1024)
def _kind(text: str) -> str:
    """The same for texts that differ only in their numbers, quoted names and examples."""
    return re.sub(r"'[^']*'|\(in .*?\)|[\d,]+|s\b", "", text)


@dataclass
class _Cause:
    line: str  # of its first case
    places: list[str]  # the first few
    count: int = 1

    def add(self, other: "_Cause") -> None:
        new = [place for place in other.places if place not in self.places]
        self.count += other.count - len(other.places) + len(new)
        self.places = [*self.places, *new][: 1 + _OTHERS_NAMED]

    def text(self) -> str:
        if self.count == 1 or isinstance(self.line, SaidOnce):
            return self.line
        others = self.places[1:] if isinstance(self.line, LeftOut) else self.places[1:2]
        named = [place for place in others if not place.startswith("\0")]
        parts = [", ".join(named)] if named else []
        if more := self.count - 1 - len(named):
            parts.append(f"{more:,} more")
        return type(self.line)(f"{self.line} (likewise {' and '.join(parts)})")


@dataclass
class Warnings:
    causes: dict[str, _Cause] = field(default_factory=dict)

    def _add(self, kind: str, cause: _Cause) -> None:
        if self.causes.setdefault(kind, cause) is not cause:
            self.causes[kind].add(cause)

    def add(self, where: object, text: str) -> None:
        place = "" if isinstance(text, SaidOnce) else str(where)
        line = type(text)(f"{place}: {text}") if place else text
        # A text that has no place is told from its repeats by itself.
        self._add(_kind(text), _Cause(line, [place or f"\0{text}"]))

    def add_all(self, where: object, texts: Iterable[str]) -> None:
        for text in texts:
            self.add(where, text)

    def leave_out(self, error: InputError, family: str = "") -> None:
        """A file or a whole family that a fault has cost."""
        what = f"family {family}: " if family else ""
        place = f"family {family}" if family else error.file
        kind = _kind(error.cause.partition(":")[0])
        self._add(kind, _Cause(LeftOut(f"left out {what}{error.line}"), [place]))

    def merge(self, other: "Warnings") -> None:
        for kind, cause in other.causes.items():
            self._add(kind, cause)

    def lines(self) -> list[str]:
        lines = left_out_first(cause.text() for cause in self.causes.values())
        left_out = [line for line in lines if isinstance(line, LeftOut)]
        if (more := len(left_out) - _MOST_LINES) > 1:
            lines[_MOST_LINES : len(left_out)] = [LeftOut(f"and {more:,} more, for other causes")]
        return lines


def left_out_first(lines: Iterable[str]) -> list[str]:
    return sorted(dict.fromkeys(lines), key=lambda line: not isinstance(line, LeftOut))


def warnings_from(notes: Iterable[tuple[object, Iterable[str]]]) -> list[str]:
    """The lines for the notes of several trees, each given with its origin."""
    warnings = Warnings()
    for origin, texts in notes:
        warnings.add_all(origin, texts)
    return warnings.lines()
