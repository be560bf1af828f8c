"""The cases of test-data/faults in which files were taken for the wrong family, or for none."""

import shlex
import shutil

import pytest
from running import DATA, failure, rows, run


@pytest.fixture
def case(monkeypatch, tmp_path):
    """Work in a copy of a case's folder, with a function that runs a command line there."""

    def enter(name):
        (folder,) = DATA.glob(f"faults/{name}-*")
        monkeypatch.chdir(shutil.copytree(folder, tmp_path / name))
        return lambda line: run(*shlex.split(line))

    return enter


def total(result, column):
    return sum(float(row[column]) for row in rows(result.stdout))


def families(result):
    return list(dict.fromkeys(row["family"] for row in rows(result.stdout)))


def warnings(result):
    return [line for line in result.stderr.splitlines() if line.startswith("Warning")]


@pytest.mark.parametrize(
    ("name", "arguments", "names", "duplications", "transfers"),
    [
        ("C1", "run -s sp.nwk", ["abcA", "xyzB"], 2, 0),
        ("C4", "--sheet sheet.tsv -s sp.nwk", ["batch1/fam1", "batch2/fam1"], 2, 0),
        ("C8", "run -s sp.nwk", ["fam1"], 0, 0),
        ("C9", "run -s sp.nwk", ["out.abcA", "out.xyzB"], 2, 0),
        ("C11", "run/abcA_reconciliated.nhx run/xyzB_reconciliated.nhx -s sp.nwk", ["abcA", "xyzB"], 2, 0),
        ("C12", "three/a -s sp.nwk", ["all#1", "all#2", "all#3"], 1, 0),
        ("W3", "folders", ["capsid", "spike"], 0, 2),
        ("W3", "dotted", ["run1.capsid", "run1.spike"], 0, 2),
        ("W4", "project", ["gyrB", "recA"], 0, 2),
        ("W8", "decostar", ["reconciliations"], 1, 0),
        ("W8", "pipeline", ["HOG1"], 0, 0),
        ("W9", "gzipped", ["OG0000000", "OG0000001"], 1, 0),
        ("W9", "renamed", ["OG0000000", "OG0000001"], 1, 0),
        ("W11", "project", ["fam1"], 0, 1),
        ("W11", "Results_Jan01", ["OG0000000", "OG0000001"], 1, 0),
        ("P1", "run", [f"part{k}/family {j}" for k in (1, 2) for j in (0, 1)], 2, 0),
        ("P9", "run", ["OG0000000"], 1, 0),
        ("P12", "named", ["f1_transfers"], 0, 0),
        ("B3", "run", ["fam0"], 4, 0),
        ("B7", "run", ["fam1"], 0.5, 1),
    ],
)  # fmt: skip
def test_the_families_and_their_events(case, name, arguments, names, duplications, transfers):
    result = case(name)(f"events {arguments} --per-family")
    assert families(result) == names and warnings(result) == []
    assert total(result, "originations") == len(names)
    assert (total(result, "duplications"), total(result, "transfers_in")) == (
        duplications,
        transfers,
    )


@pytest.mark.parametrize(
    ("name", "arguments", "named"),
    [
        ("C2", "a b -s sp.nwk", ["a/fam1_rep1.nhx", "a/fam1_rep2.nhx"]),
        ("C10", "run --family-pattern '(OG[0-9]+)' -s sp.nwk", ["'OG1'", "OG1_1.nhx", "OG1_2.nhx"]),
        ("W7", "OrthoFinder", ["Results_Mar01/", "Results_Mar02/", "more than once"]),
        ("P6", "OrthoFinder", ["Results_May01/", "Results_May01_1/", "more than once"]),
    ],
)
def test_what_cannot_be_settled_is_a_warning_that_names_the_files(case, name, arguments, named):
    first = warnings(case(name)(f"events {arguments}"))[0]
    assert all(text in first for text in named)


@pytest.mark.parametrize(
    "writing",
    ["consensus run -o run/medians.nhx", "convert run --to recphyloxml -o run/all.xml", "consensus run --out-dir run/medians"],
)  # fmt: skip
def test_c3_our_output_in_a_run_does_not_count_again(case, writing):
    plr = case("C3")
    before = plr("events run -s sp.nwk").stdout
    plr(f"{writing} -s sp.nwk")
    after = plr("events run -s sp.nwk")
    assert after.stdout == before and writing.split()[-1] in after.stderr


@pytest.mark.parametrize("name", ["C5", "C6"])
def test_a_folder_is_the_same_as_its_files(case, name, tmp_path):
    plr = case(name)
    files = " ".join(sorted(f"fam/{path.name}" for path in (tmp_path / name / "fam").iterdir()))
    found = plr("compare fam -s sp.nwk").stdout
    assert len(rows(found)) == 3

    def pairs(text):
        return {(frozenset([row["a"], row["b"]]), row["plr"]) for row in rows(text)}

    assert pairs(found) == pairs(plr(f"compare {files} -s sp.nwk").stdout)


def test_c7_a_file_among_the_folders_of_methods_is_a_method(case):
    result = case("C7")("benchmark all --reference truth -s sp.nwk -o /dev/null --summary -")
    assert [row["method"] for row in rows(result.stdout)] == ["best.nhx", "worse"]


@pytest.mark.parametrize(
    ("name", "runs", "count"), [("W6", "first second", 3), ("P8", "old new", 2)]
)
def test_renumbered_families_are_matched_by_their_genes(case, name, runs, count):
    result = case(name)(f"compare {runs}")
    assert [row["plr"] for row in rows(result.stdout)] == ["0"] * count
    assert "by their genes" in result.stderr


def test_p10_a_tree_in_the_run_serves_as_if_it_was_given(case):
    plr = case("P10")
    assert (
        plr("events Output").stdout
        == plr("events Output -s Output/EstimatedSpeciesTree.nwk").stdout
    )


@pytest.mark.parametrize(
    ("name", "path", "said"),
    [
        ("W10", "tables_only", "OrthoFinder's Resolved_Gene_Trees is missing"),
        ("W10", "alerax", "AleRax's reconciliations/all"),
        ("W10", "trees_only", "plr reconcile"),
        ("P12", "download.zip", "only 1 archive: run.zip"),
        ("P12", "run.tar.zst", "zstd"),
        ("P12", "stub.7z", "7z archive"),
        ("P12", "stub.rar", "rar archive"),
    ],
)
def test_when_nothing_can_be_read_the_error_says_what_is_missing(case, name, path, said):
    case(name)
    assert said in failure("events", path)


def test_b4_results_are_found_behind_any_number_of_other_files(case, tmp_path):
    plr = case("B4")
    before = plr("events run").stdout
    tree = next((tmp_path / "B4").rglob("*_complete.nwk"))
    for number in range(1, 250):
        shutil.copy(tree, tree.with_name(f"gene_tree_fam{number}.nwk"))
    assert plr("events run").stdout == before


def test_b7_the_samples_are_read_and_a_note_says_so(case):
    result = case("B7")("events run -o /dev/null --transfers -")
    assert [row["transfers"] for row in rows(result.stdout) if row["donor"] == "Cat"] == ["0.5"]
    assert "fam1_samples.nhx" in result.stderr


def test_b11_a_formats_name_does_not_yield_to_the_folder(case):
    assert families(case("B11")("events run --per-family")) == ["recA", "rpoB"]


@pytest.mark.parametrize(
    ("name", "count", "trees"),
    [
        ("alerax", 6, 30),
        ("alerax-pruned", 6, 12),
        ("decostar", 4, 4),
        ("dlcpar-project", 4, 4),
        ("fastoma", 34, 34),
        ("generax", 4, 4),
        ("generax-samples", 6, 30),
        ("notung-homologs", 12, 12),
        ("orthofinder-fungi", 20, 20),
        ("orthofinder-viruses", 8, 8),
        ("ranger-virus-genes", 4, 20),
        ("ale-archaea.tar.xz", 25, 2500),
    ],
)
def test_real_runs_need_no_option_and_give_no_warning(corpus, tmp_path, name, count, trees):
    result = run("events", corpus / "runs" / name, "--per-family", "--plan", tmp_path / "plan.tsv")
    assert f"{count} families and {trees:,} trees read" in result.stderr.splitlines()[0]
    assert warnings(result) == []
    assert run("events", "--sheet", tmp_path / "plan.tsv", "--per-family").stdout == result.stdout


def test_a_programs_tree_serves_beside_a_copy_without_its_numbers(corpus, tmp_path):
    folder = shutil.copytree(corpus / "runs/decostar", tmp_path / "run")
    before = run("events", folder)
    run("convert", folder, "--to", "recphyloxml", "-o", folder / "all.xml")
    after = run("events", folder)
    assert [total(after, one) for one in ("duplications", "losses")] == [
        total(before, one) for one in ("duplications", "losses")
    ]
