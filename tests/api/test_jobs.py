"""Each function gives what the command of its name gives."""

import warnings
from xml.etree import ElementTree

import pandas
import pytest
from running import DATA, PAPER, PROGRAMS, rows, run

import plr_tool

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
GENOME, ALE = DATA / "genome", DATA / "posterior/ale"
SPECIES, METHODS = (
    GENOME / "species.nwk",
    [GENOME / name for name in ("notung", "ranger", "eccetera")],
)
THREE = [DATA / "fam30/dtl" / name for name in PROGRAMS]


def test_benchmark(tmp_path):
    summary, accuracy = tmp_path / "summary", tmp_path / "accuracy"
    table = run(
        "benchmark",
        "--reference",
        GENOME / "truth",
        *METHODS,
        "-s",
        SPECIES,
        "--summary",
        summary,
        "--accuracy",
        accuracy,
    ).stdout
    found = plr_tool.benchmark(METHODS, SPECIES, reference=GENOME / "truth")
    assert [str(found.families), str(found.summary), str(found.accuracy)] == [
        table,
        summary.read_text(),
        accuracy.read_text(),
    ]


def test_benchmark_of_named_methods_in_memory():
    methods = {
        "truth": plr_tool.read(GENOME / "truth", SPECIES),
        "notung": GENOME / "notung",
        "ranger": plr_tool.read(GENOME / "ranger"),
    }
    found = plr_tool.benchmark(methods, reference="truth").families
    expected = [
        row
        for row in rows(GENOME / "expected.tsv")
        if row["a"] == "truth" and row["b"] != "eccetera"
    ]
    assert [{key: row[key] for key in expected[0]} for row in rows(str(found))] == expected


def test_consensus(tmp_path):
    run("consensus", ALE, "--support", tmp_path / "support", "-o", tmp_path / "medians")
    for given in (ALE, plr_tool.read(ALE)):
        found = plr_tool.consensus(given)
        assert str(found.support) == (tmp_path / "support").read_text()
        written = plr_tool.read(tmp_path / "medians")
        assert all(
            plr_tool.isomorphic(*two) for two in zip(found.medians.values(), written, strict=True)
        )


def test_events(tmp_path):
    table = run("events", *THREE, "--transfers", tmp_path / "routes").stdout
    for given in (THREE, [tree for path in THREE for tree in plr_tool.read(path)]):
        found = plr_tool.events(given)
        assert (str(found.branches), str(found.transfers)) == (
            table,
            (tmp_path / "routes").read_text(),
        )


@pytest.mark.parametrize("to", ["recphyloxml", "nhx", "table"])
def test_write(tmp_path, to):
    expected = run("convert", GENOME / "notung", "--to", to).stdout
    for given in (GENOME / "notung", plr_tool.read(GENOME / "notung")):
        plr_tool.write(given, tmp_path / "written", to=to)
        assert (tmp_path / "written").read_text() == expected


def test_write_to_a_folder_and_never_over_an_input(tmp_path):
    plr_tool.write(GENOME / "ranger", tmp_path, to="notung")
    assert len(list(tmp_path.glob("OG000?.ntg"))) == 6
    with pytest.raises(plr_tool.InputError, match="overwrite an input"):
        plr_tool.write(tmp_path / "OG0001.ntg", tmp_path / "OG0001.ntg")


def test_reconcile_is_the_programs_result_without_transfers():
    for given in (DATA / "fam30/gene.nwk", plr_tool.read(THREE[0])):
        (tree,) = plr_tool.reconcile(given, DATA / "species.nwk")
        assert plr_tool.isomorphic(tree, DATA / "fam30/dl/notung.ntg")


def test_simulate(write):
    written = plr_tool.read(
        write("drawn", run("simulate", "--species-count", 7, "--count", 3, "--seed", 4).stdout)
    )
    drawn = plr_tool.simulate(7, count=3, seed=4)
    assert all(plr_tool.isomorphic(*two) for two in zip(drawn, written, strict=True))
    assert len(plr_tool.consensus(drawn).medians) == 1


def test_node_costs_are_those_of_the_papers_figure():
    costs = pandas.DataFrame(plr_tool.node_costs(*PAPER[:2], PAPER[3]))
    assert costs.groupby("from")[["d_path", "d_lbl"]].sum().to_numpy().tolist() == [[1, 2], [0, 2]]


def test_a_table_gives_columns_and_keeps_text_as_text():
    table = plr_tool.Table(["name", "plr"], [["<b>", 0.5], ["c", None]])
    assert table["name"] == ["<b>", "c"] and table[0] == {"name": "<b>", "plr": 0.5}
    assert "&lt;b&gt;" in table._repr_html_() and str(table) == "name\tplr\n<b>\t0.5\nc\tNA\n"


def test_a_reconciliation_draws_itself():
    (tree,) = plr_tool.read(THREE[0])
    texts = set(ElementTree.fromstring(tree._repr_svg_()).itertext())
    assert set(tree.genes) <= texts


def test_warnings_point_at_the_callers_line():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plr_tool.events(THREE)
    assert {one.filename for one in caught} == {__file__}


def test_an_unknown_option_is_refused():
    with pytest.raises(TypeError, match="exactnames"):
        plr_tool.events(THREE, exactnames=True)
