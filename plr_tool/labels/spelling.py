"""Names that differ only in how they are spelled are the same, if the match is one to one."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from plr_tool.errors import SaidOnce, quoted
from plr_tool.labels.numbering import loosely
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree

_SEPARATORS = "_|.-@:/+"
# Coalescent simulators add the number of the individual, which is 0 if there is only one.
_ONLY_INDIVIDUAL = re.compile(r"(_0)+$")
GeneKey = tuple[str, str]


def _said_once(what: str, names: Mapping[str, str], whose: object) -> str:
    old, new = next(iter(names.items()))
    return SaidOnce(
        f"{what} spelled otherwise are matched with those of {quoted(str(whose), 200)}, such as "
        f"{quoted(old)} with {quoted(new)}; --exact-names turns this off"
    )


@lru_cache(maxsize=16)
def _spellings(species: tuple[str, ...], reference: SpeciesTree) -> dict[str, str]:
    """For each species that the reference lacks, its one near namesake there."""
    own = [name for name in species if name not in reference.leaf_by_name]
    theirs = set(reference.species).difference(species) if own else ()
    uses = Counter(map(loosely, (*own, *theirs)))
    by_key = {loosely(name): name for name in theirs}
    keys = {name: loosely(name) for name in own}
    return {name: by_key[key] for name, key in keys.items() if key in by_key and uses[key] == 2}


@lru_cache(maxsize=16)
def _respelled_tree(tree: SpeciesTree, reference: SpeciesTree) -> SpeciesTree:
    return tree.renamed(_spellings(tree.species, reference))


def species_like(tree: SpeciesTree, reference: SpeciesTree) -> SpeciesTree:
    """The tree with its species spelled as in `reference`."""
    if tree is reference or not _spellings(tree.species, reference):
        return tree
    return _respelled_tree(tree, reference)


def _species_note(tree: SpeciesTree, reference: SpeciesTree) -> str:
    return _said_once("species", _spellings(tree.species, reference), reference.origin.file)


def history_like(history: History, reference: SpeciesTree) -> History:
    own = history.species_tree
    if own is None or (tree := species_like(own, reference)) is own:
        return history
    respelled = replace(history, species_tree=tree, labels=tree.labels)
    return respelled.noting(_species_note(own, reference))


def reconciliation_like(tree: Reconciliation, reference: SpeciesTree) -> Reconciliation:
    own = tree.species_tree
    if (species := species_like(own, reference)) is own:
        return tree
    return replace(
        tree,
        species_tree=species,
        notes=(*tree.notes, _species_note(own, reference)),
        history=tree.history and history_like(tree.history, reference),
    )


@lru_cache(maxsize=1 << 16)
def gene_key(gene: str, species: str) -> GeneKey:
    """What is left of a gene's name whichever way its species is attached, with that species."""
    species, size = loosely(species), len(loosely(species))
    name = loosely(gene)
    # A program that makes a prefix of the species may turn its dots into underscores.
    prefixes = (species, species.replace(".", "_"))
    while name not in prefixes:
        if name.startswith(prefixes) and name[size] in _SEPARATORS:
            name = name[size + 1 :]
        elif name.endswith(species) and name[-size - 1] in _SEPARATORS:
            name = name[: -size - 1]
        else:
            break
    return species, "0" if name in prefixes else _ONLY_INDIVIDUAL.sub("", name)


def _keys(tree: Reconciliation) -> dict[GeneKey, str]:
    """Each gene by its key, less those whose key is not theirs alone."""
    labels, species = tree.species_tree.labels, tree.species[tree.leaves].tolist()
    keys = [gene_key(gene, labels[node]) for gene, node in zip(tree.genes, species, strict=True)]
    uses = Counter(keys)
    return {key: gene for key, gene in zip(keys, tree.genes, strict=True) if uses[key] == 1}


def genes_alike(trees: Sequence[Reconciliation], in_part: bool = False) -> list[Reconciliation]:
    """The trees with each gene spelled as in the first tree that has it.

    A tree is respelled only if that gives it all the genes of an earlier one, unless `in_part`.
    """
    gene_sets = [frozenset(tree.genes) for tree in trees]
    first_with = dict(zip(reversed(gene_sets), reversed(trees), strict=True))
    if len(first_with) < 2:
        return list(trees)
    sets = {tree: genes for genes, tree in first_with.items()}
    changes: dict[frozenset[str], tuple[dict[str, str], Reconciliation]] = {}
    known: dict[object, tuple[dict[GeneKey, str], Reconciliation]] = {}
    for genes in dict.fromkeys(gene_sets):
        tree, names = first_with[genes], {}
        keys = _keys(tree)
        whole = frozenset((*keys, *genes.difference(keys.values())))
        for key, gene in keys.items():
            theirs, owner = known.setdefault(key if in_part else whole, (keys, tree))
            if theirs[key] not in genes and gene not in sets[owner]:
                names[gene], model = theirs[key], owner
        if names:
            changes[genes] = (names, model)
    return [
        _renamed(tree, *changes[genes]) if genes in changes else tree
        for tree, genes in zip(trees, gene_sets, strict=True)
    ]


def _renamed(
    tree: Reconciliation, names: Mapping[str, str], model: Reconciliation
) -> Reconciliation:
    def renamed(old: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(names.get(name, name) for name in old)

    return replace(
        tree,
        names=renamed(tree.names),
        notes=(*tree.notes, _said_once("genes", names, model.origin.file)),
        history=tree.history and replace(tree.history, names=renamed(tree.history.names)),
    )
