"""The cases of test-data/faults that concern runs, names and what is said."""

import shlex

import pytest
from running import DATA, failure, rows, run


@pytest.fixture
def case(monkeypatch):
    """Enter a case's folder, and give a function that runs a command line there."""

    def enter(name):
        (folder,) = DATA.glob(f"faults/{name}-*")
        monkeypatch.chdir(folder)
        return lambda line, *more, **options: run(*shlex.split(line), *more, **options)

    return enter


def column(result, name):
    return [row[name] for row in rows(result.stdout)]


def events(result):
    """Speciations, duplications and losses of each tree that a command wrote."""
    found = rows(run("inspect", "-", stdin=result.stdout).stdout)
    return [
        tuple(int(row[key]) for key in ("speciations", "duplications", "losses")) for row in found
    ]


def test_a8_notungs_species_tree_is_found_beside_its_result(case, tmp_path):
    assert column(case("A8")("inspect fam.nwk.reconciled.0"), "transfers") == ["1"]
    for ending in ("rooting.0", "rearrange.0"):
        for name, source in (
            (f"a.b.nwk.{ending}", "fam.nwk.reconciled.0"),
            ("a.b.nwk.species", "fam.nwk.species"),
        ):
            (tmp_path / name).write_bytes(
                (DATA / "faults/A8-notung-companion-missed" / source).read_bytes()
            )
        assert column(run("inspect", tmp_path / f"a.b.nwk.{ending}"), "transfers") == ["1"]


def test_a9_notungs_species_tree_is_no_sample(case):
    result = case("A9")("benchmark ntg nhx --strict")
    assert column(result, "plr") == ["0"] and "Warning" not in result.stderr


def test_a15_notung_gets_a_file_per_tree(case, tmp_path):
    plr = case("A15")
    assert "use --out-dir" in plr("convert ranger.txt --to notung").stderr
    plr("convert ranger.txt --to notung --out-dir", tmp_path)
    assert [path.read_text().count("NOTUNG-SPECIES-TREE") for path in tmp_path.iterdir()] == [1, 1]


@pytest.mark.parametrize("to", ["table", "nhx", "recphyloxml", "phyloxml"])
def test_f5_family_names_survive(case, tmp_path, to):
    plr = case("F5")
    plr(f"convert kinaseA.txt lip=lipaseB.txt --to {to} -o", tmp_path / "all")
    names = column(plr("convert -s kinaseA.txt --to table", tmp_path / "all"), "family")
    assert list(dict.fromkeys(names)) == ["kinaseA", "lip"]


def test_f9_a_folder_is_an_input(case):
    assert column(case("F9")("inspect run"), "input") == ["run/kinaseA.txt", "run/lipaseB.txt"]


@pytest.mark.parametrize("tree", ["space.nwk", "case.nwk"])
def test_r1_a_species_spelled_otherwise_keeps_its_branch(case, tree):
    plr = case("R1")
    result = plr("compare a.xml b.xml -s", tree)
    assert column(result, "plr") == ["2"] and result.stderr.count("spelled otherwise") == 1
    exact = plr("compare a.xml b.xml --exact-names -s", tree)
    assert (
        column(exact, "d_path") == ["0"]
        and "lacks 1 of its species" in exact.stderr.splitlines()[0]
    )


def test_r4_a_bar_in_a_name_splits_no_table(case):
    assert events(case("R4")("reconcile gene.nwk -s species.nwk --gene-map space.smap")) == [
        (2, 0, 0)
    ]


def test_r5_an_unrooted_species_tree_is_doubted(case):
    plr = case("R5")
    assert "if it is unrooted" in plr("reconcile gene.nwk -s unrooted.nwk").stderr
    assert plr("reconcile gene.nwk -s rooted.nwk").stderr == ""


def test_r6_convert_says_that_ancestors_were_merged(case):
    assert "count as that polytomy" in case("R6")("convert a.xml -s flat.nwk --to table").stderr


@pytest.mark.parametrize(
    "files",
    ["a.xml b.xml", "b.xml case.xml", "a.xml b.xml --exact-names --rename-species names.tsv"],
)
def test_r7_species_are_matched_whatever_their_spelling(case, files):
    assert column(case("R7")(f"compare {files}"), "plr") == ["0"]


@pytest.mark.parametrize(
    "table",
    ["generax.link", "empress.mapping", "extra.csv", "from_R.csv", "swapped.csv", "titles.csv"],
)
def test_r8_gene_maps_as_people_have_them(case, table):
    assert events(case("R8")("reconcile gene.nwk -s species.nwk --gene-map", table)) == [(2, 1, 1)]


def test_r8_names_with_bars(case):
    assert events(case("R8")("reconcile pipes.nwk -s species.nwk --gene-map pipes.smap")) == [
        (2, 0, 1)
    ]


def test_r11_families_by_their_names(case):
    plr = case("R11")
    assert column(plr("benchmark --reference truth method"), "family") == [
        f"N0.HOG000000{k}" for k in (1, 2, 3)
    ]
    (row,) = rows(plr("benchmark --reference ref ale").stdout)
    assert (row["family"], row["plr"]) == ("OG1", "0")


def test_r12_named_and_nexus_gene_trees(case):
    plr = case("R12")
    named = plr("reconcile Resolved_Gene_Trees.txt -s species.nwk")
    assert events(named) == [(3, 0, 0), (1, 1, 0)] and "OG0000002" in named.stdout
    assert events(plr("reconcile gene.nex -s species.nwk")) == [(3, 0, 0)]


def test_r13_what_was_refused_is_read_or_explained(case):
    plr = case("R13")
    assert (
        column(plr("compare results"), "plr")
        == column(plr("compare results.tar.gz"), "plr")
        == ["3.5"]
    )
    assert column(plr("benchmark --sheet sheet.csv"), "family") == ["f1", "f2"]
    assert "-s" not in failure("compare", "gene.nwk", "results/a.xml", "-s", "species.nwk")
    message = failure("compare", "results/a.xml", "other.xml", "--rename", "wrong.tsv")
    assert (
        "no gene of any run is in the --rename table" in message and "Use --rename" not in message
    )


def test_r14_genes_that_differ_in_case(case):
    plr = case("R14")
    assert column(plr("compare a.xml b_case.xml --shared-genes"), "plr") == ["3.5"]
    assert "differ only in case" in failure("compare", "a.xml", "b_case.xml", "--exact-names")
    dropped = plr("compare a.xml b_case.xml --shared-genes --exact-names")
    assert (
        column(dropped, "plr") == ["1.5"] and "leaves out up to 1 of its 4 genes" in dropped.stderr
    )


def test_r15_a_sheet_in_a_code_page(case):
    assert "sheet.csv: it is not UTF-8" in case("R15")("benchmark --sheet sheet.csv").stderr
