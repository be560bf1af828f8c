"""What those programs write under options, or on trees, that the sample runs lack."""

import csv
import json
import random
import re

import numpy as np
import pytest
from more_runs import MORE, copied, read_run, same
from running import distances, failure, rows, run

import plr_tool
from plr_tool import InputError

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
SPECIES = "((A,B)X,C)Y;"


def nhx(text):
    """NHX from a short form, in which a node is name@species, with ! for a duplication."""
    text = re.sub(r"@(\w+)!", r"[&&NHX:S=\1:D=Y]", text)
    return re.sub(r"@(\w+)", r"[&&NHX:S=\1:D=N]", text)


@pytest.fixture
def equals(write):
    """Whether a file holds this reconciliation, in the tree SPECIES."""

    def check(file, expected):
        species = write("expected/species", SPECIES)
        return distances(file, write("expected/tree", nhx(expected)), "-s", species) == [0]

    return check


def test_simphy_with_no_rates_has_no_tables(write, equals):
    write("1/s_tree.trees", "((A:1,B:1):1,C:2);")
    loci = write("1/l_trees.trees", "((A_0:1,B_0:1):1,C_0:2);")
    assert equals(loci, "((A_0@A,B_0@B)@X,C_0@C)@Y;")
    loci.write_text("((A_0:1,Lost-B_0:1):1,C_0:2);")
    assert "-om 1" in failure("inspect", loci)


def test_simphy_pads_the_numbers_of_many_loci(tmp_path):
    main = copied("simphy/dtl/1/l_trees.trees", tmp_path)
    table = (main.parent / "1.mapsl").read_text()
    for old in main.parent.glob("*.mapsl"):
        old.unlink()
    for locus in range(1, 13):
        (main.parent / f"{locus:02}.mapsl").write_text(table)
    main.write_text((main.read_text().splitlines()[0] + "\n") * 12)
    assert [tree.history.family for tree in plr_tool.read(main)][8:10] == ["1/09", "1/10"]


def test_dlcoal_counts_named_ancestors_and_supports(write, equals):
    write("config/s.stree", "(((A:1,B:1)95:1,C:2)Y:1,D:3);")
    write("fam/0.locus.tree", "((a,b)n2,c)n1;")
    recon = write(
        "fam/0.locus.recon", "a\tA\tgene\nb\tB\tgene\nc\tC\tgene\nn2\t3\tspec\nn1\tY\tdup\n"
    )
    assert equals(recon, "((a@A,b@B)@X,c@C)@Y!;")


def test_a_brecon_with_transfers(write):
    write("f.tree", "(a,c)n1;")
    brecon = write("f.brecon", "n1\tA\ttrans\na\tA\tgene\nc\tB\ttransloss\tC\tgene\n")
    table = rows(run("convert", brecon, "-s", write("s", SPECIES), "--to", "table").stdout)
    transfers = {(row["donor"], row["recipient"]) for row in table if row["event"] == "transfer"}
    assert transfers == {("A", "B"), ("B", "C")}
    assert [row["species"] for row in table if row["event"] == "loss"] == ["B"]


def test_an_lct_with_no_duplication_has_an_empty_order(write, equals):
    write("f.lct.order", "")
    nodes = "a A|n5 2|n3 1|b B|n6 2|n4 1|n2 1|c C|n7 1|n1 1"
    write("f.lct.tree", "((((a)n5)n3,((b)n6)n4)n2,(c)n7)n1;")
    text = "".join(f"{node}\t1\n".replace(" ", "\t") for node in nodes.split("|"))
    assert equals(write("f.lct.recon", text), "((a@A,b@B)@X,c@C)@Y;")


def test_jane_names_with_spaces_and_an_event_above_the_root(write, equals):
    def block(node, event, host):
        return f"Parasite Node: {node}\nAssociation type: {event}\nHost: {host}\n{'-' * 26}\n"

    def tree(nodes):
        lines = (f"({up}) -> {k}; Name: {name} --> (-1) (-1); \n" for k, (up, name) in nodes)
        return f"Number of nodes: {len(nodes)}, Number of tips: 0\n" + "".join(lines)

    hosts = [(2, "A"), (2, "B"), (4, "A, and B"), (4, "C"), (-1, "4`")]
    parasites = [(2, "a"), (2, "b"), (4, "2`"), (4, "c"), (-1, "4`")]
    text = (
        f"Best Timing:\nHost Tree:\n{tree(list(enumerate(hosts)))}"
        f"Parasite Tree:\n{tree(list(enumerate(parasites)))}\nBest Solution:\n"
        + block("a", "Tip", "A")
        + block("b", "Tip", "B")
        + block("2`", "Duplication", "(4`, A, and B)")
        + block("c", "Tip", "C")
        + block("4`", "Duplication", "(Dummy Root, 4`)")
        + "Cospeciation: 0\nDuplication: 2\nHost Switch: 0\nLoss: 4\nFailure to Diverge: 0\n"
    )
    assert equals(write("out", text), "((a@A,b@B)@X!,c@C)@Y!;")
    assert len(plr_tool.read(write("twice", text * 2))) == 2
    wrong = write("wrong", text.replace("Duplication: 2", "Duplication: 3"))
    assert "the totals are not those" in failure("inspect", wrong)
    several = write("several", text.replace("Host: A\n", "Host: A\nHost: B\n"))
    assert "on several hosts" in failure("inspect", several)


def test_empress_finds_its_own_among_parasite_trees_with_the_same_names(tmp_path):
    name = "empress/dtl.csv"
    main = copied(name, tmp_path)
    own = main.with_name("dtl.parasite.nwk")
    other = own.read_text().replace("pbra1", "?").replace("phot15", "pbra1").replace("?", "phot15")
    main.with_name("a.nwk").write_text(other)
    assert same(read_run(name, main), read_run(name))
    own.unlink()
    with pytest.raises(InputError):
        read_run(name, main)


def test_empress_takes_given_trees(write):
    folder = MORE / "empress"
    alone = write("dataset_1.dat", (folder / "dtl.csv").read_text())
    assert "parasite tree that eMPRess read" in failure("inspect", alone)
    options = ["-s", folder / "dtl.host.nwk", "--labels-from", folder / "dtl.parasite.nwk"]
    assert distances(alone, folder / "dtl.csv", *options) == [0]


@pytest.mark.parametrize("seed", range(8))
def test_asymmetrees_json_is_its_own_history(tmp_path, seed):
    from asymmetree import treeevolve

    random.seed(seed)
    np.random.seed(seed)
    species = treeevolve.species_tree_n(6, model="BDP", birth_rate=2, death_rate=0.8)
    rates = {"dupl_rate": 0.6, "loss_rate": 0.3, "hgt_rate": 0.5, "gc_rate": 0.3}
    full = treeevolve.dated_gene_tree(
        species, **rates, replace_prob=0.3, dupl_polytomy=0.5, prohibit_extinction="per_species"
    )
    treeevolve.species_tree_n(6).serialize(str(tmp_path / "another.json"))
    species.serialize(str(tmp_path / "s.json"))
    full.serialize(str(tmp_path / "g.json"))
    treeevolve.prune_losses(full).serialize(str(tmp_path / "p.json"))
    (ours,), (pruned,) = (plr_tool.read(tmp_path / name) for name in ("g.json", "p.json"))
    living = {str(leaf.label) for leaf in full.leaves() if leaf.event == "S" and leaf.tstamp == 0}
    assert set(ours.genes) == living
    assert same([ours, ours], [pruned, plr_tool.from_asymmetree(full, species)])
    (row,) = rows(run("inspect", tmp_path / "g.json").stdout)
    assert int(row["losses"]) == len(list(full.leaves())) - len(living)


def test_a_deep_asymmetree_ladder(write):
    def node(label, event, age):
        return json.dumps({"label": label, "event": event, "reconc": "A", "tstamp": age})

    steps = (
        f'{node(-k, "D", 1)[:-1]}, "_child0": {node(k, "S", 0)}, "_child1": '
        for k in range(1, 3000)
    )
    ladder = write("ladder.json", "".join(steps) + node("{last}", "S", 0) + "}" * 2999)
    (tree,) = plr_tool.read(ladder, write("s", SPECIES))
    assert len(tree.genes) == 3000 and "{last}" in tree.genes


def orthofinder(write, tree, *duplications):
    header = "Orthogroup\tSpecies Tree Node\tGene Tree Node\tSupport\tType\tGenes 1\tGenes 2\r\n"
    write("run/Gene_Duplication_Events/Duplications.tsv", header + "".join(duplications))
    write("run/Species_Tree/SpeciesTree_rooted_node_labels.txt", "((A,B)N1,C)N0;")
    return write("run/Resolved_Gene_Trees/OG0000007_tree.txt", tree)


def test_orthofinder_with_a_duplicated_polytomy(write, equals):
    row = "OG0000007\tA\tn1\t1.0\tTerminal\tA_1, A_2, A_3\t\r\n"
    main = orthofinder(write, "((A_1,A_2,A_3)n1,C_1)n0;", row)
    assert equals(main, "((A_1@A,A_2@A,A_3@A)@A!,C_1@C)@Y;")


def test_orthofinder_without_species_in_its_names(write, equals):
    main = orthofinder(write, "((p,q_1)n1,r)n0;")
    assert "begins with no species" in failure("inspect", main)
    write("run/Orthogroups/Orthogroups.tsv", "Orthogroup\tA\tB\tC\nOG0000007\tp\tq:1\tr\n")
    assert equals(main, "((p@A,q_1@B)@X,r@C)@Y;")


def phyloxml(clades):
    return f'<phyloxml xmlns="http://www.phyloxml.org"><phylogeny>{clades}</phylogeny></phyloxml>'


def test_ensembls_phyloxml(write, equals):
    def gene(name, genome):
        return (
            f"<clade><name>{name}</name><taxonomy><id>1</id><scientific_name>Mus musculus"
            "</scientific_name></taxonomy><sequence><name>symbol</name></sequence>"
            f'<property ref="Compara:genome_db_name">{genome}</property></clade>'
        )

    taxon = "<taxonomy><scientific_name>Murinae</scientific_name></taxonomy>"
    event = "<events><type>speciation_or_duplication</type><duplications>1</duplications></events>"
    pair = f"<clade>{taxon}{gene('a', 'A')}{gene('b', 'B')}</clade>"
    assert equals(write("e.xml", phyloxml(pair)), "(a@A,b@B)@X;")
    text = phyloxml(f"<clade>{taxon}{event}{pair}{gene('c', 'C')}</clade>")
    assert equals(write("e.xml", text), "((a@A,b@B)@X,c@C)@Y!;")


def test_phyloxml_species_by_code_and_genes_by_sequence(write, equals):
    genes = "".join(
        f"<clade><taxonomy><code>{name.upper()}</code><scientific_name>Sp. {name}</scientific_name>"
        f"</taxonomy><sequence><name>{name}</name></sequence></clade>"
        for name in "ab"
    )
    top = "<taxonomy><code>Y</code></taxonomy><events><duplications>1</duplications></events>"
    assert equals(write("g.xml", phyloxml(f"<clade>{top}{genes}</clade>")), "(a@A,b@B)@Y!;")


def orthoxml(groups):
    species = "".join(
        f'<species name="{name[0].upper()}"><database><genes><gene id="{name}" protId="{name}"/>'
        "</genes></database></species>"
        for name in ("a", "a2", "b", "c")
    )
    groups = re.sub(r"@(\w+)", r'<property name="TaxRange" value="\1"/>', groups)
    groups = re.sub(r"#(\w+)", r'<geneRef id="\1"/>', groups)
    for mark, tag in zip(
        "()[]", ["orthologGroup", "/orthologGroup", "paralogGroup", "/paralogGroup"], strict=True
    ):
        groups = groups.replace(mark, f"<{tag}>")
    return (
        f'<orthoXML xmlns="http://orthoXML.org/2011/">{species}<groups>{groups}</groups></orthoXML>'
    )


def test_older_orthoxml_has_levels_and_no_taxonomy(write, equals):
    hogs = write("hogs", orthoxml("(@Y [(@X #a) (@X #a2)] #c)"))
    assert equals(hogs, "((a@A,a2@A)@X!,c@C)@Y;")
    assert "no nested groups" in failure("inspect", write("flat", orthoxml("(#a #b #c)")))


def test_deep_orthoxml(write, equals):
    assert equals(write("deep", orthoxml("(@X " * 3000 + "#a #b" + ")" * 3000)), "(a@A,b@B)@X;")


def test_decostar_with_transfers_equals_its_recphyloxml(write):
    def clade(events, *children, name=""):
        return (
            f"<clade><name>{name}</name><eventsRec>{events}</eventsRec>{''.join(children)}</clade>"
        )

    def gene(name, species, arrives=""):
        back = f'<transferBack destinationSpecies="{arrives}"/>' if arrives else ""
        return clade(f'{back}<leaf speciesLocation="{species}"/>', name=name)

    write("speciesTree.newick", "((A@0,B@1)2,C@3)4;")
    outside = clade("<bifurcationOut/>", gene("x|b", 1, arrives=1), gene("c", 3, arrives=3))
    xml = clade('<speciationOut speciesLocation="0"/>', gene("a", 0), outside)
    inputs = [
        write("r.xml", f"<recGeneTree><phylogeny>{xml}</phylogeny></recGeneTree>"),
        write(
            "reconciliations.newick",
            ">family 0\n((a|Extant|0|0)1|Null|0|1,(((x|b|Extant|1|0)3|Reception|1|0)6|Null|-1|1,"
            "(c|Extant|3|0)4|Reception|3|0)2|BifOut|-1|1)0|SpeOut|0|1;\n",
        ),
    ]
    species = ["-s", inputs[0].with_name("speciesTree.newick")]
    assert distances(*inputs, *species) == [0]
    ours, theirs = (run("convert", file, *species, "--to", "nhx").stdout for file in inputs)
    assert re.findall(r"H=[^:\]]*", ours) == re.findall(r"H=[^:\]]*", theirs) != []


def test_decostar_with_its_losses_hidden(tmp_path):
    main = copied("decostar/reconciliations.newick", tmp_path)
    whole = run("convert", main, "--to", "recphyloxml").stdout
    main.write_text(main.read_text().replace(",Bb|Loss|1|3", ""))
    assert whole.count('<loss speciesLocation="Bb"/>') == 1
    assert (
        run("convert", main, "--to", "recphyloxml").stdout.count('<loss speciesLocation="Bb"') == 1
    )


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("dlcoal/sim.locus.recon", "dlcoal/sim.locus.recon"),
        ("simphy/dtl/1/l_trees.trees", "simphy/dtl/1/1.mapsl"),
        (
            "orthofinder/v3/Resolved_Gene_Trees",
            "orthofinder/v3/Gene_Duplication_Events/Duplications.tsv",
        ),
    ],
)
def test_a_runs_table_after_a_spreadsheet(tmp_path, name, table, delimiter):
    main = copied(name, tmp_path)
    cells = [line.split("\t") for line in (MORE / table).read_text().splitlines()]
    with (tmp_path / table).open("w", newline="") as saved:
        csv.writer(saved, delimiter=delimiter, quoting=csv.QUOTE_ALL).writerows(cells)
    assert same(read_run(name, main), read_run(name))
