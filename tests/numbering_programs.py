"""Random histories, written as the programs that number ancestors would. Nothing here uses plr_tool.

A history is parsimonious in the way of these programs: speciations and duplications lie at the LCA
of their children, and a donor is the species of the child that stays, or now and then above it.
"""

from itertools import count, pairwise

from naive import Node, join_at_random, lca

_RAISED_SHARE = 0.15


def random_species(rng, size, polytomies, numeric):
    """Unnamed ancestors, or a few named ones; species are numbers if `numeric`."""
    names = [str(k + 1) if numeric else f"Sp{chr(65 + k)}" for k in range(size)]
    numbers, named_share = count(), rng.choice([0, 0, 0.3])

    def make(children):
        return Node(f"Anc{next(numbers)}x" if rng.random() < named_share else "", children)

    return join_at_random(rng, map(Node, names), make, polytomies)


def species_text(node, label=lambda node: node.name, rng=None):
    """Newick without the semicolon; with `rng`, in another order of children."""
    if not node.children:
        return node.name
    children = rng.sample(node.children, len(node.children)) if rng else node.children
    return f"({','.join(species_text(child, label, rng) for child in children)}){label(node)}"


def holds(ancestor, node):
    return ancestor in node.ancestors()


def random_family(rng, species, size, transfer_share):
    leaves = species.leaves()
    present = rng.sample(leaves, rng.randint(2, len(leaves)))
    places = [rng.choice(present) for _ in range(size)]
    genes = [Node(f"{place.name}_g{k}", species=place) for k, place in enumerate(places)]

    def make(children):
        stays, moves = (child.species for child in children)
        top = lca([stays, moves])
        if top in (stays, moves):
            return Node("", children, "D", top)
        if rng.random() < transfer_share:
            return Node("", rng.sample(children, 2), "T", stays)
        return Node("", children, "S", top)

    root = join_at_random(rng, genes, make, polytomies=False)
    for node in root.nodes():
        if node.event == "T" and node.parent and node.parent.event == "S":
            higher = node.species.parent
            costs_nothing = higher is not node.parent.species
            moved = next(child for child in node.children if child.species is not node.species)
            if costs_nothing and not holds(higher, moved.species) and rng.random() < _RAISED_SHARE:
                node.species = higher
    return root


def start_of(node, child):
    """The species in which the branch to `child` begins."""
    if node.event == "S":
        return next(one for one in node.species.children if holds(one, child.species))
    return node.species if holds(node.species, child.species) else child.species


def passed(node, child):
    """The speciations on the branch to `child`, oldest first, each with the daughter taken."""
    path = child.species.ancestors()
    path = path[: path.index(start_of(node, child)) + 1][::-1]
    return list(pairwise(path))


def notung_labels(species, offset):
    labels = {}

    def number(node, start):
        labels[node] = node.name or f"n{start + 2 * len(node.leaves()) - 2}"
        for child in sorted(node.children, key=lambda child: not child.children):
            number(child, start)
            start += 2 * len(child.leaves()) - 1

    number(species, offset)
    return labels


def notung(species, family, batch, transfers, losses):
    nodes = family.nodes()
    labels = notung_labels(species, 0 if batch else 2 * len(nodes))
    first = 3 * len(species.nodes()) + 1 if batch else 0

    def text(node):
        if not node.children:
            return f"{node.name}[&&NHX:S={labels[node.species]}]"
        parts = []
        for child in node.children:
            part = text(child)
            for here, onward in reversed(passed(node, child)) if losses else ():
                lost = labels[next(one for one in here.children if one is not onward)]
                part = f"({part},{lost}*LOST[&&NHX:S={lost}])r1[&&NHX:S={labels[here]}]"
            parts.append(part)
        tag = ":D=Y" if node.event == "D" else "" if transfers else ":D=N"
        name = f"n{first + nodes.index(node)}"
        return f"({','.join(parts)}){name}[&&NHX:S={labels[node.species]}{tag}]"

    return text(family) + ";\n"


def preorder(node):
    return [node, *(below for child in node.children for below in preorder(child))]


def ranger_labels(species):
    numbers = count(1)
    return {node: node.name or f"n{next(numbers)}" for node in preorder(species)}


def aggregate(species, family):
    labels, lines = ranger_labels(species), []
    for node in family.nodes():
        if not node.children:
            lines.append(f"{node.name}: Leaf Node")
            continue
        s, d, t = (5 if node.event == event else 0 for event in "SDT")
        first, *_, last = node.leaves()
        lines.append(
            f"m{preorder(family).index(node) + 1} = LCA[{first.name}, {last.name}]: "
            f"[Speciations = {s}, Duplications = {d}, Transfers = {t}], "
            f"[Most Frequent mapping --> {labels[node.species]}, 5 times]."
        )
    total = f"Total number of non-leaf nodes in gene tree: {len(family.leaves()) - 1}"
    return "\n".join(["Processed 5 files", "Aggregate reconciliation:", *lines, total, ""])


def eccetera(species, family):
    labels = {
        node: str(k) if node.children else f"'{node.name}'"
        for k, node in enumerate(species.nodes())
    }
    ids = {node: node.name or str(k) for k, node in enumerate(family.nodes())}

    def own(node):
        starts = ",".join(labels[start_of(node, child)] for child in node.children)
        return f"{labels[node.species]},{node.event},{starts}@1"

    lines = []
    for node in preorder(family):
        steps = [own(node.parent)] if node.parent else []
        for here, onward in passed(node.parent, node) if node.parent else ():
            lost = next(one for one in here.children if one is not onward)
            steps.append(f"{labels[here]},SL,{labels[lost]},{labels[onward]}@1")
        if node.children:
            children = ",".join(ids[child] for child in node.children)
            lines.append(f"{ids[node]}:{';'.join([*steps, own(node)])}:{children}\n")
        elif len(steps) > 1:
            lines.append(f"{ids[node]}:{';'.join(steps)}\n")
    return "".join(lines)


def _nhx(family, tags):
    def text(node):
        below = f"({','.join(map(text, node.children))})" if node.children else node.name
        return f"{below}[&&NHX:{tags(node)}:ND={family.nodes().index(node)}]"

    return text(family) + ";\n"


def treerecs(species, family):
    inner = [node for node in species.nodes() if node.children]
    labels = {node: inner.index(node) if node.children else node.name for node in species.nodes()}
    return _nhx(family, lambda one: f"S={labels[one.species]}:D={'Y' if one.event == 'D' else 'N'}")


def phyldog(species, family):
    order = [species]
    for node in order:
        order += node.children
    return _nhx(
        family, lambda one: f"Ev={'D' if one.event == 'D' else 'S'}:S={order.index(one.species)}"
    )
