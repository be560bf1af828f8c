"""Bad input gets exit status 1 and a message: never a traceback, never a wrong number."""

import gzip
import random

import pytest
from corpus_entries import entries
from more_runs import RUN_FILES, RUNS, copied, read_run, same
from running import DATA, PAPER, distances, failure, rows, run

import plr_tool
from plr_tool import InputError

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
DTL, SPECIES = DATA / "fam30/dtl", DATA / "species.nwk"
SAMPLES = [
    "notung.ntg",
    "notung.nhx",
    "ranger.txt",
    "eccetera.txt",
    "eccetera.mr",
    "eccetera.recPhyloXML",
]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_cut_anywhere_is_refused_or_still_whole(write, name):
    species, data = plr_tool.read_species(SPECIES), (DTL / name).read_bytes()
    (whole,) = plr_tool.read(DTL / name, species)
    line_ends = [index + 1 for index, byte in enumerate(data) if byte == 10]
    refused = 0
    for cut in {*range(0, len(data), 29), *line_ends[-60:], *range(len(data) - 60, len(data))}:
        try:
            plr = plr_tool.compare(write("cut", data[:cut]), whole, species).plr
        except InputError as error:
            assert error.file.endswith("cut")
            refused += 1
        else:
            # ecceTERA's text has no end mark, so its last gene's name or line can be lost unseen.
            assert plr == 0 or (plr == float("inf") and name == "eccetera.txt"), cut
    assert refused > 50


@pytest.mark.parametrize(("name", "part"), RUN_FILES)
def test_a_run_with_one_file_cut_is_refused_or_still_whole(tmp_path, name, part):
    main, whole = copied(name, tmp_path), read_run(name)
    data = (tmp_path / part).read_bytes()
    line_ends = [index + 1 for index, byte in enumerate(data) if byte == 10]
    spread = range(0, len(data), len(data) // 25)
    refused = 0
    for cut in {*spread, *line_ends[-25:], *range(len(data) - 15, len(data))}:
        (tmp_path / part).write_bytes(data[:cut])
        try:
            trees = read_run(name, main)
        except InputError as error:
            assert str(tmp_path) in str(error)
            refused += 1
        else:
            assert same(trees, whole), cut
    assert refused > 20


def mutations(rng, data, count):
    for _ in range(count):
        start, other = rng.randrange(len(data)), rng.randrange(len(data))
        changed = bytearray(data)
        for _ in range(rng.randint(1, 4)):
            changed[rng.randrange(len(data))] = rng.choice(
                [rng.randrange(256), *b"(),:;[]<>@'\n0-"]
            )
        yield rng.choice(
            [
                data[:start],
                data[:start] + data[other:],
                data[:start] + data[other : other + rng.randint(1, 80)] + data[start:],
                data[:start] + data[start + rng.randint(1, 30) :],
                bytes(changed),
            ]
        )


def check_mutations(write, path, options, count):
    rng, outcomes = random.Random(path.name), set()
    for data in mutations(rng, path.read_bytes(), count):
        command = rng.choice(
            [["inspect"], *(["convert", "--to", to] for to in ("recphyloxml", "notung", "ranger"))]
        )
        outcomes.add(run(*command, write("mutant", data), *options, status=None).exit_code)
    assert outcomes <= {0, 1}


@pytest.mark.parametrize("name", SAMPLES)
def test_mutations_give_a_result_or_our_error(write, name):
    check_mutations(write, DTL / name, ["-s", SPECIES], 120)


@pytest.mark.parametrize(("name", "part"), RUN_FILES)
def test_mutations_within_a_run_give_a_result_or_our_error(tmp_path, name, part):
    main, rng = copied(name, tmp_path), random.Random(part)
    for data in mutations(rng, (tmp_path / part).read_bytes(), 25):
        (tmp_path / part).write_bytes(data)
        command = rng.choice([["inspect"], ["convert", "--to", "phyloxml"]])
        assert run(*command, main, *RUNS[name]["options"], status=None).exit_code in (0, 1)


def test_mutations_of_the_corpus_give_a_result_or_our_error(write, corpus):
    for entry in entries(corpus):
        if entry["file"].stat().st_size < 60_000 and "same-family" not in entry["path"]:
            check_mutations(write, entry["file"], entry["options"], 10)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (" \n\n", "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file"),
        (b"PK\x03\x04abc", "archive"),
        (gzip.compress(b"(a,b);" * 50)[:-9], "damaged or cut short"),
        (">seq1\nACGT\n", "no reconciliation in a known format"),
        ("((a,b),c);", "plain tree"),
        ("((a[&&NHX:S=A],\nb[&&NHX:S=B]", "line 2, column 13: the tree is cut short"),
        ("(a:x[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=z2];", "line 1, column 3: the length 'x'"),
        ("(a[&&NHX:S=A],b[&&NHX:S=Q])[&&NHX:S=z2:D=N];", "gene 'b': the species 'Q' is not in"),
        ("(a[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=Q:D=N];", "joining 'a' and 'b': the species 'Q'"),
        ("(a[&&NHX:S=A],b[&&NHX:S=z1])[&&NHX:S=z0:D=N];", "not a living species"),
        ("(a[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=z2:D=maybe];", "unknown value 'maybe'"),
        ("(a[&&NHX:S=A],[&&NHX:S=B])[&&NHX:S=z2:D=N];", "gene 2 of the tree has no name"),
        ("(a[&&NHX:S=A],a[&&NHX:S=B])[&&NHX:S=z2:D=N];", "gene names are repeated: a"),
        ("(a[&&NHX:S=A],e[&&NHX:S=B])[&&NHX:S=z2:D=N];", "only it has e; only"),
        ("<recPhylo>\n<recGeneTree>\n</recPhylo>\n\n\n", "line 3: the XML is not well-formed"),
        ("<recPhylo>\n<recGeneTree>", "the XML is cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) and value[:1].isalpha() else "",
)
def test_the_message_names_file_place_and_cause(write, content, message):
    error = failure("compare", write("bad.txt", content), *PAPER[1:])
    assert "bad.txt" in error.splitlines()[0] and message in error
    assert len(error.splitlines()) <= 2


def test_a_summary_holds_no_tree():
    assert "parsable summary" in failure(
        "compare", DATA / "fam8/dtl/notung.parsable.txt", DTL / "ranger.txt"
    )


def test_a_missing_file():
    assert "nowhere: cannot be read" in failure("compare", "nowhere", DTL / "ranger.txt")


def test_conflicting_species_trees_name_a_clade(write):
    text = (
        (DTL / "ranger.txt")
        .read_text()
        .replace("(Alpha,Bravo)n4,(Charlie,", "(Alpha,Charlie)n4,(Bravo,")
    )
    assert "clade (Alpha, Charlie)" in failure("compare", DTL / "notung.ntg", write("r.txt", text))


def test_a_species_that_the_reference_lacks(write):
    assert "its species 'Delta' is not in" in failure(
        "compare", DTL / "notung.ntg", DTL / "ranger.txt", "-s", write("s", "((Alpha,Bravo),Lima);")
    )


def test_a_gene_in_two_species(write):
    moved = write("moved.nhx", PAPER[1].read_text().replace("S=D", "S=C"))
    assert "gene 'd': it is in C here, but in D" in failure("compare", PAPER[0], moved, *PAPER[2:])
    assert plr_tool.compare(PAPER[0], moved, PAPER[3]).plr == float("inf")


def test_path_lengths_need_lengths():
    assert "has no length" in failure("compare", *PAPER, "--path", "lengths")


@pytest.mark.parametrize("alpha", ["2", "-0.1", "x", "1/0", "nan", ""])
def test_a_bad_alpha_is_bad_usage(alpha):
    assert "alpha" in run("compare", *PAPER, "--alpha", alpha, status=2).stderr


def test_violations_are_reported_and_fatal_only_under_strict(write):
    invalid = write("invalid.nhx", PAPER[0].read_text().replace("S=z1:D=Y", "S=z2:D=N"))
    result = run("inspect", invalid, *PAPER[1:], "--violations", write("v.tsv", ""))
    assert [row["valid"] for row in rows(result.stdout)] == ["no", "yes"]
    assert [
        (row["gene_1"], row["gene_2"], row["condition"]) for row in rows(invalid.with_name("v.tsv"))
    ] == [
        ("c", "d", "2"),
        ("c", "d", "2"),
        ("c", "d", "3"),
        ("a", "d", "3"),
    ]
    assert len(distances(invalid, *PAPER[1:])) == 1
    assert "condition 2 fails" in failure("compare", invalid, *PAPER[1:], "--strict")


def test_a_failure_leaves_outputs_as_they_were(write, tmp_path):
    old = write("out/pairs.tsv", "old")
    assert "cannot be written" in failure(
        "compare", *PAPER, "-o", old, "--json", tmp_path / "no/x.json"
    )
    assert [path.read_text() for path in old.parent.iterdir()] == ["old"]


def test_an_output_never_replaces_an_input(write):
    path = write("g1.nhx", PAPER[0].read_text())
    assert "overwrite an input" in failure("convert", path, *PAPER[2:], "--to", "nhx", "-o", path)
    assert path.read_text() == PAPER[0].read_text()
