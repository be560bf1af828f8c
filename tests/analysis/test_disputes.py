import naive
import pytest
from running import DATA

import plr_tool
from plr_tool.analysis.shared.disputes import Disagreement
from plr_tool.analysis.shared.lineages import Lineages
from plr_tool.analysis.shared.pair_events import PairEvents
from plr_tool.measures.plr import node_costs
from plr_tool.model.events import DUPLICATION, LOSS, TRANSFER

ALPHA = 0.3


def disagreement(one, other, lengths=False):
    other = other.on(one.species_tree)
    return Disagreement((node_costs(one, other, lengths), node_costs(other, one, lengths)), ALPHA)


@pytest.fixture(params=range(40))
def random_pair(request, write):
    """Two naive trees and their disagreement. Every other pair differs in only a few nodes."""
    rng, species, family = naive.random_family(request.param, trees=2)
    if request.param % 2:
        family[1] = naive.random_family(request.param, trees=1)[2][0]
        twins = {node.name: node for node in species.nodes()}
        for node in family[1].nodes():
            node.species = twins[node.species.name]
            if node.children and rng.random() < 0.3:
                node.event, node.species = "D", node.species.parent or node.species
    tree = plr_tool.read_species(write("s", naive.species_newick(species)))
    read = [
        plr_tool.read(write(f"t{k}", naive.nhx(one)), species=tree)[0]
        for k, one in enumerate(family)
    ]
    lengths = request.param % 3 == 0
    return family, disagreement(*read, lengths), lengths


def test_the_costs_of_disputes_sum_to_plr(random_pair):
    family, found, lengths = random_pair
    forth, back = (naive.naive_components(*pair, lengths) for pair in (family, family[::-1]))
    plr = ALPHA * (forth[0] + back[0]) + (1 - ALPHA) * (forth[1] + back[1])
    costs = [round(dispute.cost, 9) for dispute in found.disputes]
    assert sum(costs) == pytest.approx(plr)
    assert costs == sorted(costs, reverse=True) and 0 not in costs


def test_agreement_and_the_cost_at_common_clades(random_pair):
    family, found, lengths = random_pair
    first, second = ({n.clade(): n for n in tree.nodes() if n.children} for tree in family)
    common = [(first[clade], second[clade]) for clade in first.keys() & second.keys()]
    assert found.agreed.sum() == sum(
        (a.event, a.species) == (b.event, b.species) for a, b in common
    )
    cost = sum(
        ALPHA * naive.naive_distance(a.species, b.species, lengths)
        + (1 - ALPHA) * (a.event != b.event)
        for a, b in common
    )
    assert found.cost_in_both == pytest.approx(2 * cost)


def test_each_event_is_either_common_or_a_sides_own(random_pair):
    found = random_pair[1]
    events = PairEvents.of(found)
    for tree, own, disputed in zip(found.trees, events.own, found.disputed, strict=True):
        assert sum(event.disputed for event in own) == disputed.sum()
        history = Lineages.of(tree).history
        for kind in (DUPLICATION, TRANSFER, LOSS):
            places = [event.species for event in (*own, *events.common) if event.kind == kind]
            assert sorted(places) == sorted(history.species[history.event == kind])


def test_a_tree_has_no_event_of_its_own_against_itself():
    (tree,) = plr_tool.read(DATA / "fam30/dtl/notung.ntg")
    found = disagreement(tree, tree)
    events = PairEvents.of(found)
    assert found.disputes == [] and events.own == ([], [])
    assert len(events.common) == 10 + 5 + 3  # NOTUNG's duplications, transfers and losses
