"""Resolves a history's species labels in the tree of the run that wrote them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from plr_tool.errors import InputError, counted, quoted
from plr_tool.model.events import EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.genes import apply_gene_map, apply_gene_names
from plr_tool.model.history import UNSAMPLED, UNSTATED, History
from plr_tool.model.numbering import Lookup, by_label
from plr_tool.model.species import UNSAMPLED_LABEL, SpeciesTree
from plr_tool.model.tree import Ints, Mask, ints

_UNKNOWN, _AMBIGUOUS = -3, -4


def place(
    history: History,
    given: Sequence[SpeciesTree] = (),
    borrowed: Sequence[SpeciesTree] = (),
    gene_map: Mapping[str, str] | None = None,
) -> History:
    """The history with species nodes for labels.

    Its own tree is used if it has one. Otherwise the first tree that its labels fit is, among
    the run's companion file, those `given` by the user and those `borrowed` from other inputs.
    """
    gene_map = gene_map or {}
    naming = history.naming
    if history.species_tree is not None:
        return _bind(history, history.species_tree, by_label(history.species_tree), gene_map)

    errors: list[InputError] = []
    doubtful: list[History] = []
    trusted = [naming.companion, *given] if naming.companion else list(given)
    for tree, lookup in _readings(history, [*trusted, *borrowed]):
        try:
            placed = _bind(history, tree, lookup, gene_map)
        except InputError as error:
            errors.append(error)
            continue
        misfits = _misfits(placed) if (history.species[~history.is_leaf] >= 0).any() else []
        speciations = int(np.count_nonzero(placed.event == SPECIATION))
        if len(misfits) <= (0 if naming.exact else speciations // 2):
            if tree in trusted or naming.exact:
                return placed
            return placed.noting(f"its species labels were read in the tree of {tree.origin.file}")
        errors.append(
            history.origin.error(
                f"its species labels do not fit the tree of {tree.origin.file}",
                placed.describe(misfits[0]),
                _advice(history),
            )
        )
        if tree in trusted and not naming.exact:
            doubtful.append(
                placed.noting(
                    f"{len(misfits)} of its {counted(speciations, 'speciation')} do not fit the "
                    f"tree of {tree.origin.file}: check that the program used that tree"
                )
            )
    if doubtful:
        return doubtful[0]
    if naming.by_lca != "never" and trusted:
        return _bind(history, trusted[-1], by_label(trusted[-1]), gene_map, unknown_by_lca=True)
    if errors:
        raise errors[0]
    trees = [*trusted, *borrowed]
    cause = (
        f"its species labels do not fit the tree of {trees[0].origin.file}"
        if trees
        else "the file holds no species tree"
    )
    raise InputError(cause, history.origin.file, hint=_advice(history))


def _advice(history: History) -> str:
    return f"Give {history.naming.tree_file} with -s, or beside another -s with --labels-from."


def _readings(
    history: History, trees: Sequence[SpeciesTree]
) -> Iterator[tuple[SpeciesTree, Lookup]]:
    for tree in trees:
        for scheme in history.naming.schemes:
            lookup = scheme(tree)
            if lookup is not None:
                yield tree, lookup


def _misfits(history: History) -> list[int]:
    """Speciations away from the LCA of their children, and in an exact history any stray node."""
    tree, species = history.tree, history.species
    up, below = history.parent[:-1], species[:-1]
    low, high = np.full(history.size, tree.size, np.int32), np.full(history.size, -1, np.int32)
    np.minimum.at(low, up, below)
    np.maximum.at(high, up, below)
    nodes = np.flatnonzero(
        (history.event == SPECIATION) & (species >= 0) & (low >= 0) & (history.child_counts > 1)
    )
    wrong = nodes[tree.lca(low[nodes], high[nodes]) != species[nodes]]
    if history.naming.exact:
        vertical = (history.event[up] != TRANSFER) & (below >= 0) & (species[up] >= 0)
        stray = ~tree.contains(species[up[vertical]], below[vertical])
        wrong = np.union1d(wrong, up[vertical][stray])
    return list(wrong.tolist())


def _bind(
    history: History,
    tree: SpeciesTree,
    lookup: Lookup,
    gene_map: Mapping[str, str],
    unknown_by_lca: bool = False,
) -> History:
    bearers = [lookup.get(label, (_UNKNOWN,)) for label in history.labels]
    label_nodes = ints([nodes[0] if len(nodes) == 1 else _AMBIGUOUS for nodes in bearers])
    if UNSAMPLED_LABEL in history.labels:
        label_nodes[history.labels.index(UNSAMPLED_LABEL)] = UNSAMPLED
    placed = history.translated(label_nodes, tree)
    if gene_map or label_nodes.min(initial=0) < UNSAMPLED or placed.species.min() < 0:
        placed = _settle_open_nodes(history, placed, lookup, gene_map, unknown_by_lca)
    genes = np.flatnonzero(placed.event == EXTANT)
    for gene in genes[~tree.is_leaf[placed.species[genes]]][:1].tolist():
        raise history.origin.error(
            f"its species {tree.display_names[placed.species[gene]]} is an ancestor in the tree "
            f"of {tree.origin.file}, not a living species",
            history.describe(gene),
            "" if history.species_tree else _advice(history),
        )
    return history.naming.refine(placed) if history.naming.refine else placed


def _settle_open_nodes(
    history: History,
    placed: History,
    lookup: Lookup,
    gene_map: Mapping[str, str],
    unknown_by_lca: bool,
) -> History:
    """Deal with nodes whose species is unstated, unknown or ambiguous."""
    tree, event = placed.tree, placed.event
    species = placed.species.copy()
    for node in np.flatnonzero(species == _AMBIGUOUS).tolist():
        # A number may name both a leaf and an ancestor; a gene or a speciation fits only one.
        if event[node] in (EXTANT, SPECIATION):
            bearers = lookup[history.labels[history.species[node]]]
            fitting = [one for one in bearers if tree.is_leaf[one] == (event[node] == EXTANT)]
            species[node] = fitting[0] if len(fitting) == 1 else _AMBIGUOUS
    notes = apply_gene_map(placed, species, gene_map, exact_names=False) if gene_map else []
    for node in np.flatnonzero((event == EXTANT) & (species < UNSTATED))[:1].tolist():
        raise _label_error(history, tree, node, history.species[node], species[node])
    notes += apply_gene_names(placed, species, exact_names=False)
    # Where a loss lies changes no distance, and can be inferred.
    if not history.naming.exact and history.species_tree is None:
        species[(event == LOSS) & (species < UNSAMPLED)] = UNSTATED
    species[(event == LOSS) & (species == _AMBIGUOUS)] = UNSTATED

    unknown = (species == _UNKNOWN) & (event != LOSS) & unknown_by_lca
    open_nodes = unknown | ((species == UNSTATED) & (event != LOSS))
    if open_nodes.any():
        placed = _map_by_lca(history, placed, species, open_nodes, unknown)
    for node in np.flatnonzero(species < UNSAMPLED)[:1].tolist():
        raise _label_error(history, tree, node, history.species[node], species[node])
    for stated, bound in ((history.arrival, placed.arrival), (history.recipient, placed.recipient)):
        for node in np.flatnonzero(bound < UNSAMPLED)[:1].tolist():
            raise _label_error(history, tree, node, stated[node], bound[node])
    return replace(placed, species=species, notes=(*placed.notes, *notes))


def _map_by_lca(
    history: History, placed: History, species: Ints, open_nodes: Mask, unknown: Mask
) -> History:
    tree = placed.tree
    if (history.event == TRANSFER).any():
        node = int(np.flatnonzero(open_nodes)[0])
        raise history.origin.error(
            "it has no species, and in a tree with transfers none can be inferred",
            history.describe(node),
        )
    lowest = history.lca_below(species, tree)
    meaning: dict[int, int] = {}
    # A duplication may lie above its LCA, so only a speciation or the root shows what a label is.
    shown = set(history.species[(history.event == SPECIATION) | (lowest == tree.root)].tolist())
    for node in np.flatnonzero(unknown).tolist():
        label = int(history.species[node])
        doubtful = (
            label not in shown
            or tree.user_labels[lowest[node]]
            or meaning.setdefault(label, lowest[node]) != lowest[node]
        )
        if lowest[node] < 0 or (doubtful and history.naming.by_lca != "always"):
            raise _label_error(history, tree, node, label, _UNKNOWN)
    species[open_nodes] = lowest[open_nodes]
    return placed.noting(
        f"the LCA mapping is used for {counted(int(open_nodes.sum()), 'inner node')} "
        "with no usable species"
        + f": their labels are not in the tree of {tree.origin.file}"
        * bool(unknown.any())
    )


def _label_error(
    history: History, tree: SpeciesTree, node: int, label: int, fault: int
) -> InputError:
    shown = quoted(history.labels[label])
    embedded = history.species_tree is not None
    where = "the file's species tree" if embedded else f"the tree of {tree.origin.file}"
    if fault == _AMBIGUOUS:
        cause = f"the species label {shown} is on several nodes of {where}"
        hint = "Remove support values from the species tree and run the program again."
    else:
        cause = f"the species {shown} is not in {where}"
        hint = "" if embedded else _advice(history)
        if history.event[node] == EXTANT and not embedded:
            hint = f"Give {history.naming.tree_file}, or the genes' species with --gene-map."
    return history.origin.error(cause, history.describe(node), hint)
