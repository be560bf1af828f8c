import pickle
import warnings
from collections import Counter

import numpy as np
import pytest
from running import DATA

import plr_tool
from plr_tool.model.completion import moved_to
from plr_tool.model.graph import SampleGraph
from plr_tool.model.reconciliation import reduce

FILES = [
    *sorted((DATA / "posterior").glob("*/*uml_rec"))[:2],
    *sorted(DATA.rglob("*.ml_rec"))[:2],
]
COLUMNS = ("parent", "event", "species", "arrival", "recipient", "lengths", "supports")


@pytest.fixture(params=FILES, ids=lambda path: path.name)
def histories(request):
    with warnings.catch_warnings(action="ignore"):
        return [tree.history for tree in plr_tool.read(request.param)]


def assert_same(found, expected):
    found = list(found)
    assert [(one.names, one.origin) for one in found] == [(h.names, h.origin) for h in expected]
    for ours, theirs in zip(found, expected, strict=True):
        for column in COLUMNS:
            np.testing.assert_array_equal(getattr(ours, column), getattr(theirs, column))


def subtrees(tree):
    """Each node as a nested value, whatever the order of its children."""
    values = []
    for node, children in enumerate(tree.children):
        below = frozenset(values[child] for child in children) or tree.names[node]
        values.append((int(tree.event[node]), int(tree.species[node]), below))
    return values


def test_each_sample_comes_back_whole_also_from_a_pickle(histories):
    graph = SampleGraph.of(histories)
    assert_same(graph.histories(), histories)
    assert_same(pickle.loads(pickle.dumps(graph)).histories(), histories)
    assert graph.weights().sum() == sum(history.size for history in histories)


def test_graphs_are_split_and_joined_in_order(histories):
    graph = SampleGraph.of(histories)
    last = len(histories) - 1
    assert_same(graph.of_samples([last, 0]).histories(), [histories[last], histories[0]])
    joined = SampleGraph.joined([SampleGraph.of(histories[-1:]), graph])
    assert_same(joined.histories(), histories[-1:] + histories)
    assert joined.size <= graph.size


def test_the_reduction_has_each_distinct_subtree_once_with_its_weight(histories):
    histories = [moved_to(history, histories[0].tree) for history in histories]
    reduced, _ = SampleGraph.of(histories).reduction()
    expected = [subtrees(reduce(history)) for history in histories]
    assert [subtrees(one)[-1] for one in reduced.histories()] == [one[-1] for one in expected]
    uses = Counter(subtree for one in expected for subtree in one)
    assert sorted(reduced.weights()) == sorted(uses.values())
    assert list(reduced.names) == sorted(reduce(histories[0]).genes)
