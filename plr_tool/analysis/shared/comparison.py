"""Groups reconciliations into families and compares every pair of each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from plr_tool.analysis.shared.gene_sets import GeneSet, dropped_genes, gene_sets, linked
from plr_tool.analysis.shared.partners import leaf_mismatch, no_partner
from plr_tool.analysis.shared.scores import Matrix, Scores, row_blocks
from plr_tool.analysis.shared.scoring import NO_ELRF, Scoring
from plr_tool.analysis.shared.settings import Settings
from plr_tool.caching import cached_property
from plr_tool.errors import InputError, LeftOut, raise_all
from plr_tool.labels.spelling import genes_alike, reconciliation_like
from plr_tool.measures.plr import NodeCosts
from plr_tool.model.events import TRANSFER
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Ints, ints
from plr_tool.runs.notes import Warnings, left_out_first, warnings_from
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.reference import in_reference, reference_for, remarks_on

_EXPLAINED = 20  # trees with no partner


class _NoPartner(LeftOut):
    """The warning for one of `Comparison.faults`."""


@dataclass(frozen=True, eq=False)
class ComparedFamily:
    """Trees that can be compared, and their scores. A pair without common genes scores ∞."""

    name: str
    members: list[int]  # positions among the trees of the comparison
    trees: list[Reconciliation]
    scoring: Scoring

    @cached_property
    def scores(self) -> Scores:
        """All trees against all."""
        return self.scoring.score(self.trees)

    def pair_blocks(self) -> Iterator[tuple[Ints, Ints]]:
        """`pairs`, a part at a time."""
        count = len(self.trees)
        for rows in row_blocks(count, count):
            first, second = np.nonzero(np.triu(self.scores.comparable(rows), rows.start + 1))
            if len(first):
                yield ints(first + rows.start), ints(second)

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """The first and the second tree of each comparable pair, in input order."""
        first, second = np.hstack([np.empty((2, 0), np.int32), *self.pair_blocks()])
        return first, second

    def node_costs(self, a: int, b: int) -> tuple[NodeCosts, NodeCosts]:
        """From a to b, and from b to a."""
        return self.scoring.node_costs(self.trees[a], self.trees[b])


@dataclass(frozen=True)
class WholeRun:
    """What all families of several runs show, where a comparison holds only some of them."""

    families: int
    means: dict[tuple[str, str], float]  # the mean PLR of each pair of inputs


@dataclass(frozen=True, eq=False)
class Comparison:
    trees: list[Reconciliation]  # in input order and in the reference tree
    inputs: list[str]  # the file or run of each
    reference: SpeciesTree
    scoring: Scoring
    families: list[ComparedFamily]  # each has at least one pair
    warnings: list[str]
    faults: list[InputError]  # why some trees have no partner
    mismatches: list[InputError]  # genes that trees put in different species
    name: str = ""  # of the one family, where several runs are compared
    whole_run: WholeRun | None = None

    @property
    def remarks(self) -> list[str]:
        """The warnings, less those that tell of `faults`."""
        return [line for line in self.warnings if not isinstance(line, _NoPartner)]

    def under(self, scoring: Scoring) -> "Comparison":
        """The same, to be scored as the whole run decides."""
        families = [
            replace(one, trees=[self.trees[k] for k in one.members], scoring=scoring)
            for one in self.families
        ]
        return replace(self, scoring=scoring, families=families)

    @classmethod
    def joined(cls, parts: Sequence["Comparison"]) -> "Comparison":
        trees: list[Reconciliation] = []
        families = []
        for part in parts:
            families += [
                replace(one, members=[len(trees) + k for k in one.members]) for one in part.families
            ]
            trees += part.trees
        inputs = [name for part in parts for name in part.inputs]
        return replace(parts[0], trees=trees, inputs=inputs, families=families)

    def inputs_of(self, family: ComparedFamily) -> list[str]:
        return [self.inputs[member] for member in family.members]

    def means(self, names: Sequence[str]) -> Iterator[tuple[str, str, str, list[float]]]:
        """For each family and pair of inputs, these scores averaged over their samples.

        A file's samples are paired with each other only if no other file has their family.
        """
        for family in self.families:
            samples: dict[str, list[int]] = {}
            for index, name in enumerate(self.inputs_of(family)):
                samples.setdefault(name, []).append(index)
            inputs, is_alone = list(samples), len(samples) == 1 and not self.name
            for index, a in enumerate(inputs if is_alone else inputs[:-1]):
                others = [a] if is_alone else inputs[index + 1 :]
                sides = [samples[b] for b in others]
                means = family.scores.means(names, samples[a], sides, skip_diagonal=is_alone)
                for b, (pairs, values) in zip(others, means, strict=True):
                    if pairs:
                        yield family.name, a, b, values

    def matrix(self, name: str = "plr") -> Matrix:
        """A score over all trees of the run; ∞ where two are not comparable."""
        matrix = np.empty((len(self.trees), len(self.trees)))
        for rows, values in self.matrix_blocks(name):
            matrix[rows] = values
        return matrix

    def matrix_blocks(self, name: str) -> Iterator[tuple[slice, Matrix]]:
        """`matrix`, some rows at a time."""
        count = len(self.trees)
        members = [np.array(family.members) for family in self.families]
        for rows in row_blocks(count, count):
            if len(members) == 1 and len(members[0]) == count:
                yield rows, self.families[0].scores.at([name], rows)[0]
                continue
            values = np.full((rows.stop - rows.start, count), np.inf)
            np.fill_diagonal(values[:, rows], 0)
            for family, among in zip(self.families, members, strict=True):
                own = slice(*among.searchsorted((rows.start, rows.stop)))
                if own.start < own.stop:
                    (scores,) = family.scores.at([name], own)
                    values[np.ix_(among[own] - rows.start, among)] = scores
            yield rows, values

    def require_pairs(self) -> None:
        """Raise unless there is something to report."""
        raise_all(self.mismatches)
        if not self.families:
            raise self.faults[0]


def compare_all(
    trees: Sequence[Reconciliation],
    settings: Settings,
    reading: ReadOptions,
    inputs: Sequence[str] | None = None,
    *,
    tolerant: bool = False,
) -> Comparison:
    """Compare trees that are each in their own species tree.

    If `tolerant`, a tree that does not fit the reference is left out rather than refused.
    """
    own_trees = list({tree.species_tree: None for tree in trees})
    reference = reference_for(own_trees, reading, whole_runs=tolerant)
    if not reading.exact_names:
        trees = [reconciliation_like(tree, reference) for tree in trees]
        trees = genes_alike(trees, in_part=settings.shared_genes)
    if settings.shared_genes:
        trees = _without_private_genes(trees, reference)
    fitting, kept, errors = [], [], []
    for tree, name in zip(trees, inputs or [tree.label for tree in trees], strict=True):
        try:
            tree.gene_set()
            fitting.append(in_reference(tree, reference, reading.exact_names))
            kept.append(name)
        except InputError as error:
            errors.append(error)
    raise_all(errors if not tolerant or not fitting else ())
    comparison = compare_in(reference, fitting, settings, kept)
    left_out = Warnings()
    for fault in errors:
        left_out.leave_out(fault)
    warnings = [*left_out.lines(), *warnings_from((tree.origin, tree.notes) for tree in fitting)]
    if settings.use_lengths and reading.species is None:
        warnings.append(f"species branch lengths are those of {reference.origin.file}")
    warnings += [*comparison.warnings, *remarks_on(reference, reading)]
    return replace(comparison, warnings=left_out_first(warnings))


def compare_in(
    reference: SpeciesTree,
    trees: list[Reconciliation],
    settings: Settings,
    inputs: Sequence[str] | None = None,
    name: str = "",
) -> Comparison:
    """Group trees that are in `reference` already. Scores are computed when they are asked for."""
    scoring = Scoring.for_trees(settings, reference, trees)
    sets = gene_sets(trees, settings.allow_leaf_mismatch)
    families: list[ComparedFamily] = []
    alone, dropped = [], list[tuple[object, list[str]]]()
    mismatches = list(_mismatches_in_equal_genes(sets))
    for own in linked(sets) if settings.shared_genes else [[one] for one in sets]:
        members = sorted(place for one in own for place in one.places)
        if len(members) == 1:
            alone += members
            continue
        own_trees = [trees[member] for member in members]
        families.append(ComparedFamily(name or str(len(families) + 1), members, own_trees, scoring))
        mismatches += _mismatches_in_common_genes(own)
        dropped += dropped_genes(own)

    faults = [no_partner(trees[k], trees, settings.shared_genes) for k in alone[:_EXPLAINED]]
    warnings: list[str] = [_NoPartner(f"left out {fault.line}") for fault in faults]
    if len(alone) > len(faults):
        warnings.append(_NoPartner(f"{len(alone) - len(faults):,} more trees have no partner"))
    if "elrf" in settings.measures and any(TRANSFER in t.event for f in families for t in f.trees):
        warnings.append(NO_ELRF)
    warnings += warnings_from(dropped)
    names = list(inputs or (tree.label for tree in trees))
    return Comparison(
        trees, names, reference, scoring, families, warnings, faults, mismatches, name
    )


def _mismatches_in_equal_genes(sets: list[GeneSet]) -> Iterator[InputError]:
    first_with: dict[frozenset[str], GeneSet] = {}
    for one in sets:
        first = first_with.setdefault(frozenset(one.species), one)
        if first is not one and (error := leaf_mismatch(one.trees[0], first.trees[0])):
            yield error


def _mismatches_in_common_genes(sets: list[GeneSet]) -> Iterator[InputError]:
    for one, other in combinations(sets, 2):
        if one.disagrees_with(other) and (error := leaf_mismatch(other.trees[-1], one.trees[0])):
            yield error


def _without_private_genes(
    trees: Sequence[Reconciliation], reference: SpeciesTree
) -> list[Reconciliation]:
    """Drop genes that are never compared and whose species the reference lacks."""
    uses = Counter(gene for tree in trees for gene in tree.gene_set())
    result = []
    for tree in trees:
        labels, species = tree.species_tree.labels, tree.species[tree.leaves].tolist()
        kept = {
            gene
            for gene, node in zip(tree.genes, species, strict=True)
            if uses[gene] > 1 or labels[node] in reference.leaf_by_name
        }
        if 0 < len(kept) < len(tree.genes):
            text = (
                f"--shared-genes leaves out {len(tree.genes) - len(kept):,} genes that only it has"
            )
            tree = replace(tree.restricted(kept), notes=(*tree.notes, LeftOut(text)))
        result.append(tree)
    return result
