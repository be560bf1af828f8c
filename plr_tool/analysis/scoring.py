"""Every measure of every pair among trees on the same genes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plr_tool.analysis.settings import Settings
from plr_tool.measures import bounds, plr
from plr_tool.measures.forest import Forest
from plr_tool.model.reconciliation import Reconciliation

Matrix = NDArray[Any]
Scores = dict[str, Matrix]  # square matrices over the trees, by name


@dataclass(frozen=True)
class Scoring:
    """The settings, with what the run as a whole decides."""

    settings: Settings
    alpha: float
    tight: bool  # whether the tight bound holds

    @property
    def columns(self) -> list[str]:
        """The symmetric scores that tables show, in order."""
        return ["d_path", "d_lbl", "plr", "plr_norm"]

    @property
    def bound_name(self) -> str:
        if self.settings.normalize != "bound":
            return self.settings.normalize
        return "tight" if self.tight else "general"

    def score(self, trees: Sequence[Reconciliation]) -> Scores:
        """`genes`, the one-way `path_from` and `label_from`, and the raw scores with bounds."""
        settings = self.settings
        forest = Forest.of(trees)
        path, label = plr.components(forest, forest, settings.use_lengths, settings.threads)
        d_path, d_lbl = path + path.T, label + label.T
        return {
            "genes": np.broadcast_to(forest.gene_count, path.shape),
            "path_from": path,
            "label_from": label,
            "d_path": d_path,
            "d_lbl": d_lbl,
            "plr": self.alpha * d_path + (1 - self.alpha) * d_lbl,
            "plr_bound": np.broadcast_to(self.plr_bound(trees[0]), path.shape),
        }

    def plr_bound(self, tree: Reconciliation) -> float:
        settings, genes = self.settings, len(tree.leaves)
        if settings.normalize == "parle":
            return bounds.parle_bound(len(tree.species_tree.species), genes, self.alpha)
        if self.tight:
            path = bounds.tight_path_bound(tree, settings.use_lengths)
        else:
            path = bounds.general_path_bound(
                tree, settings.use_lengths, settings.allow_leaf_mismatch
            )
        return bounds.plr_bound(path, genes, self.alpha)

    def normalised(self, scores: Scores) -> Scores:
        """A family's scores, with `x_norm` for each `x` that has an `x_bound`."""
        result = dict(scores)
        for name in [key.removesuffix("_bound") for key in scores if key.endswith("_bound")]:
            values, bound = scores[name], scores[f"{name}_bound"]
            finite = np.isfinite(values)
            if self.settings.normalize == "max":
                largest = values.max(where=finite, initial=0)
                bound = result[f"{name}_bound"] = np.broadcast_to(largest, values.shape)
            result[f"{name}_norm"] = np.divide(
                values, bound, out=np.where(finite, 0.0, values), where=finite & (bound > 0)
            )
        return result
