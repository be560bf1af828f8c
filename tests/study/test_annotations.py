"""The table of annotations, in the forms that people have."""

import pytest
from running import failure, rows, run

TREE = "(A_{0}[&&NHX:S=A],B_{1}[&&NHX:S=B])[&&NHX:S=x:D=N];"
BOTH = [{"product": "kinase"}, {"product": "DNA ligase"}]
UNNAMED = [{"annotation": "kinase"}, {"annotation": "DNA ligase"}]


@pytest.fixture
def command(tmp_path, write):
    write("run/OG1.nhx", TREE.format("WP001.1", "WP002.1"))
    write("run/OG2.nhx", TREE.format("WP003.1", "WP004.1"))
    return ["study", tmp_path / "run", "-s", write("s.nwk", "(A,B)x;"), "-o", tmp_path / "out"]


@pytest.fixture
def annotate(tmp_path, write, command):
    def annotated(table, *options):
        said = run(*command, "--annotations", write("notes.txt", table), *options).stderr
        own = [dict(list(row.items())[9:]) for row in rows(tmp_path / "out/families.tsv")]
        return own, [line for line in said.splitlines() if "notes.txt" in line]

    return annotated


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("family\tproduct\nOG1\tkinase\nOG2\tDNA ligase\n", BOTH),
        ("Orthogroup;product\r\nOG1;kinase\r\nOG2;DNA ligase\r\n".encode("utf-16"), BOTH),
        ("My table\n\nwhich,product\nOG1,kinase\nOG2,DNA ligase\n", BOTH),
        ("product\tfamily\nkinase\tOG1\nDNA ligase\tOG2\n", BOTH),
        ('"","family","product"\n"1","OG1","kinase"\n"2","OG2","DNA ligase"\n', BOTH),
        ("family\tproduct\n1\tOG1\tkinase\n2\tOG2\tDNA ligase\n", BOTH),
        (
            "## emapper\n#query\tproduct\nA_WP001.1\tkinase\nB_WP002.1\t-\nA_WP003.1\tDNA ligase\n## 3 queries\n",
            BOTH,
        ),
        ("OG1\tkinase\nOG2\tDNA ligase\n", UNNAMED),
        ("OG1 kinase\nOG2 DNA ligase\n", UNNAMED),
        ("family,go\nOG1,a;b\nOG2,c;d\nOG2,e\n", [{"go": "a;b"}, {"go": "c;d; e"}]),
        ("family\tgenes\nOG1\t=1+1\n", [{"genes_2": "'=1+1"}, {"genes_2": ""}]),
        (
            "OG1\tx\nA_WP001.1\ty\nA_WP003.1\ty\nB_WP004.1\tz\n",
            [{"annotation": "x"}, {"annotation": "y; z"}],
        ),
    ],
)
def test_forms_of_a_table(annotate, table, expected):
    assert annotate(table) == (expected, [])


def test_a_gene_is_found_without_its_species_unless_names_must_be_exact(annotate):
    table = "gene\tproduct\nWP001.1\tkinase\nWP004.1\tDNA ligase\n"
    found, (said,) = annotate(table)
    assert found == BOTH
    assert "'WP001.1' with 'A_WP001.1'" in said
    found, (said,) = annotate(table, "--exact-names")
    assert found == [{}, {}]
    assert "nothing is annotated" in said


@pytest.mark.parametrize(("header", "line"), [("family\tannotation\n", 2), ("", 1)])
def test_rows_that_match_nothing_are_said(annotate, tmp_path, header, line):
    found, (said,) = annotate(f"{header}OG7\tporin\nOG1\tkinase\nOG2\tDNA ligase\n")
    assert found == UNNAMED
    assert f"1 of its 3 rows, such as 'OG7' in line {line}" in said
    assert "1 of its 3 rows" in (tmp_path / "out/report.html").read_text()


def test_a_file_that_is_no_table_is_refused(command, write):
    assert "notes.txt: it holds no row" in failure(
        *command, "--annotations", write("notes.txt", "OG1\nOG2\n")
    )


def test_a_stray_quote_costs_no_row_or_is_said(annotate):
    found = [{"product": '"kinase'}, {"product": "DNA ligase"}]
    assert annotate('family\tproduct\nOG1\t"kinase\nOG2\tDNA ligase\n') == (found, [])
    _, (said,) = annotate('family\tproduct\nOG1\t"kinase\nOG2\tbinds 5"\n')
    assert "the row of 'OG2' lies between two quotation marks" in said


@pytest.mark.parametrize("start", [b"PK\x03\x04 [Content_Types].xml", b"\xd0\xcf\x11\xe0\0"])
def test_a_spreadsheet_is_refused_with_the_remedy(command, write, start):
    assert "as CSV" in failure(*command, "--annotations", write("notes.xls", start))
