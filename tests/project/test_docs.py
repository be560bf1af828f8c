"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest
from running import DATA, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# One needs files that belong to others, and the other takes long; both have tests of their own.
TESTED_ELSEWHERE = ("sim4_", "plr experiment")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [
        one
        for one in lines
        if one.startswith("plr ") and not any(k in one for k in TESTED_ELSEWHERE)
    ]


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_commands(page, tmp_path, monkeypatch):
    (tmp_path / "test-data").symlink_to(DATA)
    monkeypatch.chdir(tmp_path)
    for command in commands(page):
        run(*shlex.split(command)[1:], status=0)


@pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
def test_the_python_examples(tmp_path, monkeypatch, capsys):
    (tmp_path / "test-data").symlink_to(DATA)
    monkeypatch.chdir(tmp_path)
    for block in blocks(ROOT / "docs/python.md", "python"):
        exec(block, {})
    assert capsys.readouterr().out.startswith("2.0 4.0 0.0\n")
    assert (tmp_path / "fam30.xml").exists() and (tmp_path / "medians.nhx").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings
            ]
