"""An example format: after the line "#edge-list", one "node parent event species" per line."""

from collections.abc import Iterator

from plr_tool import Event, Format, History, Source

EVENTS = {"gene": Event.EXTANT, "S": Event.SPECIATION, "D": Event.DUPLICATION}


def read(source: Source) -> Iterator[History]:
    rows = [line.split() for line in source.text.strip().splitlines()[1:] if line.strip()]
    for row in rows:
        if len(row) != 4 or row[2] not in EVENTS:
            raise source.error(f"{' '.join(row)!r} is not: node parent event species")
    number = {row[0]: index for index, row in enumerate(rows)}
    try:
        yield History.build(
            parent=[number.get(row[1], -1) for row in rows],
            event=[EVENTS[row[2]] for row in rows],
            species=[row[3] for row in rows],
            names=[row[0] for row in rows],
        )
    except ValueError as error:
        raise source.error(str(error)) from None


FORMAT = Format(
    name="edge-list",
    description="an example plugin",
    recognise=lambda source: source.head.startswith("#edge-list"),
    read=read,
)
