"""All that a format is written with. docs/developers/plugins.md shows how.

The names in `__all__` here and in `chains`, `newick`, `numbering`, `tables`, `tagged`, `writing`
and `xml` are public. The other modules are how the core finds and calls formats.
"""

from plr_tool.errors import InputError, LeftOut, Origin, Remark, counted, quoted
from plr_tool.io.source import Source
from plr_tool.kit.folders import trees_beside
from plr_tool.kit.format import Census, FileRule, Format, refusing
from plr_tool.kit.registry import refuse_other_results
from plr_tool.kit.species_files import companion_tree
from plr_tool.labels.genes import species_in_name
from plr_tool.model.events import DUPLICATION, EVENT_NAMES, EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.history import UNSAMPLED, History, HistoryBuilder
from plr_tool.model.naming import Naming
from plr_tool.model.species import UNSAMPLED_LABEL, SpeciesTree
from plr_tool.model.tree import in_postorder

__all__ = [
    "DUPLICATION",
    "EVENT_NAMES",
    "EXTANT",
    "LOSS",
    "SPECIATION",
    "TRANSFER",
    "UNSAMPLED",
    "UNSAMPLED_LABEL",
    "Census",
    "FileRule",
    "Format",
    "History",
    "HistoryBuilder",
    "InputError",
    "LeftOut",
    "Naming",
    "Origin",
    "Remark",
    "Source",
    "SpeciesTree",
    "companion_tree",
    "counted",
    "in_postorder",
    "quoted",
    "refuse_other_results",
    "refusing",
    "species_in_name",
    "trees_beside",
]
