"""The form in which a page holds data."""

import json
import zlib
from collections.abc import Iterable

from plr_tool.analysis.study.family import StudyOptions
from plr_tool.model.tree import Floats

KINDS = ("duplications", "transfers_in", "transfers_out", "losses", "originations", "presence")


def packed(value: object) -> bytes:
    return zlib.compress(json.dumps(value, separators=(",", ":"), allow_nan=False).encode())


def rounded(values: Floats | Iterable[float], decimals: int = 3) -> list[float | None]:
    """Short in JSON, which has null for NaN."""
    numbers = (round(float(value), decimals) for value in values)
    return [None if one != one else int(one) if one.is_integer() else one for one in numbers]


def unique_name(name: str, options: StudyOptions) -> str:
    """A name of ours that no method has."""
    while name in options.methods:
        name += "*"
    return name


def method_names(options: StudyOptions) -> list[str]:
    """With the reference last."""
    return [*options.rivals, *filter(None, [options.reference])]


def series_names(options: StudyOptions) -> list[str]:
    """What a branch's counts are given for: each method, and first all of them together."""
    together = [unique_name("All methods", options)] if len(options.rivals) > 1 else []
    return [*together, *method_names(options)]
