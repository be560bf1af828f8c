"""`study`, on the path of the command of its name."""

import os
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Unpack

from plr_tool.analysis.events import MIN_SUPPORT
from plr_tool.analysis.shared.settings import Settings
from plr_tool.analysis.study.annotations import open_table
from plr_tool.analysis.study.family import StudyOptions
from plr_tool.api.inputs import (
    FilePath,
    Method,
    Methods,
    ReadingOptions,
    Species,
    opened,
    runs_of,
    warn,
    with_reference,
)
from plr_tool.api.table import Table
from plr_tool.io.source import Input
from plr_tool.runs.grouping import Grouping


@dataclass(frozen=True)
class Study:
    report: Path  # the other tables lie beside it
    families: Table
    summary: Table | None  # None without a reference


def study(
    methods: Methods,
    species: Species | None = None,
    *,
    output: FilePath,
    reference: Method | None = None,
    annotations: FilePath | None = None,
    min_support: float = MIN_SUPPORT,
    seed: int = 1,
    alpha: float | str = "1/n",
    path: Literal["edges", "lengths"] = "edges",
    shared_genes: bool = False,
    allow_leaf_mismatch: bool = False,
    threads: int = 1,
    **options: Unpack[ReadingOptions],
) -> Study:
    """Write the page and the tables of `plr study` into the folder `output`, in one pass.

    `methods` and `reference` are as in `benchmark`, and one method is enough. `annotations` is a
    table of families or genes. The result has the page's path as `report`, and the tables
    `families` and `summary`. Raises `InputError`, also if `output` holds files of another kind.
    """
    from plr_tool.report.pages.study.folder import PAGE, Folder, outputs_beside, write_study

    if not min_support >= 0:
        raise ValueError("min_support must be 0 or more")
    settings = Settings(alpha, path, "bound", shared_genes, allow_leaf_mismatch, threads)
    named, place = with_reference(methods, reference)
    listed = runs_of(named)
    truth = None if reference is None else listed[place].method

    given = (species, annotations, *(method for _, method in named))
    paths = [os.fspath(one) for one in given if isinstance(one, str | os.PathLike)]
    source = None if annotations is None else open_table(Input(os.fspath(annotations)))
    grouping = Grouping.CONTEST if truth else Grouping.MATCHED
    with ExitStack() as stack:
        outputs = stack.enter_context(outputs_beside(listed, paths, Path(output)))
        folder = Folder.checked(Path(output), bool(truth), outputs)
        runs = stack.enter_context(opened(listed, species, options, threads, grouping))
        chosen = StudyOptions(runs.methods, truth, settings, min_support)
        found = write_study(runs, chosen, source, seed, folder, paths)
        warn([*runs.omissions, *found.warnings])
        summary = Table(found.summary.header, found.summary.rows()) if found.summary else None
        return Study(folder.path / PAGE, Table(found.family_columns, found.family_rows), summary)
