"""The paper's reconciled gene tree, and the one reduction that makes it from a history."""

from collections import Counter
from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from plr_tool.caching import cached_property
from plr_tool.errors import counted, listing, quoted
from plr_tool.model import _passes
from plr_tool.model.events import DUPLICATION, EXTANT, TRANSFER
from plr_tool.model.history import GeneTree, History
from plr_tool.model.matching import match
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Ints, pick


@dataclass(frozen=True, eq=False, repr=False)
class Reconciliation(GeneTree):
    """The paper's (G, S, μ, l): extant genes only, and no node with a single child.

    `parent`, `event`, `species` and `names` run over the nodes in postorder. `species` holds
    nodes of `species_tree`; a transfer maps to its donor.
    """

    species_tree: SpeciesTree
    label: str = ""
    notes: tuple[str, ...] = ()
    history: History | None = None  # what it was reduced from, while the gene tree is the same

    def __repr__(self) -> str:
        return f"<Reconciliation {self.label!r} of {len(self.leaves)} genes>"

    @cached_property
    def genes(self) -> tuple[str, ...]:
        """The names of the leaves."""
        return _passes.gene_names(self.event, self.names)

    def count(self, event: int) -> int:
        return int(np.count_nonzero(self.event == event))

    def gene_set(self) -> frozenset[str]:
        """The genes, which must all differ for a comparison to match them."""
        genes = frozenset(self.genes)
        if len(genes) < len(self.genes):
            repeated = [gene for gene, uses in Counter(self.genes).items() if uses > 1]
            raise self.origin.error(
                f"gene names are repeated: {listing(repeated)}",
                hint="Genes are matched by name: give each its own, and run the program again.",
            )
        return genes

    def select(self, nodes: Ints, parent: Ints) -> "Reconciliation":
        """These nodes in this order, under new parents."""
        return self.changed(
            parent=parent,
            event=self.event[nodes],
            species=self.species[nodes],
            names=pick(self.names, nodes),
            history=None,
        )

    def restricted(self, genes: Container[str]) -> "Reconciliation":
        """The tree on these genes alone; at least one must be in it."""
        kept, parent = self.prune(self.is_leaf & [name in genes for name in self.names])
        return self if len(kept) == self.size else self.select(kept, parent)

    def on(self, reference: SpeciesTree) -> "Reconciliation":
        """The same reconciliation, with the species nodes of another copy of the species tree."""
        if reference is self.species_tree:
            return self
        found = match(self.species_tree, reference)
        some_absent = np.count_nonzero(found.absent) > 0
        homeless = self.leaves[found.absent[self.species[self.leaves]]] if some_absent else ()
        for leaf in homeless:
            raise self.origin.error(
                f"its species {quoted(self.species_tree.labels[self.species[leaf]])} is not in "
                f"the tree of {reference.origin.file}",
                self.describe(leaf),
                "Give a species tree that holds every compared species with -s.",
            )
        notes = self.notes
        if found.finer:
            notes += (
                f"its species tree resolves a polytomy in the tree of {reference.origin.file}; "
                "the added ancestors count as that polytomy",
            )
        return self.changed(
            species=_passes.translate(self.species, found.nodes),
            species_tree=reference,
            notes=notes,
        )

    def as_history(self) -> History:
        """A placed history of just these nodes."""
        return History.on_tree(
            self.species_tree, self.parent, self.event, self.species, self.names, self.origin
        )


def projected(history: History) -> tuple[Ints, Ints]:
    """Events and species, with each unsampled node put where its lineage last left the tree."""
    if _passes.least(history.species) >= 0:
        return history.event, history.species
    outside = history.species < 0
    species = _passes.inherit(history.parent, history.species)
    species[species < 0] = history.tree.root
    event = history.event.copy()
    event[outside & ~history.is_leaf & (event != DUPLICATION)] = TRANSFER
    return event, species


def reduce(history: History, label: str = "") -> Reconciliation:
    """Drop the losses of a placed history, and every node left with fewer than two children."""
    kept, parent = _passes.prune(history.parent, history.event, EXTANT)
    if not len(kept):
        raise history.origin.error("every gene of the family is lost")
    event, species, notes = history.event.take(kept), history.species.take(kept), history.notes
    if _passes.least(species) < 0:
        outside = int(np.count_nonzero(species < 0))
        event, species = (column[kept] for column in projected(history))
        notes += (
            f"{counted(outside, 'node')} in unsampled lineages, mapped to the species where the "
            "lineage last left the tree",
        )
    return Reconciliation(
        parent=parent,
        event=event,
        names=history.names if len(kept) == history.size else pick(history.names, kept),
        species=species,
        origin=history.origin,
        species_tree=history.tree,
        label=label,
        notes=notes,
        history=history,
    )
