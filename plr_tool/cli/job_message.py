"""What a job says under a form. Galaxy shows only its first 255 characters beside a result.

So the messages are held until the command ends. An error, or else whatever was left out, then
comes first, cut to fit with its remedy whole. The full texts follow, for the job's own page.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import click

from plr_tool import form
from plr_tool.errors import LeftOut

WIDTH = 254  # Galaxy puts a line break in front
_LEAST_CAUSE = 40
_SECOND_SENTENCE = re.compile(r"\. (?=[A-Z“])")
_CLAUSE_WITH_FIELD = re.compile(r"(?<!^Left out)(?<!^Error)[;:] (?=[^;:]*“)")


@dataclass
class JobMessage:
    left_out: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)

    def add(self, kind: str, line: str) -> None:
        if isinstance(line, LeftOut):
            self.left_out.append(form.reworded(line).removeprefix("left out "))
        else:
            self.others.append(f"{kind}: {form.reworded(line)}")

    def lines(self, error: str = "") -> list[str]:
        left_out = [f"Left out: {line}" for line in self.left_out]
        urgent = [f"Error: {form.reworded(error)}"] if error else left_out
        rest = [*left_out, *self.others] if error else self.others
        if len("\n".join(urgent)) <= WIDTH:
            return [*urgent, *rest]
        # The padding keeps the start of the full text out of Galaxy's box.
        return [_fitted(urgent).ljust(WIDTH), "In full:", *urgent, *rest]


def holder() -> JobMessage | None:
    context = click.get_current_context(silent=True)
    return context.meta.get(__name__) if context else None


@contextmanager
def holding(context: click.Context) -> Iterator[None]:
    """Under a form, hold a command's messages and say them when it ends."""
    if not form.in_use():
        yield
        return
    message = context.meta[__name__] = JobMessage()
    error = ""
    try:
        yield
    except click.ClickException as failure:
        error = re.sub(r"'(--[a-z-]+)'", r"\1", failure.format_message())  # Click quotes options
        context.exit(failure.exit_code)
    finally:
        for line in message.lines(error):
            click.echo(line, err=True)


def _fitted(messages: Sequence[str]) -> str:
    """As many of the messages as fit with their remedies, and the number of the others."""
    parts = [_cause_and_remedy(message) for message in messages[: WIDTH // _LEAST_CAUSE]]
    for count in range(len(parts), 0, -1):
        hidden = len(messages) - count
        ending = [f"And {hidden:,} more: see the job's details."] if hidden else []
        for room in range(WIDTH, _LEAST_CAUSE - 1, -1):
            text = "\n".join([*_shortened(parts[:count], room), *ending])
            if len(text) <= WIDTH:
                return text
    cause = _cut(parts[0][0], WIDTH - 60)
    return f"{cause}\nThe job's details have the rest, and what to do."


def _shortened(parts: Sequence[tuple[str, str]], room: int) -> list[str]:
    """Each cause in this many characters, and each remedy once, after its last cause."""
    lines = []
    for index, (cause, remedy) in enumerate(parts):
        lines.append(_cut(cause, room))
        if remedy and all(remedy != later for _, later in parts[index + 1 :]):
            lines.append(remedy)
    return lines


def _cause_and_remedy(message: str) -> tuple[str, str]:
    """The remedy is the second line or sentence, else it starts at a clause naming a field."""
    cause, *later_lines = message.split("\n")
    if later_lines:
        more = " The job's details have more." if len(later_lines) > 1 else ""
        return cause, later_lines[0] + more
    found = _SECOND_SENTENCE.search(message) or _CLAUSE_WITH_FIELD.search(message)
    return (message[: found.start()], message[found.end() :]) if found else (message, "")


def _cut(text: str, room: int) -> str:
    return text if len(text) <= room else text[: room - 1].rstrip() + "…"
