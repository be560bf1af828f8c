"""`plr orthologs`: the groups of an ALE run against its consensus, and one large family's pairs."""

import argparse
import random
import shutil
import tempfile
from pathlib import Path

from common import CORPUS, PLR, ROOT, command, naive, report, taking_turns


def ale_run(folder: Path, families: int) -> Path:
    source = ROOT / "test-data/posterior/ale"
    if CORPUS:
        source = folder / "archaea"
        shutil.unpack_archive(CORPUS / "runs/ale-archaea.tar.xz", source, filter="data")
    originals, run = sorted(source.rglob("*.uml_rec")), folder / "ale"
    run.mkdir()
    for number in range(families):
        shutil.copy(originals[number % len(originals)], run / f"f{number}.uml_rec")
    return run


def groups(folder: Path, families: int) -> None:
    run, table = ale_run(folder, families), folder / "out.tsv"
    own, consensus = taking_turns(
        [PLR, "orthologs", run, "--groups", table], [PLR, "consensus", run, "--support", table]
    )
    report(
        f"orthologs --groups on {families:,} families of 100 ALE samples: times their consensus",
        own.cpu_seconds / consensus.cpu_seconds,
        f"{own.cpu_seconds:.1f} s against {consensus.cpu_seconds:.1f} s of processor time",
        at_most=2,
    )


def pairs(folder: Path, genes: int) -> None:
    rng = random.Random(1)
    species_tree = naive.random_species(rng, 50)
    homes = naive.random_genes(rng, species_tree, genes)
    trees = [naive.random_reconciliation(rng, species_tree, homes, True) for _ in range(3)]
    species, family = folder / "species.nwk", folder / "family.nhx"
    species.write_text(naive.species_newick(species_tree))
    family.write_text("".join(naive.nhx(tree) + "\n" for tree in trees))
    run = command([PLR, "orthologs", family, "-s", species, "-o", folder / "out.tsv"], repeats=1)
    report(
        f"The {genes * (genes - 1) // 2:,} pairs of a family of {genes:,} genes: peak MB",
        run.megabytes,
        f"{run.cpu_seconds:.1f} s of processor time",
        at_most=500,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", type=int, default=200)
    parser.add_argument("--genes", type=int, default=5_000)
    sizes = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        groups(Path(scratch), sizes.families)
        pairs(Path(scratch), sizes.genes)
