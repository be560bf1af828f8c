"""From the trees that the scan has kept to a family, with its species labels resolved."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from operator import attrgetter
from typing import NamedTuple

from plr_tool.caching import cached_property
from plr_tool.errors import InputError
from plr_tool.io.source import Input
from plr_tool.kit.species_files import read_species_tree
from plr_tool.labels.placement import place_run
from plr_tool.labels.spelling import history_like, species_like
from plr_tool.model.graph import GraphSample, SampleGraph
from plr_tool.model.history import History
from plr_tool.model.naming import Naming
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.family import Family, Sample
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.packing import unpack_unplaced
from plr_tool.runs.reference import different
from plr_tool.runs.scan import Kept

_ALL_BUT_ORIGIN = attrgetter(*(field.name for field in fields(History) if field.name != "origin"))


class Part(NamedTuple):
    """What a worker needs of one row of the plan."""

    method: str
    label: str  # of its file
    trees: Kept | InputError  # all of its stretch
    chosen: slice  # of those
    first_number: int  # of the chosen trees in their file, from 1; 0 if the file has only one
    is_named: bool  # the user named this very file
    species_tree: Input | None  # as the sheet gives it


def _unpacked(trees: Kept) -> Sequence[History | GraphSample]:
    own = unpack_unplaced(trees) if isinstance(trees, bytes) else trees
    if isinstance(own, SampleGraph):
        return [GraphSample(own, index) for index in range(len(own))]
    return own


def _history(tree: History | GraphSample) -> History:
    return tree if isinstance(tree, History) else tree.history()


@dataclass(frozen=True)
class Placer:
    """What is the same for every family."""

    reading: ReadOptions
    species: SpeciesTree | None  # in which all is measured
    trusted: Sequence[SpeciesTree]  # the user's, or one that the plan takes for that
    borrowed: Sequence[SpeciesTree]  # from other files
    # A run has one way of naming ancestors, so its large families settle how to read its small.
    large_families: dict[str, list[Kept]]

    def family(self, name: str, parts: Sequence[Part]) -> Family:
        read = [
            one.trees if isinstance(one.trees, InputError) else _unpacked(one.trees)[one.chosen]
            for one in parts
        ]
        own = _trees_of(one for trees in read if not isinstance(trees, InputError) for one in trees)
        borrowed = different([*own, *self.borrowed])
        samples = []
        for part, trees in zip(parts, read, strict=True):
            placed = (
                [trees] if isinstance(trees, InputError) else self._placed(part, trees, borrowed)
            )
            for number, history in enumerate(placed, part.first_number):
                label = f"{part.label}#{number}" if part.first_number else part.label
                samples.append(Sample(part.method, part.label, label, history, part.is_named))
        return Family(name, samples, self.reading, self.species)

    @cached_property
    def _evidence(self) -> dict[str, list[History]]:
        return {
            method: [_history(_unpacked(trees)[0]) for trees in families]
            for method, families in self.large_families.items()
        }

    def _placed(
        self, part: Part, trees: Sequence[History | GraphSample], borrowed: Sequence[SpeciesTree]
    ) -> Sequence[History | GraphSample | InputError]:
        if isinstance(trees[0], GraphSample) and self._needs_no_change(trees[0].graph):
            return trees
        histories = list(map(_history, trees))

        def other_families() -> list[History]:
            origins = {history.origin for history in histories}
            return [one for one in self._evidence.get(part.method, ()) if one.origin not in origins]

        reading = self.reading
        if part.species_tree and not _trees_of(histories):
            try:
                stated = read_species_tree(part.species_tree.open())
            except InputError as error:
                return [error]
            reading = replace(reading, label_trees=[stated])
        placed = place_all(histories, reading, self.trusted, borrowed, other_families)
        model = self.species or reading.species
        if not model or reading.exact_names:
            return placed
        return [history_like(one, model) if isinstance(one, History) else one for one in placed]

    def _needs_no_change(self, graph: SampleGraph) -> bool:
        """Whether its reader has placed it, and no name in it is to be changed."""
        tree, model = graph.species_tree, self.species or self.reading.species
        if tree is None or graph.labels != tree.labels or self.reading.has_tables:
            return False
        return not model or self.reading.exact_names or species_like(tree, model) is tree


def _trees_of(trees: Iterable[History | GraphSample]) -> list[SpeciesTree]:
    holders = (one if isinstance(one, History) else one.graph for one in trees)
    stated = (one.species_tree or one.naming.companion for one in holders)
    return list(dict.fromkeys(filter(None, stated)))


def place_all(
    histories: Sequence[History],
    reading: ReadOptions,
    trusted: Sequence[SpeciesTree],
    borrowed: Sequence[SpeciesTree] = (),
    other_families: Callable[[], Sequence[History]] = list,
) -> list[History | InputError]:
    """Histories of one run, each placed and renamed, or why it cannot be."""

    def each(some: Sequence[History]) -> list[History | InputError]:
        results = place_run(
            some,
            trusted,
            borrowed,
            reading.gene_map,
            stated=reading.label_trees,
            exact_names=reading.exact_names,
            witnesses=other_families,
        )
        return [_finished(*pair, reading) for pair in zip(some, results, strict=True)]

    if len(histories) == 1:
        return each(histories)
    # A reader may give the repeats of a sample the very same arrays. Those are placed once.
    keys = [tuple(map(id, _ALL_BUT_ORIGIN(history))) for history in histories]
    distinct = dict(zip(keys, histories, strict=True))
    if len(distinct) < len(histories):
        placed = [one for one in each(list(distinct.values())) if isinstance(one, History)]
        if len(placed) == len(distinct):  # an error has to name its own tree
            by_key = dict(zip(distinct, placed, strict=True))
            pairs = zip(keys, histories, strict=True)
            return [by_key[key].changed(origin=history.origin) for key, history in pairs]
    return each(histories)


def place_one(history: History, reading: ReadOptions) -> History:
    (placed,) = place_all([history], reading, reading.given_trees)
    if isinstance(placed, InputError):
        raise placed
    return placed


def _finished(
    history: History, placed: History | InputError, reading: ReadOptions
) -> History | InputError:
    if isinstance(placed, History):
        try:
            return reading.renaming.apply(placed)
        except InputError as error:
            return error
    if not reading.tree_optional or reading.given_trees or history.species_tree:
        return placed
    return replace(history, naming=Naming(unmarked=history.naming.unmarked)).noting(
        "with no species tree its validity, and any unmarked transfers, are unknown: "
        f"give {history.naming.tree_file} with -s"
    )
