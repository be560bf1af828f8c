import pickle

import dendropy
import pytest
from running import DATA, PAPER

import plr_tool


def test_every_public_name_loads():
    assert all(getattr(plr_tool, name) for name in plr_tool.__all__)
    assert not hasattr(plr_tool, "compare_all")


def test_a_reconciliation_cannot_be_changed():
    (tree,) = plr_tool.read(PAPER[0], PAPER[3])
    with pytest.raises(ValueError, match="read-only"):
        tree.event[0] = 2
    with pytest.raises(AttributeError):
        tree.label = "other"


def test_different_genes_are_infinitely_far():
    a, b = DATA / "fam8/dl/notung.ntg", DATA / "fam30/dl/notung.ntg"
    assert plr_tool.compare(a, b).plr == float("inf")
    assert plr_tool.matrix([a, b, a]).tolist() == [
        [0, float("inf"), 0],
        [float("inf"), 0, float("inf")],
        [0, float("inf"), 0],
    ]


def test_choices_made_while_reading_are_warnings():
    with pytest.warns(plr_tool.PlrWarning, match="1 node in unsampled lineages"):
        plr_tool.read(DATA / "fam30/dtl/eccetera.recPhyloXML")


def test_from_dendropys_own_reading_of_nhx():
    species = dendropy.Tree.get(path=PAPER[3], schema="newick")
    a, b = (
        plr_tool.from_dendropy(dendropy.Tree.get(path=path, schema="newick"), species)
        for path in PAPER[:2]
    )
    assert plr_tool.compare(a, b, alpha=0.5).plr == 2.5


@pytest.mark.parametrize("name", ["notung.nhx", "notung.nolosses.nhx"])
def test_nhx_tags_mean_in_dendropy_what_they_mean_in_a_file(name):
    path = DATA / "fam30/dtl" / name
    tree = dendropy.Tree.get(
        path=path, schema="newick", preserve_underscores=True, suppress_leaf_node_taxa=True
    )
    ours = plr_tool.from_dendropy(tree, DATA / "species.nwk")
    assert plr_tool.compare(ours, path.with_name("notung.ntg")).plr == 0


def test_a_reconciliation_can_be_sent_to_another_process():
    (tree,) = plr_tool.read(PAPER[0], PAPER[3])
    copy = pickle.loads(pickle.dumps(tree))
    assert plr_tool.compare(copy, PAPER[1], PAPER[3], alpha=0.5).plr == 2.5


def test_to_dendropy_and_back():
    (tree,) = plr_tool.read(DATA / "fam30/dtl/ranger.txt")
    exported = plr_tool.to_dendropy(tree)
    events = [node.annotations.get_value("event") for node in exported]
    assert [events.count(event) for event in ("extant", "duplication", "transfer")] == [30, 10, 5]
    for species in (
        tree.species_tree,
        plr_tool.to_dendropy(tree.species_tree),
        DATA / "species.nwk",
    ):
        assert plr_tool.compare(tree, plr_tool.from_dendropy(exported, species)).plr == 0


def test_a_dendropy_tree_without_events_is_refused():
    with pytest.raises(plr_tool.InputError, match="`event` annotation"):
        plr_tool.from_dendropy(dendropy.Tree.get(data="(A_1,B_1);", schema="newick"), PAPER[3])
