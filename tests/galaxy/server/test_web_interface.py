"""A new user's visits, by the pages and forms."""

import re
from contextlib import suppress

import pytest
from galaxy_tools import GALAXY
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect
from running import DATA, rows

RUNS = {"notung": "NOTUNG", "ranger": "RANGER-DTL", "eccetera": "ecceTERA"}


def follow(visitor, link):
    visitor.open()
    visitor.page.frame_locator("iframe#frame").get_by_role("link", name=link).click()


def upload(visitor, *paths):
    visitor.open()
    visitor.page.locator("#activity-upload").click()
    visitor.page.locator("#regular input[type=file]").set_input_files(paths)
    visitor.page.locator("#regular #btn-start").click()
    return visitor.finished(*(path.name for path in paths))


def offered(field):
    return " ".join(field.locator(".multiselect__option").all_text_contents())


def choose(field, name):
    """Pick a dataset in a field. Its list closes if Galaxy redraws the form meanwhile."""
    chosen = field.locator(".multiselect__tag, .multiselect__single").filter(has_text=name)
    option = field.locator(".multiselect__option", has_text=name).first
    expect(option).to_be_attached()
    for _ in range(10):
        if chosen.count():
            break
        with suppress(PlaywrightTimeout):
            if not option.is_visible():
                field.locator(".multiselect__select").first.click(timeout=10_000)
            option.click(timeout=10_000)
            field.page.keyboard.press("Escape")
            chosen.wait_for(timeout=10_000)
    expect(chosen).to_be_visible()


def test_from_one_zip_to_a_genes_family_and_a_saved_drawing(visitor):
    page = visitor.page
    upload(visitor, GALAXY / "test-data/ALE.zip")
    follow(visitor, "PLR study")
    runs = page.locator("#form-element-runs")
    expect(runs.locator(".multiselect__tag")).to_contain_text("ALE.zip")
    expect(runs).not_to_contain_text("optional")
    visitor.screenshot("study-form")
    page.locator("#execute").first.click()
    report, table = visitor.finished("Study of ALE.zip: page", "Study of ALE.zip: families")
    assert report["misc_info"].strip().startswith("Families read: 4 in ALE.")
    history = page.locator("#current-history-panel")
    expect(history.locator(".content-item")).to_have_count(4)

    sample = (DATA / "posterior/ale/s.nwk_fam31.ufboot.ale.uml_rec").read_text()
    gene = re.search(r"\((n\d+_g\d+)", sample)[1]
    visitor.open(f"/datasets/{report['id']}/preview")
    study = page.frame_locator("iframe#frame")
    expect(study.locator("#search")).to_be_visible()
    visitor.screenshot("study-overview")
    study.locator("#search").fill(gene)
    study.locator("#families-list").get_by_role("link", name="fam31").click()
    expect(study.locator("#family-name")).to_contain_text("fam31")
    expect(study.locator("#gene-tree [aria-current] text").first).to_have_text(gene)
    visitor.screenshot("study-family")

    with page.expect_download() as download:
        study.locator("#gene-tree").get_by_role("button", name="Save as SVG").click()
    assert f">{gene}<" in download.value.path().read_text()
    study.locator("#saved-close").click()
    study.get_by_role("link", name="Families", exact=True).click()
    with page.expect_download() as download:
        study.locator("#families").get_by_role("button", name="Save as TSV").click()
    visitor.screenshot("study-saved")
    assert download.value.path().read_text() == visitor.text(table)

    served = page.request.get(f"{visitor.url}/api/datasets/{report['id']}/display?to_ext=html")
    assert served.body().startswith(b"PK")  # as the manual says
    visitor.open("/?tool_id=plr_study")
    expect(runs.locator(".multiselect__tag")).to_contain_text("ALE.zip")
    assert "Study of" not in offered(runs)


def test_a_conflicting_species_tree_is_red_and_says_what_to_do(visitor, tmp_path):
    page, tree = visitor.page, tmp_path / "wrong.nwk"
    swapped = {"Ecoli": "Saureus", "Saureus": "Ecoli"}
    text = (DATA / "genome/species.nwk").read_text()
    tree.write_text(re.sub("Ecoli|Saureus", lambda found: swapped[found[0]], text))
    upload(visitor, GALAXY / "test-data/NOTUNG.zip", tree)
    visitor.open("/?tool_id=plr_study")
    choose(page.locator("#form-element-species"), tree.name)
    page.locator("#execute").first.click()
    (report,) = visitor.finished(": page")
    assert report["state"] == "error"
    history = page.locator("#current-history-panel")
    expect(history.locator(f"[data-hid='{report['hid']}']")).to_have_attribute(
        "data-state", "error"
    )
    history.get_by_text(report["name"]).click()
    expect(history).to_contain_text("wrong.nwk: it conflicts with the species tree of NOTUNG.zip")
    expect(history).to_contain_text("Leave “Species tree” empty")
    visitor.screenshot("conflict")


def test_the_first_page_leads_to_the_examples_and_both_workflows(visitor):
    page = visitor.page
    follow(visitor, "example history")
    expect(page.locator("#current-history-panel").get_by_text("RANGER-DTL.zip")).to_be_visible()
    expect(page.get_by_text("Collection Operations")).to_be_visible()
    expect(page.frame_locator("iframe#frame").get_by_text("Try it on the example")).to_be_visible()
    visitor.screenshot("welcome")
    panel = visitor.get("/api/tool_panels/default")
    assert panel["plr"]["tools"][0] == "plr_study"
    examples = visitor.finished("truth.tar.gz", *(f"{name}.zip" for name in RUNS.values()))
    assert [one["state"] for one in examples] == ["ok"] * 4

    for link in ("Compare whole runs", "Convert and compare"):
        follow(visitor, link)
        expect(page.locator("#run-workflow")).to_be_visible()
        expect(page.locator("[data-label='species tree']")).to_contain_text("Nothing selected")
        visitor.screenshot(link.lower().replace(" ", "-"))
        workflow = re.search(r"id=(\w+)", page.url)[1]
        in_editor = visitor.get(f"/api/workflows/{workflow}/download?style=editor")
        assert in_editor["upgrade_messages"] == {}
        assert in_editor["creator"]

    page.locator("#run-workflow").click()  # the form starts with the example collection
    (row,) = rows(visitor.text(*visitor.finished(": distances")))
    assert (row["a"], row["b"], row["d_path"], row["d_lbl"]) == ("NOTUNG", "RANGER-DTL", "6", "8")


def test_three_zips_through_the_workflow(visitor):
    page, zips = visitor.page, [f"{name}.zip" for name in RUNS.values()]
    uploaded = upload(visitor, *(GALAXY / "test-data" / name for name in zips))
    assert [one["extension"] for one in uploaded] == ["zip"] * 3

    follow(visitor, "Compare whole runs")
    for label, name in zip(("first run", "second run", "third run"), zips, strict=True):
        choose(page.locator(f"[data-label='{label}']"), name)
    visitor.screenshot("workflow-form")
    page.locator("#run-workflow").click()
    names = ["Distances: families", "Distances: report", "Events: report", "Consensus: report"]
    table, *reports = visitor.finished(*names)
    visitor.screenshot("workflow-done")

    expected = [row for row in rows(DATA / "genome/expected.tsv") if row["a"] != "truth"]
    assert [
        (row["family"], row["a"], row["b"], row["d_path"], row["d_lbl"])
        for row in rows(visitor.text(table))
    ] == [
        (row["family"], RUNS[row["a"]], RUNS[row["b"]], row["d_path"], row["d_lbl"])
        for row in expected
    ]
    visitor.open(f"/datasets/{table['id']}/preview")
    main_column = page.locator("#center").get_by_text("7.85714").first
    expect(main_column).to_be_visible()
    visitor.screenshot("table")
    cell, history = (
        main_column.bounding_box(),
        page.locator("#current-history-panel").bounding_box(),
    )
    assert cell["x"] + cell["width"] < history["x"]

    for report in reversed(reports):
        assert report["state"] == "ok" and "Left out" not in report["misc_info"]
        assert "6 in NOTUNG, 6 in RANGER-DTL, 6 in ecceTERA." in report["misc_info"]
        visitor.open(f"/datasets/{report['id']}/preview")
        body = page.frame_locator("iframe#frame").locator("body")
        expect(body.locator("svg").first).to_be_visible()  # so it is not shown as source text
        expect(body).to_contain_text("RANGER-DTL")
        visitor.screenshot(report["name"].lower().replace(": ", "-"))
    shown = [float(number) for number in re.findall(r"\d+\.\d+", body.inner_text())]
    for pair in {(row["a"], row["b"]) for row in expected}:
        own = [row for row in expected if (row["a"], row["b"]) == pair]
        mean = sum(int(row["d_path"]) / 14 + int(row["d_lbl"]) * 13 / 14 for row in own) / len(own)
        assert pytest.approx(mean, abs=0.005) in shown

    follow(visitor, "Compare whole runs")
    first = page.locator("[data-label='first run']")
    expect(first.locator(".multiselect__single")).to_contain_text(".zip")
    assert "Events" not in offered(first)


def test_compare_keeps_names_and_says_what_it_left_out(visitor):
    page = visitor.page
    files = {
        "Résultat": "fam30/dtl/notung.ntg",
        "结果 'b'": "fam30/dtl/ranger.txt",
        "odd one": "fam8/dl/ranger.txt",
    }
    texts = {name: (DATA / path).read_text() for name, path in files.items()}
    texts["odd one"] = texts["odd one"].replace("_g", "_locus")
    visitor.paste(texts)
    visitor.open("/?tool_id=plr_compare")
    field = page.locator("#form-element-reconciliations")
    for name in files:
        choose(field, name)
    expect(field).not_to_contain_text("optional")
    page.get_by_text("How to show the results").first.click()
    for name, label in zip(("detail_a", "detail_b"), files, strict=False):
        page.locator(f"[id='form-element-showing|{name}'] input").fill(label)
    visitor.screenshot("compare-form")
    page.locator("#execute").first.click()
    table, report, figure = visitor.finished(": distances", ": report", ": figure")

    (row,) = rows(visitor.text(table))
    assert {row["a"], row["b"]} == {"Résultat", "结果 'b'"}
    message = table["misc_info"].strip()
    assert message.startswith("Left out: odd one") and "“Gene name pattern”" in message
    served = page.request.get(f"{visitor.url}/datasets/{figure['id']}/display/?preview=True")
    assert served.headers["content-type"] == "application/pdf" and served.body().startswith(b"%PDF")

    visitor.open(f"/datasets/{report['id']}/preview")
    expect(page.frame_locator("iframe#frame").locator("body")).to_contain_text("Résultat")
    page.locator("#current-history-panel").get_by_text(table["name"]).click()
    expect(page.locator("#current-history-panel")).to_contain_text("Left out: odd one")
    visitor.screenshot("left-out")
