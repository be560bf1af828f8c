"""The user's new names for genes and species."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from plr_tool.model.events import EXTANT
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation

Pattern = tuple[str, str]  # a regular expression and its replacement
SPECIES = "{species}"


@lru_cache(maxsize=4096)
def _for_species(pattern: Pattern, species: str) -> tuple[re.Pattern[str], str]:
    return (
        re.compile(pattern[0].replace(SPECIES, re.escape(species))),
        pattern[1].replace(SPECIES, species.replace("\\", "\\\\")),
    )


def substitute(pattern: Pattern, name: str, species: str) -> str:
    expression, replacement = _for_species(pattern, species)
    return expression.sub(replacement, name)


@dataclass(frozen=True)
class Renaming:
    """For genes a table of old and new names, then patterns in turn; for species a table."""

    table: Mapping[str, str] = field(default_factory=dict)
    patterns: Sequence[Pattern] = ()
    species: Mapping[str, str] = field(default_factory=dict)

    def gene(self, name: str, species: str) -> str:
        name = self.table.get(name, name)
        for pattern in self.patterns:
            name = substitute(pattern, name, species)
        return name

    def apply(self, history: History) -> History:
        """Rename the genes of a placed history, and then its species."""
        history = self._with_genes_renamed(history)
        tree = history.tree.renamed(self.species) if self.species else history.tree
        return (
            history
            if tree is history.tree
            else replace(history, species_tree=tree, labels=tree.labels)
        )

    def _with_genes_renamed(self, history: History) -> History:
        if not self.table and not self.patterns:
            return history
        names = list(history.names)
        for gene in np.flatnonzero(history.event == EXTANT).tolist():
            name = self.gene(names[gene], history.labels[history.species[gene]])
            if not name:
                raise history.origin.error("renaming leaves it no name", history.describe(gene))
            names[gene] = name
        return replace(history, names=tuple(names))


def _candidates() -> list[Pattern]:
    patterns = [(r"(\.[cl])+$", "")]
    for separator in "_|.-@":
        mark = separator if separator in "_-@" else f"[{separator}]"
        patterns += [
            (f"{mark}{SPECIES}$", ""),
            (f"^{SPECIES}{mark}(?={SPECIES})", ""),
            (f"^{SPECIES}{mark}", ""),
            (f"^(?!{SPECIES}{mark})", f"{SPECIES}{separator}"),
            (f"^(.*){mark}{SPECIES}$", rf"{SPECIES}{separator}\1"),
        ]
    return patterns


def mending_option(a: Reconciliation, b: Reconciliation) -> str:
    """The option that gives two trees the same genes, if a usual difference is all there is."""
    if len(a.genes) != len(b.genes):
        return ""

    def renamed(tree: Reconciliation, pattern: Pattern) -> set[str]:
        species = (tree.species_tree.labels[node] for node in tree.species[tree.leaves].tolist())
        return {substitute(pattern, *gene) for gene in zip(tree.genes, species, strict=True)}

    for pattern in _candidates():
        genes = renamed(a, pattern)
        if len(genes) == len(a.genes) and "" not in genes and genes == renamed(b, pattern):
            return shlex.join(["--rename-pattern", *pattern])
    return ""
