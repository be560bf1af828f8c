"""LRF and ELRF beside pylabeledrf 0.3.2: speed, and where the two ELRF bounds differ."""

import random
import tempfile
import time
import warnings
from collections import Counter
from functools import partial
from itertools import combinations
from pathlib import Path

import dendropy
from common import naive, random_family, report, timed

import plr_tool
from plr_tool.measures.rf import NAMES, distances

from rival_trees import labelled_dendropy, pylabeledrf  # isort: skip


def ours(species: naive.Node, trees: list[naive.Node]) -> list[plr_tool.Reconciliation]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "s").write_text(naive.species_newick(species))
        Path(folder, "g").write_text("\n".join(map(naive.nhx, trees)))
        return plr_tool.read(Path(folder, "g"), Path(folder, "s"))


def theirs(measure: str, a: naive.Node, b: naive.Node) -> tuple[int, float]:
    taxa = dendropy.TaxonNamespace()
    pair = [labelled_dendropy(tree, taxa, unrooted=True) for tree in (a, b)]
    compute, start = getattr(pylabeledrf(), f"compute{measure.upper()}"), time.perf_counter()
    return compute(*pair), time.perf_counter() - start


def speed() -> None:
    species, trees = random_family(300)
    read = ours(species, trees)
    seconds = timed(partial(distances, NAMES, read, unrooted=True)) / (300 * 299 / 2)
    for measure in ("lrf", "elrf"):
        rival = min(theirs(measure, trees[0], other)[1] for other in trees[1:6])
        detail = (
            f"{seconds * 1e6:.1f} µs for RF, LRF and ELRF together, against {rival * 1e3:.0f} ms"
        )
        report(
            f"{measure.upper()}, 180 genes: times pylabeledrf's speed",
            rival / seconds,
            detail,
            at_least=1000,
        )


def elrf_differences() -> None:
    rng, gaps = random.Random(1), Counter[int]()
    for _ in range(100):
        species = naive.random_species(rng, 8)
        genes = naive.random_genes(rng, species, rng.randint(6, 30))
        trees = [naive.random_reconciliation(rng, species, genes) for _ in range(5)]
        matrix = plr_tool.matrix(ours(species, trees), value="elrf", unrooted=True)
        gaps.update(
            int(matrix[i, j]) - theirs("elrf", trees[i], trees[j])[0]
            for i, j in combinations(range(5), 2)
        )
    print("ELRF, ours less pylabeledrf's, on 1,000 random pairs:", dict(sorted(gaps.items())))


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # pylabeledrf makes DendroPy warn on every call
    speed()
    elrf_differences()
