"""What the page shows of one family. It is made and compressed in a worker."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plr_tool.analysis.consensus.family import FamilyMedian
from plr_tool.analysis.events import Counts
from plr_tool.analysis.study.family import Reading, Studied, StudyOptions
from plr_tool.errors import counted
from plr_tool.measures.relations import moved_branches
from plr_tool.model.events import TRANSFER
from plr_tool.model.tree import Ints, ints
from plr_tool.report.drawings.style import short
from plr_tool.report.pages import agreement, answers
from plr_tool.report.pages.study.findings import dispute_tables, doubt_table
from plr_tool.report.pages.study.packing import (
    KINDS,
    method_names,
    packed,
    series_names,
    unique_name,
)
from plr_tool.report.wording import joined, support_percent, verb

_MARKED = ("originations", "duplications", "transfers_in", "losses", "copies")


@dataclass(frozen=True)
class Entries:
    """A family's rows in the lists of branches."""

    lists: Ints  # branch × len(KINDS) + kind
    values: NDArray[np.float32]  # [list, series]; NaN for a method that lacks the family


@dataclass(frozen=True)
class Transfers:
    """All of a family's routes, since rare ones add up between clades."""

    routes: Ints  # recipient × the number of branches + donor
    counts: Ints  # [route, method], summed over samples
    samples: Ints  # of each method; 0 if it lacks the family


@dataclass(frozen=True)
class ShownFamily:
    block: bytes
    on_branches: Entries
    transfers: Transfers


def shown_family(family: Studied, options: StudyOptions) -> ShownFamily:
    block = packed({"about": _about(family, options), "trees": _trees(family, options)})
    return ShownFamily(block, _entries(family, options), _transfers(family, options))


def _transfers(family: Studied, options: StudyOptions) -> Transfers:
    size, nothing = family.species.size, Counts.none(family.species)
    methods = [family.counts.get(name, nothing) for name in method_names(options)]
    routes = sorted({route for own in methods for route in own.routes})
    counts = [[own.routes.get(route, 0) * own.samples for route in routes] for own in methods]
    return Transfers(
        ints([recipient * size + donor for donor, recipient in routes]),
        ints(np.rint(counts)).T,
        ints([own.samples for own in methods]),
    )


def _entries(family: Studied, options: StudyOptions) -> Entries:
    counts = {
        method: np.column_stack([own.of(kind) for kind in KINDS]).ravel()
        for method, own in family.counts.items()
    }
    names = series_names(options)
    values = np.full((family.species.size * len(KINDS), len(names)), np.nan)
    for method, own in counts.items():
        values[:, names.index(method)] = own
    rivals = [own for method, own in counts.items() if method != options.reference]
    if len(options.rivals) > 1 and rivals:
        # Two events in one method do not make up for none in another.
        values[:, 0] = np.minimum(rivals, 1).mean(0)
    listed = (values.round(9) >= options.min_support).any(1) & (values > 0).any(1)
    return Entries(ints(np.flatnonzero(listed)), values[listed].astype(np.float32))


def _about(family: Studied, options: StudyOptions) -> list[str]:
    figures = family.figures
    homes = len(set(family.genes.values()))
    sentences = [f"{counted(figures.genes, 'gene')} in {homes:,} species."]
    if lacking := [method for method in options.methods if method not in family.by_method]:
        sentences.append(f"{joined(lacking)} {verb(len(lacking), 'has', 'have')} no tree of it.")
    if family.consensus is None and figures.methods:
        sentences.append(
            "It has no consensus, since its trees cannot be compared: the overview says why."
        )
    if figures.methods > 1 and figures.plr is not None:
        sentences.append(f"The mean PLR between the methods is {short(figures.plr)}.")
    if figures.inputs > 1 and figures.nodes and figures.agreement is not None:
        nodes = figures.nodes.total()
        agreed = agreement.out_of(round(figures.agreement * nodes), nodes)
        inputs = "both" if figures.inputs == 2 else f"all {figures.inputs:,}"
        sentences.append(f"The same in {inputs} reconciliations: {agreed}.")
    return sentences


def _trees(family: Studied, options: StudyOptions) -> list[dict[str, Any]]:
    """The consensus first, unless it is one method's, and the reference last."""
    numbers = {gene: number for number, gene in enumerate(family.genes)}
    methods = [name for name in method_names(options) if name in family.by_method]
    readings = {method: family.by_method[method] for method in methods}
    consensus = unique_name("Consensus", options)
    if family.consensus and len(family.consensus.median.samples) > 1:
        readings = {consensus: family.consensus, **readings}
    standard = options.reference if options.reference in readings else consensus

    trees = []
    for name, reading in readings.items():
        findings = [doubt_table(reading.median)] if _inputs(reading.median) > 1 else []
        if standard in readings and name != standard:
            findings += dispute_tables({name: reading, standard: readings[standard]}, options)
        about = _tree_about(name, reading, name == options.reference)
        trees.append({"name": name, "about": about, "findings": findings} | _tree(reading, numbers))
    return trees


def _inputs(median: FamilyMedian) -> int:
    return sum(median.samples.values())


def _tree_about(name: str, reading: Reading, is_reference: bool) -> str:
    median, counts = reading.median, reading.counts
    subject = f"The reconciliation by {name}"
    if len(median.samples) > 1:
        subject = f"The consensus of {joined(list(median.samples))}"
    elif _inputs(median) > 1:
        subject = f"The consensus of the {_inputs(median):,} samples of {name}"
    elif is_reference:
        subject = f"The reference, {name},"
    duplications, transfers, losses = (
        float(counts.of(kind).sum()) for kind in ("duplications", "transfers_in", "losses")
    )
    sentences = [f"{subject} has {answers.event_counts(duplications, transfers, losses)}."]
    if _inputs(median) == 1 and np.isfinite(reading.supports).any():
        sentences.append(
            "The supports are the file's own, and mean what its program means by them."
        )
    if transfers > median.tree.count(TRANSFER):
        sentences.append(
            "A transfer that left no copy behind is an orange branch with no triangle."
        )
    return " ".join(sentences)


def _tree(reading: Reading, numbers: dict[str, int]) -> dict[str, Any]:
    median, tree, counts = reading.median, reading.median.tree, reading.counts
    supports = reading.supports[~tree.is_leaf].tolist()
    return {
        "forks": tree.child_counts.tolist(),
        "event": tree.event.tolist(),
        "species": tree.species.tolist(),
        "genes": [numbers[gene] for gene in tree.genes],
        "recipients": median.recipient[tree.event == TRANSFER].tolist(),
        "moved": np.flatnonzero(moved_branches(tree)).tolist(),
        "supports": [None if share != share else support_percent(share) for share in supports],
        "marks": {kind: ints(counts.of(kind)).tolist() for kind in _MARKED},
        "routes": sorted(counts.routes),
    }
