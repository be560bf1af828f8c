import click

from plr_tool.cli.help import Command


@click.command(
    "formats",
    cls=Command,
    short_help="List the formats that can be read and written.",
    example="plr formats",
)
def command() -> None:
    """List the installed formats. Their names serve for --from and --to."""
    from plr_tool.io import tables
    from plr_tool.kit.registry import installed

    rows = [
        (name, "yes" if one.readable else "no", "yes" if one.write else "no", one.description)
        for name, one in sorted(installed().items())
        if one.readable or one.write
    ]
    click.echo("".join(tables.lines(("format", "read", "write", "description"), rows)), nl=False)
