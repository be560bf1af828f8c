"""Resolves a history's species labels, by evidence.

A file without its species tree has a reading for each tree at hand and each of its program's
schemes. `binding` makes one, `evidence` weighs it, and this module chooses among those that the
file does not contradict. docs/developers/labels.md has the rules.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from plr_tool.errors import InputError, counted
from plr_tool.labels.binding import GeneRules, advice, bind
from plr_tool.labels.evidence import Reading, Rival
from plr_tool.labels.numbering import NUMBERED, loose_labels, loosely, spelling_note
from plr_tool.model import _passes
from plr_tool.model.events import EVENT_NAMES, LOSS, SPECIATION
from plr_tool.model.history import History
from plr_tool.model.naming import Lookup, by_label, per_tree
from plr_tool.model.species import UNSAMPLED_LABEL, SpeciesTree

_Way = tuple[object, int]  # a kind of tree, and the index of a scheme


def place(
    history: History,
    given: Sequence[SpeciesTree] = (),
    borrowed: Sequence[SpeciesTree] = (),
    gene_map: Mapping[str, str] | None = None,
    *,
    stated: Sequence[SpeciesTree] = (),
    exact_names: bool = False,
) -> History:
    """The history with species nodes for labels.

    Its own tree is used if it has one. Otherwise the candidates are the run's companion file, the
    trees `given` by the user and those `borrowed` from other inputs. The user has said that the
    `stated` trees are the programs' own.
    """
    (placed,) = place_run(
        [history], given, borrowed, gene_map, stated=stated, exact_names=exact_names
    )
    if isinstance(placed, InputError):
        raise placed
    return placed


def place_run(
    histories: Sequence[History],
    given: Sequence[SpeciesTree] = (),
    borrowed: Sequence[SpeciesTree] = (),
    gene_map: Mapping[str, str] | None = None,
    *,
    stated: Sequence[SpeciesTree] = (),
    exact_names: bool = False,
    witnesses: Callable[[], Sequence[History]] = list,
) -> list[History | InputError]:
    """As `place`, for the files of one run: they share a scheme, so each is evidence for the rest.

    `witnesses` reads other families of the run, and is called only if a reading is in doubt. A
    history that cannot be placed is returned as its error.
    """
    rules = GeneRules(gene_map or {}, exact_names)

    def searches_for(some: Sequence[History]) -> dict[History, _Search]:
        bare = (history for history in some if history.species_tree is None)
        return {one: _Search(one, rules, stated, given, borrowed).run() for one in bare}

    searches = searches_for(histories)
    results = _chosen(histories, searches, rules)
    if any(search.in_doubt for search in searches.values()) and (more := witnesses()):
        return _chosen(histories, searches | searches_for(more), rules)
    return results


def _chosen(
    histories: Sequence[History], searches: Mapping[History, "_Search"], rules: GeneRules
) -> list[History | InputError]:
    run = _Run(list(searches.values()))
    results: list[History | InputError] = []
    for history in histories:
        try:
            if history in searches:
                results.append(searches[history].choose(run))
            else:
                results.append(bind(history, history.tree, by_label(history.tree), rules))
        except InputError as error:
            results.append(error)
    return results


class _Run:
    """What the families of a run show together, for each format among them."""

    def __init__(self, searches: Sequence["_Search"]) -> None:
        self._refuted: set[tuple[str, _Way]] = set()
        self._confirmations: dict[tuple[str, _Way], Counter[int]] = defaultdict(Counter)
        for search in searches if len(searches) > 1 else ():
            form = search.history.origin.format
            self._refuted |= {(form, way) for way in search.refuted}
            if search.history.naming.numberings:
                for reading, ways in search.survivors.items():
                    for way in ways:
                        self._confirmations[form, way].update(reading.confirmed)

    def open_ways(self, reading: Reading, ways: Sequence[_Way]) -> list[_Way]:
        """Those that no family contradicts."""
        return [way for way in ways if (reading.stated.origin.format, way) not in self._refuted]

    def settled(self, reading: Reading, ways: Sequence[_Way]) -> set[int]:
        """The ancestors whose labels other families confirm."""
        settled = set()
        for way in self.open_ways(reading, ways):
            for node, families in self._confirmations[reading.stated.origin.format, way].items():
                if families > 1 or node not in reading.confirmed:
                    settled.add(node)
        return settled


@dataclass
class _Search:
    """The readings of one history."""

    history: History
    rules: GeneRules
    stated: Sequence[SpeciesTree]
    given: Sequence[SpeciesTree]
    borrowed: Sequence[SpeciesTree]
    survivors: dict[Reading, list[_Way]] = field(default_factory=dict)
    vouched: bool = False  # the survivors' trees are known to be the program's own
    in_doubt: bool = False  # more families might change the choice
    refuted: list[_Way] = field(default_factory=list)
    misfitting: list[tuple[Reading, int]] = field(default_factory=list)  # each with a node
    errors: list[InputError] = field(default_factory=list)

    @property
    def trusted(self) -> list[SpeciesTree]:
        companion = self.history.naming.companion
        return [*([companion] if companion else []), *self.stated, *self.given]

    def run(self) -> "_Search":
        naming, others = self.history.naming, [*self.given, *self.borrowed]
        ranks = [
            [naming.companion] if naming.companion else [],
            self.stated,
            [tree for tree in others if tree.origin.format in naming.own_formats],
            others,
        ]
        tried: set[SpeciesTree] = set()
        # A survivor of a higher rank wins whatever the lower ranks say, so they need no trial.
        for rank in filter(None, ranks):
            trees = [tree for tree in self._distinct(rank) if tree not in tried]
            tried.update(trees)
            self.vouched = rank is not others
            for tree in trees:
                self._try(tree, tree)
            for tree in trees if not self.survivors and not self.rules.exact_names else ():
                if spelled := _spelled_as_in(self.history, tree):
                    self._try(tree, spelled)
            if self.survivors:
                break
        return self

    def _distinct(self, trees: Sequence[SpeciesTree]) -> Iterator[SpeciesTree]:
        """NOTUNG numbers each family's copy anew: one is enough, and any with the file's labels."""
        kinds, copies = set(), set()
        for tree in trees:
            kind, copy = _kind(tree)
            if kind not in kinds or (
                copy not in copies and all(label in by_label(tree) for label in self.history.labels)
            ):
                kinds.add(kind)
                copies.add(copy)
                yield tree

    def _try(self, tree: SpeciesTree, spelled: SpeciesTree) -> None:
        meanings: list[object] = []
        readings: list[Reading | None] = []  # one for each: schemes often agree
        for index, scheme in enumerate(self.history.naming.schemes):
            reading = None
            if (lookup := scheme(spelled)) is not None:
                meaning = list(map(lookup.get, self.history.labels))
                if meaning not in meanings:
                    meanings.append(meaning)
                    readings.append(self._survivor(tree, spelled, lookup))
                reading = readings[meanings.index(meaning)]
            way = (_kind(spelled), index)
            if reading:
                self.survivors.setdefault(reading, []).append(way)
            else:
                self.refuted.append(way)

    def _survivor(self, tree: SpeciesTree, spelled: SpeciesTree, lookup: Lookup) -> Reading | None:
        history = self.history
        if (self.survivors or self.errors) and _lacks_an_ancestor(history, lookup):
            return None  # without the cost of another message
        try:
            placed = bind(history, tree, lookup, self.rules)
        except InputError as error:
            self.errors.append(error)
            return None
        if spelled is not tree:
            placed = placed.noting(spelling_note(tree))
        reading = Reading(history, placed)
        # A transfer with a loss, which some programs omit, puts a speciation out of place.
        misfits = len(reading.misfits)
        if misfits and (history.naming.exact or misfits > _speciations(placed) // 2):
            self.misfitting.append((reading, reading.misfits[0]))
            return None
        if not self.vouched and reading.raised_donors:
            self.misfitting.append((reading, reading.raised_donors[0]))
            return None
        return reading

    def choose(self, run: _Run) -> History:
        if not self.survivors:
            return self._last_resort()
        survivors = self.survivors
        readings = [one for one in survivors if run.open_ways(one, survivors[one])]
        refuted = not readings
        rivals: dict[Reading, Rival | None] = {
            one: None if self.vouched else one.rival(run.settled(one, survivors[one]))
            for one in readings or survivors
        }
        readings = [
            one for one, rival in rivals.items() if not rival or (rival.simpler and not refuted)
        ]
        self.in_doubt = any(rivals.values())
        if not readings:
            raise next(self._unproven(one, rival) for one, rival in rivals.items() if rival)
        chosen, notes = self._simplest(readings)
        tree = chosen.placed.tree
        if rival := rivals[chosen]:
            notes.append(
                f"{_meaning(chosen, rival.node)}; if the program's tree had another order of "
                f"children, it may be a transfer from {tree.display_names[rival.species]}"
                ". Giving the program's own tree with --labels-from settles it"
            )
        if not self.history.naming.exact and tree not in self.trusted:
            notes.append(f"its species labels were read in the tree of {tree.origin.file}")
        placed = chosen.placed
        return replace(placed, notes=(*placed.notes, *notes)) if notes else placed

    def _simplest(self, readings: Sequence[Reading]) -> tuple[Reading, list[str]]:
        """The reading that all agree with, else the one that needs strictly fewest events."""
        different: list[Reading] = []
        for reading in readings:
            if all(_difference(one, reading) is not None for one in different):
                different.append(reading)
        if len(different) == 1:
            return different[0], []
        self.in_doubt = True
        best, other = sorted(different, key=lambda one: one.costs)[:2]
        node = _difference(best, other) or 0
        both = f"{_meaning(best, node)}, but could be {_event_at(other, node)}"
        if best.costs == other.costs:
            raise self.history.origin.error(
                f"its species labels have two readings: {both}", hint=self._vouching_advice()
            )
        return best, [f"its species labels have two readings: {both}, which needs more events"]

    def _unproven(self, reading: Reading, rival: Rival) -> InputError:
        other = reading.placed.tree.display_names[rival.species]
        return self.history.origin.error(
            f"its species labels depend on the order of children: {_meaning(reading, rival.node)}, "
            f"but in another order that label is {other}",
            hint=self._vouching_advice(),
        )

    def _vouching_advice(self) -> str:
        return f"Give {self.history.naming.tree_file} with --labels-from, and no other tree there."

    def _last_resort(self) -> History:
        """When the file contradicts every reading."""
        history, trusted = self.history, self.trusted
        for reading, _ in self.misfitting:
            if not history.naming.exact and reading.placed.tree in trusted:
                speciations = counted(_speciations(reading.placed), "speciation")
                return reading.placed.noting(
                    f"{len(reading.misfits)} of its {speciations} do not fit the tree of "
                    f"{reading.placed.tree.origin.file}: check that the program used that tree"
                )
        if history.naming.by_lca != "never" and trusted:
            tree = trusted[-1]
            spelled = None if self.rules.exact_names else _spelled_as_in(history, tree)
            placed = bind(history, tree, by_label(spelled or tree), self.rules, unknown_by_lca=True)
            return placed.noting(spelling_note(tree)) if spelled else placed
        for reading, node in self.misfitting[:1]:
            raise history.origin.error(
                f"its species labels do not fit the tree of {reading.placed.tree.origin.file}",
                reading.placed.describe(node),
                advice(history),
            )
        if self.errors:
            raise self.errors[0]
        cause = "the file holds no species tree"
        for tree in [*trusted, *self.borrowed][:1]:
            cause = f"its species labels do not fit the tree of {tree.origin.file}"
        raise InputError(cause, history.origin.file, hint=advice(history))


@per_tree
def _kind(tree: SpeciesTree) -> tuple[int, int]:
    """One key for trees that differ only in their ancestors' numbers, and one for equal trees."""
    names = tuple(map(_unnumbered, tree.labels))
    tags = tuple((key, tuple(values)) for key, values in tree.tags.items())
    kind = hash((tree.parent.tobytes(), tree.species, names, tags))
    return kind, hash((kind, tree.labels))


@lru_cache(maxsize=1 << 14)
def _unnumbered(label: str) -> str:
    return "n" if NUMBERED.fullmatch(label) else label


def _speciations(history: History) -> int:
    return int(np.count_nonzero(history.event == SPECIATION))


def _lacks_an_ancestor(history: History, lookup: Lookup) -> bool:
    if all(map(lookup.__contains__, history.labels)):
        return False
    labels = map(history.labels.__getitem__, _passes.inner_values(history.parent, history.species))
    return any(label not in lookup and label != UNSAMPLED_LABEL for label in labels)


def _spelled_as_in(history: History, tree: SpeciesTree) -> SpeciesTree | None:
    """The tree with the file's spelling of its labels, if that differs and is one to one."""
    labels = {label.strip("'") for label in history.labels}  # ecceTERA quotes its leaves
    uses = Counter(map(loosely, labels))
    changes = frozenset(
        (loose_labels(tree)[loosely(label)], label)
        for label in labels - by_label(tree).keys()
        if uses[loosely(label)] == 1 and loosely(label) in loose_labels(tree)
    )
    return _relabelled(tree, changes) if changes else None


@lru_cache(maxsize=16)
def _relabelled(tree: SpeciesTree, changes: frozenset[tuple[int, str]]) -> SpeciesTree:
    new = dict(changes)
    return replace(tree, labels=tuple(new.get(node, old) for node, old in enumerate(tree.labels)))


def _difference(one: Reading, other: Reading) -> int | None:
    """A gene node that two readings put in different species or give different events."""
    a, b = sorted(
        (one.placed, other.placed), key=lambda h: (len(h.tree.species), -h.tree.size)
    )  # b has the fuller tree, or the less resolved
    species = a.species
    if a.tree is not b.tree:
        species = np.append(_images(a.tree, b.tree), [-2, -1])[species]
    differs = (a.event != LOSS) & ((species != b.species) | (a.event != b.event))
    return int(differs.argmax()) if differs.any() else None


@lru_cache(maxsize=64)
def _images(tree: SpeciesTree, other: SpeciesTree) -> np.ndarray:
    """For each node, the LCA of its species in the other tree, even if the two conflict."""
    leaves = {loosely(name): leaf for name, leaf in other.leaf_by_name.items()}
    places = np.full(tree.size, -1, np.int32)
    places[tree.leaves] = [
        other.leaf_by_name.get(name, leaves.get(loosely(name), -1)) for name in tree.species
    ]
    return tree.lca_below(places, other)


def _event_at(reading: Reading, node: int) -> str:
    placed = reading.placed
    species = placed.tree.display_names[placed.species[node]]
    event = "gene" if placed.is_leaf[node] else EVENT_NAMES[placed.event[node]]
    return f"a {event} in {species} (tree of {placed.tree.origin.file})"


def _meaning(reading: Reading, node: int) -> str:
    return f"{reading.stated.describe(node)} is read as {_event_at(reading, node)}"
