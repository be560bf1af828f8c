"""Trees as nested objects, and PLR as the paper defines it. Nothing here uses plr_tool."""

import random
from dataclasses import dataclass, field


@dataclass(eq=False)
class Node:
    name: str = ""
    children: list = field(default_factory=list)
    event: str = "extant"  # or S, D, T
    species: "Node | None" = None
    length: float = 1.0
    parent: "Node | None" = None

    def __post_init__(self):
        for child in self.children:
            child.parent = self

    def nodes(self):
        return [node for child in self.children for node in child.nodes()] + [self]

    def leaves(self):
        return [node for node in self.nodes() if not node.children]

    def clade(self):
        return frozenset(leaf.name for leaf in self.leaves())

    def ancestors(self):
        """Itself first, the root last."""
        return [self, *(self.parent.ancestors() if self.parent else [])]


def lca(nodes):
    first, *others = nodes
    return next(up for up in first.ancestors() if all(up in other.ancestors() for other in others))


def naive_distance(a, b, lengths=False):
    path = set(a.ancestors()) ^ set(b.ancestors())
    return sum(node.length for node in path) if lengths else len(path)


def naive_components(source, target, lengths=False):
    """d_path and d_lbl over the nodes of `source`."""
    path = label = 0
    for node in source.nodes():
        clade = node.clade()
        other = lca([leaf for leaf in target.leaves() if leaf.name in clade])
        path += naive_distance(node.species, other.species, lengths)
        label += node.event != other.event
    return path, label


def naive_restriction(node, genes):
    if not node.children:
        return Node(node.name, species=node.species) if node.name in genes else None
    children = [kept for child in node.children if (kept := naive_restriction(child, genes))]
    if len(children) < 2:
        return children[0] if children else None
    return Node(node.name, children, node.event, node.species)


def join_at_random(rng, nodes, make, polytomies):
    nodes = list(nodes)
    while len(nodes) > 1:
        count = min(len(nodes), rng.choice([2, 2, 3, 4]) if polytomies else 2)
        nodes.append(make([nodes.pop(rng.randrange(len(nodes))) for _ in range(count)]))
    return nodes[0]


def random_species(rng, count, polytomies=False):
    numbers = iter(range(count))
    leaves = [Node(f"sp{number}", length=rng.randint(0, 40) / 8) for number in range(count)]

    def make(children):
        return Node(f"anc{next(numbers)}", children, length=rng.randint(0, 40) / 8)

    return join_at_random(rng, leaves, make, polytomies)


def random_genes(rng, species, count):
    """Each gene's name and species."""
    homes = rng.choices(species.leaves(), k=count)
    return {f"{home.name}_g{number}": home for number, home in enumerate(homes)}


def random_reconciliation(rng, species, genes, transfers=False, polytomies=False):
    """Time-consistent unless it has transfers. Some duplications lie above their LCA."""

    def make(children):
        below = [child.species for child in children]
        lowest = lca(below)
        donor = rng.choice(below)
        unrelated = len(below) == 2 and lowest not in below
        if transfers and unrelated and rng.random() < 0.3:
            return Node("", children, "T", donor)
        if unrelated and rng.random() < 0.6:
            return Node("", children, "S", lowest)
        return Node("", children, "D", rng.choice([lowest] * 5 + lowest.ancestors()))

    leaves = [Node(name, species=home) for name, home in genes.items()]
    return join_at_random(rng, leaves, make, polytomies)


def random_family(seed, trees=4, species_count=None):
    rng = random.Random(seed)
    polytomies, transfers = rng.random() < 0.5, rng.random() < 0.5
    species = random_species(rng, species_count or rng.randint(1, 12), polytomies)
    genes = random_genes(rng, species, rng.randint(1, 20))
    family = [
        random_reconciliation(rng, species, genes, transfers, polytomies) for _ in range(trees)
    ]
    return rng, species, family


def species_newick(node):
    inside = f"({','.join(species_newick(child)[:-1] for child in node.children)})"
    return f"{inside if node.children else ''}{node.name}:{node.length};"


def nhx(node):
    """NHX with a transfer marked on the splitting node."""
    moved = "N"
    if node.event == "T":
        away = [c.species for c in node.children if node.species not in c.species.ancestors()]
        recipient = (away or [node.species])[0]
        moved = f"Y@{node.species.name}@{recipient.name}"
    inside = f"({','.join(nhx(child)[:-1] for child in node.children)})" if node.children else ""
    duplicated = "Y" if node.event == "D" else "N"
    return f"{inside}{node.name}[&&NHX:S={node.species.name}:D={duplicated}:H={moved}];"
