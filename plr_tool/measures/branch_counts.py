"""The events of one history, counted by the species branch on which they happen."""

from plr_tool.model.counts import COUNTS as COUNTS
from plr_tool.model.counts import BranchCounts, count_events
from plr_tool.model.graph import SampleGraph
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree


def branch_counts(history: History, reference: SpeciesTree) -> BranchCounts:
    return count_events(SampleGraph.of([history]), reference)
