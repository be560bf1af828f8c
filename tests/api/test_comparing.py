import pickle
import shutil

import dendropy
import numpy as np
import pytest
from running import DATA, PAPER, rows, run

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


THREE_FILES = DATA / "faults/C13-python-matrix-drops-a-file"


def test_the_matrix_of_a_folder_has_a_row_for_each_file_as_the_command_has():
    folder, species = THREE_FILES / "fam", THREE_FILES / "sp.nwk"
    found = plr_tool.matrix(folder, species)
    assert found * 3 == pytest.approx(np.array([[0, 0, 4], [0, 0, 4], [4, 4, 0]]))
    table = rows(run("compare", folder, "-s", species, "--matrix", "-").stdout)
    assert [row[""] for row in table] == ["fam1.nhx", "fam1.xml", "other.nhx"]
    assert [float(row["other.nhx"]) for row in table] == pytest.approx(found[:, 2])


def test_among_several_runs_a_file_that_has_no_row_is_named():
    folder = THREE_FILES / "fam"
    with pytest.warns(plr_tool.PlrWarning) as said:
        found = plr_tool.matrix([folder, folder / "other.nhx"], THREE_FILES / "sp.nwk")
    assert found.shape == (3, 3)
    assert any(
        "repeat a result" in str(one.message) and "fam1." in str(one.message) for one in said
    )


@pytest.mark.parametrize("function", ["matrix", "benchmark"])
def test_what_the_account_leaves_out_is_a_warning(function, tmp_path):
    for method in ("truth", "notung"):
        shutil.copytree(DATA / "genome" / method, tmp_path / method)
    broken = min((tmp_path / "truth").iterdir())
    broken.write_bytes(broken.read_bytes()[:-300])
    given = [tmp_path / "truth", tmp_path / "notung"]
    with pytest.warns(plr_tool.PlrWarning) as said:
        getattr(plr_tool, function)(given, DATA / "genome/species.nwk")
    account = [str(one.message) for one in said if str(one.message).startswith("truth: ")]
    assert any("left out" in line and broken.name in line for line in account)
