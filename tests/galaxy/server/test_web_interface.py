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


def test_the_first_page_leads_to_the_examples_and_both_workflows(visitor):
    page = visitor.page
    follow(visitor, "example history")
    expect(page.locator("#current-history-panel").get_by_text("RANGER-DTL.zip")).to_be_visible()
    expect(page.get_by_text("Collection Operations")).to_be_visible()
    expect(page.frame_locator("iframe#frame").get_by_text("Try it on the example")).to_be_visible()
    visitor.screenshot("welcome")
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
    visitor.open()
    page.locator("#activity-upload").click()
    page.locator("#regular input[type=file]").set_input_files(
        [GALAXY / "test-data" / name for name in zips]
    )
    page.locator("#regular #btn-start").click()
    assert [one["extension"] for one in visitor.finished(*zips)] == ["zip"] * 3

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


def test_compare_keeps_names_says_what_it_left_out_and_starts_empty(visitor):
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

    visitor.open("/?tool_id=plr_compare")
    expect(field).to_contain_text("at least 1")
    assert field.locator(".multiselect__tag").count() == 0
