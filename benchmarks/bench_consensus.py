"""`plr consensus` on one large family."""

import resource
import tempfile
from pathlib import Path

from common import PLR, Run, command, naive, random_family, report

TREES = 1_000


def on_one_core(*arguments: object) -> Run:
    """A command's processor time, which other load changes less than its wall time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = command([PLR, *arguments], repeats=1)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Run(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, run.megabytes)


def one_family(folder: Path) -> None:
    species_tree, trees = random_family(TREES)
    species, family = folder / "species.nwk", folder / "family.nhx"
    species.write_text(naive.species_newick(species_tree))
    family.write_text("".join(naive.nhx(tree) + "\n" for tree in trees))
    given = [family, "-s", species]
    # Taking turns gives both commands the same share of any other load.
    matrices, medians = [], []
    for _ in range(3):
        matrices.append(on_one_core("compare", *given, "--matrix", folder / "out.tsv"))
        medians.append(on_one_core("consensus", *given, "--support", folder / "out.tsv"))
    matrix, median = (min(runs, key=lambda run: run.seconds) for runs in (matrices, medians))
    report(
        "The median of 1,000 random trees of 180 genes: times their matrix",
        median.seconds / matrix.seconds,
        f"{median.seconds:.1f} s against {matrix.seconds:.1f} s",
        at_most=5,
    )
    report("The same: peak MB", median.megabytes, at_most=1_000)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        one_family(Path(scratch))
