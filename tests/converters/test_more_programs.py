"""Real runs of simulators, cophylogeny programs and orthology programs, against expected trees."""

import re

import pytest
from corpus_entries import REFUSED, more_entries
from more_runs import MORE, copied, read_run, same
from running import failure, rows, run

import plr_tool
from plr_tool import InputError

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
COUNTS = ("genes", "speciations", "duplications", "transfers")


@pytest.fixture(params=["test-data", "corpus"])
def runs(request):
    return MORE if request.param == "test-data" else request.getfixturevalue("corpus") / "more"


def inspected(*arguments):
    return rows(run("inspect", *arguments).stdout)


def nodes(*inputs):
    """The event, species and recipient of every node."""
    table = rows(run("convert", *inputs, "--to", "table", "--no-losses").stdout)
    assert table
    return sorted((row["event"], row["species"], row["recipient"]) for row in table)


def test_each_run_has_its_counts(runs):
    for entry in more_entries(runs):
        table = inspected(*entry["files"], *entry["options"])
        assert len(table) == int(entry["gene_trees"]), entry["path"]
        for column in COUNTS:
            found, expected = [int(row[column]) for row in table], entry[column].split(",")
            found = found if len(expected) > 1 else [sum(found)]
            assert found == list(map(int, expected)), (entry["path"], column)


def test_each_run_is_at_distance_0_from_its_expected_trees(runs, write):
    for entry in more_entries(runs):
        files, species = entry["files"], entry["expected_tree"]
        if "oma_fam" in entry["path"]:
            # The expected names have an underscore for each run of spaces and punctuation.
            def plain(name):
                return re.sub(r"\W+", "_", name[0]).strip("_")

            files = [write("oma", re.sub(r'(?<=name=")[^"]+', plain, files[0].read_text()))]
        ours = [tree for file in files for tree in plr_tool.read(file, entry["tree"])]
        expected = plr_tool.read(entry["expected"], species)
        distances = [
            plr_tool.compare(a, b, species).plr for a, b in zip(ours, expected, strict=True)
        ]
        assert set(distances) == {0}, entry["path"]


def test_transfers_have_their_recipients(runs):
    with_transfers = [entry for entry in more_entries(runs) if entry["transfers"].strip("0,")]
    assert len(with_transfers) >= 6
    for entry in with_transfers:
        species = ["-s", entry["expected_tree"]]
        expected = nodes(entry["expected"], *species)
        assert nodes(entry["file"], *species) == expected, entry["path"]
        if ".pruned." in entry["path"]:
            unpruned = str(entry["file"]).replace(".pruned.", ".unpruned.")
            assert nodes(unpruned, *species) == expected, entry["path"]


@pytest.mark.parametrize(
    ("file", "losses"),
    [
        ("simphy/dtl/1/l_trees.trees", ["5", "5", "9"]),  # its database's losses and transfers
        ("dlcoal/sim.locus.brecon", ["3"]),
        ("dlcoal/sim.locus.recon", ["NA"]),
        ("jane/dtl.out", ["1"]),
        ("empress/dtl.csv", ["3"]),
        ("sagephy/dtl.unpruned.tree", ["11"]),  # its .info has 7 losses and 4 replacing ones
        ("sagephy/dtl.pruned.tree", ["NA"]),
        ("genphylodata/dtl.unpruned.tree", ["2"]),
        ("asymmetree/extinct-gc.pruned.json", ["NA"]),
        ("decostar/reconciliations.newick", ["1"]),
    ],
)
def test_losses_are_those_that_the_program_printed(file, losses):
    assert [row["losses"] for row in inspected(MORE / file)] == losses


def test_files_of_no_use_are_refused_by_name(runs):
    for file, message in REFUSED.items():
        if runs != MORE or (runs / file).exists():
            with pytest.raises(InputError, match=message):
                plr_tool.read(runs / file)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("simphy/dtl/1/1.mapsl", "SimPhy's table of one locus.*\n.*l_trees.trees"),
        ("simphy/dtl/1/g_trees1.trees", "SimPhy's whole replicate folder"),
        ("dlcoal/sim.coal.recon", "coalescent layer.*\n.*locus.recon"),
        ("dlcoal/sim.locus.tree", "locus.recon"),
        ("jane/dtl.nex", "an input of Jane"),
        ("sagephy/host.pruned.tree", "a host tree"),
        ("asymmetree/extinct-gc.pruned.default.nwk", "AsymmeTree's Newick.*JSON"),
        ("asymmetree/extinct-gc.species.json", "AsymmeTree's species tree"),
        ("orthofinder/v2/Gene_Duplication_Events/Duplications.tsv", "whole results folder"),
        ("phyloxml/dl.species.xml", "phyloXML tree with no events"),
    ],
)
def test_another_file_of_a_run_leads_to_the_right_one(file, message):
    with pytest.raises(InputError, match=message):
        plr_tool.read(MORE / file)


@pytest.mark.parametrize(
    ("name", "needed"),
    [
        ("simphy/dtl/1/l_trees.trees", "simphy/dtl/1/2.mapsl"),
        ("dlcoal/sim.locus.recon", "dlcoal/sim.locus.tree"),
        ("dlcpar/sim.two.lct.recon", "dlcpar/sim.two.lct.order"),
        ("genphylodata/dtl.pruned.tree", "genphylodata/dtl.pruned.guest2host"),
        (
            "orthofinder/v2/Resolved_Gene_Trees",
            "orthofinder/v2/Gene_Duplication_Events/Duplications.tsv",
        ),
    ],
)
def test_a_missing_part_is_named(tmp_path, name, needed):
    main = copied(name, tmp_path)
    (tmp_path / needed).unlink()
    assert needed.rpartition("/")[2] in failure("inspect", main)


@pytest.mark.parametrize(
    ("name", "tree"),
    [
        ("simphy/dtl/1/l_trees.trees", "simphy/dtl/1/s_tree.trees"),
        ("dlcoal/sim.locus.recon", "dlcoal/species.stree"),
        ("dlcpar/sim.two.lct.recon", "dlcpar/species.stree"),
        ("spimap/spimap.recon", "spimap/species.stree"),
        ("prime/dl.reconciled", "prime/dl.species.nwk"),
    ],
)
def test_numbers_are_not_read_in_a_tree_with_another_order_of_children(tmp_path, write, name, tree):
    main = copied(name, tmp_path)
    (tmp_path / tree).unlink()
    assert same(plr_tool.read(main, MORE / tree), read_run(name))
    turned = "(((Foxtrot,Golf),(Hotel,(India,Juliet))),((Alpha,Bravo),(Charlie,(Delta,Echo))));"
    with pytest.raises(InputError):
        plr_tool.read(main, write("turned.nwk", turned))


def test_the_plain_tree_hint_does_not_ask_for_a_given_tree(write):
    gene, species = write("g", "((A_1,B_1)n2,C_1)n4;"), write("s", "((A,B),C);")
    message = failure("inspect", gene, "-s", species)
    assert "with -s" not in message and "NHX output" in message and "plr reconcile" in message


def test_families_are_named_as_the_program_names_them():
    def families(name):
        return [tree.history.family for tree in read_run(name)][:2]

    assert families("simphy/dtl/1/l_trees.trees") == ["1/1", "1/2"]
    assert families("orthofinder/v2/Resolved_Gene_Trees") == ["OG0000000"]
    assert families("orthofinder/v3/Resolved_Gene_Trees") == ["OG0000000", "OG0000001"]
    assert families("orthoxml/fastoma.orthoxml")[0] == "HOG:0000001_1"
    assert families("decostar/reconciliations.newick") == ["family 0"]


def test_decostars_own_test_run(corpus):
    wild = corpus / "wild"
    for options in ([], ["-s", wild / "decostar_speciesTree.newick"]):
        table = inspected(wild / "decostar_reconciliations.newick", *options)
        columns = ("genes", "duplications", "transfers", "losses")
        assert [sum(int(row[column]) for row in table) for column in columns] == [29, 2, 0, 16]
        assert [row["valid"] for row in table] == ["yes"] * 4
