"""Zombi 2's unsampled species, and its views of one history."""

import shutil

import pytest
from branch_tables import all_counts, case, counts
from running import rows, run


def living_copies(result):
    return {name: copies for name, copies in counts(result, "copies").items() if name[0] == "n"}


def profile(folder):
    (row,) = rows(folder / "genomes/profiles.tsv")
    return {name: int(copies) for name, copies in row.items() if name != "family"}


@pytest.mark.parametrize(
    "without", ["species_complete.nwk", "species_extant.nwk", "species_fates.tsv"]
)
def test_unsampled_species_count_as_extinct(tmp_path, without):
    folder = shutil.copytree(case("B10") / "run", tmp_path / "run")
    (folder / "species" / without).unlink()
    assert living_copies(run("events", folder)) == profile(folder)


def test_the_runs_extant_tree_serves_as_species_tree():
    folder = case("B10") / "run"
    result = run("events", folder, "-s", folder / "species/species_extant.nwk")
    assert living_copies(result).items() >= profile(folder).items()


def test_the_fates_of_another_run_are_not_used(tmp_path):
    folder = shutil.copytree(case("B10") / "run", tmp_path / "run")
    (folder / "species/species_fates.tsv").write_text("lineage\tfate\nn3\tunsampled\nn9\textant\n")
    assert "n3" in counts(run("events", folder), "copies")


def test_our_recphyloxml_remembers_the_unsampled(tmp_path):
    run("convert", case("B10") / "run", "--to", "recphyloxml", "-o", tmp_path / "ours.xml")
    assert all_counts(tmp_path / "ours.xml") == all_counts(case("B10") / "run")


@pytest.mark.parametrize(
    "views", [("", "_true", "_recoverable"), ("_true", "_recoverable"), ("_recoverable",)]
)
def test_the_fullest_view_that_is_present_is_read(tmp_path, views):
    folder = shutil.copytree(case("B3") / "run", tmp_path / "run")
    for view in {"", "_true"}.difference(views):
        (folder / f"genomes/recphylo/recphylo_fam0{view}.xml").unlink()
    assert living_copies(run("events", folder, "--plan", tmp_path / "plan")) == profile(folder)
    (read,) = (row["path"] for row in rows(tmp_path / "plan") if row["role"] == "result")
    assert read.endswith(f"fam0{views[0]}.xml")
