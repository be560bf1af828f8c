"""The measure: the paper's answers, and equality with the naive twin."""

import random
import re
from collections import Counter
from itertools import permutations

import naive
import numpy as np
import pytest
from naive import Node, random_family
from running import PAPER, compared, rows, run

import plr_tool
from plr_tool.measures.plr import node_costs

ALPHAS = (0, 0.25, 0.5, 0.9, 1)


@pytest.fixture
def short(write):
    """A reconciliation written like `((a1,b)S@X,c)D@Y`, on ((A,B)X,C)Y."""

    def read(text):
        text = re.sub(r"\b([abc])\d*", lambda gene: f"{gene[0]}[&&NHX:S={gene[1].upper()}]", text)
        text = re.sub(r"S@(\w)", r"[&&NHX:S=\1:D=N]", re.sub(r"D@(\w)", r"[&&NHX:S=\1:D=Y]", text))
        return plr_tool.read(write("tree.nhx", text + ";"), write("s.nwk", "((A,B)X,C)Y;"))[0]

    return read


def test_figure_1():
    distance = plr_tool.compare(PAPER[0], PAPER[1], PAPER[3], alpha=0.5)
    assert (distance.a_to_b, distance.b_to_a, distance.plr) == ((1, 2), (0, 2), 2.5)


@pytest.mark.parametrize(("normalize", "expected"), [("bound", 0.5), ("max", 1), ("parle", 0.2778)])
def test_figure_1_normalised(normalize, expected):
    (row,) = compared(*PAPER, "--alpha", "1/2", "--normalize", normalize)
    assert float(row["plr_norm"]) == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("k", [2, 3, 7])
def test_the_papers_triangle(short, alpha, k):
    cherries = [f"(a{i},b{i})S@X" for i in range(2 * k)]
    copies = ",".join(f"({cherries[2 * i]},{cherries[2 * i + 1]})D@X" for i in range(k))
    all_a, all_b = (",".join(f"{gene}{i}" for i in range(2 * k)) for gene in "ab")
    trees = [
        f"(c,{copies})D@Y",
        f"(c,({','.join(cherries)})D@X)S@Y",
        f"(c,(({all_a})D@A,({all_b})D@B)S@X)S@Y",
    ]
    d = plr_tool.matrix(map(short, trees), alpha=alpha)
    assert d[0, 1] + d[1, 2] == pytest.approx(4 - alpha)
    assert d[0, 2] == pytest.approx(k * (1 - alpha) + 2 * alpha + 3)


@pytest.mark.parametrize("alpha", ALPHAS)
def test_the_binary_triangle(short, alpha):
    trees = ["(b,(a,c)D@Y)D@Y", "((a,b)S@X,c)D@Y", "((a,b)S@X,c)S@Y"]
    d = plr_tool.matrix(map(short, trees), alpha=alpha)
    assert (d[0, 1] + d[1, 2], d[0, 2]) == pytest.approx((3 - 2 * alpha, 4 - 3 * alpha))


@pytest.mark.parametrize("count", [2, 3, 9, 30])
def test_the_diameter_is_reached_by_the_papers_construction(load, count):
    species = naive.random_species(random.Random(count), count)

    def copy(node, event, place):
        if not node.children:
            return Node(f"{node.name}_g", species=node)
        return Node("", [copy(child, event, place) for child in node.children], event, place(node))

    a, b = load(
        species, copy(species, "S", lambda node: node), copy(species, "D", lambda _: species)
    )
    height_sum = sum(len(node.ancestors()) - 1 for node in species.nodes() if node.children)
    distance = plr_tool.compare(a, b, alpha=0.3)
    assert distance.plr == pytest.approx(2 * 0.3 * height_sum + 0.7 * (2 * count - 2))
    assert distance.plr_norm == pytest.approx(1)


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize("path", ["edges", "lengths"])
def test_equals_the_twin_and_is_a_bounded_semimetric(load, seed, path):
    # Every tenth species tree is too large for the kernel's table of distances.
    _, species, family = random_family(seed, species_count=500 if seed % 10 == 0 else None)
    family.append(family[0])
    trees = load(species, *family)
    one_way = np.array(
        [[naive.naive_components(a, b, path == "lengths") for b in family] for a in family]
    )
    expected = one_way + one_way.transpose(1, 0, 2)
    assert (plr_tool.matrix(trees, value="d_path", path=path) == expected[..., 0]).all()
    assert (plr_tool.matrix(trees, value="d_lbl", path=path) == expected[..., 1]).all()
    assert plr_tool.compare(trees[0], trees[1], path=path).a_to_b == tuple(one_way[0, 1])
    for alpha in (0, 0.3, 1):
        norm = plr_tool.matrix(trees, value="plr_norm", path=path, alpha=alpha)
        assert (norm == norm.T).all()
        assert not norm.diagonal().any() and norm[0, -1] == 0
        assert norm.min() >= 0 and norm.max() <= 1 + 1e-12


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("path", ["edges", "lengths"])
@pytest.mark.parametrize("leaves_may_differ", [False, True])
def test_the_general_bound_puts_every_node_at_the_longest_path(load, seed, path, leaves_may_differ):
    rng = random.Random(seed)
    species = naive.random_species(rng, 9, polytomies=True)
    for node in species.nodes():
        node.length = rng.randint(1, 8) / 64
    genes = naive.random_genes(rng, species, 12)
    family = [naive.random_reconciliation(rng, species, genes) for _ in range(2)]
    family[0].event = "T"
    longest = max(
        naive.naive_distance(a, b, path == "lengths") for a, b in permutations(species.nodes(), 2)
    )
    nodes = 2 * len(genes) - 1 if leaves_may_differ else len(genes) - 1
    bound = 2 * 0.3 * nodes * longest + 0.7 * (2 * len(genes) - 2)
    found = plr_tool.compare(
        *load(species, *family), alpha=0.3, path=path, allow_leaf_mismatch=leaves_may_differ
    )
    assert found.plr > 0 and found.plr_norm == pytest.approx(found.plr / bound)


@pytest.mark.parametrize("seed", range(6))
def test_a_branch_is_crossed_by_the_paths_that_have_one_end_below_it(load, seed):
    _, species, (a, b) = random_family(seed, trees=2, species_count=8)
    expected = Counter()
    for node in a.nodes():
        other = naive.lca([leaf for leaf in b.leaves() if leaf.name in node.clade()])
        expected.update(
            one.name for one in set(node.species.ancestors()) ^ set(other.species.ancestors())
        )
    trees = load(species, a, b)
    found = node_costs(*trees, use_lengths=False).crossings()
    assert +Counter(dict(zip(trees[0].species_tree.labels, found, strict=True))) == expected


def test_threads_give_the_twins_values(load, monkeypatch):
    monkeypatch.setattr("plr_tool.measures.forest._STEPS_PER_TASK", 1)
    _, species, family = random_family(3, trees=37)
    one_way = np.array([[naive.naive_components(a, b)[0] for b in family] for a in family])
    found = plr_tool.matrix(load(species, *family), value="d_path", threads=3)
    assert found.any() and (found == one_way + one_way.T).all()


def test_nodes_and_species_too_many_for_32_bits_together(write):
    count = 10_000  # their numbers and the event just fill 32 bits, of which one is the sign

    def ladder(order, inner):
        first, *others = order
        return "(" * (count - 1) + first + "".join(f",{one}){inner}" for one in others) + ";"

    names = [f"s{number}" for number in range(count)]
    species = write("s", ladder(names, "")[:-1] + "root;")
    genes = [f"{name}_g[&&NHX:S={name}]" for name in names]
    a = write("a", ladder(genes, "[&&NHX:S=root:D=Y]"))
    b = write("b", ladder(genes, "[&&NHX:D=N]"))
    with pytest.warns(plr_tool.PlrWarning):
        distance = plr_tool.compare(a, b, species)
    assert distance.a_to_b == distance.b_to_a == (sum(range(count - 1)), count - 1)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.filterwarnings("ignore:.*--shared-genes leaves out:plr_tool.PlrWarning")
def test_shared_genes_equal_the_twin_on_each_pairs_common_genes(load, seed):
    rng, species, family = random_family(seed)
    genes = sorted(family[0].clade())
    family = [
        naive.naive_restriction(tree, rng.sample(genes, rng.randint(1, len(genes))))
        for tree in family
    ]
    found = plr_tool.matrix(load(species, *family), alpha=0.25, shared_genes=True)
    for (i, a), (j, b) in permutations(enumerate(family), 2):
        common = a.clade() & b.clade()
        expected = np.inf
        if common:
            a, b = naive.naive_restriction(a, common), naive.naive_restriction(b, common)
            path, label = np.add(naive.naive_components(a, b), naive.naive_components(b, a))
            expected = 0.25 * path + 0.75 * label
        assert found[i, j] == expected


@pytest.mark.parametrize("seed", range(15))
def test_leaf_mismatch_equals_the_twin_and_node_rows_sum_to_the_totals(write, seed):
    rng, species, (a,) = random_family(seed, trees=1)
    genes = {gene: rng.choice(species.leaves()) for gene in sorted(a.clade())}
    b = naive.random_reconciliation(rng, species, genes, polytomies=True)
    nodes = write("nodes.tsv", "")
    (row,) = compared(
        write("a", naive.nhx(a)), write("b", naive.nhx(b)), "--nodes", nodes,
        "-s", write("s", naive.species_newick(species)), "--allow-leaf-mismatch",
    )  # fmt: skip
    one_way = {"a": naive.naive_components(a, b), "b": naive.naive_components(b, a)}
    assert [int(row["d_path"]), int(row["d_lbl"])] == list(np.add(*one_way.values()))
    assert float(row["plr_norm"]) <= 1
    for side, expected in one_way.items():
        own = [node for node in rows(nodes) if node["from"] == side]
        assert tuple(sum(int(node[key]) for node in own) for key in ("d_path", "d_lbl")) == expected


def test_node_table_of_figure_1():
    table = rows(run("compare", *PAPER, "--nodes", "-").stdout)
    assert len(table) == 6
    assert list(table[1].values()) == [
        *("1", "g1.nhx", "g2.nhx", "g1.nhx"),
        *("2", "c", "d", "duplication", "z1"),
        *("4", "a", "d", "duplication", "z0"),
        *("1", "0"),
    ]


def test_a_deep_ladder_needs_no_recursion(write):
    count = 30_000

    def ladder(event):
        steps = (f",g{number}[&&NHX:S=A])[&&NHX:S={event}]" for number in range(1, count))
        return "(" * (count - 1) + "g0[&&NHX:S=A]" + "".join(steps) + ";"

    a, b = write("a", ladder("A:D=Y")), write("b", ladder("X:D=Y"))
    distance = plr_tool.compare(a, b, write("s", "(A,B)X;"))
    assert (distance.d_path, distance.d_lbl) == (2 * (count - 1), 0)


def test_subtrees_that_recur_after_many_trees_equal_the_twin(load, monkeypatch):
    monkeypatch.setattr("plr_tool.measures.forest._NODES_SHARING", 5_000)
    rng = random.Random(1)
    species = naive.random_species(rng, 8)
    genes = naive.random_genes(rng, species, 60)
    family = [naive.random_reconciliation(rng, species, genes) for _ in range(250)]
    trees = load(species, *family)
    found = plr_tool.matrix([*trees, *trees[:3]], value="d_path")
    assert (found[:3] == found[-3:]).all()
    for a, b in ((0, 249), (200, 1), (248, 249)):
        both = (family[a], family[b]), (family[b], family[a])
        assert found[a, b] == sum(naive.naive_components(*pair)[0] for pair in both)
