"""Every installed reader and writer, on ten times the genes, the species and the trees.

A format that can write makes its own inputs, and any other needs a maker in made_inputs.py. Times
are CPU times, the best of several. Names of formats as arguments choose only those.
"""

import gc
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from common import naive, report
from made_inputs import MAKERS, Study, newick, random_study, saved

import plr_tool
from plr_tool.analysis.convert import convert
from plr_tool.kit.registry import installed

LIMIT, TRIES = 13, 4
# Species, genes per species and trees, at the smaller size. Every species has genes, so more
# species also mean more genes: otherwise work for each gene and species would pass as linear.
SIZES = {"genes": (10, 50, 2), "species": (250, 2, 2), "trees": (5, 2, 40)}


def timed(work: Callable[[], object]) -> tuple[float, object]:
    gc.collect()
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


class Case:
    """A study, and the histories that a writer gets of it."""

    def __init__(self, study: Study, folder: Path) -> None:
        self.study, self.folder = study, folder
        self.species = saved(folder / "species.nwk", newick([study.species]))
        self.plain = saved(folder / "trees.nhx", "\n".join(map(naive.nhx, study.trees)))
        self.histories = [tree.history for tree in plr_tool.read(self.plain, self.species)]

    def write(self, form: plr_tool.Format) -> tuple[float, object]:
        # Without what they have worked out. OrthoXML takes only one tree of a family.
        histories = [
            replace(one, family=f"f{number}" if form.name == "orthoxml" else one.family)
            for number, one in enumerate(self.histories)
        ]
        return timed(lambda: "".join(convert(histories, form, histories[0].tree).text()))

    @cache  # noqa: B019
    def made(self, name: str) -> Path:
        """What to read, within the folder of that name."""
        form, folder = installed()[name], self.folder / name
        folder.mkdir()
        if name in MAKERS:
            return MAKERS[name](folder, self.study).relative_to(folder)
        if not form.write:
            raise LookupError("made_inputs.py has no way to make its files")
        return saved(folder / f"trees{form.extension}", self.write(form)[1]).relative_to(folder)

    def read(self, form: plr_tool.Format, number: int) -> float:
        # Under a new name each time, since the files beside a result are parsed only once.
        path, home = self.made(form.name), self.folder / form.name
        moved = home.rename(self.folder / f"{form.name}{number}")
        seconds, trees = timed(lambda: plr_tool.read(moved / path, self.species))
        moved.rename(home)
        expected = {(form.name, len(self.study.trees[0].leaves()))}
        found = {(tree.origin.format, len(tree.genes)) for tree in trees}
        if found != expected or len(trees) != len(self.study.trees):
            raise LookupError(f"its input was read as {len(trees)} trees of {found}")
        return seconds


def growth(time_of: Callable[[Case, int], float], cases: list[Case]) -> float:
    """Tries go on while the ratio is past the limit, since other load only ever adds time."""
    best = [float("inf")] * 2
    for number in range(TRIES):
        best = [min(old, time_of(case, number)) for old, case in zip(best, cases, strict=True)]
        if number > 0 and best[1] / best[0] <= LIMIT:
            break
    return best[1] / best[0]


def measure(what: str, time_of: Callable[[Case, int], float], cases: dict[str, list[Case]]) -> bool:
    try:
        ratios = {grown: growth(time_of, two) for grown, two in cases.items()}
    except (LookupError, plr_tool.InputError) as error:
        print(f"{what}: FAILED: {error}", flush=True)
        return False
    each = ", ".join(f"{grown} {ratio:.1f}" for grown, ratio in ratios.items())
    report(f"{what}, ten times the input ({each})", max(ratios.values()), at_most=LIMIT)
    return True


def main(folder: Path, chosen: list[str]) -> bool:
    cases: dict[str, list[Case]] = {}
    for grown, (species, copies, trees) in SIZES.items():
        for factor in (1, 10):
            sizes = {"species": species, "genes": copies, "trees": trees}
            sizes[grown] *= factor
            case = Case(random_study(*sizes.values()), folder / f"{grown}{factor}")
            cases.setdefault(grown, []).append(case)
    gc.freeze()
    measured = []
    for name, form in sorted(installed().items()):
        if chosen and name not in chosen:
            continue
        if form.readable:
            measured.append(measure(f"Reading {name}", lambda c, k, f=form: c.read(f, k), cases))
        if form.write:
            measured.append(measure(f"Writing {name}", lambda c, _, f=form: c.write(f)[0], cases))
    return all(measured)


if __name__ == "__main__":
    warnings.simplefilter("ignore", plr_tool.PlrWarning)
    gc.set_threshold(200_000)  # as the command does
    with tempfile.TemporaryDirectory() as scratch:
        if not main(Path(scratch), sys.argv[1:]):
            raise SystemExit("some formats could not be measured")
