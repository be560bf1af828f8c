"""NOTUNG: its own format, its NHX, and the summaries that hold no tree."""

from plr_converters.notung.trees import FORMAT, NHX
from plr_tool.kit import refusing

_INSTEAD = "Use the .reconciled or .ntg file of the same run."
_SUMMARIES = {
    r"\bnD\s.*\bnL\s.*\|L\(G\)\|": ("NOTUNG's parsable summary", _INSTEAD),
    r"Gene +L\. Bound +U\. Bound|\ACOST: ": ("NOTUNG's event summary", _INSTEAD),
}

FORMATS = (FORMAT, NHX, refusing("notung-summary", _SUMMARIES))
