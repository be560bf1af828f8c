"""What the benchmarks share: inputs, timing, and one way to print a ratio."""

import compileall
import os
import random
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PLR = str(Path(sys.executable).with_name("plr"))
RIVALS = str(ROOT / ".venv-rivals/bin/python")
# The bin folder of an environment that holds the last release, the baseline for whole commands.
RELEASE = Path(os.environ.get("PLR_RELEASE") or ROOT / ".venv-release/bin")
CORPUS = Path(os.environ["PLR_CORPUS"]) if os.environ.get("PLR_CORPUS") else None

# An editable install may lack the bytecode that an ordinary one has, and that the rivals have.
for package in ("plr_tool", "converters"):
    compileall.compile_dir(ROOT / package, quiet=1)

sys.path.insert(0, str(ROOT / "tests"))
import naive  # noqa: E402


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float  # the peak of the largest process
    cpu_seconds: float = 0


def timed(work: Callable[[], object], repeats: int = 5) -> float:
    """The best time in seconds: other load only ever adds to it."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def command(arguments: Sequence[object], repeats: int = 3, cwd: Path | None = None) -> Run:
    """The best of several runs of a whole command, which must succeed."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(list(map(str, arguments)), stdout=quiet, stderr=quiet, cwd=cwd)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"failed: {arguments}")
        seconds, busy = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
        runs.append(Run(seconds, usage.ru_maxrss / 1024, busy))
    return min(runs, key=lambda run: run.seconds)


def taking_turns(
    *commands: Sequence[object], repeats: int = 3, cwd: Path | None = None
) -> list[Run]:
    """The best run of each command. Turns give each the same share of any other load."""
    rounds = [[command(one, 1, cwd) for one in commands] for _ in range(repeats)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)]


def report(
    what: str,
    value: float,
    detail: str = "",
    *,
    at_least: float | None = None,
    at_most: float | None = None,
) -> None:
    verdict = ""
    if at_least is not None:
        verdict = f" [target ≥ {at_least:,g}: {'met' if value >= at_least else 'MISSED'}]"
    if at_most is not None:
        verdict = f" [target ≤ {at_most:,g}: {'met' if value <= at_most else 'MISSED'}]"
    shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    print(f"{what}: {shown}{verdict}" + (f"\n    {detail}" if detail else ""), flush=True)


def random_family(
    trees: int, genes: int = 180, species: int = 50
) -> tuple[naive.Node, list[naive.Node]]:
    """A species tree, and different random reconciliations of the same genes."""
    rng = random.Random(1)
    species_tree = naive.random_species(rng, species)
    homes = naive.random_genes(rng, species_tree, genes)
    return species_tree, [
        naive.random_reconciliation(rng, species_tree, homes) for _ in range(trees)
    ]
