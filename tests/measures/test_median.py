import random
from itertools import product

import naive
import numpy as np
import pytest

from plr_tool.measures import median as medians
from plr_tool.model.graph import SampleGraph
from plr_tool.model.validation import violations

EVENTS = ("extant", "S", "D", "T")


def median(trees, *arguments):
    graph = SampleGraph.of([tree.as_history() for tree in trees])
    return medians.median(graph.reduction()[0], *arguments)


def state(node):
    return node.clade(), node.species.name, node.event


def naive_candidates(trees):
    """Every tree made of the inputs' productions, under any input's root state."""
    productions = {}
    for node in (node for tree in trees for node in tree.nodes()):
        productions.setdefault(state(node), {})[frozenset(map(state, node.children))] = node

    def copy(node):
        return naive.Node(node.name, [copy(one) for one in node.children], node.event, node.species)

    def subtrees(wanted):
        return [
            naive.Node(node.name, [copy(one) for one in children], node.event, node.species)
            for node in productions[wanted].values()
            for children in product(*(subtrees(state(child)) for child in node.children))
        ]

    return [tree for root in {state(tree) for tree in trees} for tree in subtrees(root)]


def naive_mean_plr(candidate, trees, weights, alpha, lengths):
    total = 0
    for tree, weight in zip(trees, weights, strict=True):
        for a, b in ((candidate, tree), (tree, candidate)):
            path, label = naive.naive_components(a, b, lengths)
            total += weight * (alpha * path + (1 - alpha) * label)
    return total / sum(weights)


def states_of(tree):
    """The states of one of our trees, in postorder."""
    return [
        (
            frozenset(tree.names[one] for one in tree.leaves if tree.contains(node, one)),
            tree.species_tree.labels[tree.species[node]],
            EVENTS[tree.event[node]],
        )
        for node in range(tree.size)
    ]


def similar_trees(seed, transfers=None):
    """Trees that share some clades, so that their productions combine into new trees."""
    rng = random.Random(seed)
    polytomies = transfers is None and rng.random() < 0.5
    transfers = rng.random() < 0.5 if transfers is None else transfers
    species = naive.random_species(rng, rng.randint(2, 6), polytomies)
    genes = list(naive.random_genes(rng, species, rng.randint(3, 9)).items())
    trees = []
    for _ in range(rng.randint(2, 6)):
        cut = len(genes) // 2 if rng.random() < 0.8 else rng.randint(1, len(genes) - 1)
        halves = [
            naive.random_reconciliation(rng, species, dict(part), transfers, polytomies)
            for part in (genes[:cut], genes[cut:])
        ]
        trees.append(naive.Node("", halves, "D", naive.lca([half.species for half in halves])))
    return rng, species, trees


@pytest.mark.parametrize("seed", range(60))
def test_it_is_the_best_candidate_with_the_supports_of_the_definition(seed, load):
    rng, species, trees = similar_trees(seed)
    weights = [rng.choice([1, 1, 2, 5]) for _ in trees]
    alpha, lengths = rng.choice([0, 0.2, 0.5, 1]), rng.random() < 0.5
    found = median(load(species, *trees), weights, alpha, lengths)

    costs = {
        frozenset(map(state, one.nodes())): naive_mean_plr(one, trees, weights, alpha, lengths)
        for one in naive_candidates(trees)
    }
    states = states_of(found.tree)
    assert costs[frozenset(states)] == pytest.approx(min(costs.values()))
    assert found.mean_plr == pytest.approx(min(costs.values()))

    def backing(candidate):
        pairs = zip(trees, weights, strict=True)
        return sum(weight * len(candidate & set(map(state, one.nodes()))) for one, weight in pairs)

    equals = [one for one, cost in costs.items() if cost == pytest.approx(found.mean_plr)]
    assert backing(frozenset(states)) == max(map(backing, equals))
    medoid = min(naive_mean_plr(one, trees, weights, alpha, lengths) for one in trees)
    assert found.mean_plr <= medoid + 1e-9

    for own, supports in zip(states, found.supports, strict=True):
        expected = [
            sum(
                weight
                for tree, weight in zip(trees, weights, strict=True)
                if any(all(state(node)[k] == own[k] for k in parts) for node in tree.nodes())
            )
            for parts in ([0], [0, 2], [0, 1, 2])
        ]
        assert supports == pytest.approx(np.divide(expected, sum(weights)))


def test_it_can_be_a_tree_that_no_input_is(load):
    def is_new(seed):
        _, species, trees = similar_trees(seed)
        found = median(load(species, *trees), [1] * len(trees), 0.5)
        return all(set(states_of(found.tree)) != set(map(state, one.nodes())) for one in trees)

    assert any(map(is_new, range(20)))


@pytest.mark.parametrize("seed", range(20))
def test_one_input_is_its_own_median(seed, load):
    _, species, (tree,) = naive.random_family(seed, trees=1)
    found = median(load(species, tree), [1], 0.3)
    assert set(states_of(found.tree)) == set(map(state, tree.nodes()))
    assert found.mean_plr == 0
    assert (found.supports == 1).all()


@pytest.mark.parametrize("seed", range(30))
def test_the_order_of_inputs_genes_and_species_does_not_matter(seed, load):
    rng, species, trees = similar_trees(seed)
    alpha = rng.choice([0, 1 / 3, 1])
    first = median(load(species, *trees), [1] * len(trees), alpha)
    rng.shuffle(trees)
    for node in (node for tree in [species, *trees] for node in tree.nodes()):
        rng.shuffle(node.children)
    second = median(load(species, *trees), [1] * len(trees), alpha)
    assert states_of(first.tree) == states_of(second.tree)
    assert first.supports.tolist() == second.supports.tolist()


@pytest.mark.parametrize("seed", range(20))
def test_valid_inputs_give_a_valid_median(seed, load):
    _, species, trees = similar_trees(seed, transfers=False)
    inputs = load(species, *trees)
    assert not any(map(violations, inputs))
    assert violations(median(inputs, [1] * len(trees), 0.25).tree) == []
