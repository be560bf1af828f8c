"""What OrthoFinder really writes, and what people do to it."""

import csv
import math
import shutil

import pytest
from branch_tables import all_counts, case, counts
from running import DATA, failure, rows, run

import plr_tool

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
V2 = DATA / "more/orthofinder/v2"
DUPLICATIONS = "Gene_Duplication_Events/Duplications.tsv"
SPECIES_TREE = "Species_Tree/SpeciesTree_rooted_node_labels.txt"
MEMBERS = "Orthogroups/Orthogroups.tsv"


@pytest.fixture
def copy(tmp_path):
    return lambda folder: shutil.copytree(folder, tmp_path / "run")


def species_of_genes(folder):
    return {
        tree.names[leaf]: tree.species_tree.labels[tree.species[leaf]]
        for path in sorted((folder / "Resolved_Gene_Trees").iterdir())
        for tree in plr_tool.read(path)
        for leaf in tree.leaves
    }


def test_the_table_decides_between_species_that_begin_a_name():
    assert species_of_genes(case("P7") / "run")["Ant_2_15"] == "Ant"
    assert counts(run("events", case("P7") / "run"), "losses") == {"Ant_2": 1}
    both = run("events", case("P7") / "both")
    assert counts(both, "losses") == counts(both, "duplications") == {}
    assert counts(run("events", case("B6") / "run"), "losses") == {"bin.1.2": 1}


def test_a_real_run_with_one_species_name_in_another():
    folder = case("B6") / "real"
    stated = {
        f"{species.replace('.', '_')}_{gene}": species
        for row in rows(folder / MEMBERS)[:6]
        for species, genes in list(row.items())[1:]
        for gene in filter(None, genes.split(", "))
    }
    assert species_of_genes(folder) == stated


def test_without_the_table_a_guess_between_species_is_said(copy):
    folder = copy(case("P7") / "run")
    (folder / MEMBERS).unlink()
    said = run("events", folder).stderr
    assert "'Ant_2_15', and the longest is taken" in said and "Orthogroups.tsv" in said


def test_a_wrong_guess_is_not_blamed_on_the_files(copy):
    folder = copy(case("P7") / "both")
    (folder / MEMBERS).unlink()
    message = failure("events", folder)
    assert "Orthogroups.tsv would settle it" in message and "cut short" not in message


def test_the_hierarchical_orthogroups_tell_species_too(copy, write):
    folder = copy(case("P7") / "run")
    (folder / MEMBERS).unlink()
    write(
        "run/Phylogenetic_Hierarchical_Orthogroups/N0.tsv",
        "HOG\tOG\tGene Tree Parent Clade\tAnt\tAnt_2\tCat\tDog\n"
        "N0.HOG0000000\tOG0000000\tn0\t2_15\t\tc1\td1, d2\n",
    )
    result = run("events", folder)
    assert counts(result, "losses") == {"Ant_2": 1} and "longest" not in result.stderr


def test_a_terminal_duplication_tells_its_genes_species(copy, write):
    folder = copy(case("P7") / "run")
    (folder / MEMBERS).unlink()
    write("run/Resolved_Gene_Trees/OG0000000_tree.txt", "((Ant_2_1,Ant_2_2)n1,(Cat_c,Dog_d)n2)n0;")
    header = (folder / DUPLICATIONS).read_text().splitlines()[0]
    write(f"run/{DUPLICATIONS}", f"{header}\nOG0000000\tAnt\tn1\t1.0\tTerminal\tAnt_2_1\tAnt_2_2\n")
    result = run("events", folder)
    assert counts(result, "duplications") == {"Ant": 1} and "longest" not in result.stderr


def test_names_without_a_prefix_may_hold_punctuation_or_another_species(copy, write):
    assert counts(run("events", case("B12") / "run"), "copies")["Bee"] == 2
    folder = copy(case("P7") / "both")
    write("run/Resolved_Gene_Trees/OG0000000_tree.txt", "((Dog_1,Ant_2_1)n1,(Cat_1,Cat_2)n2)n0;")
    write(
        f"run/{MEMBERS}",
        "Orthogroup\tAnt\tAnt_2\tCat\tDog\nOG0000000\tDog_1\tAnt[2]1\tCat_1\tCat;2\n",
    )
    homes = {"Dog_1": "Ant", "Ant_2_1": "Ant_2", "Cat_1": "Cat", "Cat_2": "Dog"}
    assert species_of_genes(folder) == homes


def test_the_gene_that_the_table_lacks_is_the_one_named(copy):
    table = copy(case("B12") / "run") / MEMBERS
    table.write_text(table.read_text().replace("gene=b7", ""))
    assert "node 'gene_b7'" in failure("events", table.parent.parent)


def test_version_2_2_and_its_unlisted_polytomy():
    result = run("events", case("B13") / "run")
    # Its table has six rows, labels nodes in another order than the trees, and lacks the polytomy
    # of three identical genes of Dog.
    assert counts(result, "duplications") == {"N1": 2, "Ant": 1, "Bee": 1, "Cat": 1, "Dog": 3}
    assert "polytomy within one species" in result.stderr


def test_version_2_2_has_its_orthogroups_two_folders_up(copy, write):
    folder = copy(case("B13") / "run")
    trees = folder / "Orthologues_Dec20/Recon_Gene_Trees"
    (trees / "OG0000005_tree.txt").write_text("(((a,b)n2,c)n1,d)n0;")
    write("run/Orthogroups.csv", "\tAnt\tBee\tCat\tDog\nOG0000005\ta\tb\tc\td\n")
    assert len(rows(run("inspect", folder).stdout)) == 6


def test_the_supports_of_duplications_are_kept():
    stated = {
        (row["Orthogroup"], row["Gene Tree Node"]): float(row["Support"])
        for row in rows(V2 / DUPLICATIONS)
    }
    histories = [plr_tool.read(path)[0].history for path in (V2 / "Resolved_Gene_Trees").iterdir()]
    assert stated == {
        (history.family, name): support
        for history in histories
        for name, support in zip(history.names, history.supports, strict=True)
        if not math.isnan(support)
    }
    assert min(stated.values()) < 0.5


def test_a_table_with_row_numbers():
    assert counts(run("events", case("P11") / "run"), "duplications") == {"Ant": 1}


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("change", [lambda cells: cells[::-1], lambda cells: [*cells, "a note"]])
def test_columns_are_found_by_their_headings(copy, delimiter, change):
    folder = copy(V2)
    lines = (V2 / DUPLICATIONS).read_text().splitlines()
    with (folder / DUPLICATIONS).open("w", newline="") as saved:
        csv.writer(saved, delimiter=delimiter).writerows(change(one.split("\t")) for one in lines)
    assert all_counts(folder) == all_counts(V2)


def test_a_tree_renamed_for_a_viewer_is_read():
    assert all_counts(case("W5") / "renamed") == all_counts(case("W5") / "whole")


def test_a_renamed_or_given_species_tree(copy):
    assert counts(run("events", case("W9") / "renamed"), "duplications") == {"Ant": 1}
    folder = copy(V2)
    (folder / SPECIES_TREE).unlink()
    assert "or that tree with -s" in failure("events", folder / "Resolved_Gene_Trees")
    assert all_counts(folder, "-s", V2 / SPECIES_TREE) == all_counts(V2)
    assert "not at hand" not in run("events", folder, "-s", V2 / SPECIES_TREE).stderr


def test_a_species_tree_without_orthofinders_labels_serves_with_a_warning(copy, write):
    folder = copy(case("W5") / "whole")
    (folder / SPECIES_TREE).unlink()
    result = run("events", folder, "-s", write("own.nwk", "((Ant,Bee),(Cod,Doe));"))
    assert counts(result, "duplications") == {"Ant": 1}
    assert "check that OrthoFinder used that tree" in result.stderr


def test_trees_without_the_table_lead_to_reconcile():
    message = failure("events", case("W10") / "trees_only")
    assert "`plr reconcile`" in message and "can differ from OrthoFinder's" in message
