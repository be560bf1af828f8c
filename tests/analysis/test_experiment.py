from statistics import mean, pstdev

import pytest
from browsing import check_layout
from running import rows, run


def test_the_tables_agree_and_the_report_is_legible(tmp_path):
    run("experiment", "-o", tmp_path, "--count", 5)
    pairs, summary = rows(tmp_path / "pairs.tsv"), rows(tmp_path / "summary.tsv")
    assert (len(pairs), len(summary)) == (36 * 10, 36 * 9)
    keys = ("species", "max_genes", "duplications", "ldr")
    for row in summary:
        own = [pair for pair in pairs if all(pair[key] == row[key] for key in keys)]
        if row["measure"] == "plr":
            alpha = 1 / int(row["species"]) if row["alpha"] == "1/n" else float(row["alpha"])
            values = [
                alpha * int(pair["d_path"]) + (1 - alpha) * int(pair["d_lbl"]) for pair in own
            ]
        else:
            values = [int(pair[row["measure"]]) for pair in own]
        assert (float(row["mean"]), float(row["sd_of_max"])) == pytest.approx(
            (mean(values), pstdev(values) / max(values))
        )
        assert max(values) <= float(row["bound"])
    for row in rows(tmp_path / "events.tsv"):
        inner = float(row["mean_speciations"]) + float(row["mean_duplications"])
        assert (inner == pytest.approx(int(row["genes"]) - 1)) == (row["ldr"] == "no")
    check_layout(tmp_path / "report.html")
