"""Tables that are worked out and written a block at a time."""

import json

import naive
import numpy as np
import pytest
from running import rows, run

from plr_tool.analysis.shared.scoring import Scoring
from plr_tool.analysis.shared.settings import MEASURES, Settings
from plr_tool.io import tables


@pytest.fixture
def overlapping():
    """A species tree, and nine trees on three sets of genes, of which two sets share none."""
    rng, species, family = naive.random_family(5, trees=9)
    genes = sorted(family[0].clade())
    rng.shuffle(genes)
    half = len(genes) // 2
    sets = [genes, genes[:half], genes[half:]]
    return species, [naive.naive_restriction(tree, sets[k % 3]) for k, tree in enumerate(family)]


@pytest.mark.parametrize("options", [[], ["--shared-genes", "--normalize", "max"], ["--means"]])
def test_the_size_of_a_block_changes_nothing(overlapping, write, monkeypatch, options):
    species, trees = overlapping
    inputs = [write(f"{k}.nhx", "\n".join(map(naive.nhx, trees[k::2]))) for k in range(2)]
    inputs += ["-s", write("s", naive.species_newick(species)), "--measures", "rf,elrf", *options]
    table, matrix, record = (write(name, "") for name in ("table", "matrix", "json"))

    def outputs():
        run("compare", *inputs, "-o", table, "--matrix", matrix, "--json", record)
        return rows(table), rows(matrix), json.loads(record.read_text())

    whole = outputs()
    monkeypatch.setattr("plr_tool.analysis.shared.scores.CELLS_AT_ONCE", 10)
    assert outputs() == whole
    assert whole[0] and whole[2]["pairs"] and "Inf" in whole[1][1].values()


@pytest.mark.parametrize("unrooted", [False, True])
def test_some_against_others_is_a_part_of_all_against_all(overlapping, load, unrooted):
    trees = load(overlapping[0], *overlapping[1])
    settings = Settings(shared_genes=True, measures=MEASURES, unrooted=unrooted)
    scoring = Scoring.for_trees(settings, trees[0].species_tree, trees)
    some, others = [7, 0, 3, 2], [8, 1, 6, 4]
    whole = scoring.score(trees)
    part = scoring.score([trees[k] for k in some], [trees[k] for k in others])
    for name in [*settings.kept_columns, "path_from", "path_to", "label_from", "label_to"]:
        np.testing.assert_array_equal(part[name], whole[name][np.ix_(some, others)], name)
    apart = scoring.score([trees[1]], [trees[2]])
    assert apart.at(["genes", "plr", "rf_norm"], (0, slice(1))).tolist() == [
        [0],
        [np.inf],
        [np.inf],
    ]


def test_a_block_of_lines():
    values = np.array([[1 / 3, np.nan], [-0.0, np.inf], [1e12, 1 / 3]])
    names = tables.Picked(["é", ""], np.array([1, 0, 0]))
    assert tables.block(3, ["x", names, tables.numbers(values)]) == (
        "x\t\t0.3333333333\tNA\nx\té\t0\tInf\nx\té\t1000000000000\t0.3333333333\n"
    )


@pytest.mark.parametrize("ldr", [False, True])
@pytest.mark.parametrize("cut", [2, 5, 7])
def test_costs_located_together_are_those_of_each_pair(overlapping, load, cut, ldr):
    trees = load(overlapping[0], *overlapping[1])
    settings = Settings(shared_genes=True, ldr=ldr)
    scoring = Scoring.for_trees(settings, trees[0].species_tree, trees)
    pairs = [
        scoring.node_costs(trees[a], trees[b])
        for a in range(cut)
        for b in range(cut, 9)
        if {a % 3, b % 3} != {1, 2}
    ]
    crossings, confusion = map(sum, zip(*scoring.located(trees[:cut], trees[cut:]), strict=True))
    assert crossings.any()
    assert (crossings == sum(forth.crossings() + back.crossings() for forth, back in pairs)).all()
    assert (confusion == sum(forth.confusion() + back.confusion().T for forth, back in pairs)).all()


def test_a_few_against_many_equal_the_twin(load):
    _, species, family = naive.random_family(3, trees=20)
    trees = load(species, *family)
    scores = Scoring.for_trees(Settings(), trees[0].species_tree, trees).score(trees[:2], trees[2:])
    forth = [[naive.naive_components(a, b) for b in family[2:]] for a in family[:2]]
    back = [[naive.naive_components(b, a) for b in family[2:]] for a in family[:2]]
    assert (np.dstack((scores["path_from"], scores["label_from"])) == forth).all()
    assert (np.dstack((scores["path_to"], scores["label_to"])) == back).all()
