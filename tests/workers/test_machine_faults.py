"""Faults of the machine get one clear line, and leave nothing behind."""

import gzip
import os
import resource
import signal
import subprocess
import sys
import tarfile
import time
from functools import partial

import pytest
from archiving import archived
from running import DATA


@pytest.fixture
def plr(tmp_path):
    """Starts the command with a temporary folder of its own, and perhaps a limit on files' size."""
    (tmp_path / "tmp").mkdir()

    def start(*arguments, room=resource.RLIM_INFINITY):
        return subprocess.Popen(
            [sys.executable, "-m", "plr_tool", *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"TMPDIR": str(tmp_path / "tmp"), "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=partial(resource.setrlimit, resource.RLIMIT_FSIZE, (room, room)),
        )

    return start


def refusal(process):
    output, said = process.communicate(timeout=120)
    assert (process.returncode, output) == (1, "") and len(said.splitlines()) == 1, said
    return said


@pytest.mark.parametrize("kind", ["output", "tar", "trees"])
def test_a_full_temporary_disk(plr, tmp_path, write, kind):
    given = DATA / "genome/ranger"
    if kind == "tar":
        given = archived(given, "gztar", tmp_path)
    for number in range(700) if kind == "trees" else ():
        given = write(f"run/{number}.txt", (DATA / "genome/ranger/OG0002.txt").read_text()).parent
    command = ["convert", "--to", "nhx"] if kind == "trees" else ["events", "--per-family"]
    said = refusal(plr(*command, given, room=1024))
    assert "no room" in said and "TMPDIR" in said and str(tmp_path / "tmp") in said
    assert not any((tmp_path / "tmp").iterdir())


def test_a_full_disk_under_the_journal(plr, tmp_path):
    runs = [DATA / "genome/notung", DATA / "genome/ranger"]
    said = refusal(plr("benchmark", *runs, "-o", tmp_path / "out.tsv", room=1024))
    assert "out.tsv.resume" in said and "no room" in said
    assert [path.name for path in tmp_path.iterdir()] == ["tmp"]


def test_sigterm_leaves_no_copy_of_a_tar(plr, tmp_path, write):
    members = gzip.compress(tarfile.TarInfo("run/a.log").tobuf() * 10_000)
    with plr("events", write("many.tgz", members * 90 + gzip.compress(bytes(1024)))) as process:
        deadline = time.monotonic() + 90
        while not any(path.stat().st_size for path in (tmp_path / "tmp").glob("plr-*")):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        process.send_signal(signal.SIGTERM)
        assert "Traceback" not in process.communicate(timeout=60)[1] and process.returncode
    assert not any((tmp_path / "tmp").iterdir())
