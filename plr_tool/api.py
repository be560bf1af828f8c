"""The public functions. Import them from `plr_tool`."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from plr_tool.analysis.compare import Comparison, compare_all
from plr_tool.analysis.compare_runs import trees_in
from plr_tool.analysis.settings import MEASURES, Settings
from plr_tool.errors import InputError, Origin, PlrWarning
from plr_tool.io import dendropy_trees
from plr_tool.io.asymmetree_trees import history_from_asymmetree
from plr_tool.io.source import Input, Source
from plr_tool.kit.format import Format
from plr_tool.kit.species_files import read_species_tree
from plr_tool.model.events import Event
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.dendropy_histories import history_from_dendropy
from plr_tool.runs.listing import list_runs
from plr_tool.runs.notes import warnings_from
from plr_tool.runs.placing import place_one
from plr_tool.runs.reading import Reading
from plr_tool.runs.reference import in_reference
from plr_tool.runs.renaming import Renaming
from plr_tool.runs.streaming import Work
from plr_tool.runs.study import Study

__all__ = [
    "Distance",
    "Event",
    "Format",
    "History",
    "InputError",
    "PlrWarning",
    "Reconciliation",
    "Source",
    "SpeciesTree",
    "compare",
    "from_asymmetree",
    "from_dendropy",
    "isomorphic",
    "matrix",
    "read",
    "read_species",
    "to_dendropy",
]

FilePath = str | os.PathLike[str]
Species = SpeciesTree | FilePath | Any  # Any: a DendroPy tree


@dataclass(frozen=True, kw_only=True)
class Distance:
    """How far apart two reconciliations are; ∞ throughout if they are not comparable."""

    genes: int
    alpha: float
    d_path: float  # summed over both directions, as `d_lbl` is
    d_lbl: float
    plr: float
    plr_norm: float
    a_to_b: tuple[float, float]  # d_path and d_lbl over the nodes of a
    b_to_a: tuple[float, float]
    measures: Mapping[str, float] = field(hash=False)  # those asked for: "rf", "rf_norm", …


def read_species(species: Species) -> SpeciesTree:
    """A species tree from a file, or from a DendroPy tree.

    The file is Newick, NHX, phyloXML, NEXUS, NeXML, or a reconciliation that holds its tree.
    Raises `InputError`.
    """
    if isinstance(species, SpeciesTree):
        return species
    if isinstance(species, str | os.PathLike):
        return read_species_tree(Input(os.fspath(species)).open())
    tree = dendropy_trees.species_from_dendropy(species, Origin("the DendroPy species tree"))
    return replace(tree, from_user=True)


def read(
    path: FilePath,
    species: Species | None = None,
    *,
    format: str | None = None,
    rename: Mapping[str, str] | None = None,
    gene_map: Mapping[str, str] | None = None,
) -> list[Reconciliation]:
    """Every reconciliation in a file, folder or archive; formats are told from the content.

    `species` is needed if the file holds no species tree; if given, the reconciliations are
    expressed in it. `rename` maps gene names to new ones, and `gene_map` to their species.
    Raises `InputError`; choices made on the way are reported as `PlrWarning`.
    """
    reading = Reading(
        species=None if species is None else read_species(species),
        formats={"": format} if format else {},
        renaming=Renaming(rename or {}),
        gene_map=gene_map or {},
    )
    found, notes, _ = trees_in(
        Study.open(list_runs([Input(os.fspath(path))]), reading, apart=True), Work()
    )
    trees = [tree for _, tree in found]
    if reading.species:
        reference = reading.species.living
        trees = [in_reference(tree, reference, reading.exact_names) for tree in trees]
    _warn(notes + warnings_from((tree.origin, tree.notes) for tree in trees))
    return trees


def compare(
    a: Reconciliation | FilePath,
    b: Reconciliation | FilePath,
    species: Species | None = None,
    *,
    alpha: float | str = "1/n",
    path: Literal["edges", "lengths"] = "edges",
    normalize: Literal["bound", "max", "parle"] = "bound",
    shared_genes: bool = False,
    allow_leaf_mismatch: bool = False,
    measures: Sequence[str] = (),
    unrooted: bool = False,
    ldr: bool = False,
) -> Distance:
    """The PLR dissimilarity of two reconciliations, or of two files that hold one each.

    PLR = α·d_path + (1 − α)·d_lbl (López Sánchez et al. 2024). It is ∞ if the genes or their
    species differ, and it is no metric: the triangle inequality can fail. Distances are measured
    in `species`, else in the fuller of the two species trees. The options are those of
    `plr compare`. Raises `InputError` if the species trees conflict or gene names repeat.
    """
    wanted = tuple(measures.split(",") if isinstance(measures, str) else measures)
    settings = Settings(
        alpha, path, normalize, shared_genes, allow_leaf_mismatch, 1, wanted, unrooted, ldr
    )
    comparison = _compare([a, b], species, settings)
    if len(comparison.trees) != 2:
        raise InputError(
            f"the inputs hold {len(comparison.trees)} reconciliations, not two",
            hint="Use read() and choose two, or use matrix().",
        )

    def score(name: str, row: int = 0, column: int = 1) -> float:
        return float(comparison.matrix(name)[row, column])

    return Distance(
        genes=0 if score("plr") == inf else int(score("genes")),
        alpha=comparison.scoring.alpha,
        d_path=score("d_path"),
        d_lbl=score("d_lbl"),
        plr=score("plr"),
        plr_norm=score("plr_norm"),
        a_to_b=(score("path_from"), score("label_from")),
        b_to_a=(score("path_from", 1, 0), score("label_from", 1, 0)),
        measures={name: score(name) for name in comparison.scoring.columns[4:]},
    )


def isomorphic(
    a: Reconciliation | FilePath,
    b: Reconciliation | FilePath,
    species: Species | None = None,
    *,
    ldr: bool = False,
) -> bool:
    """Whether two reconciliations have the same clades, with the same events and species.

    With `ldr` their least duplication-resolved trees are compared: the paper's ≃d.
    """
    distance = compare(a, b, species, alpha=0.5, measures=["rf"], ldr=ldr)
    return distance.plr == 0 and distance.measures["rf"] == 0


def matrix(
    reconciliations: Iterable[Reconciliation | FilePath],
    species: Species | None = None,
    *,
    value: str = "plr",
    alpha: float | str = "1/n",
    path: Literal["edges", "lengths"] = "edges",
    normalize: Literal["bound", "max", "parle"] = "bound",
    shared_genes: bool = False,
    allow_leaf_mismatch: bool = False,
    unrooted: bool = False,
    ldr: bool = False,
    threads: int = 1,
) -> NDArray[np.float64]:
    """All pairs as a square array, in input order; a file stands for all the trees in it.

    `value` is a column of `plr compare`: "plr", "plr_norm", "d_path", "rf" and so on. Pairs
    that are not comparable are ∞. The other options are those of `compare`.
    """
    if isinstance(reconciliations, str | os.PathLike):
        reconciliations = [reconciliations]
    items = list(reconciliations)
    if not items:
        return np.zeros((0, 0))
    measures = tuple(name for name in MEASURES if name == value.removesuffix("_norm"))
    settings = Settings(
        alpha, path, normalize, shared_genes, allow_leaf_mismatch, threads, measures, unrooted, ldr
    )
    comparison = _compare(items, species, settings)
    if value not in comparison.scoring.columns:
        raise ValueError(f"value is {value!r}, which is not a column of `plr compare`")
    return np.array(comparison.matrix(value), np.float64)


def from_dendropy(tree: Any, species: Species) -> Reconciliation:
    """A reconciliation from a DendroPy gene tree.

    Nodes carry the annotations `species` (a label of the species tree) and `event`
    ("speciation", "duplication", "transfer", "loss"), or NHX tags, which are read as in a
    file. Raises `InputError`.
    """
    reading = Reading(species=read_species(species))
    history = place_one(history_from_dendropy(tree), reading)
    reconciliation = reading.reduce(history, tree.label or "")
    _warn(warnings_from([(reconciliation.origin, reconciliation.notes)]))
    return reconciliation


def from_asymmetree(gene_tree: Any, species_tree: Any) -> Reconciliation:
    """The true history in AsymmeTree's gene tree object, pruned or not, and its species tree.

    Genes and species are named by their labels. Extinct species are dropped. Raises `InputError`.
    """
    history = place_one(history_from_asymmetree(gene_tree, species_tree), Reading())
    return Reading().reduce(history, "").on(history.tree.living)


def to_dendropy(tree: Reconciliation | SpeciesTree) -> Any:
    """A rooted DendroPy tree. A gene tree's nodes have the annotations `event` and `species`."""
    if isinstance(tree, SpeciesTree):
        return dendropy_trees.species_to_dendropy(tree)
    return dendropy_trees.reconciliation_to_dendropy(tree)


def _compare(
    items: Sequence[Reconciliation | FilePath], species: Species | None, settings: Settings
) -> Comparison:
    reading = Reading(species=None if species is None else read_species(species))
    if any(isinstance(item, list) for item in items):
        raise TypeError("expected a reconciliation or a path; read() gives a list, so take an item")
    # Files are read together, since one may need the species tree of another.
    paths = [item for item in items if not isinstance(item, Reconciliation)]
    by_method: dict[str, list[Reconciliation]] = {}
    runs = list_runs([Input(os.fspath(path)) for path in paths])
    methods, notes = iter(runs), list[str]()
    if runs:
        found, notes, _ = trees_in(Study.open(runs, reading, apart=True), Work())
        for source, tree in found:
            by_method.setdefault(source.method, []).append(tree)
    trees = []
    for item in items:
        if isinstance(item, Reconciliation):
            trees.append(replace(item, notes=()) if item.notes else item)  # `read` has warned
        else:
            trees += by_method.get(next(methods).method, [])
    comparison = compare_all(trees, settings, reading)
    _warn(notes + warnings_from((tree.origin, tree.notes) for tree in comparison.trees), depth=4)
    return comparison


def _warn(lines: Iterable[str], depth: int = 3) -> None:
    for line in lines:
        warnings.warn(line, PlrWarning, stacklevel=depth)
