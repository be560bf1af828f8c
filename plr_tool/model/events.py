"""What can happen at a gene node."""

from enum import IntEnum


class Event(IntEnum):
    """The label of a gene node. Only a `History` has losses."""

    EXTANT = 0
    SPECIATION = 1
    DUPLICATION = 2
    TRANSFER = 3
    LOSS = 4


# NumPy compares with plain integers several times faster than with enum members.
EXTANT, SPECIATION, DUPLICATION, TRANSFER, LOSS = (int(event) for event in Event)
EVENT_NAMES = tuple(event.name.lower() for event in Event)
