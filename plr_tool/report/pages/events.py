"""The report of `plr events`."""

from dataclasses import dataclass

import numpy as np

from plr_tool import __version__
from plr_tool.analysis.events import ALL, Counts, Events
from plr_tool.errors import LeftOut, counted, listing
from plr_tool.io.tables import Cell
from plr_tool.measures.branch_counts import COUNTS
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats
from plr_tool.report.blocks import Choice, Page, Paragraph, Plate, Section, Table
from plr_tool.report.drawings import bars
from plr_tool.report.drawings.shown_species import ShownSpecies
from plr_tool.report.drawings.style import SERIES
from plr_tool.report.pages import answers
from plr_tool.report.wording import joined, node_names

# As a column's title, and before a branch's name:
_DRAWN = {
    "duplications": ("duplications", "duplications in"),
    "transfers_in": ("transfers in", "transfers into"),
    "transfers_out": ("transfers out", "transfers out of"),
    "losses": ("losses", "losses in"),
}
_TOTALLED = {"duplications": "duplications", "transfers_in": "transfers", "losses": "losses"}
_MOST_BARS, _MOST_RANKED, _MOST_ROWS, _MOST_TOTALS = 45, 12, 4000, 200


@dataclass(frozen=True)
class _Finding:
    """One count on a branch, or the transfers of a route, with each method's figure."""

    label: str
    values: Floats
    branch: tuple[str, int] | None = None  # the column of the drawing, and the species node

    @property
    def size(self) -> float:
        """How far the methods differ, or how large the figure of a single one is."""
        return round(float(np.ptp(self.values) if len(self.values) > 1 else self.values[0]), 9)


def page(events: Events) -> Page:
    tree, warnings = events.species, list(events.warnings)
    are_comparable = all(one.families for one in events.in_common.values())
    sums = events.in_common if are_comparable else events.totals
    counts = dict(list(sums.items())[: len(SERIES)])
    if len(counts) < len(events.totals):
        unshown = listing(events.totals.keys() - counts.keys())
        warnings.append(LeftOut(f"the figures show {len(counts)} methods, and lack {unshown}"))
    branches, routes = _on_branches(counts, tree), _on_routes(counts, tree)
    if are_comparable:
        answer = _answer(events, counts, branches, routes)
    else:
        answer = ["No family is in every run, so the methods' counts cannot be compared."]
        branches = routes = []

    ranked = [
        *_ranking("Branches", branches, list(counts)),
        *_ranking("Transfer routes", routes, list(counts)),
    ]
    on_tree = _on_tree(counts, tree, _leading(branches))
    notes = [Paragraph(f"Note: {note}.") for note in events.notes]
    sections = [
        Section("On the species tree", [on_tree, _totals(events), *notes]),
        Section("All branches", [Choice("Method:", _tables(events, list(counts)))]),
    ]
    if ranked:
        sections.insert(0, Section("Differences" if len(counts) > 1 else "Most events", ranked))
    return Page(
        "Events per species branch",
        answer,
        sections,
        f"Events were counted with plr-tool {__version__} on each branch of a tree of "
        f"{len(tree.species):,} species, over the full history of each reconciliation, "
        "transfers with a loss included. Counts were averaged over a method's samples of a "
        "family, and summed over families. Where a file did not list its losses, the fewest that "
        "it implies were inferred.",
        [*ranked, on_tree],
        warnings,
        tree,
    )


def _on_branches(counts: dict[str, Counts], tree: SpeciesTree) -> list[_Finding]:
    findings = []
    for name, (title, words) in _DRAWN.items():
        values = np.array([own.of(name) for own in counts.values()])
        findings += [
            _Finding(f"{words} {node_names(tree)[node]}", column, (title, node))
            for node, column in enumerate(values.T)
        ]
    return findings


def _on_routes(counts: dict[str, Counts], tree: SpeciesTree) -> list[_Finding]:
    return [
        _Finding(
            answers.route_name(tree, route),
            np.array([own.routes.get(route, 0) for own in counts.values()]),
        )
        for route in sorted({route for own in counts.values() for route in own.routes})
    ]


def _leading(findings: list[_Finding]) -> list[_Finding]:
    """The largest that a figure has room for. Findings that tie are shown all or not at all."""
    ranked = sorted((one for one in findings if one.size), key=lambda one: -one.size)
    room = min(_MOST_RANKED, _MOST_BARS // len(ranked[0].values)) if ranked else 0
    if len(ranked) <= room:
        return ranked
    return [one for one in ranked[:room] if one.size > ranked[room].size]


def _answer(
    events: Events, counts: dict[str, Counts], branches: list[_Finding], routes: list[_Finding]
) -> list[str]:
    methods, first = list(counts), next(iter(counts.values()))
    families = counted(first.families, "family")
    if len(methods) == 1:
        columns = [first.of(name) for name in _TOTALLED]
        totals = answers.event_counts(*(column.sum() for column in columns))
        subject, whose = (
            ("the files have", "their") if ALL in methods else (f"{methods[0]} has", "its")
        )
        mean = f", on average over {whose} samples" if first.samples > first.families else ""
        return [
            f"Over {families}, {subject} {totals}{mean}.",
            *answers.busiest_branches(events.species, *columns),
            *answers.busiest_routes(events.species, first.routes),
        ]
    if first.families < len(events.families):
        families = f"the {families} that all methods have"

    def gaps(noun: str, lead: str, findings: list[_Finding]) -> list[str]:
        labels = [f"{lead} {one.label}" for one in findings]
        return answers.widest_gaps(
            noun, labels, np.array([one.values for one in findings]), methods
        )

    found = gaps("count on a branch", "the", branches) + gaps("transfer route", "the route", routes)
    if not found:
        return [f"Over {families}, {joined(methods)} agree on every branch and transfer route."]
    by_method = (np.array([own.of(name).sum() for own in counts.values()]) for name in _TOTALLED)
    return [f"Over {families}, the methods count {answers.event_ranges(*by_method)}.", *found]


def _ranking(what: str, findings: list[_Finding], methods: list[str]) -> list[Plate]:
    shown = _leading(findings)
    if not shown:
        return []
    values = np.array([one.values for one in shown])
    canvas = bars.listed([one.label for one in shown], values, methods)
    caption = "Counts are means over samples, summed over families."
    if len(methods) == 1:
        return [Plate(f"{what} with most events", canvas, caption)]
    caption += " The widest gap between two methods comes first."
    return [Plate(f"{what} on which the methods differ most", canvas, caption)]


def _on_tree(counts: dict[str, Counts], tree: SpeciesTree, findings: list[_Finding]) -> Plate:
    columns = {
        title: np.array([own.of(name) for own in counts.values()])
        for name, (title, _) in _DRAWN.items()
    }
    singled_out = [one.branch for one in findings if one.branch]
    # A large tree is unfolded towards the ranked branches, one after the other, and then evenly.
    weights = np.full(tree.size, 1 / tree.size)
    for rank, (_, node) in enumerate(singled_out):
        # A weight on its last child unfolds the branch too, so that its row is not a wedge's mean.
        weights[node if tree.is_leaf[node] else node - 1] += 2 ** (len(singled_out) - rank)
    shown = ShownSpecies.of(tree, weights)
    caption = (
        "A row is the branch that leads to a species or ancestor. Each column has its own scale."
    )
    if singled_out:
        caption += " Yellow marks the counts that are ranked above."
    caption += shown.remark("its bars are the mean of the branches in it.")
    canvas = bars.along_tree(shown, columns, list(counts), singled_out, averaged=True)
    return Plate("Events on each branch", canvas, caption)


def _totals(events: Events) -> Table:
    rows: list[list[Cell]] = [
        [method, own.families, own.samples, *(own.of(name).sum().item() for name in _TOTALLED)]
        for method, own in list(events.totals.items())[:_MOST_TOTALS]
    ]
    header = ["Method", "Families", "Samples", *map(str.capitalize, _TOTALLED.values())]
    return Table("Totals over each method's own families", header, rows, total=len(events.totals))


def _tables(events: Events, methods: list[str]) -> list[Section]:
    tree, sections = events.species, []
    header = ["Branch", *(name.replace("_", " ").capitalize() for name in COUNTS)]
    for method in methods:
        own = events.totals[method]
        load = np.sum([own.of(name) for name in _DRAWN], axis=0)
        busiest = np.argsort(-load.round(9), kind="stable")[: _MOST_ROWS // len(methods)]
        rows: list[list[Cell]] = [
            [node_names(tree)[node], *own.table[:, node].round(2).tolist()] for node in busiest
        ]
        remark = (
            "Copies are the gene lineages at the end of the branch, and presence is the number of "
            "families with any."
        )
        table = Table(
            f"Branches of {method}, the busiest first", header, rows, remark=remark, total=tree.size
        )
        sections.append(Section(method, [table]))
    return sections
