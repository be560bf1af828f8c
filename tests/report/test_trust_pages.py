"""The pages of `consensus` and `events`."""

import random
import shutil

import naive
import pytest
from browsing import check_layout, opened
from running import DATA, rows, run

HOSTILE = "<b>$x$&amp;"
SPECIES = "((A,B)X,(C,D)Y)R;"
AB = "(a[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=X:D={}]"


def moved(recipient, duplicated="N"):
    return f"({AB.format(duplicated)},c[&&NHX:S=C])[&&NHX:S=X:H=Y@X@{recipient}];\n"


def table_rows(page, caption):
    table = page.locator("table", has=page.locator("caption", has_text=caption)).first
    return [row.locator("td").all_inner_texts() for row in table.locator("tbody tr").all()]


def test_doubtful_nodes_are_marked_and_listed_with_their_rivals_and_backers(write, tmp_path):
    other_clade = "((a[&&NHX:S=A],c[&&NHX:S=C])[&&NHX:S=A:H=Y@A@C],b[&&NHX:S=B])[&&NHX:S=X:D=N];"
    inputs = [
        f"{HOSTILE}={write('1.nhx', moved('C'))}",
        f"two={write('2.nhx', moved('C', 'Y'))}",
        f"ale={write('3.nhx', moved('C') + moved('Y') * 2 + other_clade)}",
    ]
    run("consensus", *inputs, "-s", write("s.nwk", SPECIES), "--report", tmp_path / "r.html")
    with opened(tmp_path / "r.html", scripts=False) as page:
        assert "0 of 2 nodes have a support of 0.8 or more" in page.inner_text(".answer")
        assert table_rows(page, "Doubtful nodes") == [
            [
                "a, b (2 genes)",
                "0.58",
                f"speciation in X ({HOSTILE}, 3 of 4 in ale)",
                "duplication in X (two); a clade only with c (1 of 4 in ale)",
            ],
            [
                "a, c (3 genes)",
                "0.75",
                f"transfer from X to C ({HOSTILE}, two, 1 of 4 in ale)",
                "transfer from X to Y (2 of 4 in ale); speciation in X (1 of 4 in ale)",
            ],
        ]
        assert {"0.58", "0.75"} <= set(page.locator("svg.drawing text").all_text_contents())
        assert page.locator("b").count() == 0


def test_events_leads_with_the_widest_gap_on_the_families_that_all_have(tmp_path):
    genome = DATA / "genome"
    shutil.copytree(genome / "ranger", tmp_path / "ranger")
    gone = min((tmp_path / "ranger").iterdir())
    gone.unlink()
    inputs = [f"{HOSTILE}={genome / 'truth'}", tmp_path / "ranger", "-s", genome / "species.nwk"]
    table = rows(run("events", *inputs, "--per-family", "--report", tmp_path / "r.html").stdout)
    gaps = {}
    for row in (row for row in table if row["family"] != gone.stem):
        for name in ("duplications", "transfers_in", "transfers_out", "losses"):
            sign = 1 if row["method"] == "ranger" else -1
            gaps[name, row["species"]] = gaps.get((name, row["species"]), 0) + sign * int(row[name])
    widest = max(map(abs, gaps.values()))
    with opened(tmp_path / "r.html", scripts=False) as page:
        opening = page.inner_text("body").partition("on which the methods differ most")[0]
        assert "the 5 families that all methods have" in opening
        assert "ranger lacks 1 of 6 families" in opening
        tied = sum(abs(gap) == widest for gap in gaps.values())
        assert f"{tied} share the widest gap between methods, {widest}." in opening
        assert HOSTILE in page.locator("svg.drawing text").all_text_contents()


@pytest.mark.parametrize("command", ["consensus", "events"])
def test_500_species_stay_readable_and_small(command, write, tmp_path):
    rng = random.Random(1)
    species = naive.random_species(rng, 500)
    genes = naive.random_genes(rng, species, 90)
    trees = [naive.random_reconciliation(rng, species, genes, transfers=True) for _ in range(3)]
    inputs = [write(f"method{k}.nhx", naive.nhx(tree)) for k, tree in enumerate(trees)]
    outputs = ["--report", tmp_path / "r.html", "--figure", tmp_path / "f.svg"]
    run(command, *inputs, "-s", write("s.nwk", naive.species_newick(species)), *outputs)
    check_layout(tmp_path / "r.html")
    assert (tmp_path / "r.html").stat().st_size < 2_000_000
    assert "wedge" in (tmp_path / "f.svg").read_text()
