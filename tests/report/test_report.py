import json
import random
import re
import shutil
import subprocess
from collections import Counter
from xml.etree import ElementTree

import naive
import pytest
from browsing import check_layout, opened
from running import DATA, PAPER, PROGRAMS, compared, failure, run

from plr_tool.report.drawings import folding, pair_in_species

THREE = [DATA / "fam30/dtl" / name for name in PROGRAMS]
HOSTILE = ["<script>alert(1)</script>", "</svg>", "$x$", "{{7*7}}", "--> & 'q\""]


@pytest.fixture(scope="module")
def thirty(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    return path, compared(*THREE, "--report", path, "--measures", "rf")


def simulated(write, *options):
    return write("drawn.nhx", run("simulate", "--no-losses", *options).stdout)


def test_it_opens_with_the_answer_even_as_source_text(thirty):
    opening = thirty[0].read_text().partition("-->")[0]
    assert (
        opening.startswith("<!--")
        and "PLR 4.33" in " ".join(opening.split())
        and "browser" in opening
    )


def test_pointing_and_focus_light_the_correspondent(tmp_path):
    run("compare", *PAPER, "--report", tmp_path / "r.html")
    with opened(tmp_path / "r.html") as page:
        # The paper's example: x1, over c and d, corresponds to the other root, one edge away.
        page.locator(".spot[data-key=a5]").hover()
        assert page.locator(".spot.lit").get_attribute("data-key") == "b6"
        assert re.search(
            r"duplication in z1.*duplication in z0.*Path 1, label 0", page.inner_text(".readout")
        )
        page.mouse.move(0, 0)
        page.locator(".spot").first.focus()
        page.keyboard.press("Tab")
        assert page.evaluate("document.activeElement.classList.contains('pointed')")
        assert page.locator(".spot.lit").count() == 1


def test_choosing_a_dispute_lights_it_in_both_drawings(thirty):
    with opened(thirty[0]) as page:
        article = page.locator("article:visible")
        first, second = article.locator("li").all()
        for number, choose in (("2", second.click), ("1", lambda: first.press("Enter"))):
            choose()
            for figure in article.locator(".disputes figure").all():
                lit = figure.locator(".halo.lit").all()
                assert {halo.get_attribute("data-dispute") for halo in lit} == {number}
            assert article.locator(".readout").inner_text().startswith(f"{number} At the ancestor")


def test_pair_choice_sorting_and_sums(thirty):
    path, table = thirty
    with opened(path) as page:
        for row in table:
            page.select_option("select", label=f"{row['a']} and {row['b']}")
            (article,) = page.locator("article:visible").all()
            assert article.locator("h3").inner_text() == f"{row['a']} and {row['b']}"
            costs = re.findall(r"cost ([\d.]+)", " ".join(article.locator("li").all_inner_texts()))
            assert sum(map(float, costs)) == pytest.approx(float(row["plr"]), rel=1e-2)
            article.locator("summary").click()
            for column, key in ((6, "d_path"), (7, "d_lbl"), (8, "plr")):
                cells = article.locator(f".nodes tbody td:nth-child({column})").all_inner_texts()
                assert sum(map(float, cells)) == pytest.approx(float(row[key]), rel=1e-4)
            drawn = [
                re.search(r"Path (\d+), label (\d)", text)
                for text in article.locator(".spot").all_text_contents()
            ]
            assert [sum(int(one[k]) for one in drawn) for k in (1, 2)] == [
                int(row["d_path"]),
                int(row["d_lbl"]),
            ]
            counts = list(map(int, article.locator(".confusion td.number").all_inner_texts()))
            assert sum(counts) - sum(counts[::4]) == int(row["d_lbl"])
            assert f"the whole tree has {row['d_path']}." in article.inner_text()
        sizes = sorted(article.locator(".nodes tbody td:nth-child(3)").all_inner_texts(), key=int)
        assert sizes[0] != sizes[-1]
        for expected in (sizes, sizes[::-1]):
            article.get_by_role("button", name="Genes").click()
            assert article.locator(".nodes tbody td:nth-child(3)").all_inner_texts() == expected


def test_without_scripts_every_pair_shows(thirty):
    with opened(thirty[0], scripts=False) as page:
        assert page.locator("article:visible").count() == 3
        assert page.locator("select:visible").count() == 0


@pytest.mark.parametrize("family", ["fam8", "fam30"])
def test_no_labels_overlap(tmp_path, family):
    run(
        "compare",
        DATA / family / "dl/notung.ntg",
        *(DATA / family / "dtl" / name for name in PROGRAMS[1:]),
        "--report",
        tmp_path / "r.html",
    )
    check_layout(tmp_path / "r.html")


def test_no_labels_overlap_at_1000_genes(tmp_path, corpus):
    folder = corpus / "programs/same-family/fam1000/dtl"
    run(
        "compare",
        folder / "ranger.txt",
        folder / "eccetera.recPhyloXML",
        "--report",
        tmp_path / "r.html",
    )
    check_layout(tmp_path / "r.html")


def test_large_trees_are_summarised_and_say_so(write, tmp_path):
    trees = simulated(write, "--species-count", 60, "--max-genes", 4, "--count", 3)
    (row, *_) = compared(trees, "--report", tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text()
    assert int(row["genes"]) > 140 and len(text) < 5e6
    assert (
        "too large to draw whole" in text
        and "too many to draw one by one" in text
        and "A wedge is a folded clade" in text
    )
    check_layout(tmp_path / "r.html")


@pytest.mark.parametrize("shape", ["binary", "star"])
def test_branches_of_a_folded_species_tree_keep_their_true_costs(write, tmp_path, shape):
    rng = random.Random(1)
    species = naive.random_species(rng, 100)
    if shape == "star":
        species = naive.Node(species.name, species.leaves(), length=1.0)
    homes = naive.random_genes(rng, species, 300)
    family = [naive.random_reconciliation(rng, species, homes, transfers=True) for _ in range(2)]
    expected = Counter()
    for source, target in (family, family[::-1]):
        genes = {leaf.name: leaf for leaf in target.leaves()}
        for node in source.nodes():
            mate = naive.lca([genes[name] for name in node.clade()])
            expected.update(set(node.species.ancestors()) ^ set(mate.species.ancestors()))
    by_name = {node.name: node for node in species.nodes()}

    inputs = [write(f"t{k}", naive.nhx(tree)) for k, tree in enumerate(family)]
    options = ["-s", write("s", naive.species_newick(species)), "--report", tmp_path / "r.html"]
    run("compare", *inputs, *options)
    check_layout(tmp_path / "r.html")
    with opened(tmp_path / "r.html") as page:
        texts = page.locator("figure:has-text('Path cost per') text").all_text_contents()
    pattern = r"([^|:]+)(?:: [^|]+)?(?:\|(\d+))?(?:\|\((\d+) inside\))?(?:\||$)"
    shown = [
        (name, int(own or 0), int(inside or 0))
        for name, own, inside in re.findall(pattern, "|".join(texts))
    ]
    assert 45 < len(shown) < 90 and any(" +" in text for text in texts)
    assert all(own == expected[by_name.get(name)] for name, own, _ in shown)
    assert sum(own + inside for _, own, inside in shown) == expected.total()


def test_agreement_is_folded_away_before_any_dispute(write, tmp_path, monkeypatch):
    monkeypatch.setattr(folding, "_MOST_TIPS", 16)
    monkeypatch.setattr(folding, "_FEWEST_TIPS", 2)
    monkeypatch.setattr(pair_in_species, "_MOST_TIPS", 13)
    rng = random.Random(2)
    species = naive.random_species(rng, 100)

    def copy(node):
        event = "S" if node.children else "extant"
        return naive.Node(f"g{node.name}", list(map(copy, node.children)), event, node)

    one, other = copy(species), copy(species)
    cherries = [node for node in other.nodes() if len(node.leaves()) == 2][::4][:4]
    for node in cherries:
        node.event = "D"
    inputs = [write(f"t{k}", naive.nhx(tree)) for k, tree in enumerate((one, other))]
    options = ["-s", write("s", naive.species_newick(species)), "--report", tmp_path / "r.html"]
    run("compare", *inputs, *options)
    with opened(tmp_path / "r.html") as page:
        branches, genes = (
            set(figure.locator("text").all_text_contents())
            for figure in page.locator(".disputes figure").all()
        )
        assert "Every disputed node is shown" in page.inner_text(".disputes")
    assert len(cherries) == 4
    assert {node.species.name for cherry in cherries for node in cherry.nodes()} <= branches
    assert {name for cherry in cherries for name in cherry.clade()} <= genes


def test_many_samples(write, tmp_path):
    trees = simulated(write, "--species-count", 3, "--max-genes", 2, "--count", 60)
    run("compare", trees, "--report", tmp_path / "r.html", "--detail", "drawn.nhx#7", "drawn.nhx#2")
    check_layout(tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text()
    assert re.findall("<h3>(.*)</h3>", text) == ["drawn.nhx#7 and drawn.nhx#2"]
    assert "Map of the trees" in text and "1 of the 1,770 pairs" in text
    rows = [
        list(map(float, line.split("\t")[1:]))
        for line in run("compare", trees, "--matrix", "-").stdout.splitlines()[1:]
    ]
    named = int(re.search(r"Its mean PLR.*?<td>drawn.nhx#(\d+)", text, re.DOTALL)[1])
    assert sum(rows[named - 1]) == pytest.approx(min(map(sum, rows)))


@pytest.mark.parametrize("seed", range(6))
def test_odd_trees_are_drawn(write, tmp_path, seed):
    rng, species, family = naive.random_family(seed + 20, trees=2)
    genes = sorted(family[0].clade())
    family[1] = naive.naive_restriction(
        family[1], rng.sample(genes, 1 if seed == 0 else len(genes) * 2 // 3 + 1)
    )
    inputs = [write(f"t{k}", naive.nhx(tree)) for k, tree in enumerate(family)]
    options = [["--ldr"], ["--path", "lengths"], ["--alpha", "0"]][seed % 3]
    run(
        "compare",
        *inputs,
        "-s",
        write("s", naive.species_newick(species)),
        "--shared-genes",
        *options,
        "--report",
        tmp_path / "r.html",
    )
    assert "face to face" in (tmp_path / "r.html").read_text()


def test_users_text_stays_text(write, tmp_path):
    def hostile(path):
        text = path.read_text().replace("z2", "$z$<b>")
        for gene, name in zip("abcd", HOSTILE[1:], strict=True):
            text = text.replace(f"{gene}[&&", "'" + name.replace("'", "''") + "'[&&")
        return write(path.name, text)

    one, other = hostile(PAPER[0]), hostile(PAPER[1])
    names = write("names.json", json.dumps({str(one): HOSTILE[0], str(other): HOSTILE[4]}))
    arguments = ["compare", one, other, "-s", hostile(PAPER[3]), "--names", names]
    run(*arguments, "--report", tmp_path / "r.html", "--figure", tmp_path / "f.svg")
    expected = {*HOSTILE, "$z$<b>"}
    with opened(tmp_path / "r.html") as page:
        assert expected <= set(page.locator("svg text").all_text_contents())
        assert page.locator("script").count() == 1 and page.inner_text("body").startswith("Summary")
    lines = ElementTree.parse(tmp_path / "f.svg").iterfind(".//{*}text")
    drawn = " ".join(line.text for line in lines)
    assert all(label in drawn for label in expected)
    if shutil.which("pdftotext"):
        run(*arguments, "--figure", tmp_path / "f.pdf")
        text = subprocess.check_output(["pdftotext", tmp_path / "f.pdf", "-"], text=True)
        assert all(label in text for label in expected)


def test_figure_kinds(tmp_path):
    for name, start in (("f.PNG", b"\x89PNG"), ("f.pdf", b"%PDF")):
        run("compare", *PAPER, "--figure", tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    assert b"/Count 3" in (tmp_path / "f.pdf").read_bytes()
    run("compare", *PAPER, "--figure", tmp_path / "f.jpg", status=2)


def test_an_unknown_pair_leaves_no_output(tmp_path):
    assert "not among g1.nhx, g2.nhx" in failure(
        "compare", *PAPER, "--report", tmp_path / "r", "--detail", "g1.nhx", "x"
    )
    assert list(tmp_path.iterdir()) == []
