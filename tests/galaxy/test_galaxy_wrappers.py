"""The wrappers keep in step with the command line. Galaxy itself is not needed."""

import json
import re
import tarfile
import tomllib
import zipfile

import click
import pytest
from galaxy_tools import GALAXY, NOT_NEEDED, TOKENS, TOOLS, expanded, fields, options_of
from running import DATA, ROOT, rows, run

import plr_tool
from plr_tool.analysis.shared import settings
from plr_tool.kit.registry import installed

# A job cannot be resumed or reach a cluster, and the other model needs a package that conda lacks.
NOT_IN_GALAXY = {"--resume", "--scheduler", "--model"}
WORKFLOWS = [json.loads(path.read_text()) for path in GALAXY.glob("workflows/*.ga")]


def test_versions():
    assert TOKENS["@TOOL_VERSION@"] == plr_tool.__version__
    version = f"{plr_tool.__version__}+galaxy{TOKENS['@VERSION_SUFFIX@']}"
    steps = [step for workflow in WORKFLOWS for step in workflow["steps"].values()]
    ours = [step for step in steps if (step["tool_id"] or "").startswith("plr_")]
    assert {step["tool_version"] for step in ours} == {version}
    assert f'version: "{plr_tool.__version__}"' in (ROOT / "conda/meta.yaml").read_text()


def test_the_conda_recipe_has_every_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    recipe = (ROOT / "conda/meta.yaml").read_text().partition("  run:")[2]
    for needed in project["dependencies"]:
        name, version = needed.lower().split(">=")
        assert re.search(rf"- {name}(-base)? >={version}\n", recipe), needed


def test_every_command_on_users_data_is_a_tool():
    commands = {path.stem for path in (ROOT / "plr_tool/cli/commands").glob("[a-z]*.py")}
    assert commands - set(TOOLS) == {"experiment", "formats"}


@pytest.mark.parametrize("name", TOOLS)
def test_options_and_defaults(name):
    options, tool = options_of(name), expanded(name)
    form = {one.get("argument"): one for one in fields(tool).values() if one.get("argument")}
    passed = set(re.findall(r"--[a-z-]+", tool.findtext("command")))
    for path, field in fields(tool).items():
        if field.get("truevalue") and "$" + path.replace("|", ".") in tool.findtext("command"):
            passed.add(field.get("truevalue"))
    assert passed == options.keys() - NOT_IN_GALAXY - NOT_NEEDED.get(name, set())
    assert form.keys() <= passed
    for flag, parameter in form.items():
        if isinstance(options[flag].type, click.Choice):
            assert [one.get("value") for one in parameter] == list(options[flag].type.choices)
            assert parameter.find("option[@selected]").get("value") == options[flag].default
        if parameter.get("value") and flag not in ("--count", "--species-count"):
            assert parameter.get("value") == str(options[flag].default)


@pytest.mark.parametrize("name", TOOLS)
def test_text_is_escaped_within_single_quotes(name):
    tool = expanded(name)
    lines = [one for one in tool.findtext("command").splitlines() if one.strip()[:1] != "#"]
    rest = re.sub(r"'\$escaped\([^()']*\)[^' ]*'", "", "\n".join(lines))
    for path, field in fields(tool).items():
        if field.find("sanitizer") is not None:
            assert not re.search(rf"\$\{{?{path.replace('|', '[.]')}\b", rest)
    assert "escaped" not in rest


def test_formats_and_measures():
    def offered(name, path):
        return {one.get("value") for one in fields(expanded(name))[path]}

    assert offered("convert", "to") == {name for name, one in installed().items() if one.write}
    assert offered("convert", "reading|input_format") <= installed().keys()
    assert offered("compare", "measuring|measures") == set(settings.MEASURES) - {"plr"}


@pytest.mark.parametrize(("version", "tools"), [("0.1.0", 7), ("0.2.0", 10), ("0.3.0", 12)])
def test_released_tools_keep_their_parameters_choices_and_outputs(version, tools):
    released = json.loads((DATA / f"released/galaxy/{version}.json").read_text())
    assert len(released) == tools
    for tool_id, promise in released.items():
        tool = expanded(tool_id.removeprefix("plr_"))
        assert tool.get("id") == tool_id
        assert set(promise["outputs"]) <= {one.get("name") for one in tool.find("outputs")}
        for path, (kind, *choices) in promise["parameters"].items():
            field = fields(tool)[path]
            assert field.get("type").removeprefix("hidden_") == kind
            assert set(choices) <= {one.get("value") for one in field.iter("option")}


def test_every_field_and_every_written_format_is_set_in_a_test():
    """A field that several tools share through a macro needs one test in all."""
    offered, tested, formats = set(), set(), set()
    for name in TOOLS:
        tool = expanded(name)
        form = fields(tool)
        offered |= {(path, field.get("label")) for path, field in form.items()}
        for test in tool.find("tests"):
            values = fields(test)
            tested |= {(path, form[path].get("label")) for path in values}
            if "to" in form:
                formats.add(values["to"].get("value") if "to" in values else "recphyloxml")
    assert offered - tested == set()
    assert formats == {one.get("value") for one in fields(expanded("convert"))["to"]}


@pytest.mark.parametrize("name", TOOLS)
def test_help_has_an_example_and_a_line_for_each_field(name):
    tool = expanded(name)
    text = tool.findtext("help")
    labels = [field.get("label") for field in fields(tool).values() if field.get("label")]
    assert "**Example**" in text
    assert [label for label in labels if f"*{label}*" not in text] == []


def test_example_archives_hold_the_test_genome():
    def genome(method):
        return {
            f"{method}/{one.name}": one.read_bytes() for one in (DATA / "genome" / method).iterdir()
        }

    for name, method in (("NOTUNG", "notung"), ("RANGER-DTL", "ranger"), ("ecceTERA", "eccetera")):
        with zipfile.ZipFile(GALAXY / f"test-data/{name}.zip") as archive:
            assert {one: archive.read(one) for one in archive.namelist()} == genome(method)
    with tarfile.open(GALAXY / "test-data/truth.tar.gz") as archive:
        truth = genome("truth") | {"truth/species.nwk": (DATA / "genome/species.nwk").read_bytes()}
        assert {one.name: archive.extractfile(one).read() for one in archive} == truth
    with zipfile.ZipFile(GALAXY / "test-data/ALE.zip") as archive:
        samples = {f"ale/{one.name}": one.read_bytes() for one in DATA.glob("posterior/ale/*")}
        assert {one: archive.read(one) for one in archive.namelist()} == samples


def test_a_family_pattern_serves_the_archives_and_files_of_a_sheet(write):
    """The tools give every method by a sheet."""
    loose = write("run1_OG0002_best", (GALAXY / "test-data/ranger.OG0002").read_text())
    lines = ["family,method,path", f",NOTUNG,{GALAXY / 'test-data/NOTUNG.zip'}", f",RANGER,{loose}"]
    sheet = write("sheet.csv", "\n".join(lines))
    table = rows(run("benchmark", "--sheet", sheet, "--family-pattern", r"OG000(\d)").stdout)
    assert [(row["family"], row["d_lbl"]) for row in table if not row["note"]] == [("2", "8")]
