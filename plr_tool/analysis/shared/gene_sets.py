"""Sorts trees by their genes, which decide what can be compared with what."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from plr_tool.errors import InputError, LeftOut
from plr_tool.model import _passes
from plr_tool.model.reconciliation import Reconciliation

Attempt = Reconciliation | InputError  # a tree, or why a sample gave none


@dataclass(frozen=True, eq=False)
class GeneSet:
    """Trees that have the same genes in the same species."""

    species: dict[str, int]  # of each gene; 0 throughout if leaves may differ in species
    trees: list[Reconciliation]
    places: list[int]  # of those trees, in the list that they were sorted from

    def common_genes(self, other: "GeneSet") -> set[str]:
        return self.species.keys() & other.species.keys()

    def disagrees_with(self, other: "GeneSet") -> bool:
        """Whether the two have a gene in different species."""
        return any(self.species[gene] != other.species[gene] for gene in self.common_genes(other))


def gene_sets(trees: Sequence[Attempt], allow_leaf_mismatch: bool) -> list[GeneSet]:
    """In the order of their first trees. No tree may repeat a gene."""
    found: list[GeneSet] = []
    by_genes: dict[frozenset[str], list[GeneSet]] = {}
    own = GeneSet({}, [], [])
    for place, tree in enumerate(trees):
        if isinstance(tree, InputError):
            continue
        genes = tree.genes
        if allow_leaf_mismatch:
            homes = [0] * len(genes)
        else:
            homes = _passes.gene_species(tree.event, tree.species)
        # A tree is usually like the one before it, and that is told without building anything.
        if len(own.species) != len(genes) or list(map(own.species.get, genes)) != homes:
            species = dict(zip(genes, homes, strict=True))
            alike = by_genes.setdefault(frozenset(genes), [])
            own = next((one for one in alike if one.species == species), GeneSet(species, [], []))
            if not own.trees:
                alike.append(own)
                found.append(own)
        own.trees.append(tree)
        own.places.append(place)
    return found


def linked(sets: list[GeneSet]) -> list[list[GeneSet]]:
    """Gene sets joined through common genes, in input order."""
    leader = list(range(len(sets)))

    def find(index: int) -> int:
        while leader[index] != index:
            leader[index] = leader[leader[index]]
            index = leader[index]
        return index

    first_with: dict[str, int] = {}
    for index, one in enumerate(sets):
        for other in {first_with.setdefault(gene, index) for gene in one.species}:
            leader[find(index)] = find(other)
    families: dict[int, list[GeneSet]] = {}
    for index, one in enumerate(sets):
        families.setdefault(find(index), []).append(one)
    return list(families.values())


def dropped_genes(sets: list[GeneSet]) -> Iterator[tuple[object, list[str]]]:
    """What --shared-genes leaves out of a family, with the origin of a tree that it concerns."""
    for one in sets:
        genes = len(one.species)
        fewest = min(filter(None, (len(one.common_genes(other)) for other in sets)))
        if fewest < genes:
            text = f"--shared-genes leaves out up to {genes - fewest:,} of its {genes:,} genes"
            yield one.trees[0].origin, [LeftOut(text)]
