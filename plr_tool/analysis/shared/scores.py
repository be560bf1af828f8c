"""The scores of some trees against others, kept small and worked out block by block."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plr_tool.caching import cached_property
from plr_tool.model.tree import Mask

Matrix = NDArray[Any]
CELLS_AT_ONCE = 1 << 18
_OTHER_DIRECTION = {
    "path_from": "path_to",
    "path_to": "path_from",
    "label_from": "label_to",
    "label_to": "label_from",
}


def row_blocks(rows: int, width: int) -> Iterator[slice]:
    """Runs of rows that together are small enough to work on."""
    step = CELLS_AT_ONCE // max(width, 1) + 1
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))


@dataclass(frozen=True, eq=False)
class Scores:
    """Matrices by name, with a row for each of some trees and a column for each of others.

    `scores[name]` builds a whole matrix and keeps it; `at` gives some cells and keeps nothing.
    A pair that is not comparable has 0 `genes`, and ∞ for all else.
    """

    alpha: float
    by_largest: bool  # whether `x_bound`, which `x_norm` divides by, is the largest x
    # What the kernels counted, in small number types: `path_from` and `label_from` over the nodes
    # of the row's tree, `path_to` and `label_to` over the column's, and the further measures.
    counted: dict[str, Matrix]
    # What depends only on a pair's genes: `genes` and the bounds. Each is a number, or if pairs
    # differ in their genes an array, in which `kinds` has each pair's place.
    constants: dict[str, Any]
    kinds: Matrix | None = None  # 0 for a pair that is not comparable
    largest_among: Mask | None = None  # the pairs that count for the largest, if not all do
    _whole: dict[str, Matrix] = field(default_factory=dict, init=False, repr=False)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.counted["path_from"].shape

    def __getitem__(self, name: str) -> Matrix:
        if name not in self._whole:
            whole = np.empty(self.shape)
            for rows in row_blocks(*self.shape):
                (whole[rows],) = self.at([name], rows)
            self._whole[name] = whole
        return self._whole[name]

    def comparable(self, cells: Any) -> Mask:
        """Which of the cells that a NumPy index picks have scores."""
        if self.kinds is None:
            return np.ones_like(self.counted["label_from"][cells], bool)
        comparable: Mask = self.kinds[cells] > 0
        return comparable

    def at(self, names: Sequence[str], cells: Any) -> Matrix:
        """These scores of the cells that a NumPy index picks, one after another."""
        known = self._before_normalising(cells)
        if self.by_largest:
            known |= self._largest
        table = np.empty((len(names), *known["plr"].shape))
        for row, name in enumerate(names):
            if name.endswith("_norm"):
                measure = name.removesuffix("_norm")
                bound = known[f"{measure}_bound"]
                # A bound of 0 gives 0.
                table[row] = known[measure] / np.where(bound, bound, np.inf)
            elif name == "exact":
                table[row] = known["d_path"] + known["d_lbl"] == 0
            else:
                table[row] = known[name]
        if self.kinds is not None:
            table[:, ~self.comparable(cells)] = [[0 if one == "genes" else np.inf] for one in names]
        return table

    def _before_normalising(self, cells: Any) -> dict[str, Any]:
        known: dict[str, Any] = {name: values[cells] for name, values in self.counted.items()}
        path = known["d_path"] = np.add(known["path_from"], known["path_to"], dtype=float)
        label = known["d_lbl"] = np.add(known["label_from"], known["label_to"], dtype=float)
        # `general_norm` is PLR under the general bound.
        known["plr"] = known["general"] = self.alpha * path + (1 - self.alpha) * label
        if self.kinds is None:
            return known | self.constants
        kinds = self.kinds[cells]
        return known | {name: values[kinds] for name, values in self.constants.items()}

    @cached_property
    def _largest(self) -> dict[str, float]:
        largest = {name: 0.0 for name in self.constants if name.endswith("_bound")}
        for rows in row_blocks(*self.shape):
            known = self._before_normalising(rows)
            among = True if self.largest_among is None else self.largest_among[rows]
            for name, so_far in largest.items():
                values = known[name.removesuffix("_bound")].astype(float)
                largest[name] = values.max(where=among & ~np.isnan(values), initial=so_far)
        return largest

    def means(
        self,
        names: Sequence[str],
        rows: Sequence[int],
        sides: Sequence[Sequence[int]],
        *,
        skip_diagonal: bool = False,
    ) -> list[tuple[int, list[float]]]:
        """For each side, a list of columns: its comparable pairs with `rows`, and their means."""
        columns = np.array([column for side in sides for column in side])
        if len(rows) == 1 and len(columns) == len(sides) and not skip_diagonal:  # no samples
            pairs = self.at(["genes", *names], (rows[0], columns)).T.tolist()
            return [(int(genes > 0), values) for genes, *values in pairs]
        side_of = np.array([number for number, side in enumerate(sides) for _ in side])
        sums, counts = np.zeros((len(names), len(sides))), np.zeros(len(sides), int)
        for block in row_blocks(len(rows), len(columns)):
            cells = np.array(rows[block])[:, None], columns
            counted = self.comparable(cells)
            if skip_diagonal:
                counted &= cells[0] != cells[1]
            side = side_of[counted.nonzero()[1]]
            counts += np.bincount(side, minlength=len(sides))
            sums += [
                np.bincount(side, one, len(sides)) for one in self.at(names, cells)[:, counted]
            ]
        means = sums / np.maximum(counts, 1)
        return list(zip(counts.tolist(), means.T.tolist(), strict=True))

    def transposed(self) -> "Scores":
        """The columns against the rows, where all pairs have the same genes."""
        counted = {_OTHER_DIRECTION.get(name, name): one.T for name, one in self.counted.items()}
        return replace(self, counted=counted)
