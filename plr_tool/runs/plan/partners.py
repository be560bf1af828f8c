"""Which families of different methods are the same family."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from plr_tool.labels.guessing import likely_species
from plr_tool.labels.spelling import gene_key
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.file_names import are_replicates, natural
from plr_tool.runs.method_names import distinct
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.plan.names import is_stated
from plr_tool.runs.plan.rows import RESULT, Families, Row, Why

_LISTS_TRIED = 5  # of the earlier methods', for a match by position


class Genes:
    """Compares the genes of rows, however they are spelled unless `exact_names`."""

    def __init__(self, trees: Sequence[SpeciesTree], exact_names: bool) -> None:
        self._trees, self._exact_names = trees, exact_names

    @classmethod
    def of(cls, species: SpeciesTree | None, reading: ReadOptions) -> "Genes":
        """As the plan compares them, so that its check cannot differ."""
        return cls([*filter(None, [species]), *reading.given_trees], reading.exact_names)

    def keys(self, row: Row) -> list[tuple[str, str]]:
        """Each gene's species, and what is left of its name without that."""
        if not (row.stretch and row.genes):
            return []
        trees = [*filter(None, [row.stretch.species_tree]), *self._trees]
        pairs = zip(row.genes.split("\n"), row.stretch.species.split("\n"), strict=True)
        return [gene_key(gene, likely_species(gene, label, trees)) for gene, label in pairs]

    def are_species_names(self, row: Row) -> bool:
        """Whether the leaves are called after their species alone, as in a single-copy family."""
        return all(rest in ("0", "1") for _, rest in self.keys(row))

    def signature(self, row: Row) -> int:
        return hash(row.genes if self._exact_names else frozenset(self.keys(row)))

    def are_same(self, one: Row, other: Row) -> bool:
        return one.genes == other.genes or self.signature(one) == self.signature(other)

    def overlap(self, one: Row, other: Row) -> bool:
        """True also if those of either are unknown."""
        if one.genes == other.genes or not (one.genes and other.genes):
            return True
        if not set(one.genes.split("\n")).isdisjoint(other.genes.split("\n")):
            return True
        return not self._exact_names and not set(self.keys(one)).isdisjoint(self.keys(other))


@dataclass(eq=False)
class _Partners:
    """One family, as far as the methods have been gone through."""

    name: str
    first: Row  # it stands for them all
    rows: list[Row] = field(default_factory=list)
    methods: set[str] = field(default_factory=set)


def _first(rows: list[Row]) -> Row:
    return next((row for row in rows if row.role == RESULT), rows[0])


def _is_unnamed(row: Row) -> bool:
    """A file that is a whole method is often called after its program."""
    return row.why is Why.POSITION_IN_FILE or (
        not row.path and row.why in (Why.FILE_NAME, Why.FOLDER)
    )


def _other_names(families: Families) -> dict[str, list[str]]:
    """What else each family could be called: the least that is cut off comes first."""
    starts = Counter(name[: cut.end()] for name in families for cut in re.finditer("_(?=.)", name))
    # A program may put another file's name before every family's.
    prefixes = [start for start, count in starts.items() if 2 * count > len(families)]
    others = {}
    for name, rows in families.items():
        row = _first(rows)
        names = [name.removeprefix(one) for one in prefixes] + [name.partition(".")[0]]
        if row.why is Why.POSITION_IN_FILE or is_stated(row):
            names = []
        elif len(row.facts.stretches) <= 1:
            names = [*row.names, *names]
        others[name] = [one for one in dict.fromkeys([name, *names]) if one]
    return others


class Matching:
    """Takes the methods in turn, and finds each one's partners by the strongest rule that can."""

    def __init__(self, genes: Genes) -> None:
        self._genes = genes
        self._all: list[_Partners] = []
        self._by_name: dict[str, list[_Partners]] = defaultdict(list)
        self._by_genes: dict[object, list[_Partners]] = defaultdict(list)
        self._spelled = 0  # how many are also listed under the signature of their genes
        self._lists: list[list[_Partners]] = []

    def add(self, method: str, families: Families) -> None:
        self._method, self._families, self._left = method, families, dict(families)
        self._found: dict[str, _Partners] = {}
        self._names = _other_names(families)
        self._uses = Counter(one for names in self._names.values() for one in names)
        if self._all:
            self._by_same_name(need_genes=True)
            self._by_other_names(need_genes=True)
            self._by_same_genes()
            self._by_position()
            self._by_same_name(need_genes=False)
            self._by_other_names(need_genes=False)
        for name, rows in list(self._left.items()):
            partners = _Partners(name, _first(rows))
            self._all.append(partners)
            self._join(name, partners)
            for other in self._names[name]:
                self._by_name[other].append(partners)
            self._by_genes[partners.first.genes].append(partners)
        if len(self._lists) < _LISTS_TRIED and len(self._found) == len(families) > 1:
            self._lists.append([self._found[name] for name in families])

    def _join(self, name: str, partners: _Partners, why: Why | None = None) -> None:
        rows = self._left.pop(name)
        self._found[name] = partners
        partners.methods.add(self._method)
        partners.rows += rows
        for row in rows:
            if why and row.role == RESULT and row.why is not Why.UNNAMED_SAMPLE:
                row.decide(why, name)

    def _free(self, found: Iterable[_Partners]) -> list[_Partners]:
        return [one for one in found if self._method not in one.methods]

    def _open(self) -> Iterator[tuple[str, Row]]:
        """The families that are left, but for those that the user has named."""
        firsts = [(name, _first(rows)) for name, rows in self._left.items()]
        return ((name, row) for name, row in firsts if not is_stated(row))

    def _by_same_name(self, need_genes: bool) -> None:
        for name, rows in list(self._left.items()):
            row = _first(rows)
            for partners in self._free(self._by_name.get(name, ())):
                is_said = is_stated(row) or is_stated(partners.first)
                if partners.name == name and (
                    is_said or not need_genes or self._genes.overlap(row, partners.first)
                ):
                    self._join(name, partners, None if need_genes else Why.NAMESAKE)
                    break

    def _by_other_names(self, need_genes: bool) -> None:
        claimants = defaultdict(list)
        for name in self._left:
            for other in self._names[name]:
                claimants[other].append(name)
        for other, names in claimants.items():
            found = self._by_name.get(other, [])
            is_sole = len(found) == 1 and len(names) == self._uses[other]
            if not (is_sole and self._free(found) and all(name in self._left for name in names)):
                continue
            (partners,), rows = found, [_first(self._left[name]) for name in names]
            is_called_so = other in (partners.name, *partners.first.names, *rows[0].names)
            if len(names) > 1:  # such as OG7.run1 and OG7.run2, where another method has OG7
                are_same = all(self._genes.are_same(row, partners.first) for row in rows)
                if are_same and other == partners.name and other not in names:
                    for name in names:
                        self._join(name, partners, Why.UNNAMED_SAMPLE)
            elif self._genes.overlap(rows[0], partners.first) if need_genes else is_called_so:
                why = None if is_called_so else Why.START_OF_NAME
                self._join(names[0], partners, why if need_genes else Why.NAMESAKE)
                partners.name = partners.name if is_stated(partners.first) else other

    def _by_same_genes(self) -> None:
        """Only where no other family of either method has those genes."""
        uses = Counter(_first(rows).genes for rows in self._families.values()) if self._left else {}
        for name, row in self._open():
            if row.genes and uses[row.genes] == 1:
                self._join_sole(name, row, self._by_genes.get(row.genes, []))
        left = {name: row for name, row in self._open() if row.genes and uses[row.genes] == 1}
        for partners in self._all[self._spelled :] if left else ():
            self._by_genes[self._genes.signature(partners.first)].append(partners)
            self._spelled += 1
        signatures = {name: self._genes.signature(row) for name, row in left.items()}
        spelled_uses = Counter(signatures.values())
        for name, signature in signatures.items():
            if spelled_uses[signature] == 1:
                self._join_sole(name, left[name], self._by_genes.get(signature, []))

    def _join_sole(self, name: str, row: Row, found: list[_Partners]) -> None:
        if len(found) == 1 and self._free(found) and not is_stated(found[0].first):
            first = found[0].first
            if not self._are_siblings(row, first):
                had_names = not (_is_unnamed(row) or _is_unnamed(first))
                self._join(name, found[0], Why.GENES if had_names else None)

    def _are_siblings(self, one: Row, other: Row) -> bool:
        """Single-copy families, given as `run/*`, have the same genes but other names."""
        return bool(
            one.claim
            and other.claim
            and one.claim.rule == other.claim.rule
            and not (one.path or other.path or one.file.title or other.file.title)
            and PurePath(one.file.input.path).parent == PurePath(other.file.input.path).parent
            and not are_replicates(one.family, other.family)
            and self._genes.are_species_names(one)
        )

    def _by_position(self) -> None:
        """If two lists have the same genes throughout, as a folder and its joined files do."""
        are_unnamed = all(_is_unnamed(rows[0]) for rows in self._families.values())
        # Where some names have found partners, the others are names of missing families.
        for others in self._lists if self._left and (are_unnamed or not self._found) else ():
            own = list(self._families.items())
            if len(own) != len(others) and are_unnamed:
                # Trees of one file with the same genes may be families that reuse gene names.
                own = [
                    (name, [replace(row, trees=range(tree, tree + 1))])
                    for name, rows in own
                    for row in rows
                    for tree in row.trees
                ]
            if len(own) == len(others) and all(map(self._fits, own, others)):
                self._align(own, others)
                return

    def _fits(self, own: tuple[str, list[Row]], partners: _Partners) -> bool:
        name, row = own[0], _first(own[1])
        if name in self._found:
            return self._found[name] is partners
        is_open = self._free([partners]) and not (is_stated(row) or is_stated(partners.first))
        return bool(is_open) and self._genes.are_same(row, partners.first)

    def _align(self, own: list[tuple[str, list[Row]]], others: list[_Partners]) -> None:
        pairs = [pair for pair in zip(own, others, strict=True) if pair[0][0] in self._left]
        uses = Counter(partners.first.genes for partners in others)
        for (name, rows), partners in pairs:
            why = None if _is_unnamed(rows[0]) else Why.POSITION
            self._left[name] = rows
            self._join(
                name, partners, Why.UNPROVEN_POSITION if uses[partners.first.genes] > 1 else why
            )

    def families(self, are_one: bool) -> Families:
        """Each family under its final name. With `are_one`, all that were found are one family."""
        found = self._all
        if are_one and found:
            found = [replace(found[0], rows=[row for one in found for row in one.rows])]
        names = []
        for number, partners in enumerate(found, 1):
            own = {row.family for row in partners.rows}
            has_none = len(own) > 1 and all(
                not row.path and row.why is not Why.INSIDE and not is_stated(row)
                for row in partners.rows
            )
            names.append(str(number) if has_none or not partners.name else partners.name)
        families = dict(zip(distinct(names), (one.rows for one in found), strict=True))
        for name, rows in families.items():
            for row in rows:
                row.family = name
        return {name: families[name] for name in sorted(families, key=natural)}


def matched(methods: dict[str, Families], genes: Genes, is_contest: bool) -> Families:
    """All methods' families together, in the order of their names."""
    matching = Matching(genes)

    def lacks_names(method: str) -> bool:
        return any(_is_unnamed(rows[0]) for rows in methods[method].values())

    # Names come from a method that has them: a folder rather than a joined file.
    for method in sorted(methods, key=lacks_names):
        matching.add(method, methods[method])
    firsts = [rows[0] for families in methods.values() for rows in families.values()]
    # Files of one family each, given as a contest's methods, are meant as one family.
    are_files = all(not row.path and not is_stated(row) for row in firsts)
    return matching.families(is_contest and are_files and len(firsts) == len(methods))
