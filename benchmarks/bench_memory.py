"""The memory of `plr compare` on many trees of one family. An argument sets their number."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from common import PLR, naive, random_family, report

TREES = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
OUTPUTS = {
    "--matrix": ["--matrix", "-"],
    "The pair table": [],
    "--means": ["--means"],
    "--json": ["--json", "-"],
}
_MOST_READ = 1 << 28


def peak_bytes(arguments: list[object]) -> tuple[int, str]:
    """Tables of gigabytes are stopped after several blocks, since each needs as much memory."""
    start, read = time.perf_counter(), 0
    process = subprocess.Popen(
        list(map(str, arguments)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    while read < _MOST_READ and (chunk := process.stdout.read(1 << 20)):
        read += len(chunk)
    is_stopped = read >= _MOST_READ
    if is_stopped:
        process.terminate()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode and not is_stopped:
        raise SystemExit(f"failed: {arguments}")
    written = f"{'the first' if is_stopped else 'all'} {read / 1e6:,.0f} MB"
    return usage.ru_maxrss * 1024, f"{time.perf_counter() - start:.0f} s to write {written}"


def write_inputs(folder: Path) -> None:
    species_tree, trees = random_family(TREES)
    (folder / "species.nwk").write_text(naive.species_newick(species_tree))
    (folder / "trees.nhx").write_text("\n".join(map(naive.nhx, trees)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # A command's peak counts its parent's memory, so the trees are made in another process.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write_inputs, folder).result()
        given = [PLR, "compare", folder / "trees.nhx", "-s", folder / "species.nwk", "--threads", 2]
        for what, options in OUTPUTS.items():
            peak, detail = peak_bytes([*given, *options])
            what = f"{what} of {TREES:,} trees of 180 genes: bytes a cell"
            report(what, peak / TREES**2, f"{peak / 1e6:,.0f} MB; {detail}", at_most=16)
