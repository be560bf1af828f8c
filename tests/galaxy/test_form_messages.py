"""Under a Galaxy form, messages name its fields, and what was left out fits Galaxy's box."""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from galaxy_tools import GALAXY, NOT_NEEDED, TOOLS, expanded, options_of, shown
from running import DATA, PAPER, ROOT, rows, run

from plr_tool import form
from plr_tool.cli.job_message import JobMessage
from plr_tool.errors import InputError
from plr_tool.runs.notes import Warnings

FILES = GALAXY / "test-data"
OPTION = re.compile(r"(?<![\w-])(--[a-z][a-z-]*|-s\b)")
# Only a wrong command line causes these, and the tools write a right one.
ONLY_ON_THE_COMMAND_LINE = (
    "--scheduler needs",
    "--resume needs",
    "--model ",
    "--at chooses",
    "--between chooses",
    "the same command with --resume",
)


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
    ours = {*options_of(name), "-s"} - always - {"--names", "--threads", *NOT_NEEDED.get(name, ())}
    lacking = {flag for tool in TOOLS for flag in options_of(tool)} - ours - {"--threads"}
    unanswered = []
    for path, text in messages:
        if path.parent.name == "commands" and path.stem != name:
            continue
        reworded = re.sub(r"Run [A-Z][\w-]+ with(out)? -\S+", "", form.reworded(text))
        left = ours.intersection(OPTION.findall(reworded)) | set(re.findall(r"`plr \w+", reworded))
        if left - {"`plr experiment"}:
            unanswered.append((path.name, text))
        if "cli" not in path.parts[-3:]:  # the rest are faults of a command line
            for flag in lacking.intersection(OPTION.findall(text)):
                if flag in form.reworded(f"It failed. Use {flag}."):
                    unanswered.append((path.name, flag))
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
        ("Leave out -s to use its own.", "Leave “Species tree” empty to use its own."),
        ("It has two; --out-dir parts them. Use -s.", "It has two. Use “Species tree”."),
        ("It differs. Use --rename, or --out-dir. (likewise 2 more)", "It differs. Use “Table of new gene names” (likewise 2 more)"),
        ("--detail names 'OG1', which", "“Tree to show in detail” names 'OG1', which"),
        ("Run `reconcile` without --graph; it has --stpruned.", None),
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
    other = f"{'A long name ' * 5}={FILES / 'g2.other-genes.nhx'}"
    report = tmp_path / "report.html"
    inputs = [FILES / "g1.uml_rec", FILES / "g2.generax.nhx", other, "-s", FILES / "paper.nwk"]
    result = run("compare", *inputs, "--report", report)
    assert len(rows(result.stdout)) == 1
    assert shown(result.stderr).startswith("Left out: A long name")
    assert ": no other tree has the same genes. " in shown(result.stderr)
    assert shown(result.stderr).endswith("“Gene name pattern” if the names differ.")
    assert "geneAA" in result.stderr  # the full text follows
    page = report.read_text(encoding="utf-8")
    assert "“Gene name pattern”" in page and "--rename" not in page


def test_a_failed_row_names_fields(under_form, write):
    under_form("benchmark")
    genome = DATA / "genome"
    listed = [
        ("same", "truth", genome / "truth/OG0001.nhx"),
        ("same", "ranger", genome / "ranger/OG0001.txt"),
        ("other", "truth", genome / "truth/OG0002.nhx"),
        ("other", "ranger", genome / "ranger/OG0003.txt"),
    ]
    sheet = "family\tmethod\tpath\n" + "".join(f"{a}\t{b}\t{c}\n" for a, b, c in listed)
    names = write("names.json", json.dumps({str(path): path.name for *_, path in listed}))
    options = ["--names", names, "-s", genome / "species.nwk"]
    result = run("benchmark", "--sheet", "-", *options, stdin=sheet)
    notes = [row["note"] for row in rows(result.stdout)]
    assert "“Common genes only”" in "".join(notes)


@pytest.mark.parametrize("count", [1, 2, 50])
@pytest.mark.parametrize("length", [1, 40, 80, 1000])
def test_the_commonest_cause_fits_in_whole_sentences(under_form, count, length):
    message, warnings = JobMessage(), Warnings()
    message.add("Warning", "said earlier")
    warnings.leave_out(InputError("it is empty", "rare.txt"))
    for number in range(count + 1):
        file = f"run.zip/{'x' * length}/{number}.txt"
        cause = f"its genes differ ({'y' * 4 * length})"
        warnings.leave_out(InputError(cause, file, "line 3", "Use --shared-genes now."))
    for line in warnings.lines():
        message.add("Warning", line)
    text = "\n".join(message.lines())
    assert re.fullmatch(
        r"Left out: run.zip(/x+/0.txt, line 3)?: its genes differ( \(y+\))?\. "
        rf"Use “Common genes only” now\. Likewise {count} more\. The job's details say more\.",
        shown(text),
    )
    assert "y" * 4 * length in text and "rare.txt" in text and "Warning: said earlier" in text


def test_a_cause_that_cannot_fit_is_not_cut():
    text = "\n".join(JobMessage().lines("a very long cause " * 20))
    assert shown(text) == "Error: The job's details say more."


def test_a_form_may_shorten_numbers(monkeypatch):
    def alpha():
        files = [DATA / "fam8/dl/notung.ntg", DATA / "fam8/dl/ranger.txt"]
        command = [Path(sys.executable).with_name("plr"), "compare", *files]
        return rows(subprocess.run(command, capture_output=True, text=True).stdout)[0]["alpha"]

    assert alpha() == "0.08333333333"
    monkeypatch.setenv("PLR_DIGITS", "4")
    assert alpha() == "0.08333"
