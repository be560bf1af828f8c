"""What every subcommand shares: option bundles and messages."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import Any

import click

from plr_tool.cli import job_message
from plr_tool.cli.help import Heading

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def bundle(name: str, build: Callable[..., Any], **options: Decorator) -> Decorator:
    """Options that reach the command as the one argument `name`, made by `build`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gather(**arguments: Any) -> Any:
            own = {key: arguments.pop(key) for key in options}
            return command(**arguments, **{name: build(**own)})

        for option in reversed(options.values()):
            option(gather)
        return gather

    return decorate


def output_option(what: str) -> Decorator:
    return click.option(
        "-o", "--output", metavar="FILE", help=f"Write {what} here, not to standard output."
    )


class Number(click.FloatRange):
    """A range that, unlike Click's, refuses nan and inf."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        return number if math.isfinite(number) else self.fail(f"{value} is not finite", param, ctx)


seed_option = click.option(
    "--seed",
    type=click.IntRange(0),
    metavar="N",
    default=1,
    show_default=True,
    help="The random seed.",
)
threads_option = Heading.LARGE.option(
    "--threads",
    metavar="N",
    type=click.IntRange(min=1),
    default=1,
    show_default=True,
    help="How many cores to use.",
)
resume_option = Heading.LARGE.option(
    "--resume", is_flag=True, help="Go on from where the same command stopped."
)
model_option = click.option(
    "--model",
    type=click.Choice(("yule", "innovation")),
    default="yule",
    show_default=True,
    help="How species trees are drawn. innovation needs AsymmeTree.",
)


def warn(lines: Iterable[str]) -> None:
    for line in lines:
        _say("Warning", line)


def note(line: str) -> None:
    _say("Note", line)


def say(account: Sequence[str], warnings: Iterable[str], notes: Iterable[str] = ()) -> None:
    """All that a command has to tell of its runs."""
    if message := job_message.holder():
        message.account = account
    for line in account:
        note(line)
    warn(warnings)
    for line in notes:
        note(line)


def _say(kind: str, line: str) -> None:
    if message := job_message.holder():
        message.add(kind, line)
    else:
        click.echo(f"{kind}: {line}", err=True)
