"""`plr benchmark` on copies of a small genome: the truth and three programs."""

import cProfile
import pstats
import tempfile
from pathlib import Path

from common import CORPUS, PLR, ROOT, Run, command, report

from plr_tool.cli import plr

GENOME = CORPUS / "genome" if CORPUS else ROOT / "test-data/genome"
METHODS = ("truth", "notung", "ranger", "eccetera")
STAGES = {
    "reading and parsing": "read_family",
    "placing and reducing": "prepared",
    "comparing": "compared",
}


def arguments(folder: Path, families: int) -> list[object]:
    for method in METHODS:
        originals = [
            (path.suffix, path.read_bytes()) for path in sorted((GENOME / method).iterdir())
        ]
        (folder / method).mkdir(parents=True)
        for number in range(families):
            suffix, content = originals[number % len(originals)]
            (folder / method / f"f{number}{suffix}").write_bytes(content)
    outputs = ["-o", folder / "table.tsv", "--summary", folder / "summary.tsv"]
    return [
        "benchmark",
        "--reference",
        *(folder / one for one in METHODS),
        "-s",
        GENOME / "species.nwk",
        *outputs,
    ]


def run(given: list[object], workers: int, repeats: int = 1) -> Run:
    return command([PLR, *given, "--threads", workers], repeats)


def where_time_goes(given: list[object]) -> str:
    with cProfile.Profile() as profile:
        plr(list(map(str, given)), standalone_mode=False)
    stats = pstats.Stats(profile).get_stats_profile()
    shares = {
        stage: stats.func_profiles[name].cumtime / stats.total_tt for stage, name in STAGES.items()
    }
    shares["the rest"] = 1 - sum(shares.values())
    return ", ".join(f"{stage} {share:.0%}" for stage, share in shares.items())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        few, many = arguments(Path(scratch, "few"), 2_000), arguments(Path(scratch, "many"), 20_000)
        small, two, one = run(few, 2, repeats=2), run(many, 2), run(many, 1)
        stages = where_time_goes(few)
    report(
        "20,000 families × 4 methods: peak MB of a process",
        max(one.megabytes, two.megabytes),
        at_most=500,
    )
    report(
        "The same: times 2,000 families",
        two.seconds / small.seconds,
        f"{two.seconds:.0f} s against {small.seconds:.1f} s",
        at_most=12,
    )
    detail = (
        f"{20_000 / two.seconds:.0f} against {20_000 / one.seconds:.0f} families a second; "
        f"profiled: {stages}"
    )
    report("The same: two workers against one", one.seconds / two.seconds, detail, at_least=1.7)
