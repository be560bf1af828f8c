"""What is wrong with an input, and where."""

import errno
from collections.abc import Iterable, Sequence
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

    def advising(self, hint: str) -> "InputError":
        return InputError(self.cause, self.file, self.place, hint)

    @property
    def line(self) -> str:
        """The same on one line, for a warning or a table."""
        return str(self).replace("\n", ". ")


class SeveralErrors(InputError):
    """The faults of several inputs, so that one try shows them all. Its fields are the first's."""

    SHOWN = 10

    def __init__(self, errors: Sequence[InputError]) -> None:
        super().__init__(*errors[0].args)
        self.args, self.errors = (errors,), errors

    def __str__(self) -> str:
        lines = [str(error) for error in self.errors[: self.SHOWN]]
        if more := len(self.errors) - len(lines):
            lines.append(f"and {more:,} more files have faults")
        return "\n".join(lines)


def raise_all(errors: Iterable[InputError]) -> None:
    """Raise the first fault of each file, if there is any."""
    by_file: dict[str, InputError] = {}
    for error in errors:
        by_file.setdefault(error.file, error)
    if by_file:
        first, *others = by_file.values()
        raise SeveralErrors([first, *others]) if others else first


class NoReconciliationError(InputError):
    """A file of another kind, such as a log or a species tree, rather than a broken one."""


class PlainTreeError(NoReconciliationError):
    """A tree with no events, which may be a species tree."""


class UnopenedArchiveError(NoReconciliationError):
    """An archive inside a run, or one of a kind that is not read."""


def is_out_of_room(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def no_temporary_room(cause: str) -> InputError:
    import tempfile

    hint = "Make room there, or set TMPDIR to a folder that has more."
    place = f"the temporary folder {tempfile.gettempdir()}"
    return InputError(f"there is no room for plr's working files ({cause}). {hint}", place)


class EmptyFileError(InputError):
    """Nothing tells what kind of file it was meant to be."""


class LeftOut(str):
    """A warning that a result lacks something: a file, a family, genes. These are said first."""


class Remark(str):
    """What a user may like to know but cannot mend. It is shown as a note, not as a warning."""


class SaidOnce(str):
    """A warning about the inputs as a whole, of which one example is enough."""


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


def listing(names: Iterable[str], limit: int = 5, width: int = 60) -> str:
    """The first few names in order, and how many more there are."""
    ordered = sorted(names)
    shown = ", ".join(quoted(name, width)[1:-1] for name in ordered[:limit])
    return shown if len(ordered) <= limit else f"{shown} and {len(ordered) - limit} more"


def rounded(count: float) -> str:
    """A mean has about three digits."""
    return f"{count:,.0f}" if count >= 100 else f"{count:.3g}"


def counted(count: float, noun: str) -> str:
    """As in "1 loss" and "2.33 losses". A mean may read as 1."""
    number = rounded(count)
    return f"{number} {noun if number == '1' else plural(noun)}"


def plural(noun: str) -> str:
    if noun.endswith("species"):
        return noun
    if noun.endswith("y") and not noun.endswith(("ay", "ey")):
        return f"{noun[:-1]}ies"
    return noun + ("es" if noun.endswith(("s", "ch")) else "s")
