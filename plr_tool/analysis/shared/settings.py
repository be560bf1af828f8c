"""The choices that fix the numbers of a comparison."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from plr_tool.caching import cached_property

PATHS = ("edges", "lengths")
MEASURES = ("plr", "rf", "lrf", "elrf")
NORMALIZATIONS = ("bound", "max", "parle")
GENERAL_NORM = "general_norm"  # `plr_norm` under the general bound


def alpha_value(alpha: str | float, species: int) -> float:
    """α from a number, a fraction such as 1/4, or c/n with n species."""
    numerator, slash, denominator = str(alpha).replace(" ", "").partition("/")
    try:
        value = float(numerator) / (
            species if denominator == "n" else float(denominator) if slash else 1
        )
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"alpha is {alpha!r}; write it like 0.25, 1/4 or 2/n") from None
    if not 0 <= value <= 1:
        with_n = f" with {species} species" if denominator == "n" else ""
        raise ValueError(f"alpha must be between 0 and 1, and {alpha} is not{with_n}")
    return value


def measures_named(measures: str | Iterable[str]) -> tuple[str, ...]:
    return tuple(measures.split(",") if isinstance(measures, str) else measures)


@dataclass(frozen=True)
class Settings:
    alpha: str | float = "1/n"
    path: str = "edges"
    normalize: str = "bound"
    shared_genes: bool = False
    allow_leaf_mismatch: bool = False
    threads: int = field(default=1, repr=False)  # they change no result
    measures: tuple[str, ...] = ("plr",)
    unrooted: bool = False
    ldr: bool = False

    def __post_init__(self) -> None:
        alpha_value(self.alpha, species=10**9)
        for name, choices in (("path", PATHS), ("normalize", NORMALIZATIONS)):
            if getattr(self, name) not in choices:
                raise ValueError(f"{name} must be one of {', '.join(choices)}")
        for measure in self.measures:
            if measure not in MEASURES:
                raise ValueError(f"the measure {measure!r} is not one of {', '.join(MEASURES)}")
        if self.threads < 1:
            raise ValueError("threads must be at least 1")

    @cached_property
    def further_measures(self) -> list[str]:
        """Those beside PLR, which is always given."""
        return [measure for measure in dict.fromkeys(self.measures) if measure != "plr"]

    @property
    def columns(self) -> list[str]:
        """The symmetric scores that tables show, in order."""
        measures = ["plr", *self.further_measures]
        return ["d_path", "d_lbl", *(one + end for one in measures for end in ("", "_norm"))]

    @cached_property
    def kept_columns(self) -> list[str]:
        """What a family's record holds: which bound a run uses is known after its last family."""
        return ["genes", *self.columns, "exact", GENERAL_NORM]

    @property
    def use_lengths(self) -> bool:
        return self.path == "lengths"
