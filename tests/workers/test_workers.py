"""Real worker processes, stopped in the ways that happen."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from functools import partial

import psutil
import pytest
from running import DATA, run

COPIES = 60


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Arguments for many families, and the table of one process."""
    folder = tmp_path_factory.mktemp("large")
    for method in ("truth", "notung", "ranger"):
        (folder / method).mkdir()
        for path in (DATA / "genome" / method).iterdir():
            for copy in range(COPIES):
                (folder / method / f"c{copy}{path.name}").write_bytes(path.read_bytes())
    arguments = [
        "benchmark",
        "--reference",
        folder / "truth",
        folder / "notung",
        folder / "ranger",
        "-s",
        DATA / "genome/species.nwk",
    ]
    return arguments, run(*arguments).stdout


@contextmanager
def started(*arguments):
    command = [sys.executable, "-m", *map(str, arguments)]
    # A shell starts its background jobs deaf to Ctrl-C, and their children inherit that.
    hear_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True, preexec_fn=hear_ctrl_c
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def has_results(journal):
    return journal.exists() and journal.read_bytes().count(b"Outcome") > 3


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("how", ["ctrl-c", "terminate", "kill a worker", "kill the parent"])
def test_a_stopped_run_leaves_nothing_behind_and_resumes(large, tmp_path, how):
    arguments, expected = large
    output, journal = tmp_path / "out.tsv", tmp_path / "out.tsv.resume"
    with started("plr_tool", *arguments, "-o", output, "--threads", 2) as process:
        wait_until(lambda: has_results(journal))
        children = psutil.Process(process.pid).children()
        if how == "ctrl-c":
            os.killpg(process.pid, signal.SIGINT)
        elif how == "kill a worker":
            next(child for child in children if "spawn_main" in " ".join(child.cmdline())).kill()
        else:
            process.send_signal(signal.SIGTERM if how == "terminate" else signal.SIGKILL)
        assert "Traceback" not in process.communicate(timeout=60)[1] and process.returncode != 0
    wait_until(lambda: all(map(ended, children)))
    assert list(tmp_path.iterdir()) == [journal]
    assert "going on after" in run(*arguments, "-o", output, "--resume", "--threads", 2).stderr
    assert output.read_text() == expected and not journal.exists()


def test_resume_redoes_what_has_changed(write, tmp_path):
    def family(name, source):
        return write(name, (DATA / source).read_text())

    for name in ("a/f1", "a/f2", "b/f1"):
        family(name, "fam8/dl/ranger.txt")
    arguments = ["benchmark", tmp_path / "a", tmp_path / "b", "-o", tmp_path / "out.tsv"]
    for change, options in (("b/f1", []), ("b/f2", ["--alpha", "1"])):
        (tmp_path / "b/f2").unlink(missing_ok=True)
        run(*arguments, "--strict", status=1)
        assert (tmp_path / "out.tsv.resume").exists()
        family(change, "fam8/dtl/ranger.txt")
        run(*arguments, "--resume", *options)
        assert (tmp_path / "out.tsv").read_text() == run(*arguments[:3], *options).stdout


@contextmanager
def cluster(tmp_path, workers, without_plr=""):
    """A Dask scheduler's address, and its workers. One of the two may be unable to import us."""
    contact = tmp_path / "scheduler.json"
    hiding = tmp_path / "hide.py"
    hiding.write_text("import sys\nsys.modules['plr_tool'] = None\n")

    def dask(kind, *options):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        local += ["--preload", hiding] if kind == without_plr else []
        return started("dask", kind, *options, *local, "--scheduler-file", contact)

    with ExitStack() as stack:
        stack.enter_context(dask("scheduler", "--port", 0))
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        options = ["--no-nanny", "--nthreads", 1, "--local-directory", tmp_path]
        processes = [stack.enter_context(dask("worker", *options)) for _ in range(workers)]
        for worker in processes:
            next(line for line in worker.stderr if "Registered to" in line)
        yield json.loads(contact.read_text())["address"], processes


def test_dask_gives_the_same_table_though_a_worker_dies(large, tmp_path):
    (arguments, expected), output = large, tmp_path / "out.tsv"
    with (
        cluster(tmp_path, 2) as (address, workers),
        started("plr_tool", *arguments, "-o", output, "--scheduler", address) as process,
    ):
        wait_until(lambda: has_results(tmp_path / "out.tsv.resume"))
        workers[0].kill()
        assert not output.exists()
        assert process.wait(120) == 0, process.stderr.read()
    assert output.read_text() == expected


@pytest.mark.parametrize("kind", ["scheduler", "worker"])
def test_a_cluster_without_plr_is_one_line(tmp_path, kind):
    with (
        cluster(tmp_path, 1, without_plr=kind) as (address, _),
        started("plr_tool", "events", DATA / "genome/ranger", "--scheduler", address) as process,
    ):
        (line,) = process.communicate(timeout=60)[1].splitlines()
    assert process.returncode == 1 and f"Dask {kind}" in line and "cannot import plr-tool" in line
