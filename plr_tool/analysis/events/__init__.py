"""Events per species branch and per transfer route: means over samples, summed over families.

`family` counts one family, `listed` names the genes of its events, and `results` makes the tables.
"""

from plr_tool.analysis.events.family import Counts, family_counts
from plr_tool.analysis.events.listed import LIST_COLUMNS, MIN_SUPPORT
from plr_tool.analysis.events.results import ALL, BRANCH_COLUMNS, ROUTE_COLUMNS, Events

__all__ = [
    "ALL",
    "BRANCH_COLUMNS",
    "LIST_COLUMNS",
    "MIN_SUPPORT",
    "ROUTE_COLUMNS",
    "Counts",
    "Events",
    "family_counts",
]
