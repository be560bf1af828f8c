"""What every subcommand shares: option bundles and messages."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

import click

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


def warn(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(f"Warning: {line}", err=True)


def note(line: str) -> None:
    click.echo(f"Note: {line}", err=True)
