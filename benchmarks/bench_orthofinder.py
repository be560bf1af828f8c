"""A folder of OrthoFinder 2: `events` against the last release, and drawing one of its trees.

The folder repeats the real families in test-data/more, each copy with genes of its own.
"""

import argparse
import csv
import re
import tempfile
from collections import Counter
from pathlib import Path

from bench_large_runs import MORE, orthofinder
from common import PLR, RELEASE, report, taking_turns

TREES_IN_SAMPLE = 14


def add_orthogroups(folder: Path, count: int) -> None:
    """The table of members, which also lists the small orthogroups that get no tree."""
    # Version 3 was run on the same families, and found the same orthogroups.
    header, *rows = (MORE / "orthofinder/v3/Orthogroups/Orthogroups.tsv").read_text().splitlines()
    lines = [header]
    for number in range(count):
        genes = rows[number % TREES_IN_SAMPLE].partition("\t")[2]
        own_genes = re.sub(r"(?<=[a-zE_])\d{3}", rf"\g<0>x{number}", genes)
        lines.append(f"OG{number:07}\t{own_genes}")
    empty_cells = "\t" * (header.count("\t") - 2)
    lines += (f"OG{k:07}\ta{k}\tb{k}{empty_cells}" for k in range(count, count + count // 2))
    (folder / "Orthogroups").mkdir()
    (folder / "Orthogroups/Orthogroups.tsv").write_text("\r\n".join([*lines, ""]))


def duplications(table: Path) -> Counter[str]:
    with table.open() as file:
        rows = csv.DictReader(file, delimiter="\t")
        return Counter({row["species"]: int(row["duplications"]) for row in rows})


def main(count: int, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder, ours, theirs = (Path(scratch, name) for name in ("run", "new.tsv", "old.tsv"))
        folder.mkdir()
        add_orthogroups(orthofinder(folder, count), count)
        family, drawing = f"OG{count // 2:07}", Path(scratch, "tree.svg")
        new, old, draw = taking_turns(
            [PLR, "events", folder, "--threads", 1, "-o", ours],
            [RELEASE / "plr", "events", folder, "--threads", 1, "-o", theirs],
            [PLR, "draw", folder, "--tree", family, "-o", drawing],
            repeats=repeats,
        )
        # Losses and copies differ, since the release miscounted them under conflicting speciations.
        if duplications(ours) != duplications(theirs):
            raise SystemExit("the duplications differ from the release's")
    what = f"OrthoFinder 2, {count:,} orthogroups"
    detail = (
        f"{new.cpu_seconds:.1f} s of CPU against {old.cpu_seconds:.1f} s; {new.megabytes:.0f} MB"
    )
    ratio = old.cpu_seconds / new.cpu_seconds
    report(f"{what}: events, times as fast as the release", ratio, detail, at_least=2)
    detail = f"{draw.cpu_seconds:.2f} s of CPU"
    share = draw.cpu_seconds / new.cpu_seconds
    report(f"{what}: draw --tree, as a share of events", share, detail, at_most=0.2)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orthogroups", type=int, default=20_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    main(options.orthogroups, options.repeats)
