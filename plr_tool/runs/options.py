"""The user's choices on how to read inputs."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from plr_tool import __version__
from plr_tool.caching import cached_property
from plr_tool.io.name_tables import read_gene_map, read_renaming
from plr_tool.io.source import Input, Source
from plr_tool.labels.genes import GeneMap
from plr_tool.labels.numbering import loosely
from plr_tool.labels.renaming import Renaming
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation, reduce
from plr_tool.model.species import SpeciesTree
from plr_tool.model.validation import require_valid
from plr_tool.runs import packing


@dataclass(frozen=True)
class ReadOptions:
    """How to read inputs."""

    species: SpeciesTree | None = None  # the reference, from -s
    species_as_before: SpeciesTree | None = None  # the same, with the old names of a renaming
    label_trees: Sequence[SpeciesTree] = ()  # from --labels-from
    plain_trees: Sequence[SpeciesTree] = ()  # that the loader found among the inputs
    formats: Mapping[str, str] = field(default_factory=dict)  # by input name; "" for all
    renaming: Renaming = field(default_factory=Renaming)
    gene_map: GeneMap = field(default_factory=GeneMap)
    # These two become `renaming.table` and `gene_map` once some of the inputs' names are known.
    rename_file: Source | None = None
    gene_map_file: Source | None = None
    names: Mapping[str, str] = field(default_factory=dict)  # from --names, by path
    family_pattern: re.Pattern[str] | None = None
    families: Sequence[str] = ()  # the only ones that are wanted
    plan_file: str | None = field(default=None, repr=False)  # where the plan is written
    exact_names: bool = False
    common_clades: bool = False
    renames_given_tree: bool = False
    gene_trees: bool = False  # plain trees are the inputs, rather than companions
    strict: bool = False
    tree_optional: bool = False  # leave a history unplaced if the user gave no tree that it needs

    @cached_property
    def given_trees(self) -> tuple[SpeciesTree, ...]:
        return (*self.label_trees, *filter(None, (self.species_as_before, self.species)))

    @property
    def has_tables(self) -> bool:
        renaming = self.renaming
        return bool(self.gene_map or renaming.table or renaming.patterns or renaming.species)

    @property
    def has_table_files(self) -> bool:
        return bool(self.rename_file or self.gene_map_file)

    @cached_property
    def digest(self) -> str:
        """Changes whenever a choice does."""
        trees = [packing.content_of(tree) for tree in (*self.given_trees, *self.plain_trees)]
        return packing.digest((__version__, self, trees))

    def with_tables(
        self, histories: Sequence[History], trees: Sequence[SpeciesTree]
    ) -> tuple["ReadOptions", list[str]]:
        """With the user's tables read as these inputs suggest, and what had to be assumed."""
        genes = {name for history in histories for name in history.names} - {""}
        every = (*trees, *self.given_trees, *self.plain_trees)
        species = {loosely(name) for tree in every for name in tree.species}
        gene_map, table, notes = self.gene_map, self.renaming.table, list[str]()
        if self.gene_map_file:
            found, notes = read_gene_map(
                self.gene_map_file, genes, lambda one: loosely(one) in species
            )
            gene_map = GeneMap(found)
        if self.rename_file:
            table, more = read_renaming(self.rename_file, genes)
            notes += more
        renaming = replace(self.renaming, table=table)
        read = replace(self, rename_file=None, gene_map_file=None)
        return replace(read, gene_map=gene_map, renaming=renaming), notes

    def renaming_species(self, names: Mapping[str, str]) -> "ReadOptions":
        """With --rename-species. The user's trees may have either names, and serve under both."""
        if not names:
            return self
        back = {new: old for old, new in names.items()}

        def as_before(tree: SpeciesTree) -> SpeciesTree:
            return tree.renamed(back) if names.keys().isdisjoint(tree.species) else tree

        species = self.species and self.species.renamed(names)
        before = self.species and as_before(self.species)
        labels = [*self.label_trees, *map(as_before, self.label_trees)]
        return replace(
            self,
            species=species,
            renames_given_tree=species is not self.species,
            species_as_before=None if before is species else before,
            label_trees=list(dict.fromkeys(labels)),
            renaming=replace(self.renaming, species=names),
        )

    def format_of(self, one: Input, method: str) -> str | None:
        """The format that the user chose for a file, or for the run that it is in."""
        if not self.formats:
            return None
        names = (PurePath(one.path).name, PurePath(one.name).name)
        keys = (one.name, one.path, *names, method, one.run_name, "")
        return next((self.formats[key] for key in keys if key in self.formats), None)

    def open(self, one: Input) -> Source:
        return one.open((*self.given_trees, *self.plain_trees))

    def reduce(self, history: History, label: str) -> Reconciliation:
        reconciliation = reduce(history, label)
        if self.strict:
            require_valid(reconciliation)
        return reconciliation
