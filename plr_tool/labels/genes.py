"""A gene's species: the user's map, then the file, then the gene's name, checked against the tree.

A reader gives None as the species of a gene whose file does not state it.
"""

import re
from collections import Counter
from collections.abc import Container, Mapping
from functools import lru_cache

import numpy as np

from plr_tool.caching import cached_property
from plr_tool.errors import counted, listing, quoted
from plr_tool.labels.numbering import loosely, spelling_note
from plr_tool.model.events import EXTANT, SPECIATION, TRANSFER
from plr_tool.model.history import UNSTATED, History
from plr_tool.model.naming import per_tree
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Ints, pick

_SEPARATOR = re.compile(r"[\W_]")
_NAMES_KEPT = 100_000
_NO_SINGLE_SPECIES = -1

Ends = tuple[list[int], list[int]]  # the leaves that begin a name and that end it, longest first


def species_in_name(name: str, tree: SpeciesTree) -> list[int]:
    """The leaves whose names begin a gene's name at a separator, longest first; then those that
    end it. A separator is anything but a letter or a digit.
    """
    starts, ends = _at_ends(name, tree.leaf_by_name)
    return starts + [leaf for leaf in ends if leaf not in starts]


def _at_ends(name: str, leaves: Mapping[str, int]) -> Ends:
    if name in leaves:
        return [leaves[name]], [leaves[name]]
    starts, ends = [], []
    for separator in _SEPARATOR.finditer(name):
        cut = separator.start()
        if name[:cut] in leaves:
            starts.append(leaves[name[:cut]])
        if name[cut + 1 :] in leaves:
            ends.append(leaves[name[cut + 1 :]])
    return starts[::-1], ends


class _SingleSpecies(dict[str, int]):
    """The one leaf that each name can stand for. Samples repeat their genes, so it remembers."""

    def __init__(self, tree: SpeciesTree, species_first: bool) -> None:
        self.leaves, self.species_first = tree.leaf_by_name, species_first

    def __missing__(self, name: str) -> int:
        if len(self) >= _NAMES_KEPT:
            self.clear()
        starts, ends = _at_ends(name, self.leaves)
        found = starts if starts and self.species_first else list({*starts, *ends})
        leaf = self[name] = found[0] if len(found) == 1 else _NO_SINGLE_SPECIES
        return leaf


_single_species = lru_cache(maxsize=16)(_SingleSpecies)


@per_tree
def _loose_leaves(tree: SpeciesTree) -> dict[str, int]:
    uses = Counter(map(loosely, tree.species))
    return {
        loosely(name): leaf for name, leaf in tree.leaf_by_name.items() if uses[loosely(name)] == 1
    }


class GeneMap(dict[str, str]):
    """Each gene's species, also under a name that differs only in its spelling."""

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        spellings: dict[str, list[str]] = {}
        for gene in self:
            spellings.setdefault(loosely(gene), []).append(gene)
        return spellings

    def knows(self, gene: str) -> bool:
        return gene in self or loosely(gene) in self._spellings

    def species_of(self, gene: str, tree_names: Container[str], exact_names: bool) -> str | None:
        """A row for another gene of the same tree is never taken for this one's."""
        if gene in self or exact_names:
            return self.get(gene)
        rows = [row for row in self._spellings.get(loosely(gene), ()) if row not in tree_names]
        return self[rows[0]] if len(rows) == 1 else None


def apply_gene_map(
    placed: History, species: Ints, gene_map: Mapping[str, str], exact_names: bool
) -> list[str]:
    """Write the species that the user's map gives into `species`, and return notes."""
    tree = placed.tree
    overruled, unknown, names = [], set(), set(placed.names)
    gene_map = gene_map if isinstance(gene_map, GeneMap) else GeneMap(gene_map)
    for node in np.flatnonzero(placed.event == EXTANT).tolist():
        mapped = gene_map.species_of(placed.names[node], names, exact_names)
        if mapped is None:
            continue
        leaf = tree.leaf_by_name.get(mapped)
        if leaf is None and not exact_names:
            leaf = _loose_leaves(tree).get(loosely(mapped))
        if leaf is not None:
            if species[node] >= 0 and species[node] != leaf:
                overruled.append(placed.names[node])
            species[node] = leaf
        elif species[node] >= 0:
            unknown.add(mapped)
        else:
            raise placed.origin.error(
                f"the gene map gives it the species {quoted(mapped)}, which is not in "
                f"the tree of {tree.origin.file}",
                placed.describe(node),
            )
    notes = []
    if overruled:
        notes.append(
            f"the gene map overrules the file's species for {counted(len(overruled), 'gene')}: "
            f"{listing(overruled, 3)}"
        )
    if unknown:
        notes.append(
            f"the file's own species are kept where the gene map gives one that is not in the "
            f"tree of {tree.origin.file}: {listing(unknown, 3)}"
        )
    return notes


def apply_gene_names(placed: History, species: Ints, exact_names: bool) -> list[str]:
    """Write into `species` what their names tell of the genes that have none; return notes."""
    genes = ((placed.event == EXTANT) & (species == UNSTATED)).nonzero()[0]
    if not len(genes):
        return []
    tree, names = placed.tree, pick(placed.names, genes)
    found = [_NO_SINGLE_SPECIES]
    if placed.naming.species_first and "".join(tree.species).isalnum():
        # The usual names, and no species that could hold a separator: nothing is faster.
        leaves = tree.leaf_by_name
        found = [leaves.get(name.partition("_")[0], _NO_SINGLE_SPECIES) for name in names]
    if _NO_SINGLE_SPECIES in found:
        found = list(map(_single_species(tree, placed.naming.species_first).__getitem__, names))
    species[genes] = found
    if _NO_SINGLE_SPECIES not in found:
        return []
    return _settle_doubtful(placed, species, genes[species[genes] < 0].tolist(), exact_names)


def _settle_doubtful(
    placed: History, species: Ints, genes: list[int], exact_names: bool
) -> list[str]:
    """For names that hold no species as it is spelled, or several."""
    tree, notes = placed.tree, []
    two_ended: dict[int, tuple[int, int]] = {}
    for gene in genes:
        starts, ends = _at_ends(placed.names[gene], tree.leaf_by_name)
        if not starts and not ends and not exact_names:
            starts, ends = _at_ends(loosely(placed.names[gene]), _loose_leaves(tree))
            notes = [spelling_note(tree)]
        if starts and placed.naming.species_first:
            ends = []
        ranks = {leaf: _rank(placed, species, gene, leaf) for leaf in (*starts, *ends)}
        if not ranks:
            raise placed.origin.error(
                "the file does not give its species, and no species of the tree of "
                f"{tree.origin.file} begins or ends its name",
                placed.describe(gene),
                "Give a table of genes and their species with --gene-map.",
            )
        best = max(ranks.values())
        starts = [leaf for leaf in starts if ranks[leaf] == best]
        ends = [leaf for leaf in ends if ranks[leaf] == best]
        if starts and ends and starts[0] != ends[0]:
            two_ended[gene] = (starts[0], ends[0])
        else:
            species[gene] = (starts or ends)[0]
    if two_ended:
        return [*notes, *_settle_two_ended(placed, species, two_ended)]
    return notes


def _rank(placed: History, species: Ints, gene: int, leaf: int) -> int:
    """How well a gene in `leaf` suits the node above it: 0 for not at all, up to 2."""
    tree, up = placed.tree, int(placed.parent[gene])
    if placed.arrival[gene] >= 0:
        return 2 if tree.contains(placed.arrival[gene], leaf) else 0
    if up < 0 or species[up] < 0:
        return 0
    here = int(species[up])
    sisters = [int(species[one]) for one in placed.children[up] if one != gene]
    if placed.event[up] == TRANSFER:
        # One child stays with the donor, and the other goes to the recipient.
        recipient = int(placed.recipient[up])
        stays = bool(tree.contains(here, leaf))
        moves = bool(tree.contains(recipient, leaf)) if recipient >= 0 else not stays
        if min(sisters, default=-1) < 0:
            return 2 if stays or moves else 0
        sister_stays = any(tree.contains(here, one) for one in sisters)
        if moves if sister_stays else stays:
            return 2
        return 1 if stays or moves else 0
    if not tree.contains(here, leaf):
        return 0
    if placed.event[up] == SPECIATION and leaf != here:
        daughter = tree.child_towards(here, leaf)
        if any(one >= 0 and tree.contains(daughter, one) for one in sisters):
            return 1
    return 2


def _settle_two_ended(
    placed: History, species: Ints, two_ended: dict[int, tuple[int, int]]
) -> list[str]:
    """Follow the end that the family's other genes use; failing that, the longer species."""
    tree = placed.tree
    used = set()
    for gene in np.flatnonzero((placed.event == EXTANT) & (species >= 0)).tolist():
        starts, ends = _at_ends(placed.names[gene], tree.leaf_by_name)
        if (species[gene] in starts) != (species[gene] in ends):
            used.add(0 if species[gene] in starts else 1)
    if len(used) == 1:
        side = used.pop()
        for gene, pair in two_ended.items():
            species[gene] = pair[side]
        return []
    for gene, (start, end) in two_ended.items():
        first, last = tree.labels[start], tree.labels[end]
        if len(first) == len(last):
            raise placed.origin.error(
                "the file does not give its species, and its name fits two: "
                f"{quoted(first)} and {quoted(last)}",
                placed.describe(gene),
                "Give a table of genes and their species with --gene-map.",
            )
        species[gene] = start if len(first) > len(last) else end
    names = listing((placed.names[gene] for gene in two_ended), 3)
    return [
        f"one species begins and another ends the name of {counted(len(two_ended), 'gene')} "
        f"({names}): the longer is taken; --gene-map can say otherwise"
    ]
