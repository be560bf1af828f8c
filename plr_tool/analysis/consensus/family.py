"""The consensus of one family."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plr_tool.analysis.consensus.branches import median_history
from plr_tool.analysis.consensus.doubts import Doubt, doubts, recipient_supports, reduced_recipients
from plr_tool.analysis.shared.partners import leaf_mismatch, no_partner
from plr_tool.analysis.shared.settings import Settings, alpha_value
from plr_tool.errors import InputError, LeftOut, Origin, listing
from plr_tool.measures.median import median
from plr_tool.measures.plr import node_costs
from plr_tool.model.completion import moved_to
from plr_tool.model.events import EXTANT
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation, reduce
from plr_tool.model.restriction import restricted_history
from plr_tool.model.tree import Floats, Ints
from plr_tool.runs.family import Family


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


def family_median(family: Family, settings: Settings, with_doubts: bool) -> FamilyMedian:
    by_method = family.reconciliations(in_part=settings.shared_genes)
    if not by_method:
        attempts = (one for own in family.attempts().values() for one in own)
        raise next(one for one in attempts if isinstance(one, InputError))
    trees = [tree for own in by_method.values() for tree in own]
    methods = [method for method, own in by_method.items() for _ in own]
    histories = [moved_to(tree.history or tree.as_history(), family.species) for tree in trees]
    if genes := _genes_to_keep(family, trees, settings):
        histories = [restricted_history(history, genes) for history in histories]
        trees = [tree.restricted(genes) for tree in trees]
    for tree in () if settings.allow_leaf_mismatch else trees[1:]:
        if mismatch := leaf_mismatch(tree, trees[0]):
            raise mismatch

    weights = [1 / len(by_method[method]) for method in methods]
    alpha = alpha_value(settings.alpha, len(family.species.species))
    found = median(trees, weights, alpha, settings.use_lengths)
    origin = Origin(f"the median of {family.name}")
    history = median_history(found, histories)
    history = replace(history, family=family.name, origin=origin)
    family.warnings.add_all(origin, history.notes)
    in_history = node_costs(found.tree, reduce(history), use_lengths=False).correspondent
    recipient = reduced_recipients(history)[in_history]
    supports = np.column_stack((found.supports, recipient_supports(found, recipient, histories)))
    shown, inner = np.full(history.size, np.nan), ~found.tree.is_leaf
    shown[history.prune(history.event == EXTANT)[0][in_history[inner]]] = _strictest(supports)[
        inner
    ]
    history = replace(history, supports=shown)
    return FamilyMedian(
        replace(found.tree, label=f"The median of {family.name}", origin=origin, history=history),
        recipient,
        supports,
        found.mean_plr,
        {method: len(own) for method, own in by_method.items()},
        doubts(found, recipient, trees, histories, methods) if with_doubts else [],
    )


def _genes_to_keep(
    family: Family, trees: Sequence[Reconciliation], settings: Settings
) -> frozenset[str] | None:
    """The genes that all trees have, if some have more and the user allows that."""
    by_genes = {frozenset(tree.genes): tree for tree in reversed(trees)}
    if len(by_genes) == 1:
        return None
    common, kinds = frozenset.intersection(*by_genes), list(by_genes.values())
    if not (settings.shared_genes and common):
        raise no_partner(kinds[0], kinds, settings.shared_genes)
    dropped = frozenset.union(*by_genes) - common
    family.warnings.add(
        f"family {family.name} ({listing(dropped, 3)})",
        LeftOut("genes that some inputs lack are left out of the median"),
    )
    return common
