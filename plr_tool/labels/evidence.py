"""What a file says for and against one reading of its labels."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from plr_tool.caching import cached_property
from plr_tool.model import _passes
from plr_tool.model.completion import with_arrivals, with_losses
from plr_tool.model.events import DUPLICATION, EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.history import History
from plr_tool.model.naming import by_label
from plr_tool.model.tree import Ints, Mask, ints

_PROGRAMS_NUMBER = re.compile(r"n?\d+")
_LABELS_FOR_PROOF = 5  # so many do not all fall on their LCA by chance
_RAISED_BY_CHANCE, _NODES_PER_RAISED = 2, 8


@dataclass(frozen=True)
class Rival:
    """Another meaning of a label, under another order of children in the same species tree."""

    node: int  # a gene node that bears the label
    species: int
    simpler: bool  # the reading at hand needs fewer transfers than this one


@dataclass(frozen=True, eq=False)
class Reading:
    stated: History  # as the file has it
    placed: History

    @cached_property
    def _at_lca(self) -> Mask:
        """The nodes that lie at the LCA of their children."""
        placed = self.placed
        return _passes.at_lca_of_children(placed.parent, placed.species, placed.tree.lca_table)

    @cached_property
    def misfits(self) -> Ints:
        """The nodes that the program would not have put where this reading has them."""
        placed, naming = self.placed, self.stated.naming
        if not _passes.inner_values(self.stated.parent, self.stated.species):
            return np.zeros(0, np.int32)
        wrong = (placed.event == SPECIATION) & ~self._at_lca
        if naming.exact:
            up, below = placed.parent[:-1], placed.species[:-1]
            known = (below >= 0) & (placed.species[up] >= 0)
            stays = placed.tree.contains(placed.species[up], below)
            wrong[up[known & ~stays & (placed.event[up] != TRANSFER)]] = True
            if naming.parsimonious:
                wrong |= self._wasteful(ints(np.bincount(up[stays], minlength=placed.size)))
        if naming.tallied:
            tallied = list(naming.tallied)
            wrong[tallied] = False
            wrong[[up for up in placed.parent[tallied].tolist() if up >= 0]] = False
        return ints(wrong.nonzero()[0])

    def _wasteful(self, staying: Ints) -> Mask:
        """Transfers with no child on one side, and duplications that a number puts too high."""
        placed = self.placed
        one_sided = (staying == 0) | (staying == placed.child_counts)
        wrong: Mask = (placed.event == TRANSFER) & one_sided
        for node in np.flatnonzero((placed.event == DUPLICATION) & ~self._at_lca).tolist():
            wrong[node] = bool(_PROGRAMS_NUMBER.fullmatch(self._label(node)))
        return wrong

    @cached_property
    def raised_donors(self) -> list[int]:
        """Unmarked transfers from above the child that stays, if there are more than parsimony
        allows. A misread speciation looks like one.

        A true one is rare, and lies where its lineage came down from an ancestor anyway.
        """
        placed, unmarked = self.placed, self.stated.naming.unmarked
        if not unmarked:
            return []
        species, up = placed.species, placed.parent[:-1]
        raised = placed.event == TRANSFER
        raised[up[species[up] == species[:-1]]] = False
        nodes = np.flatnonzero(raised).tolist()
        for node in nodes:
            above = species[placed.parent[node]]
            if node == placed.root or not placed.tree.contains(above, species[node]):
                return [node]
        many = len(nodes) > max(_RAISED_BY_CHANCE, len(unmarked) // _NODES_PER_RAISED)
        return nodes if many else []

    def _label(self, node: int) -> str:
        return self.stated.labels[int(self.stated.species[node])]

    @cached_property
    def costs(self) -> tuple[int, int]:
        """The duplications and transfers that it needs, and the losses."""
        events = np.bincount(with_losses(with_arrivals(self.placed)).event, minlength=5)
        return int(events[DUPLICATION] + events[TRANSFER]), int(events[LOSS])

    @cached_property
    def _confirming(self) -> Mask:
        """The nodes whose children show which species their label is."""
        placed = self.placed
        shows = placed.event == SPECIATION
        if self.stated.naming.parsimonious:
            shows |= placed.event == DUPLICATION
        up = placed.parent[:-1]
        shows[up[placed.species[up] == placed.species[:-1]]] = False
        confirming: Mask = shows & self._at_lca & (placed.species >= 0)
        # A child whose own label is unproven shows nothing, unless losses spell out each step.
        while not placed.lists_losses:
            proven = placed.tree.is_leaf.copy()
            proven[placed.species[confirming]] = True
            above_unproven = up[~proven[placed.species[:-1]]]
            if not confirming[above_unproven].any():
                break
            confirming[above_unproven] = False
        return confirming

    @cached_property
    def confirmed(self) -> frozenset[int]:
        """The ancestors whose labels the file bears out."""
        return frozenset(self.placed.species[self._confirming].tolist())

    def rival(self, settled: Collection[int]) -> Rival | None:
        """A label that could mean another ancestor if the program's tree had another order.

        `settled` are the ancestors whose numbers other families of the run confirm.
        """
        placed, naming = self.placed, self.stated.naming
        if naming.numberings is None:
            return None
        inner = ~placed.is_leaf & (placed.species >= 0) & ~placed.tree.is_leaf[placed.species]
        used = set(placed.species[inner].tolist()) - set(settled)
        unproven = used - self.confirmed
        suspect = set()
        if naming.unmarked and len(self.confirmed.union(settled)) < _LABELS_FOR_PROOF:
            # A speciation that the file does not mark may be a transfer from a lower ancestor.
            proving = self._confirming.copy()
            proving[[node for node in naming.unmarked if node != placed.root]] = False
            suspect = used - unproven - set(placed.species[proving].tolist())
        for species in (*sorted(unproven), *sorted(suspect)):
            nodes = np.flatnonzero(placed.species == species).tolist()
            others = set(self._bearers(nodes[0], settled)) - {species, *self.confirmed, *settled}
            if others:
                fitting = self._places_for(nodes, unproven | {species})
                for other in sorted(others):
                    if fitting[other]:
                        return Rival(nodes[-1], other, simpler=species in suspect)
        return None

    def _places_for(self, nodes: list[int], unproven: set[int]) -> Mask:
        """The ancestors where these nodes could all be, if those in proven species stay put."""
        placed, naming = self.placed, self.stated.naming
        tree, everywhere = placed.tree, np.arange(placed.tree.size)
        fitting = ~tree.is_leaf
        for node in nodes:
            below = placed.species[placed.children[node]].tolist()
            holds = [tree.contains(everywhere, s) for s in below if s >= 0 and s not in unproven]
            if placed.event[node] == TRANSFER or node in naming.unmarked:
                if len(holds) == len(below) > 0:
                    fitting &= np.any(holds, axis=0)
                    if naming.parsimonious:  # above both children it could only be a speciation
                        lowest = tree.lca(min(below), max(below)) if node in naming.unmarked else -1
                        fitting &= ~np.all(holds, axis=0) | (everywhere == lowest)
            else:
                fitting &= np.all(holds, axis=0)
            if not placed.lists_losses and not placed.is_leaf[node]:
                start = placed.first_leaf[node]
                genes = placed.species[start:node][placed.event[start:node] == EXTANT]
                fitting &= tree.count_below(np.isin(everywhere, genes)) > 0
            up = int(placed.parent[node])
            if up < 0 or placed.event[up] == TRANSFER or up in naming.tallied:
                continue
            above = int(placed.species[up])
            if above >= 0 and above not in unproven:
                fitting &= tree.contains(above, everywhere)
                if placed.lists_losses:
                    fitting &= tree.parent == above
        return fitting

    def _bearers(self, node: int, settled: Collection[int]) -> list[int]:
        """The ancestors that can have this node's label, given the labels that are confirmed."""
        placed, naming = self.placed, self.stated.naming
        label, species = self._label(node), int(placed.species[node])
        confirming = np.flatnonzero(self._confirming).tolist()
        confirmed = {int(placed.species[one]): self._label(one) for one in confirming}
        confirmed.pop(species, None)
        # Of a repeated label, such as a support value, a program may have kept any.
        bearers = [one for one in by_label(placed.tree).get(label, ()) if placed.tree.from_user]
        if len(bearers) < 2:
            bearers = []
        for numbering, offset in naming.numberings(placed.tree) if naming.numberings else ():
            number = numbering.number(label)
            if number is None or (settled and numbering.nodes.get(number - offset) != species):
                continue
            if set(numbering.bearers(number - offset, {})) <= {species, *confirmed}:
                continue
            known = {one: numbering.numbers[one] for one in settled if one in numbering.numbers}
            for one, other_label in confirmed.items():
                if (other := numbering.number(other_label)) is not None:
                    known[one] = other - offset
            bearers += numbering.bearers(number - offset, known)
        return bearers
