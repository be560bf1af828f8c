"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest
from running import DATA, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
LINK = re.compile(r"\]\(([^)#]*)#?([^)]*)\)")


def name_of(page):
    return str(page.relative_to(ROOT))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, r"\w*")).replace("\\\n", " ").splitlines()
    return [shlex.split(one)[1:] for one in lines if one.startswith("plr ")]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    (tmp_path / "test-data").symlink_to(DATA)
    (tmp_path / "galaxy").symlink_to(ROOT / "galaxy")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=name_of)
def test_commands(page, clone):
    for command in commands(page):
        fewer_trees = ["--count", 3] if command[0] == "experiment" else []
        run(*command, *fewer_trees, status=0)


def test_the_readme_shows_what_its_comparison_prints(clone):
    (command,) = [one for one in commands(ROOT / "README.md") if one[0] == "compare"]
    printed = " ".join(run(*command).stdout.split())
    assert f"``` {printed} ```" in " ".join((ROOT / "README.md").read_text().split())


@pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
def test_the_python_examples(clone, capsys):
    for block in blocks(ROOT / "docs/python.md", "python"):
        exec(block, {})
    assert capsys.readouterr().out.startswith("2.0 4.0 0.0\n")
    for written in ("fam30.xml", "consensus.nhx", "study/report.html"):
        assert (clone / written).exists()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links(page):
    for path, anchor in LINK.findall(page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings
            ]


def test_every_page_and_picture_is_linked():
    linked = {
        (page.parent / path).resolve()
        for page in PAGES
        for path, _ in LINK.findall(page.read_text())
    }
    assert {one.resolve() for one in (*PAGES, *ROOT.glob("docs/images/*"))} <= linked


def test_the_tests_files_and_make_targets_that_are_named_exist():
    manual = "\n".join(page.read_text() for page in PAGES)
    tests = "".join(path.read_text() for path in ROOT.glob("tests/**/test_*.py"))
    make = (ROOT / "Makefile").read_text() + (ROOT / "galaxy/galaxy.mk").read_text()
    named = set(re.findall(r"`(test_\w+)`", manual))
    assert named and named <= set(re.findall(r"^def (\w+)", tests, re.MULTILINE))
    targets = set(re.findall(r"(?:^|`)make ([a-z-]+)", manual, re.MULTILINE))
    assert targets and targets <= set(re.findall(r"^([a-z-]+):", make, re.MULTILINE))
    paths = re.findall(r"(?<![\w/])(?:benchmarks|plr_tool|tests|docs)/[\w/.-]*\w", manual)
    assert paths and [one for one in paths if not (ROOT / one).exists()] == []


def test_make_demo_is_the_readmes_first_command():
    make = (ROOT / "Makefile").read_text()
    demo = make.replace("$(DEMO)", re.search(r"^DEMO := (.*)", make, re.MULTILINE)[1])
    assert f"$(BIN)/plr {shlex.join(commands(ROOT / 'README.md')[0])}\n" in demo
