"""What a file's name says. The formats know their programs' names; only general ones are here."""

import re
from dataclasses import dataclass
from functools import cache

from plr_tool.kit.registry import installed

_COMPRESSED = re.compile(r"\.(gz|bz2|xz)$")
# An ending such as .nwk or .recPhyloXML has no digit, which tells it from the rest of N0.HOG0001.
_ENDINGS = re.compile(r"(?<=.)(\.[^\d.]*)+$")
_NEVER_A_RESULT = re.compile(
    r"(~|\.(bak|resume|fa|fas|fasta|faa|fna|aln|ufboot|png|jpe?g|svg|pdf|html?|sh|py|r|md|db))$",
    re.IGNORECASE,
)
_LOG = re.compile(r"[._](log|err|stderr|done)(\.\w+)?$", re.IGNORECASE)
_OFTEN_EMPTY = re.compile(r"[._](out|stdout)(\.\w+)?$", re.IGNORECASE)
_DIGITS = re.compile(r"([0-9]+)")


@dataclass(frozen=True, slots=True)
class FileName:
    role: str  # that of a format's rule, or "" if none claims the name
    family: str = ""  # "" if the folder names the family
    is_sample: bool = False


@cache
def _rules() -> list[tuple[re.Pattern[str], re.Pattern[str] | None, str]]:
    rules = dict.fromkeys(rule for one in installed().values() for rule in one.files)
    order = ("companion", "log", "copy", "result")
    return [
        (re.compile(rule.pattern), re.compile(rule.folder) if rule.folder else None, rule.role)
        for rule in sorted(rules, key=lambda rule: order.index(rule.role))
    ]


def file_name(name: str, folder: str = "") -> FileName:
    """What a file of this name is, in a folder of that name."""
    name = _COMPRESSED.sub("", name)
    for pattern, folder_pattern, role in _rules():
        found = pattern.fullmatch(name)
        if found and (folder_pattern is None or folder_pattern.fullmatch(folder)):
            parts = found.groupdict()
            family = parts.get("family", name) or ""
            return FileName(role, without_endings(family), bool(parts.get("sample")))
    return FileName("log" if _NEVER_A_RESULT.search(name) else "", without_endings(name))


def without_endings(name: str) -> str:
    return _ENDINGS.sub("", name)


def stem(path: str) -> str:
    """The path less its last ending."""
    return re.sub(r"(?<=[^/])\.[^./]*$", "", _COMPRESSED.sub("", path))


def may_be_a_log(name: str, is_empty: bool) -> bool:
    """A captured console can hold a reconciliation, so such a file is read but need hold none."""
    return bool(_LOG.search(name) or (is_empty and _OFTEN_EMPTY.search(name)))


def natural(text: str) -> str:
    """A key that sorts sample_2 before sample_10."""
    return _DIGITS.sub(lambda number: "\1" + chr(len(number[0]) + 1) + number[0], text)
