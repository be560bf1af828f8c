import numpy as np
import pytest
from running import DATA, rows, run
from scipy.stats import bootstrap

POSTERIOR = DATA / "posterior"
SPECIES = "((A,B)X,(C,D)Y)R;"
AB = "(a[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=X:D=N]"


def moved(recipient):
    return f"({AB},c[&&NHX:S=C])[&&NHX:S=X:H=Y@X@{recipient}];\n"


def accuracy(tmp_path, *arguments):
    result = run("benchmark", "--reference", *arguments, "--accuracy", tmp_path / "accuracy.tsv")
    return rows(result.stdout), {row["what"]: row for row in rows(tmp_path / "accuracy.tsv")}


def test_it_sees_a_wrong_recipient_where_plr_is_0(write, tmp_path):
    """One of four samples sends the gene to Y, and so needs a loss in D."""
    truth, samples = write("t.nhx", moved("C")), write("m.nhx", moved("C") * 3 + moved("Y"))
    table, found = accuracy(tmp_path, truth, samples, "-s", write("s.nwk", SPECIES))
    assert {row["plr"] for row in table} == {"0"}
    assert (
        " ".join(found["nodes"]) == "method what families true inferred matched precision recall f1"
    )
    assert {what: " ".join(list(row.values())[3:]) for what, row in found.items()} == {
        "clades": "1 1 1 1 1 1",
        "nodes": "2 2 2 1 1 1",
        "duplications": "0 0 0 NA NA NA",
        "losses": "0 0.25 0 0 NA 0",
        "transfers": "1 1 0.75 0.75 0.75 0.75",
    }


def test_its_counts_are_those_of_events_and_only_a_family_matches_itself(tmp_path):
    runs = [POSTERIOR / "truth", POSTERIOR / "ale"]
    _, found = accuracy(tmp_path, *runs, "--means", "--threads", 2)
    events = rows(run("events", *runs).stdout)
    for what, column in (("duplications",) * 2, ("losses",) * 2, ("transfers", "transfers_in")):
        true, own = (
            np.array([float(row[column]) for row in events if row["method"] == method])
            for method in ("truth", "ale")
        )
        assert float(found[what]["true"]) == pytest.approx(true.sum())
        assert float(found[what]["inferred"]) == pytest.approx(own.sum())
        assert 0 < float(found[what]["matched"]) < np.minimum(true, own).sum()


def test_with_shared_genes_both_sides_are_judged_on_those(write, tmp_path):
    truth, less = write("t/f.nhx", moved("C")), write("m/f.nhx", AB + ";")
    species = write("s.nwk", SPECIES)
    _, found = accuracy(tmp_path, truth.parent, less.parent, "-s", species, "--shared-genes")
    assert (found["nodes"]["true"], found["nodes"]["f1"], found["transfers"]["true"]) == (
        "1",
        "1",
        "0",
    )


def test_accuracy_needs_a_reference(tmp_path):
    runs = [POSTERIOR / "truth", POSTERIOR / "ale"]
    assert "--reference" in run("benchmark", *runs, "--accuracy", tmp_path / "a", status=2).stderr


def ranked(tmp_path, *arguments):
    """The table of families, the summary, and the report's text."""
    outputs = ["--summary", tmp_path / "summary.tsv", "--report", tmp_path / "report.html"]
    table = rows(run("benchmark", "--reference", *arguments, *outputs).stdout)
    return table, rows(tmp_path / "summary.tsv"), (tmp_path / "report.html").read_text()


def test_three_programs_that_differ_by_noise_are_not_told_apart(corpus, tmp_path):
    runs = [corpus / "genome" / name for name in ("truth", "notung", "ranger", "eccetera")]
    table, summary, page = ranked(tmp_path, *runs, "-s", corpus / "genome/species.nwk")
    assert list(summary[0])[-4:] == ["losses", "plr_diff", "plr_diff_low", "plr_diff_high"]
    best, *others = (
        np.array([float(row["plr"]) for row in table if row["b"] == one["method"]])
        for one in summary
    )
    for row, own in zip(summary[1:], others, strict=True):
        expected = bootstrap([own - best], np.mean, method="percentile", random_state=1)
        low, high = expected.confidence_interval
        assert float(row["plr_diff"]) == pytest.approx((own - best).mean())
        found = float(row["plr_diff_low"]), float(row["plr_diff_high"])
        assert found == pytest.approx((low, high), abs=0.08 * (high - low))
    first, second, third = (row["method"] for row in summary)
    assert f"the data cannot tell {first}, {second} and {third} apart" in page


def ladder(genes, duplications):
    """A tree in A, of which the highest nodes are duplications in X rather than in A."""
    text = "g0[&&NHX:S=A]"
    for k in range(1, genes):
        text = f"({text},g{k}[&&NHX:S=A])[&&NHX:S={'X' if k >= genes - duplications else 'A'}:D=Y]"
    return text + ";"


@pytest.mark.parametrize(("families", "told_apart"), [(8, True), (2, False)])
def test_a_small_steady_gap_is_told_though_the_means_intervals_overlap(
    families, told_apart, write, tmp_path
):
    for k in range(families):
        for method, wrong in (("truth", 0), ("good", 3 * k), ("worse", 3 * k + 1)):
            write(f"{method}/f{k}.nhx", ladder(25, wrong))
    runs = [tmp_path / name for name in ("truth", "worse", "good")]
    _, (good, worse), page = ranked(tmp_path, *runs, "-s", write("s.nwk", SPECIES))
    assert float(worse["plr_low"]) < float(good["plr_high"])
    assert (worse["plr_diff_low"], worse["plr_diff_high"], good["plr_diff_high"]) == (
        "0.5",
        "0.5",
        "0",
    )
    assert ("the closest to truth is good" in page) == told_apart
    assert ("cannot tell good and worse apart" in page) != told_apart
