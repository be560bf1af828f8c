"""From the arguments of a function to what the loader takes, and from its warnings to Python's."""

import os
import re
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypedDict

from plr_tool.errors import Origin, PlrWarning
from plr_tool.io import dendropy_trees
from plr_tool.io.source import Input
from plr_tool.kit.species_files import read_species_tree
from plr_tool.labels.genes import GeneMap
from plr_tool.labels.renaming import Renaming
from plr_tool.model.completion import moved_to
from plr_tool.model.history import History
from plr_tool.model.naming import Naming
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.grouping import Grouping
from plr_tool.runs.listing import File, Run, list_runs
from plr_tool.runs.load import Runs, open_runs
from plr_tool.runs.method_names import distinct
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.sheet import runs_in_sheet
from plr_tool.workers.work import Work

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Sheet:
    """A plan, or a table of family, method and path. Give it in place of the runs, as --sheet."""

    path: FilePath


Species = SpeciesTree | FilePath | Any  # Any: a DendroPy tree
Method = FilePath | Reconciliation | Sequence[Reconciliation]
Methods = Sheet | Method | Iterable[Method] | Mapping[str, Method]
_PACKAGE = str(Path(__file__).parent.parent)


class MatchingOptions(TypedDict, total=False):
    """The commands' options of these names."""

    rename_species: Mapping[str, str] | None
    labels_from: Sequence[Species]
    exact_names: bool
    common_clades: bool
    family: str | Sequence[str]
    family_pattern: str | None
    plan: FilePath | None


class ReadingOptions(MatchingOptions, total=False):
    format: str | None
    rename: Mapping[str, str] | None
    gene_map: Mapping[str, str] | None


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


def reading_of(species: Species | None, options: ReadingOptions) -> ReadOptions:
    for name in options.keys() - ReadingOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    chosen, plan = options.get("format"), options.get("plan")
    family, pattern = options.get("family", ()), options.get("family_pattern")
    reading = ReadOptions(
        species=None if species is None else read_species(species),
        label_trees=[read_species(tree) for tree in options.get("labels_from", ())],
        formats={"": chosen} if chosen else {},
        renaming=Renaming(options.get("rename") or {}),
        gene_map=GeneMap(options.get("gene_map") or {}),
        exact_names=options.get("exact_names", False),
        common_clades=options.get("common_clades", False),
        families=[family] if isinstance(family, str) else list(family),
        family_pattern=re.compile(pattern) if pattern else None,
        plan_file=None if plan is None else os.fspath(plan),
    )
    return reading.renaming_species(options.get("rename_species") or {})


def named_methods(methods: Methods) -> list[tuple[str, Method | Run]]:
    """Each method with its label, or "". Loose reconciliations go by the input they are from."""
    if isinstance(methods, Sheet):
        return [(run.method, run) for run in runs_in_sheet(Input(os.fspath(methods.path)), {})]
    if isinstance(methods, Mapping):
        return [(str(label), method) for label, method in methods.items()]
    if isinstance(methods, str | os.PathLike | Reconciliation):
        methods = [methods]
    named: list[tuple[str, Method | Run]] = []
    gathered: dict[tuple[str, str], list[Reconciliation]] = {}
    for method in methods:
        if not isinstance(method, Reconciliation):
            named.append(("", method))
            continue
        # Files of one name, read one by one from different folders, are different inputs.
        key = (_input_of(method), "" if "/" in method.label else method.origin.file)
        if key not in gathered:
            named.append(("", gathered.setdefault(key, [])))
        gathered[key].append(method)
    return named


def with_reference(
    methods: Methods, reference: Method | None
) -> tuple[list[tuple[str, Method | Run]], int]:
    """The `named_methods`, and the reference's place: it is one of them, or goes before them."""
    named = named_methods(methods)
    labels = [label for label, _ in named]
    if isinstance(reference, str) and reference in labels:
        return named, labels.index(reference)
    return (named if reference is None else [("", reference), *named]), 0


def _input_of(tree: Reconciliation) -> str:
    return tree.label.partition("/")[0].partition("#")[0] or "trees"


def runs_of(methods: Sequence[tuple[str, Method | Run]]) -> list[Run]:
    paths = [
        Input(os.fspath(method), label)
        for label, method in methods
        if isinstance(method, str | os.PathLike)
    ]
    listed = list_runs(paths)
    taken, on_disk, runs = {run.method for run in listed}, iter(listed), []
    for label, method in methods:
        if isinstance(method, str | os.PathLike | Run):
            runs.append(method if isinstance(method, Run) else next(on_disk))
            continue
        trees = [method] if isinstance(method, Reconciliation) else list(method)
        if not trees or not all(isinstance(tree, Reconciliation) for tree in trees):
            raise TypeError("a method is a path, a reconciliation or a list of reconciliations")
        (name,) = distinct([label or _input_of(trees[0])], taken)
        taken.add(name)
        file = File(Input(name), name, name, histories=list(map(_history_of, trees)))
        runs.append(Run(name, name, [file], [], is_file=True, is_named=True))
    if not runs:
        raise ValueError("no run was given")
    return runs


def opened(
    listed: Sequence[Run],
    species: Species | None,
    options: ReadingOptions,
    threads: int = 1,
    grouping: Grouping = Grouping.MATCHED,
) -> AbstractContextManager[Runs]:
    """The planned runs of a function's arguments."""
    return open_runs(listed, reading_of(species, options), Work(threads), grouping)


def _history_of(tree: Reconciliation) -> History:
    history = moved_to(tree.history, tree.species_tree) if tree.history else tree.as_history()
    return replace(history, notes=(), naming=Naming())  # `read` has warned


def warn(lines: Iterable[str]) -> None:
    """As from the line of the user's code that called us."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    for line in lines:
        warnings.warn(str(line), PlrWarning, stacklevel=level)
