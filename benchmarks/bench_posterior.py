"""`plr events` and `plr consensus` on runs of samples, beside the last release.

The runs are copies of the corpus's families. One core's times are CPU times.
"""

import argparse
import csv
import shutil
import tarfile
import tempfile
from collections.abc import Callable, Sequence
from itertools import cycle
from pathlib import Path

from common import CORPUS, PLR, RELEASE, command, report, taking_turns

Maker = Callable[[Path, int], None]
SAMPLES = 100
# The option that writes each command's table, and the columns that must equal the release's.
TABLES = {"events": ("-o", 12), "consensus": ("--support", 9)}


def copies(originals: Sequence[Path], targets: Sequence[Path]) -> None:
    """Links spare the disk: 2,000 of ALE's files are 600 MB."""
    for target, original in zip(targets, cycle(originals)):
        target.parent.mkdir(parents=True, exist_ok=True)
        target.hardlink_to(original)


class Runs:
    """Makes runs of any size under `folder`."""

    def __init__(self, corpus: Path, folder: Path) -> None:
        self.folder, self.originals = folder, folder / "originals"
        with tarfile.open(corpus / "runs/ale-archaea.tar.xz") as archive:
            archive.extractall(self.originals, filter="data")
        for name in ("runs/alerax", "runs/ranger-virus-genes", "genome"):
            shutil.copytree(corpus / name, self.originals / Path(name).name)

    def made(self, maker: Maker, families: int) -> Path:
        run = self.folder / f"{maker.__name__}-{families}"
        if not run.exists():
            maker(run, families)
        return run

    def ale(self, run: Path, families: int) -> None:
        files = sorted(self.originals.glob("ale-archaea/*.uml_rec"))
        copies(files, [run / f"f{number}.ale.uml_rec" for number in range(families)])

    def alerax(self, run: Path, families: int) -> None:
        folder = self.originals / "alerax/reconciliations/all"
        names = sorted({path.name.partition("_")[0] for path in folder.glob("*.xml")})
        for number, name in zip(range(families), cycle(names)):
            targets = [run / f"all/f{number}_sample_{one}.xml" for one in range(SAMPLES)]
            copies(sorted(folder.glob(f"{name}_sample_*.xml")), targets)

    def ranger(self, run: Path, families: int) -> None:
        folders = sorted(self.originals.glob("ranger-virus-genes/*/"))
        for number, folder in zip(range(families), cycle(folders)):
            targets = [run / f"f{number}_reconciliation{one + 1}" for one in range(SAMPLES)]
            copies(sorted(folder.glob("*_reconciliation*")), targets)

    def genome(self, run: Path, families: int) -> None:
        files = sorted(self.originals.glob("genome/notung/*"))
        copies(files, [run / f"f{number}.ntg" for number in range(families)])


def columns(table: Path, count: int) -> list[list[str]]:
    with table.open() as lines:
        return sorted(row[:count] for row in csv.reader(lines, delimiter="\t"))


def against_the_release(run: Path, what: str, targets: dict[str, float], repeats: int) -> None:
    ours, theirs = run.with_name("ours.tsv"), run.with_name("theirs.tsv")
    for name, (option, count) in TABLES.items():
        new, old = taking_turns(
            [PLR, name, run, option, ours],
            [RELEASE / "plr", name, run, option, theirs],
            repeats=repeats,
        )
        same = columns(ours, count) == columns(theirs, count)
        report(
            f"{name} on {what}: times the release's speed",
            old.cpu_seconds / new.cpu_seconds,
            f"{new.cpu_seconds:.1f} s against {old.cpu_seconds:.1f} s; the tables "
            + ("are equal" if same else "DIFFER"),
            at_least=targets.get(name),
        )


def listing(run: Path, repeats: int) -> None:
    listed, consensus = taking_turns(
        [PLR, "events", run, "--list", run.with_name("list.tsv")],
        [PLR, "consensus", run],
        repeats=repeats,
    )
    report(
        "events --list on the ALE run: times the time of consensus",
        listed.cpu_seconds / consensus.cpu_seconds,
        f"{listed.cpu_seconds:.1f} s against {consensus.cpu_seconds:.1f} s",
        at_most=2,
    )


def two_workers(run: Path, what: str, repeats: int) -> None:
    for name in TABLES:
        one, two = taking_turns(
            *([PLR, name, run, "--threads", count] for count in (1, 2)), repeats=repeats
        )
        report(
            f"{name} on {what}: two workers, times the speed of one",
            one.seconds / two.seconds,
            f"{two.seconds:.1f} s against {one.seconds:.1f} s",
            at_least=1.7,
        )


def growth(few: Path, many: Path, families: int) -> None:
    for name in TABLES:
        small, large = (command([PLR, name, run], repeats=1) for run in (few, many))
        report(f"{name} on {families:,} ALE families: peak MB", large.megabytes, at_most=500)
        report(
            "The same: times a tenth of the families",
            large.cpu_seconds / small.cpu_seconds,
            f"{large.cpu_seconds:.1f} s against {small.cpu_seconds:.1f} s",
            at_most=12,
        )


def main(runs: Runs, families: int, repeats: int) -> None:
    few, many = (runs.made(runs.ale, count) for count in (families // 10, families))
    growth(few, many, families)
    listing(few, repeats)
    if (RELEASE / "plr").exists():
        size = f"families of {SAMPLES} samples"
        against_the_release(
            few, f"{families // 10:,} ALE {size}", {"events": 4, "consensus": 3}, repeats
        )
        count = max(families // 40, 1)
        for maker, program in ((runs.alerax, "AleRax XML"), (runs.ranger, "RANGER-DTL")):
            against_the_release(runs.made(maker, count), f"{count} {program} {size}", {}, repeats)
    else:
        print(f"The last release is not in {RELEASE}; PLR_RELEASE names another folder.")
    two_workers(runs.made(runs.ale, families // 4), f"{families // 4:,} ALE families", repeats)
    two_workers(runs.made(runs.genome, 5 * families), f"{5 * families:,} NOTUNG files", repeats)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", type=int, default=2_000, help="of the largest ALE run")
    parser.add_argument("--repeats", type=int, default=2)
    options = parser.parse_args()
    if CORPUS is None:
        print("The runs of samples come from the corpus; PLR_CORPUS names its folder.")
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Runs(CORPUS, Path(scratch)), options.families, options.repeats)
