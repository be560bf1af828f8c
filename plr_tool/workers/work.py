"""The user's choices on where the work is done."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


def _say_nothing(note: str) -> None:
    pass


@dataclass(frozen=True)
class Work:
    """Where and how the families are worked through."""

    threads: int = 1
    scheduler: str | None = None
    say: Callable[[str], None] = _say_nothing  # for what happens on the way
    journal: Path | None = None  # a file that outlives a stopped run
    resume: bool = False
    stop_at_fault: bool = False
