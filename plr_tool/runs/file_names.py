"""What a file's name says. The formats know their programs' names; only general ones are here."""

import re
from functools import cache, lru_cache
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
_TO_ZERO = str.maketrans("123456789", "0" * 9)
_SPELT_DIGIT = re.compile(r"\d(?![\d,]*\})|\(\?P=")  # a count in braces is none; a repeat may be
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


class _Rule(NamedTuple):
    pattern: re.Pattern[str]
    program: str
    rule: FileRule
    spells_digit: bool  # so that it matters which digits a name has


@cache
def _rules() -> list[_Rule]:
    return [
        _Rule(re.compile(rule.pattern), one.name, rule, bool(_SPELT_DIGIT.search(rule.pattern)))
        for one in installed().values()
        for rule in one.files
    ]


@lru_cache(maxsize=1024)
def _rules_for(zeroed: str) -> list[_Rule]:
    """Those that may fit the names which are this one but for their digits."""
    return [one for one in _rules() if one.spells_digit or one.pattern.fullmatch(zeroed)]


def claims_on(name: str, folder: str) -> list[Claim]:
    """The rules that fit a file of this name, in a folder of that name."""
    name, claims = without_compression(name), []
    for pattern, program, rule, _ in _rules_for(name.translate(_TO_ZERO)):
        if rule.folder and not re.fullmatch(rule.folder, folder):
            continue
        if found := pattern.fullmatch(name):
            parts = found.groupdict()
            stem, sample = parts.get("family", name) or "", parts.get("sample") or ""
            claims.append(Claim(program, rule, stem, sample))
    return claims


def is_never_a_result(name: str) -> bool:
    return bool(_NEVER_A_RESULT.search(without_compression(name)))


def is_usual_clutter(name: str) -> bool:
    return bool(_USUAL_CLUTTER.search(name))


def as_word(name: str) -> re.Pattern[str]:
    """Finds a name where no letter or digit adjoins it."""
    return re.compile(rf"(?<![^\W_]){re.escape(name)}(?![^\W_])")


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
