"""`plr study` on copies of a real ALE run: its time and memory, and its page's size and speed.

python benchmarks/bench_study.py [FAMILIES]

The targets for memory and for the page are set for 10,000 families. The release is timed on at
most 200, against a study of the same.
"""

import random
import re
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from string import ascii_lowercase

from common import CORPUS, PLR, RELEASE, command, report, taking_turns

MOST_COMPARED = 200


def copies(folder: Path, families: int) -> Path:
    """Each copy has gene numbers of its own, as hard to compress as the real ones."""
    assert CORPUS
    with tarfile.open(CORPUS / "runs/ale-archaea.tar.xz") as archive:
        members = [one for one in archive if one.name.endswith(".uml_rec")]
        texts = [archive.extractfile(one).read().decode() for one in members]
    genes = [set(re.findall(r"(?<=[(,])[^(),:]+_\d{5}\b", text)) for text in texts]
    parts = [re.split(r"(?<=[(,])([^(),:]+_\d{5})\b", text) for text in texts]
    rng = random.Random(1)
    folder.mkdir()
    for number in range(families):
        own = number % len(texts)
        names = {
            gene: f"{gene[:-5]}{''.join(rng.choices(ascii_lowercase, k=5))}"
            for gene in sorted(genes[own])
        }
        text = "".join(names.get(part, part) for part in parts[own])
        (folder / f"family{number}.ale.uml_rec").write_text(text)
    return folder


def page_times(folder: Path) -> dict[str, float]:
    """Seconds from a request until the view is drawn."""
    from browsing import chromium  # of the tests, which `common` makes visible

    rows = [line.split("\t") for line in (folder / "families.tsv").read_text().splitlines()[1:]]
    largest = sorted(rows, key=lambda row: -int(row[1]))[0][0]
    branch = (folder / "branches.tsv").read_text().splitlines()[20].split("\t")[2]
    views = {
        "the largest family": f"family={largest}",
        "the last family": f"family={rows[-1][0]}",
        "all families": "families",
        "a branch": f"branch={branch}&event=presence",
        "the first search": "search=nd1_a",
        "a further search": "search=nd1_ab",
    }
    with chromium() as browser:
        page = browser.new_page()

        def drawn() -> float:
            page.wait_for_selector("html.scripted body:not([aria-busy])", state="attached")
            page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
            return time.perf_counter() - start

        start = time.perf_counter()
        page.goto((folder / "report.html").as_uri())
        times = {"opening": drawn()}
        for what, address in views.items():
            start = time.perf_counter()
            page.evaluate("(hash) => { location.hash = hash; }", address)
            times[what] = drawn()
    return times


def report_page(folder: Path) -> None:
    page = folder / "report.html"
    drawn = page.read_bytes().count(b'id="data-family-')
    report("page, MB", page.stat().st_size / 1e6, f"it draws {drawn:,} families", at_most=50)
    for what, seconds in page_times(folder).items():
        limit = 3 if what == "opening" else 0.5 if what.endswith("family") else None
        report(f"{what}, seconds", seconds, at_most=limit)


def main(families: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        run, old = copies(work / "few", min(families, MOST_COMPARED)), RELEASE / "plr"
        study, events, consensus = taking_turns(
            [PLR, "study", run, "-o", work / "study"],
            [old, "events", run, "--transfers", work / "transfers.tsv"],
            [old, "consensus", run, "--support", work / "support.tsv"],
            repeats=2,
        )
        detail = (
            f"CPU seconds on one core: {study.cpu_seconds:.1f}, against "
            f"{events.cpu_seconds:.1f} and {consensus.cpu_seconds:.1f}"
        )
        ratio = study.cpu_seconds / (events.cpu_seconds + consensus.cpu_seconds)
        report("study / the release's events and consensus", ratio, detail, at_most=0.4)

        if families > MOST_COMPARED:
            run = copies(work / "many", families)
            study = command([PLR, "study", run, "-o", work / "study", "--threads", 2], repeats=1)
        detail = f"{families:,} families in {study.seconds:,.0f} s"
        report("largest process, MB", study.megabytes, detail, at_most=1000)
        report_page(work / "study")


if __name__ == "__main__":
    if CORPUS:
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
    else:
        print("skipped: PLR_CORPUS is not set")
