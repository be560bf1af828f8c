"""The page's blocks of data: the lists that run over all families, and the families that fit."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from plr_tool.analysis.consensus.doubts import TRUSTED
from plr_tool.analysis.events import Counts
from plr_tool.analysis.study.family import FAMILY_COLUMNS, StudyOptions
from plr_tool.analysis.study.results import Study
from plr_tool.errors import LeftOut, counted, listing
from plr_tool.io.tables import Cell, number_text
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Mask
from plr_tool.report.pages.study.family import Entries, ShownFamily, Transfers
from plr_tool.report.pages.study.packing import KINDS, packed, rounded, series_names
from plr_tool.report.wording import node_names

MOST_MEGABYTES = 50
REMEDY = "A study of a few families, chosen with --family, shows any of them."
_FIXED_BYTES, _TAG_BYTES = 400_000, 70  # of the overview and the script, and around each block
_DASH = "A dash means that the family has no trees to compare."
_LEAST_FAMILIES = 100
_ROUTE_CUTS = (0, 0.02, 0.05)
_SUMMED_DECIMALS = 8  # the page adds up thousands of these, and shows three decimals
_FAMILIES_PER_BLOCK, _MOST_ANNOTATIONS_SHOWN, _MOST_NAMED = 250, 4, 6


class _Lists:
    """The entries of all families, sorted into their lists."""

    def __init__(self, entries: Sequence[Entries]) -> None:
        lists = np.concatenate([own.lists for own in entries])
        families = np.arange(len(entries), dtype=np.int32)
        order = np.argsort(lists, kind="stable")
        self.lists = lists[order]
        self.families = families.repeat([len(own.lists) for own in entries])[order]
        self.values = np.concatenate([own.values for own in entries])[order]

    def between(self, first: int, count: int) -> dict[int, dict[str, Any]]:
        """Those of these lists that have a family, by their distance from the first."""
        starts = np.searchsorted(self.lists, np.arange(first, first + count + 1, dtype=np.int32))
        found = {}
        for number in np.flatnonzero(np.diff(starts)).tolist():
            rows = slice(starts[number], starts[number + 1])
            found[number] = {
                "steps": np.diff(self.families[rows], prepend=0).tolist(),
                "values": [rounded(column) for column in self.values[rows].T],
            }
        return found


class _Transfers:
    """The routes of all families, by recipient."""

    def __init__(self, families: Sequence[Transfers], branches: int) -> None:
        routes = np.concatenate([own.routes for own in families])
        order = np.argsort(routes // branches, kind="stable")
        numbers = np.arange(len(families), dtype=np.int32)
        self.branches = branches
        self.recipients, self.donors = np.divmod(routes[order], branches)
        self.families = numbers.repeat([len(own.routes) for own in families])[order]
        self.counts = np.concatenate([own.counts for own in families])[order]
        self.samples = np.array([own.samples for own in families])

    def at_least(self, cut: float) -> Mask:
        """The routes that some method has so often per sample of the family."""
        least = np.maximum(np.ceil(self.samples * cut - 1e-9), 1).astype(np.int32)
        return np.asarray((self.counts >= least[self.families]).any(1))

    def blocks(self, cut: float) -> Iterator[tuple[str, bytes]]:
        kept = np.flatnonzero(self.at_least(cut))
        starts = np.searchsorted(self.recipients[kept], np.arange(1, self.branches))
        for branch, rows in enumerate(np.split(kept, starts)):
            numbers = self.families[rows].astype(np.int64) * self.branches + self.donors[rows]
            steps = np.diff(numbers, prepend=0).tolist()
            block = {"steps": steps, "counts": self.counts[rows].T.tolist()}
            yield f"arrivals-{branch}", packed(block)


class PageData:
    def __init__(self, study: Study[ShownFamily]) -> None:
        self.study = study
        self._blocks = {
            "study": packed(self._index()),
            **dict(self._genes()),
            **dict(self._branches(_Lists([own.on_branches for own in study.shown]))),
        }
        transfers = _Transfers([own.transfers for own in study.shown], study.species.size)
        routes = {**self._route_totals(), "samples": transfers.samples.T.tolist()}
        # A full page gives up the rarest routes first, and then the trees of families.
        least = study.options.min_support
        for cut in sorted({min(one, least) for one in (*_ROUTE_CUTS, least)}):
            self._route_cut = 0 if transfers.at_least(cut).all() else cut
            self._blocks["routes"] = packed({**routes, "cut": self._route_cut})
            self._blocks.update(transfers.blocks(cut))
            if (fit := self._families_that_fit()) == len(study.names):
                break
        self._kept = set(study.most_disputed()[: max(fit, _LEAST_FAMILIES)])

    def _families_that_fit(self) -> int:
        sizes = [_embedded_size(self.study.shown[k].block) for k in self.study.most_disputed()]
        room = MOST_MEGABYTES * 10**6 - _FIXED_BYTES
        room -= sum(map(_embedded_size, self._blocks.values()))
        return int(np.searchsorted(np.cumsum(sizes), room, "right"))

    @property
    def warnings(self) -> Iterator[str]:
        full, families = f"the page is full at {MOST_MEGABYTES} MB", len(self.study.names)
        if len(self._kept) < families:
            yield LeftOut(
                f"{full}, so it draws only the {len(self._kept):,} most disputed of "
                f"{counted(families, 'family')}; its lists and the tables have all"
            )
        if self._route_cut:
            yield LeftOut(
                f"{full}, so its lists of the families that moved between two branches lack each "
                f"family's routes with a count under {self._route_cut:g}; its totals and the "
                "tables have all"
            )

    def blocks(self) -> Iterator[tuple[str, str]]:
        """Each block's name and text."""
        for name, block in self._blocks.items():
            yield name, b64encode(block).decode()
        for number in sorted(self._kept):
            yield f"family-{number}", b64encode(self.study.shown[number].block).decode()

    @property
    def _series(self) -> list[Counts]:
        """The totals of each."""
        study = self.study
        nothing = Counts.none(study.species)
        own = [study.events.totals.get(name, nothing) for name in series_names(study.options)]
        return [study.mean_counts, *own[1:]] if len(study.options.rivals) > 1 else own

    def _index(self) -> dict[str, Any]:
        study, has_rivals = self.study, len(self.study.options.rivals) > 1
        return {
            "species": _species(study.species),
            "series": series_names(study.options),
            "totals": {kind: [rounded(own.of(kind)) for own in self._series] for kind in KINDS},
            "hasSupports": any(own.inputs > 1 for own in study.figures) or has_rivals,
            "hasJointSeries": has_rivals,
            "rivals": len(study.options.rivals),
            "supportMeaning": _support_meaning(study.options),
            "leastSupport": study.options.min_support,
            "columns": self.columns(),
            "families": [list(map(_as_written, row)) for row in study.family_rows],
            "firstAnnotation": len(FAMILY_COLUMNS),
            "annotatesGenes": bool(study.annotations.of_genes),
            "familiesPerBlock": _FAMILIES_PER_BLOCK,
        }

    def columns(self) -> list[dict[str, Any]]:
        """Those of families.tsv. The screen leaves out what is the same throughout."""
        study, figures = self.study, self.study.figures
        is_judged = any(own.inputs > 1 for own in figures)
        between = "the methods" if len(study.options.rivals) > 1 else "samples and their consensus"
        of_tree = "In the consensus." if is_judged else ""
        described = {
            "family": ("Family", "", True),
            "genes": ("Genes", "", True),
            "methods": (
                "Methods",
                "How many have the family.",
                len({f.methods for f in figures}) > 1,
            ),
            "plr": (
                "PLR",
                f"The mean dissimilarity between {between}; 0 is none. {_DASH}",
                is_judged,
            ),
            "agreement": (
                "Agreed",
                "The share of ancestral genes that all its trees have.",
                is_judged,
            ),
            "doubtful": ("Doubtful", f"Ancestral genes with a support below {TRUSTED}.", is_judged),
            "duplications": ("Dupl.", f"Duplications. {of_tree}", True),
            "transfers": ("Transf.", f"Transfers. {of_tree}", any(f.transfers for f in figures)),
            "losses": ("Losses", of_tree, True),
        }
        for place, name in enumerate(study.annotations.columns):
            described[name] = (name, "", place < _MOST_ANNOTATIONS_SHOWN)
        return [
            {"name": name, "label": label, "help": meaning, "shown": shown}
            for name, (label, meaning, shown) in described.items()
        ]

    def _genes(self) -> Iterator[tuple[str, bytes]]:
        annotations, genes = self.study.annotations, self.study.genes
        for number, start in enumerate(range(0, len(genes), _FAMILIES_PER_BLOCK)):
            block: list[dict[str, Any]] = []
            for names in genes[start : start + _FAMILIES_PER_BLOCK]:
                block.append({"names": names})
                if annotations.of_genes:
                    block[-1]["annotations"] = [annotations.of_gene(gene) for gene in names]
            yield f"genes-{number}", packed(block)

    def _branches(self, lists: _Lists) -> Iterator[tuple[str, bytes]]:
        for branch in range(self.study.species.size):
            by_kind = lists.between(branch * len(KINDS), len(KINDS))
            yield f"branch-{branch}", packed({KINDS[kind]: own for kind, own in by_kind.items()})

    def _route_totals(self) -> dict[str, Any]:
        size, series = self.study.species.size, self._series
        routes = sorted({route for own in series for route in own.routes})
        numbers = [donor * size + recipient for donor, recipient in routes]
        totals = ([own.routes.get(route, 0) for route in routes] for own in series)
        return {
            "steps": np.diff(numbers, prepend=0).astype(int).tolist(),
            "values": [rounded(own, _SUMMED_DECIMALS) for own in totals],
        }


def _support_meaning(options: StudyOptions) -> str:
    text = (
        "A method's number is how often this happens in the family, as a mean over its samples. "
        "Up to 1, it can be read as a support."
    )
    if len(options.rivals) > 1:
        text += " The support of all methods is the mean of their numbers, each taken as 1 at most."
        text += " The reference takes no part in it." if options.reference else ""
    return text


def _embedded_size(block: bytes) -> int:
    return len(block) * 4 // 3 + _TAG_BYTES


def _as_written(value: Cell) -> Cell:
    """With the digits of the table."""
    if isinstance(value, float):
        return int(value) if value.is_integer() else float(number_text(value))
    return value


def _species(tree: SpeciesTree) -> dict[str, Any]:
    names = node_names(tree)

    def about(node: int) -> str:
        if tree.is_leaf[node]:
            return f"{names[node]} is a living species."
        below = listing(tree.species_below(node), _MOST_NAMED)
        if node == tree.root:
            below = f"all {len(tree.species):,} species"
        in_tables = tree.display_names[node]
        alias = f" The tables call it {in_tables}." if in_tables != names[node] else ""
        return f"{names[node]} is the ancestor of {below}.{alias}"

    return {
        "forks": tree.child_counts.tolist(),
        "names": names,
        "shownAs": tree.shown_names,
        "inTables": tree.display_names,
        "about": [about(node) for node in range(tree.size)],
    }
