"""One reading of a history: its labels looked up in one species tree, under one scheme."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from plr_tool.errors import InputError, counted, quoted
from plr_tool.labels.clashes import settle_clashes
from plr_tool.labels.genes import apply_gene_map, apply_gene_names
from plr_tool.model import _passes
from plr_tool.model.events import EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.graph import SampleGraph
from plr_tool.model.history import UNSAMPLED, UNSTATED, History
from plr_tool.model.naming import Lookup, by_label
from plr_tool.model.species import UNSAMPLED_LABEL, SpeciesTree
from plr_tool.model.tree import Ints, Mask

_UNKNOWN, _AMBIGUOUS = -3, -4


@dataclass(frozen=True)
class GeneRules:
    """What the user says about genes' species."""

    gene_map: Mapping[str, str] = field(default_factory=dict)
    exact_names: bool = False


def _label_nodes(labels: tuple[str, ...], lookup: Lookup) -> Ints:
    """The species node of each label; negative where there is not just one."""
    nodes: Ints = _passes.sole_bearers(labels, lookup, _UNKNOWN, _AMBIGUOUS)
    if UNSAMPLED_LABEL in labels:
        nodes[labels.index(UNSAMPLED_LABEL)] = UNSAMPLED
    return nodes


def bind(
    history: History,
    tree: SpeciesTree,
    lookup: Lookup,
    rules: GeneRules,
    unknown_by_lca: bool = False,
) -> History:
    """The history in `tree`. Raises if a node is left with no species."""
    if history.species_tree is tree and history.labels is tree.labels:
        placed, unbound = history, False  # its reader has placed it
    else:
        nodes = _label_nodes(history.labels, lookup)
        placed, unbound = history.translated(nodes, tree), _passes.least(nodes) < UNSAMPLED
    if unbound or rules.gene_map or _passes.least(placed.species) < 0:
        placed = _settle_open_nodes(history, placed, lookup, rules, unbound, unknown_by_lca)
    gene = _passes.first_gene_in_ancestor(placed.event, placed.species, tree.child_counts)
    if gene >= 0:
        raise history.origin.error(
            f"its species {tree.display_names[placed.species[gene]]} is an ancestor in the tree "
            f"of {tree.origin.file}, not a living species",
            history.describe(gene),
            "" if history.species_tree else advice(history),
        )
    return history.naming.refine(placed) if history.naming.refine else placed


def graph_in_own_tree(graph: SampleGraph) -> SampleGraph | None:
    """The samples in the species tree that they hold, if that leaves nothing to decide."""
    if (tree := graph.species_tree) is None:
        return None
    nodes = _label_nodes(graph.labels, by_label(tree))
    placed = graph.translated(nodes, tree)
    if _passes.least(nodes) < UNSAMPLED or UNSTATED in placed.species[placed.event != LOSS]:
        return None
    misplaced = _passes.first_gene_in_ancestor(placed.event, placed.species, tree.child_counts)
    return placed if misplaced < 0 else None


def advice(history: History) -> str:
    return f"Give {history.naming.tree_file} with -s, or beside another -s with --labels-from."


def _settle_open_nodes(
    history: History,
    placed: History,
    lookup: Lookup,
    rules: GeneRules,
    unbound: bool,
    unknown_by_lca: bool,
) -> History:
    """Deal with nodes whose species is unstated or, if `unbound`, unknown or ambiguous."""
    tree, event = placed.tree, placed.event
    species, notes = placed.species.copy(), []
    if unbound:
        placed = _with_clashes_settled(history, placed, species, lookup)
    if rules.gene_map:
        notes += apply_gene_map(placed, species, rules.gene_map, rules.exact_names)
    notes += apply_gene_names(placed, species, rules.exact_names)
    if unbound:  # again, now that the genes' species are known
        placed = _with_clashes_settled(history, placed, species, lookup)

    if _passes.least(species) < 0:
        for node in np.flatnonzero((event == EXTANT) & (species < UNSTATED))[:1].tolist():
            raise _label_error(history, tree, lookup, node, history.species[node])
        # Where a loss lies changes no distance, and can be inferred.
        if not history.naming.exact and history.species_tree is None:
            species[(event == LOSS) & (species < UNSAMPLED)] = UNSTATED
        species[(event == LOSS) & (species == _AMBIGUOUS)] = UNSTATED
        unknown = (species == _UNKNOWN) & (event != LOSS) & unknown_by_lca
        open_nodes = unknown | ((species == UNSTATED) & (event != LOSS))
        if open_nodes.any():
            notes.append(_map_by_lca(history, tree, lookup, species, open_nodes, unknown))
    for stated, bound in (
        (history.species, species),
        (history.arrival, placed.arrival),
        (history.recipient, placed.recipient),
    ):
        if unbound and bound.min() < UNSAMPLED:
            node = int(np.flatnonzero(bound < UNSAMPLED)[0])
            raise _label_error(history, tree, lookup, node, stated[node])
    return placed.changed(species=species, notes=(*placed.notes, *notes))


def _with_clashes_settled(
    history: History, placed: History, species: Ints, lookup: Lookup
) -> History:
    """Write into `species`, and return the history with its arrivals and recipients."""
    tree, clashes = placed.tree, {}
    for index, label in enumerate(history.labels):
        bearers = lookup.get(label, ())
        leaves = [node for node in bearers if tree.is_leaf[node]]
        if len(leaves) == 1 and len(bearers) == 2:
            clashes[index] = bearers
        elif len(leaves) == 1 and len(bearers) > 2:
            genes = (history.species == index) & (history.event == EXTANT)
            species[genes & (species == _AMBIGUOUS)] = leaves[0]
    if not clashes:
        return placed
    arrival, recipient = placed.arrival.copy(), placed.recipient.copy()
    mapped = np.where((history.event == EXTANT) & (species >= 0), UNSTATED, history.species)
    settle_clashes(replace(history, species=mapped), tree, (species, arrival, recipient), clashes)
    return replace(placed, arrival=arrival, recipient=recipient)


def _map_by_lca(
    history: History,
    tree: SpeciesTree,
    lookup: Lookup,
    species: Ints,
    open_nodes: Mask,
    unknown: Mask,
) -> str:
    """Write the LCA mapping of the open nodes into `species`, and return a note."""
    if (history.event == TRANSFER).any():
        node = int(np.flatnonzero(open_nodes)[0])
        if unknown[node]:
            raise _label_error(history, tree, lookup, node, history.species[node])
        raise history.origin.error(
            "it has no species, and in a tree with transfers none can be inferred",
            "the root" if node == history.root else history.describe(node),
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
            raise _label_error(history, tree, lookup, node, label)
    species[open_nodes] = lowest[open_nodes]
    note = (
        f"the LCA mapping is used for {counted(int(open_nodes.sum()), 'inner node')} "
        "with no usable species"
    )
    if unknown.any():
        return f"{note}: their labels are not in the tree of {tree.origin.file}"
    return note


def _label_error(
    history: History, tree: SpeciesTree, lookup: Lookup, node: int, label: int
) -> InputError:
    shown, bearers = quoted(history.labels[label]), lookup.get(history.labels[label], ())
    embedded = history.species_tree is not None
    where = "the file's species tree" if embedded else f"the tree of {tree.origin.file}"
    if any(tree.is_leaf[one] for one in bearers):
        cause = (
            f"a living species and an ancestor are both named {shown} in {where}, and the nodes "
            "around this one do not tell which is meant"
        )
        hint = "Rename the species that clash with the program's numbers, and run it again."
    elif bearers:
        cause = f"the species label {shown} is on several nodes of {where}"
        hint = "Remove support values from the species tree and run the program again."
    else:
        cause = f"the species {shown} is not in {where}"
        hint = "" if embedded else advice(history)
        if history.event[node] == EXTANT and not embedded:
            hint = f"Give {history.naming.tree_file}, or the genes' species with --gene-map."
    return history.origin.error(cause, history.describe(node), hint)
