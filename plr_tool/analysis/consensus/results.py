"""The consensus trees and supports of all families, read back one at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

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
from plr_tool.runs.notes import Warnings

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


Families = Iterable[tuple[str, FamilyMedian]]  # by name; it is gone through more than once


class _Prepared(Sequence[History]):
    """The histories of all families, read as a writer goes through them."""

    def __init__(self, families: Families, count: int, prepared: Callable[[History], Any]) -> None:
        self._families, self._count, self._prepared = families, count, prepared

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[History]:
        return (self._prepared(median.history) for _, median in self._families)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(self)[index]
        _, median = next(islice(self._families, range(self._count)[index], None))
        return self._prepared(median.history)


class _OnePerFamily(Conversion):
    def _by_family(self) -> Iterator[tuple[str, str, list[History]]]:
        return (("", history.family, [history]) for history in self.histories)


def conversion(
    families: Families, species: SpeciesTree, preparing: Preparing, warnings: Sequence[str] = ()
) -> Conversion:
    """The consensus trees made ready for a format, with `support` on their inner nodes."""
    count = len(families) if isinstance(families, Sized) else sum(1 for _ in families)
    prepared = partial(preparing.prepared, tree=preparing.tree_for(species), warnings=Warnings())
    return _OnePerFamily(named(preparing.to), _Prepared(families, count, prepared), list(warnings))


def support_rows(families: Families, species: SpeciesTree) -> Iterator[list[Cell]]:
    """A row of SUPPORT_COLUMNS for each inner node, from the root down."""
    names: dict[int, str | None] = dict(enumerate(species.display_names))
    names |= {UNSAMPLED: UNSAMPLED_LABEL, UNSTATED: None}
    for family, median in families:
        tree = median.tree
        nodes = tree.preorder[~tree.is_leaf[tree.preorder]]
        columns = (
            tree.leaf_counts,
            tree.first_leaf,
            tree.last_leaf,
            tree.event,
            tree.species,
            median.recipient,
            median.supports,
        )
        rows = zip(*(column[nodes].tolist() for column in columns), strict=True)
        for genes, first, last, event, place, recipient, supports in rows:
            yield [
                family,
                genes,
                tree.names[first],
                tree.names[last],
                EVENT_NAMES[event],
                names[place],
                names[recipient],
                *supports,
            ]


@dataclass(frozen=True)
class Consensus:
    families: Results[FamilyMedian]
    settings: Settings
    warnings: list[str]
    notes: list[str]

    @property
    def species(self) -> SpeciesTree:
        return self.families.species

    @property
    def alpha(self) -> float:
        return alpha_value(self.settings.alpha, len(self.species.species))


def consensus(runs: Runs, settings: Settings, *, with_doubts: bool = False) -> Consensus:
    """The consensus of every family. Only a report needs `with_doubts`."""
    require_usable(settings, runs.species)
    families = runs.each_family(partial(family_median, settings=settings, with_doubts=with_doubts))
    alone = single_note([sum(median.samples.values()) for _, median in families])
    return Consensus(families, settings, families.warnings, [*families.notes, *alone])


def require_usable(settings: Settings, species: SpeciesTree) -> None:
    """Raise now, rather than for every family, if α or --path does not suit the tree."""
    Scoring.of(settings, species, tight=True)
    species.edge_weights(settings.use_lengths)


def single_note(inputs: Sequence[int]) -> list[str]:
    """What to say, given how many reconciliations each family has."""
    if not (alone := inputs.count(1)):
        return []
    return [
        f"{alone:,} of {counted(len(inputs), 'family')} had a single reconciliation, and with "
        "nothing to compare it with, its supports of 1 mean nothing"
    ]
