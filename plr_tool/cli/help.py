"""How `--help` is laid out: a command's example first, then its options under headings."""

from collections.abc import Callable
from enum import Enum
from typing import Any

import click


class Heading(Enum):
    """In the order shown. An option that names none is one of the command's own."""

    OWN = "Options"
    SPECIES = "Species tree"
    FAMILIES = "Which files are read, and as what"
    NAMES = "If the files differ in their genes or names"
    MEASURING = "How to measure"
    LARGE = "Large runs"

    def option(self, *names: str, **details: Any) -> Callable[[Any], Any]:
        """`click.option`, shown under this heading."""
        return click.option(*names, cls=_Option, heading=self, **details)


class _Option(click.Option):
    def __init__(self, *args: Any, heading: Heading, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.heading = heading


class Command(click.Command):
    def __init__(self, *args: Any, example: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.example = example

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Example"):
            formatter.write(f"  {self.example}\n")  # unwrapped, so that it can be copied
        for heading in Heading:
            options = [
                one
                for one in self.get_params(ctx)
                if isinstance(one, click.Option) and getattr(one, "heading", Heading.OWN) is heading
            ]
            if rows := [row for one in options if (row := one.get_help_record(ctx))]:
                with formatter.section(heading.value):
                    formatter.write_dl(rows, col_max=22)
