"""Scores one family. A file that fails costs only its own rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, product
from pathlib import PurePath
from typing import Any

import numpy as np

from plr_tool.analysis.benchmark.discovery import FamilyFiles
from plr_tool.analysis.compare import Family, compare_all
from plr_tool.analysis.loading import Reading, borrowable
from plr_tool.analysis.partners import leaf_mismatch, no_partner
from plr_tool.analysis.scoring import Scoring
from plr_tool.analysis.settings import Settings, alpha_value
from plr_tool.errors import EmptyFileError, InputError, NoReconciliationError, listing
from plr_tool.io.newick import render_species
from plr_tool.model.history import History
from plr_tool.model.matching import choose_reference, covers
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree

_LOG = re.compile(r"[._](log|err|stderr|done)(\.\w+)?$", re.IGNORECASE)
_OFTEN_EMPTY = re.compile(r"[._](out|stdout|transfers)(\.\w+)?$", re.IGNORECASE)
_NUMBERED_SAMPLE = re.compile(r"_sample_\d+[^/]*$")
Record = dict[str, Any]  # a family's result, as the journal stores it
Sample = Reconciliation | InputError


@dataclass(frozen=True)
class Plan:
    """What is the same for every family."""

    methods: list[str]
    reference_method: str | None
    reading: Reading
    settings: Settings
    species: SpeciesTree
    locate_costs: bool = False  # keep what the report needs
    stop_at_failure: bool = False

    @property
    def contests(self) -> list[tuple[str, str]]:
        if self.reference_method is None:
            return list(combinations(self.methods, 2))
        return [
            (self.reference_method, one) for one in self.methods if one != self.reference_method
        ]

    def scoring(self, tight: bool) -> Scoring:
        return Scoring(
            self.settings, alpha_value(self.settings.alpha, len(self.species.species)), tight
        )


@dataclass
class Loaded:
    samples: dict[str, list[Sample]] = field(default_factory=dict)
    passed_over: int = 0
    trees: list[SpeciesTree] = field(default_factory=list)  # that came with the files


def _is_of_another_kind(path: str, error: InputError) -> bool:
    """Whether a file that fails is a log or a companion, rather than a broken reconciliation."""
    if isinstance(error, NoReconciliationError) or _LOG.search(path):
        return True
    return isinstance(error, EmptyFileError) and bool(_OFTEN_EMPTY.search(path))


def read_family(
    files: FamilyFiles, reading: Reading
) -> tuple[dict[str, list[History | InputError]], int]:
    """Each method's histories or errors, and how many files were of another kind."""
    found: dict[str, list[History | InputError]] = {}
    others: list[tuple[str, InputError]] = []
    for method, file in files.files:
        try:
            histories = reading.read(file)
            found.setdefault(method, []).extend(histories)
        except InputError as error:
            if _is_of_another_kind(file.path, error):
                others.append((method, error))
            else:
                found.setdefault(method, []).append(error)
    passed_over = len(others)
    for method, other in others if found else ():
        if method not in found:  # then it was meant to be the reconciliation
            found[method] = [other]
            passed_over -= 1
    return found, passed_over


def load_family(files: FamilyFiles, plan: Plan) -> Loaded:
    found, passed_over = read_family(files, plan.reading)
    histories = [one for own in found.values() for one in own if isinstance(one, History)]
    loaded = Loaded({}, passed_over, borrowable(histories))

    def prepared(history: History | InputError, label: str) -> Sample:
        if isinstance(history, InputError):
            return history
        try:
            placed = plan.reading.place_one(history, [*loaded.trees, plan.species])
            tree = plan.reading.reduce(placed, label).on(
                plan.species, note_absent=plan.reading.species is None
            )
            tree.gene_set()
        except InputError as error:
            return error
        return tree

    for method, own in found.items():
        loaded.samples[method] = [
            prepared(one, _label(method, k, own)) for k, one in enumerate(own)
        ]
    return loaded


def _label(method: str, index: int, samples: Sequence[object]) -> str:
    return f"{method}#{index + 1}" if len(samples) > 1 else method


def compared(loaded: Loaded, plan: Plan) -> tuple[dict[str, tuple[Family, int]], bool]:
    """Where each tree's scores are, by label, and whether the tight bound holds for all."""
    trees = [
        one for own in loaded.samples.values() for one in own if isinstance(one, Reconciliation)
    ]
    comparison = compare_all(trees, replace(plan.settings, threads=1), plan.species)
    places = {
        tree.label: (family, k)
        for family in comparison.families
        for k, tree in enumerate(family.trees)
    }
    return places, comparison.scoring.tight


def score_family(files: FamilyFiles, plan: Plan) -> Record:
    loaded = load_family(files, plan)
    record: Record = {"family": files.name, "passed_over": loaded.passed_over, "rows": []}
    fuller = [
        tree.living
        for tree in ([] if plan.reading.species else loaded.trees)
        if len(tree.living.species) > len(plan.species.species) and covers(tree, plan.species)
    ]
    if fuller:
        fullest = choose_reference(fuller)
        record["fuller_tree"] = [fullest.origin.file, render_species(fullest)]
    places, record["tight"] = compared(loaded, plan)
    record["notes"] = [
        [str(family.trees[k].origin), note]
        for family, k in places.values()
        for note in family.trees[k].notes
    ]
    record["notes"] += _doubts(files.name, loaded, plan)
    for contest, methods in enumerate(plan.contests if loaded.samples else ()):
        sides = [
            loaded.samples.get(one) or [InputError(f"{one} has no file of this family")]
            for one in methods
        ]
        for (i, a), (j, b) in product(*map(enumerate, sides)):
            row = {
                "contest": contest,
                "a": _label(methods[0], i, sides[0]),
                "b": _label(methods[1], j, sides[1]),
            }
            record["rows"].append(row | _outcome(a, b, places, plan))
    return record


def _doubts(family: str, loaded: Loaded, plan: Plan) -> Iterator[list[str]]:
    """Warnings of trees that count as samples, but may be other families or copies."""
    for method, samples in loaded.samples.items():
        if len(samples) < 2:
            continue
        names = {one.file if isinstance(one, InputError) else one.origin.file: 0 for one in samples}
        genes = {one.gene_set() for one in samples if isinstance(one, Reconciliation)}
        if len(names) > 1 and not all(map(_NUMBERED_SAMPLE.search, names)):
            files = listing((str(PurePath(*PurePath(one).parts[-2:])) for one in names), 3)
            yield [
                f"family {family} ({files})",
                f"{method} has several files, which count as samples; if they are other "
                "families or copies, use --family-pattern or --sheet",
            ]
        elif len(genes) > 1 or method == plan.reference_method:
            yield [
                f"family {family}",
                f"{method} has {len(samples):,} trees, which count as samples; if they are "
                "different families, give each a file of its own",
            ]


def _outcome(a: Sample, b: Sample, places: dict[str, tuple[Family, int]], plan: Plan) -> Record:
    if isinstance(a, InputError) or isinstance(b, InputError):
        return _failure(a if isinstance(a, InputError) else b)
    family, i = places.get(a.label, (None, 0))
    other, j = places.get(b.label, (None, 0))
    if family is None or family is not other or not np.isfinite(family.scores["plr"][i, j]):
        common = set(a.genes).intersection(b.genes) if plan.settings.shared_genes else None
        mismatch = leaf_mismatch(b.restricted(common), a.restricted(common)) if common else None
        return _failure(mismatch or no_partner(b, [a, b], plan.settings.shared_genes))
    measures = plan.settings.further_measures
    names = ["genes", "d_path", "d_lbl", "plr", *measures, *(f"{name}_bound" for name in measures)]
    outcome: Record = {name: float(family.scores[name][i, j]) for name in names}
    # Which bound holds is known only when the last family has been read.
    tree = family.pair(i, j)[0] if plan.settings.shared_genes else a
    outcome["bounds"] = [plan.scoring(tight).plr_bound(tree) for tight in (False, True)]
    if plan.locate_costs:
        forth, back = family.node_costs(i, j)
        crossings = forth.crossings() + back.crossings()
        outcome["crossings"] = [
            [int(node), int(crossings[node])] for node in np.flatnonzero(crossings)
        ]
        outcome["confusion"] = (forth.confusion() + back.confusion().T).tolist()
    return outcome


def _failure(error: object) -> Record:
    return {"note": str(error).replace("\n", ". ")}


def score_families(batch: Sequence[FamilyFiles], plan: Plan) -> list[Record]:
    return [score_family(files, plan) for files in batch]
