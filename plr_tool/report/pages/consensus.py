"""The report of `plr consensus`."""

import heapq
from collections import Counter
from dataclasses import dataclass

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
from plr_tool.report.blocks import Block, Choice, Page, Paragraph, Plate, Section, Table, plates_of
from plr_tool.report.drawings import bars, embedding
from plr_tool.report.drawings.shown_species import ShownSpecies
from plr_tool.report.drawings.style import percent, short
from plr_tool.report.drawings.supports import WEAK, support_marks
from plr_tool.report.pages import answers
from plr_tool.report.pages.methods import CITATION
from plr_tool.report.wording import cut_tie, node_names, support_percent, support_text

_KINDS = (SPECIATION, DUPLICATION, TRANSFER)
_MOST_DRAWN, _MOST_FAMILIES, _MOST_DOUBTS, _MOST_OTHER_DOUBTS, _MOST_BACKERS = 8, 500, 200, 200, 4
_MOST_ROWS = 800  # of a drawing
_DOUBT_HEADER = ("Node", "Support", "In the consensus", "Rival readings")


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
            Counter(one.event for one in readings if one.weight < WEAK),
        )


def page(consensus: Consensus) -> Page:
    families = consensus.families
    tallies = [_Tally.of(name, median) for name, median in families]
    doubtful = [one.doubtful.total() for one in tallies]
    ranked = sorted(range(len(tallies)), key=lambda k: -doubtful[k])
    drawn = [_family(*families[k]) for k in ranked[:_MOST_DRAWN]]
    judged = [one for one in tallies if one.inputs > 1]

    trees: list[Block] = [Choice("Family:", drawn)]
    if len(drawn) < len(tallies):
        which = f"These are the {len(drawn)} of {len(tallies):,} families"
        if any(doubtful):
            which += f" with most doubtful nodes.{cut_tie(doubtful, len(drawn), 'family')}"
        else:
            which = f"No family has a doubtful node. The first {len(drawn)} are drawn."
        trees.insert(0, Paragraph(which))
    sections = [Section("The consensus", trees)]
    overall: list[Block] = [_by_event(judged)] if judged else []
    if len(tallies) > 1:
        overall.append(_by_family([tallies[k] for k in ranked]))
    overall += [Paragraph(f"Note: {note}.") for note in consensus.notes]
    if overall:
        sections.append(Section("Supports", overall))
    undrawn = ranked[_MOST_DRAWN:]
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
    where = f"the consensus of {counted(len(judged), 'family')}"
    if len(judged) == 1:
        where = (
            f"the consensus of the {judged[0].inputs:,} reconciliations of family {judged[0].name}"
        )
    elif len(judged) < families:
        where += " with several reconciliations"
    return answers.safe_events(where, nodes, nodes - doubtful)


def _family(name: str, median: FamilyMedian) -> Section:
    lineages = Lineages.of(median.tree.changed(label=f"The consensus of {name}"))
    marks = support_marks({doubt.node: doubt.own.weight for doubt in median.doubts})
    blocks: list[Block] = [embedding.plate(lineages, _MOST_ROWS, marks)]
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


def _doubts(name: str, median: FamilyMedian) -> list[Block]:
    if median.doubts:
        rows = [doubt_row(median, doubt) for doubt in median.doubts[:_MOST_DOUBTS]]
        caption = f"Doubtful nodes of {name}, the weakest first"
        remark = (
            "A node is the last common ancestor of two genes. In brackets: who backs a reading. "
            "The consensus is chosen as a whole, so a rival of one node can have more backing."
        )
        return [Table(caption, _DOUBT_HEADER, rows, remark=remark, total=len(median.doubts))]
    if sum(median.samples.values()) > 1:
        return [Paragraph(f"Every node of {name} has a support of {TRUSTED} or more.")]
    return []


def doubt_row(median: FamilyMedian, doubt: Doubt) -> list[Cell]:
    tree, node = median.tree, doubt.node
    first, last = tree.names[tree.first_leaf[node]], tree.names[tree.last_leaf[node]]
    rivals = [_backed(one, median) for one in doubt.rivals]
    if (rest := 1 - doubt.own.weight - sum(one.weight for one in doubt.rivals)) > 1e-6:
        rivals.append(f"others ({_share(rest)})")
    return [
        f"{first}, {last} ({tree.leaf_counts[node]:,} genes)",
        float(support_text(doubt.own.weight)),
        _backed(doubt.own, median),
        "; ".join(rivals),
    ]


def _backed(reading: Claim, median: FamilyMedian) -> str:
    text = _reading_text(reading, median.tree.species_tree)
    return f"{text} ({_backers(reading, median.samples)})"


def _reading_text(reading: Claim, species: SpeciesTree) -> str:
    if reading.joined_by:
        return f"a clade only with {listing(reading.joined_by, 2)}"
    names = node_names(species)
    if reading.event != TRANSFER:
        return f"{EVENT_NAMES[reading.event]} in {names[reading.species]}"
    recipient = names[reading.recipient] if reading.recipient >= 0 else "an unsampled lineage"
    return f"transfer from {names[reading.species]} to {recipient}"


def _share(weight: float) -> str:
    return f"{support_percent(weight)}%" if weight >= 0.1 else percent(weight)


def _backers(reading: Claim, samples: dict[str, int]) -> str:
    if len(samples) == 1:
        return _share(reading.weight)
    backers = [
        method if samples[method] == 1 else f"{count:,} of {samples[method]:,} in {method}"
        for method, count in reading.backers.items()
    ]
    if len(backers) > _MOST_BACKERS:
        return f"{len(backers):,} of {len(samples):,} methods"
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
    header = ["Event", "Nodes", f"{TRUSTED} or more", f"{WEAK} to {TRUSTED}", f"Below {WEAK}"]
    return Table("Nodes by their support", header, rows, sortable=False)


def _by_family(tallies: list[_Tally]) -> Table:
    rows: list[list[Cell]] = [
        [one.name, one.genes, one.inputs, round(one.mean_plr, 3), one.doubtful.total()]
        for one in tallies[:_MOST_FAMILIES]
    ]
    header = ["Family", "Genes", "Trees", "Mean PLR to them", "Doubtful nodes"]
    return Table("Families, the most doubtful first", header, rows, total=len(tallies))


def _other_doubts(consensus: Consensus, indices: list[int], total: int) -> Table:
    doubts = (
        (doubt.own.weight, name, doubt_row(median, doubt))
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
        f"As each family's consensus, plr-tool {__version__} found the median: the "
        "reconciliation with the least mean Path-Label Reconciliation (PLR) dissimilarity "
        f"({CITATION}) to the family's trees, among all "
        "in which every node, with its children, occurs in one of them. PLR used "
        f"α = {short(consensus.alpha)} on a tree of {len(consensus.species.species):,} "
        f"species, with paths measured as {path}. Each method had the same weight, split evenly "
        "among its samples."
    )
    if settings.shared_genes:
        text += " Each family was restricted to the genes that all its trees have."
    return text
