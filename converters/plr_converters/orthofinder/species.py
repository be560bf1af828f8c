"""Which species a gene is in.

A tree calls a gene `species_gene`, or just `gene` after -X. One species' name may begin another's,
and a gene's own name may begin with a species, so the run's tables decide wherever they can.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache

from plr_converters.orthofinder.tables import Duplication, Orthogroups
from plr_tool.kit import SpeciesTree

UNKNOWN = -1
_NOT_IN_NEWICK = re.compile(r"[:;()\[\]=]")  # OrthoFinder's trees have "_" for each
_NOT_IN_PREFIX = re.compile(r"[:;()\[\]=,. ]")


def _as_prefix(species: str) -> str:
    return _NOT_IN_PREFIX.sub("_", species)


def as_in_tree(genes: str) -> str:
    return _NOT_IN_NEWICK.sub("_", genes).strip()


def _genes_in(cell: str) -> list[str]:
    return [gene.strip() for gene in as_in_tree(cell).split(",")]


class Species:
    """A run's species tree, and the table of its orthogroups if it has one."""

    def __init__(self, tree: SpeciesTree, table: Orthogroups | None) -> None:
        self.tree, self._table = tree, table
        self._loose_nodes = {
            _as_prefix(label).lower(): node for node, label in enumerate(tree.labels)
        }
        self._nodes = {label: node for node, label in enumerate(tree.labels)}
        self._prefix_of = {leaf: _as_prefix(name) for name, leaf in tree.leaf_by_name.items()}
        self._with_prefix: dict[str, list[int]] = {}
        for leaf, prefix in self._prefix_of.items():
            self._with_prefix.setdefault(prefix, []).append(leaf)
        self._leaf_of_column = self.columns(table) if table else {}
        self.ancestor_of = lru_cache(maxsize=1 << 16)(self._ancestor_of)
        self._lca = lru_cache(maxsize=1 << 16)(tree.lca)

    def _ancestor_of(self, species: int) -> str:
        """The label of the LCA of some species, given as a bit for each."""
        first, last = (species & -species).bit_length() - 1, species.bit_length() - 1
        return self.tree.labels[int(self._lca(first, last))]

    def label(self, spelling: str) -> str | None:
        node = self.node(spelling)
        return None if node == UNKNOWN else self.tree.labels[node]

    def node(self, label: str) -> int:
        """The node that a table calls so, or UNKNOWN."""
        if label in self._nodes:
            return self._nodes[label]
        return self._loose_nodes.get(_as_prefix(label).lower(), UNKNOWN)

    def columns(self, table: Orthogroups) -> dict[int, int]:
        """The species of each column that has one."""
        nodes = enumerate(map(self.node, table.headings))
        return {column: node for column, node in nodes if node in self._prefix_of}

    def of_genes(
        self, orthogroup: str, genes: Sequence[str], duplications: Iterable[Duplication]
    ) -> tuple[list[int], list[str]]:
        """Each gene's species or UNKNOWN, and the genes for which it is a guess."""
        fitting = list(map(self._by_prefix, genes))
        row = as_in_tree(self._table.text_of(orthogroup)) if self._table else ""
        # The table has the tree's whole names only after -X, and then a prefix proves nothing.
        if set(map(len, fitting)) == {1} and genes[0] not in row:
            return [leaves[0] for leaves in fitting], []
        homes = _best_fit(genes, self._listed([orthogroup]))
        if UNKNOWN not in homes:
            return homes, []
        elsewhere = _best_fit(genes, self._all_listed)
        duplicated = self._duplicated_in_one_species(duplications)
        guessed = []
        for index, (gene, leaves) in enumerate(zip(genes, fitting, strict=True)):
            stated = (homes[index], elsewhere[index], duplicated.get(gene, UNKNOWN))
            homes[index] = next((one for one in (*stated, *leaves) if one != UNKNOWN), UNKNOWN)
            if set(stated) == {UNKNOWN} and len(leaves) > 1:
                guessed.append(gene)
        return homes, guessed

    def _listed(self, orthogroups: Iterable[str]) -> tuple[dict[str, int], dict[str, int]]:
        """The species of the table's genes, by their names with the prefix and without it."""
        prefixed: dict[str, int] = {}
        bare: dict[str, int] = {}
        columns = list(self._leaf_of_column)
        for column, cell in self._table.lists(orthogroups, columns) if self._table else ():
            leaf = self._leaf_of_column[column]
            for gene in _genes_in(cell):
                name = f"{self._prefix_of[leaf]}_{gene}"
                # A name that two species have tells nothing.
                prefixed[name] = leaf if prefixed.get(name, leaf) == leaf else UNKNOWN
                bare[gene] = leaf if bare.get(gene, leaf) == leaf else UNKNOWN
        return prefixed, bare

    @cached_property
    def _all_listed(self) -> tuple[dict[str, int], dict[str, int]]:
        return self._listed(self._table.rows if self._table else ())

    def _duplicated_in_one_species(self, duplications: Iterable[Duplication]) -> dict[str, int]:
        return {
            gene: leaf
            for row in duplications
            if (leaf := self.node(row.species)) in self._prefix_of
            for gene in _genes_in(row.genes)
        }

    def _by_prefix(self, gene: str) -> list[int]:
        """The species that begin a gene's name, the longest first."""
        leaves: list[int] = []
        while gene := gene.rpartition("_")[0]:
            leaves += self._with_prefix.get(gene, ())
        return leaves


def _best_fit(genes: Sequence[str], spellings: Iterable[Mapping[str, int]]) -> list[int]:
    """The genes' species in the spelling that has most of them: a run uses only one."""
    found = ([homes.get(gene, UNKNOWN) for gene in genes] for homes in spellings)
    return min(found, key=lambda homes: homes.count(UNKNOWN))
