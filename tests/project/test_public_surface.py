"""Nothing that a release offered may go. Each file in test-data/released is one release's list."""

import json

import pytest
from public_surface import surface
from running import DATA

RELEASES = {path.stem: json.loads(path.read_text()) for path in DATA.glob("released/*.json")}
pytestmark = pytest.mark.parametrize("old", RELEASES.values(), ids=RELEASES)


@pytest.fixture(scope="module")
def new():
    return surface()


def test_names_and_formats(old, new):
    assert set(old["names"]) <= set(new["names"])
    assert set(old["formats"]) <= set(new["formats"])


@pytest.mark.parametrize("kind", ["flags", "members"])
def test_flags_and_members(old, new, kind):
    lost = {name: set(own) - set(new[kind][name]) for name, own in old[kind].items()}
    assert {name: own for name, own in lost.items() if own} == {}


def test_parameters_keep_their_place_and_default(old, new):
    for name, parameters in old["parameters"].items():
        by_place = [one for one in parameters if one[0] != "*"]
        assert new["parameters"][name][: len(by_place)] == by_place
        assert set(parameters) <= set(new["parameters"][name])


def test_new_columns_go_last_but_for_the_note(old, new):
    for table, columns in old["columns"].items():
        kept = [name for name in columns if name != "note"]
        assert new["columns"][table][: len(kept)] == kept
    assert new["columns"]["benchmark"][-1] == "note"
