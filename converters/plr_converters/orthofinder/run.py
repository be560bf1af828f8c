"""The files that an orthogroup's tree is read with, and what they say that the run holds."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from plr_converters.orthofinder import files
from plr_converters.orthofinder.species import Species
from plr_converters.orthofinder.tables import Duplications, Orthogroups
from plr_tool.kit import Census, InputError, Source, SpeciesTree, newick

ROOT = "N0"
_FEWEST_GENES = 4  # of an orthogroup that gets a tree


class Run(NamedTuple):
    duplications: Duplications
    species: Species
    orthogroups: Orthogroups | None
    is_labelled: bool  # the species tree has the labels that the duplications refer to
    notes: tuple[str, ...]


def run_of(source: Source) -> Run:
    duplications = source.companion(Duplications, *files.DUPLICATIONS)
    if duplications is None:
        raise source.error(
            "it cannot be read without the run's Gene_Duplication_Events/Duplications.tsv",
            hint="Give OrthoFinder's whole results folder. Without that table, `plr reconcile` can "
            "reconcile these trees anew, but its duplications can differ from OrthoFinder's.",
        )
    notes = []
    tree = source.companion(_species_tree, *files.SPECIES_TREE)
    is_labelled = tree is not None
    if tree is None:
        tree = _given_tree(source)
        is_labelled = tree.labels[-1] == ROOT
    if not is_labelled:
        notes.append(
            "OrthoFinder's own species tree is not at hand, so the LCA mapping in the tree of "
            f"{tree.origin.file} is used: check that OrthoFinder used that tree"
        )
    try:
        orthogroups = source.companion(Orthogroups, *files.ORTHOGROUPS)
        members = orthogroups or source.companion(Orthogroups, *files.HIERARCHICAL_ORTHOGROUPS)
    except InputError as error:
        orthogroups = members = None
        notes.append(f"the table of orthogroups is not used: {error.line}")
    species = _species(tree.fully_labelled, members)
    return Run(duplications, species, orthogroups, is_labelled, tuple(notes))


_species = lru_cache(maxsize=4)(Species)


def _species_tree(source: Source) -> SpeciesTree:
    return newick.scan_one(source, 0, len(source.text)).species_tree(source.origin())


def _given_tree(source: Source) -> SpeciesTree:
    if not source.given_trees:
        raise source.error(
            "it cannot be read without the run's Species_Tree/SpeciesTree_rooted_node_labels.txt",
            hint="Give OrthoFinder's whole results folder, or that tree with -s.",
        )
    return max(source.given_trees, key=lambda tree: tree.labels[-1] == ROOT)


def census(source: Source) -> Sequence[Census]:
    run = source.parsed(run_of)
    lone_genes = 0
    if run.orthogroups:
        lone_genes = _unassigned_genes(source)
    return _census(run.duplications, run.species, run.orthogroups, lone_genes)


def _unassigned_genes(source: Source) -> int:
    try:
        return source.companion(_count_rows, *files.UNASSIGNED) or 0
    except InputError:
        return 0  # an empty file


def _count_rows(source: Source) -> int:
    return len(Orthogroups(source).rows)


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
