import click


@click.command("formats", short_help="List the formats that can be read and written.")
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
