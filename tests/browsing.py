"""Headless Chromium, with every request and console message recorded."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Pairs of labels whose boxes overlap, and labels that leave their drawing.
OVERLAPS = """() => [...document.querySelectorAll("svg.drawing")].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const boxes = [...svg.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1.5;
    const outside = (a) => a.width && (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 2 || a.bottom > frame.bottom + 2);
    return boxes.flatMap(([name, a], index) => [
        ...(outside(a) ? [[name, "the edge"]] : []),
        ...boxes.slice(0, index).filter(([, b]) => meet(a, b)).map(([other]) => [name, other]),
    ]);
})"""


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@contextmanager
def opened(path, scripts=True):
    """The page at the width of Galaxy's centre panel. It must load nothing and log nothing."""
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 700, "height": 900}, java_script_enabled=scripts)
        problems = []
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on(
            "request",
            lambda request: (
                request.url.startswith((path.as_uri(), "data:")) or problems.append(request.url)
            ),
        )
        page.goto(path.as_uri())
        yield page
        assert problems == []


def check_layout(path):
    with opened(path) as page:
        page.evaluate(
            "document.querySelectorAll('.away').forEach((one) => one.classList.remove('away'))"
        )
        page.evaluate("document.querySelectorAll('details').forEach((one) => one.open = true)")
        assert page.locator("svg.drawing text").count() > 10
        assert page.evaluate(OVERLAPS) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= 700
