"""The report of `plr consensus`."""

import heapq
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from plr_tool import __version__
from plr_tool.analysis.consensus.doubts import TRUSTED, Claim, Doubt
from plr_tool.analysis.consensus.family import FamilyMedian
from plr_tool.analysis.consensus.results import Consensus
from plr_tool.analysis.shared.lineages import Lineages
from plr_tool.errors import counted, listing
from plr_tool.io.tables import Cell
from plr_tool.model.events import DUPLICATION, EVENT_NAMES, SPECIATION, TRANSFER
from plr_tool.model.species import SpeciesTree
from plr_tool.report.ancestors import tags
from plr_tool.report.blocks import Block, Choice, Page, Paragraph, Plate, Section, Table, plates_of
from plr_tool.report.drawings import bars, embedding
from plr_tool.report.drawings.shown_species import ShownSpecies
from plr_tool.report.drawings.style import percent, short
from plr_tool.report.pages.findings import joined
from plr_tool.report.pages.methods import CITATION

_WEAK = 0.5
_KINDS = (SPECIATION, DUPLICATION, TRANSFER)
_MOST_DRAWN, _MOST_FAMILIES, _MOST_DOUBTS, _MOST_OTHER_DOUBTS, _MOST_BACKERS = 8, 500, 200, 200, 4
_MOST_ROWS = 800  # of a drawing
_DOUBT_HEADER = ("Node", "Support", "In the median", "Rival readings")


@dataclass(frozen=True)
class _Tally:
    """A family's inner nodes by event, and the backing of the doubtful ones."""

    name: str
    genes: int
    inputs: int
    mean_plr: float
    nodes: Counter[int]
    doubtful: Counter[int]
    weak: Counter[int]

    @classmethod
    def of(cls, name: str, median: FamilyMedian) -> "_Tally":
        tree, readings = median.tree, [doubt.own for doubt in median.doubts]
        return cls(
            name,
            len(tree.leaves),
            sum(median.samples.values()),
            median.mean_plr,
            Counter(tree.event[~tree.is_leaf].tolist()),
            Counter(one.event for one in readings),
            Counter(one.event for one in readings if one.weight < _WEAK),
        )


def page(consensus: Consensus) -> Page:
    families = consensus.families
    tallies = [_Tally.of(name, median) for name, median in families]
    worst_first = sorted(range(len(tallies)), key=lambda k: -tallies[k].doubtful.total())
    drawn = [_family(*families[k]) for k in worst_first[:_MOST_DRAWN]]
    judged = [one for one in tallies if one.inputs > 1]

    medians: list[Block] = [Choice("Family:", drawn)]
    if len(drawn) < len(tallies):
        which = (
            f"These are the {len(drawn)} families with most doubtful nodes, of {len(tallies):,}."
        )
        medians.insert(0, Paragraph(which))
    sections = [Section("The medians" if len(drawn) > 1 else "The median", medians)]
    overall: list[Block] = [_by_event(judged)] if judged else []
    if len(tallies) > 1:
        overall.append(_by_family([tallies[k] for k in worst_first]))
    overall += [Paragraph(f"Note: {note}.") for note in families.notes]
    if overall:
        sections.append(Section("Supports", overall))
    undrawn = worst_first[_MOST_DRAWN:]
    if total := sum(tallies[k].doubtful.total() for k in undrawn):
        sections.append(Section("Other doubts", [_other_doubts(consensus, undrawn, total)]))
    overview: list[Plate] = list(plates_of(drawn[:1]))
    return Page(
        "Which events to trust",
        _answer(judged, len(tallies)),
        sections,
        _methods(consensus),
        overview,
        consensus.warnings,
        consensus.species,
    )


def _summed(counters: list[Counter[int]]) -> Counter[int]:
    return sum(counters, Counter())


def _answer(judged: list[_Tally], families: int) -> list[str]:
    if not judged:
        return [
            "No family has more than one reconciliation, so nothing tells which events to trust."
        ]
    nodes, doubtful = (
        _summed([one.nodes for one in judged]),
        _summed([one.doubtful for one in judged]),
    )
    where = f"the medians of {counted(len(judged), 'family')}"
    if len(judged) == 1:
        where = f"the median of the {judged[0].inputs:,} reconciliations of {judged[0].name}"
    elif len(judged) < families:
        where += " with several reconciliations"
    sentences = [
        f"In {where}, {nodes.total() - doubtful.total():,} of {counted(nodes.total(), 'node')} "
        f"have a support of {TRUSTED} or more."
    ]
    shares = [
        f"{nodes[kind] - doubtful[kind]:,} of {counted(nodes[kind], EVENT_NAMES[kind])}"
        for kind in (DUPLICATION, TRANSFER)
        if nodes[kind]
    ]
    if shares:
        sentences.append(f"That holds for {joined(shares)}.")
    sentences.append(
        "Support is the share of the inputs that have a node with the same genes, event and "
        "species, and here for a transfer also the same recipient. It measures agreement among "
        "the inputs, which can all be wrong."
    )
    return sentences


def _family(name: str, median: FamilyMedian) -> Section:
    lineages = Lineages.of(median.tree)
    blocks: list[Block] = [embedding.plate_of(lineages, _marks(median), _MOST_ROWS)]
    if embedding.rows(lineages) > _MOST_ROWS and median.doubts:
        blocks.append(_doubts_by_branch(name, median))
    return Section(name, blocks + _doubts(name, median))


def _doubts_by_branch(name: str, median: FamilyMedian) -> Plate:
    """For a family that is too large to have its nodes marked."""
    species = median.tree.species_tree
    columns = {kind: np.zeros((1, species.size)) for kind in _KINDS}
    for doubt in median.doubts:
        columns[doubt.own.event][0, doubt.own.species] += 1
    shown = ShownSpecies.of(species, np.concatenate(list(columns.values())).sum(0))
    titled = {f"{EVENT_NAMES[kind]}s": values for kind, values in columns.items()}
    caption = f"Nodes with a support below {TRUSTED}, counted on each species branch."
    caption += shown.remark("its row counts all that is inside it.")
    return Plate(f"Where the doubtful nodes of {name} lie", bars.along_tree(shown, titled), caption)


def _marks(median: FamilyMedian) -> dict[int, embedding.Mark]:
    weak = embedding.Mark(meaning=f"support below {_WEAK}")
    doubtful = embedding.Mark(colour="#8a5a00", meaning=f"support from {_WEAK} to below {TRUSTED}")
    marks = {}
    for doubt in median.doubts:
        look = weak if doubt.own.weight < _WEAK else doubtful
        marks[doubt.node] = replace(look, text=_support_text(doubt.own.weight))
    return marks


def _doubts(name: str, median: FamilyMedian) -> list[Block]:
    if median.doubts:
        rows = [_doubt_row(median, doubt) for doubt in median.doubts[:_MOST_DOUBTS]]
        caption = f"Doubtful nodes of {name}, the weakest first"
        remark = (
            "A node is the last common ancestor of two genes. In brackets: who backs a reading. "
            "The median is the best whole tree, so a rival of one node can have more backing."
        )
        return [Table(caption, _DOUBT_HEADER, rows, remark=remark, total=len(median.doubts))]
    if sum(median.samples.values()) > 1:
        return [Paragraph(f"Every node of {name} has a support of {TRUSTED} or more.")]
    return []


def _support_text(weight: float) -> str:
    """Rounded down, so that no doubtful node seems to reach a threshold."""
    return f"{np.floor(round(100 * weight, 6)) / 100:.2f}"


def _doubt_row(median: FamilyMedian, doubt: Doubt) -> list[Cell]:
    tree, node = median.tree, doubt.node
    first, last = tree.names[tree.first_leaf[node]], tree.names[tree.last_leaf[node]]
    rivals = [_backed(one, median) for one in doubt.rivals]
    if (rest := 1 - doubt.own.weight - sum(one.weight for one in doubt.rivals)) > 1e-6:
        rivals.append(f"others ({percent(rest)})")
    return [
        f"{first}, {last} ({tree.leaf_counts[node]:,} genes)",
        float(_support_text(doubt.own.weight)),
        _backed(doubt.own, median),
        "; ".join(rivals),
    ]


def _backed(reading: Claim, median: FamilyMedian) -> str:
    text = _reading_text(reading, median.tree.species_tree)
    return f"{text} ({_backers(reading, median.samples)})"


def _reading_text(reading: Claim, species: SpeciesTree) -> str:
    if reading.joined_by:
        return f"a clade only with {listing(reading.joined_by, 2)}"
    names = tags(species)
    if reading.event != TRANSFER:
        return f"{EVENT_NAMES[reading.event]} in {names[reading.species]}"
    recipient = names[reading.recipient] if reading.recipient >= 0 else "an unsampled lineage"
    return f"transfer from {names[reading.species]} to {recipient}"


def _backers(reading: Claim, samples: dict[str, int]) -> str:
    if len(samples) == 1:
        return percent(reading.weight)
    backers = [
        method if samples[method] == 1 else f"{count:,} of {samples[method]:,} in {method}"
        for method, count in reading.backers.items()
    ]
    if len(backers) > _MOST_BACKERS:
        return f"{len(backers):,} of {len(samples):,} inputs"
    return ", ".join(backers)


def _by_event(tallies: list[_Tally]) -> Table:
    nodes = _summed([one.nodes for one in tallies])
    doubtful, weak = (
        _summed([one.doubtful for one in tallies]),
        _summed([one.weak for one in tallies]),
    )
    rows: list[list[Cell]] = [
        [EVENT_NAMES[k], nodes[k], nodes[k] - doubtful[k], doubtful[k] - weak[k], weak[k]]
        for k in _KINDS
    ]
    header = ["Event", "Nodes", f"{TRUSTED} or more", f"{_WEAK} to {TRUSTED}", f"Below {_WEAK}"]
    return Table("Nodes by their support", header, rows, sortable=False)


def _by_family(tallies: list[_Tally]) -> Table:
    rows: list[list[Cell]] = [
        [one.name, one.genes, one.inputs, round(one.mean_plr, 3), one.doubtful.total()]
        for one in tallies[:_MOST_FAMILIES]
    ]
    header = ["Family", "Genes", "Inputs", "Mean PLR to them", "Doubtful nodes"]
    return Table("Families, the most doubtful first", header, rows, total=len(tallies))


def _other_doubts(consensus: Consensus, indices: list[int], total: int) -> Table:
    doubts = (
        (doubt.own.weight, name, _doubt_row(median, doubt))
        for name, median in map(consensus.families.__getitem__, indices)
        for doubt in median.doubts[:_MOST_OTHER_DOUBTS]
    )
    weakest = heapq.nsmallest(_MOST_OTHER_DOUBTS, doubts, key=lambda one: one[0])
    return Table(
        "Doubtful nodes of the families that are not drawn, the weakest first",
        ("Family", *_DOUBT_HEADER),
        [[name, *row] for _, name, row in weakest],
        total=total,
    )


def _methods(consensus: Consensus) -> str:
    settings = consensus.settings
    path = "summed branch lengths" if settings.use_lengths else "numbers of edges"
    text = (
        f"For each family, plr-tool {__version__} found the reconciliation with the least mean "
        f"Path-Label Reconciliation (PLR) dissimilarity ({CITATION}) to the inputs, among all "
        "in which every node, with its children, occurs in some input. PLR used "
        f"α = {short(consensus.alpha)} on a tree of {len(consensus.species.species):,} "
        f"species, with paths measured as {path}. Each method had the same weight, split evenly "
        "among its samples."
    )
    if settings.shared_genes:
        text += " Each family was restricted to the genes that all its inputs have."
    return text
