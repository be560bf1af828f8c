"""Matches the families that their files' names leave over: by other names, position or genes."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from plr_tool.errors import quoted
from plr_tool.runs.file_names import stem
from plr_tool.runs.holdings import Holding
from plr_tool.runs.labels import distinct
from plr_tool.runs.notes import Warnings

_METHODS_TRIED = 5  # as the other list of a match by position


@dataclass(frozen=True)
class Share:
    """A holding, or just one of its trees."""

    holding: Holding
    tree: int | None = None


@dataclass(eq=False)
class Match:
    name: str
    shares: list[Share] = field(default_factory=list)

    @property
    def methods(self) -> set[str]:
        return {share.holding.method for share in self.shares}

    @property
    def is_open(self) -> bool:
        """A family that the user has named is matched by that name alone."""
        return bool(self.shares) and not any(one.holding.is_assigned for one in self.shares)

    @property
    def has_name(self) -> bool:
        """Files with different names, such as their programs', give the family none."""
        holdings = [share.holding for share in self.shares]
        differ = len({one.name for one in holdings}) > 1
        return bool(self.name) and not (differ and all(map(_is_unnamed, holdings)))

    def has_genes_of(self, other: "Match") -> bool:
        return bool(self.digests() & other.digests())

    def digests(self) -> set[str]:
        holdings = [share.holding for share in self.shares]
        return {digest for one in holdings for digest in (one.genes, one.loose_genes) if digest}

    def take(self, other: "Match") -> None:
        self.shares += other.shares
        other.shares = []


def is_whole(holdings: Sequence[Holding], methods: int) -> bool:
    """Whether a group's files are one family, which every method has."""
    if len(holdings) != methods or len({one.method for one in holdings}) != methods:
        return False
    renamed = [one for one in holdings if one.own_name not in ("", one.name)]
    return not renamed or (len(renamed) < methods and len({one.genes for one in holdings}) == 1)


def plain_name(holding: Holding) -> str:
    if holding.own_name or not holding.part:
        return holding.own_name or holding.name
    return f"{holding.name}#{holding.part}" if holding.name else ""


class Matcher:
    """`finished` counts the genes of each method's families that names have matched already."""

    def __init__(
        self,
        methods: Sequence[str],
        taken: Collection[str],
        finished: Counter[tuple[str, str]],
        warnings: Warnings,
    ) -> None:
        self.methods, self.taken, self.finished, self.warnings = methods, taken, finished, warnings
        self.matches: list[Match] = []

    def match(self, holdings: Sequence[Holding], expects_all: bool) -> list[Match]:
        self._by_name(holdings)
        if len(self.methods) > 1:
            self._by_other_names()
            if not self.taken:
                self._by_position()
            self._by_genes(holdings)
        if expects_all and len(holdings) == len(self.methods):
            self._join_single_files(holdings)
        matches = [match for match in self.matches if match.shares]
        numbered = enumerate(matches, 1)
        names = distinct([one.name if one.has_name else str(k) for k, one in numbered], self.taken)
        place = {method: index for index, method in enumerate(self.methods)}
        for match, name in zip(matches, names, strict=True):
            match.name = name
            match.shares.sort(key=lambda share: (place[share.holding.method], share.holding.order))
        return matches

    def _by_name(self, holdings: Sequence[Holding]) -> None:
        own_uses = Counter((one.method, one.own_name) for one in holdings)
        names = []
        for one in holdings:
            # Copies of a file keep the name inside it, and are no samples of one family for that.
            is_shared = own_uses[one.method, one.own_name] > 1 or one.own_name in self.taken
            names.append(one.name if is_shared and not one.part else plain_name(one))
        genes: dict[tuple[str, str], set[str]] = {}
        for one, name in zip(holdings, names, strict=True):
            genes.setdefault((one.method, name), set()).add(one.genes)
        by_name: dict[str, Match] = {}
        for one, name in zip(holdings, names, strict=True):
            if len(genes[one.method, name]) > 1:  # the name was cut too short to tell them apart
                name = stem(one.files[0].removeprefix(one.method + "/"))
                name += f"#{one.part}" if one.part else ""
            by_name.setdefault(name, Match(name)).shares.append(Share(one))
        self.matches = list(by_name.values())

    def _by_other_names(self) -> None:
        by_name = {match.name: (match, match.methods) for match in self.matches}
        for match in self.matches:
            for name, is_file_name in _other_names(match) if match.is_open else ():
                other, methods = by_name.get(name, (match, set()))
                if other is match or not other.shares or not methods.isdisjoint(match.methods):
                    continue
                is_free = other.methods.isdisjoint(match.methods)
                if other.has_genes_of(match) or (is_file_name and is_free):
                    other.take(match)
                    break

    def _by_position(self) -> None:
        lists: dict[str, list[tuple[Holding, Match]]] = {method: [] for method in self.methods}
        for match in self.matches:
            for share in match.shares:
                lists[share.holding.method].append((share.holding, match))
        for own in lists.values():
            own.sort(key=lambda item: item[0].order)
        # Names come from the list that has them: a folder's rather than a joined file's.
        ordered = sorted(lists.values(), key=lambda own: any(_is_unnamed(one) for one, _ in own))
        for number, own in enumerate(ordered):
            for other in ordered[: min(number, _METHODS_TRIED)]:
                if len(other) > 1 and self._align(own, other):
                    break

    def _align(self, own: list[tuple[Holding, Match]], other: list[tuple[Holding, Match]]) -> bool:
        if not own or not all(match.is_open for _, match in (*own, *other)):
            return False
        moves: list[tuple[Holding, Match, int | None]] = [(*item, None) for item in own]
        if len(own) != len(other):
            # Trees in one file with the same genes may be families that reuse gene names.
            if not all(_is_unnamed(one) and len(match.shares) == 1 for one, match in own):
                return False
            moves = [(one, match, tree) for one, match in own for tree in range(one.count)]
        if len(moves) != len(other):
            return False
        for (holding, match, _), (partner, target) in zip(moves, other, strict=True):
            if not _same_genes(holding, partner) or not match.methods.isdisjoint(target.methods):
                return False
        for (holding, match, tree), (_, target) in zip(moves, other, strict=True):
            self._report(target, match, "their position")
            if tree is None:
                target.take(match)
            else:
                target.shares.append(Share(holding, tree))
                match.shares = []
        return True

    def _by_genes(self, holdings: Sequence[Holding]) -> None:
        uses = self.finished + Counter(
            (one.method, digest) for one in holdings for digest in {one.genes, one.loose_genes}
        )
        for kind in ("genes", "loose_genes"):
            first: dict[str, Match] = {}
            for match in sorted(self.matches, key=self._naming_rank):
                own = [one.holding for one in match.shares] if match.is_open else []
                digests = {getattr(one, kind) for one in own}
                if len(digests) != 1 or not (digest := digests.pop()):
                    continue
                if any(
                    uses[one.method, digest] > 1 or uses[one.method, one.genes] > 1 for one in own
                ):
                    continue
                target = first.setdefault(digest, match)
                if target.methods.isdisjoint(match.methods):
                    self._report(target, match, "their genes")
                    target.take(match)

    def _naming_rank(self, match: Match) -> bool:
        return all(_is_unnamed(share.holding) for share in match.shares)

    def _join_single_files(self, holdings: Sequence[Holding]) -> None:
        """Files of one tree each, given as methods, are meant as one family."""
        matches = [match for match in self.matches if match.shares]
        if all(one.is_file_run for one in holdings):
            for match in matches[1:]:
                matches[0].take(match)

    def _report(self, target: Match, match: Match, how: str) -> None:
        if not match.shares or self._naming_rank(target) or self._naming_rank(match):
            return  # it had no name to differ in
        method = match.shares[0].holding.method
        text = f"its family {quoted(match.name)} is taken for {quoted(target.name)}, by {how}"
        self.warnings.add(method, text)


def _is_unnamed(holding: Holding) -> bool:
    return not holding.own_name and (holding.is_file_run or bool(holding.part))


def _same_genes(one: Holding, other: Holding) -> bool:
    return one.genes == other.genes or bool(
        one.loose_genes and one.loose_genes == other.loose_genes
    )


def _other_names(match: Match) -> Iterator[tuple[str, bool]]:
    """Each name that the family could also go by, and whether it is its file's whole name."""
    for share in match.shares:
        name = share.holding.name
        yield name, not share.holding.part
        yield share.holding.own_name, False
        yield name.partition(".")[0], False
        # A program may put the name of another of its input files first.
        for cut in re.finditer("_", name):
            yield name[cut.end() :], False
