"""Under a Galaxy form, messages name its fields, and what was left out fits Galaxy's box."""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from galaxy_tools import GALAXY, TOOLS, expanded, options_of
from running import DATA, PAPER, ROOT, rows, run

from plr_tool import form
from plr_tool.cli.job_message import JobMessage
from plr_tool.errors import LeftOut

FILES = GALAXY / "test-data"
OPTION = re.compile(r"(?<![\w-])(--[a-z][a-z-]*|-s\b)")
# Only a wrong command line causes these, and the tools write a right one.
ONLY_ON_THE_COMMAND_LINE = ("--scheduler needs", "--resume needs", "--model ")


def shown(stderr):
    """What Galaxy keeps beside a dataset."""
    return ("\n" + stderr.strip())[:255]


@pytest.fixture
def under_form(monkeypatch):
    def choose(name):
        monkeypatch.setenv("PLR_FORM", name and str(GALAXY / f"plr_{name}.xml"))

    choose("compare")
    return choose


def texts_in(path):
    """The strings of a module that may reach a user: neither docstrings nor an option's help."""
    module = ast.parse(path.read_text(encoding="utf-8"))
    unseen = set()
    for node in ast.walk(module):
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if is_docstring or (isinstance(node, ast.keyword) and node.arg in ("help", "short_help")):
            unseen.update(ast.walk(node))
    for node in ast.walk(module):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in unseen:
            yield node.value


@pytest.fixture(scope="module")
def messages():
    paths = [*(ROOT / "plr_tool").rglob("*.py"), *(ROOT / "converters").rglob("*.py")]
    return [
        (path, text)
        for path in paths
        if path.name not in ("form.py", "job_message.py")
        for text in texts_in(path)
        if " " in text and not text.startswith(ONLY_ON_THE_COMMAND_LINE)
    ]


@pytest.mark.parametrize("name", TOOLS)
def test_every_option_that_a_message_advises_is_in_the_form(name, under_form, messages):
    under_form(name)
    command = expanded(name).findtext("command")
    # An output that the tool always asks for is never advised.
    always = {
        flag
        for flag, one in options_of(name).items()
        if flag in command and one.help.startswith("Write")
    }
    ours = {*options_of(name), "-s"} - always - {"--names", "--threads"}
    unanswered = []
    for path, text in messages:
        if path.parent.name == "commands" and path.stem != name:
            continue
        reworded = re.sub(r"Run [A-Z][\w-]+ with(out)? -\S+", "", form.reworded(text))
        left = ours.intersection(OPTION.findall(reworded)) | set(re.findall(r"`plr \w+", reworded))
        if left - {"`plr experiment"}:
            unanswered.append((path.name, text))
    assert len(messages) > 100
    assert unanswered == []


def test_every_format_that_a_message_advises_can_be_chosen(under_form, messages):
    advice = [found for _, text in messages for found in re.findall(r"--from [a-z-]+", text)]
    assert advice
    assert [one for one in advice if "set to" not in form.reworded(one)] == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Give it with -s, or with --labels-from.", "Give it with “Species tree”, or with “Further species trees”."),
        ("use --rename or --rename-pattern if so", "use “Table of new gene names” or “Gene name pattern” if so"),
        ("add --rename-pattern '^{species}_' ''", "add ^{species}_ in “Gene name pattern” and nothing in “Replacement”"),
        ("use --from ale-undated.", "use “Input format” set to “ALE undated”."),
        ("Say --from 'my file=generax' (on it)", "Say “Input format” set to “GeneRax NHX” for my file (on it)"),
        ("the option --detail A B shows one", "the option “Tree to show in detail” shows one"),
        ("`plr reconcile` makes one", "“PLR reconcile” makes one"),
        ("`plr formats` lists them.", "“Which file to upload”, below the form, lists them."),
        ("It died.\nUse less. With -o, run it with --resume to go on.", "It died.\nUse less."),
        ("Run RANGER-DTL without -s.", None),
        ("Run NOTUNG with --reconcile.", None),
        ("the gene 'a -s b' is in x-s and x--strict", None),
    ],
)  # fmt: skip
def test_wording(under_form, text, expected):
    assert form.reworded(text) == (expected or text)


def test_options_stay_on_the_command_line_and_where_the_form_cannot_be_read(under_form):
    for tool in ("", "absent"):
        under_form(tool)
        assert form.reworded("Give it with -s.") == "Give it with -s."


def test_an_error_names_a_field_and_leaves_a_dataset_name_alone(under_form, monkeypatch, write):
    tree = FILES / "g2.generax.nhx"
    names = write("names.json", json.dumps({str(tree): "my -s run"}))
    monkeypatch.setenv("PLR_NAMES", str(names))
    message = run("inspect", tree, "--strict", "--names", names, status=1).stderr
    assert message.startswith("Error: my -s run")
    assert "“Species tree”" in shown(message)


def test_a_usage_error_names_a_field(under_form):
    message = run("compare", *PAPER, "--rename-pattern", "(", "", status=2).stderr
    assert message.startswith("Error: Invalid value for “Gene name pattern”")


def test_an_input_left_out_comes_first_with_its_remedy(under_form, tmp_path):
    other = f"{'A long name ' * 9}={FILES / 'g2.other-genes.nhx'}"
    report = tmp_path / "report.html"
    inputs = [FILES / "g1.uml_rec", FILES / "g2.generax.nhx", other, "-s", FILES / "paper.nwk"]
    result = run("compare", *inputs, "--report", report)
    assert len(rows(result.stdout)) == 1
    assert shown(result.stderr).startswith("\nLeft out: A long name")
    assert "“Gene name pattern” if the names differ." in shown(result.stderr)
    assert "geneAA" in result.stderr  # the full text follows
    page = report.read_text(encoding="utf-8")
    assert "“Gene name pattern”" in page and "--rename" not in page


def test_a_failed_row_names_fields(under_form):
    under_form("benchmark")
    genome = DATA / "genome"
    sheet = "family\tmethod\tpath\n" + "".join(
        f"{family}\t{method}\t{genome / method / file}\n"
        for family, method, file in [
            ("same", "truth", "OG0001.nhx"),
            ("same", "ranger", "OG0001.txt"),
            ("other", "truth", "OG0002.nhx"),
            ("other", "ranger", "OG0003.txt"),
        ]
    )
    result = run("benchmark", "--sheet", "-", "-s", genome / "species.nwk", stdin=sheet)
    notes = [row["note"] for row in rows(result.stdout)]
    assert "“Common genes only”" in "".join(notes)


@pytest.mark.parametrize("count", [1, 2, 3, 50])
@pytest.mark.parametrize("length", [10, 120, 1000])
@pytest.mark.parametrize("joint", ["\nUse", "; use"])
def test_whatever_was_left_out_fits(under_form, count, length, joint):
    message = JobMessage()
    message.add("Warning", "said earlier")
    for number in range(count):
        message.add("Warning", LeftOut(f"file{number} {'x' * length}{joint} --shared-genes now."))
    text = "\n".join(message.lines())
    box = shown(text)
    assert box.startswith("\nLeft out: file0 x")
    assert "se “Common genes only” now." in box
    more = re.search(r"And (\d+) more", box)
    assert box.count("Left out") + (int(more[1]) if more else 0) == count
    assert f"file{count - 1} {'x' * length}" in text and text.endswith("Warning: said earlier")


def test_a_form_may_shorten_numbers(monkeypatch):
    def alpha():
        files = [DATA / "fam8/dl/notung.ntg", DATA / "fam8/dl/ranger.txt"]
        command = [Path(sys.executable).with_name("plr"), "compare", *files]
        return rows(subprocess.run(command, capture_output=True, text=True).stdout)[0]["alpha"]

    assert alpha() == "0.08333333333"
    monkeypatch.setenv("PLR_DIGITS", "4")
    assert alpha() == "0.08333"
