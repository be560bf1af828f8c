"""NOTUNG, RANGER-DTL and ecceTERA, against tables made by other means."""

import csv
import re
import shutil
from itertools import permutations

import pytest
from node_tables import check_against_its_table
from running import DATA, PAPER, PROGRAMS, compared, distances, failure, rows, run

import plr_tool

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
OUTPUTS = re.compile(
    r"notung(\.nolosses)?\.(ntg|nhx)|ranger.*\.txt|eccetera(-undated)?\.(txt|recPhyloXML|mr)"
)


def outputs_in(folder):
    return sorted(path for path in folder.iterdir() if OUTPUTS.fullmatch(path.name))


@pytest.mark.parametrize("folder", ["fam8/dl", "fam8/dtl", "fam30/dl", "fam30/dtl"])
def test_each_output_equals_its_node_table(folder):
    assert len(outputs_in(DATA / folder)) >= 3
    for path in outputs_in(DATA / folder):
        check_against_its_table(path, DATA / "species.nwk")


def test_each_corpus_output_equals_its_node_table(corpus):
    family = corpus / "programs/same-family"
    paths = [path for folder in family.glob("fam*/d*") for path in outputs_in(folder)]
    assert len(paths) > 50
    for path in paths:
        check_against_its_table(path, family / "species.nwk")


@pytest.mark.parametrize("family", ["fam8", "fam30", "fam1000"])
def test_runs_without_transfers_are_at_distance_0(corpus, family):
    paths = outputs_in(corpus / "programs/same-family" / family / "dl")
    assert distances(*paths) == [0] * (len(paths) * (len(paths) - 1) // 2)


def check_genome(genome, count):
    with (genome / "expected.tsv").open() as table:
        expected = list(csv.DictReader(table, delimiter="\t"))
    assert len(expected) == count
    found = []
    for family in dict.fromkeys(row["family"] for row in expected):
        methods = ("truth", "notung", "ranger", "eccetera")
        inputs = [f"{method}={next((genome / method).glob(family + '.*'))}" for method in methods]
        found += [
            row | {"family": family} for row in compared(*inputs, "-s", genome / "species.nwk")
        ]
    assert [{key: row[key] for key in expected[0]} for row in found] == expected


def test_six_families_of_a_genome():
    check_genome(DATA / "genome", 36)


def test_the_whole_genome(corpus):
    check_genome(corpus / "genome", 144)


def test_the_three_programs_need_no_other_argument():
    table = compared(*(DATA / "fam30/dl" / name for name in PROGRAMS))
    assert [(row["a"], row["b"], row["genes"], row["plr"]) for row in table] == [
        ("notung.ntg", "ranger.txt", "30", "0"),
        ("notung.ntg", "eccetera.recPhyloXML", "30", "0"),
        ("ranger.txt", "eccetera.recPhyloXML", "30", "0"),
    ]


@pytest.mark.parametrize(
    ("bare", "same"),
    [
        ("eccetera.txt", "eccetera.recPhyloXML"),
        ("eccetera.mr", "eccetera.recPhyloXML"),
        ("notung.nhx", "notung.ntg"),
        ("notung.nolosses.nhx", "notung.ntg"),
    ],
)
class TestFilesWithoutASpeciesTree:
    folder = DATA / "fam30/dtl"

    def test_borrow_that_of_another_input(self, bare, same):
        assert distances(self.folder / bare, self.folder / same) == [0]
        assert distances(self.folder / bare, self.folder / "ranger.txt") == distances(
            self.folder / same, self.folder / "ranger.txt"
        )

    def test_are_never_misread_in_a_tree_with_another_child_order(self, bare, same, write):
        mirrored = write(
            "mirrored.nwk",
            "(((Lima,Kilo),(Juliet,(India,Hotel))),((Golf,(Foxtrot,Echo)),((Delta,Charlie),(Bravo,Alpha))));",
        )
        (expected,) = plr_tool.read(self.folder / same, mirrored)
        if bare.startswith("notung"):
            with pytest.raises(plr_tool.InputError, match="--labels-from"):
                plr_tool.read(self.folder / bare, mirrored)
        else:
            assert plr_tool.compare(self.folder / bare, expected, mirrored).plr == 0

    def test_are_refused_in_another_tree(self, bare, same, write):
        text = (DATA / "species.nwk").read_text()
        swapped = text.replace("Bravo", "_").replace("Kilo", "Bravo").replace("_", "Kilo")
        assert bare in failure("inspect", self.folder / bare, "-s", write("other.nwk", swapped))

    def test_alone_ask_for_one(self, bare, same):
        assert "holds no species tree" in failure("compare", self.folder / bare, self.folder / bare)


def test_eccetera_finds_its_species_tree_beside_it(tmp_path):
    shutil.copy(DATA / "fam30/dtl/eccetera.txt", tmp_path / "reconciliationsFile_symmetric.txt")
    shutil.copy(DATA / "species.nwk", tmp_path / "speciesTree")
    (tree,) = plr_tool.read(tmp_path / "reconciliationsFile_symmetric.txt")
    assert plr_tool.compare(tree, DATA / "fam30/dtl/eccetera.recPhyloXML").plr == 0


def test_notung_nhx_of_a_batch_run_has_other_numbers(write):
    text = (DATA / "fam30/dtl/notung.nolosses.nhx").read_text()
    shifted = write("batch.nhx", re.sub(r"S=n(\d+)", lambda n: f"S=n{int(n[1]) + 7}", text))
    (tree,) = plr_tool.read(shifted, DATA / "species.nwk")
    assert plr_tool.compare(tree, DATA / "fam30/dtl/notung.ntg").plr == 0


def test_notung_nhx_is_not_renumbered_until_it_fits(write):
    # By the usual numbering n8 is (A,B), the donor; by another it would be the root.
    genes = write("g.nhx", "(A_1[&&NHX:S=A],C_1[&&NHX:S=C])n2[&&NHX:S=n8];")
    assert "order of children" in failure("inspect", genes, "-s", write("s", "((A,B),(C,D));"))
    genes = write("g.nhx", "(A_1[&&NHX:S=A],B_1[&&NHX:S=B])n2[&&NHX:S=n8];")
    assert rows(run("inspect", genes, "-s", genes.with_name("s")).stdout)[0]["speciations"] == "1"


@pytest.mark.parametrize("losses", [[], ["--no-losses"]])
@pytest.mark.parametrize("family", range(1, 7))
def test_notung_nhx_in_an_input_tree_whose_leaves_come_first(write, family, losses):
    # NOTUNG moves leaves last before it numbers. Family 2 has a donor above the child that stays.
    original = DATA / f"genome/notung/OG000{family}.nwk.reconciled.0"
    genes = run("convert", original, "--to", "notung", *losses).stdout.partition("\n")[0]
    bare = write("g.nhx", re.sub(r":H=Y[^:\]]*", "", genes))
    species = DATA / "genome/species.nwk"
    assert distances(bare, original, "-s", species, "--from", "g.nhx=notung-nhx") == [0]


def test_a_reference_tree_that_lacks_species_of_an_input_is_announced(write):
    def notung(name, species):
        return write(name, f"{PAPER[0].read_text()}[&&NOTUNG-SPECIES-TREE{species}]\n")

    inputs = [notung("a", "(((A,B)z2,E)x,(C,D)z1)z0"), notung("b", "((A,B)z2,((C,D)z1,F)x)z0")]
    assert "lacks 1 of its species" in run("compare", *inputs).stderr
    assert "lacks 1 of its species" in run("compare", *inputs, *PAPER[2:]).stderr


@pytest.mark.parametrize("names", list(permutations([*PROGRAMS, "eccetera.txt"], 2)))
def test_two_programs_outputs_joined_are_not_read_in_part(write, names):
    joined = write("joined", "".join((DATA / "fam8/dl" / name).read_text() for name in names))
    assert "joined" in failure("inspect", joined, "-s", DATA / "species.nwk")


def test_eccetera_text_cut_in_its_last_name_is_announced(write):
    cut = write("cut", (DATA / "fam30/dtl/eccetera.txt").read_text().rstrip()[:-1])
    assert "last line" in run("inspect", cut, "-s", DATA / "species.nwk").stderr


@pytest.mark.parametrize("node", ["[&&NHX:S=z2:D=?]", "[&&NHX:S=z2:d=Y]", "D[&&NHX:S=z2]"])
def test_an_event_that_is_not_understood_is_no_speciation(write, node):
    genes = write("g.nhx", f"((a[&&NHX:S=A],b[&&NHX:S=B]){node},c[&&NHX:S=C])S[&&NHX:S=z0];")
    assert "D=Y" in failure("inspect", genes, *PAPER[2:])


def test_several_trees_in_a_file_form_families(write):
    def both(name):
        return write(
            name, "".join((DATA / fam / "dl" / name).read_text() for fam in ("fam8", "fam30"))
        )

    table = compared(both("ranger.txt"), both("notung.ntg"), both("eccetera.recPhyloXML"))
    assert {row["plr"] for row in table} == {"0"}
    assert [(row["family"], row["a"], row["b"]) for row in table[::3]] == [
        ("1", "ranger.txt#1", "notung.ntg#1"),
        ("2", "ranger.txt#2", "notung.ntg#2"),
    ]


@pytest.mark.parametrize(
    "name",
    [
        "hbg284008",
        "hbg284008-amalgamated",
        "dead-duplication",
        "numeric-species",
        "undated-named-species",
    ],
)
def test_the_formats_of_one_eccetera_run_agree(corpus, name):
    paths = [
        corpus / f"programs/eccetera/generated/{name}.{end}" for end in ("txt", "recPhyloXML", "mr")
    ]
    assert set(distances(*(path for path in paths if path.exists()))) == {0}


def test_all_solutions_of_eccetera(corpus):
    # They differ only in whether a transfer passes through the dead lineage.
    assert distances(corpus / "programs/eccetera/generated/all-solutions-fam8.txt") == [0] * 6


def test_a_pruned_species_tree_is_measured_in_the_full_one(corpus):
    pruned = corpus / "programs/notung/generated/pruned-fam8.ntg"
    (row,) = compared(pruned, DATA / "fam8/dl/ranger.txt")
    assert (row["plr"], float(row["alpha"])) == ("0", pytest.approx(1 / 12))


def test_a_resolved_polytomy_counts_as_the_polytomy(corpus):
    paths = [
        "ranger-dtl/generated/polytomy-resolved.txt",
        "notung/generated/polytomy-species-dl.ntg",
    ]
    one, other = (
        run("compare", *(corpus / "programs" / p for p in order)) for order in (paths, paths[::-1])
    )
    assert rows(one.stdout)[0]["plr"] == rows(other.stdout)[0]["plr"]
    assert "resolves a polytomy" in one.stderr
