"""Precision and recall against the reference, which also see what PLR does not."""

from collections.abc import Iterator, Sequence

import numpy as np

from plr_tool.analysis.shared.scoring import Matrix, Scoring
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
Pair = tuple[Reconciliation, Reconciliation]  # the reference's tree and a method's


def mean_tallies(contests: Sequence[Sequence[Pair]], scoring: Scoring) -> Iterator[Matrix | None]:
    """For each contest that has pairs, their mean of [kind, true or inferred or matched]."""
    known: dict[tuple[Reconciliation, frozenset[str]], Claims] = {}  # a tree is in many pairs

    def claims_of(whole: Reconciliation, compared: Reconciliation) -> Claims:
        genes = frozenset(compared.genes)
        if (whole, genes) not in known:
            history = whole.history or whole.as_history()
            if len(genes) < len(whole.genes):
                history = restricted_history(history, genes)
            known[whole, genes] = claims(compared, history)
        return known[whole, genes]

    for pairs in contests:
        counts = [tally(*map(claims_of, pair, scoring.pair(*pair))) for pair in pairs]
        yield np.mean(counts, axis=0) if counts else None


def accuracy_rows(method: str, families: int, counts: Matrix) -> Iterator[list[Cell]]:
    """A row of ACCURACY_COLUMNS for each kind, from counts that are summed over the families."""
    for kind, own in zip(KINDS, counts.tolist(), strict=True):
        yield [method, kind, families, *own, *rates(*own)]
