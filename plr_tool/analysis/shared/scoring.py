"""The one way to score pairs: `Scoring.score` gives every measure of some trees against others."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from plr_tool.analysis.shared.gene_sets import Attempt, GeneSet, gene_sets
from plr_tool.analysis.shared.scores import Matrix as Matrix
from plr_tool.analysis.shared.scores import Scores
from plr_tool.analysis.shared.settings import GENERAL_NORM, Settings, alpha_value
from plr_tool.errors import InputError
from plr_tool.measures import bounds, plr, rf
from plr_tool.measures.forest import Forest
from plr_tool.model.duplications import contracted
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats
from plr_tool.model.validation import is_vertical

Part = tuple[Sequence[int], Sequence[int], Scores]  # some rows, some columns, and their scores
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

    @classmethod
    def for_trees(
        cls, settings: Settings, reference: SpeciesTree, trees: Iterable[Reconciliation]
    ) -> "Scoring":
        tight = not settings.allow_leaf_mismatch and all(map(is_vertical, trees))
        return cls.of(settings, reference, tight)

    @property
    def columns(self) -> list[str]:
        return self.settings.columns

    def kept_as(self, name: str) -> str:
        """Which of the `Settings.kept_columns` the whole run's table shows under this name."""
        return GENERAL_NORM if name == "plr_norm" and not self.tight else name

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
                else "a tree has transfers or is not time-consistent"
            ),
            "max": "plr_norm is relative to the family's largest value",
            "parle": "plr_norm uses parle's bound",
        }[self.bound_name]

    def score(self, rows: Sequence[Attempt], columns: Sequence[Attempt] | None = None) -> Scores:
        """Each of `rows` against each of `columns`, or without those against each other."""
        every = rows if columns is None else [*rows, *columns]
        sets = gene_sets(every, self.settings.allow_leaf_mismatch)
        if sets and len(sets[0].trees) == len(every):  # the usual case: all have the same genes
            trees = self._contracted(sets[0].trees)
            return self._measured(trees, None if columns is None else len(rows))
        if columns is None:
            return self.assembled((len(rows), len(rows)), list(self._among(sets)))
        parts = [
            (one.places, other.places, self._measured(both, len(one.trees)))
            for one, other, both in self._comparable(rows, columns)
        ]
        return self.assembled((len(rows), len(columns)), parts)

    def _among(self, sets: list[GeneSet]) -> Iterator[Part]:
        for one in sets:
            yield one.places, one.places, self._measured(self._contracted(one.trees))
        for one, other in combinations(sets, 2):
            if both := self._as_compared(one, other):
                scores = self._measured(both, len(one.trees))
                yield one.places, other.places, scores
                yield other.places, one.places, scores.transposed()

    def _comparable(
        self, rows: Sequence[Attempt], columns: Sequence[Attempt]
    ) -> Iterator[tuple[GeneSet, GeneSet, list[Reconciliation]]]:
        sides = (gene_sets(side, self.settings.allow_leaf_mismatch) for side in (rows, columns))
        for one, other in product(*sides):
            if both := self._as_compared(one, other):
                yield one, other, both

    def _as_compared(self, one: GeneSet, other: GeneSet) -> list[Reconciliation]:
        """The trees of both, or none if they cannot be compared."""
        trees = one.trees + other.trees
        if one.species != other.species:
            common = one.common_genes(other) if self.settings.shared_genes else None
            if not common or one.disagrees_with(other):
                return []
            trees = [tree.restricted(common) for tree in trees]
        return self._contracted(trees)

    def _contracted(self, trees: list[Reconciliation]) -> list[Reconciliation]:
        return list(map(contracted, trees)) if self.settings.ldr else trees

    def _measured(self, trees: list[Reconciliation], rows: int | None = None) -> Scores:
        """Trees on the same genes: all against all, or the first `rows` against the others."""
        settings, forest = self.settings, Forest.of(trees)
        counted = self._components(forest, rows)
        bound = self.plr_bound(trees[0])
        general = replace(self, tight=False).plr_bound(trees[0]) if self.tight else bound
        constants = {"genes": forest.gene_count, "plr_bound": bound, "general_bound": general}
        if further := settings.further_measures:
            counted |= rf.distances(further, trees, rows, settings.unrooted, settings.threads)
            for name in further:
                constants[f"{name}_bound"] = rf.bound(name, forest.gene_count, settings.unrooted)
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
        settings, genes = self.settings, len(tree.genes)
        if settings.normalize == "parle":
            return bounds.parle_bound(len(tree.species_tree.species), genes, self.alpha)
        if self.tight:
            path = bounds.tight_path_bound(tree, settings.use_lengths)
        else:
            path = bounds.general_path_bound(
                tree, settings.use_lengths, settings.allow_leaf_mismatch
            )
        return bounds.plr_bound(path, genes, self.alpha)

    def assembled(self, shape: tuple[int, int], parts: Sequence[Part]) -> Scores:
        """One whole from parts that each have one set of genes. Other pairs are not comparable."""
        further, counted, constants = self.settings.further_measures, {}, {}
        for name in ("path_from", "label_from", "path_to", "label_to", *further):
            types = {scores.counted[name].dtype for *_, scores in parts}
            counted[name] = np.zeros(shape, np.result_type(np.uint8, *types))
        for name in ("genes", *(f"{one}_bound" for one in ("plr", "general", *further))):
            constants[name] = np.array([0, *(scores.constants[name] for *_, scores in parts)])
        kinds = np.zeros(shape, np.min_scalar_type(len(parts)))
        for kind, (rows, columns, scores) in enumerate(parts, 1):
            cells = np.ix_(rows, columns)
            kinds[cells] = kind
            for name, values in scores.counted.items():
                counted[name][cells] = values
        return Scores(self.alpha, self.settings.normalize == "max", counted, constants, kinds)

    def pair(self, one: Reconciliation, other: Reconciliation) -> list[Reconciliation]:
        """Two comparable trees as they are compared."""
        if self.settings.shared_genes:
            one, other = one.restricted(set(other.genes)), other.restricted(set(one.genes))
        return self._contracted([one, other])

    def node_costs(
        self, one: Reconciliation, other: Reconciliation
    ) -> tuple[plr.NodeCosts, plr.NodeCosts]:
        """From one to the other, and back."""
        (one, other), use_lengths = self.pair(one, other), self.settings.use_lengths
        return plr.node_costs(one, other, use_lengths), plr.node_costs(other, one, use_lengths)

    def located(
        self, rows: Sequence[Attempt], columns: Sequence[Attempt]
    ) -> Iterator[tuple[Floats, Floats]]:
        """`plr.located` of some trees against others, for each part that is comparable."""
        for one, _, both in self._comparable(rows, columns):
            yield plr.located(*Forest.of(both).split(len(one.trees)))
