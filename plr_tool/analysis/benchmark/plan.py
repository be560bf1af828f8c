"""The choices of a whole run, which every worker gets."""

from dataclasses import dataclass
from itertools import combinations

from plr_tool.analysis.scoring import Scoring
from plr_tool.analysis.settings import Settings, alpha_value
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.reading import Reading


@dataclass(frozen=True)
class Plan:
    """What is the same for every family."""

    methods: list[str]
    reference_method: str | None
    reading: Reading
    settings: Settings
    species: SpeciesTree
    locate_costs: bool = False  # keep what the report needs
    stop_at_failure: bool = False

    @property
    def contests(self) -> list[tuple[str, str]]:
        if self.reference_method is None:
            return list(combinations(self.methods, 2))
        return [
            (self.reference_method, one) for one in self.methods if one != self.reference_method
        ]

    def scoring(self, tight: bool) -> Scoring:
        return Scoring(
            self.settings, alpha_value(self.settings.alpha, len(self.species.species)), tight
        )
