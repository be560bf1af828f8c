"""What the page shows of one family. It is made and compressed in a worker."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plr_tool.analysis.consensus.doubts import TRUSTED
from plr_tool.analysis.consensus.family import FamilyMedian
from plr_tool.analysis.shared.disputes import Disagreement
from plr_tool.analysis.shared.pair_events import PairEvents
from plr_tool.analysis.shared.settings import alpha_value
from plr_tool.analysis.study.family import Reading, Studied, StudyOptions
from plr_tool.errors import counted
from plr_tool.measures.plr import node_costs
from plr_tool.measures.relations import moved_branches
from plr_tool.model.events import TRANSFER
from plr_tool.model.tree import Floats, Ints, ints
from plr_tool.report.drawings.style import short
from plr_tool.report.pages import agreement, answers, dispute_sentences
from plr_tool.report.pages.consensus import doubt_row
from plr_tool.report.pages.study.packing import KINDS, packed, series_names, unique_name
from plr_tool.report.wording import joined, support_percent, verb

_MARKED = ("originations", "duplications", "transfers_in", "losses", "copies")
_MOST_TOLD = 300


@dataclass(frozen=True)
class Entries:
    """A family's rows in the lists of branches, or of routes."""

    lists: Ints
    values: NDArray[np.float32]  # [list, series]; NaN for a method that lacks the family


@dataclass(frozen=True)
class ShownFamily:
    block: bytes
    on_branches: Entries  # a list is branch × len(KINDS) + kind
    on_routes: Entries  # a list is recipient × the number of branches + donor


def shown_family(family: Studied, options: StudyOptions) -> ShownFamily:
    block = packed({"about": _about(family, options), "trees": _trees(family, options)})
    size, counts = family.species.size, family.counts
    on_branches = {
        method: np.column_stack([own.of(kind) for kind in KINDS]).ravel()
        for method, own in counts.items()
    }
    routes = sorted({route for own in counts.values() for route in own.routes})
    on_routes = {
        method: np.array([own.routes.get(route, 0) for route in routes], float)
        for method, own in counts.items()
    }
    return ShownFamily(
        block,
        _entries(ints(np.arange(size * len(KINDS))), on_branches, options),
        _entries(ints([to * size + donor for donor, to in routes]), on_routes, options),
    )


def _entries(lists: Ints, counts: dict[str, Floats], options: StudyOptions) -> Entries:
    names = series_names(options)
    values = np.full((len(lists), len(names)), np.nan)
    for method, own in counts.items():
        values[:, names.index(method)] = own
    rivals = [own for method, own in counts.items() if method != options.reference]
    if len(options.rivals) > 1 and rivals:
        # Two events in one method do not make up for none in another.
        values[:, 0] = np.minimum(rivals, 1).mean(0)
    listed = (values.round(9) >= options.min_support).any(1) & (values > 0).any(1)
    return Entries(lists[listed], values[listed].astype(np.float32))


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
    methods = [name for name in series_names(options) if name in family.by_method]
    readings = {method: family.by_method[method] for method in methods}
    consensus = unique_name("Consensus", options)
    if family.consensus and len(family.consensus.median.samples) > 1:
        readings = {consensus: family.consensus, **readings}
    standard = options.reference if options.reference in readings else consensus

    trees = []
    for name, reading in readings.items():
        findings = [_doubts(reading.median)] if _inputs(reading.median) > 1 else []
        if standard in readings and name != standard:
            findings += _disputes({name: reading, standard: readings[standard]}, options)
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


def _doubts(median: FamilyMedian) -> dict[str, Any]:
    doubts = median.doubts
    remark = f"Every node has a support of {TRUSTED} or more."
    if doubts:
        remark = (
            f"{counted(len(doubts), 'node')} with a support below {TRUSTED}, the weakest first. "
            "In brackets: who backs a reading."
        )
    return {
        "title": "Doubtful nodes",
        "remark": remark + _cut(len(doubts)),
        "header": ["In this tree", "Rival readings"],
        "rows": [[doubt.node, *doubt_row(median, doubt)[2:]] for doubt in doubts[:_MOST_TOLD]],
    }


def _cut(total: int) -> str:
    return f" The first {_MOST_TOLD} are listed." if total > _MOST_TOLD else ""


def _disputes(readings: dict[str, Reading], options: StudyOptions) -> list[dict[str, Any]]:
    """Of the first tree with the second, if the two have the same genes."""
    names = ["the consensus" if len(one.median.samples) > 1 else k for k, one in readings.items()]
    own, other = (
        reading.median.tree.changed(label=name)
        for name, reading in zip(names, readings.values(), strict=True)
    )
    if set(own.genes) != set(other.genes):
        return []
    settings = options.settings
    pair = (
        node_costs(own, other, settings.use_lengths),
        node_costs(other, own, settings.use_lengths),
    )
    found = Disagreement(pair, alpha_value(settings.alpha, len(own.species_tree.species)))
    rows = []
    if found.plr:
        sentences = dispute_sentences.told(found, PairEvents.of(found), _MOST_TOLD)
        for told, dispute in zip(sentences, found.disputes, strict=False):
            nodes, theirs = dispute.nodes
            node = int(nodes[0] if len(nodes) else pair[1].correspondent[theirs[0]])
            sentence = f"{told.subject}, {told.claims[0]}, whereas {told.claims[1]}."
            rows.append([node, sentence, round(dispute.cost, 3)])
    remark = (
        f"They agree on {agreement.agreed_of_all([found])}, and PLR is {short(found.plr)}."
        + _cut(len(found.disputes) if rows else 0)
    )
    title = f"Disputes with {other.label}"
    return [{"title": title, "remark": remark, "header": ["Dispute", "Cost"], "rows": rows}]
