"""What galaxy/serve.sh adds to a stock Galaxy, and what planemo cannot see."""

import sqlite3
import time
from contextlib import closing

from running import DATA, ROOT, rows

RANGER = (DATA / "fam8/dl/ranger.txt").read_text()


def given(dataset):
    return {"src": "hda", "id": dataset["id"]}


def test_recphyloxml_is_sniffed_and_read(visitor):
    whole = (DATA / "fam8/dl/eccetera.recPhyloXML").read_text()
    bare = whole[whole.index("<recPhylo") :]
    texts = {
        "bare": bare,
        "declared": f'<?xml version="1.0"?>\n<!-- a comment -->\n{bare}',
        "other": '<?xml version="1.0"?>\n<notes>recPhylo</notes>\n',
    }
    datasets = visitor.paste(texts)
    assert [one["extension"] for one in datasets] == ["recphyloxml", "recphyloxml", "xml"]
    visitor.run("plr_inspect", reconciliations={"values": [given(one) for one in datasets[:2]]})
    (table,) = visitor.finished(": contents")
    assert [row["genes"] for row in rows(visitor.text(table))] == ["8", "8"]
    assert table["metadata_column_names"] == list(rows(visitor.text(table))[0])


def test_a_converted_collection_is_named_after_its_inputs(visitor):
    (dataset,) = visitor.paste({"Résultat": RANGER})
    collection = visitor.post(
        f"/api/histories/{visitor.history}/contents",
        type="dataset_collection",
        collection_type="list",
        name="mine",
        element_identifiers=[{"name": "Résultat", **given(dataset)}],
    )
    each = {"batch": True, "values": [{"src": "hdca", "id": collection["id"]}]}
    started = visitor.run("plr_convert", reconciliation=each, to="table")
    (table,) = visitor.finished(": table")
    assert table["name"] == "PLR convert on Résultat: table"
    assert (
        started["implicit_collections"][0]["name"]
        == f"PLR convert on collection {collection['hid']}: table"
    )
    assert table["metadata_column_names"] == list(rows(visitor.text(table))[0])


def test_a_job_outlasts_a_long_write_to_the_database(visitor):
    """Submitting thousands of datasets holds SQLite's lock for longer than its usual five seconds."""
    (dataset,) = visitor.paste({"run": RANGER})
    log = ROOT / "build/galaxy/galaxy.log"
    logged_before = log.stat().st_size
    visitor.run("plr_inspect", reconciliations={"values": [given(dataset)]})
    with closing(
        sqlite3.connect(ROOT / "build/galaxy/data/universe.sqlite", timeout=120)
    ) as database:
        database.execute("BEGIN IMMEDIATE")
        time.sleep(15)
    (table,) = visitor.finished(": contents")
    assert len(rows(visitor.text(table))) == 1
    assert b"database is locked" not in log.read_bytes()[logged_before:]
