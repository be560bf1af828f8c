import json
import os
import re
import subprocess
from pathlib import Path

from galaxy_tools import GALAXY, TOOLS, expanded
from running import ROOT


def test_every_test_of_every_tool_and_workflow_ran_and_passed():
    results = [
        one
        for path in (ROOT / "build/galaxy").glob("results-*.json")
        for one in json.loads(path.read_text())["tests"]
    ]
    tool_tests = sum(len(expanded(name).find("tests")) for name in TOOLS)
    assert {one["id"]: one["data"] for one in results if one["data"]["status"] != "success"} == {}
    assert len(results) == tool_tests + len(list(GALAXY.glob("workflows/*.ga")))


def test_the_manuals_line_runs_as_written(tmp_path):
    """In a folder laid out as a clone is while `make galaxy` runs."""
    (tmp_path / "galaxy").symlink_to(GALAXY)
    (tmp_path / ".galaxy").symlink_to(ROOT / "build/galaxy")
    (tmp_path / ".venv-galaxy").symlink_to(Path(os.environ["GALAXY_BIN"]).parent)
    manual = (ROOT / "docs/galaxy.md").read_text(encoding="utf-8")
    (line,) = re.findall(r"```sh\n(\S*planemo test .*?)```", manual, re.DOTALL)
    done = subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    results = json.loads((tmp_path / "tool_test_output.json").read_text())["tests"]
    assert [one["data"]["status"] for one in results] == ["success"]
