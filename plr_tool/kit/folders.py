"""Trees near a result, for programs that leave the names of their trees' files to the user."""

import os
import posixpath
import re
from dataclasses import replace
from functools import lru_cache

from plr_tool.errors import InputError
from plr_tool.io.archives import Archive, file_stamp
from plr_tool.io.source import Input, Source
from plr_tool.kit.species_files import read_species_tree
from plr_tool.model.species import SpeciesTree


def trees_beside(source: Source, pattern: str, folder: str = ".") -> list[SpeciesTree]:
    """The plain trees in the files of a folder whose whole name matches a regular expression.

    `folder` is relative to that of the source. It is searched once, however many results ask.
    """
    if source.path is None:
        return []
    path = posixpath.normpath((source.path.parent / folder).as_posix())
    stamp = source.archive.stamp if source.archive else (os.path.realpath(path), file_stamp(path))
    found = _trees_in(path, source.archive, pattern, stamp)
    if any(file.stamp != file_was for file, file_was, _ in found):
        found = _trees_in.__wrapped__(path, source.archive, pattern, stamp)
    return [tree for _, _, tree in found]


@lru_cache(maxsize=16)
def _trees_in(
    folder: str, archive: Archive | None, pattern: str, stamp: object
) -> list[tuple[Input, object, SpeciesTree]]:
    found: list[tuple[Input, object, SpeciesTree]] = []
    for name in sorted(_names_in(folder, archive)):
        if re.fullmatch(pattern, name) and not name.startswith("."):
            file = Input(posixpath.normpath(posixpath.join(folder, name)), archive=archive)
            try:
                tree = replace(read_species_tree(file.open()), from_user=False)
            except InputError:
                continue  # a file of another kind
            found.append((file, file.stamp, tree))
    return found


def _names_in(folder: str, archive: Archive | None) -> list[str]:
    if archive:
        return _folders_of(archive).get(folder, [])
    try:
        with os.scandir(folder) as entries:
            return [entry.name for entry in entries if entry.is_file()]
    except OSError:
        return []


@lru_cache(maxsize=8)
def _folders_of(archive: Archive) -> dict[str, list[str]]:
    folders: dict[str, list[str]] = {}
    for member in archive.members:
        folder, name = posixpath.split(member)
        folders.setdefault(folder or ".", []).append(name)
    return folders
