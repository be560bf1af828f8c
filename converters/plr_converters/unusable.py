"""Files that programs write beside a reconciliation, and what to use instead."""

import re
from typing import NoReturn

from plr_tool.io.formats import Format
from plr_tool.io.source import Source

_NOTUNG_TREE = "Use the .reconciled or .ntg file of the same run."
_KINDS = (
    (r"\bnD\s.*\bnL\s.*\|L\(G\)\|", "NOTUNG's parsable summary", _NOTUNG_TREE),
    (r"Gene +L\. Bound +U\. Bound|\ACOST: ", "NOTUNG's event summary", _NOTUNG_TREE),
    (r"Optimal Rootings for Gene Tree", "OptRoot's list of rootings", "Run Ranger-DTL on one."),
    (r"Total reconciliation cost:", "RANGER-DTL's summary", "Run RANGER-DTL without -s."),
    (r"\AS:\d+\nSL:\d+\n", "a count of events", "Use the run's .xml or .nhx file."),
    (r"\A#from\tto\tfreq", "ALE's table of transfers", "Use the run's .uml_rec or .ml_rec file."),
)


def _kind(source: Source) -> tuple[str, str] | None:
    return next(((what, hint) for mark, what, hint in _KINDS if re.search(mark, source.head)), None)


def _refuse(source: Source) -> NoReturn:
    what, hint = _kind(source) or ("of an unknown kind", "")
    raise source.refusal(f"this is {what}, which holds no reconciled tree", hint)


FORMAT = Format(
    "unusable",
    "summaries that hold no tree",
    lambda source: _kind(source) is not None,
    _refuse,
    priority=-10,
    readable=False,
)
