"""RANGER-DTL, its aggregates, and the summaries that hold no tree."""

from plr_converters.ranger import aggregate, output
from plr_tool.kit import refusing

_SUMMARIES = {
    "Optimal Rootings for Gene Tree": ("OptRoot's list of rootings", "Run Ranger-DTL on one."),
    "Total reconciliation cost:": ("RANGER-DTL's summary", "Run RANGER-DTL without -s."),
}

FORMATS = (output.FORMAT, aggregate.FORMAT, refusing("ranger-summary", _SUMMARIES))
