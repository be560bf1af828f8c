"""A run gives the same rows however it is packed and named."""

import json
import shutil
from statistics import mean

import pytest
from archiving import archived
from running import DATA, PAPER, compared, failure, rows, run

import plr_tool

GENOME, METHODS = DATA / "genome", ("truth", "notung", "ranger", "eccetera")
SPECIES = ["-s", GENOME / "species.nwk"]
KEYS = ("family", "a", "b", "genes", "d_path", "d_lbl")


def table(*arguments):
    return [tuple(row[key] for key in KEYS) for row in rows(run(*arguments).stdout)]


def expected(genome=GENOME, *methods):
    every = [tuple(row[key] for key in KEYS) for row in rows(genome / "expected.tsv")]
    return [row for row in every if not methods or row[1:3] == methods]


def joined(folder):
    return "".join(path.read_text() for path in sorted(folder.iterdir()))


def forms(genome, tmp_path):
    folders = [genome / method for method in METHODS]
    yield folders
    for kind in ("zip", "gztar", "tar", "xztar"):
        yield [archived(folder, kind, tmp_path) for folder in folders]
    for number, method in enumerate(METHODS):
        (tmp_path / f"{method}.all").write_text(joined(folders[number]))
        yield [*folders[:number], f"{method}={tmp_path / method}.all", *folders[number + 1 :]]


def check_every_form(genome, tmp_path, command):
    for runs in forms(genome, tmp_path):
        assert table(command, *runs, "-s", genome / "species.nwk") == expected(genome), runs


@pytest.mark.parametrize("command", ["benchmark", "compare"])
def test_folders_archives_and_joined_files(tmp_path, command):
    check_every_form(GENOME, tmp_path, command)


def test_the_whole_genome_in_every_form(corpus, tmp_path):
    check_every_form(corpus / "genome", tmp_path, "benchmark")


def renamed(tmp_path, method, name):
    for path in (GENOME / method).iterdir():
        family, _, endings = path.name.partition(".")
        target = tmp_path / method / name.format(family=family, number=int(family[2:]), end=endings)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, target)
    return tmp_path / method


def test_families_named_after_a_dot(tmp_path):
    runs = [renamed(tmp_path, method, "N0.H{family}.{end}") for method in METHODS]
    assert table("benchmark", *runs, *SPECIES) == [("N0.H" + a, *b) for a, *b in expected()]


@pytest.mark.parametrize(
    "name",
    [
        "{family}/output.txt",
        "{family}/reconciliationsFile_canonical_symmetric.txt",
        "deep/er/{family}.fa.aln.treefile.out",
        "{family}_reconciliated.xml",
        "{family}_sample_0.xml",
        "{family}.nwk_recs.nhx",
        "{family}.run1.txt",
        *(
            species + "_{family}.ufboot.ale.uml_rec"
            for species in ("species.rooted.nwk", "concat.contree", "SpeciesTree", "my_v2", "S")
        ),
    ],
)
def test_a_file_is_matched_by_what_its_name_stands_for(tmp_path, name):
    result = run("benchmark", GENOME / "truth", renamed(tmp_path, "ranger", name), *SPECIES)
    assert [tuple(row[key] for key in KEYS) for row in rows(result.stdout)] == expected(
        GENOME, "truth", "ranger"
    )
    assert "Warning" not in result.stderr


def test_other_names_are_matched_by_their_genes_and_said(tmp_path):
    other = renamed(tmp_path, "ranger", "x{number}.txt")
    (other / "x1.txt").rename(other / "x9.txt")
    said = run("benchmark", GENOME / "truth", other, *SPECIES).stderr
    assert "'x2' is taken for 'OG0002', by their genes (likewise 5 more)" in said
    assert table("benchmark", GENOME / "truth", other, *SPECIES) == expected(
        GENOME, "truth", "ranger"
    )


@pytest.fixture
def reused(write):
    """Three true families that have the same gene names."""
    for number in (1, 2, 3):
        path = write(f"truth/f{number}.nhx", PAPER[number == 2].read_text())
    return path.parent


def test_families_that_reuse_gene_names_are_matched_by_position(reused, write):
    method = write("all.nhx", PAPER[0].read_text() * 3)
    found = rows(run("benchmark", reused, method, *PAPER[2:], "--alpha", "0.5").stdout)
    assert [(row["family"], row["plr"]) for row in found] == [
        ("f1", "0"),
        ("f2", "2.5"),
        ("f3", "0"),
    ]


def test_genes_that_several_families_have_match_none(reused, write):
    for name in ("f1", "f2", "f7"):
        method = write(f"method/{name}.nhx", PAPER[0].read_text()).parent
    found = rows(run("benchmark", reused, method, *PAPER[2:]).stdout)
    assert [row["family"] for row in found if row["plr"] == "NA"] == ["f3", "f7"]


def test_files_with_other_genes_are_never_one_family(write):
    for name, source in (("fam.abc.txt", "OG0001.txt"), ("fam.def.txt", "OG0002.txt")):
        for method in "ab":
            folder = write(f"{method}/{name}", (GENOME / "ranger" / source).read_text()).parent
    assert [row[:3] for row in table("benchmark", folder.with_name("a"), folder)] == [
        ("fam.abc", "a", "b"),
        ("fam.def", "a", "b"),
    ]


def test_a_name_inside_the_file_is_matched_first(tmp_path):
    run("convert", GENOME / "ranger", "--to", "recphyloxml", "--out-dir", tmp_path / "ranger")
    for number, path in enumerate(sorted((tmp_path / "ranger").iterdir(), reverse=True)):
        path.rename(path.with_name(f"{number}.xml"))
    result = run("benchmark", GENOME / "truth", tmp_path / "ranger", *SPECIES)
    assert [row["family"] for row in rows(result.stdout)] == [f"OG000{k}" for k in range(1, 7)]
    assert "Warning" not in result.stderr


def test_one_folder_of_methods(tmp_path):
    for whole in (GENOME, archived(GENOME, "zip", tmp_path)):
        found = table("benchmark", "--reference", "truth", whole)
        assert sorted(found) == sorted(row for row in expected() if row[1] == "truth")


def test_one_folder_stands_for_its_files():
    folder = DATA / "fam8/dtl"
    files = [folder / name for name in ("eccetera.recPhyloXML", "notung.ntg", "ranger.txt")]
    assert compared(folder) == compared(*files)


def test_one_result_in_two_formats_counts_once(tmp_path):
    for to, name in (
        ("nhx", "f_reconciliated.nhx"),
        ("recphyloxml", "f_reconciliated.xml"),
        ("nhx", "g.nhx"),
        ("recphyloxml", "g.xml"),
    ):
        losses = ["--no-losses"] if to == "nhx" else []
        run("convert", GENOME / "ranger/OG0002.txt", "--to", to, *losses, "-o", tmp_path / name)
    (tmp_path / "f_eventCounts.txt").write_text("S:1\nSL:0\n")
    (tmp_path / "f_transfers.txt").write_text("")
    result = run("inspect", tmp_path)
    assert [row["format"] for row in rows(result.stdout)] == ["recphyloxml"] * 2
    assert "4 other files" in result.stderr and "g.nhx" in result.stderr


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("command", [["inspect"], ["convert", "--to", "nhx"]])
def test_a_broken_file_costs_only_its_family_and_is_said_first(tmp_path, command, packed):
    folder = shutil.copytree(GENOME / "ranger", tmp_path / "ranger")
    whole = run(*command, folder).stdout.splitlines()
    (folder / "OG0006.txt").write_text((folder / "OG0006.txt").read_text()[:900])
    result = run(*command, archived(folder, "zip", tmp_path) if packed else folder)
    assert result.stdout.splitlines() == whole[:-1]
    assert "left out" in result.stderr.splitlines()[0] and "OG0006.txt, line" in result.stderr


def test_the_faults_of_all_files_come_in_one_run(write):
    message = failure("inspect", write("a", ""), PAPER[0], write("b", "(x"), *PAPER[2:])
    assert "a: the file is empty" in message and "b, line 1" in message
    small = write("s.nwk", "(Alpha,Bravo);")
    files = [DATA / "fam8/dl/notung.ntg", DATA / "fam30/dl/ranger.txt"]
    for command in (["inspect"], ["compare"], ["convert", "--to", "nhx"]):
        assert all(str(file) in failure(*command, *files, "-s", small) for file in files)


def test_a_species_tree_inside_the_run_or_among_the_inputs(tmp_path):
    folder = shutil.copytree(GENOME / "truth", tmp_path / "truth")
    shutil.copy(GENOME / "species.nwk", folder / "mine.tre")
    assert {
        row["species"] for row in rows(run("inspect", archived(folder, "zip", tmp_path)).stdout)
    } == {"14"}
    assert compared(*PAPER[:2], PAPER[3]) == compared(*PAPER)


@pytest.mark.parametrize("command", [["compare"], ["inspect"], ["convert", "--to", "nhx"]])
def test_workers_change_nothing(tmp_path, command):
    runs = [archived(GENOME / "notung", "gztar", tmp_path), GENOME / "ranger", *SPECIES]
    assert run(*command, *runs, "--threads", 2).stdout == run(*command, *runs).stdout


def test_the_outputs_of_compare_for_several_runs(tmp_path):
    files = {name: tmp_path / name for name in ("matrix", "json", "nodes", "report")}
    options = [part for name, path in files.items() for part in (f"--{name}", path)]
    run("compare", GENOME / "notung", GENOME / "ranger", "--matrix-of", "d_lbl", *options)
    matrix = {row[""]: row for row in rows(files["matrix"])}
    pairs = json.loads(files["json"].read_text())["pairs"]
    for (family, *_, d_lbl), pair in zip(expected(GENOME, "notung", "ranger"), pairs, strict=True):
        assert matrix[f"{family}/notung"][f"{family}/ranger"] == d_lbl == str(pair["d_lbl"])
        assert sum(
            int(row["d_lbl"]) for row in rows(files["nodes"]) if row["family"] == family
        ) == int(d_lbl)
    assert matrix["OG0001/notung"]["OG0002/ranger"] == "Inf"
    assert "OG0002" in files["report"].read_text()


@pytest.mark.parametrize("command", ["benchmark", "compare"])
def test_means_are_those_of_the_samples_rows(command):
    runs = [DATA / "posterior/truth", DATA / "posterior/ale", "--measures", "rf"]
    every = [row for row in rows(run(command, *runs).stdout) if row["a"] == "truth"]
    means = rows(run(command, *runs, "--means").stdout)
    assert len(every) == 100 * len(means) > 0
    for row in means:
        assert (row["a"], row["b"]) == ("truth", "ale")
        for column in ("d_path", "plr", "plr_norm", "rf_norm"):
            own = [float(one[column]) for one in every if one["family"] == row["family"]]
            assert float(row[column]) == pytest.approx(mean(own))


def test_ales_run_needs_no_option(corpus):
    folder = corpus / "posterior"
    found = rows(
        run("benchmark", "--reference", folder / "truth", folder / "ale", "--means").stdout
    )
    assert {(row["family"], row["genes"], row["note"]) for row in found} == {
        (row["family"], row["genes"], "") for row in rows(folder / "expected.tsv")
    }


def test_a_mean_says_which_samples_it_lacks(write):
    write("a/f.nhx", PAPER[0].read_text())
    write("b/f_sample_1.nhx", PAPER[1].read_text())
    folder = write("b/f_sample_2.nhx", "(a[&&NHX").parent
    (row,) = rows(
        run(
            "benchmark", folder.with_name("a"), folder, *PAPER[2:], "--alpha", "0.5", "--means"
        ).stdout
    )
    assert row["plr"] == "2.5" and row["note"].startswith("1 of 2 pairs of samples are left out")


@pytest.mark.parametrize("to", ["recphyloxml", "nhx", "notung", "ranger", "phyloxml"])
def test_a_file_per_family(tmp_path, to):
    run("convert", GENOME / "notung", "--to", to, "--out-dir", tmp_path / "new/notung")
    assert [path.stem for path in sorted((tmp_path / "new/notung").iterdir())] == [
        f"OG000{k}" for k in range(1, 7)
    ]
    assert table("benchmark", tmp_path / "new/notung", GENOME / "ranger", *SPECIES) == expected(
        GENOME, "notung", "ranger"
    )


def test_a_familys_name_stays_a_file_name(tmp_path):
    inputs = [f"{name}={PAPER[0]}" for name in ("../up", "F", "f")]
    run("convert", *inputs, *PAPER[2:], "--to", "nhx", "--out-dir", tmp_path / "out")
    assert sorted(path.name for path in tmp_path.rglob("*")) == [
        "F.nhx",
        "_._up.nhx",
        "f (2).nhx",
        "out",
    ]


def test_reconcile_takes_a_folder_that_holds_its_species_tree(tmp_path):
    for name in ("fam8", "fam30"):
        shutil.copy(DATA / name / "gene.nwk", tmp_path / f"{name}.nwk")
    species = shutil.copy(DATA / "species.nwk", tmp_path)
    written = rows(run("reconcile", tmp_path, "-s", species, "--to", "table", "--no-losses").stdout)
    assert [row["family"] for row in written] == ["fam8"] * 15 + ["fam30"] * 59


@pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
def test_the_api_reads_a_run(tmp_path):
    trees = plr_tool.read(archived(GENOME / "ranger", "zip", tmp_path))
    assert [str(len(tree.genes)) for tree in trees] == [
        row[3] for row in expected(GENOME, "notung", "ranger")
    ]


def test_a_result_that_is_only_a_plain_tree_is_said(tmp_path):
    shutil.copy(GENOME / "ranger/OG0001.txt", tmp_path)
    shutil.copy(DATA / "fam8/gene.nwk", tmp_path / "OG0002.nwk.reconciled")
    shutil.copy(DATA / "fam8/gene.nwk", tmp_path / "OG0003.nwk")
    first, *others = run("inspect", tmp_path).stderr.splitlines()
    assert "left out" in first and "OG0002" in first and "OG0003" not in "".join(others)


def test_files_named_after_their_programs_give_the_family_no_name():
    files = [DATA / "fam30/dtl" / name for name in ("notung.ntg", "ranger.txt")]
    assert [row[0] for row in table("benchmark", *files)] == ["1"]


def duplications(*arguments):
    return sum(float(row["duplications"]) for row in rows(run("events", *arguments).stdout))


NOTUNGS_DUPLICATIONS = sum(path.read_text().count("D=Y") for path in (GENOME / "notung").iterdir())


@pytest.mark.parametrize(
    "name", ["{family}/gene.{end}", "rep{number}/fam1.{end}", "rep{number}/fam1_sample_0.xml"]
)
def test_one_name_in_many_folders_is_many_families(tmp_path, name):
    folder = renamed(tmp_path, "notung", name)
    first = next(path for path in sorted(folder.rglob("*")) if path.is_file())
    shutil.copy(first, str(first).replace("ed.0", "ed.1").replace("e_0", "e_1"))
    for inner in list(folder.iterdir()):
        shutil.copy(DATA / "fam8/gene.nwk", inner)
    assert duplications(folder) == NOTUNGS_DUPLICATIONS


@pytest.mark.parametrize(
    "name",
    ["{family}/recon%d", "{family}_out%d", "{family}.RangerOut%d", "{family}_reconciliation%d"],
)
def test_rangers_numbered_runs_are_samples(tmp_path, name):
    for number in (1, 2, 3):
        folder = renamed(tmp_path, "ranger", name % number)
    assert duplications(folder) == pytest.approx(duplications(GENOME / "ranger"))


def test_families_of_one_run_with_the_same_genes_are_doubted(reused):
    assert "3 families have the same genes" in run("events", reused, *PAPER[2:]).stderr


def test_a_position_that_the_genes_cannot_prove_is_doubted(reused, write):
    method = write("all.nhx", PAPER[0].read_text() * 3)
    assert "check its order" in run("benchmark", reused, method, *PAPER[2:]).stderr
    assert "1 family and 3 trees read" in run("events", method, *PAPER[2:]).stderr


@pytest.mark.parametrize(
    ("truth", "method"), [(("1", "2"), ("1", "1_2")), (("OG7", "OG7.1"), ("OG7.1", "OG7.2"))]
)
def test_a_missing_family_is_not_filled_with_a_namesake(write, truth, method):
    for folder, names in (("truth", truth), ("method", method)):
        paths = [write(f"{folder}/{name}.nhx", PAPER[0].read_text()) for name in names]
    found = rows(
        run("benchmark", paths[0].parent.with_name("truth"), paths[0].parent, *PAPER[2:]).stdout
    )
    assert sorted(row["plr"] for row in found) == ["0", "NA", "NA"]


def test_names_that_agree_up_to_their_first_dot_match_whatever_the_genes(tmp_path):
    method = renamed(tmp_path, "ranger", "{family}.D2T3L1.txt")
    for path in method.iterdir():
        path.write_text(path.read_text().replace("_g2", "_h2"))
    found = rows(run("benchmark", GENOME / "truth", method, *SPECIES, "--shared-genes").stdout)
    assert [(row["family"], row["note"]) for row in found] == [
        (f"OG000{k}", "") for k in range(1, 7)
    ]


def test_ales_working_folder_with_its_inputs(tmp_path):
    folder = renamed(tmp_path, "ranger", "S_{family}.ufboot.ale.uml_rec")
    for number in range(1, 7):
        shutil.copy(DATA / "fam8/gene.nwk", folder / f"OG000{number}.treefile")
        (folder / f"OG000{number}.iqtree").write_text("A report")
    assert table("benchmark", GENOME / "truth", folder, *SPECIES) == expected(
        GENOME, "truth", "ranger"
    )
    shutil.copy(GENOME / "species.nwk", folder / "S")
    assert rows(run("events", folder, "--per-family").stdout)[0]["family"] == "OG0001"


@pytest.mark.parametrize(("ending", "kept"), [("log", 900), ("out", 0)])
def test_a_broken_result_named_like_a_log_is_said(tmp_path, ending, kept):
    folder = renamed(tmp_path, "ranger", "{family}." + ending)
    (folder / f"OG0002.{ending}").write_text((GENOME / "ranger/OG0002.txt").read_text()[:kept])
    assert f"OG0002.{ending}" in run("inspect", folder).stderr.splitlines()[0]


def test_every_broken_file_is_named(tmp_path):
    folder = renamed(tmp_path, "ranger", "{family}.txt")
    for path in sorted(folder.iterdir())[1:]:
        path.write_text(path.read_text()[:900])
    account, cause = run("inspect", folder).stderr.splitlines()
    assert "5 families left out" in account
    assert all(f"OG000{number}.txt" in cause for number in range(2, 7))


def test_programs_that_agree_are_all_compared_in_one_folder(tmp_path):
    for name in ("notung.ntg", "ranger.txt", "eccetera.recPhyloXML"):
        shutil.copy(DATA / "fam8/dl" / name, tmp_path / ("f." + name.partition(".")[2]))
    assert [row["plr"] for row in compared(tmp_path)] == ["0"] * 3


def test_the_means_of_one_folder_are_those_within_each_file():
    files = sorted(DATA.glob("posterior/ale/*.uml_rec"))
    alone = [compared(file, "--means")[0]["plr"] for file in files]
    assert sorted(row["plr"] for row in compared(files[0].parent, "--means")) == sorted(alone)


def test_unmarked_transfers_are_not_counted_without_a_tree():
    (row,) = rows(run("inspect", DATA / "fam30/dtl/notung.nhx").stdout)
    assert (row["genes"], row["speciations"], row["transfers"]) == ("30", "NA", "NA")
