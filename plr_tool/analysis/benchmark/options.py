"""The choices of a whole run, which every worker gets."""

from dataclasses import dataclass, field, replace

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
    def opponents(self) -> dict[str, list[str]]:
        """The methods of the column `a`, each with those that it meets in the column `b`."""
        methods, reference = self.methods, self.reference_method
        if reference is None:
            return {one: methods[number:] for number, one in enumerate(methods[:-1], 1)}
        return {reference: [one for one in methods if one != reference]}

    @cached_property
    def contests(self) -> list[tuple[str, str]]:
        return [(a, b) for a, others in self.opponents.items() for b in others]

    @cached_property
    def family_settings(self) -> Settings:
        """The threads go to the families, so each has one."""
        return replace(self.settings, threads=1)
