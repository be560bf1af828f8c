"""RF, LRF and ELRF against DendroPy, pylabeledrf and exhaustive search; LDR against the paper."""

import random
from collections import deque
from functools import cache
from itertools import combinations

import dendropy
import naive
import numpy as np
import pytest
from dendropy.calculate import treecompare
from naive import Node, random_family
from rival_trees import labelled_dendropy, pylabeledrf
from running import DATA, PAPER, PROGRAMS, compared, rows, run

import plr_tool


def similar_family(seed, polytomies):
    """Trees with common clades, since islands matter only between those."""
    rng = random.Random(seed)
    species = Node("A")

    def join(nodes):
        make = lambda children: Node("", children, rng.choice("SD"), species)  # noqa: E731
        return naive.join_at_random(rng, nodes, make, polytomies)

    blocks = [
        [f"g{block}x{k}" for k in range(rng.randint(1, 6))] for block in range(rng.randint(4, 6))
    ]
    return species, [
        join([join([Node(g, species=species) for g in block]) for block in blocks])
        for _ in range(4)
    ]


@pytest.mark.parametrize("unrooted", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_equal_to_dendropy_and_pylabeledrf(load, seed, unrooted):
    species, family = similar_family(seed, polytomies=seed % 2)
    trees = load(species, *family)
    rf, lrf, elrf = (
        plr_tool.matrix(trees, value=name, unrooted=unrooted) for name in ("rf", "lrf", "elrf")
    )
    for i, j in combinations(range(len(family)), 2):
        taxa = dendropy.TaxonNamespace()
        a, b = (labelled_dendropy(family[k], taxa, unrooted) for k in (i, j))
        assert lrf[i, j] == lrf[j, i] == pylabeledrf().computeLRF(a, b)
        assert rf[i, j] == treecompare.symmetric_difference(a, b)
        assert lrf[i, j] <= elrf[i, j]
    for name in ("rf_norm", "lrf_norm", "elrf_norm"):
        assert plr_tool.matrix(trees, value=name, unrooted=unrooted).max() <= 1


GENES = frozenset("abcd")


def parent_of(tree, clade):
    return min((other for other in tree if clade < other), key=len)


def neighbours(state, labels, same_label_only):
    """Every tree one flip, contraction or extension away. A tree maps its clades to labels."""
    tree = dict(state)
    for clade, label in tree.items():
        yield from (tree | {clade: other} for other in labels if other != label)
        rest = {other: own for other, own in tree.items() if other != clade}
        if clade != GENES and (not same_label_only or label == tree[parent_of(tree, clade)]):
            yield rest
            yield rest | {parent_of(tree, clade): label}
    for size in (2, 3):
        for new in map(frozenset, combinations(GENES, size)):
            if new not in tree and all(new <= old or old <= new or not new & old for old in tree):
                up = parent_of(tree, new)
                for label in [tree[up]] if same_label_only else labels:
                    yield tree | {new: label}
                    yield tree | {new: tree[up], up: label}


@cache
def fewest_edits(start, labels, same_label_only):
    steps, queue = {start: 0}, deque([start])
    while queue:
        state = queue.popleft()
        for tree in neighbours(state, labels, same_label_only):
            if (found := frozenset(tree.items())) not in steps:
                steps[found] = steps[state] + 1
                queue.append(found)
    return steps


def as_nodes(state, species, clade=GENES):
    tree = dict(state)
    inner = [one for one in tree if one != GENES and parent_of(tree, one) == clade]
    loose = sorted(clade.difference(*inner))
    children = [as_nodes(state, species, one) for one in inner] + [
        Node(g, species=species) for g in loose
    ]
    return Node("", children, tree[clade], species)


@pytest.mark.parametrize(("measure", "labels"), [("lrf", "SD"), ("lrf", "SDT"), ("elrf", "SD")])
def test_against_exhaustive_search_on_every_tree_of_four_genes(load, measure, labels):
    species, edge_based = Node("A"), measure == "elrf"
    states = sorted(
        fewest_edits(frozenset({(GENES, "S")}), labels, False),
        key=lambda s: sorted((sorted(c), e) for c, e in s),
    )
    found = plr_tool.matrix(
        load(species, *(as_nodes(state, species) for state in states)), value=measure
    )
    starts = range(0, len(states), len(states) // 12)
    least = np.array(
        [[fewest_edits(states[i], labels, edge_based)[s] for s in states] for i in starts]
    )
    assert len(states) > 100
    if edge_based:
        assert (found[starts] >= least).all() and (found[starts] == least).mean() > 0.9
    else:
        assert (found[starts] == least).all()
    assert found.max() <= (3 * 4 - 5 if edge_based else 2 * 4 - 3)


def test_columns_and_bounds_of_figure_1():
    (row,) = compared(*PAPER, "--measures", "lrf,plr,rf")
    assert list(row)[-4:] == ["lrf", "lrf_norm", "rf", "rf_norm"]
    # {c,d} and {a,b,c} are in one tree only, and {a,b} differs in its event.
    assert (row["rf"], row["rf_norm"], row["lrf"], row["lrf_norm"]) == ("2", "0.5", "3", "0.6")
    assert compared(*PAPER, "--measures", "rf", "--unrooted")[0]["rf"] == "0"


def ladder_of(genes, event="D"):
    species = Node("A")
    tree, *others = (Node(f"g{gene}", species=species) for gene in genes)
    for leaf in others:
        tree = Node("", [tree, leaf], event, species)
    return tree


@pytest.mark.parametrize("unrooted", [False, True])
def test_ladders_that_share_no_clade_reach_the_bound_of_rf(load, unrooted):
    """The values are beyond a byte's range. The bounds are those of docs/measure.md."""
    m = 140
    other_order = [*range(0, m, 2), *range(1, m, 2)]
    other_order[1], other_order[-1] = other_order[-1], other_order[1]
    trees = load(Node("A"), ladder_of(range(m)), ladder_of(other_order, "S"))
    found = plr_tool.compare(*trees, measures="rf,lrf,elrf", unrooted=unrooted).measures
    rf, lrf, elrf = (
        (2 * m - 6, 2 * m - 5, 3 * m - 8) if unrooted else (2 * m - 4, 2 * m - 3, 3 * m - 5)
    )
    assert (found["rf"], found["rf_norm"], found["lrf"], found["lrf_norm"]) == (rf, 1, lrf, 1)
    assert found["elrf_norm"] == pytest.approx(found["elrf"] / elrf)


@pytest.mark.parametrize("genes", [1, 2])
def test_unrooted_trees_of_one_or_two_genes_have_no_node_to_differ_in(load, genes):
    trees = load(Node("A"), ladder_of(range(genes)), ladder_of(range(genes), "S"))
    found = plr_tool.compare(*trees, measures="rf,lrf,elrf", unrooted=True).measures
    assert set(found.values()) == {0}


def test_a_tree_with_a_transfer_is_at_elrf_0_from_itself_alone():
    paths = [DATA / "fam30/dtl" / name for name in PROGRAMS[:2]]
    np.testing.assert_array_equal(plr_tool.matrix(paths, value="elrf"), [[0, np.nan], [np.nan, 0]])


def test_elrf_is_not_guessed_with_transfers():
    result = run(
        "compare",
        *(DATA / "fam30/dtl" / name for name in PROGRAMS),
        "--measures",
        "lrf,elrf",
        "--normalize",
        "max",
    )
    assert {(row["elrf"], row["elrf_norm"]) for row in rows(result.stdout)} == {("NA", "NA")}
    assert (
        "NA" not in {row["lrf"] for row in rows(result.stdout)}
        and "ELRF is defined" in result.stderr
    )


def resolved_form(node):
    """The least duplication-resolved tree, as a value that ignores the order of children."""
    if not node.children:
        return node.name
    children = set()
    for child in node.children:
        redundant = child.event == node.event == "D" and child.species is node.species
        children |= resolved_form(child)[2] if redundant else {resolved_form(child)}
    return node.event, node.species.name, frozenset(children)


@pytest.mark.parametrize("seed", range(30))
def test_contraction_never_raises_plr_and_convert_contracts_alike(load, write, tmp_path, seed):
    _, species, family = random_family(seed)
    trees = load(species, *family)
    resolved = plr_tool.matrix(trees, alpha=0.4, ldr=True)
    assert (resolved <= plr_tool.matrix(trees, alpha=0.4) + 1e-12).all()
    full = write(
        "full.xml",
        run(
            "convert", tmp_path / "trees.nhx", "-s", tmp_path / "species.nwk", "--to", "recphyloxml"
        ).stdout,
    )
    written = write("resolved.nhx", run("convert", full, "--to", "nhx", "--ldr").stdout)
    assert (plr_tool.matrix(written, alpha=0.4) == resolved).all()


@pytest.mark.parametrize("seed", range(12))
def test_plr_is_0_exactly_for_isomorphic_resolved_trees(load, seed):
    rng = random.Random(seed)
    species = naive.random_species(rng, 2)
    genes = naive.random_genes(rng, species, 4)
    family = [naive.random_reconciliation(rng, species, genes) for _ in range(14)]
    trees = load(species, *family)
    zero = plr_tool.matrix(trees, alpha=rng.uniform(0.05, 0.95)) == 0
    for i, j in combinations(range(len(family)), 2):
        same = resolved_form(family[i]) == resolved_form(family[j])
        assert zero[i, j] == same == plr_tool.isomorphic(trees[i], trees[j], ldr=True)


def test_isomorphism_sees_the_order_of_duplications(load):
    species = Node("A")

    def ladder(a, b, c):
        leaves = [Node(name, species=species) for name in (a, b, c)]
        return Node("", [Node("", leaves[:2], "D", species), leaves[2]], "D", species)

    one, swapped, other = load(species, ladder(*"abc"), ladder(*"bac"), ladder(*"acb"))
    assert plr_tool.isomorphic(one, swapped) and not plr_tool.isomorphic(one, other)
    assert plr_tool.isomorphic(one, other, ldr=True)


def naive_islands(tree, common):
    """For each common clade: the nodes of its island."""
    islands = {}
    for node in (one for one in tree.nodes() if one.children):
        top = next(up for up in node.ancestors() if up.clade() in common)
        islands.setdefault(top.clade(), []).append(node)
    return islands


def naive_stars(island):
    """The fewest flips outwards from one node that make an island a star, and the labels it can get."""

    def changes(a, b):
        edges = set(a.ancestors()) ^ set(b.ancestors())
        return sum(node.event != node.parent.event for node in edges)

    radii = [(max(changes(centre, other) for other in island), centre) for centre in island]
    least = min(radius for radius, _ in radii)
    return least, {
        (centre.event == "S") ^ (least % 2) for radius, centre in radii if radius == least
    }


@pytest.mark.parametrize("seed", range(25))
def test_elrf_is_the_cost_of_contracting_each_island_to_a_star(load, seed):
    species, family = similar_family(seed, polytomies=seed % 2)
    found = plr_tool.matrix(load(species, *family), value="elrf")
    for (i, a), (j, b) in combinations(enumerate(family), 2):
        common = {node.clade() for node in a.nodes()} & {node.clade() for node in b.nodes()}
        islands, expected = [naive_islands(tree, common) for tree in (a, b)], 0
        for clade, one in islands[0].items():
            (flips, labels), (other_flips, other_labels) = (
                naive_stars(one),
                naive_stars(islands[1][clade]),
            )
            expected += (
                len(one)
                + len(islands[1][clade])
                - 2
                + flips
                + other_flips
                + labels.isdisjoint(other_labels)
            )
        assert found[i, j] == expected
