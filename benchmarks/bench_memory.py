"""The memory of `plr compare` on many trees of one family. An argument sets their number."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

from common import PLR, naive, random_family, report

TREES = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
OUTPUTS = {
    "--matrix": ["--matrix"],
    "The pair table": ["-o"],
    "--means": ["--means", "-o"],
    "--json": ["--means", "-o", os.devnull, "--json"],
}
_MOST_WRITTEN = 1 << 28


def bytes_in(folder: Path) -> int:
    with suppress(FileNotFoundError):  # the command has just renamed its file
        return sum(file.stat().st_size for file in folder.iterdir())
    return 0


def peak_bytes(arguments: list[object], folder: Path) -> tuple[int, str]:
    """Tables of gigabytes are stopped after several blocks, since each needs as much memory."""
    folder.mkdir()
    start, is_stopped = time.perf_counter(), False
    process = subprocess.Popen([*map(str, arguments), folder / "out"], stderr=subprocess.DEVNULL)
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        if not is_stopped and bytes_in(folder) >= _MOST_WRITTEN:
            is_stopped = True
            os.kill(process.pid, signal.SIGTERM)
        time.sleep(0.1)
    _, status, usage = ended
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode and not is_stopped:
        raise SystemExit(f"failed: {arguments}")
    written = f"the first {_MOST_WRITTEN / 1e6:,.0f} MB" if is_stopped else "all"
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
        for number, (what, options) in enumerate(OUTPUTS.items()):
            peak, detail = peak_bytes([*given, *options], folder / str(number))
            what = f"{what} of {TREES:,} trees of 180 genes: bytes a cell"
            report(what, peak / TREES**2, f"{peak / 1e6:,.0f} MB; {detail}", at_most=16)
