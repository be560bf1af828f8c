"""Random reconciliations of fixed genes: the paper's Algorithm 2."""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from plr_tool.errors import InputError, Origin
from plr_tool.model.events import DUPLICATION, EXTANT, SPECIATION
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree

DECAY, SPECIATION_CHANCE = 0.7, 0.5  # the paper's


def simulate(
    species: SpeciesTree | int,
    model: str,
    max_genes: int,
    count: int,
    decay: float,
    speciation_chance: float,
    seed: int,
) -> list[History]:
    """Histories of one set of genes, in a given tree or in one of so many species."""
    rng = random.Random(seed)
    tree = random_species_tree(species, model, rng) if isinstance(species, int) else species.living
    genes = random_genes(tree, max_genes, rng)
    return [random_history(tree, genes, rng, decay, speciation_chance) for _ in range(count)]


def random_species_tree(count: int, model: str, rng: random.Random) -> SpeciesTree:
    """A Yule tree, or one from AsymmeTree's innovation model, with the species s1, s2, …"""
    tree = (_yule if model == "yule" else _innovation)(count, rng).living
    numbers = np.cumsum(tree.is_leaf).tolist()
    labels = tuple(f"s{k}" if leaf else "" for k, leaf in zip(numbers, tree.is_leaf, strict=True))
    return replace(tree, labels=labels, origin=Origin(f"the {model} species tree")).fully_labelled


def _yule(count: int, rng: random.Random) -> SpeciesTree:
    import dendropy
    from dendropy.model.birthdeath import uniform_pure_birth_tree

    from plr_tool.io.dendropy_trees import species_from_dendropy

    taxa = dendropy.TaxonNamespace(map(str, range(count)))
    return species_from_dendropy(uniform_pure_birth_tree(taxa, rng=rng), Origin())


def _innovation(count: int, rng: random.Random) -> SpeciesTree:
    from plr_tool.io.asymmetree_trees import species_from_asymmetree

    try:
        from asymmetree.treeevolve import species_tree_n
    except ImportError:
        raise InputError(
            "the innovation model needs AsymmeTree",
            hint="Install plr-tool with its extra: pip install '.[asymmetree]'",
        ) from None
    # AsymmeTree draws from the global generators.
    random.seed(rng.getrandbits(32))
    np.random.seed(rng.getrandbits(32))
    return species_from_asymmetree(species_tree_n(count, innovation=True))


def random_genes(tree: SpeciesTree, most: int, rng: random.Random) -> dict[str, int]:
    """From 1 to `most` genes in each species, with the leaf of each."""
    return {
        f"{name}_{copy}": leaf
        for name, leaf in tree.leaf_by_name.items()
        for copy in range(1, rng.randint(1, most) + 1)
    }


class _Pool:
    """The genes still without a parent, from which pairs are drawn with weight exp(−decay·d).

    That weight is a product over the path between two species, so sums kept per species node give
    an exact draw in one walk down the tree, and an update in one walk up.
    """

    def __init__(self, tree: SpeciesTree, homes: Sequence[int], decay: float, rng: random.Random):
        self.children, self.parent = tree.children, tree.parent.tolist()
        self.step, self.rng = math.exp(-decay), rng
        self.genes: list[list[int]] = [[] for _ in self.parent]
        for gene, home in enumerate(homes):
            self.genes[home].append(gene)
        self.reach = [0.0] * tree.size  # the genes below a node, each weighted by its path up to it
        self.meeting = [0.0] * tree.size  # the pairs whose path turns at a node
        self.total = [0.0] * tree.size  # the pairs below a node
        for node in range(tree.size):
            self._refresh(node)

    def _parts(self, node: int) -> list[float]:
        """The weight of the genes in the node itself, then of those below each child."""
        return [len(self.genes[node]), *(self.step * self.reach[c] for c in self.children[node])]

    def _pairs(self, parts: list[float]) -> list[float]:
        """For each part, its pairs with earlier parts; for the first, its pairs within."""
        across = (part * before for part, before in zip(parts[1:], accumulate(parts), strict=False))
        return [parts[0] * (parts[0] - 1) / 2, *across]

    def _refresh(self, node: int) -> None:
        parts = self._parts(node)
        self.reach[node], self.meeting[node] = sum(parts), sum(self._pairs(parts))
        self.total[node] = self.meeting[node] + sum(self.total[c] for c in self.children[node])

    def _refresh_upwards(self, node: int, top: int = -1) -> None:
        while node != top:
            self._refresh(node)
            node = self.parent[node]

    def _choose(self, weights: list[float]) -> int:
        return self.rng.choices(range(len(weights)), weights)[0]

    def _take(self, top: int, part: int) -> tuple[int, int]:
        """Remove a gene from one part of a node: the gene, and its species."""
        node = top
        while part:
            node = self.children[node][part - 1]
            part = self._choose(self._parts(node))
        genes, index = self.genes[node], self.rng.randrange(len(self.genes[node]))
        genes[index], genes[-1] = genes[-1], genes[index]
        gene = genes.pop()
        self._refresh_upwards(node, top)
        return gene, node

    def join(self, new_gene: int) -> tuple[int, list[tuple[int, int]]]:
        """Replace a drawn pair by its parent: the parent's species, and the pair."""
        node = len(self.parent) - 1
        if not self.total[node] > 0:
            raise InputError("every pair's weight has become 0", hint="Use a smaller --decay.")
        while turn := self._choose(
            [self.meeting[node], *(self.total[c] for c in self.children[node])]
        ):
            node = self.children[node][turn - 1]
        parts = self._parts(node)
        second = self._choose(self._pairs(parts))
        first = self._choose(parts[:second]) if second else 0
        pair = [self._take(node, first), self._take(node, second)]
        self.genes[node].append(new_gene)
        self._refresh_upwards(node)
        return node, pair


def random_history(
    tree: SpeciesTree,
    genes: dict[str, int],
    rng: random.Random,
    decay: float = DECAY,
    speciation_chance: float = SPECIATION_CHANCE,
) -> History:
    """Join the genes two at a time, each parent at the LCA of its children."""
    count, species = len(genes), list(genes.values())
    parent, event = [-1] * (2 * count - 1), [EXTANT] * count
    pool = _Pool(tree, species, decay, rng)
    for node in range(count, 2 * count - 1):
        home, pair = pool.join(node)
        for child, _ in pair:
            parent[child] = node
        may_speciate = all(below != home for _, below in pair)
        event.append(
            SPECIATION if may_speciate and rng.random() < speciation_chance else DUPLICATION
        )
        species.append(home)
    names = [*genes, *[""] * (count - 1)]
    return History.on_tree(tree, parent, event, species, names, origin=Origin("the simulation"))
