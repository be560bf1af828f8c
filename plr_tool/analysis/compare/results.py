"""`plr compare` on whatever the user gave: files, one folder, or several runs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from plr_tool.analysis.shared.comparison import Comparison, WholeRun, compare_all, compare_in
from plr_tool.analysis.shared.scoring import Scoring
from plr_tool.analysis.shared.settings import Settings
from plr_tool.analysis.shared.trees import trees_in
from plr_tool.errors import InputError, LeftOut
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.family import Family
from plr_tool.runs.load import Results, Runs
from plr_tool.runs.notes import left_out_first

_FAMILIES_REPORTED = 3


@dataclass(frozen=True)
class Compared:
    """One comparison of all trees, or for several runs one per family, read back on demand."""

    reference: SpeciesTree
    scoring: Scoring
    warnings: list[str]
    notes: list[str]
    parts: Comparison | Results[Comparison]

    @property
    def by_family(self) -> bool:
        return isinstance(self.parts, Results)

    def __iter__(self) -> Iterator[Comparison]:
        if isinstance(self.parts, Comparison):
            yield self.parts
            return
        for _, part in self.parts:
            yield part.under(self.scoring)

    def for_report(self) -> Comparison:
        """All trees, or those of the families in which the runs differ most."""
        if isinstance(self.parts, Comparison):
            return replace(self.parts, warnings=self.warnings)
        means: dict[tuple[str, str], list[float]] = {}
        largest: dict[int, float] = {}  # of each family that two runs have
        for index, part in enumerate(self):
            rows = list(part.means(["plr"]))
            if rows:
                largest[index] = max(value for *_, (value,) in rows)
            for _, a, b, (value,) in rows:
                means.setdefault((a, b), []).append(value)
        chosen = sorted(largest, key=lambda index: -largest[index])[:_FAMILIES_REPORTED]
        chosen = [index for index in chosen if largest[index] > 0] or chosen[:1]
        parts = [compare_family(self.parts.family(k), self.scoring.settings) for k in chosen]
        whole = WholeRun(len(largest), {pair: float(np.mean(own)) for pair, own in means.items()})
        joined = Comparison.joined([part.under(self.scoring) for part in parts])
        return replace(joined, warnings=self.warnings, whole_run=whole)


def compare_family(family: Family, settings: Settings, *, say_faults: bool = True) -> Comparison:
    """The trees of one family of several runs. Its warnings are added to the family's."""
    by_method = family.reconciliations(in_part=settings.shared_genes)
    trees = [tree for own in by_method.values() for tree in own]
    inputs = [method for method, own in by_method.items() for _ in own]
    comparison = compare_in(family.species, trees, settings, inputs, family.name)
    if comparison.mismatches:
        raise comparison.mismatches[0]
    if len(trees) > 1:
        family.warnings.add_all("", comparison.warnings if say_faults else comparison.remarks)
    return comparison


def _without_histories(family: Family, settings: Settings) -> Comparison:
    """Only the report needs them, and it reads its few families again."""
    comparison = compare_family(family, settings)
    trees = [replace(tree, history=None) for tree in comparison.trees]
    return replace(comparison, trees=trees).under(comparison.scoring)


def compare_runs(runs: Runs, settings: Settings) -> Compared:
    """Raises `InputError` if there is no pair to report."""
    if runs.by_genes:
        return _by_genes(runs, settings)
    results = runs.each_family(partial(_without_histories, settings=settings))
    tight, has_pairs = True, False
    for _, part in results:
        tight = tight and part.scoring.tight
        has_pairs = has_pairs or any(len(set(part.inputs_of(one))) > 1 for one in part.families)
    if not has_pairs:
        raise InputError(f"nothing could be compared: {results.warnings[0]}")
    scoring = replace(part.scoring, tight=tight)
    return Compared(results.species, scoring, results.warnings, results.notes, results)


def _by_genes(runs: Runs, settings: Settings) -> Compared:
    """Trees with the same genes are a family, whatever their files are called."""
    found, warnings, notes = trees_in(runs)
    trees, inputs = [tree for _, tree in found], [method for method, _ in found]
    comparison = compare_all(trees, settings, runs.reading, inputs, tolerant=not runs.only_files)
    try:
        comparison.require_pairs()
    except InputError as error:
        # What was left out may be the cause, such as a table that matched no gene.
        reasons = [str(line) for line in warnings if isinstance(line, LeftOut)][:3]
        if not (reasons or runs.only_files or comparison.mismatches):
            reasons = ["To compare whole runs, give each one's folder by itself."]
        if not reasons:
            raise
        raise error.advising("\n".join(reasons)) from None
    warnings = left_out_first([*warnings, *comparison.warnings])
    return Compared(comparison.reference, comparison.scoring, warnings, notes, comparison)
