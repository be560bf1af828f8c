"""The resolved gene trees, checked against the table of their duplications."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from plr_converters.orthofinder import files
from plr_converters.orthofinder.run import Run, run_of
from plr_converters.orthofinder.species import UNKNOWN, as_in_tree
from plr_converters.orthofinder.tables import Duplication
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    SPECIATION,
    Census,
    History,
    Source,
    counted,
    newick,
    quoted,
    tagged,
)

_ONE_TREE = re.compile(rf"{files.ONE_TREE}(\.(gz|bz2|xz))?|(?P<renamed>OG\d+)_tree\.txt.*")
_HEADING = re.compile(r"\s*(OG\d+):\s*")
_MISMATCH = "one of the files is cut short, or of another run"
_UNLISTED_POLYTOMY = (
    "a polytomy within one species counts as a duplication, though OrthoFinder's table lacks it"
)


def _orthogroup_of_file(source: Source) -> str:
    """Version 2 has a file per orthogroup; version 3 has one, with lines "OG0000000: tree"."""
    named = _ONE_TREE.fullmatch(source.path.name) if source.path else None
    return named["family"] or named["renamed"] if named else ""


def recognise(source: Source) -> bool:
    if source.head.startswith("OG") and re.match(r"OG\d+: *\(", source.head):
        return True
    if source.path is None or not source.parsed(_orthogroup_of_file):
        return False
    if not source.head.startswith("(") or "[" in source.head:
        return False  # another program's result for this tree
    # The trees in Gene_Trees have the same names, but no labels.
    is_labelled = bool(re.search(r"\)n\d+[:;]", source.head))
    return is_labelled or source.path.parent.name in files.TREE_FOLDERS


def read(source: Source) -> Iterator[History]:
    run = source.parsed(run_of)
    if family := source.parsed(_orthogroup_of_file):
        yield from (_history(source, run, family, tree) for tree in newick.trees_in(source))
        return
    absent = set(run.duplications.rows)
    for family, tree in _headed_trees(source):
        absent.discard(family)
        yield _history(source, run, family, tree)
    if absent:
        cause = f"it has no tree for {min(absent)}, which {run.duplications.name} lists"
        raise source.error(f"{cause}: {_MISMATCH}", len(source.text))


def census(source: Source) -> Sequence[Census]:
    is_one_tree_alone = source.parsed(_orthogroup_of_file) and not (source.run or source.archive)
    return () if is_one_tree_alone else source.parsed(run_of).census


def _headed_trees(source: Source) -> Iterator[tuple[str, newick.Newick]]:
    position, text_end = 0, len(source.text.rstrip())
    while position < text_end:
        heading = _HEADING.match(source.text, position)
        if heading is None:
            raise source.error("a line does not begin with an orthogroup and ':'", position)
        tree = newick.scan_one(source, heading.end(), len(source.text))
        yield heading[1], tree
        position = tree.end


def _history(source: Source, run: Run, family: str, tree: newick.Newick) -> History:
    if not tree.closed and tree.names[-1] != "n0":
        raise source.error("the tree is cut short: its root is not n0", tree.end)
    rows, inner = run.duplications.of(family), set(tree.parent)
    event = [SPECIATION if node in inner else EXTANT for node in range(len(tree.parent))]
    leaves = [node for node, kind in enumerate(event) if kind == EXTANT]
    homes, notes = _homes(source, run, family, tree, leaves, rows)
    clades = _clades(tree, leaves, homes)
    why = notes[0] if notes else _MISMATCH  # a wrong guess makes the files seem to disagree
    labels = list(map(run.species.ancestor_of, clades.species))
    supports = [math.nan] * len(event)
    for row, node in zip(rows, _listed_nodes(tree, rows), strict=True):
        if (
            node is None
            or node not in inner
            or clades.genes[node] != row.genes.count(",") + 1
            or (run.is_labelled and labels[node] != run.species.label(row.species))
        ):
            cause = f"{family} does not have {quoted(row.node)} as {run.duplications.name} lists it"
            raise source.error(f"{cause}: {why}", tree.start)
        event[node], supports[node] = DUPLICATION, row.support
    for node in clades.overlapping:
        if event[node] == SPECIATION and _is_unlisted_duplication(tree, clades, node):
            if len(tree.shape.children[node]) == 2:
                cause = f"this duplication of {family} is not in {run.duplications.name}"
                raise tagged.tree_error(source, tree, node, f"{cause}: {why}")
            event[node] = DUPLICATION
            notes.append(_UNLISTED_POLYTOMY)
    return History.build(
        tree.parent,
        event,
        labels,
        tree.names,
        lengths=tree.lengths,
        supports=supports,
        species_tree=run.species.tree,
        family=family,
        origin=source.origin(family),
        notes=(*run.notes, *dict.fromkeys(notes)),
    )


class _Clades(NamedTuple):
    species: list[int]  # of each node: a bit for each species below it
    genes: list[int]  # how many are below it
    overlapping: list[int]  # the nodes whose children share a species


def _clades(tree: newick.Newick, leaves: list[int], homes: list[int]) -> _Clades:
    species, genes, overlapping = [0] * len(tree.parent), [0] * len(tree.parent), []
    for leaf, home in zip(leaves, homes, strict=True):
        species[leaf], genes[leaf] = 1 << home, 1
    for node, up in enumerate(tree.parent[:-1]):
        if species[up] & species[node]:
            overlapping.append(up)
        species[up] |= species[node]
        genes[up] += genes[node]
    return _Clades(species, genes, overlapping)


def _listed_nodes(tree: newick.Newick, rows: list[Duplication]) -> Iterator[int | None]:
    """The node of each row: where its first and last gene meet, else the one with its label.

    In version 2.2 the table numbers the nodes in another order than the tree does.
    """
    nodes = {name: node for node, name in enumerate(tree.names)}
    for row in rows:
        ends = (row.genes.partition(",")[0], row.genes.rpartition(",")[2])
        leaves = [nodes[gene] for gene in map(as_in_tree, ends) if gene in nodes]
        if len(leaves) < 2:
            yield nodes.get(row.node)
            continue
        node, last = sorted(leaves)
        while node < last:
            node = tree.parent[node]
        yield node


def _homes(
    source: Source,
    run: Run,
    family: str,
    tree: newick.Newick,
    leaves: list[int],
    rows: list[Duplication],
) -> tuple[list[int], list[str]]:
    """The species of each leaf, and notes."""
    homes, guessed = run.species.of_genes(family, [tree.names[leaf] for leaf in leaves], rows)
    if UNKNOWN in homes:
        cause = f"its name begins with no species of the tree of {run.species.tree.origin.file}"
        hint = "After -X, the species are in Orthogroups.tsv: give the whole results folder."
        if run.orthogroups:
            cause, hint = f"{cause}, and {run.orthogroups.name} does not tell its species", ""
        raise tagged.tree_error(source, tree, leaves[homes.index(UNKNOWN)], cause, hint)
    if not guessed:
        return homes, []
    return homes, [
        f"several species begin the name of {counted(len(guessed), 'gene')}, such as "
        f"{quoted(guessed[0])}, and the longest is taken; the run's Orthogroups.tsv would settle it"
    ]


def _is_unlisted_duplication(tree: newick.Newick, clades: _Clades, node: int) -> bool:
    """Whether a node whose children share species must be a duplication, though the table lacks it.

    The table has no end mark. But between two children, OrthoFinder explains away only a small
    overlap of species. Its early versions list no polytomy, even within one species.
    """
    children = tree.shape.children[node]
    if len(children) > 2:
        return clades.species[node].bit_count() == 1
    left, right = (clades.species[child] for child in children)
    shared, sizes = (left & right).bit_count(), (left.bit_count(), right.bit_count())
    return shared in sizes or 4 * shared >= max(sizes)
