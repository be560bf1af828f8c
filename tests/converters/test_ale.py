"""ALE and AleRax: what their labels omit, their genes' names, and their own totals."""

import random
import re
import warnings
from collections import Counter

import pytest
from running import DATA, rows, run

import plr_tool
from plr_tool.kit import DUPLICATION, EXTANT, LOSS, SPECIATION, TRANSFER
from plr_tool.model.completion import count_losses, count_transfers_with_loss, full_history
from plr_tool.runs.file_names import claims_on

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
SPECIES = "(((A,B)6,C)8,((D,E)7,F)9)10;"
DAUGHTERS = {"10": ("8", "9"), "8": ("6", "C"), "6": ("A", "B"), "9": ("7", "F"), "7": ("D", "E")}
BRANCHES = [*"ABCDEF", "6", "7", "8", "9"]


def fault(case, name):
    (folder,) = (DATA / "faults").glob(f"{case}-*")
    return folder / name


def ale_text(*trees, totals="", header="#ALEml_undated using ALE v1.0"):
    table = f"# of\t Duplications\tTransfers\tLosses\tSpeciations\nTotal \t{totals}\n"
    lines = [header, f"S:\t{SPECIES}", f"{len(trees)} reconciled G-s:", *trees]
    return "\n".join([*lines, table if totals else ""])


def read_with_warnings(path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        trees = plr_tool.read(path)
    return trees, [str(one.message) for one in caught]


def totals(trees):
    return (
        sum(tree.count(DUPLICATION) for tree in trees),
        sum(tree.count(TRANSFER) + count_transfers_with_loss(tree.history) for tree in trees),
        sum(count_losses(tree.history) for tree in trees),
    )


def homes(tree):
    labels = tree.species_tree.labels
    return dict(zip(tree.genes, (labels[one] for one in tree.species[tree.leaves]), strict=True))


def assert_walks_the_species_tree(tree):
    history = full_history(tree)
    for node, children in enumerate(history.children):
        here = history.species[node]
        below = sorted(history.species[children].tolist())
        if history.event[node] == SPECIATION:
            assert below == history.tree.children[here]
        elif history.event[node] == DUPLICATION:
            assert below == [here, here]
        elif history.event[node] == TRANSFER:
            assert below == sorted([here, history.arrival[children].max()])


@pytest.mark.parametrize(
    ("case", "name", "expected"),
    [
        ("F2", "complete.uml_rec", (0, 0, 2)),
        ("F2", "dropped.uml_rec", (0, 0, 2)),
        ("F2", "dotted-name.uml_rec", (0, 0, 4)),
        ("A5", "fam.uml_rec", (0, 3, 4)),
        ("F3", "fam.uml_rec", (0, 1, 1)),
    ],
)
def test_omitted_events_are_filled_in_up_to_ales_totals(case, name, expected):
    trees, said = read_with_warnings(fault(case, name))
    assert (totals(trees), said) == (expected, [])
    assert_walks_the_species_tree(trees[-1])


def test_a_dropped_label_converts_as_the_whole_one():
    dropped, complete = (
        run("convert", fault("F2", name), "--to", "recphyloxml").stdout
        for name in ("dropped.uml_rec", "complete.uml_rec")
    )
    event = re.compile(r"<(\w+) speciesLocation=\"(\w+)\"")
    assert Counter(event.findall(dropped)) == Counter(event.findall(complete))
    assert dropped.count("<loss ") == 2


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        ("(A_1,A_2).6:0;", (0, 1, 1)),  # one came from B
        ("(A_1,(A_2,B_1).6).6:0;", (0, 1, 1)),
        ("(D_1,D_2).T@A->D:0;", (0, 2, 1)),
        ("(A_1,D_1).D@A:0;", (1, 1, 1)),
        ("(A_1,D_1).T@6->9:0;", (0, 1, 3)),
    ],
)
def test_each_kind_of_gap_is_closed(write, tree, expected):
    trees = plr_tool.read(write("f", ale_text(tree)))
    assert totals(trees) == expected
    assert_walks_the_species_tree(trees[0])


def test_gaps_are_filled_up_to_the_species_that_the_users_map_gives(write):
    path = write("f", ale_text("(A_1,x).10:0;"))
    (tree,) = plr_tool.read(path, gene_map={"A_1": "C", "x": "F"})
    assert (homes(tree), totals([tree])) == ({"A_1": "C", "x": "F"}, (0, 0, 2))


def test_the_users_map_beats_a_name_that_fits(write):
    (tree,) = plr_tool.read(write("f", ale_text("(A_1,A_2).D@A:0;")), gene_map={"A_2": "F"})
    assert homes(tree) == {"A_1": "A", "A_2": "F"}
    assert_walks_the_species_tree(tree)


def test_a_very_long_chain_is_no_part_of_its_gene(write):
    (tree,) = plr_tool.read(write("f", ale_text(f"(A_1{'.T@C->A.T@A->C' * 500},A_2).D@A:0;")))
    assert (tree.genes, totals([tree])) == (("A_1", "A_2"), (1, 1000, 1000))


def test_bare_trees_with_gaps_do_not_claim_to_list_their_losses(write):
    species = write("s.nwk", SPECIES)
    whole, gapped = plr_tool.read(write("f", "(A_1.6,C_1).8:0;\n(A_1,C_1).8:0;"), species)
    assert (count_losses(whole.history), count_losses(gapped.history)) == (1, None)


@pytest.mark.parametrize(
    ("stated", "warning"),
    [
        ("0\t1\t1.5\t2", "2 transfers and 3 losses .* hold 0 and 2"),
        ("1\t0\t1\t2", "counts 2 duplications"),
    ],
)
def test_totals_that_still_differ_are_said_once(write, stated, warning):
    path = write("f", ale_text(*["(A_1.6,C_1).8:0;"] * 2, totals=stated))
    (said,) = read_with_warnings(path)[1]
    assert re.search(warning, said)


@pytest.mark.parametrize(
    ("case", "name", "expected"),
    [
        ("R2", "fam.uml_rec", {"Ant|g1": "Ant", "Ant_red|g1": "Ant_red", "Cod|g1": "Cod"}),
        ("R3", "fam.uml_rec", {"Ant|peg.3": "Ant", "Bee|peg.8": "Bee", "Cod|peg.9": "Cod"}),
        ("R10", "plus.uml_rec", {"Ant+g1": "Ant", "Bee+g1": "Bee", "Cod+g1": "Cod"}),
        ("F2", "dotted-name.uml_rec", {"Aa_ctg.7": "Aa", "Dd_1": "Dd", "Ee_1": "Ee"}),
    ],
)
def test_genes_keep_their_names_and_get_their_species(case, name, expected):
    assert all(homes(tree) == expected for tree in plr_tool.read(fault(case, name)))
    assert {row["valid"] for row in rows(run("inspect", fault(case, name)).stdout)} == {"yes"}


def test_an_alerax_gene_may_begin_with_one_species_and_end_with_another():
    (tree,) = plr_tool.read(fault("R10", "digits.alerec"), fault("R10", "species.nwk"))
    assert homes(tree) == {"4_1": "4", "98_2": "98", "14_4": "14"}


def test_other_samples_tell_a_genes_name_where_its_label_was_dropped(write):
    trees = ["(A_x.6,B_1).6:0;", "(A_x.6.6,C_1).8:0;", "(A_x.6,C_1).8:0;", "(A_x.6,B_1).6:0;"]
    read = plr_tool.read(write("f", ale_text(*(tree.replace("C_1", "B_1.6") for tree in trees))))
    assert {tree.genes for tree in read} == {("A_x.6", "B_1")}


def test_a_gene_may_be_named_as_another_with_a_speciation(write):
    path = write(
        "f", ale_text("((A_x.6,B_1).6,A_x.6.8.T@C->8).8:0;", "((A_x.6,B_1).6,A_x.6).D@6:0;")
    )
    assert {tree.genes for tree in plr_tool.read(path)} == {("A_x.6", "B_1", "A_x")}


@pytest.mark.parametrize("header", ["#ALEevaluate using ALE v0.4", "#ALEml_undated using ALE v0.4"])
def test_undated_output_without_transfers_is_known_by_its_header(write, header):
    text = ale_text("(A_1,B_1).6.8:0;", header=header)
    trees = plr_tool.read(write("f", text + text))
    assert [tree.species_tree.labels[tree.species[-1]] for tree in trees] == ["6", "6"]


def test_alerax_1_3_gives_the_row_of_1_4():
    old, new = (
        rows(run("inspect", fault("A11", f"v{version}_samples.alerec")).stdout)[0]
        for version in ("1.3.0", "1.4.2")
    )
    assert old | {"input": ""} == new | {"input": ""}
    assert (old["speciations"], old["duplications"]) == ("2", "1")


@pytest.mark.parametrize("mark", ["S", "Leaf"])
def test_alerax_may_put_a_leafs_events_and_species_before_its_gene(write, mark):
    text = f"(.S@6.{mark}@A...x.1:1,.T@C->F.{mark}@F...y:1).S@10.S@8;"
    (tree,) = plr_tool.read(write("f", text), write("s.nwk", SPECIES))
    assert homes(tree) == {"x.1": "A", "y": "F"}
    assert tree.species_tree.labels[tree.species[-1]] == "8"
    assert Counter(tree.history.event.tolist()) == {SPECIATION: 3, TRANSFER: 1, LOSS: 3, EXTANT: 2}


@pytest.mark.parametrize(
    ("name", "role", "family"),
    [
        ("OG1.ufboot.ale.uml_rec", "result", "OG1"),
        ("gene_tree_12.ale.uml_rec", "result", "gene_tree_12"),
        ("s.nwk_OG1.ufboot.ale.uml_rec", "result", "OG1"),
        ("root_3.v2.treefile_OG_1.ale.ml_rec", "result", "OG_1"),
        ("SpeciesTree_OG1.treelist.ale.uml_rec", "result", "OG1"),
        ("species_tree_OG1.ale.uml_rec", "result", "OG1"),
        ("S_OG1.ale.uml_rec", "result", "S_OG1"),
        ("s.nwk_OG1.ufboot.ale.uTs", "log", None),
        ("all/family_1_sample_28.xml", "result", "family_1"),
        ("all/family_1_28.xml", "result", "family_1"),
        ("all/family_1_samples.alerec", "copy", "family_1"),
        ("all/family_1.rec_uml", "copy", "family_1"),
        ("all/family_1_perspecies_eventcount_28.txt", "log", None),
        ("origins/n1.txt", "log", None),
        ("species_trees/species_tree_root_llr.newick", "log", None),
    ],
)
def test_the_names_that_the_programs_give_their_files(name, role, family):
    folder, _, name = name.rpartition("/")
    order = ["companion", "log", "copy", "result"]
    found = min(claims_on(name, folder), key=lambda claim: order.index(claim.rule.role))
    assert found.rule.role == role
    assert family is None or found.family == family


def test_species_may_bear_the_numbers_of_ancestors(write):
    text = ale_text("(1_a.4,(3_a,(4_a,4_b).D@4).5).6:0;", "(1_a,(3_a,(4_a,4_b).D@4).5).6:0;")
    trees = plr_tool.read(write("f", text.replace(SPECIES, "((1,2)4,(3,4)5)6;")))
    for tree in trees:
        assert (tree.genes, totals([tree])) == (("1_a", "3_a", "4_a", "4_b"), (1, 0, 1))
        assert_walks_the_species_tree(tree)


def test_repeats_of_a_sample_are_named_and_reported_each_for_itself(write):
    good, bad = "(A_1,B_1).6:0;", "(A_1,x).6:0;"
    trees = plr_tool.read(write("f", ale_text(good, "(B_1,A_1).6:0;", good)))
    assert [(tree.origin.place, tree.genes[0]) for tree in trees] == [
        ("tree 1", "A_1"),
        ("tree 2", "B_1"),
        ("tree 3", "A_1"),
    ]
    with pytest.raises(plr_tool.InputError, match="tree 2, gene 'x'"):
        plr_tool.read(write("f", ale_text(good, bad, good, bad)))


def sampled(rng, species, genes, inner, dropping, chain="", depth=0):
    """A subtree as undated ALE writes it; its genes' species and inner nodes are collected."""

    def onward(where, chain=""):
        return sampled(rng, where, genes, inner, dropping, chain, depth + 1)

    def split(event, label, left, right):
        text = f"({onward(left)},{onward(right)}){label}{chain}:1"
        inner.append((event, species))
        return text

    other = rng.choice([one for one in BRANCHES if one != species])
    draw = rng.random() if depth < 7 else 1
    if draw < dropping:
        return onward(species)
    if 0.2 <= draw < 0.3:
        return onward(other, f".T@{species}->{other}{chain}")
    if 0.3 <= draw < 0.4:
        return split(TRANSFER, f".T@{species}->{other}", species, other)
    if 0.4 <= draw < 0.5:
        return split(DUPLICATION, f".D@{species}", species, species)
    if species not in DAUGHTERS:
        gene = f"{species}|g{len(genes)}"
        genes[gene] = species
        return f"{gene}{chain}:1"
    if rng.random() < 0.4:
        return onward(rng.choice(DAUGHTERS[species]), f".{species}{chain}")
    return split(SPECIATION, f".{species}", *rng.sample(DAUGHTERS[species], 2))


@pytest.mark.parametrize("dropping", [0, 0.2])
def test_random_histories_keep_their_nodes_and_leave_no_gap(write, dropping):
    rng = random.Random(1)
    families = [({}, []) for _ in range(150)]
    texts = [sampled(rng, "10", genes, inner, dropping) + ";" for genes, inner in families]
    trees = plr_tool.read(write("f", ale_text(*texts)))
    for tree, text, (genes, inner) in zip(trees, texts, families, strict=True):
        places = (tree.species_tree.labels[one] for one in tree.species)
        assert [node for node in zip(tree.event, places, strict=True) if node[0]] == inner
        assert homes(tree) == genes
        assert_walks_the_species_tree(tree)
        on_branches = text.count(".") - len(inner)
        assert count_losses(tree.history) >= on_branches
        assert dropping or count_losses(tree.history) == on_branches


def check_against_ales_tables(path):
    trees = plr_tool.read(path)
    ours, routes = Counter(), Counter()
    for history in map(full_history, trees):
        places = [history.labels[one] for one in history.species]
        ours["origination", places[-1]] += 1
        for node, event in enumerate(history.event.tolist()):
            ours["copy" if event in (SPECIATION, EXTANT) else event, places[node]] += 1
            if history.arrival[node] >= 0:
                ours["arrival", places[node]] += 1
                routes[places[history.parent[node]], places[node]] += 1

    def table(file):
        return [line.split() for line in re.sub(r"\(\d+\)", "", file.read_text()).splitlines()]

    branches = [row for row in table(path) if row and row[0].endswith("_branch")]
    assert len(branches) == trees[0].species_tree.size
    kinds = (DUPLICATION, "arrival", LOSS, "origination", "copy")
    for _, species, *means in branches:
        for kind, mean in zip(kinds, means, strict=False):
            allowed = 0 if kind == DUPLICATION else 10
            assert abs(ours[kind, species] - round(100 * float(mean))) <= allowed
    for donor, recipient, mean in table(path.with_suffix(".uTs"))[1:]:
        routes[donor, recipient] -= round(100 * float(mean))
    assert max(map(abs, routes.values()), default=0) <= 10


@pytest.mark.parametrize("family", [6, 31])
def test_histories_agree_with_ales_tables_of_branches_and_transfers(family):
    check_against_ales_tables(DATA / f"posterior/ale/s.nwk_fam{family}.ufboot.ale.uml_rec")


def test_the_same_on_the_whole_corpus(corpus):
    paths = list((corpus / "posterior/ale").glob("*.uml_rec"))
    assert len(paths) == 16
    for path in paths:
        check_against_ales_tables(path)


def test_researchers_files_meet_their_totals_or_say_by_how_much_they_do_not(corpus):
    manifest = [row for row in rows(corpus / "wild/MANIFEST.tsv") if "ALE " in row["producer"]]
    assert len(manifest) == 3
    for row in manifest:
        trees, said = read_with_warnings(corpus / "wild" / row["file"])
        assert len(trees) == int(row["trees"])
        assert sum(len(tree.genes) for tree in trees) == int(row["genes"])
        stated = tuple(int(row[key]) for key in ("duplications", "transfers", "losses"))
        duplications, transfers, losses = totals(trees)
        if row["result"] == "ok":
            assert (duplications, transfers, losses) == stated
            assert not any("Total" in line for line in said)
        else:
            assert duplications == stated[0]
            shortfall = f"{stated[1]} transfers and {stated[2]} losses .* {transfers} and {losses}"
            assert any(re.search(shortfall, line) for line in said)
            for tree in trees:
                assert_walks_the_species_tree(tree)


def test_dated_ale_counts_a_lineage_from_outside_the_tree_as_a_transfer(corpus):
    said = read_with_warnings(corpus / "dialects/ale/sim4_dated.ml_rec")[1]
    assert not any("Total" in line for line in said)
