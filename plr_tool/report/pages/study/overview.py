"""The opening of the page: the answers, and short tables that lead to families and branches."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

import numpy as np

from plr_tool import __version__
from plr_tool.analysis.benchmark.summary import RESAMPLES
from plr_tool.analysis.consensus.doubts import TRUSTED
from plr_tool.analysis.shared.settings import alpha_value
from plr_tool.analysis.study.results import Study
from plr_tool.errors import counted
from plr_tool.measures.accuracy import KINDS, rates
from plr_tool.model.events import DUPLICATION, EVENT_NAMES, SPECIATION, TRANSFER
from plr_tool.model.tree import Floats
from plr_tool.report.drawings.style import percent, short
from plr_tool.report.pages import answers
from plr_tool.report.pages.methods import CITATION
from plr_tool.report.wording import cut_tie, joined, node_names, verb

_MOST_ROWS, _MOST_METHODS = 8, 30
_CHANGES = {"duplications": "Duplications", "transfers_in": "Transfers in", "losses": "Losses"}
_NOT_NODES = {
    DUPLICATION: "as in a polytomy or when one copy was lost",
    TRANSFER: "as when the donor's copy was lost",
}


@dataclass(frozen=True)
class Link:
    text: str
    address: str


@dataclass(frozen=True)
class LinkedTable:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | float | Link]]
    remark: str = ""


def _link(text: str, address: dict[str, str]) -> Link:
    parts = (f"{key}={quote(value, safe='', errors='replace')}" for key, value in address.items())
    return Link(text, "&".join(parts))


def _largest(values: Floats) -> list[int]:
    order = np.argsort(-values.round(9), kind="stable")[:_MOST_ROWS]
    return [place for place in order.tolist() if values[place] > 1e-9]


class Overview:
    def __init__(self, study: Study[Any]) -> None:
        self.study, self.names = study, node_names(study.species)
        self.judged = [own for own in study.figures if own.inputs > 1]
        self.nodes: Counter[int] = Counter()
        self.trusted: Counter[int] = Counter()
        for own in self.judged:
            self.nodes.update(own.nodes)
            self.trusted.update(own.trusted)
        self.has_rivals = len(study.options.rivals) > 1
        self.counted = sum(own.methods > 0 for own in study.figures)  # not the reference's alone
        self.common = study.common_counts[study.options.rivals[0]].families

    @property
    def title(self) -> str:
        study = self.study
        families, species = counted(len(study.names), "family"), len(study.species.species)
        return f"{families} in {species:,} species, by {joined(study.options.rivals)}"

    def answers(self) -> dict[str, str]:
        """A paragraph for each question that these runs can answer."""
        paragraphs = {
            "Which method is closest?": self._ranking_answer(),
            "How far do the methods agree?": self._agreement(),
            "Which events are safe?": self._safety(),
            "Where is most change?": self._change(),
        }
        return {question: " ".join(own) for question, own in paragraphs.items() if own}

    def _ranking_answer(self) -> list[str]:
        study = self.study
        if not (study.summary and study.scores and study.scores.common):
            return []
        return answers.ranking(study.summary, study.options.reference or "")

    def _agreement(self) -> list[str]:
        study = self.study
        if not study.shared_plr:
            return []
        compared = [
            k for k, own in enumerate(study.figures) if own.methods > 1 and own.plr is not None
        ]
        plr = np.array([study.figures[k].plr for k in compared])
        sentences = answers.disputed_families([study.names[k] for k in compared], plr)
        if len(compared) < self.counted:
            families = counted(self.counted, "family")
            sentences.insert(0, f"Two or more can be compared in {len(compared):,} of {families}.")
        if not plr.any():
            return sentences
        if not study.common_plr:
            return [*sentences, "No family compares them all, so none can be called the farthest."]
        means = {pair: mean for pair, (mean, _) in study.common_plr.items()}
        return [
            *sentences,
            f"Over {self._compared_by_all}, {answers.mean_distances(means)}",
            *answers.farthest_methods(means),
        ]

    @property
    def _compared_by_all(self) -> str:
        _, families = next(iter(self.study.common_plr.values()))
        which = " in which all can be compared" if families < self.counted else ""
        return f"the {counted(families, 'family')}{which}"

    def _safety(self) -> list[str]:
        if not self.judged:
            return ["No family has several reconciliations, so nothing here can tell."]
        if not self.nodes:
            return []
        where = f"the consensus of {counted(len(self.judged), 'family')}"
        if len(self.judged) < self.counted:
            where += " with several reconciliations"
        return [*answers.safe_events(where, self.nodes, self.trusted)[:-1], *self._beside_nodes()]

    def _beside_nodes(self) -> Iterator[str]:
        """Why the list of families counts other numbers of events than there are nodes."""
        for kind, why in _NOT_NODES.items():
            name, nodes = EVENT_NAMES[kind], self.nodes[kind]
            events = sum(getattr(own, f"{name}s") for own in self.judged)
            total = f"The list of families counts {counted(events, name)} in these trees"
            if events > nodes:
                rest = f"{events - nodes:,.0f} {verb(events - nodes, 'has', 'have')}"
                yield f"{total}: {rest} no node, {why}, and so no support."
            elif events < nodes:
                yield f"{total}, since it leaves out those that lie on no branch."

    def _change(self) -> list[str]:
        tree, counts = self.study.species, self.study.mean_counts
        columns = [counts.of(kind) for kind in _CHANGES]
        duplications, transfers, losses = (float(column.sum()) for column in columns)
        return [
            *self._events_in_all(answers.event_counts(duplications, transfers, losses)),
            *answers.busiest_branches(tree, *columns),
            *answers.busiest_routes(tree, counts.routes),
        ]

    def _events_in_all(self, events: str) -> Iterator[str]:
        first = self.study.options.rivals[0]
        if not self.has_rivals and self.judged:
            yield f"On average, the samples of {first} have {events}."
        elif not self.has_rivals:
            yield f"{first} finds {events}."
        elif self.common == self.counted:
            yield f"On average, a method finds {events}."
        else:
            if self.common:
                totals = (
                    np.array([own.of(kind).sum() for own in self.study.common_counts.values()])
                    for kind in _CHANGES
                )
                yield (
                    f"In the {counted(self.common, 'family')} that all methods have, they find "
                    f"{answers.event_ranges(*totals)}."
                )
            yield (
                f"Summed over {counted(self.counted, 'family')}, each with the mean of the methods "
                f"that have it, there are {events}."
            )

    def sections(self) -> list[tuple[str, list[LinkedTable]]]:
        sections = {
            "Closeness to the reference": list(self._ranking()),
            "Agreement": [self._pairs(), self._safe_events(), self._disputed()],
            "Change": [self._branches(), self._routes(), self._eventful(), self._totals()],
        }
        filled = {title: [one for one in own if one.rows] for title, own in sections.items()}
        return [(title, tables) for title, tables in filled.items() if tables]

    def _ranking(self) -> Iterator[LinkedTable]:
        summary, scores = self.study.summary, self.study.scores
        if not (summary and scores and scores.common):
            return
        order, columns = summary.order[:_MOST_METHODS], summary.columns
        yield LinkedTable(
            "Ranking",
            ["Method", "Rank", "Mean PLR", "95% interval", "Exact families"],
            [
                [
                    summary.names[k],
                    float(columns["rank"][k]),
                    float(columns["plr_mean"][k]),
                    f"{short(columns['plr_low'][k])} to {short(columns['plr_high'][k])}",
                    percent(columns["exact"][k]),
                ]
                for k in order
            ],
            f"Over the {counted(len(scores.common), 'family')} that the reference and every method "
            "have. A lower PLR is closer. summary.tsv has the paired differences.",
        )
        yield LinkedTable(
            "F1 against the reference",
            ["Method", *map(str.capitalize, KINDS)],
            [
                [summary.names[k], *(rates(*own)[-1] for own in scores.accuracy[k].tolist())]
                for k in order
            ],
            "F1 is 1 if a method finds all that is true and nothing else. accuracy.tsv has "
            "precision and recall.",
        )

    def _pairs(self) -> LinkedTable:
        common, shared = self.study.common_plr, self.study.shared_plr
        pairs = sorted(shared, key=(common or shared).__getitem__)
        header = ["Methods", "Mean PLR", "Families"]
        rows: list[list[str | float]] = [
            [joined(pair), *(common or shared)[pair]] for pair in pairs[:_MOST_METHODS]
        ]
        remark = "PLR is 0 if two agree on the event and the species of every ancestral gene."
        if common and common != shared:
            header += ["Mean in all they share", "Shared"]
            rows = [[*row, *shared[pair]] for row, pair in zip(rows, pairs, strict=False)]
            remark += f" Compare pairs by the first mean, which is over {self._compared_by_all}."
        elif not common:
            remark += " Each pair has other families, so these means cannot be compared."
        if len(pairs) > len(rows):
            remark += f" These are the closest of {len(pairs):,} pairs; distances.tsv has all."
        return LinkedTable("Between the methods", header, rows, remark)

    def _safe_events(self) -> LinkedTable:
        nodes, trusted = self.nodes, self.trusted
        rows: list[list[str | float]] = [
            [EVENT_NAMES[kind], nodes[kind], trusted[kind], percent(trusted[kind] / nodes[kind])]
            for kind in (SPECIATION, DUPLICATION, TRANSFER)
            if nodes[kind]
        ]
        header = ["Event", "Nodes", f"Support of {TRUSTED} or more", "Share"]
        meaning = answers.safe_events("", nodes, trusted)[-1]
        remark = f"{meaning} support.tsv lists every node."
        return LinkedTable("Which events are safe", header, rows, remark)

    def _family_table(self, title: str, values: Floats, columns: dict[str, str]) -> LinkedTable:
        study, top = self.study, _largest(values)
        annotation = study.annotations.columns[:1]
        rows: list[list[str | float | Link]] = [
            [
                _link(study.names[k], {"family": study.names[k]}),
                *(study.family_annotations[k][0][:80] for _ in annotation),
                *(_or_nan(getattr(study.figures[k], name)) for name in columns),
            ]
            for k in top
        ]
        remark = cut_tie(values, len(top), "family") if top else ""
        return LinkedTable(title, ["Family", *annotation, *columns.values()], rows, remark)

    def _disputed(self) -> LinkedTable:
        plr = np.array([own.plr or 0 for own in self.study.figures], float)
        columns = {"genes": "Genes", "plr": "PLR", "doubtful": "Doubtful nodes"}
        return self._family_table("The most disputed families", plr, columns)

    def _eventful(self) -> LinkedTable:
        columns = {name: name.capitalize() for name in ("duplications", "transfers", "losses")}
        events = [sum(getattr(own, name) or 0 for name in columns) for own in self.study.figures]
        title = "Families with most events" + (" in the consensus" if self.judged else "")
        return self._family_table(title, np.array(events, float), {"genes": "Genes", **columns})

    @property
    def _means(self) -> str:
        if self.common < self.counted:
            return "Each family's mean over the methods that have it, summed over families."
        over = "methods" if self.has_rivals else "samples"
        return f"Means over {over}, summed over families." if self.judged else ""

    def _branches(self) -> LinkedTable:
        columns = np.array([self.study.mean_counts.of(kind) for kind in _CHANGES])
        top, kinds = _largest(columns.sum(0)), list(_CHANGES)
        rows = []
        for node in top:
            address = {"branch": self.names[node], "event": kinds[columns[:, node].argmax()]}
            rows.append([_link(self.names[node], address), *columns[:, node].tolist()])
        remark = self._means + (cut_tie(columns.sum(0), len(top), "branch") if top else "")
        return LinkedTable(
            "Branches with most change", ["Branch", *_CHANGES.values()], rows, remark
        )

    def _routes(self) -> LinkedTable:
        routes = sorted(self.study.mean_counts.routes.items())
        counts = np.array([count for _, count in routes])
        rows: list[list[float | Link]] = []
        for ends, count in (routes[place] for place in _largest(counts)):
            address = {"from": self.names[ends[0]], "to": self.names[ends[1]]}
            rows.append([_link(answers.route_name(self.study.species, ends), address), count])
        remark = self._means + (cut_tie(counts, len(rows), "route") if rows else "")
        return LinkedTable("The busiest transfer routes", ["Route", "Transfers"], rows, remark)

    def _totals(self) -> LinkedTable:
        totals = self.study.events.totals
        rows: list[list[str | float]] = [
            [method, own.families, *(float(own.of(kind).sum()) for kind in _CHANGES)]
            for method, own in list(totals.items())[:_MOST_METHODS]
        ]
        header = ["Method", "Families", "Duplications", "Transfers", "Losses"]
        remark = "Over each method's own families."
        return LinkedTable("Totals by method", header, rows if len(totals) > 1 else [], remark)

    def methods(self, seed: int) -> str:
        study, settings = self.study, self.study.options.settings
        species = len(study.species.species)
        path = "summed branch lengths" if settings.use_lengths else "numbers of edges"
        sentences = [
            f"Reconciliations were compared with plr-tool {__version__} by the Path-Label "
            f"Reconciliation (PLR) dissimilarity ({CITATION}), with "
            f"α = {short(alpha_value(settings.alpha, species))} on a tree of {species:,} species "
            f"and with paths measured as {path}.",
            "A family's consensus is the reconciliation with the least mean PLR to its trees, "
            "among all in which every node, with its children, occurs in one of them. Each "
            "method had the same weight, split evenly among its samples.",
            settings.shared_genes and "Comparisons were restricted to the genes in common.",
            "Events were counted over the full history of each reconciliation. Where a file did "
            "not list its losses, the fewest that it implies were inferred.",
            study.summary
            and f"Methods were ranked by their mean PLR to {study.options.reference}, which took "
            f"no part in the consensus, with intervals from {RESAMPLES:,} bootstrap resamples of "
            f"families (seed {seed}).",
        ]
        return " ".join(sentence for sentence in sentences if sentence)


def _or_nan(value: float | None) -> float:
    return np.nan if value is None else value
