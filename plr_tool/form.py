"""Makes messages speak of a form's fields, for users who never see the command line.

Messages are written once, and name options. A Galaxy tool sets PLR_FORM to its own XML file, in
which each field has a label and the option that it stands for. `reworded` then swaps the one for
the other in errors, warnings and reports. PLR_NAMES is the file given to `--names`: those names
are users' text, and are left as they are.
"""

import json
import os
import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_LONG_NAMES = {"-s": "--species"}
_FORMATS_HELP = "“Which file to upload”, below the form,"
# Some forms have no field for these, and advice to use one is then dropped. Any other option that
# a form lacks is taken for another program's.
_NOT_IN_EVERY_FORM = re.compile(
    r"--(allow-leaf-mismatch|common-clades|decay|detail|exact-names|family(-pattern)?|from"
    r"|gene-map|labels-from|min-support|out-dir|path|plan|rename(-\w+)?|resume|shared-genes"
    r"|sheet|species-out|strict|to|violations)"
)
_NO_FIELD = "\0"
_CLAUSE_START = re.compile(r"(?=\. [A-Z“\0]|(?<!\.)\n|\.\n|; |, or | \(likewise )")
_LEAVE_OUT = re.compile(r"\b([Ll]eave) out (“[^”]*”)")
_QUOTED = r"""(?<!\w)(?:'[^'\n]*'|"[^"\n]*")+(?!\w)"""
_OTHER_PROGRAM = r"\b(?:[Rr]un|[Rr]erun) [\w-]*[A-Z][\w-]* (?:again )?with(?:out)? -\S+"
_COMMAND = (
    r"`?\bplr (?P<command>benchmark|compare|consensus|convert|draw|events|formats|inspect"
    r"|orthologs|reconcile|rootings|simulate|study)\b`?"
)
_OPTION = r"`?(?<![\w./=-])(?P<option>--[a-z]+(?:-[a-z]+)*|-s)(?![\w-])`?"
_MAY_MENTION = re.compile(f"{_COMMAND}|{_OPTION}")
_VALUE = re.compile(rf" ({_QUOTED}|[^\s,;`]*[^\s,;.)`])`?")
_PLACEHOLDERS = re.compile(r"(?: (?:FILE|TSV|TABLE|DIR|REGEX|A B|N)\b)?`?")


@dataclass(frozen=True)
class Field:
    label: str
    choices: dict[str, str]


@dataclass(frozen=True)
class Form:
    fields: dict[str, list[Field]]  # by option; an option with two values has two fields
    names: tuple[str, ...] = ()

    def reworded(self, text: str) -> str:
        names = [re.escape(name) for name in sorted(self.names, key=len, reverse=True)]
        kept = [*(rf"(?<![\w-]){name}(?![\w-])" for name in names), _QUOTED, _OTHER_PROGRAM]
        mention = re.compile("|".join([*kept, _COMMAND, _OPTION]))
        parts, done = [], 0
        while found := mention.search(text, done):
            parts.append(text[done : found.start()])
            words, done = self._words_for(found)
            parts.append(words)
        text = _LEAVE_OUT.sub(r"\1 \2 empty", "".join([*parts, text[done:]]))
        return _without_useless_advice(text) if _NO_FIELD in text else text

    def _words_for(self, found: re.Match[str]) -> tuple[str, int]:
        """What stands for a mention, and where the mention ends with its values."""
        if command := found["command"]:
            joint = " with" if found.string.startswith(" --", found.end()) else ""
            return _FORMATS_HELP if command == "formats" else f"“PLR {command}”{joint}", found.end()
        fields = self.fields.get(_LONG_NAMES.get(found["option"], found["option"]))
        if not fields:
            mark = _NO_FIELD if _NOT_IN_EVERY_FORM.fullmatch(found["option"] or "") else ""
            return mark + found[0], found.end()
        text, field = found.string, fields[0]
        first = _VALUE.match(text, found.end())
        second = first and _VALUE.match(text, first.end())
        if first and field.choices:
            subject, _, value = _unquoted(first[1]).rpartition("=")
            if value in field.choices:
                words = f"“{field.label}” set to “{field.choices[value]}”"
                return f"{words} for {subject}" if subject else words, first.end()
        elif first and second and len(fields) == 2 and _are_values(first[1], second[1]):
            values = [_unquoted(one[1]) or "nothing" for one in (first, second)]
            words = f"{values[0]} in “{field.label}” and {values[1]} in “{fields[1].label}”"
            return words, second.end()
        placeholder = _PLACEHOLDERS.match(text, found.end())
        return f"“{field.label}”", placeholder.end() if placeholder else found.end()


def _without_useless_advice(text: str) -> str:
    cause, *clauses = _CLAUSE_START.split(text)
    kept = "".join([cause, *(clause for clause in clauses if _NO_FIELD not in clause)])
    stop = "." if text.endswith(".") and not kept.endswith(".") else ""
    return kept.replace(_NO_FIELD, "") + stop


def _are_values(first: str, second: str) -> bool:
    """Rather than the sentence's next words, as in "--detail names 'a'"."""
    return "'" in (first[0], second[0]) and not first.isalpha()


def _unquoted(word: str) -> str:
    return "".join(shlex.split(word)) if re.fullmatch(_QUOTED, word) else word


def _parameters(tool: Path) -> Iterator["Element"]:
    """The fields of a tool, with those that it takes from the macros beside it."""
    from xml.etree import ElementTree

    macros = {
        one.get("name"): one for one in ElementTree.parse(tool.parent / "macros.xml").iter("xml")
    }
    waiting = ElementTree.parse(tool).findall("inputs")
    while waiting:
        element = waiting.pop(0)
        yield from element.iter("param")
        waiting += [macros[one.get("macro")] for one in element.iter("expand")]


@cache
def _read_form(tool: str, names_file: str = "") -> Form:
    fields: dict[str, list[Field]] = {}
    for parameter in _parameters(Path(tool)):
        if option := parameter.get("argument"):
            # What follows the colon in a choice explains it.
            choices = {
                one.get("value", ""): (one.text or "").partition(":")[0]
                for one in parameter.iter("option")
            }
            fields.setdefault(option, []).append(Field(parameter.get("label", option), choices))
    names = json.loads(Path(names_file).read_bytes()).values() if names_file else []
    return Form(fields, tuple(filter(_MAY_MENTION.search, names)))


def digits() -> int:
    """The significant digits of fractions in tables: ten, unless a form sets PLR_DIGITS."""
    chosen = os.environ.get("PLR_DIGITS", "")
    return min(int(chosen), 17) if chosen.isdecimal() else 10


def in_use() -> bool:
    return bool(os.environ.get("PLR_FORM"))


def reworded(text: str) -> str:
    """The text as it is on the command line; under a form, with fields in place of options."""
    if not text or not in_use() or not _MAY_MENTION.search(text):
        return text
    try:
        form = _read_form(os.environ["PLR_FORM"], os.environ.get("PLR_NAMES", ""))
    except OSError:
        return text  # a job on a machine without the tool's folder still gives its result
    return type(text)(form.reworded(text))  # a LeftOut stays one
