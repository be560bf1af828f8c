"""Whole folders: what the account says is missing, and that clutter is no warning."""

import shutil

import pytest
from branch_tables import case, counts
from running import DATA, run


def said(*inputs):
    return run("events", *inputs).stderr


@pytest.mark.parametrize("folder", [case("W5") / "absent", case("P4") / "half"], ids=["W5", "P4"])
def test_a_listed_tree_that_the_run_lacks_is_named(folder):
    (warning,) = (line for line in said(folder).splitlines() if line.startswith("Warning"))
    assert "Duplications.tsv lists: OG0000001" in warning


def test_a_large_orthogroup_without_a_tree_is_named_though_it_has_no_duplication(tmp_path):
    folder = shutil.copytree(case("B2") / "run", tmp_path / "run")
    (folder / "Resolved_Gene_Trees/OG0000003_tree.txt").unlink()
    assert "Orthogroups.tsv lists: OG0000003" in said(folder)


def test_one_tree_of_a_run_lacks_nothing():
    assert "OG0000001" not in said(case("W5") / "whole/Resolved_Gene_Trees/OG0000000_tree.txt")


@pytest.mark.parametrize(
    ("source", "account"),
    [
        (case("P5") / "run", "2 families with 5 genes without a tree (fewer than four genes)"),
        (case("B2") / "run", "7 families with 18 genes without a tree"),
        (case("B2") / "run", "4 genes in no family"),
        (case("B2") / "hogs.orthoxml", "2 genes in no family"),
    ],
)
def test_the_account_counts_the_genes_without_a_tree(source, account):
    assert account in said(source)


def test_the_account_of_an_orthoxml_without_taxonomy():
    folder = case("P5")
    assert "2 genes in no family" in said(folder / "groups.orthoxml", "-s", folder / "species.nwk")


def test_the_report_says_it_too(tmp_path):
    run("events", case("B2") / "run", "--report", tmp_path / "page.html")
    assert "7 families with 18 genes" in (tmp_path / "page.html").read_text()


def test_an_archive_gives_the_same_account(tmp_path):
    archive = shutil.make_archive(tmp_path / "run", "zip", case("B2"), "run")
    assert "7 families with 18 genes without a tree" in said(archive)


def test_a_compressed_table_is_found():
    assert counts(run("events", case("W9") / "gzipped"), "duplications") == {"Ant": 1}


def test_orthofinders_clutter_is_passed_over_unopened(tmp_path, write):
    folder = shutil.copytree(case("W5") / "whole", tmp_path / "Results_Jan01")
    result = (DATA / "fam30/dl/notung.ntg").read_text()  # it would be read if it were opened
    for path in (
        "Phylogenetically_Misplaced_Genes/Ant.txt",
        "Comparative_Genomics_Statistics/Statistics_Overall.tsv",
        "WorkingDirectory/Distances_SpeciesTree/OG0000000_tree_id.txt.dist.phylip",
        "WorkingDirectory/SpeciesTrees_ids/OG0000000_tree_id.txt.tre",
        "WorkingDirectory/SpeciesTree_unrooted_ids.txt",
    ):
        write(f"{folder.name}/{path}", result)
    messages = said(folder)
    assert "2 families and 2 trees read" in messages and "Warning" not in messages


def test_only_zombis_own_names_are_taken_for_its_results(tmp_path, write):
    folder = shutil.copytree(case("W5") / "whole", tmp_path / "project")
    write("project/12.anc_rec", "family\tcopies\n12\t1\n")
    write("project/12.anc_rec.faa", ">Ant\nM\n")
    assert "Warning" not in said(folder)
