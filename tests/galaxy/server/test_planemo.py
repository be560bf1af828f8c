import json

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
