"""`plr benchmark` on copies of a small genome: the truth and three programs.

An argument sets the number of families.
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

from common import CORPUS, PLR, RELEASE, ROOT, command, report, taking_turns

GENOME = CORPUS / "genome" if CORPUS else ROOT / "test-data/genome"
METHODS = ("truth", "notung", "ranger", "eccetera")
MANY = int(sys.argv[1]) if len(sys.argv) > 1 else 20_000
FEW = MANY // 10


def copied(folder: Path, families: int) -> Path:
    for method in METHODS:
        originals = [(path.name, path.read_bytes()) for path in sorted((GENOME / method).iterdir())]
        (folder / method).mkdir(parents=True)
        for number in range(families):
            name, content = originals[number % len(originals)]
            (folder / method / re.sub(r"^\w+", f"f{number}", name)).write_bytes(content)
    return folder


def arguments(folder: Path, workers: int, table: str, ending: str = "") -> list[object]:
    methods = (folder / (method + ending) for method in METHODS)
    outputs = ["-o", folder / table, "--summary", folder / "summary.tsv"]
    options = ["-s", GENOME / "species.nwk", "--threads", workers]
    return ["benchmark", "--reference", *methods, *options, *outputs]


def same_tables(folder: Path, one: str, other: str) -> str:
    if (folder / one).read_bytes() != (folder / other).read_bytes():
        raise SystemExit(f"{one} and {other} differ")
    return "the tables are equal"


def against_the_release(folder: Path) -> None:
    ours, theirs = taking_turns(
        [PLR, *arguments(folder, 1, "ours.tsv")],
        [RELEASE / "plr", *arguments(folder, 1, "theirs.tsv")],
        repeats=5,
    )
    report(
        f"{FEW:,} families × 4 methods, one worker: times the release's speed",
        theirs.seconds / ours.seconds,
        f"{ours.seconds:.1f} s against {theirs.seconds:.1f} s; "
        + same_tables(folder, "ours.tsv", "theirs.tsv"),
        at_least=1,
    )


def at_scale(few: Path, many: Path) -> None:
    for method in METHODS:
        shutil.make_archive(str(many / method), "zip", many / method)
    small = command([PLR, *arguments(few, 2, "two.tsv")], repeats=2)
    one, two, zipped = taking_turns(
        [PLR, *arguments(many, 1, "one.tsv")],
        [PLR, *arguments(many, 2, "two.tsv")],
        [PLR, *arguments(many, 2, "zipped.tsv", ".zip")],
        repeats=1,
    )
    peak = max(one.megabytes, two.megabytes)
    report(f"{MANY:,} families × 4 methods: peak MB of a process", peak, at_most=500)
    detail = f"{two.seconds:.0f} s against {small.seconds:.1f} s"
    report(f"The same: times {FEW:,} families", two.seconds / small.seconds, detail, at_most=12)
    detail = f"{MANY / two.seconds:.0f} against {MANY / one.seconds:.0f} families a second; "
    detail += same_tables(many, "one.tsv", "two.tsv")
    report("The same: two workers against one", one.seconds / two.seconds, detail, at_least=1.7)
    report("The same in zips: peak MB of a process", zipped.megabytes, at_most=500)
    report(
        "The same in zips: times the folders",
        zipped.seconds / two.seconds,
        f"{zipped.seconds:.0f} s; {same_tables(many, 'zipped.tsv', 'two.tsv')}",
        at_most=1.3,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        few = copied(Path(scratch, "few"), FEW)
        against_the_release(few)
        at_scale(few, copied(Path(scratch, "many"), MANY))
