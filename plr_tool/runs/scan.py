"""Finds the facts of each file that may matter, and keeps its trees for `load`."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count

from plr_tool.errors import InputError
from plr_tool.io.source import Source
from plr_tool.kit.format import Census
from plr_tool.kit.species_files import read_species_tree
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree
from plr_tool.runs import packing
from plr_tool.runs.listing import File, Run
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.parsing import Facts, Trees, parse_files, trees_of
from plr_tool.runs.plan.roles import NameRules, roles_of, unclaimed, worth_opening
from plr_tool.runs.reference import different
from plr_tool.workers.store import Store
from plr_tool.workers.tasks import Workers, batches

_FILES_AT_ONCE = 100
_RARE, _TREE_FILES_TRIED, _LARGEST_TREE_FILE = 10, 40, 1 << 22
_OTHERS_BESIDE_A_PICK = 20
_NODES_IN_MEMORY = 600_000
Kept = bytes | Trees  # the trees of a stretch


class _Copies:
    """The files of a run repeat its species tree and its census, of which one copy will do."""

    def __init__(self) -> None:
        self.trees: dict[bytes, SpeciesTree] = {}
        self._censuses: dict[tuple[str, str], Census] = {}

    def share(self, file: File, facts: Facts) -> None:
        facts.stretches = [one.sharing(self._tree(one.species_tree)) for one in facts.stretches]
        facts.census = [self._census(file, one) for one in facts.census]

    def _tree(self, tree: SpeciesTree | None) -> SpeciesTree | None:
        return tree and self.trees.setdefault(packing.content_of(tree), tree)

    def _census(self, file: File, one: Census) -> Census:
        key = file.input.run_name, one.file
        if key not in self._censuses:  # as plain data, which a journal can hold
            self._censuses[key] = replace(one, families=dict(one.families), needed=list(one.needed))
        return self._censuses[key]


class Scan:
    """The facts that are known so far. Trees stay in memory up to a limit, then go to `store`."""

    def __init__(
        self,
        runs: Sequence[Run],
        reading: ReadOptions,
        workers: Workers,
        store: Store,
        journal: Store | None,
    ) -> None:
        self.facts: dict[File, Facts] = {}
        self._runs, self._workers, self._store, self._journal = runs, workers, store, journal
        self._resumed = journal.keys() if journal else set()
        # By the start of each stretch: its trees, or their key in the store.
        self._kept: dict[File, dict[int, Trees | str]] = {}
        self._room, self._keys = _NODES_IN_MEMORY, count()
        self._copies = _Copies()
        self.reading, self.assumed = reading, list[str]()
        self._find_plain_trees()

    def _find_plain_trees(self) -> None:
        """A reader may need a tree that lies in another file, so the likely ones go first."""
        if self.reading.has_table_files:
            self.reading, self.assumed = self.reading.with_tables(*self._first_results())
        if self.reading.gene_trees:
            return
        files = [file for run in self._runs for file in _likely_tree_files(run)]
        self._parse(files, for_plain_trees=True)
        if trees := different(filter(None, (self.facts[file].plain_tree for file in files))):
            self.reading = replace(self.reading, plain_trees=trees)
            again = [file for file in files if _may_need_a_tree(self.facts[file])]
            self._parse(again, for_plain_trees=False)

    def _first_results(self) -> tuple[list[History], list[SpeciesTree]]:
        """Some names, to tell which columns of the user's tables are which."""
        histories, trees = list[History](), list[SpeciesTree]()
        for run in self._runs:
            for file in unclaimed(run.files) or run.files:
                (parsed,) = parse_files([file], self.reading)
                if parsed.histories:
                    histories += parsed.histories
                    break
            for file in _likely_tree_files(run) if not self.reading.species else ():
                with suppress(InputError):
                    trees.append(read_species_tree(file.input.open()))
        own = (one.species_tree or one.naming.companion for one in histories)
        return histories, [*trees, *filter(None, own)]

    @property
    def species_trees(self) -> list[SpeciesTree]:
        """The different ones that came with results, the fullest first."""
        return sorted(self._copies.trees.values(), key=lambda tree: -tree.size)

    def all_files(self) -> None:
        self._in_turn(lambda run: run.files)

    def files_named(self, families: Collection[str]) -> None:
        """Those that may be of these families, and a few others to show the run's species tree."""

        def chosen(run: Run) -> list[File]:
            step = len(run.files) // _OTHERS_BESIDE_A_PICK + 1
            texts = (" ".join([one.path, *(s.family for s in one.statements)]) for one in run.files)
            return [
                file
                for number, (file, text) in enumerate(zip(run.files, texts, strict=True))
                if number % step == 0 or any(name in text for name in families)
            ]

        self._in_turn(chosen)

    def _in_turn(self, files_of: Callable[[Run], list[File]]) -> None:
        """A file that a program's rule passes over is opened unless the run is that program's."""
        wanted = {run: worth_opening(run, files_of(run)) for run in self._runs}
        for roles in ((), ("copy",), ("copy", "companion", "log")):
            files = []
            for run, own in wanted.items():
                waiting = [one for one in own if one not in self.facts]
                waiting = [one for one in waiting if roles_of(one).issubset(roles)]
                if waiting and roles:
                    names = NameRules(run, self.facts, self.reading)
                    waiting = [one for one in waiting if not names.passing_over(one)]
                files += waiting
            self._parse(files, for_plain_trees=False)

    def _parse(self, files: Sequence[File], for_plain_trees: bool, resume: bool = True) -> None:
        fresh = []
        for batch in batches(files, lambda file: file.stamp[0], _FILES_AT_ONCE):
            key = ""
            if self._journal:
                digests = [file.digest for file in batch]
                key = packing.digest((self.reading.digest, for_plain_trees, digests))
            if resume and self._journal and key in self._resumed:
                self._add(batch, packing.unpack_stranger(self._journal[key]))
            else:
                fresh.append((batch, key))
        counts = [len(batch) for batch, _ in fresh]
        task = partial(_parse_batch, self.reading, for_plain_trees, self._workers.are_others)
        results = self._workers.map(task, (batch for batch, _ in fresh), counts, "files")
        for (batch, key), (facts, kept) in zip(fresh, results, strict=True):
            self._add(batch, facts)
            if self._journal:
                self._journal.update({key: packing.pack(facts)})
            self._keep(batch, kept)

    def _keep(self, files: Sequence[File], trees: Sequence[list[Kept]]) -> None:
        records = {}
        for file, own in zip(files, trees, strict=True):
            kept = self._kept[file] = dict[int, Trees | str]()
            for stretch, some in zip(self.facts[file].stretches, own, strict=True):
                start = stretch.trees.start
                self._room -= len(stretch.trees) * stretch.fullness[1]
                if self._room >= 0 and not isinstance(some, bytes):
                    kept[start] = some
                else:
                    kept[start] = key = str(next(self._keys))
                    records[key] = some if isinstance(some, bytes) else packing.pack_unplaced(some)
        self._store.update(records)

    def _add(self, files: Sequence[File], found: Sequence[Facts]) -> None:
        for file, facts in zip(files, found, strict=True):
            self._copies.share(file, facts)
            self.facts[file] = facts

    def keep(self, files: Iterable[File]) -> None:
        """See that these files' trees are at hand: a stopped run has left only their facts."""
        lacking = [file for file in dict.fromkeys(files) if file not in self._kept]
        self._parse(lacking, for_plain_trees=False, resume=False)

    def trees(self, file: File, start: int) -> Kept:
        """Those of the stretch that starts here."""
        if file not in self._kept:
            self.keep([file])
        kept = self._kept[file][start]
        return self._store[kept] if isinstance(kept, str) else kept


def _likely_tree_files(run: Run) -> list[File]:
    """A run has one species tree and many families, so that tree's file is one of a kind."""
    endings = {file: file.name.rpartition(".")[2] for file in run.files}
    uses = Counter(endings.values())
    named = [file for file in run.files if "species" in file.name.lower()]
    rare = [file for file in run.files if uses[endings[file]] <= _RARE]
    likely = list(dict.fromkeys([*sorted(named, key=lambda one: len(one.path))[:_RARE], *rare]))
    return [
        file
        for file in worth_opening(run, likely)
        if run.is_file or ("log" not in roles_of(file) and file.input.size <= _LARGEST_TREE_FILE)
    ][:_TREE_FILES_TRIED]


def _may_need_a_tree(facts: Facts) -> bool:
    return not facts.plain_tree and (
        facts.is_broken or any(not one.species_tree or one.companion for one in facts.stretches)
    )


def _parse_batch(
    reading: ReadOptions, for_plain_trees: bool, to_bytes: bool, files: list[File]
) -> tuple[list[Facts], list[list[Kept]]]:
    found, kept = [], []
    copies = _Copies()  # a batch sends each species tree and census once
    for file, (facts, histories, source) in zip(files, parse_files(files, reading), strict=True):
        if for_plain_trees and source:
            facts.plain_tree = _plain_tree(source, file, facts)
        trees = [trees_of(stretch, histories) for stretch in facts.stretches]
        kept.append([packing.pack_unplaced(some) if to_bytes else some for some in trees])
        found.append(facts)
        if to_bytes:
            copies.share(file, facts)
    return found, kept


def _plain_tree(source: Source, file: File, facts: Facts) -> SpeciesTree | None:
    is_programs = "companion" in roles_of(file)
    if facts.is_broken or (facts.stretches and not is_programs):
        return None
    with suppress(InputError):
        tree = read_species_tree(source)
        return replace(tree, from_user=False) if is_programs else tree
    return None
