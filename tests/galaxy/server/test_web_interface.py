"""A new user's first visit. The screenshots are left in build/galaxy."""

import os
import time

from browsing import chromium
from playwright.sync_api import expect
from running import DATA, PROGRAMS, ROOT

URL, SHOTS = os.environ["GALAXY_URL"], ROOT / "build/galaxy"


def finished_datasets(page, count):
    deadline = time.monotonic() + 300
    while True:
        history = page.request.get(f"{URL}/history/current_history_json").json()["id"]
        datasets = page.request.get(
            f"{URL}/api/histories/{history}/contents?v=dev&view=detailed"
        ).json()
        if len(datasets) == count and all(one["state"] in ("ok", "error") for one in datasets):
            return sorted(datasets, key=lambda one: one["hid"])
        assert time.monotonic() < deadline, datasets
        page.wait_for_timeout(1500)


def compare(page, names):
    page.goto(f"{URL}/?tool_id=plr_compare")
    field = page.locator("#form-element-reconciliations")
    expect(field.locator(".multiselect")).to_be_visible()
    for name in names:
        if not field.locator(".multiselect__tag", has_text=name).count():
            field.locator(".multiselect__select").click()
            field.locator(".multiselect__option", has_text=name).click()
            page.get_by_text("Tool Parameters").click()
    page.screenshot(path=SHOTS / "form.png")
    page.locator("#execute").first.click()


def test_upload_compare_and_view():
    expect.set_options(timeout=90_000)
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.set_default_timeout(90_000)
        page.route(
            lambda url: url.startswith("http") and not url.startswith(URL),
            lambda route: route.abort(),
        )
        try:
            page.goto(URL)
            page.locator("#activity-upload").click()
            page.locator("#regular input[type=file]").set_input_files(
                [DATA / "fam30/dtl" / name for name in PROGRAMS]
            )
            page.locator("#regular #btn-start").click()
            assert [one["state"] for one in finished_datasets(page, 3)] == ["ok"] * 3

            compare(page, PROGRAMS)
            table, report, figure = finished_datasets(page, 6)[3:]
            assert [one["state"] for one in (table, report, figure)] == ["ok"] * 3

            page.goto(f"{URL}/datasets/{table['id']}/preview")
            expect(page.locator("#center").get_by_text("0.3333333333")).to_be_visible()
            page.screenshot(path=SHOTS / "table.png")

            page.goto(f"{URL}/datasets/{figure['id']}/preview")
            served = page.request.get(f"{URL}/datasets/{figure['id']}/display/?preview=True")
            assert served.headers["content-type"] == "application/pdf" and served.body().startswith(
                b"%PDF"
            )
            page.wait_for_timeout(5000)  # the browser's PDF viewer gives no sign that it is done
            page.screenshot(path=SHOTS / "figure.png")

            page.goto(f"{URL}/datasets/{report['id']}/preview")
            frame = page.frame_locator("iframe#frame")
            expect(frame.locator(".answer")).to_contain_text("PLR 4.33")
            frame.locator(".spot").nth(2).hover()
            expect(frame.locator(".spot.lit")).to_have_count(1)
            expect(page.get_by_text("Compare reconciliations")).to_be_visible()
            page.screenshot(path=SHOTS / "report.png")

            compare(page, [report["name"], PROGRAMS[0]])
            failed = finished_datasets(page, 9)[6]
            assert (
                failed["state"] == "error"
                and f"{report['name']}: it holds no reconciliation" in failed["misc_info"]
            )
        except BaseException:
            page.screenshot(path=SHOTS / "failure.png")
            raise
