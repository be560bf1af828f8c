"""`plr compare` beside the authors' parle 0.0.3."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from common import (
    CORPUS,
    PLR,
    RIVALS,
    ROOT,
    command,
    naive,
    random_family,
    report,
    taking_turns,
    timed,
)

import plr_tool
from plr_tool.kit.registry import installed
from plr_tool.measures.forest import Forest
from plr_tool.measures.plr import components

TREES, CHECKED, SPECIES = 1000, 12, 50


def kernel_seconds(trees: list[plr_tool.Reconciliation], threads: int) -> float:
    forest = Forest.of(trees)
    return timed(lambda: components(forest, forest, threads=threads), repeats=3)


def many_trees(folder: Path) -> None:
    species_tree, trees = random_family(TREES, species=SPECIES)
    texts = [naive.nhx(tree) + "\n" for tree in trees]
    species, every, few = folder / "species.nwk", folder / "all.nhx", folder / "few.nhx"
    species.write_text(naive.species_newick(species_tree))
    every.write_text("".join(texts))
    few.write_text("".join(texts[:CHECKED]))

    pairs, matrix = folder / "pairs.tsv", folder / "matrix.tsv"
    command([PLR, "convert", few, "-s", species, "--to", "parle", "-o", pairs], repeats=1)
    script = ROOT / "benchmarks/time_parle.py"
    # Taking turns gives both programs the same share of any other load.
    rival_runs, own_runs = [], []
    for _ in range(5):
        rival_runs.append(
            json.loads(subprocess.check_output([RIVALS, script, pairs, species, str(1 / SPECIES)]))
        )
        own_runs.append(
            command([PLR, "compare", every, "-s", species, "--matrix", matrix, "--threads", 2])
        )
    parle, ours = (
        min(rival_runs, key=lambda run: run["seconds"]),
        min(own_runs, key=lambda run: run.seconds),
    )
    values = np.loadtxt(
        matrix, comments=None, skiprows=1, usecols=range(1, CHECKED + 1), max_rows=CHECKED
    )
    np.testing.assert_allclose(values[np.triu_indices(CHECKED, 1)], parle["values"], rtol=1e-9)

    count = TREES * (TREES - 1) // 2
    report(
        "1,000 trees to a matrix, whole command: times parle's speed per pair",
        parle["seconds"] / (ours.seconds / count),
        f"{ours.seconds:.2f} s for {count:,} pairs ({ours.cpu_seconds:.2f} s of CPU); "
        f"parle {parle['seconds'] * 1e3:.1f} ms a pair; "
        f"all {len(parle['values'])} of its values equal ours",
        at_least=20_000,
    )
    read = plr_tool.read(every, species)
    one, two = np.min([[kernel_seconds(read, count) for count in (1, 2)] for _ in range(3)], axis=0)
    report(
        "Kernel, two threads against one",
        one / two,
        f"{one / count * 1e6:.2f} µs a pair on one",
        at_least=1.7,
    )


def posterior_samples(corpus: Path) -> None:
    for name in ("ale/tutorial_family68.uml_rec", "ale/sim4_undated.uml_rec"):
        samples = plr_tool.read(corpus / "dialects" / name)
        unrelated = random_family(len(samples), len(samples[0].genes), 10)
        with tempfile.TemporaryDirectory() as folder:
            species, trees = Path(folder, "species"), Path(folder, "trees")
            species.write_text(naive.species_newick(unrelated[0]))
            trees.write_text("\n".join(map(naive.nhx, unrelated[1])))
            baseline = kernel_seconds(plr_tool.read(trees, species), 1)
        seconds = kernel_seconds(samples, 1)
        report(
            f"Kernel on the {len(samples)} ALE samples of {name}: times its speed on random trees",
            baseline / seconds,
            f"{seconds * 1e6:.0f} µs in all",
        )


def two_small_files(folder: Path) -> None:
    paper = ROOT / "test-data/paper"
    inputs = [paper / "g1.nhx", paper / "g2.nhx", "-s", paper / "species.nwk"]
    command([PLR, "convert", *inputs, "--to", "parle", "-o", folder / "small.tsv"], repeats=1)
    parle, ours = taking_turns(
        [RIVALS, "-m", "parle", "small.tsv", paper / "species.nwk"],
        [PLR, "compare", *inputs],
        repeats=9,
        cwd=folder,
    )
    report(
        "Two small files, whole command: share of parle's time",
        ours.seconds / parle.seconds,
        f"{ours.seconds:.2f} s against {parle.seconds:.2f} s, with {len(installed())} formats",
        at_most=0.5,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        many_trees(Path(scratch))
        two_small_files(Path(scratch))
    if CORPUS:
        posterior_samples(CORPUS)
