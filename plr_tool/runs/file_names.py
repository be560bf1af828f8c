"""What a file's name says. The formats know their programs' names; only general ones are here."""

import re
from functools import cache
from typing import NamedTuple

from plr_tool.io.decoding import without_compression
from plr_tool.kit.format import FileRule
from plr_tool.kit.registry import installed

# An ending such as .nwk or .recPhyloXML has no digit, which tells it from the rest of N0.HOG0001.
_ENDINGS = re.compile(r"(?<=.)(\.[^\d.]*)+$")
_NEVER_A_RESULT = re.compile(
    r"(~|\.(bak|resume|fa|fas|fasta|faa|fna|aln|ufboot|png|jpe?g|svg|pdf|html?|sh|py|r|md|db))$",
    re.IGNORECASE,
)
# The short words must end where they do, or they would fit genes such as MAPK1 and infB.
_USUAL_CLUTTER = re.compile(
    r"(?i)readme|licen[cs]e|citation|param|config|setting|command|species|stats|summary|names"
    r"|families|version|manifest|md5|rates|slurm"
    r"|(note|todo|log|err(or)?|map(ping)?|link|list|info|cost)s?(?![a-z\d])"
)
_DIGITS = re.compile(r"([0-9]+)")
_REPLICATE = re.compile(
    r"(?i)(?<![a-z])(rep(licate|eat)?|(re)?run|sample|seed|chain|copy|try|trial|iter\w*?|r)[._-]?\d+"
    r"|(?<=\d)[_/-]\d+$|\.\d+$"
)


class Claim(NamedTuple):
    """What one rule of a format makes of a file's name."""

    program: str  # that format's name
    rule: FileRule
    stem: str  # the name less what the program added; "" if the folder names the family
    sample: str

    @property
    def family(self) -> str:
        return without_endings(self.stem)


@cache
def _rules() -> list[tuple[re.Pattern[str], str, FileRule]]:
    return [
        (re.compile(rule.pattern), one.name, rule)
        for one in installed().values()
        for rule in one.files
    ]


@cache
def _rules_in(folder: str) -> list[tuple[re.Pattern[str], str, FileRule]]:
    return [one for one in _rules() if not one[2].folder or re.fullmatch(one[2].folder, folder)]


def claims_on(name: str, folder: str) -> list[Claim]:
    """The rules that fit a file of this name, in a folder of that name."""
    name, claims = without_compression(name), []
    for pattern, program, rule in _rules_in(folder):
        if found := pattern.fullmatch(name):
            parts = found.groupdict()
            stem, sample = parts.get("family", name) or "", parts.get("sample") or ""
            claims.append(Claim(program, rule, stem, sample))
    return claims


def is_never_a_result(name: str) -> bool:
    return bool(_NEVER_A_RESULT.search(without_compression(name)))


def is_usual_clutter(name: str) -> bool:
    return bool(_USUAL_CLUTTER.search(name))


def without_endings(name: str) -> str:
    return _ENDINGS.sub("", name)


def shape_of(name: str) -> str:
    """The same for names that differ only in their numbers."""
    return _DIGITS.sub("0", without_compression(name))


def without_replicate(name: str) -> str:
    """The same for fam1_rep1 and fam1_rep2, or for fam1.0 and fam1.1."""
    return _REPLICATE.sub("", name).strip("._/-")


def are_replicates(one: str, other: str) -> bool:
    return one != other and without_replicate(one) == without_replicate(other)


def natural(text: str) -> str:
    """A key that sorts sample_2 before sample_10."""
    return _DIGITS.sub(lambda number: "\1" + chr(len(number[0]) + 1) + number[0], text)
