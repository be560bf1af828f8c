"""Opens the inputs: reads the files that were named, and enough of each run to know its trees."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import PurePath

from plr_tool.errors import InputError, LeftOut, NoReconciliationError, counted, listing, raise_all
from plr_tool.io.source import Input
from plr_tool.kit.registry import installed, recognised
from plr_tool.kit.species_files import read_species_tree
from plr_tool.labels.numbering import loosely
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.family import Sample
from plr_tool.runs.file_names import natural
from plr_tool.runs.holdings import Found, Group, found_in
from plr_tool.runs.listing import Entry, Run
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.parsing import Read, read_entry
from plr_tool.runs.placing import different, trees_of
from plr_tool.runs.reference import reference_for, remarks_on

_FAMILIES_SURVEYED, _MOST_SURVEYED = 5, 200
_LARGEST_TREE_FILE = 1 << 22
_UNUSED = {
    "--rename": "no gene of any input is in the --rename table, whose first column must hold the "
    "old names",
    "--gene-map": "no gene of any input is in the --gene-map table, so it was not used",
    "--rename-species": "no species of any input is in the --rename-species table, whose first "
    "column must hold the old names",
    "--rename-pattern": "--rename-pattern matches no gene of any input",
}


@dataclass
class Tally:
    """What the groups held besides families."""

    passed_over: int = 0
    unknown: list[str] = field(default_factory=list)
    twins: list[str] = field(default_factory=list)
    tables_used: set[str] = field(default_factory=set)

    def add(self, other: "Found | Tally") -> None:
        self.passed_over += other.passed_over
        self.unknown += other.unknown
        self.twins += other.twins
        self.tables_used |= other.tables_used

    def warnings(self, reading: ReadOptions) -> list[str]:
        given = {
            "--rename": reading.renaming.table,
            "--gene-map": reading.gene_map,
            "--rename-species": reading.renaming.species,
            "--rename-pattern": reading.renaming.patterns,
        }
        used = self.tables_used | ({"--rename-species"} if reading.renames_given_tree else set())
        lines = [_UNUSED[one] for one in given if given[one] and one not in used]
        if self.unknown:
            files = counted(len(self.unknown), "file")
            lines.append(f"passed over {files} with no reconciliation: {listing(self.unknown, 3)}")
        return [LeftOut(line) for line in lines]


@dataclass(frozen=True)
class Study:
    """All inputs of a command."""

    runs: list[Run]  # less the plain trees
    reading: ReadOptions  # with the plain trees
    groups: list[Group]
    surveyed: dict[int, Found]  # the groups that are read already, by number
    trees: list[SpeciesTree]  # that came with those
    paths: list[str]  # of all files on disk
    notes: list[str]
    assumed: list[str]  # of the user's tables
    apart: bool  # the runs' families are not matched with each other

    @property
    def methods(self) -> list[str]:
        return [run.method for run in self.runs]

    @property
    def only_files(self) -> bool:
        return all(run.is_file for run in self.runs)

    @classmethod
    def open(cls, runs: Sequence[Run], reading: ReadOptions, *, apart: bool = False) -> "Study":
        """Raises the faults of all files that were given by themselves, at once."""
        paths = [path for run in runs for path in run.paths]
        if reading.gene_trees:
            # The species tree may lie among the gene trees, and is none of them.
            inside, tree_files = [], [Input(one.origin.file) for one in reading.given_trees]
        else:
            found = {file: tree for run in runs for file, tree in _trees_inside(run)}
            inside, tree_files = list(found.values()), list(found)
        runs = [_without_files(run, tree_files) for run in runs]
        reading = replace(reading, plain_trees=different(inside))
        reads, plain, reading = _read_loose_files(runs, reading)
        runs = [run for run in runs if run.method not in plain]
        reading = replace(
            reading,
            witnesses={run.method: run.entries[:_MOST_SURVEYED] for run in runs if not run.is_file},
        )
        groups = _grouped(runs, apart)
        read = _survey(groups, reads, reading)
        histories = [one for own in read.values() for one in _histories(own)]
        trees = different(trees_of(histories))
        reading, assumed = reading.with_tables(histories, trees)
        held = found_in([(groups[number], own) for number, own in read.items()], reading, trees)
        surveyed = dict(zip(read, held, strict=True))
        study = cls(list(runs), reading, groups, surveyed, trees, paths, [], assumed, apart)
        faults = [one for one in reads.values() if isinstance(one, InputError)]
        faults += [
            one.history
            for one in study.samples()
            if one.is_loose and isinstance(one.history, InputError)
        ]
        for method, (tree, refusal) in plain.items():
            if _is_species_tree(tree, study, histories) or (faults and len(runs) > 0):
                study.notes.append(f"{method} is a plain tree, and served to read the others")
            else:
                faults.append(refusal)
        # A gene map that matched no gene is a likelier cause than the want of one.
        if reading.gene_map and "--gene-map" not in study.tally().tables_used:
            advice = _UNUSED["--gene-map"]
            faults = [one.advising(advice) if "--gene-map" in one.hint else one for one in faults]
        raise_all(faults)
        return study

    def samples(self) -> Iterator[Sample]:
        """Those that are read already: all, if every input is a file."""
        for found in self.surveyed.values():
            for holding in found.holdings:
                yield from holding.samples

    def tally(self) -> Tally:
        """Of the listing and of the groups that are read already."""
        tally = Tally(sum(run.passed_over for run in self.runs))
        for found in self.surveyed.values():
            tally.add(found)
        return tally

    def own_trees(self) -> list[SpeciesTree]:
        """The species tree of each file that is read already."""
        histories = (one.history for one in self.samples() if isinstance(one.history, History))
        by_file = {(one.origin.file, one.species_tree): one.species_tree for one in histories}
        return list(filter(None, by_file.values()))

    def first_reference(self) -> SpeciesTree:
        """The tree to measure in, as far as the files that are read already can tell."""
        trees = self.own_trees()
        if not trees and not self.reading.species:
            faults = (one.history for one in self.samples() if isinstance(one.history, InputError))
            raise next(faults, None) or self.nothing_found()
        return reference_for(trees, self.reading, whole_runs=not self.only_files)

    def remarks(self, reference: SpeciesTree | None) -> list[str]:
        """The warnings that concern no one family."""
        lines = [*(line for run in self.runs for line in run.warnings), *self.assumed]
        if reference is None and not self.reading.common_clades:
            reference = self.reading.species or next(iter(self.trees), None)
        return lines + remarks_on(reference.living, self.reading) if reference else lines

    def nothing_found(self) -> InputError:
        return InputError(
            "no file holds a reconciliation",
            ", ".join(run.name for run in self.runs[:3]),
            hint="`plr formats` lists the files that can be read.",
        )


def _without_files(run: Run, files: Sequence[Input]) -> Run:
    names, stamps = {PurePath(one.path).name for one in files}, {one.stamp for one in files}
    kept = [
        entry
        for entry in run.entries
        if entry.is_loose
        or entry.file.path.rpartition("/")[2] not in names
        or entry.file.stamp not in stamps
    ]
    return replace(run, entries=kept, passed_over=run.passed_over + len(run.entries) - len(kept))


def _plain_tree(file: Input, data: bytes | None = None) -> SpeciesTree | None:
    with suppress(InputError):
        return read_species_tree(file.open(data))
    return None


def _trees_inside(run: Run) -> Iterator[tuple[Input, SpeciesTree]]:
    for file in run.tree_files:
        with suppress(InputError):
            if file.size <= _LARGEST_TREE_FILE:
                source = file.open()
                found = recognised(source)
                if found is None or not found.readable:
                    yield file, read_species_tree(source)


def _read_loose_files(
    runs: Sequence[Run], reading: ReadOptions
) -> tuple[dict[str, Read], dict[str, tuple[SpeciesTree, InputError]], ReadOptions]:
    """The reconciliations and the plain trees among the named files, each by its method."""
    entries = [run.entries[0] for run in runs if run.is_file]
    reads, plain = {}, {}
    for entry in entries:
        read = read_entry(entry, reading)
        is_companion = entry.role == "companion" and len(runs) > 1
        tree = None
        if is_companion or isinstance(read, NoReconciliationError):
            tree = _plain_tree(entry.file, entry.data)
        if tree is None:
            reads[entry.method] = read
        else:
            cause = "it is a program's copy of a tree, and not that of the other inputs' species"
            refusal = read if isinstance(read, InputError) else InputError(cause, entry.file.name)
            plain[entry.method] = (tree, refusal)
    if plain:
        trees = [*(tree for tree, _ in plain.values()), *reading.plain_trees]
        reading = replace(reading, plain_trees=trees)
        # A reader may need such a tree to make sense of its file.
        for entry in entries:
            read = reads.get(entry.method, [])
            if isinstance(read, InputError) or (read and not read[0].species_tree):
                reads[entry.method] = read_entry(entry, reading)
    return reads, plain, reading


def _is_species_tree(tree: SpeciesTree, study: Study, histories: Sequence[History]) -> bool:
    species = {name for own in different(study.own_trees()) for name in own.species}
    genes = {name for history in histories for name in history.names} - species
    leaves = {loosely(name) for name in tree.species if name not in genes}
    if not leaves.isdisjoint(map(loosely, species)):
        return True
    return any(installed()[name].takes_gene_tree for name in {h.origin.format for h in histories})


def _grouped(runs: Sequence[Run], apart: bool) -> list[Group]:
    by_name: dict[tuple[int, str], list[Entry]] = {}
    for number, run in enumerate(runs):
        for entry in run.entries:
            by_name.setdefault((number if apart else 0, entry.family), []).append(entry)
    keys = sorted(by_name, key=lambda key: (key[0], natural(key[1])))
    return [Group(key[1], by_name[key], number) for number, key in enumerate(keys)]


def _histories(reads: Iterable[Read]) -> list[History]:
    return [history for read in reads if isinstance(read, list) for history in read]


def _survey(
    groups: list[Group], loose: dict[str, Read], reading: ReadOptions
) -> dict[int, list[Read]]:
    """Read the named files, and without -s the first families of each run that have a tree."""
    read: dict[int, list[Read]] = {}
    by_method: dict[str, list[Group]] = {}

    def reads_of(group: Group) -> list[Read]:
        if group.number not in read:
            read[group.number] = [
                loose[one.method] if one.is_loose else read_entry(one, reading)
                for one in group.entries
            ]
        return read[group.number]

    for group in groups:
        if any(entry.is_loose for entry in group.entries):
            reads_of(group)
        for method in {entry.method for entry in group.entries if not entry.is_loose}:
            by_method.setdefault(method, []).append(group)
    wanted = 1 if reading.species else _FAMILIES_SURVEYED
    has_tree = bool(reading.species or reading.plain_trees)
    for own in by_method.values():
        families = 0
        for group in islice(own, _MOST_SURVEYED):
            histories = _histories(reads_of(group))
            has_tree = has_tree or bool(trees_of(histories))
            families += bool(histories)
            if families >= wanted and has_tree:
                break
    return dict(sorted(read.items()))
