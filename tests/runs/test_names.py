"""Spelling, the user's tables, and species trees that conflict."""

import random
import re

import naive
import pytest
from running import DATA, PAPER, compared, distances, failure, rows, run

NOTUNG, RANGER = DATA / "fam30/dtl/notung.ntg", DATA / "fam30/dtl/ranger.txt"


@pytest.mark.parametrize(
    "spelling", [r"\1_\2_\1", r"\1_\1_\2", r"\2_\1", r"\2", r"\1|\2", r"\1_\2_0"]
)
@pytest.mark.parametrize("command", ["compare", "benchmark"])
def test_a_species_attached_in_another_way(write, spelling, command):
    other = write("other.ntg", re.sub(r"([A-Z][a-z]+)_(g\d+)", spelling, NOTUNG.read_text()))
    if spelling == r"\2":  # the names then repeat, and match nothing one to one
        assert "repeated" in failure(command, RANGER, other)
        return
    result = run(command, RANGER, other)
    assert [row["d_path"] for row in rows(result.stdout)] == ["4"]
    assert result.stderr.count("spelled otherwise") == 1


def test_a_loose_match_must_be_one_to_one(write):
    def tree(first, second):
        return write(first, f"({first}[&&NHX:S=A],{second}[&&NHX:S=A])[&&NHX:S=A:D=Y];")

    assert "no other tree has the same genes" in failure(
        "compare", tree("ab", "AB"), tree("Ab", "aB"), *PAPER[2:]
    )


def test_the_five_results_of_one_family_need_no_option(corpus):
    names = [
        "sim4_zombi_rec.xml",
        "sim4_generax.nhx",
        "sim4_treerecs.nhx",
        "sim4_treebest.nhx",
        "sim4_undated.uml_rec",
    ]
    trees = ["sim4_zombi.complete_species.nwk", "sim4_generax.species.nwk"]
    path = {
        name: next(corpus.glob(f"dialects/*/{name}"))
        for name in [*names, *trees, "sim4.species.nwk"]
    }
    common = [*(path[name] for name in names), "-s", path["sim4.species.nwk"]]
    stated = [part for name in trees for part in ("--labels-from", path[name])]
    found = compared(*common, *(path[name] for name in trees))
    assert len(found) == 24 * 23 // 2
    assert found == compared(
        *common, *stated, "--rename-pattern", "_{species}$", "", "--exact-names"
    )


@pytest.mark.parametrize("given", ["((A,B)z2,(C,D)z1)z0;", "((Ant,B)z2,(C,D)z1)z0;"])
def test_species_are_renamed_whichever_names_the_tree_has(write, given):
    other = write("other.nhx", PAPER[1].read_text().replace("S=A", "S=Ant"))
    options = [
        "-s",
        write("s.nwk", given),
        "--rename-species",
        write("t", "A\tAnt\n"),
        "--alpha",
        "0.5",
    ]
    assert distances(PAPER[0], other, *options) == [2.5]


@pytest.mark.parametrize(
    "table",
    [
        "x\ta\tchecked\n",
        "new,old\na,x\n",
        '"","old","new"\n"1","x","a"\n',
        '"old" "new"\n"1" "x" "a"\n',
        "My genes\n\nfamily;from;to\nf1;x;a\n",
        "x:a\n",
    ],
)
def test_renaming_tables_as_people_have_them(write, table):
    other = write("other.nhx", PAPER[1].read_text().replace("a[", "x["))
    assert distances(
        PAPER[0], other, *PAPER[2:], "--alpha", "0.5", "--rename", write("t", table)
    ) == [2.5]


@pytest.mark.parametrize(
    "options", [["--gene-map"], ["--rename"], ["--rename-species"], ["--rename-pattern", "xyz"]]
)
@pytest.mark.parametrize(
    "command", [["compare"], ["inspect"], ["benchmark"], ["convert", "--to", "nhx"]]
)
def test_a_table_or_pattern_that_matches_nothing_is_said_first(write, command, options):
    first = run(*command, *PAPER, *options, write("t", "x\ty\n")).stderr.splitlines()[0]
    assert options[0] in first and " no " in first


def clades(tree):
    return {node.clade() for node in tree.nodes()}


def moved_to_common_clades(node, species, common):
    """The twin: each node goes to the smallest common clade around its species."""
    home = min((one for one in common if node.species.clade() <= one), key=len)
    children = [moved_to_common_clades(child, species, common) for child in node.children]
    return naive.Node(node.name, children, node.event, species[home])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("command", ["compare", "benchmark"])
def test_common_clades_is_the_strict_consensus(write, seed, command):
    rng = random.Random(seed)
    first, second = (naive.random_species(random.Random(seed), 8) for _ in range(2))
    one, other = rng.sample(second.leaves(), 2)
    one.name, other.name = other.name, one.name
    common = clades(first) & clades(second)
    species = {}
    for clade in sorted(common, key=len):
        free = [node for own, node in species.items() if own < clade and not node.parent]
        species[clade] = naive.Node(min(clade), free)
    homes = {gene: home.name for gene, home in naive.random_genes(rng, first, 9).items()}
    paths, twins = [], []
    for name, tree in (("a", first), ("b", second)):
        leaves = {leaf.name: leaf for leaf in tree.leaves()}
        gene_tree = naive.random_reconciliation(
            rng, tree, {gene: leaves[home] for gene, home in homes.items()}
        )
        paths.append(
            write(
                name,
                f"{naive.nhx(gene_tree)}\n[&&NOTUNG-SPECIES-TREE{naive.species_newick(tree)[:-1]}]\n",
            )
        )
        twins.append(moved_to_common_clades(gene_tree, species, common))
    result = run(command, *paths, "--common-clades")
    assert int(rows(result.stdout)[0]["d_path"]) == sum(
        naive.naive_components(*two)[0] for two in (twins, twins[::-1])
    )
    assert f"keeps {len(common) - 9} clade" in result.stderr
    if len(common) < len(clades(first)):
        assert "--common-clades" in failure(command, *paths)


def test_a_conflict_found_late_in_a_run_changes_the_tree_of_all(write, tmp_path):
    for number in range(8):
        species = "((A,B)z2,(C,D)z1)z0" if number < 7 else "(((A,B)z2,C)z1,D)z0"
        for method, path in zip("ab", PAPER[:2], strict=True):
            write(
                f"{method}/f{number}.ntg", f"{path.read_text()}[&&NOTUNG-SPECIES-TREE{species}]\n"
            )
    result = run("benchmark", tmp_path / "a", tmp_path / "b", "--common-clades")
    assert [row["d_path"] for row in rows(result.stdout)] == ["0"] * 8
    assert "keeps 1 clade " in result.stderr


def test_inspect_does_not_list_ordinary_transfers():
    assert "condition" not in run("inspect", RANGER, DATA / "fam30/dtl/eccetera.recPhyloXML").stderr


def mapped_species(write, species, table):
    options = [
        "-s",
        write("s", species),
        "--gene-map",
        write("m", table),
        "--to",
        "table",
        "--no-losses",
    ]
    result = run("reconcile", write("g", "((a,b),(c,D));"), *options)
    return [
        row["species"] for row in rows(result.stdout) if row["event"] == "extant"
    ], result.stderr


@pytest.mark.parametrize(
    "table", ["a W\nb X\nc Y\nd Y\n", "W\ta\nX\tb\nY\tc,D\n", "W:a\nX:b\nY:c;D\nZ:\n"]
)
def test_a_gene_map_with_lists_or_another_spelling(write, table):
    assert mapped_species(write, "((W,X),(Y,Z));", table)[0] == list("WXYY")


def test_two_columns_that_could_both_be_the_species(write):
    body = "a\t1\t1\nb\t1\t2\nc\t2\t3\nD\t1\t4\n"
    assert "columns 1 and 2, which were used" in mapped_species(write, "((1,2),(3,4));", body)[1]
    assert mapped_species(write, "((1,2),(3,4));", "gene\tchromosome\tsp\n" + body)[0] == list(
        "1234"
    )


def test_a_renaming_of_species_is_unused_though_its_new_name_occurs(write):
    assert (
        "no species of any run"
        in run("compare", *PAPER, "--rename-species", write("t", "Zed\tA\n")).stderr
    )
