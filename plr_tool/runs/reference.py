"""The one species tree in which a command measures."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from plr_tool.errors import LeftOut, counted, quoted
from plr_tool.labels.spelling import reconciliation_like, species_like
from plr_tool.model.matching import choose_reference, common_clades, covers
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.options import ReadOptions

_TREES_WEIGHED = 30


def _alike(
    trees: Iterable[SpeciesTree], model: SpeciesTree, reading: ReadOptions
) -> list[SpeciesTree]:
    living = (tree.living for tree in trees)
    return [tree if reading.exact_names else species_like(tree, model) for tree in living]


def _shape(tree: SpeciesTree) -> tuple[object, ...]:
    return tree.species, tree.parent.tobytes()


def most_suited(trees: Sequence[SpeciesTree], reading: ReadOptions) -> SpeciesTree:
    """The tree that covers most others: a stray file must not become the measure of a run."""
    trees = _alike(trees, trees[0], reading)
    kinds = {_shape(tree): tree for tree in trees}
    common = Counter(map(_shape, trees)).most_common(_TREES_WEIGHED)
    weighed = sorted(kinds, key=lambda shape: -len(kinds[shape].species))[:_TREES_WEIGHED]
    suited = {
        shape: sum(count for other, count in common if covers(kinds[shape], kinds[other]))
        for shape in weighed
    }
    most = max(suited.values())
    return choose_reference(tree for tree in trees if suited.get(_shape(tree)) == most)


def _fullest(trees: Sequence[SpeciesTree], reading: ReadOptions, whole_runs: bool) -> SpeciesTree:
    if reading.species:
        return reading.species.living
    if whole_runs and not reading.common_clades:
        return most_suited(trees, reading)
    return choose_reference(trees)


def reference_for(
    trees: Sequence[SpeciesTree], reading: ReadOptions, whole_runs: bool = False
) -> SpeciesTree:
    """That of -s, else the fullest of `trees`; under --common-clades, less the disputed clades."""
    chosen = _fullest(trees, reading, whole_runs)
    return (
        common_clades(chosen, _alike(trees, chosen, reading)) if reading.common_clades else chosen
    )


def better_reference(
    reference: SpeciesTree, trees: Iterable[SpeciesTree], reading: ReadOptions
) -> SpeciesTree | None:
    """What must take the place of `reference` once these trees are seen, if anything."""
    living = [tree.living for tree in trees]
    fuller = [tree for tree in living if len(tree.species) > len(reference.species)]
    if reading.species:
        fuller = []
    if reading.common_clades:
        held = set(reference.species)
        base = choose_reference([reference, *(one for one in fuller if held < set(one.species))])
        better = common_clades(base, [reference, *living])
        return None if better is reference else better
    fuller = [tree for tree in fuller if covers(tree, reference)]
    return choose_reference(fuller) if fuller else None


@lru_cache(maxsize=16)
def _lacking(species: tuple[str, ...], reference: SpeciesTree) -> tuple[str, ...]:
    lacking = set(species).difference(reference.species)
    if not lacking:
        return ()
    has_others = not set(species).issuperset(reference.species)
    remedy = "match the names with --rename-species" if has_others else "give a tree that has them"
    text = (
        f"the tree of {quoted(reference.origin.file, 200)} lacks {len(lacking):,} of its "
        f"species, such as {quoted(min(lacking))}, so paths may be shorter; if they are not "
        f"extinct, {remedy}"
    )
    return (LeftOut(text),)


def in_reference(tree: Reconciliation, reference: SpeciesTree, exact_names: bool) -> Reconciliation:
    """The reconciliation in `reference`, with a note if that drops living species."""
    if tree.species_tree is reference:
        return tree
    tree = tree if exact_names else reconciliation_like(tree, reference)
    own = tree.species_tree
    notes = _lacking(own.species, reference) and _lacking(own.living.species, reference)
    moved = tree.on(reference)
    return replace(moved, notes=moved.notes + notes) if notes else moved


def remarks_on(tree: SpeciesTree, reading: ReadOptions) -> list[str]:
    """What the user should know of the tree in which all is measured."""
    if reading.common_clades:
        clades, most = tree.size - len(tree.species) - 1, max(len(tree.species) - 2, 0)
        return [
            f"--common-clades keeps {counted(max(clades, 0), 'clade')} that all species trees "
            f"have, of the {most:,} in a resolved tree of {len(tree.species):,} species"
        ]
    counts = tree.child_counts
    if counts[tree.root] == 3 and len(tree.species) > 3 and counts[:-1].max() == 2:
        return [
            f"{tree.origin.file}: root the species tree if it is unrooted: its root has three "
            "children, and is taken for a true polytomy"
        ]
    return []
