"""Jobs as the tools start them: datasets with meaningless paths, a sheet of them, and their names."""

import json
import zipfile

import pytest
from galaxy_tools import GALAXY, shown
from running import DATA, rows, run

FILES = GALAXY / "test-data"
NOTUNG, RANGER = (("", name, FILES / name) for name in ("NOTUNG.zip", "RANGER-DTL.zip"))
COLLECTIONS = [
    (method, f"{method}/OG000{number}", FILES / f"{method}.OG000{number}")
    for method in ("ranger", "truth")
    for number in (2, 3)
]


@pytest.fixture
def job(tmp_path, monkeypatch):
    """Each input is a method or "", a name and a file."""

    def start(command, inputs, *options, plan=None, species=None, status=0):
        monkeypatch.setenv("PLR_FORM", str(GALAXY / f"plr_{command}.xml"))
        names = {}

        def upload(name, data):
            path = tmp_path / f"{len(names)}/dataset_{len(names)}.dat"
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(data)
            names[str(path)] = name
            return path

        listed = [
            f'"{upload(name, file.read_bytes())}","{method}",\n' for method, name, file in inputs
        ]
        text = plan or "".join(["path,method,family\n", *listed])
        options += ("--sheet", upload("my plan" if plan else "The form", text.encode()))
        options += ("-s", upload("my tree", species.read_bytes())) if species else ()
        (tmp_path / "names.json").write_text(json.dumps(names))
        return run(command, *options, "--names", tmp_path / "names.json", status=status)

    return start


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return "", path.name, path


def test_runs_give_what_the_command_line_gives(job):
    expected = run("events", NOTUNG[2], RANGER[2]).stdout
    assert job("events", [NOTUNG, RANGER]).stdout == expected


def test_a_clean_job_says_its_account_and_no_more(job):
    assert shown(job("events", [NOTUNG]).stderr) == "Families read: 6 in NOTUNG."


def test_many_runs_are_summed_up(job):
    many = [("", f"{'A long name ' * 3}{number}.zip", NOTUNG[2]) for number in range(4)]
    assert shown(job("events", many).stderr).startswith("Runs read whole: 4 of 4.\nWarning: ")


def test_broken_files_are_counted_and_named_by_their_zip(job, tmp_path):
    files = {f"out/{one.name}": one.read_text() for one in sorted(DATA.glob("genome/notung/*"))}
    files |= {name: text[:200] for name, text in list(files.items())[:4]}
    box = shown(job("events", [zipped(tmp_path / "mine.zip", files), RANGER]).stderr)
    assert box.startswith("Families read: 2 of 6 in mine, 6 in RANGER-DTL.\nLeft out: mine.zip")
    assert box.endswith("Likewise 3 more. The job's details say more.")


def test_a_zip_with_no_result_is_not_passed_over(job, tmp_path):
    logs = zipped(tmp_path / "logs.zip", {"a.log": "started", "b.log": "ended"})
    box = shown(job("events", [NOTUNG, logs]).stderr)
    assert "Left out: logs.zip: no file holds a reconciliation" in box


def test_the_same_zip_twice_is_warned_of_before_lesser_causes(job):
    box = shown(job("events", [RANGER, RANGER]).stderr)
    assert "hold the very same results" in box and "give it once." in box


@pytest.mark.parametrize("given", [NOTUNG, ("", "one family", FILES / "notung.OG0002")])
def test_a_conflicting_species_tree_is_to_be_left_empty(job, write, given):
    text = (FILES / "genome.nwk").read_text()
    swapped = text.replace("Ecoli", "?").replace("Saureus", "Ecoli").replace("?", "Saureus")
    box = shown(job("events", [given], species=write("tree.nwk", swapped), status=1).stderr)
    assert box.startswith(f"Error: my tree: it conflicts with the species tree of {given[1]}")
    assert "Leave “Species tree” empty to use the run's own tree." in box


def test_no_run_is_an_error(job):
    assert "Give at least one run." in shown(job("events", [], status=1).stderr)


def test_a_run_does_not_take_a_collections_name(job):
    inputs = [("", "ranger.zip", NOTUNG[2]), *COLLECTIONS[:2]]
    assert {row["method"] for row in rows(job("events", inputs).stdout)} == {"ranger (2)", "ranger"}


@pytest.mark.parametrize(
    ("command", "inputs"),
    [
        ("benchmark", [NOTUNG, *COLLECTIONS]),
        ("events", [RANGER, ("", "truth.tar.gz", FILES / "truth.tar.gz")]),
        ("compare", [("", name, FILES / name) for name in ("dl.ranger.txt", "dl.notung.ntg")]),
    ],
)
def test_a_plan_given_back_gives_the_same_table(job, tmp_path, command, inputs):
    first = job(command, inputs, "--plan", tmp_path / "plan.tsv")
    plan = (tmp_path / "plan.tsv").read_text()
    assert "dataset_" not in plan + first.stderr
    assert job(command, inputs[::-1], plan=plan).stdout == first.stdout


def test_an_edited_plan_is_obeyed(job):
    plan = (FILES / "edited-plan.tsv").read_text()
    table = rows(job("events", [NOTUNG], "--per-family", plan=plan).stdout)
    assert {row["family"] for row in table} == {"transporters"}


@pytest.mark.parametrize("column", ["path", "species_tree"])
@pytest.mark.parametrize("path", [FILES / "notung.OG0002", "../names.json", "NOTUNG.zip/..", "."])
def test_a_plan_reaches_only_the_chosen_datasets(job, column, path):
    cells = {"path": "NOTUNG.zip", "species_tree": ""} | {column: str(path)}
    plan = "method,family,trees,role,path,species_tree\nm,,,," + ",".join(cells.values())
    message = job("events", [NOTUNG], plan=plan, status=1).stderr
    assert message.startswith("Error: my plan, line 2:") and "none of the chosen" in message


def test_a_plan_cannot_tell_namesakes_apart(job):
    plan = (FILES / "edited-plan.tsv").read_text()
    message = job("events", [NOTUNG, ("", NOTUNG[1], RANGER[2])], plan=plan, status=1).stderr
    assert "several files are called 'NOTUNG.zip'" in message
