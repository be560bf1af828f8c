"""The user's choices on how to read inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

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
from plr_tool.runs.listing import Entry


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
    # By method, some files of its run, whose large families can settle how small ones are read.
    witnesses: Mapping[str, Sequence[Entry]] = field(default_factory=dict, repr=False)
    exact_names: bool = False
    common_clades: bool = False
    renames_given_tree: bool = False
    keeps_twins: bool = False  # one result in two formats counts twice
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

    def with_tables(
        self, histories: Sequence[History], trees: Sequence[SpeciesTree]
    ) -> tuple["ReadOptions", list[str]]:
        """With the user's tables read as these inputs suggest, and what had to be assumed."""
        if not self.rename_file and not self.gene_map_file:
            return self, []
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

    def format_of(self, one: Input, method: str = "") -> str | None:
        """The format that the user chose for a file, or for the run that it is in."""
        if not self.formats:
            return None
        run = one.archive.name if one.archive else method
        keys = (one.name, one.path, PurePath(one.path).name, method, run, "")
        return next((self.formats[key] for key in keys if key in self.formats), None)

    def open(self, one: Input, data: bytes | None = None) -> Source:
        return one.open(data, (*self.given_trees, *self.plain_trees))

    def reduce(self, history: History, label: str) -> Reconciliation:
        reconciliation = reduce(history, label)
        if self.strict:
            require_valid(reconciliation)
        return reconciliation
