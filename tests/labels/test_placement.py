"""Random families of each program that numbers ancestors are read rightly or refused."""

import os
import random
from collections import Counter
from dataclasses import replace

import numbering_programs as programs
import pytest

from plr_tool.errors import InputError
from plr_tool.io.source import Source
from plr_tool.kit.registry import read_histories
from plr_tool.kit.species_files import read_species_tree
from plr_tool.labels.placement import place_run
from plr_tool.model.reconciliation import reduce

RUNS = int(os.environ.get("PLR_RANDOM_RUNS", 12))  # of 6 families; `pytest -s` prints the shares
PROGRAMS = ("notung", "notung-batch", "aggregate", "eccetera", "treerecs", "phyldog")


def written(program, species, rng):
    """The families of one run, and their files."""
    transfers = program not in ("treerecs", "phyldog") and rng.random() < 0.7
    losses = rng.random() < 0.4
    for size in (2, 3, 3, 4, 6, 14):
        family = programs.random_family(rng, species, size, 0.35 if transfers else 0)
        if program.startswith("notung"):
            text = programs.notung(species, family, program != "notung", transfers, losses)
        else:
            text = getattr(programs, program)(species, family)
        yield family, read_histories(Source(text, "family"))[0]


def trees_at_hand(program, species, rng):
    """By situation: the trees of -s, and those of other inputs."""

    def plain(order=None):
        return read_species_tree(Source(programs.species_text(species, rng=order) + ";", "-s"))

    def ranger(order=None):
        # RANGER-DTL numbers its own input, which may have another order of children.
        own = species if order is None else reordered(species, order)
        text = programs.species_text(own, programs.ranger_labels(own).get)
        head = f"Reconciliation for Gene Tree 1\nSpecies Tree:\n{text};\nGene Tree:\n"
        return read_species_tree(Source(head, "ranger"))

    def notung(order=None):
        own = species if order is None else reordered(species, order)
        text = programs.species_text(own, programs.notung_labels(own, rng.choice([0, 6, 10])).get)
        return read_species_tree(Source(f"(a,b);\n[&&NOTUNG-SPECIES-TREE{text}]\n", "notung"))

    foreign = notung if program == "aggregate" else ranger
    own = {"aggregate": ranger, "notung": notung, "notung-batch": notung}.get(program, plain)
    return {
        "input tree": ([plain()], []),
        "input tree, other programs": ([plain()], [foreign(rng), foreign()]),
        "reordered, own tree": ([plain(rng)], [own()]),
        "reordered": ([plain(rng)], []),
        "reordered other programs": ([], [foreign(rng), replace(plain(rng), from_user=False)]),
    }


def reordered(node, rng):
    children = [reordered(child, rng) for child in node.children]
    return programs.Node(node.name, rng.sample(children, len(children)))


def nodes_of(placed):
    tree = reduce(placed)
    return [
        ("extant" if not event else "-SDT"[event], frozenset(placed.tree.species_below(species)))
        for event, species in zip(tree.event, tree.species, strict=True)
    ]


def outcome(family, placed):
    if isinstance(placed, InputError):
        return "refused"
    if nodes_of(placed) == [(node.event, node.species.clade()) for node in family.nodes()]:
        return "right"
    doubted = any("two readings" in note or "order of children" in note for note in placed.notes)
    return "wrong, with a warning" if doubted else "wrong"


@pytest.mark.parametrize("program", PROGRAMS)
def test_each_family_is_right_or_refused(program):
    rng, tally = random.Random(program), {}
    for _ in range(RUNS):
        polytomies = program.startswith("notung") and rng.random() < 0.4
        species = programs.random_species(rng, rng.randint(3, 12), polytomies, rng.random() < 0.25)
        families, histories = zip(*written(program, species, rng), strict=True)
        for situation, trees in trees_at_hand(program, species, rng).items():
            alone = [place_run([history], *trees)[0] for history in histories]
            for how, placed in (("alone", alone), ("as a run", place_run(histories, *trees))):
                counts = tally.setdefault(f"{situation}, {how}", Counter())
                counts.update(map(outcome, families, placed))
    for situation, counts in tally.items():
        print(f"\n{program:13}{situation:38}{dict(sorted(counts.items()))}", end="")
    assert sum(tally.values(), Counter()).keys() <= {"right", "refused"}
    assert tally["input tree, as a run"]["refused"] <= 0.1 * 6 * RUNS
