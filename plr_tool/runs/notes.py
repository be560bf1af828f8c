"""Warnings, gathered so that a genome's worth of them stays a few lines."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from plr_tool.errors import LeftOut, SaidOnce

_SHOWN, _FAULTS_SHOWN = 4, 20  # of each kind
FAULT = "a fault"  # the kind of a file or family that is left out; each has a cause of its own


@lru_cache(maxsize=1024)
def _kind(text: str) -> str:
    return re.sub(r"'[^']*'|[\d,]+|s\b", "", text)


def _most(kind: str) -> int:
    return _FAULTS_SHOWN if kind == FAULT else _SHOWN


@dataclass
class Warnings:
    """Of many that differ only in their numbers and quoted names, the first few and a count."""

    kinds: dict[str, tuple[list[str], int]] = field(default_factory=dict)

    def add(self, where: object, text: str, kind: str = "") -> None:
        kind = kind or _kind(text)
        lines, count = self.kinds.get(kind, ([], 0))
        if isinstance(text, SaidOnce):
            self.kinds.setdefault(kind, ([text], 1))
            return
        if count < _most(kind):
            line = f"{where}: {text}" if str(where) else text
            if line in lines:
                return
            lines.append(LeftOut(line) if isinstance(text, LeftOut) else line)
        self.kinds[kind] = (lines, count + 1)

    def add_all(self, where: object, texts: Iterable[str]) -> None:
        for text in texts:
            self.add(where, text)

    def merge(self, other: "Warnings") -> None:
        for kind, (more_lines, more) in other.kinds.items():
            lines, count = self.kinds.get(kind, ([], 0))
            if lines and isinstance(lines[0], SaidOnce):
                continue
            new = [line for line in more_lines if line not in lines]
            self.kinds[kind] = (
                (lines + new)[: _most(kind)],
                count + more - len(more_lines) + len(new),
            )

    def lines(self) -> list[str]:
        result = []
        for kind, (lines, count) in self.kinds.items():
            if count > len(lines):
                *shown, last = lines if kind == FAULT else lines[:1]
                more = count - len(shown) - 1
                lines = [*shown, type(last)(f"{last} (likewise {more:,} more)")]
            result += lines
        return left_out_first(result)


def left_out_first(lines: Iterable[str]) -> list[str]:
    return sorted(dict.fromkeys(lines), key=lambda line: not isinstance(line, LeftOut))


def warnings_from(notes: Iterable[tuple[object, Iterable[str]]]) -> list[str]:
    """The lines for the notes of several trees, each given with its origin."""
    warnings = Warnings()
    for origin, texts in notes:
        warnings.add_all(origin, texts)
    return warnings.lines()
