"""The paper's study: how the measures are distributed over pairs of random reconciliations."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from plr_tool.analysis.shared.scoring import Matrix, Scoring
from plr_tool.analysis.shared.settings import Settings, alpha_value
from plr_tool.analysis.simulate import random_genes, random_history, random_species_tree
from plr_tool.io import tables
from plr_tool.measures.rf import NAMES
from plr_tool.model.duplications import contracted
from plr_tool.model.events import DUPLICATION, SPECIATION
from plr_tool.model.reconciliation import Reconciliation, reduce

SPECIES, MAX_GENES = (10, 25, 50), (5, 10, 20)
ALPHAS = ("0", "1/n", "0.25", "0.5", "0.75", "1")
SPECIATION_CHANCES = {"more": 0.5, "fewer": 1.0}  # by how many duplications result
DATASETS = len(SPECIES) * len(MAX_GENES) * len(SPECIATION_CHANCES) * 2
KEYS = ("species", "max_genes", "duplications", "ldr")


@dataclass(frozen=True)
class Dataset:
    species: int
    max_genes: int
    duplications: str
    ldr: bool
    genes: int
    events: Matrix  # speciations and duplications of each tree
    pairs: tuple[Matrix, Matrix]
    scores: dict[str, Matrix]  # d_path, d_lbl, rf, lrf and elrf of each pair
    bounds: dict[str, float]  # by measure, and for PLR by α

    @property
    def key(self) -> tuple[tables.Cell, ...]:
        return self.species, self.max_genes, self.duplications, "yes" if self.ldr else "no"

    def values(self, which: str) -> Matrix:
        """A measure by its name, or PLR by its α."""
        if which in NAMES:
            return self.scores[which]
        alpha = alpha_value(which, self.species)
        return alpha * self.scores["d_path"] + (1 - alpha) * self.scores["d_lbl"]

    def of_max(self, which: str) -> Matrix:
        return self.values(which) / (self.values(which).max() or 1)

    def of_bound(self, which: str) -> Matrix:
        return self.values(which) / self.bounds[which]


def _measure(
    trees: list[Reconciliation], max_genes: int, duplications: str, ldr: bool, threads: int
) -> Dataset:
    species = len(trees[0].species_tree.species)
    trees = [contracted(tree) for tree in trees] if ldr else trees
    settings = Settings(threads=threads, measures=NAMES, unrooted=True)
    scores, pairs = (
        Scoring(settings, 1 / species, tight=True).score(trees),
        np.triu_indices(len(trees), 1),
    )
    bounds = {name: float(scores[f"{name}_bound"][0, 0]) for name in NAMES}
    bounds |= {
        alpha: Scoring(settings, alpha_value(alpha, species), True).plr_bound(trees[0])
        for alpha in ALPHAS
    }
    return Dataset(
        species,
        max_genes,
        duplications,
        ldr,
        len(trees[0].genes),
        np.array([[tree.count(SPECIATION), tree.count(DUPLICATION)] for tree in trees]),
        (pairs[0], pairs[1]),
        {name: scores[name][pairs] for name in ("d_path", "d_lbl", *NAMES)},
        bounds,
    )


def run(count: int, model: str, seed: int, threads: int) -> Iterator[Dataset]:
    rng = random.Random(seed)
    for species in SPECIES:
        tree = random_species_tree(species, model, rng)
        for max_genes in MAX_GENES:
            genes = random_genes(tree, max_genes, rng)
            for duplications, chance in SPECIATION_CHANCES.items():
                trees = [
                    reduce(random_history(tree, genes, rng, speciation_chance=chance))
                    for _ in range(count)
                ]
                yield from (
                    _measure(trees, max_genes, duplications, ldr, threads) for ldr in (False, True)
                )


def pair_table(datasets: list[Dataset]) -> Iterator[str]:
    yield tables.line([*KEYS, "a", "b", *datasets[0].scores, *(f"plr_{alpha}" for alpha in ALPHAS)])
    for one in datasets:
        columns = [
            one.pairs[0] + 1,
            one.pairs[1] + 1,
            *one.scores.values(),
            *map(one.values, ALPHAS),
        ]
        key = tables.line(one.key)[:-1]
        yield tables.block(len(columns[0]), [key, *map(tables.numbers, columns)])


def summary_table(datasets: list[Dataset]) -> Iterator[str]:
    yield tables.line(
        [
            *KEYS,
            "genes",
            "measure",
            "alpha",
            "mean",
            "max",
            "bound",
            "mean_of_max",
            "sd_of_max",
            "skewness",
            "mean_of_bound",
        ]
    )
    for one, which in product(datasets, (*ALPHAS, *NAMES)):
        values, scaled = one.values(which), one.of_max(which)
        measure = (which, None) if which in NAMES else ("plr", which)
        figures = (
            values.mean(),
            values.max(),
            one.bounds[which],
            scaled.mean(),
            scaled.std(),
            skewness(values),
            one.of_bound(which).mean(),
        )
        yield tables.line([*one.key, one.genes, *measure, *map(float, figures)])


def event_table(datasets: list[Dataset]) -> Iterator[str]:
    rows = ([*one.key, one.genes, *one.events.mean(0).tolist()] for one in datasets)
    return tables.lines([*KEYS, "genes", "mean_speciations", "mean_duplications"], rows)


def skewness(values: Matrix) -> float:
    return (
        float((((values - values.mean()) / values.std()) ** 3).mean()) if values.std() else np.nan
    )
