"""The medians of all families, read back one at a time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from plr_tool.analysis.attendance import Attendance
from plr_tool.analysis.consensus.family import FamilyMedian, family_median
from plr_tool.analysis.convert import Conversion, Preparing
from plr_tool.analysis.scoring import Scoring
from plr_tool.analysis.settings import Settings, alpha_value
from plr_tool.errors import counted
from plr_tool.io.tables import Cell
from plr_tool.kit.registry import named
from plr_tool.model.events import EVENT_NAMES
from plr_tool.model.history import UNSAMPLED, UNSTATED, History
from plr_tool.model.species import UNSAMPLED_LABEL, SpeciesTree
from plr_tool.runs.notes import Warnings, left_out_first
from plr_tool.runs.runner import Work
from plr_tool.runs.streaming import Results, each_family
from plr_tool.runs.study import Study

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


@contextmanager
def consensus(
    study: Study, settings: Settings, work: Work, *, with_doubts: bool = False
) -> Iterator[Consensus]:
    """The median of every family. Only a report needs `with_doubts`."""
    job = partial(family_median, settings=settings, with_doubts=with_doubts)
    species = study.first_reference()
    Scoring.of(settings, species, tight=True)  # raises if α does not suit the tree
    species.edge_weights(settings.use_lengths)  # raises if lengths are missing
    with each_family(study, job, work) as families:
        attendance, alone = Attendance(study), 0
        for name, median in families:
            attendance.add(name, median.samples)
            alone += sum(median.samples.values()) == 1
        warnings = [*families.warnings, *attendance.warnings("whose medians are made without it")]
        if alone:
            warnings.append(
                f"{alone:,} of {counted(len(families), 'family')} had a single reconciliation, "
                "which is its own median; its supports of 1 mean nothing"
            )
        yield Consensus(families, settings, left_out_first(warnings))
