"""Groups reconciliations into families and compares every pair of each."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from plr_tool.analysis.partners import leaf_mismatch, no_partner
from plr_tool.analysis.scoring import NO_ELRF, Matrix, Scores, Scoring
from plr_tool.analysis.settings import Settings, alpha_value
from plr_tool.errors import InputError
from plr_tool.measures.plr import NodeCosts, node_costs
from plr_tool.model.duplications import contracted
from plr_tool.model.matching import choose_reference
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Ints, ints
from plr_tool.model.validation import is_vertical
from plr_tool.runs.reading import warnings_from

Group = tuple[frozenset[str], list[int]]  # a gene set, and the trees that have it


@dataclass(frozen=True, eq=False)
class Family:
    """Trees that can be compared, and their scores. A pair without common genes scores ∞."""

    name: str
    members: list[int]  # positions among the trees of the run
    trees: list[Reconciliation]
    scores: Scores
    settings: Settings

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """The first and the second tree of each comparable pair, in input order."""
        first, second = np.nonzero(np.triu(np.isfinite(self.scores["plr"]), 1))
        return ints(first), ints(second)

    def pair(self, a: int, b: int) -> tuple[Reconciliation, Reconciliation]:
        """Two trees as they were compared."""
        one, other = self.trees[a], self.trees[b]
        if self.settings.shared_genes:
            one, other = one.restricted(set(other.genes)), other.restricted(set(one.genes))
        return (contracted(one), contracted(other)) if self.settings.ldr else (one, other)

    def node_costs(self, a: int, b: int) -> tuple[NodeCosts, NodeCosts]:
        """From a to b, and from b to a."""
        one, other = self.pair(a, b)
        use_lengths = self.settings.use_lengths
        return node_costs(one, other, use_lengths), node_costs(other, one, use_lengths)


@dataclass(frozen=True, eq=False)
class Comparison:
    trees: list[Reconciliation]  # in input order and in the reference tree
    reference: SpeciesTree
    scoring: Scoring
    families: list[Family]  # each has at least one pair
    warnings: list[str]
    faults: list[InputError]  # why some trees have no partner
    mismatches: list[InputError]  # genes that trees put in different species

    def matrix(self, name: str = "plr") -> Matrix:
        """A score over all trees of the run; ∞ where two are not comparable."""
        if len(self.families) == 1 and len(self.families[0].trees) == len(self.trees):
            return self.families[0].scores[name]
        matrix = np.full((len(self.trees), len(self.trees)), np.inf)
        np.fill_diagonal(matrix, 0)
        for family in self.families:
            matrix[np.ix_(family.members, family.members)] = family.scores[name]
        return matrix

    def require_pairs(self) -> None:
        """Raise unless there is something to report."""
        if self.mismatches:
            raise self.mismatches[0]
        if not self.families:
            raise self.faults[0]


def compare_all(
    trees: Sequence[Reconciliation], settings: Settings, species: SpeciesTree | None = None
) -> Comparison:
    """Compare in `species`, else in the fullest of the trees' own species trees."""
    reference = species.living if species else choose_reference({t.species_tree: 0 for t in trees})
    if settings.shared_genes:
        trees = _without_private_genes(trees, reference)
    trees = [tree.on(reference, note_absent=species is None) for tree in trees]
    try:
        alpha = alpha_value(settings.alpha, len(reference.species))
    except ValueError as error:
        raise InputError(str(error), reference.origin.file) from None
    tight = not settings.allow_leaf_mismatch and all(map(is_vertical, trees))
    scoring = Scoring(settings, alpha, tight)

    groups, mismatches = _groups(trees, settings.allow_leaf_mismatch)
    families: list[Family] = []
    alone = []
    for linked in _linked(groups) if settings.shared_genes else [[group] for group in groups]:
        members = sorted(member for _, members in linked for member in members)
        if len(members) == 1:
            alone += members
            continue
        scores = _score_groups(trees, linked, members, scoring, mismatches)
        family_trees = [trees[member] for member in members]
        name = str(len(families) + 1)
        families.append(Family(name, members, family_trees, scoring.normalised(scores), settings))

    faults = [no_partner(trees[member], trees, settings.shared_genes) for member in alone[:20]]
    warnings = warnings_from((tree.origin, tree.notes) for tree in trees)
    if settings.use_lengths and species is None:
        warnings.append(f"species branch lengths are those of {reference.origin.file}")
    if any(np.isnan(family.scores.get("elrf", 0)).any() for family in families):
        warnings.append(NO_ELRF)
    warnings += [str(fault).replace("\n", ". ") for fault in faults]
    if len(alone) > len(faults):
        warnings.append(f"{len(alone) - len(faults):,} more trees have no partner")
    return Comparison(trees, reference, scoring, families, warnings, faults, mismatches)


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
        result.append(tree.restricted(kept) if kept else tree)
    return result


def _groups(
    trees: Sequence[Reconciliation], allow_leaf_mismatch: bool
) -> tuple[list[Group], list[InputError]]:
    """Trees with the same genes in the same species."""
    groups: list[Group] = []
    mismatches: list[InputError] = []
    known: dict[frozenset[str], list[tuple[dict[str, int], list[int]]]] = {}
    for member, tree in enumerate(trees):
        genes, where = tree.gene_set(), {}
        if not allow_leaf_mismatch:
            where = dict(zip(tree.genes, tree.species[tree.leaves].tolist(), strict=True))
        alike = known.setdefault(genes, [])
        members = next((members for theirs, members in alike if theirs == where), None)
        if members is None:
            if alike and (mismatch := leaf_mismatch(tree, trees[alike[0][1][0]])):
                mismatches.append(mismatch)
            members = []
            alike.append((where, members))
            groups.append((genes, members))
        members.append(member)
    return groups, mismatches


def _linked(groups: list[Group]) -> list[list[Group]]:
    """Groups joined through common genes, in input order."""
    leader = list(range(len(groups)))

    def find(index: int) -> int:
        while leader[index] != index:
            leader[index] = leader[leader[index]]
            index = leader[index]
        return index

    first_with: dict[str, int] = {}
    for index, (genes, _) in enumerate(groups):
        for other in {first_with.setdefault(gene, index) for gene in genes}:
            leader[find(index)] = find(other)
    linked: dict[int, list[Group]] = {}
    for index, group in enumerate(groups):
        linked.setdefault(find(index), []).append(group)
    return list(linked.values())


def _score_groups(
    trees: Sequence[Reconciliation],
    groups: list[Group],
    members: list[int],
    scoring: Scoring,
    mismatches: list[InputError],
) -> Scores:
    """Score within each group, and between two groups on their common genes."""
    if len(groups) == 1:
        return scoring.score([trees[member] for member in members])
    scores: Scores = {}

    def store(block: Scores, among: list[int], rows: slice, columns: slice) -> None:
        places = np.searchsorted(members, among)
        for name, values in block.items():
            if name not in scores:
                scores[name] = np.full((len(members),) * 2, 0.0 if name == "genes" else np.inf)
            scores[name][np.ix_(places[rows], places[columns])] = values[rows, columns]

    for _, among in groups:
        store(scoring.score([trees[member] for member in among]), among, slice(None), slice(None))
    for (genes, first), (other_genes, second) in combinations(groups, 2):
        if not (common := genes & other_genes):
            continue
        both = [trees[member].restricted(common) for member in first + second]
        if not scoring.settings.allow_leaf_mismatch and (fault := leaf_mismatch(both[-1], both[0])):
            mismatches.append(fault)
            continue
        block, left, right = scoring.score(both), slice(len(first)), slice(len(first), None)
        store(block, first + second, left, right)
        store(block, first + second, right, left)
    return scores
