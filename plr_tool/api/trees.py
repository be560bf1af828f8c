"""Reconciliations in and out: files, other libraries' objects, and those that we make."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, Unpack

from plr_tool.analysis import simulate as simulation
from plr_tool.analysis.convert import Preparing, convert_runs
from plr_tool.analysis.reconcile import reconciled
from plr_tool.analysis.shared.trees import trees_in
from plr_tool.api.inputs import (
    FilePath,
    MatchingOptions,
    Methods,
    ReadingOptions,
    Sheet,
    Species,
    named_methods,
    read_species,
    reading_of,
    runs_of,
    warn,
)
from plr_tool.io import dendropy_trees
from plr_tool.io.asymmetree_trees import history_from_asymmetree
from plr_tool.io.outputs import Outputs
from plr_tool.kit.registry import installed
from plr_tool.model.reconciliation import Reconciliation, reduce
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.dendropy_histories import history_from_dendropy
from plr_tool.runs.grouping import Grouping
from plr_tool.runs.load import open_runs
from plr_tool.runs.method_names import numbered
from plr_tool.runs.notes import warnings_from
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.placing import place_one
from plr_tool.runs.reference import in_reference
from plr_tool.workers.work import Work


def read(
    path: FilePath | Sheet,
    species: Species | None = None,
    *,
    format: str | None = None,
    rename: Mapping[str, str] | None = None,
    gene_map: Mapping[str, str] | None = None,
    **options: Unpack[MatchingOptions],
) -> list[Reconciliation]:
    """Every reconciliation in a file, folder or archive; formats are told from the content.

    `species` is needed if the files hold no species tree; if given, the reconciliations are
    expressed in it. `rename` maps gene names to new ones, and `gene_map` to their species.
    Raises `InputError`; choices made on the way are reported as `PlrWarning`.
    """
    reading = reading_of(
        species, ReadingOptions(format=format, rename=rename, gene_map=gene_map, **options)
    )
    with open_runs(runs_of(named_methods(path)), reading, Work(), Grouping.SEPARATE) as runs:
        found, notes, _ = trees_in(runs)
    trees = [tree for _, tree in found]
    if reading.species:
        trees = [in_reference(tree, reading.species.living, reading.exact_names) for tree in trees]
    warn(runs.omissions + notes + warnings_from((tree.origin, tree.notes) for tree in trees))
    return trees


def write(
    reconciliations: Methods,
    path: FilePath,
    species: Species | None = None,
    *,
    to: str = "recphyloxml",
    losses: bool = True,
    ldr: bool = False,
    **options: Unpack[ReadingOptions],
) -> None:
    """Write reconciliations, or those of files, folders or archives, as `plr convert` does.

    If `path` is a folder, or ends in a slash, each family gets a file in it. What the format `to`
    cannot hold is reported as a `PlrWarning`. Raises `InputError`, and then writes nothing.
    """
    writable = sorted(name for name, one in installed().items() if one.write)
    if to not in writable:
        raise ValueError(f"to is {to!r}, which is not one of {', '.join(writable)}")
    listed, target = runs_of(named_methods(reconciliations)), os.fspath(path)
    is_folder = target.endswith(("/", os.sep)) or os.path.isdir(target)  # noqa: PTH112
    with open_runs(listed, reading_of(species, options), Work(), Grouping.SEPARATE) as runs:
        conversion = convert_runs(runs, Preparing(to, losses, ldr))
        with Outputs(path for run in listed for path in run.paths) as outputs:
            conversion.save(outputs, target, is_folder)
        warn([*runs.omissions, *conversion.warnings])


def reconcile(
    gene_trees: Methods, species: Species, **options: Unpack[ReadingOptions]
) -> list[Reconciliation]:
    """The LCA reconciliation of each gene tree: the fewest duplications and losses, no transfer.

    `gene_trees` are Newick or NEXUS files, folders or archives of them, or reconciliations.
    """
    reading = replace(reading_of(species, options), gene_trees=True)
    with open_runs(runs_of(named_methods(gene_trees)), reading, Work(), Grouping.SEPARATE) as runs:
        conversion = convert_runs(runs, Preparing("nhx"), reconciled)
        warn([*runs.omissions, *conversion.warnings])
        return [reduce(history, f"lca/{history.family}") for history in conversion.histories]


def simulate(
    species: Species | int,
    *,
    count: int = 1,
    max_genes: int = 5,
    decay: float = simulation.DECAY,
    speciation_chance: float = simulation.SPECIATION_CHANCE,
    model: Literal["yule", "innovation"] = "yule",
    seed: int = 1,
) -> list[Reconciliation]:
    """`count` random reconciliations of one set of genes, by the PLR paper's Algorithm 2.

    `species` is a tree, or the number of species in one that is drawn from `model`. The other
    options, and the trees for a given seed, are those of `plr simulate`.
    """
    if min(count, max_genes) < 1 or (isinstance(species, int) and species < 2):
        raise ValueError("count and max_genes must be at least 1, and species at least 2")
    if not (decay >= 0 and 0 <= speciation_chance <= 1 and model in ("yule", "innovation")):
        raise ValueError("decay must be 0 or more, the chance 0 to 1, and model yule or innovation")
    given = species if isinstance(species, int) else read_species(species)
    histories = simulation.simulate(given, model, max_genes, count, decay, speciation_chance, seed)
    return list(map(reduce, histories, numbered("simulated", count)))


def from_dendropy(tree: Any, species: Species) -> Reconciliation:
    """A reconciliation from a DendroPy gene tree.

    Nodes carry the annotations `species` (a label of the species tree) and `event`
    ("speciation", "duplication", "transfer", "loss"), or NHX tags, which are read as in a
    file. Raises `InputError`.
    """
    reading = ReadOptions(species=read_species(species))
    history = place_one(history_from_dendropy(tree), reading)
    reconciliation = reading.reduce(history, tree.label or "")
    warn(warnings_from([(reconciliation.origin, reconciliation.notes)]))
    return reconciliation


def from_asymmetree(gene_tree: Any, species_tree: Any) -> Reconciliation:
    """The true history in AsymmeTree's gene tree object, pruned or not, and its species tree.

    Genes and species are named by their labels. Extinct species are dropped. Raises `InputError`.
    """
    history = place_one(history_from_asymmetree(gene_tree, species_tree), ReadOptions())
    return ReadOptions().reduce(history, "").on(history.tree.living)


def to_dendropy(tree: Reconciliation | SpeciesTree) -> Any:
    """A rooted DendroPy tree. A gene tree's nodes have the annotations `event` and `species`."""
    if isinstance(tree, SpeciesTree):
        return dendropy_trees.species_to_dendropy(tree)
    return dendropy_trees.reconciliation_to_dendropy(tree)
