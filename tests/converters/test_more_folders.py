"""The same programs' runs as users hold them: whole folders, and archives of them."""

import re
import shutil

import pytest
from more_runs import MORE
from running import compared, distances, rows, run

# A folder, its number of trees, and one of its expected files.
FOLDERS = [
    ("simphy/dtl", 3, "dtl"),
    ("dlcoal", 1, "sim"),
    ("dlcpar", 2, "sim.two"),
    ("spimap", 1, "spimap"),
    ("prime", 1, "dl"),
    ("sagephy", 1, "dtl"),
    ("genphylodata", 1, "dtl"),
    ("orthofinder/v2", 14, "v2"),
    ("orthofinder/v3", 14, "v3"),
    ("orthoxml", 5, "fastoma"),
    ("asymmetree", 1, "extinct-gc"),
    ("jane", 1, "dtl"),
    ("empress", 1, "dtl"),
    ("phyloxml", 1, "dl.gsdi-t"),
]


def as_left(folder, tmp_path):
    """The run without our expected trees, and without the files that are there to be refused."""
    others = shutil.ignore_patterns(
        "*.expected.*", "multihost*", "*.graph.csv", "*.timing", "*.nex"
    )
    return shutil.copytree(MORE / folder, tmp_path / "run", ignore=others)


@pytest.mark.parametrize("packing", ["", "zip", "gztar"])
@pytest.mark.parametrize(("folder", "trees", "name"), FOLDERS)
def test_a_whole_run_is_its_expected_trees(tmp_path, folder, trees, name, packing):
    whole = as_left(folder, tmp_path)
    if packing:
        whole = shutil.make_archive(str(whole), packing, tmp_path, "run")
    table = rows(run("inspect", whole).stdout)
    assert len(table) == trees and "NA" not in {row["valid"] for row in table}
    expected, species = (MORE / folder / f"{name}.expected.{end}" for end in ("nhx", "species.nwk"))
    result = run("compare", f"ours={whole}", f"expected={expected}", "-s", species)
    assert "left out" not in result.stderr
    pairs = [row for row in rows(result.stdout) if row["a"][0] != row["b"][0]]
    assert len(pairs) >= trees and {row["plr"] for row in pairs} == {"0"}


@pytest.mark.parametrize("folder", ["simphy/dtl", "dlcoal", "sagephy", "asymmetree"])
def test_the_fuller_file_is_taken_and_the_rest_cause_no_warning(tmp_path, folder):
    result = run("inspect", as_left(folder, tmp_path))
    assert "Warning" not in result.stderr
    assert "NA" not in {row["losses"] for row in rows(result.stdout)}


def test_the_rest_of_an_orthofinder_folder_is_passed_over(tmp_path, write):
    folder = as_left("orthofinder/v2", tmp_path).rename(tmp_path / "Results_Dec19")
    for path, text in {
        "Log.txt": "Started OrthoFinder",
        "Citation.txt": "When publishing work that uses OrthoFinder please cite:",
        "Gene_Trees/OG0000000_tree.txt": "((Alpha_1,Bravo_1),Charlie_1);",
        "Orthogroup_Sequences/OG0000000.fa": ">a\nM",
        "Orthogroups/Orthogroups.txt": "OG0000000: a b",
        "Orthogroups/Orthogroups_SingleCopyOrthologues.txt": "",
        "Orthologues/Orthologues_Alpha/Alpha__v__Bravo.tsv": "Orthogroup\tAlpha\tBravo",
        "Species_Tree/SpeciesTree_rooted.txt": "(Alpha,Bravo);",
        "Gene_Duplication_Events/SpeciesTree_Gene_Duplications_0.5_Support.txt": "(A_1,B_2)N0_3;",
        "WorkingDirectory/Blast0_1.txt": "0_1\t1_1\t90",
        "WorkingDirectory/OrthoFinder_graph.txt": "(mclheader",
        "WorkingDirectory/clusters_OrthoFinder_I1.5.txt_id_pairs.txt": "(mclheader",
        "WorkingDirectory/Trees_ids/OG0000000_tree_id.txt": "(0_1,1_1);",
    }.items():
        write(f"{folder.name}/{path}", text)
    result = run("inspect", folder)
    assert len(rows(result.stdout)) == 14 and "Warning" not in result.stderr


def test_simphys_replicates_stay_apart(tmp_path):
    folder = as_left("simphy/dtl", tmp_path)
    shutil.copytree(folder / "1", folder / "2")
    table = compared(f"a={folder}", f"b={shutil.copytree(folder, tmp_path / 'copy')}")
    assert [row["family"] for row in table] == ["1/1", "1/2", "1/3", "2/1", "2/2", "2/3"]


def test_simphys_branch_that_writes_recphyloxml(corpus, write):
    written = corpus / "more/simphy/recphyloxml-branch"
    write("1/1.mapsl", (written / "1.mapsl").read_text())
    loci = write("1/l_trees.trees", (MORE / "simphy/dtl/1/l_trees.trees").read_text().split()[0])
    assert distances(loci.parent, written) == [0]


def test_simphys_loci_meet_the_genes_that_inference_sees(write):
    expected = MORE / "simphy/dtl/dtl.expected.nhx"
    inferred = write("inferred.nhx", re.sub(r"(_\d+)\[", r"\1_0[", expected.read_text()))
    species = MORE / "simphy/dtl/dtl.expected.species.nwk"
    assert distances(MORE / "simphy/dtl/1/l_trees.trees", inferred, "-s", species) == [0, 0, 0]


def test_orthofinders_genes_meet_those_without_a_prefix(write):
    folder = MORE / "orthofinder/v3"
    text = (folder / "v3.expected.nhx").read_text()
    bare = write("bare.nhx", re.sub(r"(?<=[(,])(Echo_v1|Golf_major|[A-Z][a-z]+)_", "", text))
    trees = folder / "Resolved_Gene_Trees"
    assert distances(trees, bare, "-s", folder / "v3.expected.species.nwk") == [0] * 14


def test_trees_among_the_inputs_serve_results_that_lack_them(write):
    for folder, result, trees in (
        ("empress", "dtl.csv", ["dtl.host.nwk", "dtl.parasite.nwk"]),
        ("asymmetree", "extinct-gc.full.json", ["extinct-gc.species.json"]),
        ("dlcoal", "sim.locus.recon", ["species.stree", "sim.locus.tree"]),
    ):
        alone = [
            write(f"{folder}/{k}/dataset.dat", (MORE / folder / name).read_text())
            for k, name in enumerate([result, *trees])
        ]
        assert distances(*alone, MORE / folder / result) == [0]
