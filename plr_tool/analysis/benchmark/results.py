"""The journal read back: the table, and the means per family that the summary needs."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from plr_tool.analysis.benchmark.discovery import FamilyFiles, Found
from plr_tool.analysis.benchmark.family import NO_FILE, Record
from plr_tool.analysis.benchmark.journal import Journal
from plr_tool.analysis.benchmark.plan import Plan
from plr_tool.analysis.results import PAIR_KEYS
from plr_tool.analysis.scoring import NO_ELRF, Matrix, Scoring
from plr_tool.errors import InputError, Origin, counted
from plr_tool.io import tables
from plr_tool.runs.reading import warnings_from

_FAILURES_KEPT = 100


@dataclass
class Results:
    found: Found
    plan: Plan
    journal: Journal
    scoring: Scoring = field(init=False)
    families: int = 0
    rows: int = 0
    failed: int = 0
    passed_over: int = 0
    failures: list[tuple[str, str, str, str]] = field(default_factory=list)
    # Over the families that every method has, with each family's samples averaged:
    common: list[FamilyFiles] = field(default_factory=list)
    means: dict[str, Matrix] = field(default_factory=dict)  # [family, contest]
    crossings: Matrix = field(init=False)  # [contest, species node], summed
    confusion: Matrix = field(init=False)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.scoring = self.plan.scoring(all(record["tight"] for _, record in self._records()))
        contests, names = len(self.plan.contests), ["genes", "exact", *self.scoring.columns]
        self.crossings = np.zeros((contests, self.plan.species.size))
        self.confusion = np.zeros((contests, 3, 3))
        self.passed_over = self.found.passed_over
        means, notes = np.zeros((len(self.found.families), contests, len(names))), []
        ever_scored = set()
        for files, record in self._records():
            self._count(record)
            notes += record["notes"]
            scored: list[list[Record]] = [[] for _ in range(contests)]
            for row in self._normalised(record):
                if "note" not in row:
                    ever_scored.add(row["contest"])
                    scored[row["contest"]].append(
                        row | {"exact": not (row["d_path"] or row["d_lbl"])}
                    )
            if all(scored):
                means[len(self.common)] = [
                    [sum(row[name] for row in own) / len(own) for name in names] for own in scored
                ]
                self.common.append(files)
                self._locate(scored)
        if self.rows == self.failed:
            raise self._nothing_compared()
        self.means = dict(zip(names, means[: len(self.common)].transpose(2, 0, 1), strict=True))
        self.warnings = warnings_from((Origin(origin), [note]) for origin, note in notes)
        if np.isnan(self.means.get("elrf", 0)).any():
            self.warnings.append(NO_ELRF)
        if self.failed:
            self.warnings.append(
                f"{self.failed:,} of {counted(self.rows, 'row')} failed; the column `note` says why"
            )

        if not self.common:
            self.warnings.append("no family was scored for every method, so none can be ranked")
            self.warnings += [
                f"no row of {a} against {b} was scored"
                for contest, (a, b) in enumerate(self.plan.contests)
                if contest not in ever_scored
            ]
        if self.found.unmatched:
            self.warnings.append(
                f"--family-pattern leaves out {counted(self.found.unmatched, 'file')}"
            )

    def _nothing_compared(self) -> InputError:
        if not self.failures:
            return InputError("nothing could be compared: no file holds a reconciliation")
        family, _, _, cause = self.failures[0]
        hint = "If the methods name their files differently, use --family-pattern or --sheet."
        return InputError(
            f"nothing could be compared: in family {family}, {cause}",
            hint=hint if cause.endswith(NO_FILE) else "",
        )

    def _records(self) -> Iterator[tuple[FamilyFiles, Record]]:
        return ((files, self.journal.get(files.name)) for files in self.found.families)

    def _count(self, record: Record) -> None:
        failures = [
            (record["family"], row["a"], row["b"], row["note"])
            for row in record["rows"]
            if "note" in row
        ]
        self.families += bool(record["rows"])
        self.rows += len(record["rows"])
        self.failed += len(failures)
        self.passed_over += record["passed_over"]
        self.failures += failures[: _FAILURES_KEPT - len(self.failures)]

    def _locate(self, scored: list[list[Record]]) -> None:
        for contest, own in enumerate(scored if self.plan.locate_costs else ()):
            for row in own:
                self.confusion[contest] += np.divide(row["confusion"], len(own))
                for node, count in row["crossings"]:
                    self.crossings[contest, node] += count / len(own)

    def _normalised(self, record: Record) -> list[Record]:
        rows: list[Record] = record["rows"]
        scored = [row for row in rows if "note" not in row]
        for name in ["plr", *self.plan.settings.further_measures]:
            largest = max((row[name] for row in scored if row[name] == row[name]), default=0)
            for row in scored:
                bound = row["bounds"][self.scoring.tight] if name == "plr" else row[f"{name}_bound"]
                bound = largest if self.plan.settings.normalize == "max" else bound
                row[f"{name}_norm"] = row[name] / bound if bound > 0 else 0 * row[name]
        return rows

    def table(self) -> Iterator[str]:
        columns = self.scoring.columns
        yield tables.line([*PAIR_KEYS, *columns, "note"])
        for files, record in self._records():
            for row in self._normalised(record):
                keys = (files.name, row["a"], row["b"], row.get("genes"), self.scoring.alpha)
                yield tables.line([*keys, *map(row.get, columns), row.get("note", "")])

    @property
    def counts_note(self) -> str:
        note = (
            f"{counted(self.families, 'family')}, {len(self.common):,} scored for every method; "
            f"{counted(self.passed_over, 'companion or log file')} passed over"
        )
        if self.plan.reading.species is None:
            tree = self.plan.species
            note += f"; the species tree is that of {tree.origin.file}, "
            note += f"with {len(tree.species):,} species"
        return note
