"""Supports on a drawing, and the clades that it folds."""

import random
from xml.etree import ElementTree

import naive
import numpy as np
import pytest
from browsing import check_layout, opened
from running import DATA, PROGRAMS, run

import plr_tool
from plr_tool.report.drawings.shown_species import ShownSpecies
from plr_tool.report.wording import support_text


def drawn(tmp_path, *arguments):
    run("draw", *arguments, "-o", tmp_path / "d.svg")
    return [one.text for one in ElementTree.parse(tmp_path / "d.svg").iterfind(".//{*}text")]


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (2 / 3, "0.67"),
        (0.4996, "0.49"),
        (0.7999, "0.79"),
        (0.1 + 0.7, "0.80"),
        (0.949, "0.94"),
        (0.999, "0.99"),
        (1, "1.00"),
    ],
)
def test_a_support_is_rounded_but_never_up_to_a_threshold(share, text):
    assert support_text(share) == text


@pytest.mark.parametrize("target", ["nhx", "recphyloxml", "phyloxml"])
def test_a_consensus_file_is_drawn_with_its_supports(target, tmp_path):
    inputs = [DATA / "fam30/dtl" / name for name in PROGRAMS]
    options = ["--to", target, "-o", tmp_path / "c", "--support", tmp_path / "s.tsv"]
    run("consensus", *inputs, *options)
    header, *table = (line.split("\t") for line in (tmp_path / "s.tsv").read_text().splitlines())
    supports = [
        float(row[header.index("recipient_support")].replace("NA", "") or row[9]) for row in table
    ]
    expected = sorted(f"{one:.2f}" for one in supports if one < 1)
    shown = drawn(tmp_path, tmp_path / "c", "-s", DATA / "species.nwk")
    assert "0.67" in expected and sorted(one for one in shown if one.startswith("0.")) == expected


@pytest.mark.parametrize(
    ("inner", "root", "numbers", "remark"),
    [
        (":B=79.6", ":B=100", ["79"], "has no ring has a support of 100."),
        (":B=100", "", [], "except the root"),
        ("", ":B=1", ["1.00"], "A node without a ring has none"),
        (":B=950", "", ["950"], "on an unknown scale"),
    ],
)
def test_scales_and_missing_supports(inner, root, numbers, remark, write, tmp_path):
    text = f"((a[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=X:D=N{inner}],c[&&NHX:S=C])[&&NHX:S=R:D=N{root}];"
    shown = drawn(tmp_path, write("t.nhx", text), "-s", write("s.nwk", "((A,B)X,C)R;"))
    assert [one for one in shown if one.replace(".", "").isdigit()] == numbers
    assert remark in " ".join(shown)


def test_orthofinders_doubtful_duplications_are_marked(corpus, tmp_path):
    folder = corpus / "runs/orthofinder-fungi"
    table = next(folder.rglob("Duplications.tsv")).read_text().splitlines()
    supports = {float(row.split("\t")[3]) for row in table if row.startswith("OG0000010")}
    shown = drawn(tmp_path, folder, "--tree", "OG0000010")
    assert {float(one) for one in shown if one[:2] in ("0.", "1.")} == supports - {1} != set()
    assert "Only duplications have a support" in " ".join(shown)


@pytest.mark.parametrize("seed", range(30))
def test_folding_keeps_what_is_entered_and_accounts_for_every_species(seed, write):
    rng = random.Random(seed)
    newick = naive.species_newick(naive.random_species(rng, rng.randint(2, 60)))
    tree = plr_tool.read_species(write("s.nwk", newick))
    nodes = rng.sample(range(tree.size), rng.randint(1, min(tree.size, 6)))
    shown = ShownSpecies.around(tree, np.isin(np.arange(tree.size), nodes))
    assert shown.drawn[nodes].all() and shown.shape.size <= 8 * len(nodes)
    assert shown.hidden_species.sum() + shown.drawn[tree.leaves].sum() == len(tree.leaves)
    assert shown.shape.is_leaf[shown.hidden_species > 0].all()
    for a in nodes:
        for b in nodes:
            assert shown.shape.lca(*shown.shown_as[[a, b]]) == shown.shown_as[tree.lca(a, b)]


def test_a_small_family_in_a_large_tree_fits_a_narrow_panel(corpus, tmp_path):
    source = corpus / "wild/aidB.uml_rec"
    run("draw", source, "-o", tmp_path / "d.html")
    check_layout(tmp_path / "d.html")
    with opened(tmp_path / "d.html") as page:
        page.set_viewport_size({"width": 692, "height": 900})
        box = page.locator("svg.drawing").bounding_box()
        shown = page.locator("svg.drawing text").all_text_contents()
    assert box["x"] + box["width"] <= 692 and box["height"] < 500
    assert {"OS1_00796", "BS3_01981", "BS4", "AD-606-A17"} <= set(shown)
    assert not any("…" in text for text in shown)
