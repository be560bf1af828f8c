"""Which methods have which families, for jobs that take whatever each run holds."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from plr_tool.errors import LeftOut, counted, listing
from plr_tool.runs.study import Study

_MOST_NAMED = 4


@dataclass
class Attendance:
    study: Study
    families: list[str] = field(default_factory=list)
    held: dict[str, list[int]] = field(default_factory=dict)  # each method's families, by number

    def add(self, family: str, methods: Iterable[str]) -> None:
        for method in methods:
            self.held.setdefault(method, []).append(len(self.families))
        self.families.append(family)

    @property
    def is_one_run(self) -> bool:
        """Whether the inputs are a file per family, as the shell makes of `run/*.uml_rec`."""
        runs = self.study.runs
        return (
            len(runs) > 1
            and all(run.is_file and not run.entries[0].file.label for run in runs)
            and all(len(own) == 1 for own in self.held.values())
            and len(self.held) == len(self.families)
        )

    def warnings(self, consequence: str) -> list[str]:
        """A line for each method that lacks some families."""
        if self.is_one_run:
            return []
        total = len(self.families)
        lacking = [one for one in self.study.methods if len(self.held.get(one, ())) < total]
        lines = []
        for method in lacking[:_MOST_NAMED]:
            held = set(self.held.get(method, ()))
            missing = [name for number, name in enumerate(self.families) if number not in held]
            lines.append(
                f"{method} lacks {len(missing):,} of {counted(total, 'family')} "
                f"({listing(missing, 3)}), {consequence}"
            )
        if others := lacking[_MOST_NAMED:]:
            lines.append(f"families are also missing from {listing(others)}")
        return [LeftOut(line) for line in lines]
