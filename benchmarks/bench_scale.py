"""Time and memory on the deepest possible gene trees."""

import random
import tempfile
from pathlib import Path

from common import PLR, Run, command, naive, report


def write_ladder(path: Path, genes: list[int], root: str) -> None:
    leaves = (f"sp{gene % 50}_g{gene}[&&NHX:S=sp{gene % 50}:D=N:H=N]" for gene in genes)
    with path.open("w") as file:
        file.write("(" * (len(genes) - 1) + next(leaves))
        file.writelines(f",{leaf})[&&NHX:S={root}:D=Y:H=N]" for leaf in leaves)
        file.write(";\n")


def ladders(folder: Path, count: int) -> Run:
    rng = random.Random(1)
    species = naive.random_species(rng, 50)
    (folder / "species.nwk").write_text(naive.species_newick(species))
    for name in ("a", "b"):
        write_ladder(folder / name, rng.sample(range(count), count), species.name)
    return command([PLR, "compare", "a", "b", "-s", "species.nwk"], cwd=folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        small, large = ladders(Path(scratch), 100_000), ladders(Path(scratch), 1_000_000)
    report("Two ladders of a million genes: peak MB", large.megabytes, at_most=1500)
    detail = f"{large.seconds:.2f} s against {small.seconds:.2f} s"
    report("The same: times 100,000 genes", large.seconds / small.seconds, detail, at_most=13)
