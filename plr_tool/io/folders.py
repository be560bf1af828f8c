"""The files of a run, and which of them is the nearest that has a name."""

import os
import posixpath
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import takewhile
from pathlib import Path
from time import time_ns

from plr_tool.errors import InputError
from plr_tool.io.archives import Archive
from plr_tool.io.decoding import without_compression


def is_visible(path: str) -> bool:
    parts = path.split("/")
    return not any(part == "__MACOSX" or (part[:1] == "." and part != "..") for part in parts)


@dataclass(frozen=True)
class Folder:
    """A run on disk. Like an `Archive`, it is cheap to send to a worker."""

    path: str  # absolute
    name: str  # for messages
    stamp: int = field(default_factory=time_ns)  # a later command lists it anew

    def paths(self) -> Iterator[str]:
        """The visible files below it. A folder that several links lead to is entered once."""

        def refuse(error: OSError) -> None:
            shown = str(error.filename).replace(self.path, self.name, 1)
            raise InputError(f"cannot be read as a folder: {error.strerror}", shown)

        visited = set()
        for parent, folders, names in os.walk(self.path, onerror=refuse, followlinks=True):
            if (real := os.path.realpath(parent)) in visited:
                folders.clear()
                continue
            visited.add(real)
            folders[:] = sorted(filter(is_visible, folders))
            within = "".join(part + "/" for part in Path(parent).relative_to(self.path).parts)
            yield from (within + name for name in names if name[0] != ".")


@lru_cache(maxsize=16)
def _by_name(run: Folder | Archive) -> dict[str, list[str]]:
    paths = run.paths() if isinstance(run, Folder) else filter(is_visible, run.members)
    by_name: dict[str, list[str]] = {}
    for path in sorted(paths):
        by_name.setdefault(without_compression(posixpath.basename(path)), []).append(path)
    return by_name


def common_start(lists: Iterable[list[str]]) -> int:
    """How many items at the start of these lists are the same in all."""
    return sum(1 for _ in takewhile(lambda items: len(set(items)) == 1, zip(*lists, strict=False)))


def nearest(run: Folder | Archive, path: str, names: Iterable[str]) -> str | None:
    """The file of the run that has one of these names and lies nearest to `path`, if just one does.

    A file is not taken from a folder that holds a namesake of `path`: it belongs to that one.
    """
    by_name, own = _by_name(run), path.split("/")
    namesakes = by_name.get(without_compression(own[-1]), [])
    found: dict[int, list[str]] = {}
    for other in {one for name in names for one in by_name.get(name, ())} - {path}:
        folders = other.split("/")[:-1]
        shared = common_start([own[:-1], folders])
        if shared < len(folders):
            branch = "/".join(folders[: shared + 1]) + "/"
            place = bisect_left(namesakes, branch)
            if place < len(namesakes) and namesakes[place].startswith(branch):
                continue
        found.setdefault(shared, []).append(other)
    closest = found[max(found)] if found else []
    return closest[0] if len(closest) == 1 else None
