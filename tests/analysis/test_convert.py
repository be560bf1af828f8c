import random
import re
from xml.etree import ElementTree

import dendropy
import naive
import pytest
from hypothesis import given
from hypothesis import strategies as st
from more_runs import RUNS, read_run, same
from running import DATA, PAPER, distances, failure, rows, run

import plr_tool

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
DTL = DATA / "fam30/dtl"
AWKWARD = st.lists(
    st.sampled_from(
        [*"ab1 _'\"()[]{},:;@=%&<>#\\/\té基*-.$", "*LOST", "[&&NHX:S=x]", "%41", "=1+1", "NULL"]
    ),
    max_size=5,
).map("".join)


def converted(*arguments, to):
    return run("convert", *arguments, "--to", to).stdout


def source_xml(rng, species, tree):
    """RecPhyloXML written without plr_tool, with losses strewn on its branches."""

    def clade(parent, name, event=None, **attributes):
        element = ElementTree.SubElement(parent, "clade")
        ElementTree.SubElement(element, "name", {"xml:space": "preserve"}).text = name
        if event:
            ElementTree.SubElement(ElementTree.SubElement(element, "eventsRec"), event, attributes)
        return element

    def add_species(parent, node):
        element = clade(parent, node.name)
        for child in node.children:
            add_species(element, child)

    def add_genes(parent, node):
        if rng.random() < 0.2:
            where = rng.choice(species.nodes()).name
            parent = clade(
                parent, "", rng.choice(["duplication", "branchingOut"]), speciesLocation=where
            )
            clade(parent, "LOSS", "loss", speciesLocation=where)
        if node.event == "T" and rng.random() < 0.3:
            element = clade(parent, node.name, "bifurcationOut")
        else:
            tag = {"S": "speciation", "D": "duplication", "T": "branchingOut"}.get(
                node.event, "leaf"
            )
            element = clade(parent, node.name, tag, speciesLocation=node.species.name)
        for child in node.children:
            add_genes(element, child)

    root = ElementTree.Element("recPhylo")
    for tag, add, top in (("spTree", add_species, species), ("recGeneTree", add_genes, tree)):
        add(ElementTree.SubElement(ElementTree.SubElement(root, tag), "phylogeny"), top)
    return ElementTree.tostring(root, "unicode")


@pytest.mark.parametrize("target", ["recphyloxml", "phyloxml", "nhx", "notung", "ranger", "table"])
@given(
    seed=st.integers(0, 10**6),
    names=st.lists(AWKWARD, min_size=4, max_size=4),
    losses=st.booleans(),
)
def test_any_history_and_any_name_survive(tmp_path_factory, target, seed, names, losses):
    rng, folder, binary = random.Random(seed), tmp_path_factory.mktemp("trip"), target == "ranger"
    species = naive.random_species(rng, rng.randint(2, 7), polytomies=not binary)
    for node in species.nodes():
        extra = rng.choice(names)
        node.name = (
            node.name + extra.replace("_", "").strip() if binary else extra + node.name + extra
        )
    genes = naive.random_genes(rng, species, rng.randint(1, 12))
    genes = {
        gene + rng.choice(names) + "x" * (target == "notung"): home for gene, home in genes.items()
    }
    tree = naive.random_reconciliation(rng, species, genes, transfers=True, polytomies=not binary)
    source, copy, species_out = folder / "source", folder / "copy", folder / "species"
    source.write_text(source_xml(rng, species, tree), encoding="utf-8")

    options = [] if losses else ["--no-losses"]
    run("convert", source, "--to", target, "-o", copy, "--species-out", species_out, *options)
    (read_back,) = plr_tool.read(copy, species_out if target == "table" else None)
    assert set(read_back.genes) == set(genes)
    assert plr_tool.compare(source, read_back).plr == 0
    if target == "nhx":
        opened = dendropy.Tree.get(
            path=copy, schema="newick", preserve_underscores=True, suppress_leaf_node_taxa=True
        )
        assert {leaf.label for leaf in opened.leaf_node_iter()} >= set(genes)


@pytest.mark.parametrize("target", ["recphyloxml", "phyloxml", "nhx", "notung", "table"])
@pytest.mark.parametrize("name", RUNS)
def test_the_runs_of_more_programs_survive(tmp_path, name, target):
    copy, species, source = tmp_path / "copy", tmp_path / "species", RUNS[name]
    inputs = [source["files"][0], *source["options"]]
    run("convert", *inputs, "--to", target, "-o", copy, "--species-out", species)
    assert same(plr_tool.read(copy, species if target == "table" else None), read_run(name))


def test_biopython_reads_the_events_and_species_of_our_phyloxml(write):
    from Bio import Phylo

    printed = (DTL / "ranger.txt").read_text()
    tree = Phylo.read(write("t.xml", converted(DTL / "ranger.txt", to="phyloxml")), "phyloxml")
    clades = {clade.name: clade for clade in tree.find_clades()}
    nodes = re.findall(r"(m\d+) = LCA\[.*\]: (\w+), Mapping --> (\w+)", printed)
    assert len(nodes) == 29
    for name, event, species in nodes:
        events = clades[name].events
        found = (events.speciations == 1, events.duplications == 1, events.type == "transfer")
        assert found == (event == "Speciation", event == "Duplication", event == "Transfer")
        assert clades[name].taxonomy.scientific_name == species
    genes = [leaf for leaf in tree.get_terminals() if leaf.events is None]
    assert len(genes) == 30
    assert all(gene.name.startswith(gene.taxonomy.scientific_name + "_") for gene in genes)
    losses = sum(leaf.events.losses for leaf in tree.get_terminals() if leaf.events is not None)
    assert f"Losses: {losses})" in printed


def test_nhx_with_repeated_losses_opens_with_dendropys_defaults():
    source = DATA / "fam8/dl/ranger.txt"
    losses = int(source.read_text().partition("Losses: ")[2].partition(")")[0])
    opened = dendropy.Tree.get(data=converted(source, to="nhx"), schema="newick")
    assert len(opened.taxon_namespace) == 8 + losses


def test_species_named_like_zombis_extinct_ones_stay_alive(write):
    genes = "((a[&&NHX:S=e1],b[&&NHX:S=n2])[&&NHX:S=n3:D=N],c[&&NHX:S=n4])[&&NHX:S=n0:D=N];"
    options = [write("g.nhx", genes), "-s", write("s.nwk", "((e1,n2)n3,n4)n0;")]
    xml = converted(*options, to="recphyloxml")
    assert distances(write("ours.xml", xml), *options) == [0]
    zombis = run("inspect", write("zombi.xml", xml.replace("no species is extinct", "")))
    assert rows(zombis.stdout)[0]["genes"] == "2" and "extinct: 1 gene lost" in zombis.stderr


@pytest.mark.parametrize(
    "name",
    ["ranger.txt", "notung.nolosses.ntg", "notung.ntg", "eccetera.txt", "eccetera.recPhyloXML"],
)
def test_the_xml_walks_the_species_tree_edge_by_edge(name):
    xml = converted(DTL / name, "-s", DATA / "species.nwk", to="recphyloxml")
    root = ElementTree.fromstring(re.sub(r' xmlns="[^"]*"', "", xml))
    daughters = {
        clade.findtext("name"): sorted(child.findtext("name") for child in clade.findall("clade"))
        for clade in root.find("spTree").iter("clade")
    }
    for clade in root.find("recGeneTree").iter("clade"):
        own, children = (
            clade.find("eventsRec")[-1],
            [c.find("eventsRec") for c in clade.findall("clade")],
        )
        here = own.get("speciesLocation")
        stayed = sorted(
            events[-1].get("speciesLocation", "") for events in children if len(events) == 1
        )
        for arrival, landed in (events for events in children if len(events) == 2):
            assert arrival.get("destinationSpecies") == landed.get("speciesLocation")
        assert stayed in {
            "speciation": [daughters.get(here)],
            "duplication": [[here, here]],
            "branchingOut": [[here], sorted([here or "", ""])],
            "bifurcationOut": [[], [""], ["", ""]],
        }.get(own.tag, [[]])


@pytest.mark.parametrize(
    ("family", "printed"), [("fam8/dl", 17), ("fam30/dl", 28), ("fam30/dtl", 3)]
)
def test_inferred_losses_are_as_many_as_ranger_printed(family, printed):
    path = DATA / family / "ranger.txt"
    assert f"Losses: {printed})" in path.read_text()
    assert converted(path, to="recphyloxml").count("<loss ") == printed
    assert converted(path, to="notung").count("*LOST") == printed
    assert "<loss " not in converted(path, "--no-losses", to="recphyloxml")


def test_our_ranger_is_rangers_own():
    original = (DTL / "ranger.txt").read_text()
    expected = original[: original.index("Total number")] + "Total number of optimal solutions: 1\n"
    assert converted(DTL / "ranger.txt", to="ranger") == expected


@pytest.mark.parametrize("target", ["recphyloxml", "phyloxml", "nhx", "notung", "table"])
def test_names_lengths_supports_and_recipients_survive(write, target):
    species = write("s.nwk", "((A:1,B:1)X:2,C:3)Y;")
    source = write(
        "g.nhx",
        "(A_1:0.5[&&NHX:S=A],C_1:1e-7[&&NHX:S=C])inner:0.25[&&NHX:S=A:H=Y@A@C:B=97];",
    )
    copy = write("copy", converted(source, "-s", species, to=target))
    table = rows(converted(copy, "-s", species, to="table"))
    assert [
        [row[key] for key in ("name", "event", "donor", "recipient", "length", "support")]
        for row in table
    ] == [
        ["A_1", "extant", "", "", "0.5", "NA"],
        ["C_1", "extant", "", "", "1e-07", "NA"],
        ["inner", "transfer", "A", "C", "0.25", "97"],
    ]


def test_one_warning_says_what_is_lost():
    warnings = run("convert", DTL / "notung.ntg", "--to", "ranger").stderr.splitlines()
    assert len(warnings) == 1 and "branch lengths" in warnings[0] and "where losses" in warnings[0]
    assert run("convert", DTL / "notung.ntg", "--to", "recphyloxml").stderr == ""


def test_newick_is_the_input_gene_tree():
    taxa = dendropy.TaxonNamespace()
    ours, theirs = (
        dendropy.Tree.get(data=text, schema="newick", taxon_namespace=taxa, rooting="force-rooted")
        for text in (
            converted(DTL / "notung.ntg", to="newick"),
            (DATA / "fam30/gene.nwk").read_text(),
        )
    )
    assert len(taxa) == 30
    assert dendropy.calculate.treecompare.symmetric_difference(ours, theirs) == 0


def test_several_families_share_one_species_tree(write):
    inputs = [DATA / "fam8/dl/notung.ntg", DTL / "ranger.txt"]
    xml = converted(*inputs, to="recphyloxml")
    assert (xml.count("<spTree>"), xml.count("<recGeneTree>")) == (1, 2)
    assert distances(write("both.xml", xml), *inputs) == [0, 0]


def test_parles_table_reads_back(write):
    table = write("pairs.tsv", converted(*PAPER, to="parle"))
    assert list(rows(table)[0]) == ["OG", "tree_i", "tree_j", "mu_i", "mu_j"]
    assert distances(table, *PAPER[2:], "--alpha", "0.5") == [2.5]


def test_refusals_say_why(write):
    assert "before its first '_'" in failure("convert", *PAPER, "--to", "ranger")
    assert "no two trees" in failure("convert", *PAPER[1:], "--to", "parle")
    star = write("star.nhx", "(A_1[&&NHX:S=A],A_2[&&NHX:S=A],A_3[&&NHX:S=A])[&&NHX:S=A:D=Y];")
    assert "polytomy" in failure("convert", star, *PAPER[2:], "--to", "ranger")
    assert "not one of" in run("convert", *PAPER, "--to", "ale-dated", status=2).stderr


def test_cells_that_a_spreadsheet_would_run_stay_text(write):
    tree = write("t.nhx", "('=1+1'[&&NHX:S=A],'@x'[&&NHX:S=B])[&&NHX:S=z2:D=N];")
    assert [row["name"] for row in rows(converted(tree, *PAPER[2:], to="table"))] == [
        "'=1+1",
        "'@x",
        "",
    ]
    assert rows(run("compare", f"+a={tree}", f'b\t"c={tree}', *PAPER[2:]).stdout)[0].items() >= {
        ("a", "'+a"),
        ("b", 'b\t"c'),
    }
