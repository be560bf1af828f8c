"""What a job says under a form. Galaxy shows only its first 255 characters beside a result.

So the messages are held until the command ends. A summary then comes first: the error, or the
account and the commonest cause, in the fullest wording that fits. The messages follow in full.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import click

from plr_tool import form
from plr_tool.errors import LeftOut

WIDTH = 254  # Galaxy puts a line break in front
_ACCOUNT_WIDTH = 100
_MORE = "The job's details say more."
_LIKEWISE = re.compile(r" \(likewise (?P<named>.*?)(?:(?: and )?(?P<more>[\d,]+) more)?\)$")
_SENTENCE_END = re.compile(r"\.?\n|\. (?=[A-Z“])")
_EXAMPLES = re.compile(r" \([^()]{4,}\)")
_PLACE_IN_RUN = re.compile(r"(?<=\w\w)/[^\s,:;]*\w|, (?:line|column) \d+")
_CAUSE_AFTER_PLACE = re.compile(r": ([a-z“][^\s:;]*(?: [^\s:;]+){2,})")


@dataclass
class JobMessage:
    account: Sequence[str] = ()
    warnings: list[str] = field(default_factory=list)
    in_full: list[str] = field(default_factory=list)

    def add(self, kind: str, line: str) -> None:
        if kind == "Note" and "--resume" in line:
            return  # a job cannot be resumed
        line = form.reworded(line)
        self.in_full.append(f"{kind}: {line}")
        if kind == "Warning":
            self.warnings.append(line)

    def lines(self, error: str = "") -> list[str]:
        errors = [f"Error: {form.reworded(error)}"] if error else []
        if not self.in_full and len("".join(errors)) <= WIDTH:
            return errors
        head = [_account(self.account)] if self.account and not error else []
        causes = errors or self._causes() or ([] if head else self.in_full[:1])
        if causes:
            ending = f" {_MORE}" if len(causes) > 1 else ""
            room = WIDTH - len("\n".join([*head, ending]))
            head.append(next(one for one in _wordings(causes[0]) if len(one) <= room))
            head[-1] = head[-1].removesuffix(ending) + ending
        # The padding keeps the full text out of Galaxy's box.
        return ["\n".join(head).ljust(WIDTH), "In full:", *errors, *self.in_full]

    def _causes(self) -> list[str]:
        """What was left out most often comes first, then the warnings that have a remedy."""
        left_out = [one for one in self.warnings if isinstance(one, LeftOut)]
        left_out.sort(key=_others_like, reverse=True)
        warnings = [f"Warning: {one}" for one in self.warnings if not isinstance(one, LeftOut)]
        return [
            *(f"Left out: {one.removeprefix('left out ')}" for one in left_out),
            *(one for one in warnings if _SENTENCE_END.search(one)),
            *(getattr(one, "omitted", one) for one in self.account if isinstance(one, LeftOut)),
            *(one for one in warnings if not _SENTENCE_END.search(one)),
        ]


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


def _account(lines: Sequence[str]) -> str:
    each = f"Families read: {', '.join(getattr(line, 'short', line) for line in lines)}."
    whole = sum(not isinstance(line, LeftOut) for line in lines)
    return each if len(each) <= _ACCOUNT_WIDTH else f"Runs read whole: {whole} of {len(lines)}."


def _others_like(text: str) -> int:
    if not (found := _LIKEWISE.search(text)):
        return 0
    named = len(found["named"].split(", ")) if found["named"] else 0
    return named + int((found["more"] or "0").replace(",", ""))


def _wordings(text: str) -> Iterator[str]:
    """Ever shorter, and each in whole sentences. The examples go first, and the cause last."""
    likewise = f" Likewise {others:,} more." if (others := _others_like(text)) else ""
    kind, _, text = _LIKEWISE.sub("", text).partition(": ")
    cause, *remedies = _SENTENCE_END.split(text.rstrip("."))
    plain, remedy = _EXAMPLES.sub("", cause), [_EXAMPLES.sub("", one) for one in remedies[:1]]
    in_run = _PLACE_IN_RUN.sub("", plain)
    found = _CAUSE_AFTER_PLACE.search(in_run)
    gist, anywhere = (in_run[: found.end()], found[1]) if found else (in_run, in_run)
    yield f"{kind}: {'. '.join([cause, *remedies])}.{likewise}"
    for words in (cause, plain, in_run, gist):
        yield f"{kind}: {'. '.join([words, *remedy])}.{likewise}"
    for words in (gist, anywhere):
        yield f"{kind}: {words}.{likewise} {_MORE}"
    yield f"{kind}: {_MORE}"
