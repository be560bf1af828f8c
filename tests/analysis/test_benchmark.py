import json
import shutil
from statistics import mean, median

import pytest
from browsing import check_layout, opened
from running import DATA, PAPER, compared, failure, rows, run

METHODS = ("notung", "ranger", "eccetera")


def arguments(genome):
    return [
        "--reference",
        genome / "truth",
        *(genome / one for one in METHODS),
        "-s",
        genome / "species.nwk",
    ]


def benchmark(*options):
    return rows(run("benchmark", *options).stdout)


@pytest.fixture
def genome(tmp_path):
    return shutil.copytree(DATA / "genome", tmp_path / "genome")


def check_expected(genome):
    expected = rows(genome / "expected.tsv")

    def columns(table):
        return [{key: row[key] for key in expected[0]} for row in table]

    assert columns(benchmark(*arguments(genome))) == [
        row for row in expected if row["a"] == "truth"
    ]
    assert columns(benchmark(*arguments(genome)[1:])) == expected
    assert columns(benchmark(*arguments(genome)[2:-2])) == [
        row for row in expected if row["a"] != "truth"
    ]


def test_expected_rows(genome):
    check_expected(genome)


def test_expected_rows_of_the_whole_genome(corpus):
    check_expected(corpus / "genome")


def test_the_summary(genome, tmp_path):
    run("benchmark", *arguments(genome), "--summary", tmp_path / "s.tsv", "--alpha", "0.25")
    plr = {method: [] for method in METHODS}
    for row in rows(genome / "expected.tsv"):
        if row["a"] == "truth":
            plr[row["b"]].append(0.25 * int(row["d_path"]) + 0.75 * int(row["d_lbl"]))
    summary = rows(tmp_path / "s.tsv")
    assert [row["method"] for row in summary] == sorted(METHODS, key=lambda one: mean(plr[one]))
    for row in summary:
        own = plr[row["method"]]
        duels = [
            a - b
            for other in METHODS
            if other != row["method"]
            for a, b in zip(own, plr[other], strict=True)
        ]
        expected = {
            **{
                "families": 6,
                "exact": own.count(0) / 6,
                "plr_mean": mean(own),
                "plr_median": median(own),
            },
            **{
                "wins": sum(d < 0 for d in duels),
                "ties": duels.count(0),
                "losses": sum(d > 0 for d in duels),
            },
        }
        assert {key: float(row[key]) for key in expected} == pytest.approx(expected)
        assert min(own) <= float(row["plr_low"]) < mean(own) < float(row["plr_high"]) <= max(own)


@pytest.mark.parametrize(
    "options",
    [[], ["--ldr", "--measures", "rf,lrf,elrf", "--path", "lengths"], ["--normalize", "max"]],
)
def test_rows_equal_those_of_compare(genome, options):
    methods = ("truth", *METHODS)
    inputs = [f"{method}={next((genome / method).glob('OG0002.*'))}" for method in methods]
    table = [
        row for row in benchmark(*arguments(genome)[1:], *options) if row.pop("family") == "OG0002"
    ]
    assert table == [
        {key: row[key] for key in row if key != "family"} | {"note": ""}
        for row in compared(*inputs, *arguments(genome)[-2:], *options)
    ]


def test_one_transfer_anywhere_changes_the_bound_of_every_row(write, tmp_path):
    write("a/f1.nhx", PAPER[0].read_text())
    write("b/f1.nhx", PAPER[1].read_text())
    options = [tmp_path / "a", tmp_path / "b", *PAPER[2:], "--alpha", "0.5"]
    assert benchmark(*options)[0]["plr_norm"] == "0.5"
    for method in "ab":
        write(f"{method}/f2.nhx", "(a[&&NHX:S=A],c[&&NHX:S=C])[&&NHX:S=A:H=Y@A@C];")
    assert float(benchmark(*options)[0]["plr_norm"]) == pytest.approx(2.5 / (3 * 4 + 3))


def test_a_broken_or_missing_file_costs_only_its_row(genome, tmp_path):
    whole = benchmark(*arguments(genome))
    (genome / "ranger/OG0001.txt").write_text((genome / "ranger/OG0001.txt").read_text()[:900])
    (genome / "eccetera/OG0002.recPhyloXML").unlink()
    (genome / "ranger/OG0003.txt").write_text("Segmentation fault\n")
    shutil.copy(genome / "ranger/OG0005.txt", genome / "ranger/OG0004.txt")
    for name, text in (
        ("OG0005.log", ""),
        ("run.err", ""),
        ("speciesTree", "(A,B);"),
        ("OG0006.info", "done"),
    ):
        (genome / "notung" / name).write_text(text)
    result = run("benchmark", *arguments(genome), "--summary", tmp_path / "s.tsv")
    failed = {
        (row["family"], row["b"]): row["note"] for row in rows(result.stdout) if row["plr"] == "NA"
    }
    causes = ("cut short", "no file", "known format", "same genes")
    assert all(cause in note for cause, note in zip(causes, failed.values(), strict=True))
    assert [row for row in rows(result.stdout) if not row["note"]] == [
        row for row in whole if (row["family"], row["b"]) not in failed
    ]
    assert "4 of 18 rows failed" in result.stderr and "4 other files" in result.stderr
    assert {row["families"] for row in rows(tmp_path / "s.tsv")} == {"2"}
    assert "OG0001.txt" in failure("benchmark", *arguments(genome), "--strict")


def test_nothing_compared_is_an_error(genome, write):
    other = write(
        "other/X.txt", (genome / "ranger/OG0001.txt").read_text().replace("_g", "_h")
    ).parent
    assert "nothing could be compared" in failure("benchmark", genome / "notung", other)
    assert "cannot be read" in failure("benchmark", genome / "notung", genome / "none")


def test_samples_each_get_a_row_and_count_as_one_family(genome, tmp_path):
    (genome / "mixed").mkdir()
    for number, method in ((2, "notung"), (10, "ranger")):
        shutil.copy(
            next((genome / method).glob("OG0002.*")), genome / f"mixed/OG0002_sample_{number}.x"
        )
    table = benchmark(
        "--reference",
        genome / "truth",
        genome / "mixed",
        *arguments(genome)[-2:],
        "--summary",
        tmp_path / "s.tsv",
    )
    assert [(row["b"], row["d_path"]) for row in table if row["family"] == "OG0002"] == [
        ("mixed#1", "4"),
        ("mixed#2", "6"),
    ]
    assert [(row["families"], row["d_path_mean"]) for row in rows(tmp_path / "s.tsv")] == [
        ("1", "5")
    ]


def test_a_broken_sample_named_like_a_log_gets_its_row(genome):
    whole = (genome / "ranger/OG0001.txt").read_text()
    (genome / "ranger/OG0001_sample_2.out").write_text(whole[:900])
    (genome / "ranger/OG0001.stdout").write_text("")
    notes = [row["note"] for row in benchmark(*arguments(genome)) if row["b"].startswith("ranger#")]
    assert len(notes) == 2 and notes[0] == "" and "cut short" in notes[1]


def test_families_that_differ_only_after_a_dot_stay_apart(write, tmp_path):
    for method, path in zip("ab", PAPER[:2], strict=True):
        for number in (1, 2):
            write(f"{method}/f.{number}.nhx", path.read_text())
    table = benchmark("--reference", tmp_path / "a", tmp_path / "b", *PAPER[2:])
    assert [(row["family"], row["b"]) for row in table] == [("f.1", "b"), ("f.2", "b")]


@pytest.mark.parametrize(
    ("layout", "options"),
    [
        ("species.nwk_{}.ufboot.ale.uml_rec", []),
        ("{}/output.txt", ["--family-pattern", r"OG\d+"]),
    ],
)
def test_other_layouts(genome, tmp_path, write, layout, options):
    expected = benchmark(*arguments(genome))
    for path in (genome / "ranger").iterdir():
        write("elsewhere/" + layout.format(path.stem), path.read_text())
        path.rename(path.with_suffix(".txt~"))
    (genome / "ranger/linked").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "elsewhere/loop").symlink_to(genome / "ranger")
    write("genome/notung/OG0001.species.nhx", "(A[&&NHX:S=A],B[&&NHX:S=B])n2[&&NHX:S=n2];")
    write("genome/notung/OG0001_transfers.txt", "")
    assert benchmark(*arguments(genome), *options) == expected
    assert "matches no file" in failure("benchmark", *arguments(genome), "--family-pattern", "xyz")


@pytest.mark.parametrize("species", ["((A,C)z2,(B,D)z1)z0", "((A,C)z2,((B,D)z1,E)x)z0"])
@pytest.mark.parametrize("stray", [0, 7])
def test_a_conflicting_species_tree_costs_only_its_row(write, tmp_path, species, stray):
    for number in range(8):
        for method, path in zip("ab", PAPER[:2], strict=True):
            tree = species if (method, number) == ("a", stray) else "((A,B)z2,(C,D)z1)z0"
            write(f"{method}/f{number}", f"{path.read_text()}[&&NOTUNG-SPECIES-TREE{tree}]\n")
    table = benchmark(tmp_path / "a", tmp_path / "b", "--alpha", "0.5")
    assert [row["plr"] for row in table] == ["NA" if k == stray else "2.5" for k in range(8)]


def test_a_method_with_no_file_is_named(genome):
    (genome / "idle").mkdir()
    stderr = run("benchmark", *arguments(genome), genome / "idle").stderr
    assert "none can be ranked" in stderr and "no row of truth against idle" in stderr


def test_a_pattern_and_a_sheet_match_as_the_names_do(genome, write):
    expected = benchmark(*arguments(genome))
    for path in (genome / "ranger").iterdir():
        path.rename(path.with_name(f"run.1.{path.name}"))
    assert benchmark(*arguments(genome), "--family-pattern", r"(OG\d+)") == expected
    lines = [
        f"OG000{k},{method},{path.relative_to(genome)}\n"
        for method in ("truth", *METHODS)
        for k in range(1, 7)
        for path in (genome / method).glob(f"*OG000{k}*")
    ]
    for header in ("", "Family,Method,Path\n", "OG,program,file\n"):
        sheet = write("genome/sheet.csv", header + "".join(lines))
        assert (
            benchmark("--sheet", sheet, "--reference", "truth", *arguments(genome)[-2:]) == expected
        )


def test_a_fuller_species_tree_found_late_is_used_for_all(write, tmp_path):
    def notung(path, species):
        return path.read_text() + f"[&&NOTUNG-SPECIES-TREE{species}]\n"

    for number in range(8):
        species = "((A,B)z2,(C,D)z1)z0" if number < 7 else "((A,B)z2,((C,D)z1,E)x)z0"
        for method, path in zip("ab", PAPER[:2], strict=True):
            write(f"{method}/f{number}.ntg", notung(path, species))
    assert {(row["alpha"], row["d_path"]) for row in benchmark(tmp_path / "a", tmp_path / "b")} == {
        ("0.2", "2")
    }


def test_the_report(genome, tmp_path, write):
    names = write("names.json", json.dumps({str(genome / "ranger"): "<b>$x$"}))
    run(
        "benchmark",
        *arguments(genome),
        "--names",
        names,
        "--report",
        tmp_path / "r.html",
        "--figure",
        tmp_path / "f.png",
    )
    check_layout(tmp_path / "r.html")
    with opened(tmp_path / "r.html") as page:
        assert "cannot tell notung, eccetera and <b>$x$ apart" in page.inner_text(".answer")
        page.locator("select").first.select_option(label="<b>$x$")
        counts = list(
            map(
                int, page.locator(".confusion:visible").first.locator("td.number").all_inner_texts()
            )
        )
        assert sum(counts) - sum(counts[::4]) == 10  # RANGER-DTL's d_lbl in expected.tsv
        assert page.locator("h3:visible").last.inner_text() == "OG0002: truth and <b>$x$"
