"""The wrappers keep in step with the command line. Galaxy itself is not needed."""

import re
from xml.etree import ElementTree

import click
import pytest
from running import PAPER, ROOT, compared

import plr_tool
from plr_tool.analysis import inspection, results, settings
from plr_tool.cli import plr
from plr_tool.kit.registry import installed

MACROS = ElementTree.parse(ROOT / "galaxy/macros.xml")
TOKENS = {token.get("name"): token.text for token in MACROS.iter("token")}
NAMES = {"--exact-names", "--rename-species", "--common-clades"}
WORK = {"--threads", "--scheduler"}
NOT_IN_GALAXY = {
    "compare": {"--json", "--matrix-of", "--detail", "--strict", "--means", "--scheduler", *NAMES},
    "convert": {"--out-dir", *WORK, *NAMES},
    "inspect": {"--strict", *WORK, *NAMES},
    "reconcile": {"--out-dir", *WORK, *NAMES},
    "rootings": NAMES,
    "simulate": {"--model"},
    "benchmark": {"--family-pattern", "--strict", "--resume", "--scheduler", "--means", *NAMES},
}


def tool(name):
    return ElementTree.parse(ROOT / f"galaxy/plr_{name}.xml")


def parameters(element):
    yield from element.iter("param")
    for expand in element.iter("expand"):
        yield from parameters(MACROS.find(f"xml[@name='{expand.get('macro')}']"))


def test_versions():
    assert TOKENS["@TOOL_VERSION@"] == plr_tool.__version__
    version = f"{plr_tool.__version__}+galaxy{TOKENS['@VERSION_SUFFIX@']}"
    workflow = (ROOT / "galaxy/workflows/convert-and-compare.ga").read_text()
    assert set(re.findall(r'"tool_version": "(.*)"', workflow)) == {version}
    assert f'version: "{plr_tool.__version__}"' in (ROOT / "conda/meta.yaml").read_text()
    assert {path.stem for path in (ROOT / "galaxy").glob("plr_*.xml")} == {
        f"plr_{name}" for name in NOT_IN_GALAXY
    }


@pytest.mark.parametrize("name", NOT_IN_GALAXY)
def test_options_and_defaults(name):
    options = {
        one.opts[-1]: one
        for one in plr.get_command(None, name).params
        if isinstance(one, click.Option)
    }
    text = re.sub(r"@\w+@", lambda token: TOKENS[token[0]], tool(name).findtext("command"))
    form = {
        one.get("argument"): one
        for one in parameters(tool(name).find("inputs"))
        if one.get("argument")
    }
    assert {*re.findall(r"--[a-z-]+", text), *form} == options.keys() - NOT_IN_GALAXY[name]
    for flag, parameter in form.items():
        if isinstance(options[flag].type, click.Choice):
            assert [one.get("value") for one in parameter] == list(options[flag].type.choices)
            assert parameter.find("option[@selected]").get("value") == options[flag].default
        if parameter.get("value") and flag not in ("--count", "--species-count"):
            assert parameter.get("value") == str(options[flag].default)


def test_formats_and_measures():
    def offered(flag):
        return {one.get("value") for one in MACROS.find(f".//param[@argument='{flag}']")}

    assert offered("--to") == {name for name, one in installed().items() if one.write}
    assert offered("--from") <= installed().keys()
    assert offered("--measures") == set(settings.MEASURES) - {"plr"}


def test_column_names():
    def columns(name, output):
        return tuple(tool(name).find(f"outputs/expand[@name='{output}']").get("columns").split(","))

    assert TOKENS["@PAIR_COLUMNS@"].split(",") == list(compared(*PAPER)[0])
    assert columns("compare", "nodes") == results.NODE_COLUMNS
    assert (columns("inspect", "summary"), columns("inspect", "violations")) == (
        inspection.COLUMNS,
        inspection.VIOLATION_COLUMNS,
    )
