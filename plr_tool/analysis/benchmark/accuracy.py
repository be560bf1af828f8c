"""Precision and recall against the reference, which also see what PLR does not."""

from collections.abc import Iterator, Sequence

import numpy as np

from plr_tool.analysis.shared import comparison as compare
from plr_tool.analysis.shared.scoring import Matrix
from plr_tool.io.tables import Cell
from plr_tool.measures.accuracy import KINDS, Claims, claims, rates, tally
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.restriction import restricted_history

ACCURACY_COLUMNS = (
    "method",
    "what",
    "families",
    "true",
    "inferred",
    "matched",
    "precision",
    "recall",
    "f1",
)
Pair = tuple[compare.ComparedFamily, int, int]  # the reference's tree and a method's


class Tallies:
    """Counts the pairs of one family. A tree that is in several pairs is gone through once."""

    def __init__(self) -> None:
        self._claims: dict[tuple[Reconciliation, frozenset[str]], Claims] = {}

    def mean(self, pairs: Sequence[Pair]) -> Matrix:
        """[kind, true or inferred or matched], averaged over the pairs."""
        counts = []
        for part, a, b in pairs:
            sides = zip((part.trees[a], part.trees[b]), part.pair(a, b), strict=True)
            counts.append(tally(*(self._claims_of(whole, compared) for whole, compared in sides)))
        return np.array(np.mean(counts, axis=0))

    def _claims_of(self, whole: Reconciliation, compared: Reconciliation) -> Claims:
        genes = frozenset(compared.genes)
        if (whole, genes) not in self._claims:
            history = whole.history or whole.as_history()
            if len(genes) < len(whole.genes):
                history = restricted_history(history, genes)
            self._claims[whole, genes] = claims(compared, history)
        return self._claims[whole, genes]


def accuracy_rows(method: str, families: int, counts: Matrix) -> Iterator[list[Cell]]:
    """A row of ACCURACY_COLUMNS for each kind, from counts that are summed over the families."""
    for kind, own in zip(KINDS, counts.tolist(), strict=True):
        yield [method, kind, families, *own, *rates(*own)]
