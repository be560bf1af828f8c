"""Compare gene tree reconciliations with the Path-Label Reconciliation (PLR) dissimilarity.

The names in ``__all__`` are the public interface; every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.3.0"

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
    "__version__",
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

if TYPE_CHECKING:
    from plr_tool.api import *
else:

    def __getattr__(name: str) -> object:
        # Loaded on first use, so that `plr --help` does not wait for NumPy.
        if name in __all__:
            return getattr(import_module("plr_tool.api"), name)
        raise AttributeError(f"module 'plr_tool' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
