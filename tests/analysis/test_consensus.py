import random
import re
import shutil

import naive
import pytest
from running import DATA, PAPER, PROGRAMS, failure, rows, run

POSTERIOR = DATA / "posterior"
SPECIES = "((A,B)X,(C,D)Y)R;"


def ale_file(folder, family):
    return folder / f"ale/s.nwk_{family}.ufboot.ale.uml_rec"


def supports(tmp_path, *arguments):
    run("consensus", *arguments, "--support", tmp_path / "support.tsv")
    return rows(tmp_path / "support.tsv")


def check_medians(folder, tmp_path):
    run("consensus", folder / "ale", "-o", tmp_path / "medians.nhx")
    table = run("benchmark", "--reference", tmp_path / "medians.nhx", folder / "ale", "--means")
    found = {row["family"]: float(row["plr"]) for row in rows(table.stdout)}
    expected = {
        row["family"]: float(row["median_mean_plr"]) for row in rows(folder / "expected.tsv")
    }
    assert found == pytest.approx(expected, abs=1e-6)


def test_written_medians_have_the_mean_plr_of_a_plain_implementation(tmp_path):
    check_medians(POSTERIOR, tmp_path)


def test_so_do_those_of_the_corpus(corpus, tmp_path):
    check_medians(corpus / "posterior", tmp_path)


def test_the_supports_of_the_papers_two_trees(tmp_path, write):
    g1, g2, *species = PAPER
    table = supports(tmp_path, write("twice.nhx", g1.read_text() * 2), f"again={g1}", g2, *species)
    assert " ".join(table[0]) == (
        "family genes gene_1 gene_2 event species recipient clade_support event_support support "
        "recipient_support"
    )
    third = "0.6666666667"
    assert [list(row.values())[1:] for row in table] == [
        ["4", "a", "d", "speciation", "z0", "NA", "1", third, third, "NA"],
        ["2", "a", "b", "speciation", "z2", "NA", "1", third, third, "NA"],
        ["2", "c", "d", "duplication", "z1", "NA", third, third, third, "NA"],
    ]


@pytest.mark.parametrize("to", ["nhx", "recphyloxml", "table"])
def test_a_format_holds_the_supports_of_the_table(to, tmp_path):
    median = tmp_path / "median"
    table = supports(tmp_path, ale_file(POSTERIOR, "fam6"), "--to", to, "-o", median)
    nodes = rows(median if to == "table" else run("convert", median, "--to", "table").stdout)
    stored = [float(row["support"]) for row in nodes if row["support"] not in ("", "NA")]
    columns = ["recipient_support" if row["event"] == "transfer" else "support" for row in table]
    assert sorted(stored) == sorted(
        float(row[one]) for row, one in zip(table, columns, strict=True)
    )
    assert min(stored) < 0.5


@pytest.mark.parametrize("name", PROGRAMS)
def test_one_input_comes_back_whole(name):
    arguments = [DATA / "fam30/dtl" / name, "-s", DATA / "species.nwk", "--to", "table"]
    result = run("consensus", *arguments)
    own, converted = rows(result.stdout), rows(run("convert", *arguments).stdout)
    for row in own + converted:
        del row["support"]
        row.pop("family", None)
    assert own == converted
    assert "supports of 1 mean nothing" in result.stderr


def test_the_order_of_samples_changes_nothing(write):
    head, _, rest = ale_file(POSTERIOR, "fam6").read_text().partition("G-s:\n\n")
    trees, _, tail = rest.partition("# of")
    lines = trees.splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    shuffled = write("fam6.uml_rec", f"{head}G-s:\n\n{''.join(lines)}# of{tail}")
    assert run("consensus", shuffled).stdout == run("consensus", ale_file(POSTERIOR, "fam6")).stdout


def test_nor_does_the_order_of_methods_or_the_number_of_workers():
    methods = [DATA / "genome" / name for name in ("notung", "ranger", "eccetera", "truth")]
    species = ["-s", DATA / "genome/species.nwk"]
    forth = run("consensus", *methods, *species).stdout
    assert forth == run("consensus", *methods[::-1], *species, "--threads", 2).stdout
    assert forth.count(";\n") == 6


def transfer(recipient, length):
    return f"(A_1:{length}[&&NHX:S=A],C_1[&&NHX:S=C])[&&NHX:S=A:H=Y@A@{recipient}];\n"


def test_the_commonest_recipient_comes_with_its_losses_and_the_mean_length(write, tmp_path):
    trees = write("f.nhx", transfer("C", 1) + transfer("Y", 2) + transfer("Y", 6))
    arguments = [trees, "-s", write("s.nwk", SPECIES)]
    (row,) = supports(tmp_path, *arguments)
    assert (row["recipient"], row["support"]) == ("Y", "1")
    text = run("consensus", *arguments).stdout
    assert "A_1:3[" in text
    assert text.count("*LOST") == 1
    assert "D.1*LOST" in text


def test_table_file_and_report_give_a_transfer_one_support(write, tmp_path):
    trees = write("f.nhx", transfer("C", 1) + transfer("Y", 1) * 3)
    outputs = ["-o", tmp_path / "tree", "--report", tmp_path / "report"]
    (row,) = supports(tmp_path, trees, "-s", write("s.nwk", SPECIES), *outputs)
    assert (row["support"], row["recipient_support"]) == ("1", "0.75")
    assert re.findall(r":B=([\d.]+)", (tmp_path / "tree").read_text()) == ["0.75"]
    assert "transfer from A to Y (75%)" in (tmp_path / "report").read_text()


def test_equal_inputs_back_a_transfer_from_an_unsampled_lineage_in_any_order(write, tmp_path):
    def clade(name, events, *children):
        return (
            f"<clade><name>{name}</name><eventsRec>{events}</eventsRec>{''.join(children)}</clade>"
        )

    def back(home):
        return clade(home.lower(), f'<transferBack destinationSpecies="{home}"/><leaf speciesLocation="{home}"/>')  # fmt: skip

    stays = clade("a", '<leaf speciesLocation="A"/>')
    trees = "".join(
        "<recGeneTree><phylogeny>"
        + clade("", '<branchingOut speciesLocation="A"/>', stays, clade("", "<bifurcationOut/>", *map(back, homes)))
        + "</phylogeny></recGeneTree>"
        for homes in ("CD", "DC")
    )  # fmt: skip
    file = write("f.xml", f"<recPhylo>{trees}</recPhylo>")
    table = supports(tmp_path, file, "-s", write("s.nwk", SPECIES))
    assert [row["recipient_support"] for row in table] == ["1", "1"]


def test_a_method_has_one_vote_however_many_samples_it_has(write, tmp_path):
    many = write("many.nhx", transfer("C", 1) * 9)
    others = [write(f"{name}.nhx", transfer("Y", 1)) for name in ("one", "two")]
    (row,) = supports(tmp_path, many, *others, "-s", write("s.nwk", SPECIES))
    assert row["recipient"] == "Y"


def test_a_transfer_with_a_loss_stays_on_its_branch_if_most_inputs_have_it(write):
    direct = transfer("C", 1)
    by_way_of_d = "(A_1[&&NHX:S=A],(C_1[&&NHX:S=C],D*LOST[&&NHX:S=D])[&&NHX:S=D:H=Y@D@C])[&&NHX:S=A:H=Y@A@D];\n"
    species = ["-s", write("s.nwk", SPECIES)]
    assert "Y@D@C" in run("consensus", write("f.nhx", by_way_of_d * 2 + direct), *species).stdout
    assert (
        "Y@D@C" not in run("consensus", write("f.nhx", by_way_of_d + direct * 2), *species).stdout
    )


@pytest.mark.parametrize("seed", range(12))
def test_alpha_and_path_lengths_reach_the_median(seed, write, tmp_path):
    """Measured by `compare` with the same options, it is no farther than the medoid."""
    rng, species, trees = naive.random_family(seed, trees=5)
    options = ["-s", write("s.nwk", naive.species_newick(species)), "--path", "lengths"]
    options += ["--alpha", alpha := rng.choice([0, 0.1, 1])]
    inputs = write("f.nhx", "\n".join(map(naive.nhx, trees)))
    run("consensus", inputs, *options, "-o", tmp_path / "median.nhx")
    table = rows(run("compare", tmp_path / "median.nhx", inputs, *options).stdout)

    def one_way(a, b):
        path, label = naive.naive_components(a, b, lengths=True)
        return alpha * path + (1 - alpha) * label

    medoid = min(sum(one_way(a, b) + one_way(b, a) for b in trees) for a in trees)
    own = [float(row["plr"]) for row in table if row["a"] == "median.nhx"]
    assert len(own) == 5
    assert sum(own) <= medoid + 1e-6


def test_inputs_with_other_genes_need_shared_genes(write, tmp_path):
    pair = "(A_1[&&NHX:S=A],B_1[&&NHX:S=B])[&&NHX:S=X:D=N]"
    write("one/f.nhx", pair + ";")
    write("two/f.nhx", f"({pair},C_1[&&NHX:S=C])[&&NHX:S=R:D=N];")
    arguments = [tmp_path / "one", tmp_path / "two", "-s", write("s.nwk", SPECIES)]
    assert "--shared-genes" in failure("consensus", *arguments)
    result = run("consensus", *arguments, "--shared-genes")
    assert "C_1" in result.stderr
    assert "C_1" not in result.stdout
    assert [row["support"] for row in supports(tmp_path, *arguments, "--shared-genes")] == ["1"]


def test_a_gene_in_two_species_is_refused_unless_allowed(write):
    trees = [
        write(f"{k}.nhx", f"(g[&&NHX:S={home}],h[&&NHX:S=C])[&&NHX:S=R:D=N];")
        for k, home in enumerate("ABB")
    ]
    arguments = [*trees, "-s", write("s.nwk", SPECIES)]
    assert "--allow-leaf-mismatch" in failure("consensus", *arguments)
    assert "g[&&NHX:S=B" in run("consensus", *arguments, "--allow-leaf-mismatch").stdout


def test_a_method_that_lacks_a_family_is_named_first(tmp_path):
    shutil.copytree(DATA / "genome/ranger", tmp_path / "ranger")
    gone = min((tmp_path / "ranger").iterdir())
    gone.unlink()
    arguments = [DATA / "genome/notung", tmp_path / "ranger", "--out-dir", tmp_path / "out"]
    result = run("consensus", *arguments, "-s", DATA / "genome/species.nwk")
    assert result.stderr.splitlines()[2] == f"Warning: ranger lacks 1 of 6 families ({gone.stem})"
    assert len(list((tmp_path / "out").glob("*.nhx"))) == 6
