"""The scores of some trees against others, kept small and worked out block by block."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plr_tool.caching import cached_property

Matrix = NDArray[Any]
CELLS_AT_ONCE = 1 << 18
_SUMS = {"d_path": ("path_from", "path_to"), "d_lbl": ("label_from", "label_to")}


def row_blocks(rows: int, width: int) -> Iterator[slice]:
    """Runs of rows that together are small enough to work on."""
    step = CELLS_AT_ONCE // max(width, 1) + 1
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))


def normalised(values: Matrix, bound: Matrix | float) -> Matrix:
    """0 where the bound is 0; ∞ and NaN stay as they are."""
    finite = np.isfinite(values)
    out = np.where(finite, 0.0, values)
    result: Matrix = np.divide(values, bound, out=out, where=finite & (bound > 0))
    return result


@dataclass(frozen=True, eq=False)
class Scores(Mapping[str, Matrix]):
    """Matrices by name, with a row for each of some trees and a column for each of others.

    `scores[name]` builds a whole matrix and keeps it; `at` gives some cells and keeps nothing.
    A pair that is not comparable has 0 `genes`, and ∞ for all else.
    """

    alpha: float
    by_largest: bool  # whether `x_norm` divides by the largest x, not by `x_bound`
    # What the kernels counted, in small number types: `path_from` and `label_from` over the nodes
    # of the row's tree, `path_to` and `label_to` over the column's, and the further measures.
    counted: dict[str, Matrix]
    # What depends only on the genes of a pair, for each kind of pair: `genes` and the bounds.
    constants: dict[str, list[float]]
    kinds: Matrix | None = None  # each pair's place in those lists; None if there is one kind
    _whole: dict[str, Matrix] = field(default_factory=dict, init=False, repr=False)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.counted["path_from"].shape

    @cached_property
    def _names(self) -> list[str]:
        norms = [one.replace("_bound", "_norm") for one in self.constants if "_bound" in one]
        return [*self.counted, *self.constants, *_SUMS, "plr", *norms]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, name: str) -> Matrix:
        if name not in self._whole:
            whole = np.empty(self.shape)
            for rows in row_blocks(*self.shape):
                (whole[rows],) = self.at([name], rows)
            self._whole[name] = whole
        return self._whole[name]

    def at(self, names: Sequence[str], cells: Any) -> list[Matrix]:
        """These scores of the cells that a NumPy index picks."""
        known: dict[str, Matrix] = {}
        scores = [self._score(name, cells, known) for name in names]
        if self.kinds is None:
            return scores
        genes = self._score("genes", cells, known)
        return [
            values if name in self.constants else np.where(genes > 0, values, np.inf)
            for name, values in zip(names, scores, strict=True)
        ]

    def _score(self, name: str, cells: Any, known: dict[str, Matrix]) -> Matrix:
        """As `at`, but a pair that is not comparable has counted nothing."""
        if name in known:
            return known[name]
        values: Matrix
        measure, _, ending = name.rpartition("_")
        if name in self.counted:
            values = self.counted[name][cells].astype(float)
        elif name in _SUMS:
            forth, back = _SUMS[name]
            values = np.add(self.counted[forth][cells], self.counted[back][cells], dtype=float)
        elif name == "plr":
            values = self.alpha * self._score("d_path", cells, known)
            values += (1 - self.alpha) * self._score("d_lbl", cells, known)
        elif ending == "norm":
            bound = self._score(f"{measure}_bound", cells, known)
            values = normalised(self._score(measure, cells, known), bound)
        elif ending == "bound" and self.by_largest:
            values = np.full(self._score(measure, cells, known).shape, self._largest[measure])
        elif self.kinds is None:
            shape = self.counted["label_from"][cells].shape
            values = np.full(shape, self.constants[name][0], float)
        else:
            values = np.array(self.constants[name], float)[self.kinds[cells]]
        known[name] = values
        return values

    @cached_property
    def _largest(self) -> dict[str, float]:
        measures = [one.removesuffix("_bound") for one in self.constants if "_bound" in one]
        largest = dict.fromkeys(measures, 0.0)
        for rows in row_blocks(*self.shape):
            for name, values in zip(measures, self.at(measures, rows), strict=True):
                largest[name] = values.max(where=np.isfinite(values), initial=largest[name])
        return largest

    def transposed(self) -> "Scores":
        """The columns against the rows."""
        swapped = {one: other for two in _SUMS.values() for one, other in (two, two[::-1])}
        counted = {swapped.get(name, name): values.T for name, values in self.counted.items()}
        kinds = None if self.kinds is None else self.kinds.T
        return Scores(self.alpha, self.by_largest, counted, self.constants, kinds)

    @classmethod
    def assembled(cls, shape: tuple[int, int], parts: list[tuple[Any, "Scores"]]) -> "Scores":
        """One whole from the cells of parts, each of one kind. Other pairs are not comparable."""
        first = parts[0][1]
        counted = {
            name: np.zeros(shape, np.result_type(*{one.counted[name].dtype for _, one in parts}))
            for name in first.counted
        }
        constants = {name: [0 if name == "genes" else np.inf] for name in first.constants}
        kinds = np.zeros(shape, np.min_scalar_type(len(parts)))
        for kind, (cells, part) in enumerate(parts, 1):
            kinds[cells] = kind
            for name, values in part.counted.items():
                counted[name][cells] = values
            for name, (value,) in part.constants.items():
                constants[name].append(value)
        return cls(first.alpha, first.by_largest, counted, constants, kinds)
