"""The plan as users see it, edit it and give it back; and picking families."""

import shutil
from pathlib import Path

import pytest
from archiving import archived
from running import DATA, PAPER, failure, rows, run

import plr_tool
from plr_tool.io import tables
from plr_tool.runs import scan

GENOME = DATA / "genome"
RUNS = [GENOME / "notung", GENOME / "ranger"]
COLUMNS = ["method", "family", "path", "trees", "role", "format", "species_tree", "why"]
COMMANDS = [
    ["compare"],
    ["benchmark"],
    ["consensus"],
    ["events", "--per-family"],
    ["orthologs"],
    ["inspect"],
    ["convert", "--to", "nhx"],
]


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "plans").mkdir()
    return tmp_path / "plans/plan.tsv"


def edit(path, change):
    found = rows(path)
    for row in found:
        change(row)
    path.write_text("".join(tables.lines(COLUMNS, (row.values() for row in found))))


@pytest.mark.parametrize("command", COMMANDS, ids=lambda one: one[0])
def test_every_command_follows_its_own_plan(command, plan, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runs = [Path(archived(RUNS[0], "gztar", tmp_path)).name, shutil.copytree(RUNS[1], "ranger")]
    direct = run(*command, *runs, "--plan", plan)
    assert list(rows(plan)[0]) == COLUMNS
    assert rows(plan)[0]["path"] == "../notung.tar.gz/notung/OG0001.nwk.reconciled.0"
    assert run(*command, "--sheet", plan).stdout == direct.stdout


@pytest.mark.parametrize(
    "inputs", [PAPER, [DATA / "fam8/dtl"], [DATA / "posterior/ale", "--means"]]
)
def test_the_plan_of_single_files_gives_the_same_pairs(inputs, plan):
    options = [one for one in inputs if str(one).startswith("-")]
    options += inputs[-1:] if "-s" in options else []
    direct = run("compare", *inputs, "--plan", plan).stdout
    assert run("compare", "--sheet", plan, *options).stdout == direct


def test_a_row_for_each_stretch_and_each_other_file(plan, write):
    first, second = (path.read_text() for path in sorted(RUNS[1].iterdir())[:2])
    write("run/notes.md", "words")
    write("run/broken.txt", first[:900])
    folder = write("run/joined.txt", first + first + first + second).parent
    run("events", folder, "--plan", plan)
    assert [
        (row["family"], row["trees"], row["role"], row["species_tree"]) for row in rows(plan)
    ] == [
        ("broken", "", "left out", ""),
        ("joined#1", "1 to 3", "result", "inside"),
        ("joined#2", "4", "result", "inside"),
        ("", "", "other", ""),
    ]
    assert "cut short" in rows(plan)[0]["why"]


def test_an_edited_plan_is_obeyed(plan):
    run("events", RUNS[1], "--plan", plan)

    def change(row):
        row["role"] = {"OG0001": "left out", "OG0002": "other"}.get(row["family"], row["role"])
        row["method"] = "mine" if row["family"] == "OG0006" else row["method"]
        row["family"] = row["family"].replace("OG0003", "=kinase")

    edit(plan, change)
    result = run("events", "--sheet", plan, "--per-family")
    assert {(row["method"], row["family"]) for row in rows(result.stdout)} == {
        ("ranger", "'=kinase"),
        ("ranger", "OG0004"),
        ("ranger", "OG0005"),
        ("mine", "OG0006"),
    }
    assert "1 family with" in result.stderr and "left out (OG0001.txt)" in result.stderr


def test_a_sheet_can_part_the_trees_of_a_file(write):
    write("all.nhx", PAPER[0].read_text() * 2 + PAPER[1].read_text())
    sheet = write(
        "s.tsv", "method\tfamily\tpath\ttrees\trole\nm\tx\tall.nhx\t1-2\t\nm\ty\tall.nhx\t3\t\n"
    )
    found = rows(run("events", "--sheet", sheet, *PAPER[2:], "--per-family").stdout)
    assert [sum(float(r["duplications"]) for r in found if r["family"] == f) for f in "xy"] == [
        1,
        2,
    ]


def test_a_sheet_can_give_a_files_species_tree(write):
    sheet = write(
        "s.tsv",
        f"method\tfamily\tpath\ttrees\trole\tspecies_tree\nm\tx\t{PAPER[0]}\t\t\t{PAPER[3]}\n",
    )
    other = write("other.nwk", "((A,B),(C,D));")
    assert (
        sum(
            float(r["duplications"])
            for r in rows(run("events", "--sheet", sheet, "-s", other).stdout)
        )
        == 1
    )


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("role", "maybe", "line 2: the role 'maybe'"),
        ("trees", "3 to 1", "line 2: the trees '3 to 1'"),
        ("trees", "2", "more than its 1 trees"),
        ("format", "word", "line 2: there is no format 'word'"),
    ],
)
def test_a_wrong_cell_is_named(plan, column, value, cause):
    run("events", RUNS[1], "--plan", plan)
    edit(plan, lambda row: row.update({column: value}))
    assert cause in failure("events", "--sheet", plan)


def test_the_plan_is_written_though_nothing_can_be_read(plan, write):
    failure("events", write("run/notes.txt", "words").parent, "--plan", plan)
    assert [row["why"] for row in rows(plan)] == ["it holds no reconciliation"]


@pytest.mark.parametrize("command", COMMANDS[:5], ids=lambda one: one[0])
def test_picked_families_have_their_rows_of_the_whole(command):
    runs = [*RUNS, "-s", GENOME / "species.nwk"]
    command = (
        [*command, "-o", "/dev/null", "--support", "-"] if command == ["consensus"] else command
    )

    def found(*picks):
        # NOTUNG numbers the ancestors anew for each family, so only a pick has its labels.
        return [row | {"own_label": ""} for row in rows(run(*command, *runs, *picks).stdout)]

    whole = [row for row in found() if row["family"] in ("OG0002", "OG0005")]
    assert found("--family", "OG0005", "--family", "OG0002") == whole


def test_an_unknown_family_is_an_error():
    assert "no family 'OG9'" in failure("events", *RUNS, "--family", "OG9")


def test_picking_a_family_by_its_files_name_opens_few_others(write, monkeypatch):
    for number in range(300):
        path = write(f"run/fam{number:03}.txt", (RUNS[1] / "OG0001.txt").read_text())
    opened, parse = [], scan.parse_files
    monkeypatch.setattr(
        scan, "parse_files", lambda files, how: opened.extend(files) or parse(files, how)
    )
    result = run("events", path.parent, "--per-family", "--family", "fam151")
    assert {row["family"] for row in rows(result.stdout)} == {"fam151"} and len(opened) < 30


def test_a_picked_family_finds_its_partner_under_another_name(tmp_path):
    other = shutil.copytree(RUNS[1], tmp_path / "ranger")
    for number in range(40):
        (other / f"a{number}.txt").write_text(
            (other / "OG0001.txt").read_text().replace("_g", f"_{number}x")
        )
    (other / "OG0002.txt").rename(other / "a1b.txt")
    (row,) = rows(run("compare", RUNS[0], other, "--family", "OG0002").stdout)
    assert row == rows(run("compare", *RUNS).stdout)[1]


def test_a_conflicting_species_tree_is_an_error(write):
    text = (GENOME / "species.nwk").read_text()
    swapped = text.replace("Ecoli", "#").replace("Bsubtilis", "Ecoli").replace("#", "Bsubtilis")
    message = failure("events", RUNS[1], "-s", write("wrong.nwk", swapped))
    assert "wrong.nwk" in message and "6 of 6" in message and "Leave out -s" in message


def test_a_run_that_is_given_twice_is_said(tmp_path):
    twice = archived(RUNS[1], "zip", tmp_path)
    assert "very same results" in run("consensus", RUNS[1], twice).stderr
    assert "very same results" not in run("consensus", *RUNS).stderr


def test_a_study_inside_a_run_is_passed_over(tmp_path):
    folder = shutil.copytree(RUNS[1], tmp_path / "ranger")
    run("study", *RUNS[:2], "-o", folder / "study")
    found = run("events", folder)
    assert found.stdout == run("events", RUNS[1]).stdout and "Warning" not in found.stderr


def test_a_companion_is_found_anywhere_but_not_taken_from_another_run(tmp_path):
    (source,) = DATA.glob("faults/W9-*/gzipped")
    first = shutil.copytree(source, tmp_path / "all/first")
    expected = run("events", first).stdout
    (first / "tables/moved").mkdir(parents=True)
    shutil.move(first / "Gene_Duplication_Events/Duplications.tsv.gz", first / "tables/moved")
    assert run("events", first).stdout == expected
    assert run("events", archived(first, "zip", tmp_path)).stdout == expected
    shutil.copytree(first, tmp_path / "all/second", ignore=shutil.ignore_patterns("Dupl*"))
    assert "2 trees read; some or all of 2 files left out" in run("events", tmp_path / "all").stderr


@pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
def test_the_same_from_python(plan):
    direct = plr_tool.events(RUNS, per_family=True, family="OG0002", plan=plan).branches
    assert set(direct["family"]) == {"OG0002"}
    assert plr_tool.events(plr_tool.Sheet(plan), per_family=True).branches == direct
    assert len(plr_tool.read(plr_tool.Sheet(plan))) == 2
    assert len(plr_tool.benchmark(plr_tool.Sheet(plan), reference="notung").families) == 1


def test_programs_that_agree_are_no_repeats_of_each_other():
    inspected = rows(run("inspect", GENOME).stdout)
    assert len(inspected) == len(list(GENOME.glob("*/OG*")))
    truth_and_samples = rows(run("inspect", DATA / "posterior").stdout)
    assert sum(row["format"] == "recphyloxml" for row in truth_and_samples) == 4


@pytest.mark.parametrize("to", ["nhx", "recphyloxml", "phyloxml", "orthoxml", "table", "notung"])
def test_whatever_we_write_into_a_run_is_known_again(tmp_path, to):
    (source,) = DATA.glob("faults/W9-*/gzipped")
    folder = shutil.copytree(source, tmp_path / "run")
    before = run("events", folder).stdout
    run("consensus", folder, "--to", to, "--out-dir", folder / "ours")
    after = run("events", folder)
    assert after.stdout == before and "plr's own output" in after.stderr


def test_trees_that_wait_on_disk_come_back_the_same(monkeypatch):
    folders = [*DATA.glob("more/*/"), *DATA.glob("fam8/*/"), *DATA.glob("faults/A*/")]
    results = [run("convert", one, "--to", "nhx", status=None).output for one in folders]
    assert sum("&&NHX" in text for text in results) > 25
    monkeypatch.setattr(scan, "_NODES_IN_MEMORY", 0)
    assert [run("convert", one, "--to", "nhx", status=None).output for one in folders] == results
