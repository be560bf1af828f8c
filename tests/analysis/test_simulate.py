import math
import random
from collections import Counter
from itertools import combinations

import naive
import numpy as np
import pytest
from naive import Node
from node_tables import check_against_its_table
from running import DATA, distances, failure, rows, run
from scipy.stats import chisquare

import plr_tool


def exact_distribution(genes, decay, chance):
    """Algorithm 2 by enumeration: each labelled tree, as a set of nodes, with its probability."""
    if len(genes) == 1:
        return {frozenset(): 1.0}
    pairs = list(combinations(genes, 2))
    weights = [math.exp(-decay * naive.naive_distance(genes[a], genes[b])) for a, b in pairs]
    outcomes = Counter()
    for (a, b), weight in zip(pairs, weights, strict=True):
        home = naive.lca([genes[a], genes[b]])
        speciation = 0 if home in (genes[a], genes[b]) else chance
        rest = {clade: one for clade, one in genes.items() if clade not in (a, b)} | {a | b: home}
        for nodes, later in exact_distribution(rest, decay, chance).items():
            for event, odds in ((1, speciation), (2, 1 - speciation)):
                if odds:
                    outcomes[nodes | {(a | b, event, home.name)}] += (
                        weight / sum(weights) * odds * later
                    )
    return outcomes


@pytest.mark.parametrize(("decay", "chance"), [(0.7, 0.5), (0.2, 0.8)])
def test_trees_follow_the_papers_distribution(write, decay, chance):
    species = Node("Y", [Node("X", [Node("A"), Node("B")]), Node("C"), Node("D")])
    path = write("s.nwk", naive.species_newick(species))

    def simulate(seed, count):
        options = [
            "--decay",
            decay,
            "--speciation-chance",
            chance,
            "--count",
            count,
            "--seed",
            seed,
        ]
        return plr_tool.read(
            write(
                "drawn",
                run("simulate", "-s", path, "--max-genes", 2, "--no-losses", *options).stdout,
            )
        )

    seed = next(seed for seed in range(50) if len(simulate(seed, 1)[0].genes) == 5)
    trees, leaves = simulate(seed, 2500), {leaf.name: leaf for leaf in species.leaves()}
    expected = exact_distribution(
        {frozenset([gene]): leaves[gene[0]] for gene in trees[0].genes}, decay, chance
    )
    seen = Counter(
        frozenset(
            (
                frozenset(filter(None, tree.names[tree.first_leaf[node] : node])),
                tree.event[node],
                tree.species_tree.labels[tree.species[node]],
            )
            for node in np.flatnonzero(~tree.is_leaf)
        )
        for tree in trees
    )
    assert seen.keys() <= expected.keys()
    common = [tree for tree, odds in expected.items() if odds * len(trees) >= 8]
    observed, wanted = (
        [seen[tree] for tree in common],
        [expected[tree] * len(trees) for tree in common],
    )
    assert (
        chisquare(
            [*observed, len(trees) - sum(observed)], [*wanted, len(trees) - sum(wanted)]
        ).pvalue
        > 0.01
    )


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("model", ["yule", "innovation"])
def test_a_seed_fixes_valid_trees_in_every_format(write, model):
    def simulate(to, seed=4):
        return run(
            "simulate",
            "--species-count",
            9,
            "--model",
            model,
            "--count",
            3,
            "--seed",
            seed,
            "--to",
            to,
        ).stdout

    assert simulate("nhx") == simulate("nhx") != simulate("nhx", seed=5)
    files = [write(to, simulate(to)) for to in ("nhx", "recphyloxml", "notung", "ranger")]
    table = rows(run("inspect", *files).stdout)
    assert len(table) == 12 and {(row["valid"], row["species"]) for row in table} == {("yes", "9")}
    assert not plr_tool.matrix(files)[0, ::3].any()
    copies = Counter(gene.partition("_")[0] for gene in plr_tool.read(files[0])[0].genes)
    assert len(copies) == 9 and max(copies.values()) <= 5


def test_a_decay_too_steep_is_an_error_not_a_stall():
    assert "smaller --decay" in failure("simulate", "--species-count", 5, "--decay", 900)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("seed", range(4))
def test_asymmetrees_history_equals_its_own_pruning(seed):
    from asymmetree import treeevolve

    random.seed(seed)
    np.random.seed(seed)
    species = treeevolve.species_tree_n_age(8, 1.0, model="BDP", birth_rate=1, death_rate=0.4)
    full = treeevolve.dated_gene_tree(species, dupl_rate=1, loss_rate=0.5, hgt_rate=0.6)
    pruned = treeevolve.prune_losses(full)
    ours, events = (
        plr_tool.from_asymmetree(full, species),
        Counter(n.event for n in pruned.inner_nodes()),
    )
    assert [ours.count(event) for event in (1, 2, 3)] == [events[letter] for letter in "SDH"]
    assert plr_tool.isomorphic(ours, plr_tool.from_asymmetree(pruned, species))
    assert len(ours.species_tree.species) == 8


@pytest.mark.parametrize("family", ["fam8", "fam30"])
def test_reconcile_equals_the_expected_table(write, family):
    write("dl/expected.nodes.tsv", (DATA / family / "dl/expected.nodes.tsv").read_text())
    path = write(
        "dl/ours.nhx",
        run("reconcile", DATA / family / "gene.nwk", "-s", DATA / "species.nwk").stdout,
    )
    check_against_its_table(path, DATA / "species.nwk")


def test_reconcile_a_thousand_genes(write, corpus):
    family = corpus / "programs/same-family/fam1000"
    write("dl/expected.nodes.tsv", (family / "dl/expected.nodes.tsv").read_text())
    path = write(
        "dl/ours.nhx", run("reconcile", family / "gene.nwk", "-s", DATA / "species.nwk").stdout
    )
    check_against_its_table(path, DATA / "species.nwk")


def test_reconcile_polytomies_and_a_gene_map(write):
    species, genes = write("s", "((A,B)X,C,D)Y;"), write("g", "(A_1,C_1,x);(A_1,B_1,C_1);")
    assert "--gene-map" in failure("reconcile", genes, "-s", species)
    result = run(
        "reconcile", genes, "-s", species, "--gene-map", write("m", "x,D"), "--to", "table"
    )
    assert [row["event"] for row in rows(result.stdout) if row["parent"] == "NA"] == [
        "speciation",
        "duplication",
    ]
    assert "may be unrooted" in result.stderr


def test_rootings_equal_dendropys_rerooting_then_reconciling(write):
    import dendropy

    gene_tree, reference, species = (
        DATA / "fam8/gene.nwk",
        DATA / "fam8/dtl/notung.ntg",
        DATA / "species.nwk",
    )
    texts = set()
    for index in range(14):
        tree = dendropy.Tree.get(
            path=gene_tree, schema="newick", preserve_underscores=True, rooting="force-rooted"
        )
        tree.reroot_at_edge(list(tree.postorder_node_iter())[index].edge)
        texts.add(tree.as_string("newick", suppress_edge_lengths=True))
    rerooted = plr_tool.read(
        write("all.nhx", run("reconcile", write("all", "".join(texts)), "-s", species).stdout)
    )
    expected = plr_tool.matrix([reference, *rerooted])[0, 1:]
    table = rows(run("rootings", gene_tree, "--reference", reference, "--measures", "rf").stdout)
    found = [float(row["plr"]) for row in table]
    assert len(found) == 13 and found == sorted(found)
    assert set(np.round(found, 6)) == set(np.round(expected, 6))
    for measure in ("plr", "rf"):
        values = [float(row[measure]) for row in table]
        for row, value in zip(table, values, strict=True):
            assert int(row[f"{measure}_rank"]) == 1 + sum(other < value for other in values)
            assert int(row[f"{measure}_tied"]) == values.count(value)


def test_the_best_rooting_of_an_unrooted_tree_is_the_references(write, tmp_path):
    unrooted = write(
        "u",
        "(Hotel_g1:1,(India_g1:1,Echo_g1:1):1,((Juliet_g1:1,(Alpha_g1:1,(Bravo_g1:1,Bravo_g2:1):1):1):1,Lima_g1:1):1);",
    )
    reference, best = DATA / "fam8/dl/ranger.txt", tmp_path / "best.nhx"
    table = rows(
        run(
            "rootings", unrooted, "--reference", reference, "--best", best, "--measures", "rf"
        ).stdout
    )
    assert len(table) == 13 and [
        (row["side_genes"], row["gene_1"]) for row in table if row["rf"] == "0"
    ] == [("1", "Lima_g1")]
    assert set(distances(best, reference)) == {0}
    assert {np.nansum(tree.history.lengths) for tree in plr_tool.read(best)} == {13}
