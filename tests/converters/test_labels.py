"""Ancestors' labels and genes' species, in files where the first reading that fits is wrong."""

import re
from pathlib import Path

import pytest
from running import DATA, distances, failure, rows, run

import plr_tool

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
COUNTS = ("genes", "speciations", "duplications", "transfers", "losses")


@pytest.fixture
def case(monkeypatch):
    """Go to the folder of a case."""
    return lambda name: monkeypatch.chdir(next((DATA / "faults").glob(f"{name}-*")))


def counts(*arguments):
    table = rows(run("inspect", *arguments).stdout)
    return [" ".join(row[column] for column in COUNTS) for row in table]


def gene_species(*arguments):
    table = rows(run("convert", *arguments, "--to", "table").stdout)
    return {row["name"]: row["species"] for row in table if row["event"] == "extant"}


def nhx(write, text, name="genes.nhx"):
    return write(name, text.replace("[", "[&&NHX:"))


def test_notungs_numbers_are_not_rangers(case):
    case("A1")
    assert distances("fam.nhx", "ranger.txt") == [0]


@pytest.mark.parametrize("name", ["A1", "A3", "A6", "A7"])
def test_notungs_nhx_in_its_input_tree_equals_its_own_format(case, name):
    case(name)
    (tree,) = plr_tool.read("fam.nhx", "species.nwk")
    assert plr_tool.compare(tree, "fam.ntg").plr == 0
    assert "Warning" not in run("inspect", "fam.nhx", "-s", "species.nwk").stderr
    assert distances("fam.nhx", "fam.ntg", "-s", "species.nwk") == [0]


def test_an_aggregate_is_read_in_rangers_tree_or_refused(case):
    case("A2")
    assert distances("aggregate.txt", "sample1", "-s", "reordered.nwk") == [0]
    assert "do not fit" in failure("inspect", "aggregate.txt", "-s", "reordered.nwk")
    (tree,) = plr_tool.read("aggregate.txt", "species.nwk")
    assert plr_tool.compare(tree, "sample1").plr == 0


def test_a_node_that_notung_calls_no_duplication_never_becomes_a_transfer(write):
    # In a batch n2 is (A,B), which does not hold C.
    genes = nhx(write, "((A_1[S=A],B_1[S=B])n40[S=n2:D=N],C_1[S=C])n42[S=n2:D=N];")
    assert "do not fit" in failure("inspect", genes, "-s", write("s", "((A,B),(C,D));"))


class TestADonorThatOnlyItsNumberTells:
    """In a batch n2 is (A,B). If NOTUNG's input began with (C,D), it is that clade instead."""

    species = "(((A,B),(C,D)),E);"
    small = "((A_1[S=A],C_1[S=C])n40[S=n2],E_1[S=E])n42[S=n8];\n"
    large = "((A_2[S=A],B_2[S=B])n40[S=n2],(C_2[S=C],D_2[S=D])n43[S=n5])n44[S=n6];\n"

    def test_is_refused_alone(self, write):
        message = failure("inspect", nhx(write, self.small), "-s", write("s", self.species))
        assert "LCA(A,B)" in message and "LCA(C,D)" in message and "--labels-from" in message

    def test_is_read_in_the_tree_that_the_user_vouches_for(self, write):
        genes, tree = nhx(write, self.small), write("s", self.species)
        mirrored = write("mirrored", "(((C,D),(A,B)),E);")
        table = rows(
            run("convert", genes, "-s", mirrored, "--labels-from", tree, "--to", "table").stdout
        )
        assert [row["species_leaf_1"] for row in table if row["event"] == "transfer"] == ["A"]

    def test_is_settled_by_a_larger_family(self, write):
        genes = nhx(write, self.small + self.large)
        assert counts(genes, "-s", write("s", self.species))[0] == "3 1 0 1 NA"

    def test_is_settled_by_another_file_of_its_run(self, write):
        nhx(write, self.large, "run/large.reconciled")
        folder = nhx(write, self.small, "run/small.reconciled").parent
        assert counts(folder, "-s", write("s", self.species)) == ["4 3 0 0 0", "3 1 0 1 NA"]


def test_two_trees_that_give_a_name_two_meanings(write):
    genes = nhx(write, "(A_1[S=A:D=N],A_2[S=A:D=N])[S=x:D=Y];")
    low, high = write("low", "((A,B)x,C)y;"), write("high", "((A,B)y,C)x;")
    result = run("convert", genes, high, "-s", low, "--to", "table")
    assert "two readings" in result.stderr and "needs more events" in result.stderr
    assert rows(result.stdout)[-1]["species_leaf_2"] == "B"
    result = run("convert", genes, "--labels-from", high, "-s", low, "--to", "table")
    assert "two readings" not in result.stderr
    assert rows(result.stdout)[-1]["species_leaf_2"] == "C"


def test_eccetera_may_start_at_its_extra_root(case):
    case("A10")
    stem = "reconciliationsFile_canonical_symmetric"
    for end in (".txt", ".mr"):
        assert counts(stem + end) == counts(stem + ".recPhyloXML") == ["4 3 0 0 2"]
        assert distances(stem + end, stem + ".recPhyloXML") == [0]
    assert counts("all/reconciliationsFile") == ["4 2 0 1 0", "4 3 0 0 0"]


def test_eccetera_with_a_trimmed_tree_keeps_its_supports(case):
    case("A17")
    name = "reconciliationsFile_canonical_symmetric.txt"
    table = rows(run("convert", name, "--to", "table").stdout)
    inner = [(row["event"], row["species"], row["support"]) for row in table[-2:]]
    assert inner == [("duplication", "Maple", "0.33"), ("speciation", "7", "1")]


def test_an_aggregate_of_ranger_fast_keeps_its_supports(case, write):
    case("A14")
    assert distances("aggregate.txt", "fast1") == [0]
    text = Path("aggregate.txt").read_text()
    split = text.replace("0, Duplications = 1", "1, Duplications = 4").replace("1 times", "3 times")
    table = rows(run("convert", write("a", split), "-s", "fast1", "--to", "table").stdout)
    assert (table[-1]["event"], table[-1]["support"]) == ("duplication", "0.6")
    assert "cut short" in failure("inspect", write("cut", text.partition("Percentage")[0]))


@pytest.mark.parametrize(
    ("name", "file", "expected"),
    [
        ("A18", "eccetera.recPhyloXML", "3 1 0 1 0"),
        ("A18", "ale.uml_rec", "6 3 0 2 0"),
        ("R9", "numbered.uml_rec", "5 3 1 0 0"),
        ("R9", "ranger.txt", "5 3 1 0 0"),
    ],
)
def test_a_species_named_like_an_ancestor(case, name, file, expected):
    case(name)
    assert counts(file) == [expected]


def test_such_a_name_that_nothing_tells_apart_is_explained(write):
    genes = nhx(write, "(a[S=A:D=N],b[S=A:D=N])[S=A:D=Y];")
    message = failure("inspect", genes, "-s", write("s", "((A,B)A,C);"))
    assert "a living species and an ancestor" in message and "support" not in message


@pytest.mark.parametrize("options", [[], ["-s", "T/ExtantTree.nwk"]])
def test_early_zombi_calls_its_unnamed_root_root(case, options):
    case("F6")
    assert counts("G/Gene_trees/1_rec.xml", *options) == ["2 1 0 0 1"]


@pytest.mark.parametrize("name", ["ete.nhx", "bare_root.nhx"])
def test_a_root_without_tags(case, name):
    case("R16")
    result = run("compare", "full.nhx", name, "-s", "species.nwk")
    assert rows(result.stdout)[0]["plr"] == "0" and "format_root_node" in result.stderr


@pytest.mark.parametrize(
    "arguments", [("F1", "--gene-map", "genes.tsv"), ("F1",), ("F4",)], ids=" ".join
)
def test_rangers_species_may_hold_underscores(case, arguments):
    case(arguments[0])
    assert gene_species("fam.ranger", *arguments[1:])["Alba_major_1"] == "Alba_major"
    assert counts("fam.ranger", *arguments[1:]) == ["4 3 0 0 0"]


def test_the_gene_map_beats_the_file(write):
    genes, tree = nhx(write, "(a[S=A],c[S=C])[S=Y:D=N];"), write("s", "((A,B)X,C)Y;")
    arguments = (genes, "-s", tree, "--gene-map", write("map", "a\tB\n"))
    assert gene_species(*arguments) == {"a": "B", "c": "C"}
    assert "overrules the file's species for 1 gene: a" in run("inspect", *arguments).stderr


@pytest.mark.parametrize(
    ("genes", "expected"),
    [
        ("(Ant_red+1,g.Cod)[S=Y:D=N];", "Ant_red Cod"),  # the longest, at either end
        ("(Ant_red_1,Ant_red|2)[S=Ant:D=Y];", "Ant Ant"),  # the longest that the node allows
        ("(Cod_Ant,Ant_red_1)[S=X:D=N];", "Ant Ant_red"),  # the end that the node allows
        ("(Cod_Ant,g_Cod)[S=Y:D=Y];", "Ant Cod"),  # the end that the other genes use
        ("(ANT_1,cod_1)[S=Y:D=N];", "Ant Cod"),
    ],
)
def test_a_genes_name_is_checked_against_the_tree(write, genes, expected):
    tree = write("s", "((Ant,Ant_red)X,Cod)Y;")
    assert " ".join(gene_species(nhx(write, genes), "-s", tree).values()) == expected


def test_a_name_that_fits_two_species_is_refused(write):
    genes = nhx(write, "(Cod_Ant,Ant_Cod)[S=Y:D=Y];")
    assert "fits two" in failure("inspect", genes, "-s", write("s", "(Ant,Cod)Y;"))


@pytest.mark.parametrize(
    "text",
    [
        "(a[&&NHX:S=Red_elk],b[&&NHX:S=ant])[&&NHX:S=x:D=N];",
        "2:2,S,'Red_elk','ant'@1:a,b\n",
    ],
    ids=["nhx", "eccetera"],
)
def test_labels_may_be_spelled_otherwise_than_the_tree(write, text):
    arguments = (write("genes", text), "-s", write("s", "(('Red elk',Ant)X,Cod)Y;"))
    assert gene_species(*arguments) == {"a": "Red elk", "b": "Ant"}
    assert run("inspect", *arguments).stderr.count("space against underscore") == 1
    assert "Error" in failure("inspect", *arguments, "--exact-names")


def test_phyldogs_leaves_are_checked_against_the_genes_names(write):
    genes = nhx(write, "(A_1[Ev=S:S=3:ND=0],C_1[Ev=S:S=2:ND=1])[Ev=S:S=0:ND=2];")
    assert gene_species(genes, "-s", write("s", "((A,B),C);")) == {"A_1": "A", "C_1": "C"}
    assert "order of children" in failure("inspect", genes, "-s", write("s", "((B,A),C);"))


def test_rangers_surcharge_is_no_loss(case):
    case("A4")
    assert counts("ranger.txt") == ["7 5 0 1 0"]
    result = run("convert", "ranger.txt", "--to", "ranger")
    assert "Losses: 0" in result.stdout and "gives 2 losses, and its nodes imply 0" in result.stderr


def test_the_ranger_writer_drops_a_transfer_together_with_its_loss(case):
    case("F3")
    result = run("convert", "fam.uml_rec", "--to", "ranger")
    assert "Transfers: 0, Losses: 0" in result.stdout and "transfers with a loss" in result.stderr


def test_aggregate_ranger_needs_the_count_of_solutions(case):
    case("A13")
    assert "\nTotal number of optimal solutions: 1\n" in (
        run("convert", "real1", "--to", "ranger").stdout
    )


def test_thirdkind_needs_a_transfer_above_each_return(case, write):
    from lxml import etree

    case("A16")
    xml = run("convert", "eccetera.recPhyloXML", "--to", "recphyloxml").stdout
    tree = etree.fromstring(re.sub(' xmlns="[^"]*"', "", xml).encode())
    above = tree.xpath("//clade[clade/eventsRec/transferBack]/eventsRec/*[last()]")
    assert [event.tag for event in above] == ["branchingOut"] * 3
    assert distances(write("ours.xml", xml), "eccetera.recPhyloXML") == [0]
    assert counts(write("ours.xml", xml)) == counts("eccetera.recPhyloXML")


def test_the_notung_writer_says_what_notung_will_not_open(write):
    genes = nhx(write, "('a(1)'[S=A],b[S=B])[S=X:D=N];")
    result = run("convert", genes, "-s", write("s", "(A,B)X;"), "--to", "notung")
    assert "parentheses" in result.stderr


def test_doublerecvizs_transcript_trees_are_passed_over(case):
    case("F10")
    assert counts("fam.xml") == ["2 1 0 0 0"]
    assert "<recTransTree>" in run("inspect", "fam.xml").stderr


def test_a_table_with_no_loss_has_0_losses(case, tmp_path):
    case("F11")
    table, tree = tmp_path / "t.tsv", tmp_path / "t.nwk"
    run("convert", "fam.xml", "--to", "table", "-o", table, "--species-out", tree)
    assert counts(table, "-s", tree) == counts("fam.xml")
    assert counts("fam.xml")[0].endswith(" 0")


@pytest.mark.parametrize("target", ["nhx", "notung", "table", "parle", "recphyloxml"])
def test_a_familys_name_is_written_and_read_back(write, tmp_path, target):
    genes = nhx(write, "(a[S=A],b[S=B])[S=X:D=N:PLR=1:FAMILY=kinase%20A%3A1];" * 2)
    tree = write("s", "(A,B)X;")
    copy = write("copy", run("convert", genes, "-s", tree, "--to", target).stdout)
    assert {one.history.family for one in plr_tool.read(copy, tree)} == {"kinase A:1"}
