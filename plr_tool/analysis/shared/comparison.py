"""Groups reconciliations into families and compares every pair of each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, product

import numpy as np

from plr_tool.analysis.shared.partners import leaf_mismatch, no_partner
from plr_tool.analysis.shared.scores import Matrix, Scores, row_blocks
from plr_tool.analysis.shared.scoring import NO_ELRF, Scoring
from plr_tool.analysis.shared.settings import Settings
from plr_tool.caching import cached_property
from plr_tool.errors import InputError, LeftOut, raise_all
from plr_tool.labels.spelling import genes_alike, reconciliation_like
from plr_tool.measures.forest import Forest
from plr_tool.measures.plr import NodeCosts, located, node_costs
from plr_tool.model import _passes
from plr_tool.model.duplications import contracted
from plr_tool.model.events import TRANSFER
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats, Ints, ints
from plr_tool.model.validation import is_vertical
from plr_tool.runs.notes import FAULT, Warnings, left_out_first, warnings_from
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.reference import in_reference, reference_for, remarks_on

Group = tuple[frozenset[str], list[int]]  # a gene set, and the trees that have it
_EXPLAINED = 20  # trees with no partner


@dataclass(frozen=True, eq=False)
class ComparedFamily:
    """Trees that can be compared, and their scores. A pair without common genes scores ∞."""

    name: str
    members: list[int]  # positions among the trees of the comparison
    trees: list[Reconciliation]
    groups: list[Group]  # by position in `trees`
    scoring: Scoring

    @property
    def settings(self) -> Settings:
        return self.scoring.settings

    @cached_property
    def scores(self) -> Scores:
        """All trees against all."""
        if len(self.groups) == 1:
            return self.scoring.score(self.trees)
        parts = [
            (np.ix_(among, among), self.scoring.score([self.trees[k] for k in among]))
            for _, among in self.groups
        ]
        for one, other in combinations(self.groups, 2):
            if both := self._on_common_genes(one, other):
                part = self.scoring.score(both, len(one[1]))
                parts.append((np.ix_(one[1], other[1]), part))
                parts.append((np.ix_(other[1], one[1]), part.transposed()))
        return Scores.assembled((len(self.trees), len(self.trees)), parts)

    def scores_between(self, rows: Sequence[int], columns: Sequence[int]) -> Scores | None:
        """Some trees against others, and no further pairs; None if none is comparable."""
        if len(self.groups) == 1:
            return self.scoring.score([self.trees[k] for k in (*rows, *columns)], len(rows))
        parts = [
            (np.ix_(own_rows, own_columns), self.scoring.score(both, len(own_rows)))
            for own_rows, own_columns, both in self._comparable(rows, columns)
        ]
        return Scores.assembled((len(rows), len(columns)), parts) if parts else None

    def located(
        self, rows: Sequence[int], columns: Sequence[int]
    ) -> Iterator[tuple[Floats, Floats]]:
        """`plr.located` of some trees against others, for each part that is comparable."""
        for own_rows, _, both in self._comparable(rows, columns):
            trees = list(map(contracted, both)) if self.settings.ldr else both
            yield located(*Forest.of(trees).split(len(own_rows)))

    def _comparable(
        self, rows: Sequence[int], columns: Sequence[int]
    ) -> Iterator[tuple[list[int], list[int], list[Reconciliation]]]:
        """Places in `rows` and in `columns` of one gene set each, and their trees as compared."""
        sides = product(self._in_groups(rows), self._in_groups(columns))
        for (one, own_rows), (other, own_columns) in sides:
            if both := self._on_common_genes(one, other):
                yield own_rows, own_columns, both

    def _in_groups(self, chosen: Sequence[int]) -> Iterator[tuple[Group, list[int]]]:
        """Each group cut down to the chosen trees, and where in `chosen` those are."""
        place = {tree: index for index, tree in enumerate(chosen)}
        for genes, members in self.groups:
            if own := [tree for tree in members if tree in place]:
                yield (genes, own), [place[tree] for tree in own]

    def _on_common_genes(self, one: Group, other: Group) -> list[Reconciliation]:
        """The trees of both, or none if they cannot be compared."""
        trees, common = [self.trees[member] for member in one[1] + other[1]], one[0] & other[0]
        if len(self.groups) == 1:
            return trees
        if not common or (
            not self.settings.allow_leaf_mismatch and _mismatch(self.trees, one, other)
        ):
            return []
        return [tree.restricted(common) for tree in trees]

    def pair_blocks(self) -> Iterator[tuple[Ints, Ints]]:
        """`pairs`, a part at a time."""
        count = len(self.trees)
        for rows in row_blocks(count, count):
            (genes,) = self.scores.at(["genes"], rows)
            first, second = np.nonzero(np.triu(genes > 0, rows.start + 1))
            if len(first):
                yield ints(first + rows.start), ints(second)

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """The first and the second tree of each comparable pair, in input order."""
        first, second = np.hstack([np.empty((2, 0), np.int32), *self.pair_blocks()])
        return first, second

    def means(
        self, names: Sequence[str], rows: list[int], sides: Sequence[list[int]]
    ) -> Iterator[tuple[int, list[float]]]:
        """For each side that has a pair with `rows`: its number, and these scores' means."""
        sums, counts = np.zeros((len(sides), len(names))), np.zeros(len(sides))
        columns = np.concatenate(sides)
        ends = np.cumsum([0, *map(len, sides)]).tolist()
        for block in row_blocks(len(rows), len(columns)):
            cells = np.ix_(ints(rows[block]), columns)
            genes, *scores = self.scores.at(["genes", *names], cells)
            values, scored = np.array(scores), (genes > 0) & (cells[0] != cells[1])
            for side in range(len(sides)):
                own = slice(ends[side], ends[side + 1])
                chosen = np.ascontiguousarray(values[:, :, own][:, scored[:, own]])
                sums[side] += chosen.sum(axis=1)
                counts[side] += chosen.shape[1]
        for side in np.flatnonzero(counts).tolist():
            yield side, (sums[side] / counts[side]).tolist()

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
    dropped_genes: list[str] = field(default_factory=list)  # the warnings of --shared-genes
    name: str = ""  # of the one family, where several runs are compared
    whole_run: WholeRun | None = None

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
                for side, values in family.means(names, samples[a], [samples[b] for b in others]):
                    yield family.name, a, others[side], values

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
        left_out.add("", LeftOut(f"left out {fault.line}"), FAULT)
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
    tight = not settings.allow_leaf_mismatch and all(map(is_vertical, trees))
    scoring = Scoring.of(settings, reference, tight)
    groups, mismatches = _groups(trees, settings.allow_leaf_mismatch)
    families: list[ComparedFamily] = []
    alone = []
    for linked in _linked(groups) if settings.shared_genes else [[group] for group in groups]:
        members = sorted(member for _, members in linked for member in members)
        if len(members) == 1:
            alone += members
            continue
        place = {member: index for index, member in enumerate(members)}
        own = [(genes, [place[member] for member in among]) for genes, among in linked]
        family_trees = [trees[member] for member in members]
        families.append(
            ComparedFamily(name or str(len(families) + 1), members, family_trees, own, scoring)
        )
        if not settings.allow_leaf_mismatch:
            mismatches += filter(
                None, (_mismatch(family_trees, *two) for two in combinations(own, 2))
            )

    faults = [no_partner(trees[k], trees, settings.shared_genes) for k in alone[:_EXPLAINED]]
    warnings: list[str] = [LeftOut(f"left out {fault.line}") for fault in faults]
    if len(alone) > len(faults):
        warnings.append(LeftOut(f"{len(alone) - len(faults):,} more trees have no partner"))
    dropped = warnings_from(note for family in families for note in _dropped_genes(family))
    if "elrf" in settings.measures and any(TRANSFER in t.event for f in families for t in f.trees):
        warnings.append(NO_ELRF)
    names = list(inputs or (tree.label for tree in trees))
    return Comparison(
        trees,
        names,
        reference,
        scoring,
        families,
        warnings + dropped,
        faults,
        mismatches,
        dropped,
        name,
    )


def _mismatch(trees: Sequence[Reconciliation], one: Group, other: Group) -> InputError | None:
    if not (common := one[0] & other[0]):
        return None
    return leaf_mismatch(
        trees[other[1][-1]].restricted(common), trees[one[1][0]].restricted(common)
    )


def _dropped_genes(family: ComparedFamily) -> Iterator[tuple[object, list[str]]]:
    for genes, members in family.groups if len(family.groups) > 1 else ():
        most = max(len(genes - other) for other, _ in family.groups if genes & other)
        if most:
            text = f"--shared-genes leaves out up to {most:,} of its {len(genes):,} genes"
            yield family.trees[members[0]].origin, [LeftOut(text)]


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


def _groups(
    trees: Sequence[Reconciliation], allow_leaf_mismatch: bool
) -> tuple[list[Group], list[InputError]]:
    """Trees with the same genes in the same species. No tree may repeat a gene."""
    groups: list[Group] = []
    mismatches: list[InputError] = []
    known: dict[frozenset[str], list[tuple[dict[str, int], list[int]]]] = {}
    members, where = list[int](), dict[str, int]()
    for member, tree in enumerate(trees):
        species = _passes.gene_species(tree.event, tree.species)
        # A tree is usually like the one before it, and that is told without building anything.
        if len(where) == len(species) and list(map(where.get, tree.genes)) == species:
            members.append(member)
            continue
        genes = tree.gene_set()
        where = {} if allow_leaf_mismatch else dict(zip(tree.genes, species, strict=True))
        alike = known.setdefault(genes, [])
        members = next((members for theirs, members in alike if theirs == where), [])
        if not members:
            if alike and (mismatch := leaf_mismatch(tree, trees[alike[0][1][0]])):
                mismatches.append(mismatch)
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
