"""The books balance: against a naive twin, and on every file that we have."""

import random
import warnings
from collections import Counter
from contextlib import suppress

import naive
import numpy as np
import pytest
from corpus_entries import entries
from naive_counts import by_name, naive_counts
from running import DATA

import plr_tool
from plr_tool.analysis.convert import convert
from plr_tool.kit.registry import installed
from plr_tool.measures.branch_counts import branch_counts
from plr_tool.model.completion import complete
from plr_tool.model.counts import COUNTS, count_events
from plr_tool.model.events import EXTANT, LOSS
from plr_tool.model.graph import SampleGraph
from plr_tool.model.reconciliation import reduce
from plr_tool.model.species import SpeciesTree

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
WRITERS = [one for one in installed().values() if one.write and one.readable]


def by_species_overlap(rng, genes):
    """As OrthoFinder labels any gene tree: a speciation unless its sides share a species."""

    def make(children):
        homes = [{leaf.species for leaf in child.leaves()} for child in children]
        overlap = sum(map(len, homes)) > len(set().union(*homes))
        lowest = naive.lca([child.species for child in children])
        return naive.Node("", children, "D" if overlap else "S", lowest)

    leaves = [naive.Node(name, species=home) for name, home in genes.items()]
    return naive.join_at_random(rng, leaves, make, polytomies=True)


def random_samples(seed):
    if seed % 3 == 0:
        return naive.random_family(seed)[1:]
    rng = random.Random(seed)
    species = naive.random_species(rng, rng.randint(2, 25), polytomies=seed % 2)
    genes = naive.random_genes(rng, species, rng.randint(2, 16))
    return species, [by_species_overlap(rng, genes) for _ in range(4)]


@pytest.mark.parametrize("seed", range(90))
def test_counts_are_those_of_the_naive_twin_before_and_after_completing(seed, load):
    species, trees = random_samples(seed)
    histories = [read.history for read in load(species, *trees)]
    own = histories[0].tree
    expected = [naive_counts(tree, species) for tree in trees]
    for history, counts in zip(histories, expected, strict=True):
        assert by_name(branch_counts(history, own), own) == counts
        full = complete(history, own)
        found = branch_counts(full, own)
        assert by_name(found, own) == counts
        assert not found.is_unbalanced
        assert complete(full, own).size == full.size
    together = count_events(SampleGraph.of(histories + histories[:1]), own)
    sums = [sum(parts, Counter()) for parts in zip(*expected, expected[0], strict=True)]
    assert list(by_name(together, own)) == sums


@pytest.mark.parametrize("seed", range(20))
def test_one_gene_per_species_and_no_duplication_is_one_copy_and_no_loss(seed, load):
    rng = random.Random(seed)
    species = naive.random_species(rng, rng.randint(2, 30), polytomies=seed % 2)
    tree = by_species_overlap(rng, {f"{leaf.name}_g": leaf for leaf in species.leaves()})
    (read,) = load(species, tree)
    found = branch_counts(read.history, read.species_tree)
    assert set(found.of("copies")) == {1}
    assert not found.of("losses").any()
    assert LOSS not in complete(read.history, read.species_tree).event


def assert_balanced(history, species):
    found = branch_counts(history, species)
    assert found.table.min() >= 0, history.origin
    gained = sum(found.of(kind) for kind in ("duplications", "transfers_in", "originations"))
    inherited = np.append(found.of("copies")[species.parent[:-1]], 0)
    assert (found.of("copies") == inherited + gained - found.of("losses")).all(), history.origin
    homes = reduce(history).on(species)
    genes = np.bincount(homes.species[homes.event == EXTANT], minlength=species.size)
    assert (found.of("copies") == genes)[species.leaves].all(), history.origin
    return found


def assert_writers_keep_the_counts_or_say_so(tree, tmp_path):
    species = tree.species_tree.living
    before = assert_balanced(tree.history, species)
    for writer in WRITERS:
        conversion = convert([tree.history] * (1 + (writer.name == "parle")), writer, species)
        try:
            text = "".join(conversion.text())
        except plr_tool.InputError:
            continue  # the format cannot hold such a tree or name, and says so
        (path := tmp_path / f"written{writer.extension}").write_text(text, encoding="utf-8")
        written = plr_tool.read(path, conversion.histories[0].tree)
        if writer.name != "orthoxml":  # which makes a family of each clade that a transfer moved
            written = written[:1]
        first, *others = (assert_balanced(one.history, species) for one in written)
        after = sum(others, first)
        changed = [name for name in COUNTS if (before.of(name) != after.of(name)).any()]
        said = [line.rpartition(": ")[2] for line in conversion.warnings if "will differ" in line]
        assert said == [", ".join(changed)] * bool(changed), (tree.origin, writer.name)


def first_trees(path, species_files):
    for species in (None, *species_files):
        with suppress(plr_tool.InputError), warnings.catch_warnings(action="ignore"):
            return plr_tool.read(path, species)[:1]
    return []


def check_every_file(folder, tmp_path, species_of):
    checked = 0
    for path in sorted(filter(lambda one: one.is_file(), folder.rglob("*"))):
        near = [one for up in path.parents[:3] for one in sorted(up.glob("*species*.[nx][wm]*"))]
        for tree in first_trees(path, species_of.get(path) or near[:3]):
            if len(set(tree.genes)) == len(tree.genes):
                assert_writers_keep_the_counts_or_say_so(tree, tmp_path)
            else:
                assert_balanced(tree.history, tree.species_tree.living)
            checked += 1
    return checked


def test_the_books_of_every_test_file_balance_before_and_after_each_writer(tmp_path):
    assert check_every_file(DATA, tmp_path, {}) > 150


@pytest.mark.parametrize(
    "part", ["dialects", "genome", "more", "posterior", "programs", "runs", "wild"]
)
def test_so_do_those_of_the_corpus(corpus, part, tmp_path):
    species_of = {row["file"]: [row["tree"]] for row in entries(corpus) if row["tree"]}
    assert check_every_file(corpus / part, tmp_path, species_of) > 10


@pytest.mark.parametrize("seed", range(60))
def test_a_tree_that_lacks_or_merges_branches_still_balances(seed, load, tmp_path):
    """Species without genes are dropped as if extinct, and some ancestors become polytomies."""
    rng, species, trees = naive.random_family(seed, trees=1, species_count=12)
    (read,) = load(species, *trees)
    full = complete(read.history, read.species_tree)
    # Some genes die, so that events lie in the species that are dropped.
    dead = rng.sample(full.tree.species, 4)
    dies = (full.event == EXTANT) & np.isin(full.species, [full.tree.leaf_by_name[s] for s in dead])
    if dies.sum() == len(read.genes):
        dead, dies = [], np.zeros_like(dies)
    full = full.changed(event=np.where(dies, LOSS, full.event))
    smaller = full.tree.without(frozenset(dead))
    if seed % 2:
        merged = (
            ~smaller.is_leaf & (smaller.parent >= 0) & [rng.random() < 0.4 for _ in smaller.labels]
        )
        kept, parent = smaller.contract(~merged)
        smaller = SpeciesTree.build(parent, [smaller.labels[node] for node in kept])
    tree = reduce(full).on(smaller)
    assert not assert_balanced(full, smaller).is_unbalanced
    moved = reduce(complete(full, smaller))
    assert (moved.event.tolist(), moved.species.tolist()) == (
        tree.event.tolist(),
        tree.species.tolist(),
    )
    assert_writers_keep_the_counts_or_say_so(tree, tmp_path)
