import json
from xml.etree import ElementTree

from running import ROOT


def test_every_test_of_every_tool_and_the_workflow_ran_and_passed():
    results = [
        one
        for path in (ROOT / "build/galaxy").glob("results-*.json")
        for one in json.loads(path.read_text())["tests"]
    ]
    tools = [ElementTree.parse(path) for path in (ROOT / "galaxy").glob("plr_*.xml")]
    assert len(tools) > 0
    assert len(results) == sum(len(tool.findall("tests/test")) for tool in tools) + 1
    assert {one["id"]: one["data"] for one in results if one["data"]["status"] != "success"} == {}
