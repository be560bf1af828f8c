"""The folder of `plr study`: its tables are those of the single commands."""

import shutil
from collections import defaultdict
from statistics import fmean

import pytest
from running import DATA, failure, rows, run

import plr_tool
from plr_tool.analysis.study import results

GENOME, ALE = DATA / "genome", DATA / "posterior/ale"
PROGRAMS = [GENOME / name for name in ("notung", "ranger", "eccetera")]
TRUTH, TREE = GENOME / "truth", ["-s", GENOME / "species.nwk"]
FILES = {
    *("report.html", "plan.tsv", "families.tsv", "distances.tsv", "branches.tsv"),
    *("transfers.tsv", "events.tsv", "consensus.nhx", "support.tsv", "species.nwk"),
}


def held(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def single_commands(folder, runs, options, truth=None):
    folder.mkdir()
    every = [truth, *runs] if truth else runs
    names = {"-o": "branches.tsv", "--transfers": "transfers.tsv", "--list": "events.tsv"}
    commands = [(["events", *every], names)]
    names = {"-o": "consensus.nhx", "--support": "support.tsv", "--species-out": "species.nwk"}
    commands.append((["consensus", *runs], names))
    if len(every) > 1:
        commands.append((["compare", "--means", *every], {"-o": "distances.tsv"}))
    if truth:
        names = {"--summary": "summary.tsv", "--accuracy": "accuracy.tsv"}
        commands.append((["benchmark", "--reference", truth, *runs], names))
    for command, names in commands:
        run(
            *command,
            *options,
            *(f"{flag}={folder / name}".replace("-o=", "-o") for flag, name in names.items()),
        )
    return held(folder)


@pytest.mark.parametrize(
    ("runs", "options", "truth"),
    [
        ([ALE], [], None),
        (PROGRAMS, TREE, None),
        (PROGRAMS, TREE, TRUTH),
        (PROGRAMS[:1], TREE, TRUTH),
    ],
)
def test_each_table_equals_that_of_the_single_command(tmp_path, runs, options, truth):
    reference = ["--reference", truth] if truth else []
    run("study", *runs, *options, *reference, "-o", tmp_path / "study")
    study, expected = (
        held(tmp_path / "study"),
        single_commands(tmp_path / "x", runs, options, truth),
    )
    assert set(study) == FILES | ({"summary.tsv", "accuracy.tsv"} if truth else set())
    assert {name: study[name] for name in expected} == expected


@pytest.mark.parametrize("name", ["orthofinder-viruses", "fastoma", "alerax", "ranger-virus-genes"])
def test_so_do_those_of_real_runs(tmp_path, corpus, name):
    run("study", corpus / "runs" / name, "-o", tmp_path / "study")
    study, expected = (
        held(tmp_path / "study"),
        single_commands(tmp_path / "x", [corpus / "runs" / name], []),
    )
    assert {name: study[name] for name in expected} == expected


@pytest.mark.parametrize("inputs", [[ALE], [*PROGRAMS, *TREE, "--reference", TRUTH]])
def test_the_table_of_families_follows_from_the_other_files(tmp_path, inputs):
    folder = tmp_path / "study"
    run("study", *inputs, "-o", folder)
    supports, between, counts = defaultdict(list), defaultdict(list), defaultdict(float)
    for row in rows(folder / "support.tsv"):
        own = (row[name] for name in ("support", "recipient_support"))
        supports[row["family"]].append(min(float(one) for one in own if one != "NA"))
    for row in rows(folder / "distances.tsv"):
        if "truth" not in (row["a"], row["b"]):
            between[row["family"]].append(float(row["plr"]))
    for row in rows(run("events", folder / "consensus.nhx", "--per-family").stdout):
        for name in ("duplications", "transfers_in", "losses"):
            counts[row["family"], name.removesuffix("_in")] += float(row[name])

    families = rows(folder / "families.tsv")
    assert [row["family"] for row in families] == list(supports)
    for row in families:
        name, own = row["family"], supports[row["family"]]
        assert int(row["genes"]) == len(own) + 1
        assert int(row["methods"]) == (3 if between else 1)
        assert float(row["agreement"]) == pytest.approx(own.count(1) / len(own))
        assert int(row["doubtful"]) == sum(one < 0.8 for one in own)
        for kind in ("duplications", "transfers", "losses"):
            assert float(row[kind]) == counts[name, kind]
        if between:
            assert float(row["plr"]) == pytest.approx(fmean(between[name]))


def test_the_plr_of_one_method_is_that_between_its_samples_and_their_consensus(tmp_path, corpus):
    run("study", corpus / "posterior/ale", "-o", tmp_path / "study")
    found = sorted(float(row["plr"]) for row in rows(tmp_path / "study/families.tsv"))
    expected = rows(corpus / "posterior/expected.tsv")
    column = next(name for name in expected[0] if "median" in name)
    assert found == pytest.approx(sorted(float(row[column]) for row in expected), abs=1e-3)


def test_a_family_without_a_consensus_keeps_its_row_and_its_counts(tmp_path, write):
    species = write("species.nwk", "((A,B)x,C)y;")
    pair = "(a{0}[&&NHX:S=A],b{0}[&&NHX:S=B])[&&NHX:S=x:D=N]"
    for method in ("one", "two"):
        write(f"{method}/same.nhx", pair.format(1) + ";")
    write("one/odd.nhx", pair.format(2) + ";")
    write("two/odd.nhx", f"({pair.format(2)},c2[&&NHX:S=C])[&&NHX:S=y:D=N];")
    result = run("study", tmp_path / "one", tmp_path / "two", "-s", species, "-o", tmp_path / "out")
    (said,) = [line for line in result.stderr.splitlines() if "left out" in line]
    assert "left out family odd from the consensus and the distances" in said
    odd, same = rows(tmp_path / "out/families.tsv")
    assert list(odd.values()) == ["odd", "3", "2", *["NA"] * 6]
    assert list(same.values()) == ["same", "2", "2", "0", "1", "0", "0", "0", "0"]
    copies = {
        (row["method"], row["species"]): row["copies"]
        for row in rows(tmp_path / "out/branches.tsv")
    }
    assert (copies["one", "A"], copies["one", "C"], copies["two", "C"]) == ("2", "0", "1")


def test_a_family_whose_genes_are_all_lost_keeps_its_counts(tmp_path, write):
    write("run/alive.nhx", "(a[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=x:D=N];")
    write("run/dead.nhx", "(A*LOST[&&NHX:S=A:L=Y],B*LOST[&&NHX:S=B:L=Y])[&&NHX:S=x:D=N];")
    runs = [tmp_path / "run", shutil.copytree(tmp_path / "run", tmp_path / "twin")]
    options = ["-s", write("species.nwk", "(A,B)x;")]
    run("study", *runs[1:], *options, "--reference", runs[0], "-o", tmp_path / "out")
    assert [row["genes"] for row in rows(tmp_path / "out/families.tsv")] == ["2", "0"]
    assert held(tmp_path / "out")["branches.tsv"] == run("events", *runs, *options).stdout


def test_workers_the_plan_and_the_function_give_the_same_files(tmp_path):
    inputs = [*TREE, "--reference", TRUTH, *PROGRAMS]
    run("study", *inputs, "-o", tmp_path / "one")
    run("study", *inputs, "--threads", 2, "-o", tmp_path / "two")
    expected = held(tmp_path / "one")
    assert held(tmp_path / "two") == expected

    sheet = ["--sheet", tmp_path / "one/plan.tsv", "--reference", "truth"]
    run("study", *sheet, *TREE, "-o", tmp_path / "sheet")
    found = plr_tool.study(PROGRAMS, TREE[1], reference=TRUTH, output=tmp_path / "function")
    for name in FILES - {"report.html", "plan.tsv"}:
        assert held(tmp_path / "sheet")[name] == expected[name]
        assert held(tmp_path / "function")[name] == expected[name]
    assert found.report == tmp_path / "function/report.html"
    assert str(found.families) == expected["families.tsv"]
    assert str(found.summary) == expected["summary.tsv"]


def test_a_stopped_study_leaves_no_folder_and_resumes(tmp_path, monkeypatch):
    run("study", ALE, "-o", tmp_path / "whole")
    studied, real = [], results.study_family

    def watched(family, **options):
        if len(studied) == stop_after:
            raise KeyboardInterrupt
        studied.append(family.name)
        return real(family, **options)

    def stop(self):
        raise KeyboardInterrupt

    monkeypatch.setattr(results, "study_family", watched)
    stop_after = None
    with monkeypatch.context() as patch:
        patch.setattr(results.Study, "most_disputed", stop)  # the tables are written by then
        assert "--resume" in run("study", ALE, "-o", tmp_path / "out", status=1).stderr
    assert {path.name for path in tmp_path.iterdir()} == {"whole", "out.resume"}
    stop_after = len(studied)
    run("study", ALE, "-o", tmp_path / "out", "--resume")
    assert held(tmp_path / "out") == held(tmp_path / "whole")
    assert not (tmp_path / "out.resume").exists()


def test_only_a_study_is_replaced(tmp_path, write):
    folder, inputs = tmp_path / "deep/er/out", [PROGRAMS[0], *TREE]
    run("study", *inputs, "--reference", TRUTH, "-o", folder)
    (folder / "notes.txt").write_text("mine")
    run("study", *inputs, "-o", folder)
    assert set(held(folder)) == FILES | {"notes.txt"}

    (folder / "summary.tsv").write_text("mine")
    before = held(folder)
    assert "not a study's: summary.tsv" in failure(
        "study", *inputs, "--reference", TRUTH, "-o", folder
    )
    assert "overwrite an input" in failure(
        "study", PROGRAMS[0], "-s", folder / "species.nwk", "-o", folder
    )
    assert "overwrite an input" in failure(
        "study", *inputs, "--annotations", folder / "families.tsv", "-o", folder
    )
    assert "overwrite an input" in failure("study", folder, "-o", folder)
    assert held(folder) == before

    other = write("other/report.html", "mine")
    assert "not a study's: report.html" in failure("study", *inputs, "-o", other.parent)
    assert "a folder is needed" in failure("study", *inputs, "-o", other)
    assert held(other.parent) == {"report.html": "mine"}


def test_a_study_inside_its_run_is_passed_over(tmp_path):
    copy = shutil.copytree(ALE, tmp_path / "ale")
    run("study", copy, "-o", copy / "study")
    first = held(copy / "study")
    run("study", copy, "-o", copy / "study")
    assert held(copy / "study")["consensus.nhx"] == first["consensus.nhx"]
    assert held(copy / "study")["branches.tsv"] == first["branches.tsv"]


def test_a_reference_alone_is_refused(tmp_path):
    assert "method" in failure(
        "study", "--reference", "truth", TRUTH, *TREE, "-o", tmp_path / "out"
    )
    assert not list(tmp_path.iterdir())


def overview(folder):
    return (folder / "report.html").read_text().partition("<script")[0].replace("&#39;", "'")


def test_methods_are_compared_only_on_the_families_that_all_have(tmp_path, write):
    # With α = 0 another event at the one node costs 2. A duplication there needs two losses.
    events = {
        "truth": {"all": "N", "two": "N"},
        "p": {"all": "N", "two": "N", "also": "N", "one": "Y"},
        "q": {"all": "N", "two": "Y", "also": "Y"},
        "r": {"all": "Y"},
    }
    for method, families in events.items():
        for name, event in families.items():
            tree = f"(a{name}[&&NHX:S=A],b{name}[&&NHX:S=B])[&&NHX:S=x:D={event}];"
            write(f"{method}/{name}.nhx", tree)
    truth, *runs = (tmp_path / method for method in events)
    options = ["-s", write("s.nwk", "(A,B)x;"), "--alpha", 0, "--reference", truth]
    said = run("study", *runs, *options, "-o", tmp_path / "out").stderr
    assert "the ranking rests on only the 1 of 4 families" in said
    page = overview(tmp_path / "out")
    assert "`note`" not in said + page
    for sentence in (
        "Two or more can be compared in 3 of 4 families.",
        "Over the 1 family in which all can be compared, the mean PLR is 0 between p and q,",
        "r is farthest from the others, at 2 on average, against 1 for the next.",
        "In the 1 family that all methods have, they find 0 to 1 duplications,",
        "each with the mean of the methods that have it, there are 2.33 duplications,",
    ):
        assert sentence in page
    (alone,) = [row for row in rows(tmp_path / "out/families.tsv") if row["family"] == "one"]
    assert list(alone.values()) == ["one", "2", "1", "NA", "NA", "NA", "1", "0", "2"]


def test_the_overview_accounts_for_the_transfers_that_are_no_node(tmp_path):
    run("study", ALE, "-o", tmp_path / "out")
    total = sum(int(row["transfers"]) for row in rows(tmp_path / "out/families.tsv"))
    nodes = sum(row["event"] == "transfer" for row in rows(tmp_path / "out/support.tsv"))
    assert f" of {nodes} transfers." in overview(tmp_path / "out")
    assert f"counts {total} transfers in these trees: {total - nodes} ha" in overview(
        tmp_path / "out"
    )
