"""What every page shares: the opening lines, the contents bar, tags, and no folders."""

import re
import shutil
from pathlib import Path

import pytest
from browsing import opened
from running import DATA, run

import plr_tool
from plr_tool.errors import LeftOut
from plr_tool.report import ancestors, output, sheets, wording
from plr_tool.report.blocks import Page, Paragraph, Section, Table, with_texts
from plr_tool.report.folders import without_folders


def test_what_was_left_out_comes_first_and_the_bar_leads_to_the_rest(tmp_path):
    warnings = ["a guess", *(LeftOut(f"family {k}") for k in range(7))]
    sections = [Section("Long", [Paragraph("text")] * 60)]
    (tmp_path / "r.html").write_text(output.html(Page("T", ["A."], sections, "M", [], warnings)))
    with opened(tmp_path / "r.html", scripts=False) as page:
        assert page.locator(".left-out").all_inner_texts() == [
            *(f"Left out: family {k}" for k in range(5)),
            "Left out: and 2 more, listed under Warnings",
        ]
        page.get_by_role("link", name="Warnings").click()
        assert page.locator("section:target p").all_inner_texts() == [
            f"Warning: {text}" for text in ("family 5", "family 6", "a guess")
        ]
        assert page.locator("nav").bounding_box()["y"] == 0


def test_tags_do_not_depend_on_the_order_of_children(write):
    def tagged(newick):
        tree = plr_tool.read_species(write("s.nwk", newick))
        names = ancestors.tags(tree)
        return {"".join(sorted(tree.species_below(k))): names[k] for k in range(tree.size)}

    expected = {"abcde": "A1", "ab": "A2", "cde": "Birds", "de": "A3"} | {x: x for x in "abcde"}
    assert tagged("((a,b),(c,(d,e))Birds);") == tagged("(((e,d),c)Birds,(b,a));") == expected
    assert tagged("((A1,b),c);")["A1bc"] == "Anc1"


def test_the_key_has_the_tags_that_are_used(write):
    tree = plr_tool.read_species(write("s.nwk", "((a,b),(c,(d,e)));"))
    assert ancestors.key(tree, ["from A3 to A1.", "A22"]) == [
        ("A1", "LCA(a,e)", "all 5 species"),
        ("A3", "LCA(c,e)", "c, d, e"),
    ]


@pytest.mark.parametrize(
    ("paths", "text", "expected"),
    [
        (["/home/me/my data/x.ntg"], "/home/me/my data/x.ntg, line 3: bad", "x.ntg, line 3: bad"),
        (["/home/me/x.ntg"], "the tree of /home/me/beside.nwk", "the tree of beside.nwk"),
        (["/r/a/out", "/r/b/out"], "/r/a/out and /r/b/out", "a/out and b/out"),
        (["/r/notung/"], "'/r/notung/fam1.ntg'", "'notung/fam1.ntg'"),
        (["../r/run.zip"], "../r/run.zip/in/f.xml", "run.zip/in/f.xml"),
        (["./data//x"], "./data//x, data/y and metadata/1", "x, y and metadata/1"),
        (["a/out", "b/out", "a/s.nwk"], "a/out in a/s.nwk", "a/out in s.nwk"),
    ],
)
def test_paths_become_labels(paths, text, expected):
    section = Section("S", [Table("C", ["Why"], [[text, 1.5]])])
    page = without_folders(Page("T", [text], [section], "M", [], [LeftOut(text)]), paths)
    assert page.answer == page.left_out == [expected]
    assert page.sections[0].blocks[0].rows == [[expected, 1.5]]


def test_a_report_carries_no_folder(tmp_path):
    folder = shutil.copytree(DATA / "fam30/dtl", tmp_path / "secret plans")
    inputs = [f"mine={folder / 'notung.ntg'}", folder / "eccetera.recPhyloXML"]
    result = run("compare", *inputs, "--report", tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text()
    assert "secret plans" in result.stderr
    assert re.search("Warning: eccetera.recPhyloXML: .*unsampled", text)
    assert "secret" not in text and tmp_path.name not in text


def test_the_account_opens_the_page_its_source_and_its_figures():
    account = [f"/home/me/run{k}: 3 families -->" for k in range(10)]
    account.append(LeftOut("last: 1 file left out"))
    page = Page("T", ["The answer."], [], "M", [], [LeftOut("a gene")], account=account)
    page = without_folders(with_texts(page, lambda text: text.replace("3", "6")), ["/home/me/run0"])
    comment, _, body = output.html(page).partition("-->")
    (sheet,) = sheets.every_drawing(page)
    printed = " ".join(text for canvas in sheet for text in canvas.texts)
    for text in (comment, body, printed):
        assert re.search(
            r"(?s)last: 1.*run0: 6 families.*and 3 more.*Left out:.*a gene.*The answer", text
        )
        assert "/home" not in text
    assert '<p class="account lacking">last: 1' in body
    assert "run9: 6" in body and "run9: 6" in printed


def test_an_ancestors_number_is_not_taken_for_a_count(write, monkeypatch):
    tree = plr_tool.read_species(write("s.nwk", "((a,7),(c,d));"))
    monkeypatch.setattr(ancestors, "tags", lambda _: ("a", "7", "280", "c", "d", "281", "A1"))
    assert wording.node_names(tree) == ("a", "7", "node 280", "c", "d", "node 281", "A1")
    key = wording.key_to(tree, ["281 losses in node 280", "the strain AD-A1"])
    assert [name for name, _, _ in key] == ["280"]


def test_pages_name_ancestors_only_through_their_module():
    folder = Path(ancestors.__file__).parent
    sources = [*folder.glob("pages/*.py"), *folder.glob("drawings/*.py")]
    assert sources
    assert [
        one.name for one in sources if re.search(r"\.(display_names|user_labels)", one.read_text())
    ] == []
