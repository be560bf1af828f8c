"""What users stored with an earlier release still opens, and keeps its fields."""

import json

import pytest
from running import DATA, PAPER, compared, distances, rows, run

STORED = DATA / "stored-v1"


@pytest.mark.parametrize("kind", ["recphyloxml", "nhx", "table", "phyloxml"])
def test_reconciliations(kind):
    inputs = [
        STORED / f"fam30.{kind}",
        DATA / "fam30/dtl/eccetera.recPhyloXML",
        "-s",
        DATA / "species.nwk",
    ]
    assert distances(*inputs) == [0]
    stored, original = rows(run("inspect", *inputs).stdout)
    assert list(stored.values())[2:] == list(original.values())[2:]


def holds(new, old):
    if isinstance(old, dict):
        return all(key in ("plr_version", "file") or holds(new[key], old[key]) for key in old)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_results_only_gain_fields():
    document = json.loads(run("compare", *PAPER, "--alpha", "0.5", "--json", "-").stdout)
    assert holds(document, json.loads((STORED / "paper.json").read_text()))
    assert holds(compared(*PAPER, "--alpha", "0.5"), rows(STORED / "paper.tsv"))
