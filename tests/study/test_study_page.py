"""The study's page in a real browser, the way a user goes through it."""

import html
import re
from collections import Counter, defaultdict
from urllib.parse import quote

import dendropy
import pytest
from browsing import OVERLAPS, chromium, opened
from lxml import etree
from playwright.sync_api import expect
from running import DATA, rows, run

from plr_tool.report.pages.study import data

GENOME, ALE = DATA / "genome", DATA / "posterior/ale"
PROGRAMS = [GENOME / name for name in ("notung", "ranger", "eccetera")]
INPUTS = [*PROGRAMS, "-s", GENOME / "species.nwk"]
KINDS = ("duplications", "transfers_in", "transfers_out", "losses", "originations", "presence")


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("programs")
    (folder / "notes.tsv").write_text("family\tproduct\nOG0002\tDNA ligase\nOG0003\tporin\n")
    options = ["--reference", GENOME / "truth", "--annotations", folder / "notes.tsv"]
    run("study", *INPUTS, *options, "-o", folder / "study")
    return folder / "study"


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples") / "study"
    run("study", ALE, "-o", folder)
    return folder


def settled(page):
    expect(page.locator("body")).not_to_have_attribute("aria-busy", "true")


def visit(page, **address):
    target = "&".join(f"{key}={quote(str(value), safe='')}" for key, value in address.items())
    page.evaluate("(hash) => { location.hash = hash; }", target)
    settled(page)


def saved(page, part, what="TSV"):
    settled(page)
    page.wait_for_timeout(110)  # Chromium drops the eleventh download within a second
    with page.expect_download() as download:
        page.locator(part).get_by_role("button", name=f"Save as {what}").first.click()
    return download.value.path().read_text(encoding="utf-8")


def listed(page):
    """The cells of the first list in the panel beside the species tree."""
    lines = page.locator("#species-panel .list").first.locator("tbody tr").all_inner_texts()
    return [line.split("\t")[:2] for line in lines]


def test_from_a_gene_to_its_family_a_branch_and_a_saved_list(programs):
    gene = next(
        row["gene_1"] for row in rows(programs / "support.tsv") if row["family"] == "OG0002"
    )
    per_family = rows(run("events", *INPUTS, "--per-family").stdout)
    branch = next(
        row["shown_as"]
        for row in per_family
        if row["family"] == "OG0002" and row["duplications"] != "0"
    )
    with opened(programs / "report.html") as page:
        page.keyboard.press("/")
        page.keyboard.type(gene.lower())
        page.locator("#families-list").get_by_role("link", name="OG0002").click()
        expect(page.locator("#family-annotations")).to_have_text("product: DNA ligase")
        expect(page.locator("#gene-tree [aria-current] text").first).to_have_text(gene)
        assert f"#family=OG0002&gene={gene}" in page.url

        page.locator("#family-species text").get_by_text(branch, exact=True).click()
        page.get_by_role("link", name=f"All families in {branch}").click()
        page.get_by_label("Least support").select_option("0.05")
        table = rows(saved(page, "#species-panel"))
        methods = [path.name for path in PROGRAMS]
        found = {
            (row["family"], one): row[one] for row in table for one in methods if row[one] != "0"
        }
        assert found == {
            (row["family"], row["method"]): row["duplications"]
            for row in per_family
            if row["shown_as"] == branch and row["duplications"] != "0"
        }
        for row in table:
            assert float(row["All methods"]) == round(
                sum(row[one] != "0" for one in methods) / 3, 3
            )

        page.go_back()
        expect(page.locator("#family-name")).to_be_visible()
        page.get_by_role("link", name="Families", exact=True).click()
        assert saved(page, "#families") == (programs / "families.tsv").read_text()


def test_the_numbers_of_every_branch_and_route_equal_the_tables(samples, tmp_path):
    routes = tmp_path / "routes.tsv"
    per_family = rows(run("events", ALE, "--per-family", "--transfers", routes).stdout)

    def expected(table, column):
        return {
            row["family"]: round(float(row[column]), 3)
            for row in table
            if float(row[column]) >= 0.05
        }

    with opened(samples / "report.html") as page:
        for number, total in enumerate(rows(samples / "branches.tsv")):
            own = [row for row in per_family if row["species"] == total["species"]]
            for kind in KINDS[number % 2 :: 2]:
                visit(page, branch=total["species"], event=kind, support=0.05)
                assert {family: float(value) for family, value in listed(page)} == expected(
                    own, kind
                )
                said = re.search(r"In all: ([\d.]+\d|\d)", page.inner_text("#species-panel"))[1]
                assert float(said) == round(float(total[kind]), 3)
        for route in rows(samples / "transfers.tsv")[:6]:
            own = [
                row
                for row in rows(routes)
                if (row["donor"], row["recipient"]) == (route["donor"], route["recipient"])
            ]
            visit(page, **{"from": route["donor"], "to": route["recipient"], "support": 0.05})
            assert (
                {family: float(value) for family, value in listed(page)}
                == expected(own, "transfers")
                != {}
            )


def clades_of(folder):
    """For each branch by `shown_as`, the `species` of all branches in its clade."""
    in_tables = {row["shown_as"]: row["species"] for row in rows(folder / "branches.tsv")}
    tree = dendropy.Tree.get(
        path=folder / "species.nwk", schema="newick", preserve_underscores=True
    )
    names = {node: node.label or node.taxon.label for node in tree}
    return {names[top]: {in_tables[names[one]] for one in top.preorder_iter()} for top in tree}


@pytest.mark.parametrize("study", ["samples", "programs"])
def test_a_route_between_clades_sums_each_family(request, tmp_path, study):
    folder, table = request.getfixturevalue(study), tmp_path / "routes.tsv"
    inputs = [ALE] if study == "samples" else [*INPUTS, GENOME / "truth"]
    run("events", *inputs, "--per-family", "--transfers", table)
    clades, rivals = clades_of(folder), [path.name for path in PROGRAMS]
    largest = sorted(clades, key=lambda name: -len(clades[name]))[:4]
    with opened(folder / "report.html") as page:
        for donor, recipient in zip(largest, [largest[0], *largest[:0:-1]], strict=True):
            sums = defaultdict(Counter)
            for row in rows(table):
                if row["donor"] in clades[donor] and row["recipient"] in clades[recipient]:
                    sums[row["family"]][row["method"]] += float(row["transfers"])
            sums = {name: own for name, own in sums.items() if set(own) != {"truth"}}
            visit(page, **{"from": donor, "to": recipient, "clades": "", "support": 0})
            found = rows(saved(page, "#species-panel"))
            assert sorted(row["family"] for row in found) == sorted(sums)
            for row in found:
                own = sums[row.pop("family")]
                assert (row.pop("donor"), row.pop("recipient")) == (donor, recipient)
                own["All methods"] = sum(min(own[one], 1) for one in rivals) / 3
                row.pop("product", None)
                assert {name: float(row[name]) for name in row} == {
                    name: round(own[name], 3) for name in row
                }


def test_a_branch_lists_all_its_routes_and_saves_the_names_of_the_tables(samples):
    shown = {row["species"]: row["shown_as"] for row in rows(samples / "branches.tsv")}
    routes = rows(samples / "transfers.tsv")
    rarest = routes[-1]
    assert float(rarest["transfers"]) < 0.05
    with opened(samples / "report.html") as page:
        visit(page, branch=rarest["recipient"], event="transfers_in")
        found = rows(saved(page, "#species-panel .list:has(table[aria-label^='Transfers into'])"))
    assert any(row["donor"].isdigit() for row in found)
    assert sorted(tuple(row.values()) for row in found) == sorted(
        (shown[row["donor"]], shown[row["recipient"]], row["transfers"])
        for row in routes
        if row["recipient"] == rarest["recipient"]
    )


def test_a_full_page_says_on_the_list_that_it_lacks_rare_routes(samples, tmp_path, monkeypatch):
    monkeypatch.setattr(data, "MOST_MEGABYTES", 0)
    assert "routes with a count under 0.05" in run("study", ALE, "-o", tmp_path / "out").stderr
    root = rows(samples / "branches.tsv")[0]["species"]
    total = sum(float(row["transfers"]) for row in rows(samples / "transfers.tsv"))
    for folder in (samples, tmp_path / "out"):
        with opened(folder / "report.html") as page:
            visit(page, **{"from": root, "to": root, "clades": "", "support": 0})
            text, shown = page.inner_text("#species-panel"), sum(float(n) for _, n in listed(page))
        assert f"In all: {total:g} " in text
        assert ("count under 0.05" in text) == (shown < total - 1e-6) == (folder != samples)


def test_the_search_finds_the_ancestor_of_any_two_species(programs):
    tree = dendropy.Tree.get(path=GENOME / "species.nwk", schema="newick", rooting="force-rooted")
    with opened(programs / "report.html") as page:
        for pair in (["Senterica", "Ecoli"], ["Hpylori", "Vcholerae"], ["Vcholerae", "Hpylori"]):
            name = tree.mrca(taxon_labels=pair).label
            page.fill("#search", f"LCA({pair[0]}, {pair[1].lower()})")
            expect(page.locator("#families-list a")).to_have_text([name])
            expect(page.locator("#families-list")).to_contain_text(f"{name} is the ancestor of")
            page.keyboard.press("Enter")
            expect(page.locator("#species-panel h2")).to_have_text(name)


def test_three_clicks_tell_what_moved_from_one_species_to_another(programs):
    moved = [
        row
        for row in rows(programs / "events.tsv")
        if row["event"] == "transfer" and row["method"] != "truth"
    ]
    route = moved[0]["species"], moved[0]["recipient"]
    with opened(programs / "report.html") as page:
        page.get_by_role("link", name="What moved from A to B?").click()
        for name in route:
            page.locator("#species-tree text").get_by_text(name, exact=True).click()
            settled(page)
        assert {family for family, _ in listed(page)} == {
            row["family"] for row in moved if (row["species"], row["recipient"]) == route
        }


def test_a_family_shows_the_supports_and_relations_of_the_tables(samples):
    relations = rows(run("orthologs", samples / "consensus.nhx").stdout)
    seen = set()
    with opened(samples / "report.html") as page:
        for family in rows(samples / "families.tsv"):
            name = family["family"]
            nodes = [row for row in rows(samples / "support.tsv") if row["family"] == name]
            visit(page, family=name)
            texts = page.locator("#gene-tree .drawing text").all_text_contents()
            drawn = [
                float(text.rstrip("?")) for text in texts if re.fullmatch(r"\d\.\d\d\??", text)
            ]
            column = {"transfer": "recipient_support"}
            assert sorted(drawn) == sorted(
                round(float(row[column.get(row["event"], "support")]), 2) for row in nodes
            )
            assert sum(text.endswith("?") for text in texts) == int(family["doubtful"])

            for gene in sorted({row["gene_2"] for row in nodes})[:5]:
                visit(page, family=name, gene=gene)
                found = {row["gene"]: row["relation"] for row in rows(saved(page, "#family-genes"))}
                assert found == {
                    row[other]: row["relation"]
                    for row in relations
                    for own, other in (("gene_1", "gene_2"), ("gene_2", "gene_1"))
                    if (row["family"], row[own]) == (name, gene)
                }
                seen.update(found.values())
    assert seen == {"ortholog", "paralog", "xenolog"}


def test_a_method_shows_its_own_tree_and_its_disputes_with_the_reference(programs):
    far = max(
        (row for row in rows(programs / "distances.tsv") if row["a"] == "truth"),
        key=lambda row: float(row["plr"]),
    )
    with opened(programs / "report.html") as page:
        visit(page, family=far["family"])
        page.locator("#family-tabs").get_by_role("link", name=far["b"]).click()
        disputes = rows(saved(page, "#family-findings"))
        assert sum(float(row["Cost"]) for row in disputes) == pytest.approx(
            float(far["plr"]), abs=0.01
        )
        page.locator("#family-findings tbody a").first.click()
        expect(page.locator("#family-readout")).to_contain_text(disputes[0]["Dispute"])


def test_drawings_fit_a_narrow_panel_and_are_saved_clean(programs, samples):
    for folder in (programs, samples):
        with opened(folder / "report.html") as page:
            for address in (
                {"species": ""},
                {"families": ""},
                *({"family": row["family"]} for row in rows(folder / "families.tsv")),
            ):
                visit(page, **address)
                assert page.evaluate(OVERLAPS) == []
                assert page.evaluate("document.documentElement.scrollWidth") <= 700
            drawing = etree.fromstring(saved(page, "#gene-tree", "SVG").encode())
            tags = Counter(etree.QName(element).localname for element in drawing.iter())
            assert set(tags) <= {"svg", "g", "path", "rect", "circle", "text"}
            assert not drawing.xpath("//@class | //@href | //@tabindex")
            assert rows(folder / "support.tsv")[-1]["gene_1"] in list(drawing.itertext())


def test_a_large_tree_is_drawn_as_it_is_scrolled_and_saved_whole(tmp_path, write):
    clades = [f"g{number:03}[&&NHX:S=A]" for number in range(512)]
    while len(clades) > 1:
        clades = [
            f"({a},{b})[&&NHX:S=A:D=Y]" for a, b in zip(clades[::2], clades[1::2], strict=True)
        ]
    run(
        "study",
        write("big.nhx", clades[0] + ";"),
        "-s",
        write("s.nwk", "(A,B)x;"),
        "-o",
        tmp_path / "out",
    )
    with opened(tmp_path / "out/report.html") as page:
        visit(page, family="big", gene="g400")
        names = page.locator("#gene-tree .drawing text")
        expect(names.get_by_text("g401", exact=True)).to_be_in_viewport()
        expect(names.get_by_text("g511", exact=True)).to_have_count(0)
        page.locator("#gene-tree .frame").evaluate(
            "(frame) => frame.scrollTo(0, frame.scrollHeight)"
        )
        expect(names.get_by_text("g511", exact=True)).to_be_visible()
        assert len(re.findall(r">g\d+<", saved(page, "#gene-tree", "SVG"))) == 512


def test_the_keyboard_sorts_a_list_and_walks_a_tree(programs):
    largest = max(rows(programs / "families.tsv"), key=lambda row: int(row["genes"]))["family"]
    with opened(programs / "report.html") as page:
        visit(page, families="")
        page.get_by_role("button", name="Genes").press("Enter")
        page.locator("#families tbody a").first.press("Enter")
        expect(page.locator("#family-name")).to_have_text(largest)
        page.locator("#gene-tree button").press("Tab")
        for key in ("ArrowDown", "ArrowDown", "Enter"):
            page.keyboard.press(key)
        second = page.locator("#gene-tree text[font-size='12']").nth(1).text_content()
        expect(page.locator("#family-readout")).to_contain_text(f"In this tree, {second} has")
        page.fill("#search", "ligase dna")
        page.keyboard.press("Enter")
        expect(page.locator("#family-name")).to_have_text("OG0002")
        visit(page, family="nowhere")
        expect(page.locator("#trouble")).to_contain_text("no family “nowhere”")


def test_a_frame_that_forbids_downloads_offers_the_text(programs):
    source = html.escape((programs / "report.html").read_text(encoding="utf-8"))
    with chromium() as browser:
        outer = browser.new_page()
        outer.set_content(
            f'<iframe sandbox="allow-scripts" width="690" height="700" srcdoc="{source}"></iframe>'
        )
        page = outer.frame_locator("iframe")
        page.get_by_role("link", name="Show me my family").click()
        page.get_by_role("link", name="OG0003").click()
        expect(page.locator("#gene-tree .drawing")).to_be_visible()
        page.get_by_role("button", name="Back").click()
        page.get_by_role("button", name="Save as TSV").click()
        expect(page.locator("#saved")).to_contain_text("download the whole page")
        assert page.locator("#saved-text").input_value() == (programs / "families.tsv").read_text()


def test_the_overview_reads_without_scripts(programs):
    best = rows(programs / "summary.tsv")[0]
    with opened(programs / "report.html", scripts=False) as page:
        assert best["method"] in page.inner_text(".answer")
        assert "notung" in page.inner_text(".account >> nth=1")
        first = page.locator("table", has_text="95% interval").locator("tbody td").all_inner_texts()
        assert first[:3] == [best["method"], "1", f"{float(best['plr_mean']):.3g}"]
        assert "/test-data/" not in page.content()


def test_names_and_annotations_stay_text(tmp_path, write):
    tag, gene, family = "</script><img src=x>&amp;", "=<b>1</b>&#", "<i>f&a=%41"
    write(f"run/{family}.nhx", f"('{gene}'[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=x:D=Y];")
    notes = write("notes.tsv", f"gene\t{tag}\n{gene}\t@{tag}\n")
    method = f"--><u>m={tmp_path / 'run'}"
    run(
        "study",
        "-s",
        write("s.nwk", "(A,B)x;"),
        "--annotations",
        notes,
        "-o",
        tmp_path / "out",
        "--",
        method,
    )
    with opened(tmp_path / "out/report.html") as page:
        page.locator("#overview").get_by_role("link", name=family).click()
        expect(page.locator("#family-annotations")).to_have_text(f"{tag}: @{tag}")
        assert rows(saved(page, "#family-genes"))[0] == {
            "gene": f"'{gene}",
            "species": "A",
            tag: f"'@{tag}",
        }
        assert gene in etree.fromstring(saved(page, "#gene-tree", "SVG").encode()).itertext()
        page.fill("#search", "<img")
        expect(page.locator("#families tbody tr")).to_have_count(1)
        assert page.locator("img, i, u").count() == 0


def test_a_full_page_keeps_the_lists_and_the_most_disputed_families(tmp_path, monkeypatch):
    monkeypatch.setattr(data, "MOST_MEGABYTES", 0)
    monkeypatch.setattr(data, "_LEAST_FAMILIES", 2)
    assert (
        "only the 2 most disputed of 6 families"
        in run("study", *INPUTS, "-o", tmp_path / "out").stderr
    )
    families = sorted(rows(tmp_path / "out/families.tsv"), key=lambda row: -float(row["plr"]))
    with opened(tmp_path / "out/report.html") as page:
        expect(page.locator("#overview")).to_contain_text("Left out: the page is full")
        for rank, row in enumerate(families):
            visit(page, family=row["family"])
            assert page.is_visible("#gene-tree") == (rank < 2) != page.is_visible("#family-absent")
        visit(page, families="")
        expect(page.locator("#families tbody tr")).to_have_count(6)
