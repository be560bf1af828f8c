"""The public functions, thin over `analysis` as the commands are. Import them from `plr_tool`."""

from plr_tool.api.comparing import Distance, compare, isomorphic, matrix, node_costs
from plr_tool.api.consensus import consensus
from plr_tool.api.events import events
from plr_tool.api.inputs import Sheet, read_species
from plr_tool.api.jobs import benchmark
from plr_tool.api.orthologs import orthologs
from plr_tool.api.study import study
from plr_tool.api.table import Table
from plr_tool.api.trees import (
    from_asymmetree,
    from_dendropy,
    read,
    reconcile,
    simulate,
    to_dendropy,
    write,
)
from plr_tool.errors import InputError, PlrWarning
from plr_tool.io.source import Source
from plr_tool.kit.format import Format
from plr_tool.model.events import Event
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree


def _as_svg(tree: Reconciliation) -> str:
    from plr_tool.report.pages.drawing import svg

    return svg(tree)


# Jupyter then shows a reconciliation inside its species tree. The model itself knows no drawing.
Reconciliation._repr_svg_ = _as_svg  # type: ignore[attr-defined]

__all__ = [
    "Distance",
    "Event",
    "Format",
    "History",
    "InputError",
    "PlrWarning",
    "Reconciliation",
    "Sheet",
    "Source",
    "SpeciesTree",
    "Table",
    "benchmark",
    "compare",
    "consensus",
    "events",
    "from_asymmetree",
    "from_dendropy",
    "isomorphic",
    "matrix",
    "node_costs",
    "orthologs",
    "read",
    "read_species",
    "reconcile",
    "simulate",
    "study",
    "to_dendropy",
    "write",
]
