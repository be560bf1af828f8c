"""The files that an orthogroup's tree is read with, and what they say that the run holds."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache

from plr_converters.orthofinder import files
from plr_converters.orthofinder.species import Species
from plr_converters.orthofinder.tables import Duplications, Orthogroups
from plr_tool.kit import Census, InputError, Source, SpeciesTree, newick

_ROOT = "N0"
_FEWEST_GENES = 4  # of an orthogroup that gets a tree


class Run:
    """What lies around a file of trees."""

    def __init__(self, source: Source) -> None:
        duplications = source.companion(Duplications, *files.DUPLICATIONS)
        if duplications is None:
            raise source.error(
                "it cannot be read without the run's Gene_Duplication_Events/Duplications.tsv",
                hint="Give OrthoFinder's whole results folder. Without that table, `plr reconcile` "
                "can reconcile these trees anew, but its duplications can differ from "
                "OrthoFinder's.",
            )
        self._source, self.duplications = source, duplications
        self.notes: list[str] = []
        own_tree = source.companion(_species_tree, *files.SPECIES_TREE)
        tree = own_tree or _given_tree(source)
        # Whether the species tree has the labels that the duplications refer to.
        self.is_labelled = tree is own_tree or tree.labels[-1] == _ROOT
        if not self.is_labelled:
            self.notes.append(
                "OrthoFinder's own species tree is not at hand, so the LCA mapping in the tree of "
                f"{tree.origin.file} is used: check that OrthoFinder used that tree"
            )
        self.orthogroups = self._table(files.ORTHOGROUPS)
        members = self.orthogroups or self._table(files.HIERARCHICAL_ORTHOGROUPS)
        self.species = _species(tree.fully_labelled, members)

    def _table(self, paths: Sequence[str]) -> Orthogroups | None:
        try:
            return self._source.companion(Orthogroups, *paths)
        except InputError as error:
            self.notes.append(f"a table of orthogroups is not used: {error.line}")
            return None

    @cached_property
    def census(self) -> Sequence[Census]:
        lone_genes = 0
        with suppress(InputError):  # an empty file
            unassigned = self._source.companion(Orthogroups, *files.UNASSIGNED)
            lone_genes = len(unassigned.rows) if unassigned else 0
        return _census(self.duplications, self.species, self.orthogroups, lone_genes)


_runs: dict[object, Run] = {}


def run_of(source: Source) -> Run:
    """Looking for the files costs more than reading a tree, so it is done once for a folder."""
    given = source.archive or source.run
    if given is None or source.path is None:
        return Run(source)
    place = (given, given.stamp, source.path.parts[:-1], source.given_trees)
    run = _runs.get(place)
    if run is None:
        _runs.clear()
        run = _runs[place] = Run(source)
    return run


_species = lru_cache(maxsize=4)(Species)


def _species_tree(source: Source) -> SpeciesTree:
    return newick.scan_one(source, 0, len(source.text)).species_tree(source.origin())


def _given_tree(source: Source) -> SpeciesTree:
    if not source.given_trees:
        raise source.error(
            "it cannot be read without the run's Species_Tree/SpeciesTree_rooted_node_labels.txt",
            hint="Give OrthoFinder's whole results folder, or that tree with -s.",
        )
    return max(source.given_trees, key=lambda tree: tree.labels[-1] == _ROOT)


@lru_cache(maxsize=4)
def _census(
    duplications: Duplications, species: Species, table: Orthogroups | None, lone_genes: int
) -> tuple[Census, ...]:
    found = []
    sizes: dict[str, int] = {}
    if table:
        columns = list(species.columns(table))
        for name in table.rows:
            sizes[name] = sum(genes.count(",") + 1 for _, genes in table.lists([name], columns))
        needed = {
            name
            for name, genes in sizes.items()
            if genes >= _FEWEST_GENES or name in duplications.rows
        }
        found.append(Census(table.name, sizes, "fewer than four genes", needed, lone_genes))
    if others := [name for name in duplications.rows if name not in sizes]:
        found.append(Census(duplications.name, dict.fromkeys(others, 0), needed=set(others)))
    return tuple(found)
