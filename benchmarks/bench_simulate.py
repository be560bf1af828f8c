"""The simulator, the experiment and the largest reports: whole commands."""

import tempfile
from pathlib import Path

from bench_scale import write_ladder
from common import PLR, command, naive, random_family, report

import plr_tool


def simulations(folder: Path) -> None:
    def simulate(most: int) -> tuple[int, float]:
        options = [
            "--species-count",
            200,
            "--max-genes",
            most,
            "--no-losses",
            "-o",
            folder / "drawn",
        ]
        seconds = command([PLR, "simulate", *options]).seconds
        return len(plr_tool.read(folder / "drawn")[0].genes), seconds

    (few, short), (many, long) = simulate(10), simulate(100)
    report(
        f"Simulating {many:,} genes on 200 species: times {few:,} genes",
        long / short,
        f"{long:.1f} s against {short:.1f} s",
    )
    report(
        "The experiment: seconds",
        command([PLR, "experiment", "-o", folder], 1).seconds,
        at_most=120,
    )


def reports(folder: Path) -> None:
    def measured(what: str, *inputs: object) -> None:
        arguments = [PLR, "compare", *inputs, "-s", "species.nwk", "--matrix", "matrix.tsv"]
        plain, full = (
            command([*arguments, *more], 1, folder) for more in ([], ["--report", "r.html"])
        )
        detail = f"{full.seconds:.1f} s against {plain.seconds:.1f} s without the report"
        report(f"Report of {what}: MB", (folder / "r.html").stat().st_size / 1e6, detail, at_most=5)

    species, trees = random_family(1000, genes=150)
    (folder / "species.nwk").write_text(naive.species_newick(species))
    for count in (3, 1000):
        (folder / "trees.nhx").write_text("\n".join(map(naive.nhx, trees[:count])))
        measured(f"{count:,} trees of 150 genes", "trees.nhx")
    write_ladder(folder / "a", list(range(100_000)), species.name)
    write_ladder(folder / "b", list(range(100_000))[::-1], species.children[0].name)
    measured("two trees of 100,000 genes", "a", "b")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        simulations(Path(scratch))
        reports(Path(scratch))
