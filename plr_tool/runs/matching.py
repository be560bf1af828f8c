"""Matches the families that their files' names leave over: by other names, position or genes."""

import posixpath
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from plr_tool.errors import quoted
from plr_tool.runs.file_names import file_name, stem
from plr_tool.runs.holdings import Holding
from plr_tool.runs.method_names import distinct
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
    if any(one.is_stand_in for one in holdings):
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
        stand_ins = [one for one in holdings if one.is_stand_in]
        holdings = [one for one in holdings if not one.is_stand_in]
        self._by_name(holdings)
        if len(self.methods) > 1:
            self._by_other_names(holdings)
            self._by_first_part()
            if not self.taken:
                self._by_position()
            self._by_genes(holdings)
        if expects_all and len(holdings) == len(self.methods):
            self._join_single_files(holdings)
        matches = [match for match in self.matches if match.shares]
        by_name = {match.name: match for match in matches}
        for one in stand_ins:  # it explains why the method has no result, if it has none
            if one.name in by_name and one.method not in by_name[one.name].methods:
                by_name[one.name].shares.append(Share(one))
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
        namesakes: dict[tuple[str, str], list[Holding]] = {}
        for one, name in zip(holdings, names, strict=True):
            namesakes.setdefault((one.method, name), []).append(one)
        by_name: dict[str, Match] = {}
        for (_, name), alike in namesakes.items():
            are_one = len({one.genes for one in alike}) == 1
            for one, own in zip(
                alike, [name] * len(alike) if are_one else _longer(alike), strict=True
            ):
                by_name.setdefault(own, Match(own)).shares.append(Share(one))
        self.matches = list(by_name.values())

    def _by_other_names(self, holdings: Sequence[Holding]) -> None:
        by_name = {match.name: (match, match.methods) for match in self.matches}
        prefixes = self._common_prefixes(holdings)
        for match in self.matches:
            for name, is_file_name in _other_names(match, prefixes) if match.is_open else ():
                other, methods = by_name.get(name, (match, set()))
                if other is match or not other.shares or not methods.isdisjoint(match.methods):
                    continue
                is_free = other.methods.isdisjoint(match.methods)
                if other.has_genes_of(match) or (is_file_name and is_free):
                    other.take(match)
                    break

    def _common_prefixes(self, holdings: Sequence[Holding]) -> set[tuple[str, str]]:
        """What most names of a method begin with: a program may put another file's name first."""
        families = Counter(one.method for one in holdings)
        uses = Counter(
            (one.method, one.name[: cut.end()])
            for one in holdings
            for cut in re.finditer("_", one.name)
        )
        return {
            key for key, count in uses.items() if 2 * count > families[key[0]] + len(self.taken)
        }

    def _by_first_part(self) -> None:
        """Names that agree up to their first dot, where that part is not many families'."""
        finished = {name.partition(".")[0] for name in self.taken}
        alike: dict[str, list[Match]] = {}
        for match in self.matches:
            if match.is_open and not any(share.holding.part for share in match.shares):
                alike.setdefault(match.name.partition(".")[0], []).append(match)
        for first_part, (target, *others) in alike.items():
            if first_part in finished or not others:
                continue
            every = [target, *others]
            uses = Counter(method for match in every for method in match.methods)
            is_shortened = any(
                match.name == first_part and len(match.methods) < len(uses) for match in every
            )
            are_samples = is_shortened and all(target.has_genes_of(match) for match in others)
            if max(uses.values()) == 1 or are_samples:
                for match in others:
                    if not is_shortened:
                        self._report(target, match, "the start of their names")
                    target.take(match)
                target.name = first_part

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
        if len({partner.genes for partner, _ in other}) < len(other):
            # The genes then prove nothing, and a shell puts f10 before f2.
            order = ", ".join(quoted(target.name) for _, target in other[:3])
            self.warnings.add(
                own[0][0].method,
                f"check its order: its families reuse gene names, and are taken to be {order} and "
                "so on, with numbers in rising order",
            )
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


def _longer(holdings: Sequence[Holding]) -> list[str]:
    """Names for families of one run whose names were cut too short to tell them apart."""
    paths = [one.files[0].removeprefix(one.method + "/") for one in holdings]
    folders = [posixpath.dirname(path) for path in paths]
    if len(set(folders)) == len(holdings):
        return [
            posixpath.join(folder, one.name) for folder, one in zip(folders, holdings, strict=True)
        ]
    return [
        stem(path) + (f"#{one.part}" if one.part else "")
        for path, one in zip(paths, holdings, strict=True)
    ]


def _other_names(match: Match, prefixes: set[tuple[str, str]]) -> Iterator[tuple[str, bool]]:
    """Each name that the family could also go by, and whether that holds whatever its genes."""
    for share in match.shares:
        holding, name = share.holding, share.holding.name
        is_split = match.name != name and not holding.own_name
        yield name, not (holding.part or is_split)
        yield holding.own_name, False
        yield (
            file_name(posixpath.basename(holding.files[0])).family,
            False,
        )  # if its folder names it
        for cut in re.finditer("_", name):
            if (holding.method, name[: cut.end()]) in prefixes:
                yield name[cut.end() :], False
