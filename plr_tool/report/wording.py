"""How every page and drawing words ancestors, lists, supports and ties."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from plr_tool.errors import counted
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Floats
from plr_tool.report import ancestors
from plr_tool.report.drawings.style import short

# In percent: those that our pages use, and those by which readers judge bootstrap values.
_THRESHOLDS = (50, 70, 80, 90, 95, 100)


@lru_cache(maxsize=8)
def node_names(tree: SpeciesTree) -> tuple[str, ...]:
    """Each species node's name. An ancestor's number reads "node 280", lest it seem a count."""
    return tuple(
        f"node {name}" if name.isdigit() and not leaf else name
        for name, leaf in zip(ancestors.tags(tree), tree.is_leaf.tolist(), strict=True)
    )


def key_to(tree: SpeciesTree, texts: Iterable[str]) -> list[tuple[str, str, str]]:
    """The key to the ancestors that the texts name."""
    look_alike = re.compile(r"(?<!node )\b\d+\b|\w+(?:-\w+)+")  # a count, or the strain AD-A17
    return ancestors.key(tree, [look_alike.sub("", text) for text in texts])


def joined(names: Sequence[str], most: int = 4) -> str:
    if len(names) > most:
        names = [*names[: most - 1], counted(len(names) - most + 1, "other")]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def verb(count: float, singular: str, plural: str) -> str:
    return singular if count == 1 else plural


def support_percent(share: float) -> int:
    """The nearest whole percentage, except that nothing is rounded up to a threshold."""
    exact = round(100 * share, 6)
    nearest = int(exact + 0.5)
    return nearest - 1 if exact < nearest and nearest in _THRESHOLDS else nearest


def support_text(share: float) -> str:
    return f"{support_percent(share) / 100:.2f}"


def ties_with(values: Sequence[float] | Floats, value: float) -> list[int]:
    """The places of the values that a reader would see as this one."""
    near = np.flatnonzero(np.isclose(values, value, rtol=0.02, atol=0)).tolist()
    return [place for place in near if short(values[place]) == short(value)]


def largest(values: Sequence[float] | Floats) -> list[int]:
    """The places of the largest value and of all that tie with it; none unless it is above 0."""
    top = round(float(np.max(values, initial=0)), 9)
    return ties_with(values, float(np.max(values))) if top else []


def cut_tie(values: Sequence[float] | Floats, shown: int, noun: str) -> str:
    """What to add where only the largest are shown, if the cut runs through a tie."""
    ranked = np.sort(values)[::-1]
    more = len(ties_with(ranked[shown:], ranked[shown - 1])) if len(ranked) > shown else 0
    if not more:
        return ""
    return f" {counted(more, f'other {noun}')} {verb(more, 'ties', 'tie')} with the last of these."
