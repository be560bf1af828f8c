"""Sampled reconciliations, beside TreeSwift's bare parse and the last release.

All times are CPU times, the best of several, with the two sides taken in turn.
"""

import re
import resource
import tempfile
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import treeswift
from common import CORPUS, PLR, RELEASE, ROOT, command, report

import plr_tool

POSTERIOR = CORPUS / "posterior" if CORPUS else ROOT / "test-data/posterior"
ALE_FILES = sorted(POSTERIOR.glob("ale/*.uml_rec"))


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def in_turn(*sides: Callable[[], object], repeats: int = 7) -> list[float]:
    best = [float("inf")] * len(sides)
    for _ in range(repeats):
        for side, work in enumerate(sides):
            start = cpu_seconds()
            work()
            best[side] = min(best[side], cpu_seconds() - start)
    return best


def against_treeswift(
    what: str, paths: Sequence[Path], species: Path | None = None, at_most: float | None = None
) -> None:
    texts = [line for path in paths for line in path.read_text().splitlines() if line[:1] == "("]

    def read() -> None:
        for path in paths:
            plr_tool.read(path, species)

    def parse() -> None:
        for text in texts:
            treeswift.read_tree_newick(text)

    ours, theirs = in_turn(read, parse)
    genes = sum(text.count(",") + 1 for text in texts)
    detail = (
        f"{ours / genes * 1e6:.1f} against {theirs / genes * 1e6:.1f} µs a gene; "
        f"{len(texts):,} trees of {genes / len(texts):.0f} genes, {len(set(texts)):,} distinct"
    )
    report(f"{what}: times TreeSwift's bare parse", ours / theirs, detail, at_most=at_most)


def all_different(path: Path, folder: Path) -> Path:
    """A copy in which each sample's first gene has another length."""
    numbers = iter(range(1_000_000))
    copy = folder / path.name
    first_length = re.compile(r"^(\([^:]*:)[\d.e-]+", re.MULTILINE)
    copy.write_text(first_length.sub(lambda found: f"{found[1]}{next(numbers)}", path.read_text()))
    return copy


def alerec(folder: Path, genes: int) -> Path:
    """Duplications above cherries, with one event in each label, which hides the dialect."""
    (folder / "inferred_species_tree.newick").write_text("(A,B)Root;")
    clades = [f"(A_{gene}.1:1,B_{gene}.1:1).Root:1" for gene in range(genes // 2)]
    for _ in range(len(clades) - 1):
        clades.append(f"({clades.pop(0)},{clades.pop(0)}).D@Root:1")
    path = folder / f"genes{genes}_samples.alerec"
    path.write_text(clades[0] + ";\n")
    return path


def against_the_release(folder: Path, families: int = 192) -> None:
    for method in ("truth", "ale"):
        (folder / method).mkdir()
    for number in range(families):
        samples = ALE_FILES[number % len(ALE_FILES)]
        truth = POSTERIOR / "truth" / f"{samples.name.split('_')[1].partition('.')[0]}.xml"
        (folder / f"ale/s.nwk_f{number}.ufboot.ale.uml_rec").write_bytes(samples.read_bytes())
        (folder / f"truth/f{number}.xml").write_bytes(truth.read_bytes())
    given = ["benchmark", "--reference", folder / "truth", folder / "ale", "--threads", 1]
    given += ["-s", POSTERIOR / "species.nwk", "-o"]
    ours, theirs = in_turn(
        partial(command, [PLR, *given, folder / "ours.tsv"], 1),
        partial(command, [RELEASE / "plr", *given, folder / "theirs.tsv"], 1),
        repeats=2,
    )
    same = (folder / "ours.tsv").read_text() == (folder / "theirs.tsv").read_text()
    detail = f"{ours:.1f} s against {theirs:.1f} s; the tables {'are equal' if same else 'DIFFER'}"
    what = f"benchmark, {families} families of ALE's samples: times the release's speed"
    report(what, theirs / ours, detail, at_least=1)


def main(folder: Path) -> None:
    against_treeswift("ALE's samples", ALE_FILES, at_most=1)
    against_treeswift("The same, no two alike", [all_different(one, folder) for one in ALE_FILES])
    if CORPUS:
        ale, nhx = CORPUS / "dialects/ale", CORPUS / "dialects/nhx"
        for what, samples, species in (
            ("AleRax's", ale / "alerax_family1_samples.alerec", ale / "alerax.species.nwk"),
            ("GeneRax's", nhx / "sim4_generax_samples.nhx", nhx / "sim4_generax.species.nwk"),
        ):
            against_treeswift(f"{what} samples", [samples] * 5, species)
            against_treeswift(
                "The same, no two alike", [all_different(samples, folder)] * 5, species
            )
    few, many = in_turn(*(partial(plr_tool.read, alerec(folder, n)) for n in (1_000, 10_000)))
    detail = f"{many * 1e3:.0f} against {few * 1e3:.1f} ms"
    report(".alerec, 10,000 genes: times 1,000", many / few, detail, at_most=13)
    if (RELEASE / "plr").exists():
        against_the_release(folder)
    else:
        print(f"The last release is not in {RELEASE}; PLR_RELEASE names another folder.")


if __name__ == "__main__":
    warnings.simplefilter("ignore", plr_tool.PlrWarning)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
