"""What each label of a file says: the events on the branch, oldest first, and a leaf's gene.

The dialects differ in which end of a label is the node's own event. Undated ALE also drops the
older part of some labels, so a chain always leads to its node but may not follow from the parent.
"""

import re
from collections import Counter
from functools import cache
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
from plr_tool.kit.numbering import by_label

Dialect = Literal["ale-dated", "ale-undated", "alerax"]

# Some releases of AleRax, such as 1.3.0, put a leaf's chain before its gene.
CHAIN_THEN_GENE = re.compile(r"(\.(?:S|T|Leaf)@.*?)\.\.\.(.+)")


class Reading(NamedTuple):
    """One way to read a leaf's label."""

    gene: str
    chain: Chain
    homes: tuple[str, ...]  # the species that the gene's name allows
    reaches_home: bool


def leads_to(token: Token, species: str | None, tree: SpeciesTree | None) -> bool:
    """Whether a lineage can be in `species` right after this event."""
    if token.event != SPECIATION:
        return species in (token.species, token.recipient)
    if tree is None:
        return False
    return any(
        node != tree.root and tree.labels[tree.parent[node]] == token.species
        for node in by_label(tree).get(species or "", ())
    )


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
        self._fitting_uses: Counter[str] | None = None

    def steps(self, label: Label) -> tuple[Step, ...] | None:
        """None if the label is no chain of events in known species."""
        if not label.is_leaf:
            chain = self._chain(label.text)
            if not chain or chain[-1].event in (ARRIVAL, EXTANT):
                return None
            return self._steps(chain, "")
        if self._dialect == "alerax":
            return self._alerax_leaf(label.text)
        gene, chain, homes, _ = self.leaf(label)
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

    def leaf(self, label: Label) -> Reading:
        """The reading of an ALE leaf that agrees best with the tree, and with the other samples."""
        readings = self._readings(label.text)
        if len(readings) == 1:
            return readings[0]
        if self._fitting_uses is None:
            self._fitting_uses = self._count_fitting_uses()
        uses, samples = self._fitting_uses, len(self._trees.trees)
        return max(
            readings,
            key=lambda one: (2 * uses[one.gene] >= samples, self._follows(label.above, one)),
        )

    def _count_fitting_uses(self) -> Counter[str]:
        """A true gene is in every sample, nearly always with a chain that follows its parent's."""
        uses: Counter[str] = Counter()
        for label in self._trees.labels:
            for reading in self._readings(label.text) if label.is_leaf else ():
                if self._follows(label.above, reading):
                    uses[reading.gene] += label.uses
        return uses

    def _all_readings(self, text: str) -> list[Reading]:
        """Those whose chain leads to the gene's species, if any does; longest chain first."""
        splits = self._splitter.leaf_readings(text)
        homes = self._homes(splits[0][0]) or self._homes(splits[-1][0])
        readings = []
        for gene, written in splits:
            chain = written[:: self._direction]
            unbroken = all(self._may_follow(now, then) for now, then in pairwise(chain))
            reaches_home = unbroken and (not chain or self._may_end(chain[-1], homes))
            readings.append(Reading(gene, chain, homes, reaches_home))
        return [one for one in readings if one.reaches_home] or readings[:1]

    def _species_named_by(self, gene: str) -> tuple[str, ...]:
        if self._guide is None:
            return ()
        named = [self._guide.labels[leaf] for leaf in species_in_name(gene, self._guide)]
        return tuple([species for species in named if gene.startswith(species)] or named)

    def _follows(self, above: str | None, reading: Reading) -> bool:
        if not above or not (before := self._chain(above)):
            return True
        if reading.chain:
            return self._may_follow(before[-1], reading.chain[0])
        return self._may_end(before[-1], reading.homes)

    def _may_follow(self, now: Token, then: Token) -> bool:
        if then.event == ARRIVAL or UNSAMPLED_LABEL in (now.species, then.species):
            return True
        return self._guide is None or leads_to(now, then.species, self._guide)

    def _may_end(self, token: Token, homes: tuple[str, ...]) -> bool:
        """Whether a gene can come right after this event; in any species if its name tells none."""
        if self._guide is None:
            return True
        allowed = homes or self._guide.species
        return any(self._may_follow(token, Token(EXTANT, home)) for home in allowed)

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
        if not self._own_tree or self._guide is None:
            return None
        tree = self._guide
        daughters = [
            tree.labels[daughter]
            for node in by_label(tree).get(token.species, ())
            for daughter in tree.children[node]
        ]
        others = [daughter for daughter in daughters if daughter != onward]
        return others[0] if len(daughters) == 2 and len(others) == 1 else None
