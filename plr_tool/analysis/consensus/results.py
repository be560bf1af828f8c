"""The medians of all families, read back one at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from plr_tool.analysis.consensus.family import FamilyMedian, family_median
from plr_tool.analysis.convert import Conversion, Preparing
from plr_tool.analysis.shared.scoring import Scoring
from plr_tool.analysis.shared.settings import Settings, alpha_value
from plr_tool.errors import counted
from plr_tool.io.tables import Cell
from plr_tool.kit.registry import named
from plr_tool.model.events import EVENT_NAMES
from plr_tool.model.history import UNSAMPLED, UNSTATED, History
from plr_tool.model.species import UNSAMPLED_LABEL, SpeciesTree
from plr_tool.runs.load import Results, Runs
from plr_tool.runs.notes import Warnings, left_out_first

SUPPORT_COLUMNS = (
    "family",
    "genes",
    "gene_1",
    "gene_2",
    "event",
    "species",
    "recipient",
    "clade_support",
    "event_support",
    "support",
    "recipient_support",
)


class _Prepared(Sequence[History]):
    """The medians' histories, read from disk as a writer goes through them."""

    def __init__(self, families: Results[FamilyMedian], preparing: Preparing) -> None:
        self._families, self._preparing = families, preparing
        self._tree = preparing.tree_for(families.species)

    def __len__(self) -> int:
        return len(self._families)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[one] for one in range(len(self))[index]]
        history = self._families[index][1].history
        return self._preparing.prepared(history, self._tree, Warnings())


class _OnePerFamily(Conversion):
    def _by_family(self) -> Iterator[tuple[str, str, list[History]]]:
        return (("", history.family, [history]) for history in self.histories)


@dataclass(frozen=True)
class Consensus:
    families: Results[FamilyMedian]
    settings: Settings
    warnings: list[str]

    @property
    def species(self) -> SpeciesTree:
        return self.families.species

    @property
    def alpha(self) -> float:
        return alpha_value(self.settings.alpha, len(self.species.species))

    @property
    def notes(self) -> list[str]:
        return self.families.notes

    def conversion(self, preparing: Preparing) -> Conversion:
        """The medians made ready for a format, with `support` on their inner nodes."""
        return _OnePerFamily(
            named(preparing.to), _Prepared(self.families, preparing), list(self.warnings)
        )

    def support_rows(self) -> Iterator[list[Cell]]:
        """A row of SUPPORT_COLUMNS for each inner node, from the root down."""
        names: dict[int, str | None] = dict(enumerate(self.species.display_names))
        names |= {UNSAMPLED: UNSAMPLED_LABEL, UNSTATED: None}
        for family, median in self.families:
            tree = median.tree
            for node in tree.preorder[np.logical_not(tree.is_leaf[tree.preorder])].tolist():
                yield [
                    family,
                    int(tree.leaf_counts[node]),
                    tree.names[tree.first_leaf[node]],
                    tree.names[tree.last_leaf[node]],
                    EVENT_NAMES[tree.event[node]],
                    names[tree.species[node]],
                    names[median.recipient[node]],
                    *median.supports[node].tolist(),
                ]


def consensus(runs: Runs, settings: Settings, *, with_doubts: bool = False) -> Consensus:
    """The median of every family. Only a report needs `with_doubts`."""
    Scoring.of(settings, runs.species, tight=True)  # raises if α does not suit the tree
    runs.species.edge_weights(settings.use_lengths)  # raises if lengths are missing
    families = runs.each_family(partial(family_median, settings=settings, with_doubts=with_doubts))
    warnings = list(families.warnings)
    if alone := sum(sum(median.samples.values()) == 1 for _, median in families):
        warnings.append(
            f"{alone:,} of {counted(len(families), 'family')} had a single reconciliation, "
            "which is its own median; its supports of 1 mean nothing"
        )
    return Consensus(families, settings, left_out_first(warnings))
