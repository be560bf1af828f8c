"""Every measure of every pair among trees on the same genes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from plr_tool.analysis.shared.scores import Matrix as Matrix
from plr_tool.analysis.shared.scores import Scores
from plr_tool.analysis.shared.settings import Settings, alpha_value
from plr_tool.errors import InputError
from plr_tool.measures import bounds, plr, rf
from plr_tool.measures.forest import Forest
from plr_tool.model.duplications import contracted
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree

_FEW_TREES = 8
NO_ELRF = "ELRF is defined for two kinds of event, and is NA for pairs with a transfer"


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

    def score(self, trees: Sequence[Reconciliation], rows: int | None = None) -> Scores:
        """All trees against all, or the first `rows` of them against the others."""
        settings = self.settings
        trees = [contracted(tree) for tree in trees] if settings.ldr else trees
        forest = Forest.of(trees)
        counted = self._components(forest, rows)
        bound = self.plr_bound(trees[0])
        general = replace(self, tight=False).plr_bound(trees[0]) if self.tight else bound
        constants: dict[str, list[float]] = {
            "genes": [forest.gene_count],
            "tight_limit": [bound],  # where that does not hold, the general one stands in
            "general_limit": [general],
            "plr_bound": [bound],
        }
        if further := settings.further_measures:
            counted |= rf.distances(further, trees, rows, settings.unrooted, settings.threads)
            for name in further:
                constants[f"{name}_bound"] = [rf.bound(name, forest.gene_count, settings.unrooted)]
        return Scores(self.alpha, settings.normalize == "max", counted, constants)

    def _components(self, forest: Forest, rows: int | None) -> dict[str, Matrix]:
        options = (self.settings.use_lengths, self.settings.threads)
        if rows and len(forest) > _FEW_TREES:
            some, others = forest.split(rows)
            forth = plr.components(some, others, *options)
            back = plr.components(others, some, *options)
        else:
            # A few trees take one pass, whichever of their pairs are wanted.
            forth = back = path, label = plr.components(forest, forest, *options)
            if rows:
                forth = path[:rows, rows:], label[:rows, rows:]
                back = path[rows:, :rows], label[rows:, :rows]
        return {
            "path_from": forth[0],
            "label_from": forth[1],
            "path_to": back[0].T,
            "label_to": back[1].T,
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
