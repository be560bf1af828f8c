"""The tables of pairs and of groups, written one family at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import partial
from typing import NamedTuple

import numpy as np

from plr_tool.analysis.consensus.results import require_usable, single_note
from plr_tool.analysis.orthologs.family import FamilyOrthologs, family_orthologs
from plr_tool.analysis.shared.settings import Settings
from plr_tool.errors import InputError, listing, quoted
from plr_tool.io import tables
from plr_tool.io.tables import Cell, Picked
from plr_tool.labels.numbering import loosely
from plr_tool.measures.groups import members
from plr_tool.measures.relations import RELATIONS, relation_weights
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Ints, ints, pick
from plr_tool.runs.load import Runs

PAIR_COLUMNS = (
    "family",
    "gene_1",
    "gene_2",
    "species_1",
    "species_2",
    "relation",
    "orthologs",
    "paralogs",
    "xenologs",
)
GROUP_COLUMNS = ("family", "ancestor", "group", "genes", "gene_names", "support")
_PAIRS_AT_ONCE = 100_000


class _Pairs(NamedTuple):
    first: Ints
    second: Ints
    weights: Floats  # a row per pair, a column for each of RELATIONS


@dataclass(frozen=True)
class Orthologs:
    families: Iterable[tuple[str, FamilyOrthologs]]
    species: SpeciesTree
    between: tuple[int, int] | None
    warnings: list[str]
    notes: list[str]

    def _pairs(self, family: FamilyOrthologs) -> Iterator[_Pairs]:
        """A few genes' pairs at a time, so that no family's table is ever whole in memory."""
        firsts = seconds = ints(np.arange(len(family.homes)))
        if self.between:
            firsts, seconds = (ints(np.flatnonzero(family.homes == one)) for one in self.between)
        is_one_set = not self.between or self.between[0] == self.between[1]
        step = max(_PAIRS_AT_ONCE // len(family.homes), 1)
        for start in range(0, len(firsts), step):
            genes = firsts[start : start + step]
            row, column = np.nonzero((genes[:, None] < seconds) | (not is_one_set))
            if len(row):
                weights = relation_weights(family.descent, genes)[row, seconds[column]]
                yield _Pairs(genes[row], seconds[column], weights)

    def pair_rows(self) -> Iterator[list[Cell]]:
        """A row of PAIR_COLUMNS for each pair."""
        for name, family in self.families:
            genes, homes = family.descent.genes, pick(self.species.display_names, family.homes)
            for pairs in self._pairs(family):
                for a, b, weights in zip(*(column.tolist() for column in pairs), strict=True):
                    relation = RELATIONS[weights.index(max(weights))]
                    yield [name, genes[a], genes[b], homes[a], homes[b], relation, *weights]

    def pair_text(self) -> Iterator[str]:
        """The header and the `pair_rows` as text, many lines at a time."""
        yield tables.line(PAIR_COLUMNS)
        species = [tables.cell_text(one) for one in self.species.display_names]
        for name, family in self.families:
            genes = [tables.cell_text(one) for one in family.descent.genes]
            homes = pick(species, family.homes)
            for first, second, weights in self._pairs(family):
                both = np.column_stack((first, second))
                columns: list[Picked | str] = [
                    tables.cell_text(name),
                    Picked(genes, both),
                    Picked(homes, both),
                    Picked(RELATIONS, weights.argmax(1)),
                    tables.numbers(weights),
                ]
                yield tables.block(len(both), columns)

    def group_rows(self) -> Iterator[list[Cell]]:
        """A row of GROUP_COLUMNS for each group, from the root down."""
        for name, family in self.families:
            for ancestor, groups in family.groups.items():
                shown = self.species.display_names[ancestor]
                for number, (group, support) in enumerate(groups, 1):
                    genes = [family.descent.genes[gene] for gene in members(group)]
                    yield [name, shown, number, len(genes), ",".join(genes), support]


def orthologs(
    runs: Runs,
    settings: Settings,
    between: tuple[str, str] | None = None,
    at: Sequence[str] = (),
    *,
    with_groups: bool,
) -> Orthologs:
    """The relations in every family, and the groups at the ancestors `at`, or else at all."""
    require_usable(settings, runs.species)
    two = None if between is None else (_living(runs, between[0]), _living(runs, between[1]))
    ancestors = {_ancestor(runs, name) for name in at} or range(runs.species.size)
    job = partial(
        family_orthologs, settings=settings, ancestors=frozenset(ancestors if with_groups else ())
    )
    families = runs.each_family(job)
    alone = single_note([family.inputs for _, family in families])
    return Orthologs(families, families.species, two, families.warnings, [*families.notes, *alone])


def _living(runs: Runs, name: str) -> int:
    species = runs.species
    if name in species.leaf_by_name:
        return species.leaf_by_name[name]
    alike = [one for one in species.species if loosely(one) == loosely(name)]
    if len(alike) == 1 and not runs.reading.exact_names:
        return species.leaf_by_name[alike[0]]
    near = get_close_matches(name, species.species) or species.species
    raise InputError(
        f"there is no living species {quoted(name)}",
        species.origin.file,
        hint=f"Pairs lie between living species, such as {listing(near, 3)}.",
    )


def _ancestor(runs: Runs, name: str) -> int:
    node = runs.ancestor(name)
    if runs.species.is_leaf[node]:
        raise InputError(f"{quoted(name)} is a living species, but groups belong to ancestors")
    return node
