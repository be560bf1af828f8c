from xml.etree import ElementTree

import naive
import pytest
from browsing import check_layout, opened
from running import DATA, PAPER, failure, run

import plr_tool
from plr_tool.analysis.shared.lineages import Lineages
from plr_tool.report import output
from plr_tool.report.drawings import embedding
from plr_tool.report.drawings.tubes import Mark
from plr_tool.report.pages import drawing

NOTUNG = DATA / "fam30/dtl/notung.ntg"


def texts(svg):
    return [one.text for one in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def test_every_kind_of_file(tmp_path):
    starts = {"d.pdf": b"%PDF", "d.PNG": b"\x89PNG", "d.svg": b"<?xml", "d.html": b"<!--"}
    run("draw", NOTUNG, *(part for name in starts for part in ("-o", tmp_path / name)))
    for name, start in starts.items():
        assert (tmp_path / name).read_bytes().startswith(start)
    shown = texts((tmp_path / "d.svg").read_text())
    assert {*plr_tool.read(NOTUNG)[0].genes, "Alpha", "n135"} <= set(shown)  # NOTUNG's label
    assert "10 duplications, 5 transfers and 3 losses" in " ".join(shown)  # as NOTUNG counts them
    check_layout(tmp_path / "d.html")
    assert ".pdf, .png" in run("draw", NOTUNG, "-o", tmp_path / "d.jpg", status=2).stderr


def test_one_of_several_trees(write, tmp_path):
    both = write("both.nhx", PAPER[0].read_text() + PAPER[1].read_text())
    arguments = ["draw", both, *PAPER[2:], "-o", tmp_path / "d.svg"]
    assert "holds 2 trees, and only the first is drawn" in run(*arguments).stderr
    shown = " ".join(texts((tmp_path / "d.svg").read_text()))
    assert "shows 1 duplication," in shown and "Left out: both.nhx holds 2 trees" in shown
    assert run(*arguments, "--tree", 2).stderr == ""
    assert "shows 2 duplications," in " ".join(texts((tmp_path / "d.svg").read_text()))
    assert "a number from 1 to 2" in failure(*arguments, "--tree", 3)


def test_a_family_of_a_run(tmp_path):
    run("draw", DATA / "genome/notung", "--tree", "OG0002", "-o", tmp_path / "d.svg")
    (tree,) = plr_tool.read(DATA / "genome/notung/OG0002.nwk.reconciled.0")
    shown = texts((tmp_path / "d.svg").read_text())
    assert {text for text in shown if "_g" in text and " " not in text} == set(tree.genes)


def test_past_the_limit_events_are_counted_and_it_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(embedding, "ROWS_ALONE", 20)
    assert "the limit is 20" in run("draw", NOTUNG, "-o", tmp_path / "d.svg").stderr
    assert "dupl." in texts((tmp_path / "d.svg").read_text())


def test_marks_and_svg_text():
    (tree,) = plr_tool.read(NOTUNG)
    marked = output.svg(
        embedding.plate(Lineages.of(tree), marks={tree.root: Mark("0.4", meaning="weak")})
    )
    assert set(texts(marked)) - set(texts(drawing.svg(tree))) == {"0.4", "weak"}


@pytest.mark.parametrize("seed", range(10))
def test_each_node_is_found_among_the_lineages(write, seed):
    _, species, family = naive.random_family(seed, trees=1)
    species_file = write("s", naive.species_newick(species))
    (tree,) = plr_tool.read(write("t", naive.nhx(family[0])), species=species_file)
    lineages = Lineages.of(tree)
    assert (lineages.history.event[lineages.node_in_history] == tree.event).all()
    assert (lineages.history.species[lineages.node_in_history] == tree.species).all()


def test_users_text_stays_text(write, tmp_path):
    hostile = "</svg><script>$x$ --></script>"
    tree = write("t.nhx", PAPER[0].read_text().replace("a[&&", f"'{hostile}'[&&"))
    run("draw", f"{hostile}={tree}", *PAPER[2:], "-o", tmp_path / "d.html")
    with opened(tmp_path / "d.html") as page:
        assert page.locator("script").count() == 1 and hostile in page.inner_text("h1")
        assert page.locator("svg text", has_text="</svg><scr").count() == 1
