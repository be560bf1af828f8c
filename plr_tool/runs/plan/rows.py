"""A plan: a row for each stretch of trees, and one for each other file."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from plr_tool.io import tables
from plr_tool.io.source import Input
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.file_names import Claim
from plr_tool.runs.listing import File, Run
from plr_tool.runs.parsing import Facts, Stretch

ROLES = RESULT, REPEAT, COMPANION, OTHER, LEFT_OUT = (
    "result",
    "repeat",
    "companion",
    "other",
    "left out",
)
COLUMNS = ("method", "family", "path", "trees", "role", "format", "species_tree", "why")
_BYTES_PER_NODE = 40
INSIDE = "inside"  # the species tree of a file that holds its own


class Why(StrEnum):
    """The rule that had the last word on a row. `{}` stands for the row's `detail`."""

    SHEET = "the sheet says so"
    PATTERN = "named by the pattern"
    NO_PATTERN = "the pattern does not match it"
    NOT_PICKED = "not among the families asked for"
    FILE_NAME = "named by its file"
    FOLDER = "named by its folder"
    INSIDE = "named inside the file"
    POSITION_IN_FILE = "named by its place in the file"
    TOLD_APART = "told apart from other families called {}"
    SPLIT = "its genes are not those of the other trees of {}"
    UNNAMED_SAMPLE = "taken for a sample, though its name does not say so"
    SAME_RESULT = "the same result as {}"
    OUR_OUTPUT = "made from the family's other results, such as {}"
    STAND_IN = "plr's own output, for a family of which the run has no result"
    OTHER_STAGE = "another stage or kind of the answer in {}"
    START_OF_NAME = "matched by part of its name, {}"
    GENES = "matched by its genes; its own name is {}"
    POSITION = "matched by its position; its own name is {}"
    UNPROVEN_POSITION = "matched by its position alone; its own name is {}"
    NAMESAKE = "its namesakes in other runs have other genes"
    GENE_SET = "compared with the trees that have its genes"
    FAULT = "{}"
    ARCHIVE = "an archive, which is not opened inside a run"
    BY_NAME = "a {}"
    STUDY = "part of a study that plr wrote"
    NO_RESULT = "it holds no reconciliation"
    PLAIN_TREE = "a plain tree, which may serve to read the results"
    SPECIES_TREE = "the species tree in which all is measured"


@dataclass(eq=False, slots=True)
class Row:
    run: Run
    file: File
    facts: Facts
    method: str
    path: str  # within its method's folder; "" if the file is all of its method
    role: str
    why: Why
    detail: str = ""
    family: str = ""
    stretch: Stretch | None = None
    trees: range = range(0)  # all of the stretch, or some
    given_tree: Input | None = None  # the species tree that the sheet names for it
    claim: Claim | None = None  # the format's rule that names it
    # What else its family could be called. The first is what the file's name or folder stands for.
    names: tuple[str, ...] = ("",)

    @property
    def genes(self) -> str:
        return self.stretch.genes if self.stretch else ""

    @property
    def gene_count(self) -> int:
        return self.genes.count("\n") + bool(self.genes)

    @property
    def size(self) -> int:
        """About how many bytes its trees take in memory."""
        return _BYTES_PER_NODE * len(self.trees) * self.stretch.fullness[1] if self.stretch else 0

    @property
    def folder(self) -> str:
        return self.path.rpartition("/")[0]

    @property
    def label(self) -> str:
        """What a table of files calls its file."""
        return f"{self.method}/{self.path}" if self.path else self.method

    @property
    def is_loaded(self) -> bool:
        """A job gets the results, and learns of those that cannot be read."""
        return self.role == RESULT or self.why is Why.FAULT

    def decide(self, why: Why, detail: str = "", role: str = "") -> None:
        self.why, self.detail, self.role = why, detail, role or self.role


Families = dict[str, list[Row]]


def grouped(rows: Iterable[Row], key: Callable[[Row], Hashable]) -> list[list[Row]]:
    groups: dict[Hashable, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return list(groups.values())


def by_family(rows: Iterable[Row]) -> Families:
    families: Families = {}
    for row in rows:
        families.setdefault(row.family, []).append(row)
    return families


def by_method(rows: Iterable[Row]) -> dict[str, list[Row]]:
    methods: dict[str, list[Row]] = {}
    for row in rows:
        methods.setdefault(row.method, []).append(row)
    return methods


@dataclass
class Plan:
    runs: Sequence[Run]
    rows: list[Row]
    methods: list[str]
    families: list[tuple[str, list[Row]]]  # as they are handed to a job
    are_matched: bool  # a family holds the trees of all methods
    by_genes: bool  # the trees of single files are compared wherever they have the same genes
    species: SpeciesTree | None = None  # in which all is measured
    plain_trees: list[SpeciesTree] = field(default_factory=list)  # that may be species trees

    def lines(self, folder: str, names: Mapping[str, str]) -> Iterator[str]:
        """The plan as a sheet that will lie in `folder`. Paths in `names` go by their names."""
        named = set(names.values())

        def path_of(file: Input) -> str:
            if file.path == "-" or os.path.isabs(file.name) or file.run_name in named:  # noqa: PTH117
                return file.name
            path = f"{file.archive.path}/{file.path}" if file.archive else file.path
            return os.path.relpath(path, folder or os.curdir)

        return tables.lines(COLUMNS, (self._cells(row, path_of) for row in self.rows))

    def _cells(self, row: Row, path_of: Callable[[Input], str]) -> list[tables.Cell]:
        file, trees, tree = row.file.input, row.trees, ""
        if row.stretch and row.stretch.species_tree:
            tree = path_of(file.called(row.stretch.companion)) if row.stretch.companion else INSIDE
        return [
            row.path if self.by_genes and row.is_loaded and row.path else row.method,
            row.family,
            path_of(file),
            f"{trees.start + 1} to {trees.stop}" if len(trees) > 1 else trees.stop or "",
            row.role,
            row.facts.format,
            tree,
            row.why.format(row.detail),
        ]
