"""Renews the manual's pictures from its own examples. Needs chromium on the PATH."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
IMAGES = ROOT / "docs/images"
# Each view of the walk-through's study: its address, and how many pixels of it are shown.
VIEWS = {
    "overview": ("", 470),
    "branch": ("branch=Nmeningitidis&event=transfers_in", 488),
    "family": ("family=OG0002&gene=Nmeningitidis_g2", 945),
}


def plr(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "plr_tool", *arguments], check=True, cwd=ROOT)


def main() -> None:
    names = ("notung.ntg", "ranger.txt", "eccetera.recPhyloXML")
    files = [f"test-data/fam30/dtl/{name}" for name in names]
    plr("compare", *files, "--figure", IMAGES / "disputes.png")
    zips = [f"galaxy/test-data/{name}.zip" for name in ("NOTUNG", "RANGER-DTL", "ecceTERA")]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        plr("study", *zips, "--annotations", "galaxy/test-data/annotations.tsv", "-o", folder)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, (address, height) in VIEWS.items():
            page = browser.new_page(viewport={"width": 1200, "height": 900})
            page.goto(f"{Path(folder, 'report.html').as_uri()}#{address}")
            page.wait_for_selector("body:not([aria-busy=true])")
            shown = {"x": 0, "y": 0, "width": 1200, "height": height}
            page.screenshot(path=IMAGES / f"{name}.png", full_page=True, clip=shown)


if __name__ == "__main__":
    main()
