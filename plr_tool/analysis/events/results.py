"""The tables of events, from the counts of all families."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from plr_tool.analysis.events.family import Counts, family_counts
from plr_tool.errors import counted, listing, rounded
from plr_tool.io import newick
from plr_tool.io.tables import Cell, number_text
from plr_tool.model.counts import COUNTS
from plr_tool.runs.load import Results, Runs
from plr_tool.runs.method_names import distinct
from plr_tool.runs.notes import left_out_first

BRANCH_COLUMNS = (
    "method", "family", "species", "species_leaf_1", "species_leaf_2", *COUNTS, "shown_as",
    "own_label",
)  # fmt: skip
ROUTE_COLUMNS = ("method", "family", "donor", "recipient", "transfers")
ALL = "all"
ByMethod = Mapping[str, Counts]
_COLUMN_OF = {
    "transfer": "transfers_in",
    "duplication": "duplications",
    "loss": "losses",
    "origination": "originations",
}
_ROUNDING = 1e-6


class Events:
    """The counts of all families. Those of single families are read back on demand.

    `families` are the results of any job, and `part` gives what `family_counts` gave it under
    `min_support`.
    """

    def __init__(
        self,
        runs: Runs,
        families: Results[Any],
        min_support: float | None,
        part: Callable[[Any], ByMethod] = dict,
    ) -> None:
        self.families, self._part, self._runs = families, part, runs
        self.species = families.species
        # A method's sums are kept apart by how many methods have the family.
        sums: dict[tuple[str, int], Counts] = defaultdict(lambda: Counts.none(self.species))
        unbalanced = defaultdict(list)
        listed: dict[tuple[str, str], float] = defaultdict(float)  # by method and event
        for name, by_method in self._by_family():
            for method, counts in by_method.items():
                sums[method, len(by_method)].add(counts)
                if counts.unbalanced:
                    unbalanced[method].append(name)
                for row in counts.listed:
                    listed[method, row.event] += row.per_sample
        methods = [method for method in runs.methods if any(method == own for own, _ in sums)]
        self.totals = {method: Counts.none(self.species) for method in methods}
        for (method, _), counts in sums.items():
            self.totals[method].add(counts)
        # Methods can be set side by side only on the families that all of them have.
        self.in_common = {method: sums[method, len(methods)] for method in methods}

        self.own_warnings = [self._unbalanced(*one) for one in unbalanced.items()]
        self.own_warnings += self._unstudied_species()
        self.own_notes = [*self._unlisted(listed, min_support), *self._how_counted()]
        self.warnings = left_out_first([*families.warnings, *self.own_warnings])
        self.notes = [*families.notes, *self.own_notes]

    @classmethod
    def of(cls, runs: Runs, min_support: float | None = None) -> "Events":
        """Count every family; `list_rows` needs a `min_support`."""
        job = partial(family_counts, min_support=min_support)
        return cls(runs, runs.each_family(job), min_support)

    def _unbalanced(self, method: str, names: list[str]) -> str:
        return (
            f"in {len(names):,} of {counted(self.totals[method].families, 'family')} of {method} "
            f"({listing(names)}) the file's own events do not add up to its genes: genes of one "
            "species that no duplication parts count as duplicated there, and the losses are "
            "those that balance"
        )

    def _unstudied_species(self) -> Iterator[str]:
        """A species that was never in a run looks like one that has lost every family."""
        tree = self.species
        for method, own in self.totals.items():
            # The branch on which each species' last copies are lost may be an ancestor's.
            has_none = tree.count_below(tree.is_leaf & (own.of("copies") > 0)) == 0
            studied = self._runs.species_of(method)
            is_other = np.array([label not in studied for label in tree.labels]) & tree.is_leaf
            branches = has_none & (tree.count_below(is_other) == tree.leaf_counts)
            lost_in = np.flatnonzero(branches & (own.of("losses") > 0)).tolist()
            if studied and lost_in:
                names = {name for node in lost_in for name in tree.species_below(node)}
                yield (
                    f"{method} is counted with {number_text(own.of('losses')[lost_in].sum())} "
                    f"losses in species that its own species trees lack: {listing(names)}. If they "
                    "were not in that run, give a species tree without them"
                )

    def _unlisted(
        self, listed: Mapping[tuple[str, str], float], min_support: float | None
    ) -> Iterator[str]:
        """Samples spread one event over many rare rows, which can add up to most of a count."""
        for method, own in self.totals.items() if min_support else ():
            shares = []
            for event, column in _COLUMN_OF.items():
                total = float(own.of(column).sum())
                if (rest := total - listed.get((method, event), 0)) > _ROUNDING:
                    shares.append(f"{rounded(rest)} of {counted(total, event)}")
            if shares:
                yield (
                    f"{method}: the list of events leaves out {', '.join(shares)}, whose rows have "
                    f"a count under {min_support:g}; the table of branches counts them, and with "
                    "--min-support at 0 the list has all"
                )

    def _how_counted(self) -> Iterator[str]:
        for method, own in self.totals.items():
            families = counted(own.families, "family")
            if own.with_inferred_losses:
                yield (
                    f"{method} does not list every loss in {own.with_inferred_losses:,} of "
                    f"{families}, so the fewest losses that fit are inferred"
                )
            if own.with_conflicts:
                yield (
                    f"{method} has speciations that conflict with the species tree in "
                    f"{own.with_conflicts:,} of {families}; the lineages that they part count as "
                    "one copy wherever they share a branch"
                )

    def _by_family(self) -> Iterator[tuple[str, ByMethod]]:
        return ((name, self._part(result)) for name, result in self.families)

    def _parts(self, per_family: bool) -> Iterator[tuple[str, str, Counts]]:
        for family, by_method in self._by_family() if per_family else [(ALL, self.totals)]:
            for method, counts in by_method.items():
                yield method, family, counts

    def branch_rows(self, per_family: bool = False) -> Iterator[list[Cell]]:
        """A row of BRANCH_COLUMNS for each method and branch, from the root down."""
        tree = self.species
        branches = [
            (tree.display_names[node], tree.labels[first], tree.labels[last])
            for node, (first, last) in enumerate(zip(tree.first_leaf, tree.last_leaf, strict=True))
        ]
        own_labels = {method: self._runs.own_labels(method) for method in self.totals}
        for method, family, counts in self._parts(per_family):
            values, shown, own = counts.table.T.tolist(), tree.shown_names, own_labels[method]
            for node in tree.preorder.tolist():
                names = shown[node], own[node] or None
                yield [method, family, *branches[node], *values[node], *names]

    def route_rows(self, per_family: bool = False) -> Iterator[list[Cell]]:
        """A row of ROUTE_COLUMNS for each method and route that it uses, the busiest first."""
        names = self.species.display_names
        for method, family, counts in self._parts(per_family):
            busiest = sorted(counts.routes.items(), key=lambda one: (-round(one[1], 9), one[0]))
            for (donor, recipient), transfers in busiest:
                yield [method, family, names[donor], names[recipient], transfers]

    def list_rows(self) -> Iterator[list[Cell]]:
        """A row of LIST_COLUMNS for each method and distinct event of each family."""
        names = self.species.display_names
        for method, family, counts in self._parts(per_family=True):
            for row in counts.listed:
                recipient = None if row.recipient is None else names[row.recipient]
                yield [method, family, row.event, names[row.species], recipient, *row[3:]]

    def tree_text(self) -> str:
        """The species tree as NHX, with a tag per count; with several methods, `method_count`."""
        prefixes = [""]
        if len(self.totals) > 1:
            plain = distinct(_tag_name(method) for method in self.totals)
            prefixes = [f"{_tag_name(name)}_" for name in plain]
        tree, labels = self.species, []
        for node, (label, length) in enumerate(zip(tree.user_labels, tree.lengths, strict=True)):
            tags = ":".join(
                f"{prefix}{name}={number_text(float(value))}"
                for prefix, counts in zip(prefixes, self.totals.values(), strict=True)
                for name, value in zip(COUNTS, counts.table[:, node], strict=True)
            )
            labels.append(f"{newick.quote(label)}{newick.length_text(float(length))}[&&NHX:{tags}]")
        return newick.render(tree, labels) + ";\n"


def _tag_name(text: str) -> str:
    return re.sub(r"\W+", "_", text, flags=re.ASCII).strip("_") or "method"
