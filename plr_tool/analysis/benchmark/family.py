"""Scores one family. A file that fails costs only its own rows."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from plr_tool.analysis.benchmark.discovery import FamilyFiles
from plr_tool.analysis.benchmark.plan import Plan
from plr_tool.analysis.benchmark.samples import Loaded, Sample, doubts, load_family, sample_label
from plr_tool.analysis.compare import Family, compare_all
from plr_tool.analysis.partners import leaf_mismatch, no_partner
from plr_tool.errors import InputError
from plr_tool.io.newick import render_species
from plr_tool.model.matching import choose_reference, covers
from plr_tool.model.reconciliation import Reconciliation

NO_FILE = "has no file of this family"
Record = dict[str, Any]  # a family's result, as the journal stores it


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
    record["notes"] += doubts(files.name, loaded, plan)
    for contest, methods in enumerate(plan.contests if loaded.samples else ()):
        sides = [loaded.samples.get(one) or [InputError(f"{one} {NO_FILE}")] for one in methods]
        for (i, a), (j, b) in product(*map(enumerate, sides)):
            row = {
                "contest": contest,
                "a": sample_label(methods[0], i, sides[0]),
                "b": sample_label(methods[1], j, sides[1]),
            }
            record["rows"].append(row | _outcome(a, b, places, plan))
    return record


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
