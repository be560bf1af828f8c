"""Made-up inputs of any size, in the layout of each program whose files are only read.

The histories have duplications and speciations alone, which every format can hold. A maker writes
a `Study` into a folder, and returns the file or folder to read.
"""

import json
import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count
from pathlib import Path

from common import naive

Node = naive.Node
Label = Callable[[Node], str]


@dataclass
class Study:
    species: Node
    trees: list[Node]

    @cached_property
    def postorder(self) -> dict[Node, int]:
        return {node: number for number, node in enumerate(self.species.nodes())}

    def numbered(self, ancestors: Iterable[Node], start: int = 0, prefix: str = "") -> Label:
        """Names for living species, and numbers in this order for the others."""
        inner = (node for node in ancestors if node.children)
        names = {node: f"{prefix}{number}" for number, node in enumerate(inner, start)}
        return lambda node: names.get(node, node.name)


def random_study(species: int, copies: int, trees: int) -> Study:
    """Each tree has `copies` genes of every species. Trees come in twos with the same genes."""
    rng = random.Random(1)
    root = naive.random_species(rng, species)

    def grown(here: Node, copies: int) -> Node:
        if copies > 1 and (not here.children or rng.random() < 0.5):
            some = rng.randint(1, copies - 1)
            return Node("", [grown(here, some), grown(here, copies - some)], "D", here)
        children = [grown(child, copies) for child in here.children]
        return Node("", children, "S" if children else "extant", here)

    study = Study(root, [grown(root, copies) for _ in range(trees)])
    for number, tree in enumerate(study.trees):
        seen = Counter[str]()
        for place, node in enumerate(tree.nodes()):
            node.name = f"n{place}"
            if not node.children:
                seen[node.species.name] += 1
                node.name = f"{node.species.name}_f{number // 2}g{seen[node.species.name]}"
    return study


def preorder(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children:
        yield from preorder(child)


def gene(node: Node) -> str:
    """The name of a leaf only."""
    return "" if node.children else node.name


def word(node: Node, extant: str, speciation: str, duplication: str) -> str:
    return {"extant": extant, "S": speciation, "D": duplication}[node.event]


def clade(node: Node, label: Label) -> str:
    inside = ",".join(clade(child, label) for child in node.children)
    return f"({inside}){label(node)}" if inside else label(node)


def newick(trees: Iterable[Node], label: Label = lambda node: node.name) -> str:
    return "".join(clade(tree, label) + ";\n" for tree in trees)


def lines(texts: Iterable[str]) -> str:
    return "".join(text + "\n" for text in texts)


def saved(path: Path, text: str) -> Path:
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    return path


def _tagged(folder: Path, study: Study, tags: Label) -> Path:
    text = newick(study.trees, lambda node: f"{gene(node)}:1[&&NHX:{tags(node)}]")
    return saved(folder / "trees.nhx", text)


def _usual(extra: str, folder: Path, study: Study) -> Path:
    return _tagged(folder, study, lambda n: f"S={n.species.name}:D={word(n, *'NNY')}:{extra}")


def ensembl(folder: Path, study: Study) -> Path:
    return _tagged(folder, study, lambda n: f"T={n.species.name}:D={word(n, *'NNY')}")


def ete(folder: Path, study: Study) -> Path:
    def tags(node: Node) -> str:
        return f"evoltype={node.event}" if node.children else f"species={node.species.name}"

    return _tagged(folder, study, tags)


def phyldog(folder: Path, study: Study) -> Path:
    by_depth = sorted(study.postorder, key=lambda node: len(node.ancestors()))
    number = {node: place for place, node in enumerate(by_depth)}
    return _tagged(folder, study, lambda n: f"S={number[n.species]}:Ev={word(n, *'SSD')}:ND=0")


def treerecs(folder: Path, study: Study) -> Path:
    name = study.numbered(study.postorder)
    return _tagged(folder, study, lambda n: f"S={name(n.species)}:D={word(n, *'NNY')}:ND=0")


def _ale(program: str, duplication: str, folder: Path, study: Study) -> Path:
    name = study.numbered(study.postorder)

    def label(node: Node) -> str:
        here = name(node.species)
        return word(node, node.name, f".{here}", duplication + here) + ":1"

    head = f"#{program} using ALE v1.0\n\nS:\t{newick([study.species], name)}\n"
    head += f"{len(study.trees)} reconciled G-s:\n\n"
    return saved(folder / "family.uml_rec", head + newick(study.trees, label))


def alerax(folder: Path, study: Study) -> Path:
    def label(node: Node) -> str:
        here = node.species.name
        return word(node, node.name, f".{here}", f".D@{here}") + ":1"

    return saved(folder / "family_samples.alerec", newick(study.trees, label))


def asymmetree(folder: Path, study: Study) -> Path:
    age = {node: float(len(node.nodes()) - 1) for node in study.postorder}

    def record(node: Node) -> dict[str, object]:
        own = {"label": node.name, "event": word(node, *"SSD"), "tstamp": age[node.species or node]}
        if node.species:
            own["reconc"] = node.species.name
        return own | {f"_child{k}": record(child) for k, child in enumerate(node.children)}

    saved(folder / "species.json", json.dumps(record(study.species)))
    for number, tree in enumerate(study.trees):
        saved(folder / f"genes/{number}.json", json.dumps(record(tree)))
    return folder / "genes"


def decostar(folder: Path, study: Study) -> Path:
    number = study.postorder

    def species(node: Node) -> str:
        return str(number[node]) if node.children else f"{node.name}@{number[node]}"

    def label(node: Node) -> str:
        return f"{node.name}|{word(node, 'Extant', 'Spe', 'Dup')}|{number[node.species]}|0"

    saved(folder / "speciesTree.newick", newick([study.species], species))
    text = "".join(f">family {k}\n{newick([tree], label)}" for k, tree in enumerate(study.trees))
    return saved(folder / "reconciliations.newick", text)


def _solutions(study: Study, rows: Callable[[Node], Iterable[str]]) -> str:
    return "".join(f"# Solution {k}\n{lines(rows(tree))}" for k, tree in enumerate(study.trees))


def _recon(ending: str, folder: Path, study: Study) -> Path:
    def rows(tree: Node) -> Iterator[str]:
        for node in tree.nodes():
            yield f"{node.name}\t{node.species.name}\t{word(node, 'gene', 'spec', 'dup')}"

    saved(folder / "family.tree", newick(study.trees))
    return saved(folder / f"family.{ending}", _solutions(study, rows))


def dlcpar_lct(folder: Path, study: Study) -> Path:
    locus, numbers = {}, count(1)
    for node in (node for tree in study.trees for node in preorder(tree)):
        up = node.parent
        is_new = up is None or (up.event == "D" and node is up.children[1])
        locus[node] = next(numbers) if is_new else locus[up]

    def orders(tree: Node) -> Iterator[str]:
        born: dict[str, list[str]] = {}
        for node in preorder(tree):
            if node.event == "D":
                site = f"{node.species.name}\t{locus[node]}"
                born.setdefault(site, []).append(node.children[1].name)
        return (f"{site}\t{','.join(names)}" for site, names in born.items())

    def sites(tree: Node) -> Iterator[str]:
        return (f"{node.name}\t{node.species.name}\t{locus[node]}" for node in tree.nodes())

    saved(folder / "family.lct.tree", newick(study.trees))
    saved(folder / "family.lct.order", _solutions(study, orders))
    return saved(folder / "family.lct.recon", _solutions(study, sites))


def _tera_name(node: Node) -> str:
    """ecceTERA calls an inner gene node by its place in postorder."""
    return gene(node) or node.name.removeprefix("n")


def eccetera(folder: Path, study: Study) -> Path:
    def place(node: Node) -> str:
        here = node.species
        return str(study.postorder[here]) if here.children else f"'{here.name}'"

    def step(node: Node) -> str:
        return f"{place(node)},{node.event},{','.join(map(place, node.children))}@1"

    rows = []
    for number, tree in enumerate(study.trees, 1):
        rows.append(f"{number} ======")
        for node in (one for one in preorder(tree) if one.children):
            steps = ";".join(step(one) for one in (node.parent, node) if one)
            rows.append(f"{_tera_name(node)}:{steps}:{','.join(map(_tera_name, node.children))}")
    return saved(folder / "family.txt", lines(rows))


def sylvx(folder: Path, study: Study) -> Path:
    def name(node: Node | None) -> str:
        return gene(node) or str(study.postorder[node]) if node else str(len(study.postorder))

    rows = []
    for tree in study.trees:
        rows += ["-" * 24, "Rec teraRec"]
        for node in list(preorder(tree))[1:]:
            rows.append(f"{{{_tera_name(node.parent)},{_tera_name(node)}}}")
            rows.append(f"\t({name(node.species.parent)},{name(node.species)}) [2-1]")
    return saved(folder / "family.mr", lines(rows))


def empress(folder: Path, study: Study) -> Path:
    for number, tree in enumerate(study.trees):
        rows = (
            f"{node.name},{node.species.name},"
            f"{word(node, 'Contemporaneous', 'Cospeciation', 'Duplication')},1.0,1.0"
            for node in preorder(tree)
        )
        saved(folder / f"f{number}/f{number}.csv", lines(rows))
        saved(folder / f"f{number}/parasite.nwk", newick([tree]))
    return folder


def jane(folder: Path, study: Study) -> Path:
    def listed(heading: str, tree: Node) -> Iterator[str]:
        number = {node: place for place, node in enumerate(tree.nodes())}
        yield f"{heading} Tree:\nNumber of nodes: {len(number)}, Number of tips: 0"
        for node, place in number.items():
            left, right = [number[child] for child in node.children] or (-1, -1)
            up = number.get(node.parent, -1)
            yield f"({up}) -> {place}; Name: {node.name} --> ({left}) ({right}); "

    rows = []
    for tree in study.trees:
        rows += ["Best Timing:", *listed("Host", study.species), *listed("Parasite", tree), "====="]
        for node in tree.nodes():
            kind = word(node, "Tip", "Cospeciation", "Duplication")
            rows += [f"Parasite Node: {node.name}", f"Association type: {kind}"]
            here = node.species
            edge = f"({here.parent.name if here.parent else 'Dummy Root'}, {here.name})"
            rows += [f"Host: {word(node, here.name, here.name, edge)}", "-" * 26]
        events = Counter(node.event for node in tree.nodes())
        rows += [f"Cospeciation: {events['S']}", f"Duplication: {events['D']}"]
        rows += ["Host Switch: 0", "Loss: 0", "Failure to Diverge: 0"]
    return saved(folder / "jane.out", lines(rows))


def orthofinder(folder: Path, study: Study) -> Path:
    trees = []
    rows = ["Orthogroup\tSpecies Tree Node\tGene Tree Node\tSupport\tType\tGenes 1\tGenes 2"]
    for number, tree in enumerate(study.trees):
        trees.append(f"OG{number:07}: {newick([tree])}")
        for node in (one for one in preorder(tree) if one.event == "D"):
            sides = (", ".join(map(gene, child.leaves())) for child in node.children)
            cells = (f"OG{number:07}", node.species.name, node.name, "1.0", "Terminal", *sides)
            rows.append("\t".join(cells))
    saved(folder / "Species_Tree/SpeciesTree_rooted_node_labels.txt", newick([study.species]))
    saved(folder / "Gene_Duplication_Events/Duplications.tsv", lines(rows))
    return saved(folder / "Resolved_Gene_Trees/Resolved_Gene_Trees.txt", "".join(trees))


def orthoxml(folder: Path, study: Study) -> Path:
    genes: dict[Node, list[str]] = {leaf: [] for leaf in study.species.leaves()}
    numbers = count(1)

    def taxon(node: Node) -> str:
        inside = "".join(map(taxon, node.children))
        return f'<taxon id="{study.postorder[node]}" name="{node.name}">{inside}</taxon>'

    def group(node: Node) -> str:
        if not node.children:
            number = next(numbers)
            genes[node.species].append(f'<gene id="{number}" protId="{node.name}"/>')
            return f'<geneRef id="{number}"/>'
        inside = "".join(map(group, node.children))
        if node.event == "D":
            inside = f"<paralogGroup>{inside}</paralogGroup>"
            if node.parent:
                return inside
        return f'<orthologGroup taxonId="{study.postorder[node.species]}">{inside}</orthologGroup>'

    groups = lines(map(group, study.trees))
    species = lines(
        f'<species name="{leaf.name}" taxonId="{study.postorder[leaf]}">'
        f"<database><genes>{''.join(own)}</genes></database></species>"
        for leaf, own in genes.items()
    )
    body = f"{species}<taxonomy>{taxon(study.species)}</taxonomy><groups>{groups}</groups>"
    return saved(folder / "hogs.orthoxml", f"<orthoXML>{body}</orthoXML>")


def prime(folder: Path, study: Study) -> Path:
    def label(node: Node) -> str:
        passed = f"AC=({study.postorder[node.species]})"
        tags = word(node, f"S={node.species.name} {passed}", f"D=0 {passed}", "D=1")
        return f"{gene(node)}[&&PRIME {tags}]"

    return saved(folder / "family.reconciled", newick(study.trees, label))


def ranger_aggregate(folder: Path, study: Study) -> Path:
    for number, tree in enumerate(study.trees):
        rows = ["Aggregate reconciliation:"]
        for place, node in enumerate(tree.nodes()):
            genes = node.leaves()
            counts = word(node, "", "9, Duplications = 0", "0, Duplications = 9")
            rows.append(
                f"m{place} = LCA[{genes[0].name}, {genes[-1].name}]: [Speciations = {counts}, "
                f"Transfers = 0], [Most Frequent mapping --> {node.species.name}, 9 times]."
                if node.children
                else f"{node.name}: Leaf Node"
            )
        rows.append(f"Total number of non-leaf nodes in gene tree: {len(tree.leaves()) - 1}")
        saved(folder / f"f{number}.txt", lines(rows))
    return folder


def revolutionhtl(folder: Path, study: Study) -> Path:
    def species(node: Node) -> str:
        return f"{node.name}[&&NHX:node_id={study.postorder[node]}]"

    def row(family: int, tree: Node) -> str:
        number = {node: place for place, node in enumerate(tree.nodes())}
        text = clade(tree, lambda node: f"{gene(node) or node.event}[&&NHX:node_id={number[node]}]")
        mapped = ",".join(f"{k}:{study.postorder[node.species]}" for node, k in number.items())
        return f"{family}\t{text};\t{mapped}"

    saved(folder / "labeled_species_tree.nhx", newick([study.species], species))
    rows = ["OG\ttree\treconciliation_map", *map(row, count(), study.trees)]
    return saved(folder / "reconciliation.tsv", lines(rows))


def sagephy(folder: Path, study: Study) -> Path:
    def label(node: Node) -> str:
        kind = word(node, "Leaf", "Speciation", "Duplication")
        return f"{node.name}:1[ID={node.name} VERTEXTYPE={kind}]"

    hosts = newick([study.species], lambda node: f"{node.name}:1[ID={study.postorder[node]}]")
    for number, tree in enumerate(study.trees):
        rows = (
            f"{n.name}\t{n.name}\tLEAF\t0\t{study.postorder[n.species]}\t0" for n in tree.nodes()
        )
        table = f"Host tree:\t{hosts}Guest vertex name:\n{lines(rows)}"
        saved(folder / f"f{number}.pruned.guest2host", table)
        saved(folder / f"f{number}.pruned.tree", newick([tree], label))
    return folder


def simphy(folder: Path, study: Study) -> Path:
    def row(node: Node) -> str:
        here = node.species
        place = study.postorder[here] if here.children else f"'{here.name}'"
        return f"'{node.name}'\t0\t{word(node, 'Leaf', 'Sp', 'Dup')}\t{place}"

    for number, tree in enumerate(study.trees, 1):
        rows = ["Lt_node\tLt_paralog\tLt_event\tSt_node", *map(row, tree.nodes())]
        saved(folder / f"{number}.mapsl", lines(rows))
    saved(folder / "s_tree.trees", newick([study.species], gene))
    return saved(folder / "l_trees.trees", newick(study.trees, gene))


MAKERS: dict[str, Callable[[Path, Study], Path]] = {
    "ale-dated": partial(_ale, "ALEml", "D@1|"),
    "ale-undated": partial(_ale, "ALEml_undated", ".D@"),
    "alerax": alerax,
    "asymmetree": asymmetree,
    "brecon": partial(_recon, "brecon"),
    "decostar": decostar,
    "dlcoal": partial(_recon, "recon"),
    "dlcpar-lct": dlcpar_lct,
    "eccetera": eccetera,
    "empress": empress,
    "ensembl": ensembl,
    "ete": ete,
    "generax": partial(_usual, "H=N:B=1"),
    "jane": jane,
    "notung-nhx": partial(_usual, "cD=N"),
    "orthofinder": orthofinder,
    "orthoxml": orthoxml,
    "phyldog": phyldog,
    "prime": prime,
    "ranger-aggregate": ranger_aggregate,
    "revolutionhtl": revolutionhtl,
    "sagephy": sagephy,
    "simphy": simphy,
    "sylvx": sylvx,
    "treebest": partial(_usual, "SIS=1"),
    "treerecs": treerecs,
}
