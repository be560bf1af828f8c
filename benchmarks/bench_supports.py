"""The manual's figures on the consensus, supports and PLR's blind spot, from simulated families."""

import warnings
from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from operator import itemgetter
from pathlib import Path

import numpy as np
from common import CORPUS, ROOT

import plr_tool
from plr_tool.measures.accuracy import claims
from plr_tool.measures.forest import Forest
from plr_tool.measures.median import median
from plr_tool.measures.plr import components, node_costs
from plr_tool.model.graph import SampleGraph
from plr_tool.model.reconciliation import Reconciliation

DATA = CORPUS or ROOT / "test-data"
PROGRAMS = ("notung", "ranger", "eccetera")
Family = tuple[Reconciliation, list[Reconciliation]]  # the truth, and what was inferred


def families(folder: Path, *patterns: str) -> list[Family]:
    species, found = plr_tool.read_species(folder / "species.nwk"), []
    for truth in sorted((folder / "truth").iterdir()):
        paths = [truth, *(path for one in patterns for path in folder.glob(one.format(truth.stem)))]
        true, *inferred = (
            one.on(species) for path in paths for one in plr_tool.read(path, species)
        )
        found.append((true, inferred))
    return found


def distances(trees: list[Reconciliation], alpha: float) -> np.ndarray:
    forest = Forest.of(trees)
    path, label = components(forest, forest)
    one_way = alpha * path + (1 - alpha) * label
    return one_way + one_way.T


def medians(title: str, given: list[Family], bins: list[float]) -> None:
    to_truth, nodes, true_nodes = [], Counter(), Counter()
    for truth, trees in given:
        alpha = 1 / len(truth.species_tree.species)
        graph, _ = SampleGraph.of([tree.as_history() for tree in trees]).reduction()
        found = median(graph, [1] * len(trees), alpha)
        plr = distances([truth, found.tree, *trees], alpha)
        sums = plr[2:, 2:].sum(0)
        medoids = np.isclose(sums, sums.min())
        to_truth.append((plr[0, 2:].mean(), plr[0, 2:][medoids].mean(), plr[0, 1]))
        costs = node_costs(found.tree, truth, use_lengths=False)
        is_clade = truth.leaf_counts[costs.correspondent] == found.tree.leaf_counts
        is_true = is_clade & (costs.path == 0) & (costs.label == 0)
        lowest = np.array(bins)[np.digitize(found.supports[:, 2], bins) - 1]
        nodes.update(lowest[~found.tree.is_leaf].tolist())
        true_nodes.update(lowest[~found.tree.is_leaf & is_true].tolist())
    one, medoid, best = np.mean(to_truth, axis=0)
    print(f"{title}, {len(given)} families")
    print(f"    mean PLR to the truth: an input {one:.2f}, medoid {medoid:.2f}, median {best:.2f}")
    for low in reversed(bins):
        print(f"    support from {low}: {true_nodes[low]} of {nodes[low]} nodes are true")


def orthologs(folder: Path, methods: Sequence[str], bins: list[float]) -> None:
    """How often the heaviest relation of a pair, and a group of the consensus, is the true one."""
    species = folder / "species.nwk"
    truth = plr_tool.orthologs(folder / "truth", species)
    found = plr_tool.orthologs([folder / method for method in methods], species)
    for what, true_rows, rows, columns in (
        ("relations", truth.pairs, found.pairs, ("family", "gene_1", "gene_2", "relation")),
        ("groups", truth.groups, found.groups, ("family", "ancestor", "gene_names")),
    ):
        assert set(rows["family"]) == set(true_rows["family"])
        true = set(map(itemgetter(*columns), true_rows))
        counts, true_counts = Counter(), Counter()
        for row in rows:
            support = row["support"] if what == "groups" else row[row["relation"] + "s"]
            low = max(one for one in bins if one <= support)
            counts[low] += 1
            true_counts[low] += itemgetter(*columns)(row) in true
        for low in reversed(bins):
            share = f" ({true_counts[low] / counts[low]:.0%})" if counts[low] else ""
            print(f"    {what} from {low}: {true_counts[low]:,} of {counts[low]:,} are true{share}")


def blind_spot(given: list[Family]) -> None:
    pairs = differing = 0
    for _, trees in given:
        plr = distances(trees, 0.5)
        routes = [claims(tree, tree.history)[-1] for tree in trees]
        for a, b in combinations(range(len(trees)), 2):
            if plr[a, b] == 0 and (routes[a] or routes[b]):
                pairs += 1
                differing += routes[a] != routes[b]
    print(
        f"Pairs of ALE samples at PLR 0 with transfers: {differing:,} of {pairs:,} differ in them"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", plr_tool.PlrWarning)
    posterior = families(DATA / "posterior", "ale/*_{}.*.uml_rec")
    medians("100 samples of ALE", posterior, [0, 0.4, 0.8])
    orthologs(DATA / "posterior", ["ale"], [0, 0.8, 0.95])
    genome = families(DATA / "genome", *(name + "/{}.*" for name in PROGRAMS))
    medians("Three parsimony programs", genome, [0, 0.5, 1])
    orthologs(DATA / "genome", PROGRAMS, [0, 0.5, 1])
    blind_spot(posterior)
