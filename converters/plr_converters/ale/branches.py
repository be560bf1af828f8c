"""What each label of a file says: the events on the branch, oldest first, and a leaf's gene.

The dialects differ in which end of a label is the node's own event. Undated ALE also drops the
older part of some labels, so a chain always leads to its node but may not follow from the parent.
"""

import re
from collections import Counter
from functools import cache, cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from plr_converters.ale.labels import ARRIVAL, Chain, Token, splitter_for
from plr_tool.kit import (
    EXTANT,
    SPECIATION,
    UNSAMPLED_LABEL,
    SpeciesTree,
    species_in_name,
)
from plr_tool.kit.chains import Label, LabelledTrees, Step

Dialect = Literal["ale-dated", "ale-undated", "alerax"]
Daughters = dict[str, list[str]]  # the labels of the species right below each label

# Some releases of AleRax, such as 1.3.0, put a leaf's chain before its gene.
CHAIN_THEN_GENE = re.compile(r"(\.(?:S|T|Leaf)@.*?)\.\.\.(.+)")


class LeafSplit(NamedTuple):
    """One way to read a leaf's label."""

    gene: str
    chain: Chain
    homes: tuple[str, ...]  # the species that the gene's name allows


def daughters_in(tree: SpeciesTree | None) -> Daughters:
    """A label that several nodes bear has the daughters of all."""
    daughters: Daughters = {}
    if tree is not None:
        for label, up in zip(tree.labels, tree.parent[:-1].tolist(), strict=False):
            daughters.setdefault(tree.labels[up], []).append(label)
    return daughters


def leads_to(token: Token, species: str, daughters: Daughters) -> bool:
    """Whether a lineage can be in `species` right after this event."""
    if token.event == SPECIATION:
        return species in daughters.get(token.species, ())
    return species in (token.species, token.recipient)


class Branches:
    """Reads the labels of one file. `guide` is the best species tree at hand, perhaps its own."""

    def __init__(
        self, trees: LabelledTrees, dialect: Dialect, guide: SpeciesTree | None, own_tree: bool
    ) -> None:
        self._trees, self._dialect, self._guide, self._own_tree = trees, dialect, guide, own_tree
        self._splitter = splitter_for(guide.labels if guide else (), dialect == "ale-dated")
        self._direction = -1 if dialect == "ale-undated" else 1
        self._readings = cache(self._all_readings)
        self._steps = cache(self._chain_steps)
        self._homes = cache(self._species_named_by)
        self._daughters = daughters_in(guide)

    def steps(self, label: Label) -> tuple[Step, ...] | None:
        """None if the label is no chain of events in known species."""
        if not label.is_leaf:
            chain = self._chain(label.text)
            if not chain or chain[-1].event in (ARRIVAL, EXTANT):
                return None
            return self._steps(chain, "")
        if self._dialect == "alerax":
            return self._alerax_leaf(label.text)
        gene, chain, homes = self.leaf(label)
        # With several, the core weighs them against the tree.
        home = homes[0] if self._own_tree and len(homes) == 1 else ""
        return self._steps((*chain, Token(EXTANT, home)), gene)

    def _chain(self, text: str) -> Chain:
        return (self._splitter.split(text) or ())[:: self._direction]

    def _alerax_leaf(self, text: str) -> tuple[Step, ...] | None:
        if not (parts := CHAIN_THEN_GENE.fullmatch(text)):
            return (Step(EXTANT, None, name=text),)
        if not (chain := self._chain(parts[1])):
            return None
        return self._steps((*chain[:-1], Token(EXTANT, chain[-1].species)), parts[2])

    def leaf(self, label: Label) -> LeafSplit:
        """The reading of an ALE leaf that agrees best with the tree, and with the other samples."""
        readings = self._readings(label.text)
        if len(readings) > 1:
            readings = [one for one in readings if one.gene in self._usual_genes] or readings
        if len(readings) > 1:
            readings = [one for one in readings if self._follows(label.above, one)] or readings
        return readings[0]

    @cached_property
    def _usual_genes(self) -> set[str]:
        """A true gene is in every sample, nearly always with a chain that follows its parent's."""
        uses: Counter[str] = Counter()
        for label in self._trees.labels:
            for reading in self._readings(label.text) if label.is_leaf else ():
                if self._follows(label.above, reading):
                    uses[reading.gene] += label.uses
        return {gene for gene, count in uses.items() if 2 * count >= len(self._trees.trees)}

    def _all_readings(self, text: str) -> list[LeafSplit]:
        """Those whose chain leads to the gene's species, if any does; longest chain first."""
        splits = self._splitter.leaf_readings(text)
        homes = self._homes(splits[0][0]) or self._homes(splits[-1][0])
        readings = [LeafSplit(gene, chain[:: self._direction], homes) for gene, chain in splits]
        return list(filter(self._reaches_home, readings)) or readings[:1]

    def _reaches_home(self, reading: LeafSplit) -> bool:
        unbroken = all(self._may_follow(now, then) for now, then in pairwise(reading.chain))
        return unbroken and (not reading.chain or self._may_end(reading.chain[-1], reading.homes))

    def _species_named_by(self, gene: str) -> tuple[str, ...]:
        if self._guide is None:
            return ()
        named = [self._guide.labels[leaf] for leaf in species_in_name(gene, self._guide)]
        return tuple([species for species in named if gene.startswith(species)] or named)

    def _follows(self, above: str | None, reading: LeafSplit) -> bool:
        if not above or not (before := self._chain(above)):
            return True
        if reading.chain:
            return self._may_follow(before[-1], reading.chain[0])
        return self._may_end(before[-1], reading.homes)

    def _may_follow(self, now: Token, then: Token) -> bool:
        if then.event == ARRIVAL or UNSAMPLED_LABEL in (now.species, then.species):
            return True
        return self._guide is None or leads_to(now, then.species, self._daughters)

    def _may_end(self, token: Token, homes: tuple[str, ...]) -> bool:
        """Whether a gene can come right after this event; in any species if its name tells none."""
        if self._guide is None or token.species == UNSAMPLED_LABEL:
            return True
        return any(leads_to(token, home, self._daughters) for home in homes or self._guide.species)

    def _chain_steps(self, chain: Chain, gene: str) -> tuple[Step, ...]:
        steps, arrival = [], None
        for token, following in pairwise(chain):
            if token.event == ARRIVAL:
                arrival = token.species
                continue
            if token.species != UNSAMPLED_LABEL:
                lost = self._lost(token, following.species)
                steps.append(Step(token.event, token.species, arrival, lost=lost))
            arrival = token.recipient
        own = chain[-1]
        return (*steps, Step(own.event, own.species, arrival, own.recipient, name=gene))

    def _lost(self, token: Token, onward: str) -> str | None:
        """The species in which an event on a branch loses a copy; None leaves that to the core."""
        if token.event != SPECIATION:
            return token.species
        daughters = self._daughters.get(token.species, []) if self._own_tree else []
        if len(daughters) != 2 or onward not in daughters:
            return None
        return daughters[1] if onward == daughters[0] else daughters[0]
