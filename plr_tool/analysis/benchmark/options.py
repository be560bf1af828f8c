"""The choices of a whole run, which every worker gets."""

from dataclasses import dataclass, field, replace
from itertools import combinations

from plr_tool.analysis.shared.settings import Settings
from plr_tool.caching import cached_property


@dataclass(frozen=True)
class BenchmarkOptions:
    """What is the same for every family."""

    methods: list[str]
    reference_method: str | None
    settings: Settings
    means: bool = False  # a row per pair of methods, not per pair of samples
    locate_costs: bool = False  # keep what the report needs
    stop_at_failure: bool = field(default=False, repr=False)  # it changes no result
    accuracy: bool = False  # count what each method shares with the reference

    @cached_property
    def contests(self) -> list[tuple[str, str]]:
        if self.reference_method is None:
            return list(combinations(self.methods, 2))
        return [
            (self.reference_method, one) for one in self.methods if one != self.reference_method
        ]

    @cached_property
    def family_settings(self) -> Settings:
        """The threads go to the families, so each has one."""
        return replace(self.settings, threads=1)

    @cached_property
    def further(self) -> list[str]:
        return [one + end for one in self.settings.further_measures for end in ("", "_norm")]

    @cached_property
    def columns(self) -> list[str]:
        """What a family's record holds. `plr_norm` is there under each of the two bounds."""
        return [
            "genes",
            "exact",
            "d_path",
            "d_lbl",
            "plr",
            "plr_tight",
            "plr_general",
            *self.further,
        ]
