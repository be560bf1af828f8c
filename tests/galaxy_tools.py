"""The Galaxy tools as Galaxy sees them, with their macros and tokens filled in."""

import re
from functools import cache
from xml.etree import ElementTree

import click
from running import ROOT

from plr_tool.cli import plr

GALAXY = ROOT / "galaxy"
TOOLS = sorted(path.stem.removeprefix("plr_") for path in GALAXY.glob("plr_*.xml"))
# A study always has its plan, and "Tree to draw" takes a family.
NOT_NEEDED = {"study": {"--plan"}, "draw": {"--family"}}
_SHARED = [
    one
    for name in ("macros", "help")
    for one in ElementTree.parse(GALAXY / f"{name}.xml").getroot()
]
TOKENS = {one.get("name"): one.text for one in _SHARED if one.tag == "token"}


def _filled(text, tokens):
    while (longer := re.sub(r"@\w+?@", lambda found: tokens.get(found[0], found[0]), text)) != text:
        text = longer
    return text


def _fill(element, tokens):
    for one in element.iter():
        one.text = one.text and _filled(one.text, tokens)
        one.attrib = {key: _filled(value, tokens) for key, value in one.attrib.items()}


def _replace(root, old, new):
    parent = next(one for one in root.iter() if old in list(one))
    index = list(parent).index(old)
    parent[index : index + 1] = list(new)


@cache
def expanded(name):
    tool = ElementTree.parse(GALAXY / f"plr_{name}.xml").getroot()
    defined = [*_SHARED, *tool.find("macros")]
    tool.remove(tool.find("macros"))
    macros = {one.get("name"): one for one in defined if one.tag == "xml"}
    while (call := tool.find(".//expand")) is not None:
        body = ElementTree.fromstring(ElementTree.tostring(macros[call.get("macro")]))
        defaults = {key.removeprefix("token_"): value for key, value in body.attrib.items()}
        _fill(body, {f"@{key.upper()}@": value for key, value in (defaults | call.attrib).items()})
        for place in body.findall(".//yield"):
            _replace(body, place, call)
        _replace(tool, call, body)
    _fill(tool, {one.get("name"): one.text for one in defined if one.tag == "token"})
    return tool


def fields(element):
    """The parameters of a tool or of one of its tests, by paths such as reading|rename."""
    found, waiting = {}, [("", element if element.tag == "test" else element.find("inputs"))]
    for prefix, group in waiting:
        for one in group:
            name = one.get("name") or one.get("argument", "").lstrip("-").replace("-", "_")
            if one.tag == "param":
                found[prefix + name] = one
            elif one.tag in ("section", "repeat", "conditional"):
                waiting.append((f"{prefix}{name}|", one))
            elif one.tag == "when":
                waiting.append((prefix, one))
    return found


def options_of(name):
    parameters = plr.get_command(None, name).params
    return {one.opts[-1]: one for one in parameters if isinstance(one, click.Option)}


def shown(stderr):
    """What Galaxy keeps beside a dataset."""
    return ("\n" + stderr.strip())[:255].strip()
