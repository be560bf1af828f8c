"""What each label of a file says: the events on the branch, oldest first, and a leaf's gene.

The dialects differ in which end of a label is the node's own event. Undated ALE also drops the
older part of some labels, so a chain always leads to its node but may not follow from the parent.
"""

import re
from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from operator import attrgetter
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
        self._daughters = daughters_in(guide)
        self._homes: dict[str, tuple[str, ...]] = {}
        self._plain_leaves: dict[str, tuple[Step, ...]] = {}  # whatever their parent's label is
        self._usual: dict[str, bool] = {}
        self._likely: dict[str, list[LeafSplit]] = {}
        self._passes: dict[tuple[Token, str | None, str], Step] = {}

    def steps(self, label: Label) -> tuple[Step, ...] | None:
        """None if the label is no chain of events in known species."""
        if not label.is_leaf:
            chain = self._chain(label.text)
            if not chain or chain[-1].event in (ARRIVAL, EXTANT):
                return None
            return self._steps(chain[:-1], chain[-1])
        if steps := self._plain_leaves.get(label.text):
            return steps
        if self._dialect == "alerax":
            return self._alerax_leaf(label.text)
        plain = self._plain_reading(label.text)
        gene, chain, homes = plain or self.leaf(label)
        # With several, the core weighs them against the tree.
        home = homes[0] if self._own_tree and len(homes) == 1 else ""
        steps = self._steps(chain, Token(EXTANT, home), gene)
        if plain:
            self._plain_leaves[label.text] = steps
        return steps

    def _chain(self, text: str) -> Chain:
        return (self._splitter.split(text) or ())[:: self._direction]

    def _alerax_leaf(self, text: str) -> tuple[Step, ...] | None:
        if not (parts := CHAIN_THEN_GENE.fullmatch(text)):
            return (Step(EXTANT, None, name=text),)
        if not (chain := self._chain(parts[1])):
            return None
        return self._steps(chain[:-1], Token(EXTANT, chain[-1].species), parts[2])

    @cached_property
    def _leaves(self) -> dict[str, list[Label]]:
        """The labels of leaves, by their text."""
        leaves = defaultdict(list)
        for label in self._trees.labels:
            if label.is_leaf:
                leaves[label.text].append(label)
        return leaves

    @cached_property
    def _splits(self) -> dict[str, list[tuple[str, Chain]]]:
        return {text: self._splitter.leaf_readings(text) for text in self._leaves}

    @cached_property
    def _bearers(self) -> dict[str, list[Label]]:
        """The leaves that may be each gene."""
        bearers: dict[str, list[Label]] = defaultdict(list)
        for text, splits in self._splits.items():
            for gene, _ in splits:
                bearers[gene] += self._leaves[text]
        return bearers

    @cached_property
    def _in_every_sample(self) -> set[str]:
        uses: dict[str, int] = defaultdict(int)
        for text, labels in self._leaves.items():
            count = sum(map(attrgetter("uses"), labels))
            for gene, _ in self._splits[text]:
                uses[gene] += count
        return {gene for gene, count in uses.items() if count >= len(self._trees.trees)}

    def _plain_reading(self, text: str) -> LeafSplit | None:
        """The only one whose gene can be in every sample, if its chain leads to that gene."""
        splits = [one for one in self._splits[text] if one[0] in self._in_every_sample]
        if len(splits) != 1:
            return None
        reading = self._reading(text, *splits[0])
        # A file with its own tree holds one family. In another, two genes may share their start.
        return reading if self._own_tree or self._reaches_home(reading) else None

    def leaf(self, label: Label) -> LeafSplit:
        """The reading of an ALE leaf that agrees best with the tree, and with the other samples."""
        readings = self._readings(label.text)
        if len(readings) > 1:
            readings = [one for one in readings if self._is_usual(one.gene)] or readings
        if len(readings) > 1:
            readings = [one for one in readings if self._follows(label.above, one)] or readings
        return readings[0]

    def _is_usual(self, gene: str) -> bool:
        """A true gene is in every sample, nearly always with a chain that follows its parent's."""
        if gene not in self._usual:
            uses = sum(
                label.uses
                for label in self._bearers[gene]
                for reading in self._readings(label.text)
                if reading.gene == gene and self._follows(label.above, reading)
            )
            self._usual[gene] = 2 * uses >= len(self._trees.trees)
        return self._usual[gene]

    def _readings(self, text: str) -> list[LeafSplit]:
        """Those whose chain leads to the gene's species, if any does; longest chain first."""
        if text not in self._likely:
            readings = [self._reading(text, *split) for split in self._splits[text]]
            self._likely[text] = list(filter(self._reaches_home, readings)) or readings[:1]
        return self._likely[text]

    def _reading(self, text: str, gene: str, chain: Chain) -> LeafSplit:
        splits = self._splits[text]
        homes = self._species_named_by(splits[0][0]) or self._species_named_by(splits[-1][0])
        return LeafSplit(gene, chain[:: self._direction], homes)

    def _reaches_home(self, reading: LeafSplit) -> bool:
        unbroken = all(self._may_follow(now, then) for now, then in pairwise(reading.chain))
        return unbroken and (not reading.chain or self._may_end(reading.chain[-1], reading.homes))

    def _species_named_by(self, gene: str) -> tuple[str, ...]:
        if self._guide is None:
            return ()
        if gene not in self._homes:
            named = [self._guide.labels[leaf] for leaf in species_in_name(gene, self._guide)]
            self._homes[gene] = tuple([one for one in named if gene.startswith(one)] or named)
        return self._homes[gene]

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

    def _steps(self, on_branch: Chain, own: Token, gene: str = "") -> tuple[Step, ...]:
        steps, arrival = [], None
        for token, following in pairwise((*on_branch, own)):
            if token.event == ARRIVAL:
                arrival = token.species
                continue
            if token.species != UNSAMPLED_LABEL:
                key = token, arrival, following.species
                if key not in self._passes:
                    lost = self._lost(token, following.species)
                    self._passes[key] = Step(token.event, token.species, arrival, None, lost)
                steps.append(self._passes[key])
            arrival = token.recipient
        return (*steps, Step(own.event, own.species, arrival, own.recipient, None, gene))

    def _lost(self, token: Token, onward: str) -> str | None:
        """The species in which an event on a branch loses a copy; None leaves that to the core."""
        if token.event != SPECIATION:
            return token.species
        daughters = self._daughters.get(token.species, []) if self._own_tree else []
        if len(daughters) != 2 or onward not in daughters:
            return None
        return daughters[1] if onward == daughters[0] else daughters[0]
