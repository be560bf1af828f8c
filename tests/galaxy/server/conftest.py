"""A visitor of the Galaxy that galaxy/test.sh started. Screenshots are left in build/galaxy."""

import os
import re
import time

import pytest
from browsing import chromium
from playwright.sync_api import expect
from running import ROOT

PATIENCE = 300  # seconds; only a fault waits this long
UNFINISHED = ("new", "upload", "queued", "running", "setting_metadata")


class Visitor:
    def __init__(self, page):
        self.page, self.url = page, os.environ["GALAXY_URL"]

    def open(self, path=""):
        self.page.goto(self.url + path)

    def get(self, path):
        return self._answer(self.page.request.get(self.url + path))

    def post(self, path, **content):
        sent = self.page.request.post(self.url + path, data=content, timeout=PATIENCE * 1000)
        return self._answer(sent)

    @staticmethod
    def _answer(response):
        assert response.ok, response.text()
        return response.json()

    @property
    def history(self):
        return self.get("/history/current_history_json")["id"]

    def paste(self, texts):
        """Upload texts by name, without the form, and return their datasets."""
        elements = [
            {"src": "pasted", "paste_content": text, "name": name} for name, text in texts.items()
        ]
        target = {"destination": {"type": "hdas"}, "elements": elements}
        self.post("/api/tools/fetch", history_id=self.history, targets=[target])
        return self.finished(*texts)

    def run(self, tool, **inputs):
        return self.post("/api/tools", tool_id=tool, history_id=self.history, inputs=inputs)

    def finished(self, *endings):
        """The newest dataset whose name ends in each of these, once no job is left to wait for."""
        deadline = time.monotonic() + PATIENCE
        while True:
            items = self.get(
                f"/api/histories/{self.history}/contents?v=dev&view=detailed&order=hid-dsc"
            )
            datasets = [one for one in items if one["history_content_type"] == "dataset"]
            found = [
                next((one for one in datasets if one["name"].endswith(end)), None)
                for end in endings
            ]
            if all(found) and not any(one["state"] in UNFINISHED for one in datasets):
                return found
            assert time.monotonic() < deadline, [(one["name"], one["state"]) for one in datasets]
            self.page.wait_for_timeout(1000)

    def text(self, dataset):
        assert dataset["state"] == "ok", dataset["misc_info"]
        return self.page.request.get(f"{self.url}/api/datasets/{dataset['id']}/display").text()

    def screenshot(self, name):
        expect(self.page.get_by_text(re.compile("Loading (Toolbox|History)"))).to_have_count(0)
        self.page.screenshot(path=ROOT / f"build/galaxy/{name}.png")


@pytest.fixture
def visitor(request):
    """With a new, empty history."""
    expect.set_options(timeout=PATIENCE * 1000 / 2)
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.set_default_timeout(PATIENCE * 1000 / 2)
        one = Visitor(page)
        page.route(
            lambda url: url.startswith("http") and not url.startswith(one.url),
            lambda route: route.abort(),
        )
        one.get("/history/current_history_json")
        history = one.post("/api/histories", name="My study")
        one.get(f"/history/set_as_current?id={history['id']}")
        yield one
        page.screenshot(path=ROOT / f"build/galaxy/end-of-{request.node.name}.png")
