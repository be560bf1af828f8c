"""Brings the journal up to date with every family."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial

from tqdm import tqdm

from plr_tool import __version__
from plr_tool.analysis.benchmark.discovery import Found
from plr_tool.analysis.benchmark.family import score_families
from plr_tool.analysis.benchmark.journal import Journal, digest, stamp
from plr_tool.analysis.benchmark.plan import Plan
from plr_tool.analysis.benchmark.samples import read_family
from plr_tool.errors import InputError
from plr_tool.io.newick import render_species, scan_one
from plr_tool.io.source import Source
from plr_tool.model.history import History
from plr_tool.model.matching import choose_reference, covers
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.reading import Reading, borrowable
from plr_tool.runs.workers import in_order

_BATCH, _FAMILIES_SURVEYED, _FILES_SURVEYED = 25, 5, 10


def first_reference(found: Found, reading: Reading) -> SpeciesTree:
    """The tree of -s, else the one that suits most files of the first families that have one."""
    if reading.species:
        return reading.species.living
    trees, surveyed = [], 0
    for files in found.families:
        samples = (one for own in read_family(files, reading)[0].values() for one in own)
        by_file = {one.origin.file: one for one in samples if isinstance(one, History)}
        if own_trees := [tree for one in by_file.values() for tree in borrowable([one])]:
            trees += own_trees[:_FILES_SURVEYED]
            surveyed += 1
        if surveyed == _FAMILIES_SURVEYED:
            break
    if not trees:
        raise InputError("no reconciliation file holds a species tree", hint="Give one with -s.")
    # A stray file of another study must not become the measure of all.
    suited = [sum(covers(tree, other) for other in trees) for tree in trees]
    return choose_reference(
        tree for tree, count in zip(trees, suited, strict=True) if count == max(suited)
    )


def _options_digest(plan: Plan) -> str:
    reading = plan.reading
    trees = [(render_species(tree), tree.tags) for tree in reading.given_trees]
    options = (replace(reading, species=None, label_trees=()), replace(plan.settings, threads=1))
    return digest(
        (__version__, plan.methods, plan.reference_method, plan.locate_costs, trees, options)
    )


def _with_tree(plan: Plan, file: str, text: str) -> Plan:
    source = Source(text, file)
    return replace(plan, species=scan_one(source, 0, len(text)).species_tree(source.origin()))


def run(
    found: Found,
    plan: Plan,
    journal: Journal,
    resume: bool,
    scheduler: str | None,
    note: Callable[[str], None],
) -> Plan:
    """Score what the journal lacks. The plan comes back with the species tree finally used."""
    options = _options_digest(plan)
    if resume and journal.header.get("options") == options:
        if not plan.reading.species:
            plan = _with_tree(plan, *journal.header["tree"])
    else:
        if resume:
            note("there is no stopped run with these options, so all families are scored")
        journal.restart(
            {"options": options, "tree": [plan.species.origin.file, render_species(plan.species)]}
        )
    try:
        plan.scoring(tight=True)
    except ValueError as error:
        raise InputError(str(error), plan.species.origin.file) from None
    plan.species.edge_weights(plan.settings.use_lengths)  # raises if lengths are missing

    # All families are measured in one tree, so finding a fuller one starts the run again.
    while fuller := _score_missing(found, plan, journal, scheduler, note):
        note(f"starting again, with the fuller species tree of {fuller[0]}; -s avoids this")
        plan = _with_tree(plan, *fuller)
        journal.restart({"options": options, "tree": fuller})
    return plan


def _score_missing(
    found: Found, plan: Plan, journal: Journal, scheduler: str | None, note: Callable[[str], None]
) -> list[str] | None:
    stamps = {files.name: stamp(files) for files in found.families}
    missing = [files for files in found.families if not journal.has(files.name, stamps[files.name])]
    if done := len(stamps) - len(missing):
        note(f"going on after {done:,} finished families")
    size = min(_BATCH, len(missing) // (8 * plan.settings.threads) + 1)
    batches = (missing[start : start + size] for start in range(0, len(missing), size))
    results = in_order(
        partial(score_families, plan=plan), batches, plan.settings.threads, scheduler
    )
    progress = tqdm(total=len(stamps), initial=done, unit=" families", disable=None, leave=False)
    with closing(results), progress:
        for record in (record for batch in results for record in batch):
            if "fuller_tree" in record:
                return list(record["fuller_tree"])
            for row in record["rows"] if plan.stop_at_failure else ():
                if "note" in row:
                    raise InputError(row["note"], f"family {record['family']}")
            journal.add(record, stamps[record["family"]])
            progress.update()
    return None
