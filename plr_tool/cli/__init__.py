"""The `plr` command. Each module in `commands` is a subcommand, and loads only when needed."""

import atexit
import gc
import os
import pkgutil
import signal
import sys
from importlib import import_module
from typing import Any

import click

from plr_tool import __version__
from plr_tool.cli import commands, job_message
from plr_tool.errors import InputError

_PURPOSES = {
    "Start here": ("study",),
    "Ask one question": ("compare", "consensus", "events", "orthologs", "benchmark"),
    "Look at files, or convert them": ("inspect", "draw", "convert", "formats"),
    "Start from plain gene trees": ("reconcile", "rootings"),
    "Study the PLR measure itself": ("simulate", "experiment"),
}


def _command(name: str) -> click.Command:
    command: click.Command = import_module(f"{commands.__name__}.{name}").command
    return command


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name) if cmd_name in self.list_commands(ctx) else None

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.list_commands(ctx)))
        for purpose, names in _PURPOSES.items():
            with formatter.section(purpose):
                formatter.write_dl(
                    [(name.ljust(width), _command(name).short_help or "") for name in names]
                )
        click.Command.format_options(self, ctx, formatter)

    def invoke(self, ctx: click.Context) -> Any:
        with job_message.holding(ctx):
            try:
                return super().invoke(ctx)
            except InputError as error:
                raise click.ClickException(str(error)) from None
            except MemoryError:
                raise click.ClickException("out of memory: give fewer or smaller runs") from None


def _show_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from plr_tool.model._passes import COMPILED

        kernel = (
            "compiled kernel" if COMPILED else "uncompiled kernel: slow, built with no C compiler"
        )
        click.echo(f"plr {__version__} ({kernel})")
        context.exit()


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version, and whether the kernel is compiled.",
)
def plr() -> None:
    """Compare gene tree reconciliations, and see which of their events to trust.

    Give each program's output as it was left: a folder, a zip or a file. That is a RUN. Start
    with this, and open study/report.html:

    \b
      plr study RUN... -o study

    `plr COMMAND --help` has an example and the options of each command.
    """


def main() -> None:
    # NumPy's linear algebra would start a thread per core, which slows every start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Trees are long lists with no cycles, which the collector would go through again and again.
    gc.set_threshold(200_000, 100)
    # Nor need it go through every module once more as the process ends.
    atexit.register(gc.freeze)
    # A batch system's stop is a Ctrl-C, so that temporary files are removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    plr(sys.argv[1:], prog_name="plr")
