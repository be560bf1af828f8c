"""The consensus of one family."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from plr_tool.analysis.consensus.branches import median_history
from plr_tool.analysis.consensus.doubts import Doubt, doubts, recipient_supports
from plr_tool.analysis.consensus.inputs import Inputs
from plr_tool.analysis.shared.settings import Settings, alpha_value
from plr_tool.errors import Origin
from plr_tool.kit.writing import recipients
from plr_tool.measures.median import median
from plr_tool.measures.relations import nodes_in
from plr_tool.model.graph import SampleGraph
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.tree import Floats, Ints, ints
from plr_tool.runs.family import Family
from plr_tool.runs.graphs import graphs_of


@dataclass(frozen=True)
class FamilyMedian:
    """The arrays run over the nodes of `tree`."""

    tree: Reconciliation  # its `history` has the losses, recipients and supports
    recipient: Ints
    supports: Floats  # of the clade; its event too; its species too; a transfer's recipient too
    mean_plr: float
    samples: dict[str, int]  # how many each method gave
    doubts: list[Doubt]  # if they were asked for

    @property
    def support(self) -> Floats:
        """The one number that files and pages give a node: the strictest of its `supports`."""
        return _strictest(self.supports)

    @property
    def history(self) -> History:
        assert self.tree.history is not None
        return self.tree.history


def _strictest(supports: Floats) -> Floats:
    least: Floats = np.fmin.reduce(supports, axis=1)
    return least


def family_median(
    family: Family,
    settings: Settings,
    with_doubts: bool,
    graphs: Mapping[str, SampleGraph] | None = None,
) -> FamilyMedian:
    """The consensus of all methods, or of those in `graphs`, which are some of `graphs_of`.

    Raises `InputError` if the samples cannot be compared.
    """
    if graphs is None:
        graphs = graphs_of(family, settings.shared_genes)
    return consensus_of(family, Inputs.of(family, graphs, settings), settings, with_doubts)


def consensus_of(
    family: Family, inputs: Inputs, settings: Settings, with_doubts: bool = False
) -> FamilyMedian:
    alpha = alpha_value(settings.alpha, len(family.species.species))
    found = median(inputs.reduced, inputs.votes, alpha, settings.use_lengths)
    tree, history = found.tree, median_history(found, inputs)
    origin = Origin(f"the consensus of {family.name}")
    family.warnings.add_all(origin, history.notes)

    in_history = nodes_in(history, tree)
    recipient = ints(recipients(history))[in_history]
    supports = np.column_stack((found.supports, recipient_supports(found, inputs, recipient)))
    support, written = _strictest(supports), np.full(history.size, np.nan)
    written[in_history[~tree.is_leaf]] = support[~tree.is_leaf]
    history = history.changed(family=family.name, origin=origin, supports=written)
    return FamilyMedian(
        tree.changed(label=f"The consensus of {family.name}", origin=origin, history=history),
        recipient,
        supports,
        found.mean_plr,
        inputs.samples,
        doubts(found, inputs, recipient, support) if with_doubts else [],
    )
