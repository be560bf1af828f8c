"""ALE prints the mean of each event over its samples. Ours are checked against those."""

import re
from collections.abc import Sequence

from plr_tool.kit import History, InputError
from plr_tool.kit.chains import totals

_NUMBER = r"\s+(\d+(?:\.\d*)?(?:e[+-]?\d{1,2})?)"
_TOTALS = re.compile(rf"\s*# of\s+Duplications\s+Transfers\s+Losses.*\s+Total{_NUMBER * 3}\s")
_ROUNDING = 5e-6  # it prints six digits


def totals_note(text: str, start: int, histories: Sequence[History]) -> str:
    """A warning if the totals that follow `start` are not those of the histories, else ""."""
    if not (line := _TOTALS.match(text, start)):
        return ""
    stated = [float(mean) * len(histories) for mean in line.groups()]
    try:
        found = totals(histories)
    except InputError:
        return ""  # said when the histories are placed, unless the user's gene map mends it
    differs = [
        abs(theirs - ours) > 0.5 + theirs * _ROUNDING
        for theirs, ours in zip(stated, found, strict=True)
    ]
    if not any(differs):
        return ""
    if differs[0]:
        return (
            f"ALE's Total line counts {stated[0]:,.0f} duplications over all the file's trees, but "
            f"they hold {found.duplications:,}: check that the file is as ALE wrote it"
        )
    return (
        f"the file's trees together hold {found.transfers:,} of the {stated[1]:,.0f} transfers and "
        f"{found.losses:,} of the {stated[2]:,.0f} losses on ALE's Total line: ALE's labels omit "
        "some of these events, which changes no distance"
    )
