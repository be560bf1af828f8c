"""Files as people really have them, and the limits on what a file may ask for."""

import bz2
import csv
import gzip
import io
import lzma
import random
import re
import shlex
import textwrap

import dendropy
import naive
import pytest
from more_runs import RUNS, copied, read_run, same
from running import DATA, PAPER, compared, distances, failure, run

import plr_tool
from plr_tool.io import limits, newick
from plr_tool.io.source import Source

DTL, SPECIES = DATA / "fam30/dtl", DATA / "species.nwk"
SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n\n" + text.replace("\n", " \n\n")).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode(), 1),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("form", SAVED_AS)
@pytest.mark.parametrize(
    "name",
    [
        "notung.ntg",
        "notung.nhx",
        "ranger.txt",
        "eccetera.txt",
        "eccetera.mr",
        "eccetera.recPhyloXML",
    ],
)
def test_however_it_was_saved(write, name, form):
    variant, species = (
        write(f"{path.stem}.doc", SAVED_AS[form](path.read_text()))
        for path in (DTL / name, SPECIES)
    )
    assert distances(variant, DTL / name, "-s", species) == [0]


@pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
@pytest.mark.parametrize("name", RUNS)
def test_however_the_files_of_a_run_were_saved(tmp_path, name):
    main, whole = copied(name, tmp_path), read_run(name)
    texts = {path: path.read_text() for path in tmp_path.rglob("*") if path.is_file()}
    for form, saved in SAVED_AS.items():
        for path, text in texts.items():
            path.write_bytes(saved(text))
        assert same(read_run(name, main), whole), form


@pytest.mark.parametrize("width", [25, 60, 61, 80])
@pytest.mark.parametrize("name", ["notung.nhx", "notung.ntg"])
def test_newick_wrapped_anywhere(write, name, width):
    lines = (DTL / name).read_text().splitlines()
    wrapped = "\n".join(
        part for line in lines for part in textwrap.wrap(line, width, break_on_hyphens=False)
    )
    assert distances(write("wrapped", wrapped), DTL / name, "-s", SPECIES) == [0]


def test_comments_quotes_and_no_last_semicolon(write):
    text = "[a comment; (with brackets)] " + PAPER[0].read_text().replace(
        "a[", "'a' [note] ["
    ).rstrip(";\n")
    assert distances(write("g", text), PAPER[0], *PAPER[2:]) == [0]


def test_latin_1_names_match_their_utf_8_twins(write):
    text = PAPER[0].read_text().replace("a[", "gène[")
    result = run("compare", write("old", text.encode("latin-1")), write("new", text), *PAPER[2:])
    assert result.stdout.endswith("\t0\t0\n") and "Latin-1" in result.stderr


def test_console_lines_around_rangers_output(write):
    text = "Input file: x\nComputing...\n" + (DTL / "ranger.txt").read_text() + "\nDone (0.1 s)\n"
    assert distances(write("log", text), DTL / "ranger.txt") == [0]


def test_standard_input():
    result = run(
        "compare", "-", *PAPER[1:], "--alpha", "0.5", stdin=gzip.compress(PAPER[0].read_bytes())
    )
    assert "stdin\tg2.nhx\t4\t0.5\t1\t4\t2.5" in result.stdout


@pytest.mark.parametrize("seed", range(20))
def test_the_scanner_agrees_with_dendropy(seed):
    rng = random.Random(seed)
    tree = naive.random_species(rng, rng.randint(2, 30), polytomies=True)
    for node in tree.nodes():
        node.name = rng.choice(
            ["{}", "'{} (it''s; [odd]):'", " {} [a comment]", "\n{}_x.1"]
        ).format(node.name)
    text = naive.species_newick(tree)
    (ours,) = newick.trees_in(Source(text, "tree"))
    theirs = dendropy.Tree.get(
        data=text, schema="newick", preserve_underscores=True, suppress_leaf_node_taxa=True
    )
    nodes = list(theirs.postorder_node_iter())
    assert ours.names == [node.label for node in nodes]
    assert ours.lengths == [node.edge.length for node in nodes]
    assert ours.parent[:-1] == [nodes.index(node.parent_node) for node in nodes[:-1]]


TABLES = ["{}\t{}\n", "{},{}\r\n", '"{}";"{}"\n', "{} {}\n\n", " {} , {} \n"]


@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("row", TABLES)
def test_rename_and_gene_map_tables(write, row, header):
    def table(name, pairs):
        return write(name, "".join(row.format(*pair) for pair in [("from", "to")] * header + pairs))

    renamed = write("renamed", re.sub(r"\b([abcd])\[&&NHX:S=.\]", r"x\1", PAPER[0].read_text()))
    assert distances(
        renamed, *PAPER[1:], "--alpha", "0.5",
        "--rename", table("rename", [(f"x{gene}", gene) for gene in "abcd"]),
        "--gene-map", table("map", [(f"x{gene}", gene.upper()) for gene in "abcd"]),
    ) == [2.5]  # fmt: skip


def test_a_table_that_contradicts_itself(write):
    assert "line 2: 'a' is given as 'x' and as 'y'" in failure(
        "compare", *PAPER, "--rename", write("t", "a\tx\na\ty\n")
    )


@pytest.mark.parametrize("spelling", [r"\1_\2_\1", r"\1_\1_\2", r"\1_\2.c", r"\2_\1", r"\1_\2|\1"])
def test_the_message_gives_the_option_that_mends_the_names(write, spelling):
    text = re.sub(r"([A-Z][a-z]+)_(g\d+)", spelling, (DTL / "notung.ntg").read_text())
    inputs = [write("other.ntg", text), DTL / "notung.ntg", "--exact-names"]
    option = shlex.split(failure("compare", *inputs).partition(" add ")[2])
    assert [(row["genes"], row["plr"]) for row in compared(*inputs, *option)] == [("30", "0")]


def xml_ladder(depth):
    def clade(name, tag):
        return f'<clade><name>{name}</name><eventsRec><{tag} speciesLocation="A"/></eventsRec>'

    steps = "".join(
        clade("", "duplication") + clade(f"g{k}", "leaf") + "</clade>" for k in range(depth)
    )
    return f"<recGeneTree><phylogeny>{steps}{clade('last', 'leaf')}{'</clade>' * (depth + 1)}</phylogeny></recGeneTree>"


def test_a_deep_xml_ladder_reads_and_is_written_in_linear_size(write):
    sizes = []
    for depth in (2_000, 20_000):
        ladder = write("ladder.xml", xml_ladder(depth))
        written = write(
            "written.xml", run("convert", ladder, *PAPER[2:], "--to", "recphyloxml").stdout
        )
        assert distances(ladder, written, *PAPER[2:]) == [0]
        sizes.append(written.stat().st_size)
    assert sizes[1] < 10.5 * sizes[0]


def test_limits(write, monkeypatch):
    for name in ("MAX_NEWICK_DEPTH", "MAX_XML_DEPTH"):
        monkeypatch.setattr(limits, name, 100)
    monkeypatch.setattr(limits, "MAX_BYTES", 1 << 20)
    assert "deeper than the limit of 100" in failure("inspect", write("a", "(" * 101))
    assert "deeper than the limit of 100" in failure("inspect", write("b", xml_ladder(101)))
    assert "limit of 1 MiB" in failure("inspect", write("c", gzip.compress(b" " * (2 << 20))))
    assert "limit of 1 MiB" in failure("inspect", write("d", b" " * (2 << 20)))


@pytest.mark.parametrize("root", ["recPhylo", "phyloxml", "nexml", "orthoXML"])
def test_xml_expands_no_entity_and_reads_no_other_file(write, root):
    other = write("other.dtd", '<!ENTITY e "contents of another file">')
    body = (
        f"<{root}><spTree><phylogeny><clade><name>&e;</name></clade></phylogeny></spTree></{root}>"
    )
    for doctype in (
        '[<!ENTITY e "text">]',
        f'[<!ENTITY e SYSTEM "{other.as_uri()}">]',
        f'SYSTEM "{other.as_uri()}"',
    ):
        with pytest.raises(plr_tool.InputError, match=r"(?i)entity"):
            plr_tool.read_species(write("s.xml", f"<!DOCTYPE {root} {doctype}>{body}"))


def test_mixed_encodings_are_refused_not_garbled(write):
    data = PAPER[0].read_text().replace("a[", "gène-é[").encode() + b"\n[caf\xe9]"
    assert "line 3: the text mixes UTF-8" in failure("inspect", write("mixed", data))


def test_a_table_in_a_code_page_or_the_wrong_way_round_gets_a_warning(write):
    table = write("names.csv", "gène,a\n".encode("latin-1"))
    warnings = run("compare", *PAPER, "--rename", table).stderr
    assert "names.csv: it is not UTF-8" in warnings and "must hold the old names" in warnings


def test_console_colours_are_ignored(write):
    coloured = (
        (DTL / "ranger.txt")
        .read_text()
        .replace("Reconciliation:", "\x1b[1;32mReconciliation:\x1b[0m")
    )
    assert distances(write("log", coloured), DTL / "ranger.txt") == [0]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("target", ["parle", "table"])
def test_tables_after_a_spreadsheet(write, target, delimiter):
    header, *body = csv.reader(
        run("convert", *PAPER, "--to", target).stdout.splitlines(), delimiter="\t"
    )
    saved = io.StringIO()
    body = [[cell + ".0" if cell.isdigit() else cell for cell in row] for row in body]
    csv.writer(saved, delimiter=delimiter).writerows(
        [["My results"], [], [name.upper() for name in header], *body]
    )
    assert distances(write("sheet.csv", saved.getvalue()), *PAPER[2:], "--alpha", "0.5") == [2.5]


def test_branch_lengths_are_rounded_as_python_rounds_them():
    rng = random.Random(1)
    lengths = [
        f"{rng.randrange(10 ** rng.randint(1, 9))}.{rng.randrange(10**9):09}"[: rng.randint(1, 19)]
        for _ in range(2000)
    ]
    (tree,) = newick.scan(Source(f"({','.join(f'a:{one}' for one in lengths)});", "f"))
    assert list(tree.lengths[:-1]) == list(map(float, lengths))
