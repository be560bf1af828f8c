"""Builds as users get them, run outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig

import pytest
from running import PAPER, ROOT

ANSWER = "\t4\t0.5\t1\t4\t2.5\t0.5\n"


def call(*arguments, **options):
    result = subprocess.run(list(map(str, arguments)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def install(what, target, **environment):
    options = [
        "--no-deps",
        "--no-build-isolation",
        "--no-cache-dir",
        "--no-index",
        "--target",
        target,
    ]
    call(sys.executable, "-m", "pip", "install", *options, what, env=os.environ | environment)


def python_in(target, *arguments):
    """Python that sees `target` and the dependencies, but not the editable install."""
    paths = os.pathsep.join([str(target), sysconfig.get_path("purelib")])
    return call(
        sys.executable, "-S", *arguments, env=os.environ | {"PYTHONPATH": paths}, cwd=target
    )


@pytest.fixture(scope="module")
def sdist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sdist")
    unwanted = shutil.ignore_patterns("*.so", "__pycache__", "*.egg-info")
    for package in ("plr_tool", "converters"):
        shutil.copytree(ROOT / package, folder / package, ignore=unwanted)
    for name in ("pyproject.toml", "setup.py", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    call(sys.executable, "-m", "build", "--sdist", "--no-isolation", folder)
    return next((folder / "dist").iterdir())


def test_without_a_compiler_the_same_source_gives_the_same_results(sdist, tmp_path):
    install(sdist, tmp_path, CC="false")
    assert "uncompiled" in python_in(tmp_path, "-m", "plr_tool", "--version")
    assert python_in(tmp_path, "-m", "plr_tool", "compare", *PAPER, "--alpha", "0.5").endswith(
        ANSWER
    )
    inputs = sorted((ROOT / "test-data/fam30").glob("d*/*.[nr][te][gc]*"))
    arguments = ["-m", "plr_tool", "compare", *inputs, "--measures", "plr,rf,lrf,elrf"]
    report = tmp_path / "report.html"
    assert python_in(tmp_path, "-W", "error", *arguments, "--report", report) == call(
        sys.executable, *arguments
    )
    assert "<style>" in report.read_text()
    python_in(tmp_path, "-m", "plr_tool", "study", *PAPER, "-o", tmp_path / "study")
    assert "DecompressionStream" in (tmp_path / "study/report.html").read_text()


def test_the_kernel_here_is_compiled():
    if not shutil.which((sysconfig.get_config_var("CC") or "cc").split()[0]):
        pytest.skip("there is no C compiler")
    assert "(compiled kernel)" in call(sys.executable, "-m", "plr_tool", "--version")


def test_the_example_plugin_installs_and_reads(tmp_path, write):
    install(
        shutil.copytree(ROOT / "docs/developers/example-format", tmp_path / "source"),
        tmp_path / "site",
    )
    lines = "x0 - S z0;x2 x0 S z2;x1 x0 D z1;a x2 gene A;b x2 gene B;c x1 gene C;d x1 gene D"
    edges = write("edges.txt", "#edge-list\n" + lines.replace(";", "\n"))
    command = [sys.executable, "-m", "plr_tool", "compare", edges, *PAPER[1:], "--alpha", "0.5"]
    assert call(*command, env=os.environ | {"PYTHONPATH": str(tmp_path / "site")}).endswith(ANSWER)
