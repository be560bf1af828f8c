"""Events per species branch and per transfer route: means over samples, summed over families."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from plr_tool.errors import InputError, counted
from plr_tool.io import newick
from plr_tool.io.tables import Cell, number_text
from plr_tool.measures.branch_counts import COUNTS, Route, branch_counts
from plr_tool.model.events import EXTANT
from plr_tool.model.history import History
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats
from plr_tool.runs.family import Family
from plr_tool.runs.load import Runs
from plr_tool.runs.method_names import distinct
from plr_tool.runs.notes import left_out_first
from plr_tool.runs.reference import in_reference

BRANCH_COLUMNS = ("method", "family", "species", "species_leaf_1", "species_leaf_2", *COUNTS)
ROUTE_COLUMNS = ("method", "family", "donor", "recipient", "transfers")
ALL = "all"


@dataclass
class Counts:
    """One method's means in a family, or their sum over several."""

    table: Floats  # a row for each of COUNTS, a column for each species node
    routes: dict[Route, float] = field(default_factory=dict)
    families: int = 0
    samples: int = 0
    with_inferred_losses: int = 0  # families

    @classmethod
    def none(cls, species: SpeciesTree) -> "Counts":
        return cls(np.zeros((len(COUNTS), species.size)))

    def of(self, name: str) -> Floats:
        row: Floats = self.table[COUNTS.index(name)]
        return row

    def add(self, other: "Counts") -> None:
        self.table += other.table
        for route, transfers in other.routes.items():
            self.routes[route] = self.routes.get(route, 0) + transfers
        self.families += other.families
        self.samples += other.samples
        self.with_inferred_losses += other.with_inferred_losses


def family_counts(family: Family) -> dict[str, Counts]:
    """The means of each method that has the family."""
    sums: dict[str, Counts] = defaultdict(lambda: Counts.none(family.species))
    faults = [one.history for one in family.samples if isinstance(one.history, InputError)]
    for sample, history in family.histories():
        try:
            _check(history, family)
            found = branch_counts(history, family.species)
        except InputError as error:
            faults.append(error)
            family.leave_out(sample, error)
            continue
        family.warnings.add_all(history.origin, found.notes)
        sums[sample.method].add(
            Counts(found.table, dict(found.routes), 0, 1, found.losses_are_inferred)
        )
    if not sums:
        raise faults[0]
    genes = {own.of("copies")[family.species.leaves].sum() / own.samples for own in sums.values()}
    if len(genes) > 1:
        family.warnings.add(
            f"family {family.name}",
            "the methods have different numbers of genes, which alone can change their counts",
        )
    return {
        method: Counts(
            own.table / own.samples,
            {route: transfers / own.samples for route, transfers in own.routes.items()},
            families=1,
            samples=own.samples,
            with_inferred_losses=min(own.with_inferred_losses, 1),
        )
        for method, own in sums.items()
    }


def _check(history: History, family: Family) -> None:
    """Raise if a gene's species is not in the tree, and pass on the warnings of any reading."""
    if EXTANT in history.event:
        tree = family.reading.reduce(history, "")
        tree = in_reference(tree, family.species, family.reading.exact_names)
        family.warnings.add_all(tree.origin, tree.notes)


class Events:
    """The counts of all families. Those of single families are read back on demand."""

    def __init__(self, runs: Runs) -> None:
        self.families = families = runs.each_family(family_counts)
        self.species = families.species
        counted_for = {method for _, by_method in self.families for method in by_method}
        self.totals = {
            method: Counts.none(self.species) for method in runs.methods if method in counted_for
        }
        # Methods can be set side by side only on the families that all of them have.
        self.in_common = {method: Counts.none(self.species) for method in self.totals}
        for _, by_method in self.families:
            for method, counts in by_method.items():
                self.totals[method].add(counts)
                if len(by_method) == len(self.totals):
                    self.in_common[method].add(counts)

        self.warnings = left_out_first([*families.warnings, *self._inferred_losses()])
        self.notes = list(families.notes)

    def _inferred_losses(self) -> Iterator[str]:
        for method, own in self.totals.items():
            if own.with_inferred_losses:
                yield (
                    f"{method} does not list every loss in {own.with_inferred_losses:,} of "
                    f"{counted(own.families, 'family')}, so the fewest losses that fit are inferred"
                )

    def _parts(self, per_family: bool) -> Iterator[tuple[str, str, Counts]]:
        for family, by_method in self.families if per_family else [(ALL, self.totals)]:
            for method, counts in by_method.items():
                yield method, family, counts

    def branch_rows(self, per_family: bool = False) -> Iterator[list[Cell]]:
        """A row of BRANCH_COLUMNS for each method and branch, from the root down."""
        tree = self.species
        branches = [
            (tree.display_names[node], tree.labels[first], tree.labels[last])
            for node, (first, last) in enumerate(zip(tree.first_leaf, tree.last_leaf, strict=True))
        ]
        for method, family, counts in self._parts(per_family):
            values = counts.table.T.tolist()
            for node in tree.preorder.tolist():
                yield [method, family, *branches[node], *values[node]]

    def route_rows(self, per_family: bool = False) -> Iterator[list[Cell]]:
        """A row of ROUTE_COLUMNS for each method and route that it uses, the busiest first."""
        names = self.species.display_names
        for method, family, counts in self._parts(per_family):
            busiest = sorted(counts.routes.items(), key=lambda one: (-round(one[1], 9), one[0]))
            for (donor, recipient), transfers in busiest:
                yield [method, family, names[donor], names[recipient], transfers]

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
