"""From placed histories to the text of another format."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from pathlib import Path
from typing import Any

from plr_tool.errors import InputError, LeftOut, quoted
from plr_tool.io.newick import render_species
from plr_tool.io.outputs import Outputs
from plr_tool.kit.format import Format
from plr_tool.kit.registry import named
from plr_tool.kit.writing import COUNT_OF, note_changed_counts
from plr_tool.model.completion import moved_to, with_losses, without_losses
from plr_tool.model.counts import COUNTS
from plr_tool.model.duplications import contracted_history
from plr_tool.model.events import EXTANT
from plr_tool.model.history import History
from plr_tool.model.matching import choose_reference, match
from plr_tool.model.reconciliation import reduce
from plr_tool.model.species import UNSAMPLED_LABEL, SpeciesTree
from plr_tool.runs.family import ALL_LOST, Family
from plr_tool.runs.load import Results, Runs
from plr_tool.runs.notes import Warnings, left_out_first
from plr_tool.runs.reference import in_reference

_UNWRITABLE = re.compile("[\0-\x08\n-\x1f\ud800-\udfff\ufeff\ufffe\uffff]")
_NOT_IN_FILE_NAMES = re.compile(r'^[.\s-]|[\0-\x1f/\\:*?"<>|]')
_LONGEST_FILE_NAME = 200  # bytes
_EXTINCT = "extinct species"


@dataclass(frozen=True)
class Conversion:
    """Histories made ready for a format. `warnings` is complete once the text has been consumed."""

    target: Format
    histories: Sequence[History]
    remarks: list[str]
    lost: set[str] = field(default_factory=set)
    families: "Results[Converted] | None" = None
    has_folders: bool = False  # --out-dir gets one for each method

    def save(self, outputs: Outputs, target: str, is_folder: bool) -> None:
        if not is_folder:
            outputs.write(target, self.text())
            return
        for name, text in self.files():
            outputs.make_folder(str(Path(target, name).parent))
            outputs.write(str(Path(target, name)), text)

    def text(self) -> Iterator[str]:
        if self.target.one_tree_per_file and len(self.histories) > 1:
            self.remarks.append(
                f"use --out-dir to get a file per tree: {self.target.name} opens only one tree "
                f"per file, and this holds {len(self.histories):,}"
            )
        return self._written(self.histories)

    def _written(self, histories: Sequence[History]) -> Iterator[str]:
        if self.target.write is None:
            raise InputError(f"the format {self.target.name} cannot be written")
        yield from self.target.write(histories, self.lost)

    def files(self) -> Iterator[tuple[str, Iterator[str]]]:
        """A file's name and text for each family; for several runs, in a folder per run."""
        taken: dict[str, set[str]] = {}
        for folder, name, histories in self._by_family():
            # Some file systems do not tell upper from lower case.
            used = taken.setdefault(folder, set())
            stem, copies = _file_name(name), 1
            while stem.casefold() in used:
                copies += 1
                stem = f"{_file_name(name)} ({copies})"
            used.add(stem.casefold())
            if self.target.one_tree_per_file and len(histories) > 1:
                for number, history in enumerate(histories, 1):
                    path = f"{folder}{stem}_sample_{number}{self.target.extension}"
                    yield path, self._written([history])
            else:
                yield f"{folder}{stem}{self.target.extension}", self._written(histories)

    def _by_family(self) -> Iterator[tuple[str, str, list[History]]]:
        if self.families is None:
            by_name: dict[str, list[History]] = {}
            for history in self.histories:
                by_name.setdefault(history.family, []).append(history)
            yield from (("", name, histories) for name, histories in by_name.items())
            return
        for name, converted in self.families:
            if converted.histories:
                folder = _file_name(converted.method) + "/" if self.has_folders else ""
                yield folder, name, converted.histories

    def species_text(self) -> str:
        return render_species(self.histories[0].tree) + ";\n"

    @property
    def notes(self) -> list[str]:
        return [] if self.families is None else self.families.notes

    @property
    def warnings(self) -> list[str]:
        lines = list(self.remarks)
        if lost := sorted(one for one in self.lost if not one.startswith(COUNT_OF)):
            lines.append(f"{self.target.name} cannot hold: {'; '.join(lost)}")
        if changed := [name for name in COUNTS if COUNT_OF + name in self.lost]:
            lines.append(
                "these counts of `plr events` will differ between the written file and its "
                f"source: {', '.join(changed)}"
            )
        return left_out_first(lines)


def _file_name(name: str) -> str:
    safe = _NOT_IN_FILE_NAMES.sub("_", name).encode(errors="replace")
    return safe[:_LONGEST_FILE_NAME].decode(errors="ignore") or "family"


@dataclass(frozen=True)
class Preparing:
    """Puts placed histories in one labelled species tree, with all their losses or with none."""

    to: str
    losses: bool = True
    ldr: bool = False
    whole_tree: SpeciesTree | None = None  # with the extinct species, if the target keeps them

    def with_extinct_of(self, own_trees: Sequence[SpeciesTree]) -> "Preparing":
        are_one = len({tree.labels for tree in own_trees}) == 1
        if are_one and own_trees[0].extinct and named(self.to).keeps_extinct:
            return replace(self, whole_tree=own_trees[0].without(frozenset([UNSAMPLED_LABEL])))
        return self

    def tree_for(self, reference: SpeciesTree) -> SpeciesTree:
        whole = self.whole_tree
        is_kept = whole is not None and whole.living.size == reference.size
        tree = (whole if whole and is_kept else reference).fully_labelled
        _require_writable(tree.labels, tree.origin.file)
        return tree

    def prepared(
        self, history: History, tree: SpeciesTree, warnings: Warnings, lost: set[str] | None = None
    ) -> History | None:
        """None for a family with no gene, unless the target can show how they were all lost.

        `lost` gets the counts of events that are no longer the same.
        """
        is_alive = bool((history.event == EXTANT).any())
        if not is_alive and not (self.losses and named(self.to).keeps_extinct):
            warnings.add(history.origin, ALL_LOST)
            return None
        _require_writable((*history.names, history.family), str(history.origin))
        if is_alive:  # this raises if a gene's species is not in the tree
            reduced = replace(reduce(history), notes=())
            warnings.add_all(history.origin, in_reference(reduced, tree, exact_names=True).notes)
        moved = moved_to(history, tree)
        if self.ldr and is_alive:
            moved = contracted_history(moved)
        ready = with_losses(moved) if self.losses else without_losses(moved)
        warnings.add_all(ready.origin, ready.notes)
        may_differ = self.ldr or not self.losses or not match(history.tree, tree).is_copy
        if lost is not None and may_differ:
            note_changed_counts(history, ready, lost)
        return ready


def convert(
    histories: Sequence[History],
    target: Format,
    species: SpeciesTree | None = None,
    *,
    losses: bool = True,
    ldr: bool = False,
) -> Conversion:
    """Histories that are at hand, made ready for a format."""
    own_trees = list({history.tree: None for history in histories})
    preparing, warnings = Preparing(target.name, losses, ldr), Warnings()
    preparing = preparing if species else preparing.with_extinct_of(own_trees)
    tree = preparing.tree_for(species.living if species else choose_reference(own_trees))
    lost: set[str] = set()
    ready = [preparing.prepared(one, tree, warnings, lost) for one in histories]
    if not any(ready):
        raise histories[0].origin.error("every gene of every family is lost")
    if not (species or tree.extinct) and any(one.extinct for one in own_trees):
        lost.add(_EXTINCT)
    return Conversion(target, list(filter(None, ready)), warnings.lines(), lost)


@dataclass(frozen=True)
class Converted:
    method: str
    histories: list[History]
    lost: set[str]


def histories_of(family: Family) -> Iterable[History]:
    return (history for _, history in family.histories())


@dataclass(frozen=True)
class _Job:
    preparing: Preparing
    histories: Callable[[Family], Iterable[History]]

    def __call__(self, family: Family) -> Converted:
        tree, is_chosen = self.preparing.tree_for(family.species), bool(family.reading.species)
        ready, lost = [], set[str]()
        for history in self.histories(family):
            if history.tree.extinct and not (is_chosen or tree.extinct):
                lost.add(_EXTINCT)
            named_history = replace(history, family=history.family or family.name)
            ready.append(self.preparing.prepared(named_history, tree, family.warnings, lost))
        return Converted(family.samples[0].method, list(filter(None, ready)), lost)


class _Stored(Sequence[History]):
    """The histories of all families as one list, read from disk as a writer goes through it."""

    def __init__(self, families: Results[Converted], counts: Iterable[int]) -> None:
        self._families, self._starts = families, list(accumulate(counts, initial=0))

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[History]:
        return (history for _, converted in self._families for history in converted.histories)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[one] for one in range(len(self))[index]]
        position = range(len(self))[index]
        family = bisect_right(self._starts, position) - 1
        return self._families[family][1].histories[position - self._starts[family]]


def convert_runs(
    runs: Runs,
    preparing: Preparing,
    histories: Callable[[Family], Iterable[History]] = histories_of,
) -> Conversion:
    """All families made ready for a format. `histories` gives what to write of each."""
    if not runs.reading.species:
        preparing = preparing.with_extinct_of(runs.own_trees)
    families = runs.each_family(_Job(preparing, histories))
    counts, lost = [], set()
    for _, converted in families:
        counts.append(len(converted.histories))
        lost |= converted.lost
    if not any(counts):
        reason = next(line for line in families.warnings if isinstance(line, LeftOut))
        raise InputError(f"nothing could be written: {reason}")
    has_folders = len(runs.methods) > 1 and not runs.only_files
    stored = _Stored(families, counts)
    return Conversion(named(preparing.to), stored, families.warnings, lost, families, has_folders)


def _require_writable(names: Sequence[str], file: str) -> None:
    for name in filter(_UNWRITABLE.search, names):
        raise InputError(f"the name {quoted(name)} has a line break or control character", file)
