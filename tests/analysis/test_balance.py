"""Cases in which the books once did not balance, and the list of events."""

from collections import Counter

import pytest
from running import DATA, rows, run

import plr_tool

GAINS = ("duplications", "transfers_in", "originations")


def case(name):
    return next((DATA / "faults").glob(f"{name}-*"))


def events(*arguments):
    """The counts that are not 0, by column and branch; and the messages."""
    result = run("events", *arguments)
    table = rows(result.stdout)
    counts = {
        column: {row["species"]: float(row[column]) for row in table if float(row[column])}
        for column in (*GAINS, "transfers_out", "losses", "copies")
    }
    return counts, result.stderr


@pytest.mark.parametrize(
    ("name", "path", "conflicts"),
    [
        ("W1", "star", False),
        ("W2", "run", True),
        ("P2", "flat.orthoxml", False),
        ("P3", "run", True),
        ("B1", "run", True),
    ],
)
def test_four_orthologs_are_one_copy_everywhere(name, path, conflicts, tmp_path):
    species = ["-s", case(name) / "species.nwk"] if name == "P2" else []
    counts, messages = events(case(name) / path, *species)
    assert list(counts["copies"].values()) == [1] * 7
    assert counts["losses"] == counts["duplications"] == {}
    assert "Warning" not in messages
    assert ("conflict with the species tree in 1 of 1 family" in messages) == conflicts
    written = run("convert", case(name) / path, *species, "--to", "recphyloxml")
    assert "<loss" not in written.stdout


def test_genes_of_one_species_need_duplications_and_the_family_is_named(write):
    counts, _ = events(case("B1") / "run233")
    assert counts["duplications"] == {"Ant": 1, "Bee": 1, "Dog": 2}
    assert (counts["copies"]["Dog"], counts["losses"]) == (3, {})

    tree = write("run/f.nhx", "(A_1[&&NHX:S=A],B_1[&&NHX:S=B],A_2[&&NHX:S=A])[&&NHX:S=X:D=N];")
    counts, messages = events(tree.parent, "-s", write("s.nwk", "(A,B)X;"))
    assert (counts["duplications"], counts["copies"]["A"], counts["losses"]) == ({"A": 1}, 2, {})
    assert "Warning: in 1 of 1 family of run (f) the file's own events" in messages


def test_losses_that_cannot_be_are_dropped_with_a_warning(write):
    def led_down(gene, lost):
        return f"({gene}_1[&&NHX:S={gene}],{lost}*LOST[&&NHX:S={lost}])[&&NHX:S=X:D=N]"

    tree = f"({led_down('A', 'B')},{led_down('B', 'A')},C_1[&&NHX:S=C])[&&NHX:S=R:D=N];"
    counts, messages = events(write("f.nhx", tree), "-s", write("s.nwk", "((A,B)X,C)R;"))
    assert (counts["losses"], set(counts["copies"].values())) == ({}, {1})
    assert "own events do not add up" in messages


@pytest.mark.parametrize("target", ["nhx", "phyloxml", "notung", "recphyloxml"])
def test_a_node_in_an_extinct_species_costs_the_living_ones_nothing(target, tmp_path):
    source = case("B5") / "recphylo_fam17.xml"
    assert "will differ" not in run("convert", source, "--to", target, "-o", tmp_path / "f").stderr
    counts, _ = events(tmp_path / "f")
    assert (counts["duplications"], counts["losses"]) == ({"n13": 1, "n10": 1}, {"n10": 1})
    assert counts == events(source)[0]


def test_a_format_that_changes_counts_says_which():
    result = run("convert", case("B5") / "recphylo_fam17.xml", "--to", "nhx", "--no-losses")
    assert "its source: duplications, losses\n" in result.stderr


def test_a_history_that_jumps_over_a_species_passes_through_it():
    counts, messages = events(case("B9") / "run")
    assert (counts["copies"]["LCA(Ant,Bee)"], counts["losses"]) == (1, {"Bee": 1})
    assert "Warning" not in messages
    written = run("convert", case("B9") / "run", "--to", "recphyloxml").stdout
    assert written.count("<loss ") == written.count('<loss speciesLocation="Bee"') == 1


@pytest.mark.parametrize(("name", "losses"), [("viruses", 17), ("fungi", 49)])
def test_real_orthofinder_runs_have_the_losses_of_a_plain_count(corpus, name, losses):
    table = rows(run("events", corpus / f"runs/orthofinder-{name}", "--per-family").stdout)
    assert sum(int(row["losses"]) for row in table if row["family"] != "OG0000003") == losses


def test_the_table_ends_with_our_name_and_the_programs_label():
    table = rows(run("events", case("W12") / "run").stdout)
    assert [list(row.values())[-2:] for row in table[:3]] == [["n1"] * 2, ["n2"] * 2, ["Ant"] * 2]
    assert [row["species"] for row in table[:2]] == ["LCA(Ant,Cod)", "LCA(Ant,Bee)"]


def test_the_list_names_the_genes_of_each_event(write, tmp_path):
    def gene(name):
        return f"{name}[&&NHX:S={name[0]}]"

    def sample(support, first, second):
        moved = f"({gene(first)},{gene('C1')})[&&NHX:S=A:D=N:H=Y@A@C]"
        doubled = f"({moved},{gene(second)})[&&NHX:S=A:D=Y:B={support}]"
        return f"({doubled},{gene('B1')})[&&NHX:S=X:D=N];\n"

    other = f"(({gene('A1')},{gene('A2')})[&&NHX:S=A:D=Y],{gene('B1')})[&&NHX:S=X:D=N]"
    other = f"(({other},B*LOST[&&NHX:S=X])[&&NHX:S=X:D=Y],{gene('C1')})[&&NHX:S=R:D=N];\n"
    text = sample(90, "A1", "A2") * 2 + sample(60, "A2", "A1") + other
    inputs = [write("f.nhx", text), "-s", write("s.nwk", "((A,B)X,C)R;"), "--list", tmp_path / "l"]

    def listed(*options):
        run("events", *inputs, *options)
        return [" ".join(list(row.values())[2:]) for row in rows(tmp_path / "l")]

    assert listed() == [
        "origination X NA 0.75 4 A1,A2,B1,C1 NA",
        "origination R NA 0.25 4 A1,A2,B1,C1 NA",
        "duplication A NA 0.75 3 A1,A2,C1 80",
        "duplication A NA 0.25 2 A1,A2 NA",
        "duplication X NA 0.25 3 A1,A2,B1 NA",
        "transfer A C 0.75 1 C1 NA",
        "loss X NA 0.25 0  NA",
    ]
    assert listed("--min-support", 0.75) == [row for row in listed() if " 0.75 " in row]


def assert_the_table_balances(branches):
    """Its rows go from the root down, so a clade is open until its last species has come."""
    above = []
    for row in branches:
        entering = (above[-1]["copies"] if above else 0) + sum(row[kind] for kind in GAINS)
        assert row["losses"] >= 0
        assert row["copies"] == pytest.approx(entering - row["losses"], abs=1e-9), row
        above.append(row)
        while above and above[-1]["species_leaf_2"] == row["species_leaf_1"]:
            above.pop()


def assert_the_list_adds_up(path):
    species = next(path.parent.glob("species.nwk"), None)
    found = plr_tool.events(path, species, per_family=True, listed=True, min_support=0)
    assert_the_table_balances(found.branches)
    sums = Counter()
    for row in found.listed:
        kind = {"transfer": "transfers_out", "loss": "losses"}.get(row["event"], row["event"] + "s")
        sums[row["family"], row["species"], kind] += row["count"]
        if row["event"] == "transfer":
            sums[row["family"], row["recipient"], "transfers_in"] += row["count"]
    table = {
        (row["family"], row["species"], kind): row[kind]
        for row in found.branches
        for kind in (*GAINS, "transfers_out", "losses")
        if row[kind]
    }
    assert table
    assert dict(sums) == pytest.approx(table)


@pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
@pytest.mark.parametrize("path", ["posterior/ale", "genome/ranger", "genome/eccetera"])
def test_the_whole_list_adds_up_to_the_table_of_branches_which_balances(path):
    assert_the_list_adds_up(DATA / path)


@pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
def test_so_it_does_for_every_run_of_the_corpus(corpus):
    runs = [*corpus.glob("genome/*/"), *corpus.glob("posterior/*/"), *corpus.glob("runs/[!M]*")]
    assert len(runs) >= 18
    for path in runs:
        assert_the_list_adds_up(path)
