"""The resolved gene trees, checked against the table of their duplications."""

import math
import re
from collections.abc import Iterator

from plr_converters.orthofinder import files
from plr_converters.orthofinder.run import Run, run_of
from plr_converters.orthofinder.species import UNKNOWN, as_in_tree
from plr_converters.orthofinder.tables import Duplication
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    SPECIATION,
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


def _orthogroup_of_file(source: Source) -> str:
    """Version 2 has a file per orthogroup; version 3 has one, with lines "OG0000000: tree"."""
    named = _ONE_TREE.fullmatch(source.path.name) if source.path else None
    return named["family"] or named["renamed"] if named else ""


def recognise(source: Source) -> bool:
    if source.head.startswith("OG") and re.match(r"OG\d+: *\(", source.head):
        return True
    if source.path is None or not source.parsed(_orthogroup_of_file):
        return False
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
    rows, species_tree = run.duplications.of(family), run.species.tree
    homes, notes = _homes(source, run, family, tree, rows)
    places = tree.shape.lca_below(homes, species_tree).tolist()
    event = [SPECIATION if home == UNKNOWN else EXTANT for home in homes]
    supports = [math.nan] * len(event)
    for row, node in zip(rows, _listed_nodes(tree, rows), strict=True):
        if (
            node is None
            or event[node] == EXTANT
            or tree.shape.leaf_counts[node] != row.genes.count(",") + 1
            or (run.is_labelled and places[node] != run.species.node(row.species))
        ):
            cause = f"{family} does not have {quoted(row.node)} as {run.duplications.name} lists it"
            raise source.error(f"{cause}: {_MISMATCH}", tree.start)
        event[node], supports[node] = DUPLICATION, row.support
    for node in _unlisted_duplications(tree, homes, event):
        if tree.shape.child_counts[node] == 2:
            cause = f"this duplication of {family} is not in {run.duplications.name}: {_MISMATCH}"
            raise tagged.tree_error(source, tree, node, cause)
        event[node] = DUPLICATION
        notes.append(
            "a polytomy within one species counts as a duplication, though OrthoFinder's table "
            "lacks it"
        )
    return History.build(
        tree.parent,
        event,
        [species_tree.labels[place] for place in places],
        tree.names,
        lengths=tree.lengths,
        supports=supports,
        species_tree=species_tree,
        family=family,
        origin=source.origin(family),
        notes=(*run.notes, *dict.fromkeys(notes)),
    )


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
    source: Source, run: Run, family: str, tree: newick.Newick, rows: list[Duplication]
) -> tuple[list[int], list[str]]:
    """The species of each gene, with UNKNOWN for inner nodes; and notes."""
    leaves = tree.shape.leaves.tolist()
    found, guessed = run.species.of_genes(family, [tree.names[leaf] for leaf in leaves], rows)
    if UNKNOWN in found:
        cause = f"its name begins with no species of the tree of {run.species.tree.origin.file}"
        hint = "After -X, the species are in Orthogroups.tsv: give the whole results folder."
        if run.orthogroups:
            cause, hint = f"{cause}, and {run.orthogroups.name} does not tell its species", ""
        raise tagged.tree_error(source, tree, leaves[found.index(UNKNOWN)], cause, hint)
    homes = [UNKNOWN] * len(tree.names)
    for leaf, home in zip(leaves, found, strict=True):
        homes[leaf] = home
    if not guessed:
        return homes, []
    return homes, [
        f"several species begin the name of {counted(len(guessed), 'gene')}, such as "
        f"{quoted(guessed[0])}, and the longest is taken; the run's Orthogroups.tsv would settle it"
    ]


def _unlisted_duplications(tree: newick.Newick, homes: list[int], event: list[int]) -> list[int]:
    """Nodes that must be duplications, though the table lacks them.

    The table has no end mark. But between two children, OrthoFinder explains away only a small
    overlap of species. Its early versions list no polytomy, even within one species.
    """
    below = [0 if home == UNKNOWN else 1 << home for home in homes]  # a bit for each species
    unlisted = []
    for node, children in enumerate(tree.shape.children):
        for child in children:
            below[node] |= below[child]
        if event[node] != SPECIATION:
            continue
        if len(children) == 2:
            left, right = below[children[0]], below[children[1]]
            shared, sizes = (left & right).bit_count(), (left.bit_count(), right.bit_count())
            if shared in sizes or 4 * shared >= max(sizes):
                unlisted.append(node)
        elif len(children) > 2 and below[node].bit_count() == 1:
            unlisted.append(node)
    return unlisted
