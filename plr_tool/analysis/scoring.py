"""Every measure of every pair among trees on the same genes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plr_tool.analysis.settings import Settings, alpha_value
from plr_tool.errors import InputError
from plr_tool.measures import bounds, plr, rf
from plr_tool.measures.forest import Forest
from plr_tool.model.duplications import contracted
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree

Matrix = NDArray[Any]
NO_ELRF = "ELRF is defined for two kinds of event, and is NA for pairs with a transfer"
Scores = dict[str, Matrix]  # square matrices over the trees, by name


@dataclass(frozen=True)
class Scoring:
    """The settings, with what the run as a whole decides."""

    settings: Settings
    alpha: float
    tight: bool  # whether the tight bound holds

    @classmethod
    def of(cls, settings: Settings, reference: SpeciesTree, tight: bool) -> "Scoring":
        try:
            return cls(settings, alpha_value(settings.alpha, len(reference.species)), tight)
        except ValueError as error:
            raise InputError(str(error), reference.origin.file) from None

    @property
    def columns(self) -> list[str]:
        return self.settings.columns

    @property
    def bound_name(self) -> str:
        if self.settings.normalize != "bound":
            return self.settings.normalize
        return "tight" if self.tight else "general"

    @property
    def bound_note(self) -> str:
        """What the normalised scores were divided by."""
        return {
            "tight": "plr_norm uses the tight bound, for duplications and losses",
            "general": "plr_norm uses the general bound, since "
            + (
                "leaves may differ in species"
                if self.settings.allow_leaf_mismatch
                else "an input has transfers or is not time-consistent"
            ),
            "max": "plr_norm is relative to the family's largest value",
            "parle": "plr_norm uses parle's bound",
        }[self.bound_name]

    def score(self, trees: Sequence[Reconciliation], *, first_only: bool = False) -> Scores:
        """`genes`, the one-way `path_from` and `label_from`, and the raw scores with bounds.

        With `first_only` there is one row: the first tree against all.
        """
        settings = self.settings
        trees = [contracted(tree) for tree in trees] if settings.ldr else trees
        forest = Forest.of(trees)
        rows = forest.first_tree() if first_only else forest
        path, label = plr.components(rows, forest, settings.use_lengths, settings.threads)
        path_back, label_back = (
            plr.components(forest, rows, settings.use_lengths, settings.threads)
            if first_only
            else (path, label)
        )
        d_path, d_lbl = path + path_back.T, label + label_back.T
        constants = {
            "genes": forest.gene_count,
            "tight_limit": replace(self, tight=True).plr_bound(trees[0]),
            "general_limit": replace(self, tight=False).plr_bound(trees[0]),
        }
        constants["plr_bound"] = constants["tight_limit" if self.tight else "general_limit"]
        scores: Scores = {"path_from": path, "label_from": label, "d_path": d_path, "d_lbl": d_lbl}
        scores["plr"] = self.alpha * d_path + (1 - self.alpha) * d_lbl
        if settings.further_measures:
            further = rf.distances(trees, len(rows), settings.unrooted, settings.threads)
            for name in settings.further_measures:
                scores[name] = further[name]
                constants[f"{name}_bound"] = rf.bound(name, forest.gene_count, settings.unrooted)
        return scores | {name: np.broadcast_to(one, path.shape) for name, one in constants.items()}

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
