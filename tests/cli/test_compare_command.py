import json
import subprocess
import sys

import pytest
from running import DATA, PAPER, PROGRAMS, compared, failure, rows, run

THREE = [DATA / "fam30/dtl" / name for name in PROGRAMS]


def test_columns():
    assert run("compare", *PAPER, "--alpha", "2/n").stdout == (
        "family\ta\tb\tgenes\talpha\td_path\td_lbl\tplr\tplr_norm\n"
        "1\tg1.nhx\tg2.nhx\t4\t0.5\t1\t4\t2.5\t0.5\n"
    )


def test_the_matrix_replaces_the_table_unless_that_has_a_file(tmp_path):
    matrix, pairs = tmp_path / "matrix.tsv", tmp_path / "pairs.tsv"
    assert run("compare", *PAPER, "--alpha", "0.5", "--matrix", matrix).stdout == ""
    assert matrix.read_text() == "\tg1.nhx\tg2.nhx\ng1.nhx\t0\t2.5\ng2.nhx\t2.5\t0\n"
    run("compare", *PAPER, "--matrix", matrix, "--matrix-of", "d_lbl", "-o", pairs)
    assert rows(matrix)[0]["g2.nhx"] == rows(pairs)[0]["d_lbl"] == "4"


def test_a_tree_with_no_partner_gets_a_warning_and_infinite_cells():
    result = run("compare", *THREE[:2], DATA / "fam8/dl/notung.ntg", "--matrix", "-")
    assert "fam8/dl/notung.ntg: no other tree has the same genes" in result.stderr
    assert result.stdout.splitlines()[-1] == "dl/notung.ntg\tInf\tInf\t0"


def test_one_tree_is_no_pair():
    assert "only one reconciliation" in failure("compare", THREE[0])


def test_labels(write):
    text = PAPER[0].read_text()
    one, two, odd = (
        write("x/run/g.nhx", text),
        write("y/run/g.nhx", text),
        write("k=1.nhx", text * 2),
    )
    names = write("names.json", json.dumps({str(PAPER[1]): "it's $mine"}))
    header = run(
        "compare", one, two, two, odd, f"a=b={one}", *PAPER[1:], "--names", names, "--matrix", "-"
    ).stdout.split("\n")[0]
    assert header.split("\t")[1:] == [
        "x/run/g.nhx",
        "y/run/g.nhx",
        "y/run/g.nhx (2)",
        "k=1.nhx#1",
        "k=1.nhx#2",
        "a=b",
        "it's $mine",
    ]


def test_messages_use_the_label_not_the_path(write):
    message = failure("compare", f"my data={write('dataset_7.dat', '')}", THREE[0])
    assert "my data: the file is empty" in message and ".dat" not in message


def test_json():
    document = json.loads(run("compare", *PAPER, "--alpha", "0.5", "--json", "-").stdout)
    assert (document["format"], document["format_version"], document["bound"]) == (
        "plr-compare",
        1,
        "tight",
    )
    assert document["pairs"] == [
        {
            **{"family": "1", "a": "g1.nhx", "b": "g2.nhx", "genes": 4, "alpha": 0.5},
            **{"d_path": 1, "d_lbl": 4, "plr": 2.5, "plr_norm": 0.5, "plr_bound": 5},
            **{"a_to_b": {"d_path": 1, "d_lbl": 2}, "b_to_a": {"d_path": 0, "d_lbl": 2}},
        }
    ]


def test_transfers_switch_the_whole_run_to_the_general_bound():
    result = run("compare", *THREE)
    assert "general bound" in result.stderr
    longest = 8  # Alpha to Hotel
    for row in rows(result.stdout):
        bound = 2 * (1 / 12) * 29 * longest + (11 / 12) * 58
        assert float(row["plr_norm"]) == pytest.approx(float(row["plr"]) / bound)


def test_node_rows_sum_to_the_totals_and_hide_the_programs_numbering(tmp_path):
    pairs = compared(*THREE, "--nodes", tmp_path / "nodes.tsv")
    nodes = rows(tmp_path / "nodes.tsv")
    assert len(nodes) == 3 * 2 * 29
    for pair in pairs:
        own = [node for node in nodes if (node["a"], node["b"]) == (pair["a"], pair["b"])]
        for key in ("d_path", "d_lbl"):
            assert sum(int(node[key]) for node in own) == int(pair[key])
    assert all(node["species"].isalpha() or node["species"].startswith("LCA(") for node in nodes)


def test_a_plain_comparison_imports_no_heavy_library():
    script = (
        "import sys; from plr_tool.cli import plr; plr(sys.argv[1:], standalone_mode=False);"
        "sys.exit(' '.join({'matplotlib', 'jinja2', 'dendropy', 'lxml'} & set(sys.modules)) or 0)"
    )
    result = subprocess.run(
        [sys.executable, "-c", script, "compare", *THREE[:2]], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr


def test_formats_lists_what_is_read_and_written():
    table = {row["format"]: (row["read"], row["write"]) for row in rows(run("formats").stdout)}
    assert table["ranger"] == ("yes", "yes") and table["newick"] == ("no", "yes")
    assert table["alerax"] == ("yes", "no")
