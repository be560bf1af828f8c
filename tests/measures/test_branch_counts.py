import re

import naive
import pytest
from naive_counts import by_name, naive_counts

import plr_tool
from plr_tool.measures.accuracy import KINDS, claims, rates, tally
from plr_tool.measures.branch_counts import branch_counts


def assert_lineages_add_up(found, species):
    for node, up in enumerate(species.parent.tolist()):
        gained = sum(
            found.of(kind)[node] for kind in ("duplications", "transfers_in", "originations")
        )
        inherited = found.of("copies")[up] if up >= 0 else 0
        assert found.of("copies")[node] == inherited + gained - found.of("losses")[node]


def test_an_extinct_lineage_has_no_branch_and_gives_its_transfers_to_the_one_it_left(write):
    """The gene splits into A and the extinct E, is duplicated in E, and one copy reaches C."""

    def clade(name, events, *children):
        return f"<clade><name>{name}</name>{events and f'<eventsRec>{events}</eventsRec>'}{''.join(children)}</clade>"

    def at(event, species):
        return f'<{event} speciesLocation="{species}"/>'

    species = clade("R", "", clade("X", "", clade("A", ""), clade("E", "")), clade("C", ""))
    moved = clade("c1", '<transferBack destinationSpecies="C"/>' + at("leaf", "C"))
    transfer = clade("t", at("branchingOut", "E"), clade("l", at("loss", "E")), moved)
    in_e = clade("d", at("duplication", "E"), transfer, clade("l", at("loss", "E")))
    in_x = clade("x", at("speciation", "X"), clade("a", at("leaf", "A")), in_e)
    genes = clade("r", at("speciation", "R"), in_x, clade("l", at("loss", "C")))
    text = f"<recPhylo><spTree><phylogeny>{species}</phylogeny></spTree><recGeneTree><phylogeny>{genes}</phylogeny></recGeneTree></recPhylo>"
    (tree,) = plr_tool.read(write("one.xml", text))
    living = plr_tool.read_species(write("living.nwk", "(A,C)R;"))
    found = branch_counts(tree.history, living)
    counts, routes = by_name(found, living)
    assert routes == {("A", "C"): 1}
    assert {key: n for key, n in counts.items() if re.match("dupl|loss|copies", key[0])} == {
        ("losses", "C"): 1,
        ("copies", "A"): 1,
        ("copies", "C"): 1,
        ("copies", "R"): 1,
    }
    assert_lineages_add_up(found, living)


def naive_claims(tree, species):
    inner = [node for node in tree.nodes() if node.children]
    counts, routes = naive_counts(tree, species)
    return {
        "clades": [node.clade() for node in inner if node is not tree],
        "nodes": [(node.clade(), node.event, node.species) for node in inner],
        "duplications": [key for key in counts.elements() if key[0] == "duplications"],
        "losses": [key for key in counts.elements() if key[0] == "losses"],
        "transfers": list(routes.elements()),
    }


@pytest.mark.parametrize("seed", range(40))
def test_each_true_thing_matches_one_inferred_thing_at_most(seed, load):
    _, species, pair = naive.random_family(seed, trees=2)
    true, inferred = (naive_claims(tree, species) for tree in pair)
    expected = []
    for kind in KINDS:
        unmatched = list(true[kind])
        for thing in inferred[kind]:
            if thing in unmatched:
                unmatched.remove(thing)
        expected.append([len(true[kind]), len(inferred[kind]), len(true[kind]) - len(unmatched)])
    assert tally(*(claims(tree, tree.history) for tree in load(species, *pair))) == expected


def test_rates():
    assert rates(true=8, inferred=4, matched=3) == (0.75, 0.375, 0.5)
    assert rates(true=2, inferred=0, matched=0) == pytest.approx((float("nan"), 0, 0), nan_ok=True)
