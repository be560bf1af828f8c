"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass


class InputError(ValueError):
    """Input that cannot be used. Its text gives the file, the place, the cause and what to do."""

    def __init__(self, cause: str, file: str = "", place: str = "", hint: str = "") -> None:
        super().__init__(cause, file, place, hint)
        self.cause, self.file, self.place, self.hint = cause, file, place, hint

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        line = f"{where}: {self.cause}" if where else self.cause
        return f"{line}\n{self.hint}" if self.hint else line


class NoReconciliationError(InputError):
    """A file of another kind, such as a log or a species tree, rather than a broken one."""


class EmptyFileError(InputError):
    """Nothing tells what kind of file it was meant to be."""


class LeftOut(str):
    """A warning that a result lacks something: a file, a family, genes. These are said first."""


class PlrWarning(UserWarning):
    """A choice made while reading or comparing that may change a result."""


@dataclass(frozen=True)
class Origin:
    """Where a tree was read."""

    file: str = ""
    place: str = ""
    format: str = ""

    def error(self, cause: str, place: str = "", hint: str = "") -> InputError:
        return InputError(cause, self.file, ", ".join(p for p in (self.place, place) if p), hint)

    def __str__(self) -> str:
        return ", ".join(part for part in (self.file, self.place) if part)


def quoted(text: str, limit: int = 60) -> str:
    """Users' text inside a message: on one line, and short."""
    return repr(text if len(text) <= limit else text[: limit - 1] + "…")


def listing(names: Iterable[str], limit: int = 5) -> str:
    """The first few names in order, and how many more there are."""
    ordered = sorted(names)
    shown = ", ".join(quoted(name)[1:-1] for name in ordered[:limit])
    return shown if len(ordered) <= limit else f"{shown} and {len(ordered) - limit} more"


def counted(count: int, noun: str) -> str:
    plural = noun + ("es" if noun.endswith(("s", "ch")) else "s")
    if noun.endswith("ly"):
        plural = noun[:-1] + "ies"
    return f"{count:,} {noun if count == 1 else plural}"
