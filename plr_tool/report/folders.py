"""Keeps the author's folders out of a page, which may be mailed or published.

Messages name a file by its path. `Reporting.write` passes every page through `without_folders`,
so a page may hold warnings and error texts as they are.
"""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from plr_tool.io.source import Input
from plr_tool.report.blocks import Page, with_texts
from plr_tool.runs.method_names import input_labels


def without_folders(page: Page, paths: Iterable[str]) -> Page:
    """The page with these files and folders, and all in or beside them, shown by their labels."""
    shown = _replacements(list(dict.fromkeys(paths)))
    if not shown:
        return page
    longest_first = sorted(shown, key=len, reverse=True)
    # A path starts a word, so that the folder data/ leaves the gene metadata/1 alone.
    pattern = re.compile(rf"(?<![\w./\\-])(?:{'|'.join(map(re.escape, longest_first))})")
    return with_texts(page, lambda text: pattern.sub(lambda found: shown[found[0]], text))


def _replacements(paths: list[str]) -> dict[str, str]:
    absolute = [os.path.abspath(path) for path in paths]  # noqa: PTH100
    unique = list(dict.fromkeys(absolute))
    labels = dict(zip(unique, input_labels([Input(path) for path in unique]), strict=True))
    folders: dict[str, str] = {}
    named: dict[str, str] = {}
    for path, whole in zip(paths, absolute, strict=True):
        label = labels[whole].lstrip(os.sep)
        for spelling in (path.rstrip(os.sep), str(Path(path)), whole):
            if os.sep not in spelling:
                continue
            folder = spelling.rpartition(os.sep)[0]
            if folder:
                folders[folder + os.sep] = label.removesuffix(Path(label).name)
            if len(label) < len(spelling):
                named[spelling] = label
        # A label may start like another file's folder.
        named.setdefault(label + os.sep if Path(path).is_dir() else label, "")
    return folders | {text: label or text for text, label in named.items()}
