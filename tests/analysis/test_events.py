import re
import shutil
from collections import Counter

import dendropy
import pytest
from running import DATA, failure, rows, run

POSTERIOR = DATA / "posterior"
GENOME = [DATA / "genome/notung", DATA / "genome/ranger", "-s", DATA / "genome/species.nwk"]
ALE_COLUMNS = {
    "duplications": 0,
    "transfers_in": 1,
    "losses": 2,
    "originations": 3,
    "copies": 4,
    "presence": 7,
}


def branch_finder(newick):
    """From a row of our table to the label of its branch in this species tree."""
    tree = dendropy.Tree.get(
        data=newick, schema="newick", rooting="force-rooted", preserve_underscores=True
    )

    def label(row):
        first, last = row["species_leaf_1"], row["species_leaf_2"]
        return first if first == last else tree.mrca(taxon_labels=[first, last]).label

    return label


def ale_lines(path):
    return [re.sub(r"\(\d+\)", "", line).split() for line in path.read_text().splitlines()]


def check_ale(folder, tmp_path):
    result = run("events", folder / "ale", "--per-family", "--transfers", tmp_path / "routes.tsv")
    assert "inferred" not in result.stderr
    branches, routes = rows(result.stdout), rows(tmp_path / "routes.tsv")
    for family in [row["family"] for row in rows(folder / "expected.tsv")]:
        path = folder / f"ale/s.nwk_{family}.ufboot.ale.uml_rec"
        lines = [line for line in ale_lines(path) if line]
        label_of = branch_finder(next(line[1] for line in lines if line[0] == "S:"))
        table = {line[1]: line[2:] for line in lines if line[0].startswith("S_")}
        own = [row for row in branches if row["family"] == family]
        assert sorted(map(label_of, own)) == sorted(table)
        for row in own:
            for name, column in ALE_COLUMNS.items():
                allowed = 1e-9 if name == "duplications" else 0.1
                expected = float(table[label_of(row)][column])
                assert float(row[name]) == pytest.approx(expected, abs=allowed), (family, name)

        labels = {row["species"]: label_of(row) for row in own}
        gaps = Counter({(a, b): float(n) for a, b, n in ale_lines(path.with_suffix(".uTs"))[1:]})
        for row in (row for row in routes if row["family"] == family):
            gaps[labels[row["donor"]], labels[row["recipient"]]] -= float(row["transfers"])
        assert max(map(abs, gaps.values()), default=0) <= 0.1


def test_counts_are_those_of_ales_own_tables(tmp_path):
    check_ale(POSTERIOR, tmp_path)


def test_so_are_those_of_the_corpus(corpus, tmp_path):
    check_ale(corpus / "posterior", tmp_path)


def test_counts_are_those_of_notungs_events_file(corpus, tmp_path):
    names = {
        "Duplications": "duplications",
        # The file's own list of transfers shows that these two speak of the other end.
        "Transfers_from": "transfers_in",
        "Transfers_to": "transfers_out",
        "Losses": "losses",
    }
    paths = sorted((corpus / "programs").rglob("*.events.txt"))
    assert len(paths) >= 6
    for path in paths:
        tree = path.with_name(path.name.replace("events.txt", "ntg"))
        species = re.search(r"NOTUNG-SPECIES-TREE(.*)\]", tree.read_text())[1]
        label_of = branch_finder(species + ";")
        text = re.search(r"^Species +Duplications.*?\n\n", path.read_text(), re.M | re.S)[0]
        header, _, *lines = (line.split() for line in text.strip().splitlines())
        table = {line[0]: dict(zip(header, line, strict=True)) for line in lines}
        own = rows(run("events", tree, "--transfers", tmp_path / "routes.tsv").stdout)
        assert len(own) == len(table)
        for row in own:
            for theirs, name in names.items():
                assert row[name] == table[label_of(row)].get(theirs, "0"), (path, name)

        listed = re.search(
            r"^From\(gene\).*?\n=.*?\n(.*?)^Transfers:", path.read_text(), re.M | re.S
        )
        words = listed[1].split() if listed else []
        labels = {row["species"]: label_of(row) for row in own}
        assert Counter(zip(words[2::4], words[3::4], strict=True)) == {
            (labels[row["donor"]], labels[row["recipient"]]): int(row["transfers"])
            for row in rows(tmp_path / "routes.tsv")
        }


def test_losses_are_inferred_where_a_file_has_none_and_it_is_said():
    listed, bare = (
        run("events", f"n={DATA}/fam30/dtl/notung{end}.ntg") for end in ("", ".nolosses")
    )
    assert listed.stdout == bare.stdout
    assert "inferred" not in listed.stderr
    assert "Note: n does not list every loss in 1 of 1 family" in bare.stderr
    assert "Warning" not in bare.stderr


@pytest.mark.parametrize(("added", "names"), [("New", "New"), ("(New,Newer)", "New, Newer")])
def test_losses_in_species_that_a_run_never_had_are_named(write, added, names):
    ranger, species = DATA / "genome/ranger", (DATA / "genome/species.nwk").read_text()
    wider = write("wider.nwk", species.replace("Ecoli", f"(Ecoli,{added})"))
    plain, result = run("events", ranger), run("events", ranger, "-s", wider)
    losses = [sum(int(row["losses"]) for row in rows(one.stdout)) for one in (plain, result)]
    (warning,) = [line for line in result.stderr.splitlines() if line.startswith("Warning")]
    assert f"with {losses[1] - losses[0]} losses" in warning and f"lack: {names}." in warning
    assert "Warning" not in plain.stderr


def test_the_table_sums_the_families(tmp_path):
    summed = rows(run("events", *GENOME).stdout)
    assert " ".join(summed[0]) == (
        "method family species species_leaf_1 species_leaf_2 duplications transfers_in "
        "transfers_out losses originations copies presence shown_as own_label"
    )
    apart = rows(run("events", *GENOME, "--per-family", "--threads", 2).stdout)
    assert len(summed) == 2 * 27
    for row in summed:
        own = [
            one
            for one in apart
            if (one["method"], one["species"]) == (row["method"], row["species"])
        ]
        assert (row["family"], len(own)) == ("all", 6)
        for name in list(row)[5:-2]:
            assert float(row[name]) == sum(float(one[name]) for one in own)


def test_a_file_per_family_counts_as_one_run():
    files = sorted((POSTERIOR / "ale").glob("*.uml_rec"))
    result = run("events", *files)
    assert result.stdout == run("events", f"all={POSTERIOR / 'ale'}").stdout
    assert "count as one method" in result.stderr
    assert "lacks" not in result.stderr


@pytest.mark.parametrize(
    ("labels", "prefixes"), [(["one"], [""]), (["a:[b]", "a b"], ["a_b_", "a_b_2_"])]
)
def test_the_tree_holds_the_table(labels, prefixes, tmp_path):
    inputs = [f"{label}={folder}" for label, folder in zip(labels, GENOME, strict=False)]
    table = rows(run("events", *inputs, *GENOME[2:], "--tree", tmp_path / "t.nhx").stdout)
    tree = dendropy.Tree.get(
        path=tmp_path / "t.nhx", schema="newick", rooting="force-rooted", preserve_underscores=True
    )
    for row in table:
        node = tree.mrca(taxon_labels={row["species_leaf_1"], row["species_leaf_2"]})
        tags = node.annotations.values_as_dict()
        prefix = prefixes[labels.index(row["method"])]
        assert [tags[prefix + name] for name in list(row)[5:-2]] == list(row.values())[5:-2]


def test_a_broken_file_and_the_family_that_it_costs_are_said_first(tmp_path):
    shutil.copytree(GENOME[0], tmp_path / "notung")
    broken = min((tmp_path / "notung").iterdir())
    broken.write_text(broken.read_text()[:200])
    lines = run("events", tmp_path / "notung", *GENOME[1:]).stderr.splitlines()
    assert lines[0].endswith(f"5 families and 5 trees read; 1 family left out ({broken.name})")
    assert f"{broken.name}, line" in next(line for line in lines if line.startswith("Warning"))
    assert broken.name in failure("events", broken, *GENOME[2:])


def test_methods_with_other_genes_in_a_family_get_a_warning(write):
    pair = "(A_1[&&NHX:S=A],B_1[&&NHX:S=B])[&&NHX:S=X:D=N]"
    less = write("less/f.nhx", pair + ";").parent
    more = write("more/f.nhx", f"({pair},C_1[&&NHX:S=C])[&&NHX:S=R:D=N];").parent
    species = ["-s", write("s.nwk", "((A,B)X,C)R;")]
    assert "family f: the methods have different" in run("events", less, more, *species).stderr
    assert "different" not in run("events", less, less, *species).stderr


def test_a_note_tells_how_much_the_list_leaves_out(tmp_path, write):
    plain = "((a[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=x:D=N],c[&&NHX:S=C])[&&NHX:S=y:D=N];"
    moved = "((a[&&NHX:S=A],c[&&NHX:S=C])[&&NHX:S=A:H=Y@A@C],b[&&NHX:S=B])[&&NHX:S=x:D=N];"
    inputs = [write("run/f.nhx", plain * 24 + moved).parent, "-s", write("s.nwk", "((A,B)x,C)y;")]
    listing = ["events", *inputs, "--list", tmp_path / "list.tsv"]
    said = "leaves out 0.04 of 0.04 transfers, 0.04 of 1 origination, whose rows have a count under 0.05"
    assert said in run(*listing).stderr
    assert said in run("study", *inputs, "-o", tmp_path / "study").stderr
    assert said in (tmp_path / "study/report.html").read_text()
    assert "leaves out" not in run(*listing, "--min-support", 0.04).stderr
    assert "leaves out" not in run("events", *inputs).stderr
