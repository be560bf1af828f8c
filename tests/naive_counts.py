"""Events per species branch, counted as their definition reads, on the trees of `naive`."""

from collections import Counter

from plr_tool.model.counts import COUNTS


def naive_copies(node):
    """The copies at the end of each branch that descend from `node` by no transfer, and the rest."""
    own, moved = Counter({node.species: node.event in ("S", "extant")}), Counter()
    for child in node.children:
        theirs, their_moved = naive_copies(child)
        moved += their_moved
        path = child.species.ancestors()
        if node.species not in path:
            moved += theirs
            continue
        theirs += Counter(path[1 : path.index(node.species) + (node.event != "S")])
        own = own + theirs if node.event == "D" else own | theirs
    return own, moved


def naive_counts(tree, species):
    """Keys are (count, species) and (donor, recipient)."""
    counts, routes = Counter({("originations", tree.species.name): 1}), Counter()
    for node in tree.nodes():
        if node.event == "D":
            counts["duplications", node.species.name] += len(node.children) - 1
        for child in node.children:
            if node.species not in child.species.ancestors():
                routes[node.species.name, child.species.name] += 1
                counts["transfers_out", node.species.name] += 1
                counts["transfers_in", child.species.name] += 1
    copies = sum(naive_copies(tree), Counter())
    for branch in species.nodes():
        gains = ("originations", "duplications", "transfers_in")
        entering = copies[branch.parent] + sum(counts[kind, branch.name] for kind in gains)
        counts["losses", branch.name] = entering - copies[branch]
        counts["copies", branch.name] = copies[branch]
        counts["presence", branch.name] = int(copies[branch] > 0)
    return +counts, routes


def by_name(found, species):
    counts = {
        (kind, label): found.of(kind)[node]
        for kind in COUNTS
        for node, label in enumerate(species.labels)
        if found.of(kind)[node]
    }
    return counts, {(species.labels[a], species.labels[b]): n for (a, b), n in found.routes.items()}
