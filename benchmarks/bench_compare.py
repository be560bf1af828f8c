"""`plr compare` beside the last release and the authors' parle 0.0.3.

An argument sets the number of trees in the matrix.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import (
    CORPUS,
    PLR,
    RELEASE,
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

TREES = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
CHECKED, SPECIES = 12, 50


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

    matrix, old_matrix = folder / "matrix.tsv", folder / "old.tsv"
    given = ["compare", every, "-s", species, "--threads", 2, "--matrix"]
    ours, theirs = taking_turns(
        [PLR, *given, matrix], [RELEASE / "plr", *given, old_matrix], repeats=7
    )
    if matrix.read_bytes() != old_matrix.read_bytes():
        raise SystemExit("the matrix differs from the release's")
    report(
        f"{TREES:,} trees to a matrix, whole command: times the release's speed",
        theirs.seconds / ours.seconds,
        f"{ours.seconds:.2f} s against {theirs.seconds:.2f} s; the matrices are equal",
        at_least=1,
    )

    pairs, script = folder / "pairs.tsv", ROOT / "benchmarks/time_parle.py"
    command([PLR, "convert", few, "-s", species, "--to", "parle", "-o", pairs], repeats=1)
    parle = json.loads(subprocess.check_output([RIVALS, script, pairs, species, str(1 / SPECIES)]))
    values = np.loadtxt(
        matrix, comments=None, skiprows=1, usecols=range(1, CHECKED + 1), max_rows=CHECKED
    )
    np.testing.assert_allclose(values[np.triu_indices(CHECKED, 1)], parle["values"], rtol=1e-9)
    count = TREES * (TREES - 1) // 2
    report(
        "The same: times parle's speed per pair",
        parle["seconds"] / (ours.seconds / count),
        f"parle takes {parle['seconds'] * 1e3:.1f} ms a pair; "
        f"all {len(parle['values'])} of its values equal ours",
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
