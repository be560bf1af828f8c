"""A history as hierarchical groups: on each species branch, the copies that a lineage becomes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from plr_tool.kit import DUPLICATION, EXTANT, LOSS, SPECIATION, TRANSFER, UNSAMPLED, History

_TRANSFERS = "transfers (a clade that a transfer moved is written as a group of its own)"
_CONFLICTS = "speciations that do not follow the species tree (they are regrouped level by level)"
_LOST_LINEAGES = "the duplications and losses of lineages that left no living gene"


@dataclass
class Copy:
    """One gene at the end of a species branch."""

    species: int
    lineages: list[int]  # the nodes that it leads to; in a living species, the gene itself
    daughters: list["Group"] = field(default_factory=list)  # in each species that keeps it


@dataclass
class Paralogs:
    """The copies that a duplication leaves at the end of its branch."""

    species: int
    parts: list["Copy | Paralogs"]


Group = Copy | Paralogs


class Groups:
    """The groups of a placed history with arrivals."""

    def __init__(self, history: History) -> None:
        self._history, self._tree = history, history.tree
        self.lost: set[str] = set()  # what they cannot show
        self._species: list[int] = history.species.tolist()
        self._first_below: list[int] = history.tree.first_leaf.tolist()
        self._has_descendants: list[int] = history.count_below(history.event == EXTANT).tolist()
        self._genes = [0] * history.size  # how many living descendants no transfer has moved
        self._made: dict[int, Group] = {}  # what each such node leaves on its own branch
        self.tops: list[Group] = []  # the family's own, if it has one, and then the moved clades'
        events, arrivals = history.event.tolist(), history.arrival.tolist()
        for node, children in enumerate(history.children):
            staying = []
            for child in children:
                if self._stays(child, node) and arrivals[child] < 0:
                    staying.append(child)
                else:
                    self._begin(child, arrivals[child])
                    self.lost.add(_TRANSFERS)
            self._make(node, events[node], staying)
        self._begin(history.root, -1)
        self.tops.reverse()
        branches = [self._hand_down(top) for top in self.tops]
        self.share_a_branch = sum(map(len, branches)) > len(set().union(*branches))

    def _hand_down(self, top: Group) -> set[int]:
        """Give each copy its daughters, and return the species that have any."""
        waiting, species = [top], set()
        while waiting:
            for copy in _copies_in(waiting.pop()):
                copy.daughters = self._daughters(copy)
                waiting += copy.daughters
                species.add(copy.species)
        return species

    def _within(self, ancestor: int, species: int) -> bool:
        return ancestor >= 0 and self._first_below[ancestor] <= species <= ancestor

    def _stays(self, child: int, node: int) -> bool:
        return self._within(self._species[node], self._species[child])

    def _begin(self, node: int, arrival: int) -> None:
        if self._genes[node]:
            species = self._species[node]
            start = arrival if self._within(arrival, species) else species
            self.tops.append(self._on_branch(start, node))

    def _make(self, node: int, event: int, children: Sequence[int]) -> None:
        species = self._species[node]
        if event == EXTANT:
            self._genes[node], self._made[node] = 1, Copy(species, [node])
            return
        living = [child for child in children if self._genes[child]]
        if event == TRANSFER:
            self.lost.add(_TRANSFERS)
        elif event != LOSS and not self._has_descendants[node]:
            self.lost.add(_LOST_LINEAGES)  # a reader infers one loss for all that it holds
        elif event == DUPLICATION and not all(self._has_descendants[one] for one in children):
            self.lost.add(_LOST_LINEAGES)
        if not living:
            return
        self._genes[node] = sum(self._genes[child] for child in living)
        parts = [self._on_branch(species, child) for child in living]
        if event == SPECIATION:
            if len(living) > 1 and species in map(self._species.__getitem__, living):
                self.lost.add(_CONFLICTS)
            self._made[node] = self._joined(species, parts)
        else:
            self._made[node] = Paralogs(species, parts) if len(parts) > 1 else parts[0]

    def _on_branch(self, species: int, node: int) -> Group:
        return self._made[node] if self._species[node] == species else Copy(species, [node])

    def _daughters(self, copy: Copy) -> list[Group]:
        groups = []
        for daughter in self._tree.children[copy.species]:
            entering = [one for one in copy.lineages if self._within(daughter, self._species[one])]
            if len(entering) > 1:
                self.lost.add(_CONFLICTS)
            if entering:
                parts = [self._on_branch(daughter, node) for node in entering]
                groups.append(self._joined(daughter, parts))
        return groups

    def as_history(self) -> History:
        """What a reader makes of them. Several are joined by a node outside the species tree."""
        nodes = [(-1, TRANSFER, UNSAMPLED, "")] if len(self.tops) > 1 else []
        waiting: list[tuple[Group, int]] = [(top, len(nodes) - 1) for top in self.tops]
        while waiting:
            group, parent = waiting.pop()
            if isinstance(group, Paralogs):
                event, name, parts = DUPLICATION, "", group.parts
            elif self._tree.is_leaf[group.species]:
                event, name, parts = EXTANT, self._history.names[group.lineages[0]], []
            else:
                event, name, parts = SPECIATION, "", group.daughters
            waiting += ((part, len(nodes)) for part in parts)
            nodes.append((parent, event, group.species, name))
        parents, events, species, names = zip(*nodes, strict=True)
        return History.on_tree(self._tree, parents, events, species, names, self._history.origin)

    def _joined(self, species: int, parts: list[Group]) -> Group:
        """Lineages that a speciation parts are one copy where they run through the same branch.

        If they have several copies there, the tree does not say which belong together. They are
        paired by size.
        """
        if len(parts) == 1:
            return parts[0]
        if self._tree.is_leaf[species]:
            return Paralogs(species, parts)
        copies = [sorted(_copies_in(part), key=self._size, reverse=True) for part in parts]
        fullest = max(range(len(parts)), key=lambda index: len(copies[index]))
        for others in copies[:fullest] + copies[fullest + 1 :]:
            for copy, other in zip(copies[fullest], others, strict=False):
                copy.lineages += other.lineages
        return parts[fullest]

    def _size(self, copy: Copy) -> int:
        return sum(self._genes[node] for node in copy.lineages)


def _copies_in(group: Group) -> Iterator[Copy]:
    waiting = [group]
    while waiting:
        group = waiting.pop()
        if isinstance(group, Copy):
            yield group
        else:
            waiting += reversed(group.parts)
