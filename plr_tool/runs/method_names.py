"""What results call the inputs."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from plr_tool.io.source import Input

ALL = "all"  # the one method of files that are each another family
ARCHIVE_ENDING = re.compile(r"(?<=.)\.(zip|tar(\.(gz|bz2|xz))?|tgz|tbz2?|txz)$", re.IGNORECASE)


def _parts(one: Input) -> tuple[str, ...]:
    # A folder given as "." goes by its name.
    path = os.path.abspath(one.path) if os.path.isdir(one.path) else one.path  # noqa: PTH100, PTH112
    return PurePath(path).parts or (path,)


def input_labels(inputs: Sequence[Input]) -> list[str]:
    """The user's label, else the file's name with enough of its path to be unique."""
    parts = [_parts(one) for one in inputs]
    kept = [1] * len(inputs)
    while True:
        labels = [
            one.label or ("stdin" if one.path == "-" else str(PurePath(*path[-count:])))
            for one, path, count in zip(inputs, parts, kept, strict=True)
        ]
        bearers: dict[str, set[tuple[str, ...]]] = {}
        for label, path in zip(labels, parts, strict=True):
            bearers.setdefault(label, set()).add(path)
        growing = [
            index
            for index, label in enumerate(labels)
            if len(bearers[label]) > 1
            and not inputs[index].label
            and kept[index] < len(parts[index])
        ]
        if not growing:
            return distinct(labels)
        for index in growing:
            kept[index] += 1


def method_labels(inputs: Sequence[Input]) -> list[str]:
    """The same, with an archive called like the folder that it was made of."""
    labels = input_labels(inputs)
    short = [ARCHIVE_ENDING.sub("", label) for label in labels]
    uses = Counter(short)
    return [one if uses[one] == 1 else label for one, label in zip(short, labels, strict=True)]


def distinct(labels: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The labels, with " (2)" and so on after each repeat."""
    uses: Counter[str] = Counter()
    used, result = set(taken), []
    for label in labels:
        unique = label
        while unique in used:
            uses[label] += 1
            unique = f"{label} ({uses[label] + 1})"
        used.add(unique)
        result.append(unique)
    return result


def numbered(label: str, count: int) -> list[str]:
    """The labels of an input's trees."""
    return [label] if count == 1 else [f"{label}#{number}" for number in range(1, count + 1)]
