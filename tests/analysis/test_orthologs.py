import random
import re
from collections import Counter
from dataclasses import dataclass
from itertools import combinations

import naive
import pyham
import pytest
from running import DATA, failure, rows, run

import plr_tool
from plr_tool.analysis.orthologs import results
from plr_tool.measures.relations import moved_branches

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
RELATIONS = ("ortholog", "paralog", "xenolog")
ALE = DATA / "posterior/ale"


@dataclass(eq=False)
class Step(naive.Node):
    """A node of a whole history. Its species is None in an unsampled lineage."""

    moved: bool = False  # by a transfer, on the branch above it


def random_history(rng, species, genes):
    """With polytomies, transfers with a loss, lost transfers and unsampled lineages."""

    def lost(place):
        return Step("loss", [], "loss", place)

    def moved(step):
        step.moved = True
        return step

    def down(place, step):
        """A lineage from the start of a species' branch to the step."""
        way = step.species.ancestors()
        if place not in way or rng.random() < 0.08:
            return Step("", [lost(place), landed(place, step)], "T", place)
        if rng.random() < 0.05:
            elsewhere = rng.choice([one for one in species.nodes() if one is not place])
            return Step("", [down(place, step), moved(lost(elsewhere))], "T", place)
        if place is step.species:
            return step
        sides = [down(one, step) if one in way else lost(one) for one in place.children]
        return Step("", sides, "S", place)

    def landed(donor, step):
        places = [one for one in step.species.ancestors() if one is not donor]
        return moved(down(rng.choice(places or species.leaves()), step))

    def make(steps):
        lowest, choice = naive.lca([step.species for step in steps]), rng.random()
        if choice < 0.15 and len(steps) == 2:
            donor = steps[0].species
            return Step("", [down(donor, steps[0]), landed(donor, steps[1])], "T", donor)
        if choice < 0.3 and len(steps) == 2:
            outside = moved(Step("", [landed(None, step) for step in steps], "out"))
            return Step("", [lost(lowest), outside], "T", lowest)
        sides = {
            up: step for step in steps for up in step.species.ancestors() if up.parent is lowest
        }
        if choice < 0.9 and len(sides) == len(steps):
            children = [down(up, sides[up]) if up in sides else lost(up) for up in lowest.children]
            return Step("", children, "S", lowest)
        return Step("", [down(lowest, step) for step in steps], "D", lowest)

    # Neighbours in the species tree are joined more often than at random, which gives speciations.
    steps = [Step(name, species=home) for name, home in genes.items()]
    steps.sort(key=lambda step: species.nodes().index(step.species))
    while len(steps) > 1:
        first = rng.randrange(len(steps) - 1)
        stop = first + rng.choice([2, 2, 2, 3])
        steps[first:stop] = [make(steps[first:stop])]
    return down(rng.choice(steps[0].species.ancestors()), steps[0])


def recphyloxml(species, histories):
    tags = {"extant": "leaf", "S": "speciation", "D": "duplication", "T": "branchingOut"}

    def species_clade(node):
        return (
            f"<clade><name>{node.name}</name>{''.join(map(species_clade, node.children))}</clade>"
        )

    def clade(step):
        events = "<bifurcationOut/>"
        if step.species:
            back = f'<transferBack destinationSpecies="{step.species.name}"/>' * step.moved
            events = (
                f'{back}<{tags.get(step.event, "loss")} speciesLocation="{step.species.name}"/>'
            )
        below = "".join(map(clade, step.children))
        return f"<clade><name>{step.name}</name><eventsRec>{events}</eventsRec>{below}</clade>"

    trees = (f"<recGeneTree><phylogeny>{clade(one)}</phylogeny></recGeneTree>" for one in histories)
    return f"<recPhylo><spTree><phylogeny>{species_clade(species)}</phylogeny></spTree>{''.join(trees)}</recPhylo>"


def living(step):
    return {leaf.name: leaf for leaf in step.leaves() if leaf.event == "extant"}


def is_moved(gene, since):
    way = gene.ancestors()
    return any(step.moved for step in way[: way.index(since)])


def naive_relation(a, b):
    joint = naive.lca([a, b])
    if is_moved(a, joint) or is_moved(b, joint) or joint.event not in "SD":
        return "xenolog"
    return "ortholog" if joint.event == "S" else "paralog"


def naive_groups(history):
    groups = {
        (step.species.name, tuple(sorted(name for name, gene in living(step).items() if not is_moved(gene, step))))
        for step in history.nodes()
        if step.event == "S"
    }  # fmt: skip
    return {(ancestor, genes) for ancestor, genes in groups if genes}


def random_methods(seed, write):
    """The species tree's file, each method's file, and every history with its weight."""
    rng = random.Random(seed)
    species = naive.random_species(rng, rng.randint(2, 7), polytomies=seed % 2)
    genes = naive.random_genes(rng, species, rng.randint(2, 9))
    pool = [random_history(rng, species, genes) for _ in range(3)]
    methods = [rng.choices(pool, k=rng.randint(1, 4)) for _ in range(rng.randint(1, 3))]
    files = [write(f"m{k}/f.xml", recphyloxml(species, own)) for k, own in enumerate(methods)]
    weighted = [(one, 1 / len(own) / len(methods)) for own in methods for one in own]
    return write("s.nwk", naive.species_newick(species)), [one.parent for one in files], weighted


def groups_in(table):
    return {(row["ancestor"], tuple(row["gene_names"].split(","))): row["support"] for row in table}


@pytest.mark.parametrize("seed", range(60))
def test_weights_and_supports_are_those_of_the_definition(seed, write):
    species, methods, weighted = random_methods(seed, write)
    found = plr_tool.orthologs(methods, species)
    genes = living(weighted[0][0])
    assert [(row["gene_1"], row["gene_2"]) for row in found.pairs] == [
        *combinations(sorted(genes), 2)
    ]
    for row in found.pairs:
        expected = Counter()
        for history, weight in weighted:
            own = living(history)
            expected[naive_relation(own[row["gene_1"]], own[row["gene_2"]])] += weight
        assert [row[one + "s"] for one in RELATIONS] == pytest.approx([expected[one] for one in RELATIONS])  # fmt: skip
        assert expected[row["relation"]] == pytest.approx(max(expected.values()))
        assert [row["species_1"], row["species_2"]] == [
            genes[row[one]].species.name for one in ("gene_1", "gene_2")
        ]
    for group, support in groups_in(found.groups).items():
        backing = [weight for history, weight in weighted if group in naive_groups(history)]
        assert support == pytest.approx(sum(backing))
    check_groups_are_apart(found.groups)


def check_groups_are_apart(table):
    uses = Counter(
        (row["family"], row["ancestor"], gene)
        for row in table
        for gene in row["gene_names"].split(",")
    )
    assert set(uses.values()) <= {1}
    assert sum(int(row["genes"]) for row in table) == len(uses)


@pytest.mark.parametrize("seed", range(40))
def test_one_history_has_its_own_groups_and_moved_branches(seed, write):
    rng = random.Random(seed)
    species = naive.random_species(rng, rng.randint(2, 8), polytomies=seed % 2)
    history = random_history(rng, species, naive.random_genes(rng, species, rng.randint(1, 12)))
    tree_file = write("s.nwk", naive.species_newick(species))
    file = write("f.xml", recphyloxml(species, [history] * rng.choice([1, 2])))
    groups = groups_in(plr_tool.orthologs(file, tree_file).groups)
    assert groups == dict.fromkeys(naive_groups(history), 1)

    tree, genes = plr_tool.read(file, tree_file)[0], living(history)
    steps = [
        naive.lca([genes[tree.names[leaf]] for leaf in tree.leaves if tree.contains(node, leaf)])
        for node in range(tree.size)
    ]
    expected = [is_moved(step, steps[up]) for step, up in zip(steps, tree.parent, strict=True)]
    assert moved_branches(tree).tolist() == expected


def test_relations_equal_notungs_tables(corpus):
    folder, expected = corpus / "runs/notung-homologs", {}
    for table in folder.glob("*.homologs.txt"):
        header, *lines = table.read_text().split("\n\n")[1].splitlines()
        for gene, *codes in (line.split() for line in lines):
            for other, code in zip(header.split(), codes, strict=True):
                relation = {"O": "ortholog", "P": "paralog"}.get(code, "xenolog")
                if gene < other:
                    expected[table.name[:6], gene, other] = relation
    found = {
        (row["family"], row["gene_1"], row["gene_2"]): row["relation"]
        for row in rows(run("orthologs", folder).stdout)
    }
    assert len(expected) == 3001
    assert found == expected


def relations(*arguments):
    table = rows(run("orthologs", *arguments).stdout)
    return {(row["gene_1"], row["gene_2"]): row["relation"] for row in table}


def test_a_transfer_that_a_file_only_implies_makes_xenologs(write):
    # The duplication's second copy is in C, so it was transferred and lost in A.
    tree = "((a[&&NHX:S=A],c[&&NHX:S=C])[&&NHX:S=A:D=Y],d[&&NHX:S=D])[&&NHX:S=A:H=Y@A@D];"
    found = relations(write("f.nhx", tree), "-s", write("s.nwk", "((A,B)X,(C,D)Y)R;"))
    assert set(found.values()) == {"xenolog"}


def test_a_transfer_counts_although_the_species_tree_lacks_its_donor(write):
    a, b, c, e = (naive.Node(name) for name in "ABCE")
    y = naive.Node("Y", [b, e])
    x = naive.Node("X", [a, y])
    species = naive.Node("R", [x, c])
    back = Step("", [Step("", [], "loss", e), Step("b", species=b, moved=True)], "T", e)
    by_way_of_e = Step("", [Step("", [], "loss", b), back], "S", y)
    history = Step("", [Step("a", species=a), by_way_of_e], "S", x)
    file = write("f.xml", recphyloxml(species, [history]))
    assert relations(file, "-s", write("s.nwk", "((A,B)X,C)R;")) == {("a", "b"): "xenolog"}


@pytest.mark.parametrize(
    ("left", "expected"),
    [
        ("a1[&&NHX:S=A]", ["a1,b1"]),
        ("(a1[&&NHX:S=A],(a2[&&NHX:S=A],a3[&&NHX:S=A])[&&NHX:S=A:D=Y])[&&NHX:S=X:D=Y]", ["a1", "a2,a3,b1"]),
    ],
)  # fmt: skip
def test_a_speciation_that_conflicts_with_the_species_tree_adds_no_group(left, expected, write):
    speciation = "[&&NHX:S=R:D=N]"
    tree = (
        f"(({left},c[&&NHX:S=C]){speciation},(b1[&&NHX:S=B],d[&&NHX:S=D]){speciation}){speciation};"
    )
    found = plr_tool.orthologs(write("f.nhx", tree), write("s.nwk", "((A,B)X,(C,D)Y)R;"))
    assert [row["gene_names"] for row in found.groups if row["ancestor"] == "X"] == expected
    assert [row["ancestor"] for row in found.groups] == ["R", *"X" * len(expected), "Y"]
    assert found.groups["group"] == [1, *range(1, len(expected) + 1), 1]


def check_against_pyham(tmp_path, source, species=None):
    given = ["-s", species] if species else []
    run("convert", source, *given, "--to", "orthoxml", "-o", tmp_path / "ours.orthoxml")
    ham = pyham.Ham(hog_file=str(tmp_path / "ours.orthoxml"), use_internal_name=True)
    theirs = [
        ",".join(sorted(gene.prot_id for gene in group.get_all_descendant_genes()))
        for ancestor in ham.get_list_ancestral_genomes()
        for group in ancestor.genes
    ]
    assert sorted(plr_tool.orthologs(source, species).groups["gene_names"]) == sorted(theirs)


@pytest.mark.parametrize("name", ["orthofinder-fungi", "orthofinder-viruses", "fastoma"])
def test_pyham_finds_the_same_groups_in_our_orthoxml(name, corpus, tmp_path):
    check_against_pyham(tmp_path, corpus / "runs" / name)


@pytest.mark.parametrize("seed", range(15))
def test_so_it_does_where_speciations_conflict_with_the_species_tree(seed, write, tmp_path):
    rng = random.Random(seed)
    species = naive.random_species(rng, 8, polytomies=seed % 2)
    tree = naive.random_reconciliation(rng, species, naive.random_genes(rng, species, 16))
    for node in tree.nodes():
        homes = [{leaf.species for leaf in child.leaves()} for child in node.children]
        if homes and not set.intersection(*homes):
            node.event = "S"
    files = write("f.nhx", naive.nhx(tree)), write("s.nwk", naive.species_newick(species))
    check_against_pyham(tmp_path, *files)


def test_the_groups_are_those_of_the_written_consensus(tmp_path):
    run("consensus", ALE, "-o", tmp_path / "consensus.nhx")
    own, written = (plr_tool.orthologs(one).groups for one in (ALE, tmp_path / "consensus.nhx"))
    assert own["gene_names"] == written["gene_names"]
    assert min(own["support"]) < 0.5


@pytest.mark.parametrize("name", ["orthofinder-fungi", "alerax", "ranger-virus-genes"])
def test_a_gene_is_in_at_most_one_group_of_an_ancestor(name, corpus):
    table = rows(run("orthologs", corpus / "runs" / name, "--groups", "-").stdout)
    assert table
    check_groups_are_apart(table)


def test_the_command_writes_the_functions_tables_however_it_splits_them(tmp_path, monkeypatch):
    found = plr_tool.orthologs(ALE)
    pairs, groups = str(found.pairs), str(found.groups)
    assert pairs.startswith("family\tgene_1\tgene_2\tspecies_1\tspecies_2\trelation\torthologs\tparalogs\txenologs\n")  # fmt: skip
    assert groups.startswith("family\tancestor\tgroup\tgenes\tgene_names\tsupport\n")
    monkeypatch.setattr(results, "_PAIRS_AT_ONCE", 50)
    assert run("orthologs", ALE, "--threads", 2).stdout == pairs
    assert run("orthologs", ALE, "--groups", tmp_path / "groups").stdout == ""
    assert (tmp_path / "groups").read_text() == groups


def test_between_and_at_keep_their_rows():
    whole = plr_tool.orthologs(ALE)
    b, a = max(Counter((row["species_1"], row["species_2"]) for row in whole.pairs if row["species_1"] != row["species_2"]))  # fmt: skip
    turned = [
        row | {"gene_1": row["gene_2"], "gene_2": row["gene_1"], "species_1": a, "species_2": b}
        for row in whole.pairs
        if (row["species_1"], row["species_2"]) == (b, a)
    ]
    between = plr_tool.orthologs(ALE, between=(a, b)).pairs
    assert sorted(map(str, between)) == sorted(map(str, turned))
    within = [row for row in whole.pairs if row["species_1"] == row["species_2"]]
    one = within[0]["species_1"]
    assert plr_tool.orthologs(ALE, between=(one, one.upper())).pairs == [
        row for row in within if row["species_1"] == one
    ]
    ancestor = whole.groups[3]["ancestor"]
    assert plr_tool.orthologs(ALE, at=ancestor).groups == [
        row for row in whole.groups if row["ancestor"] == ancestor
    ]


def test_at_takes_any_name_of_an_ancestor(write):
    tree = "((a[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=X:D=N],c[&&NHX:S=C])[&&NHX:S=R:D=N];"
    files = write("f.nhx", tree), write("s.nwk", "((A,B)X,C)R;")
    assert plr_tool.orthologs(*files, at="X").groups["gene_names"] == ["a,b"]
    (own_root,) = re.findall(r"^S:.*\)(\d+)", min(ALE.glob("*.uml_rec")).read_text(), re.MULTILINE)
    by_tag = plr_tool.orthologs(ALE, at="A1").groups
    (shown,) = set(by_tag["ancestor"])
    assert plr_tool.orthologs(ALE, at=[own_root, f"node {own_root}", shown]).groups == by_tag


def test_a_label_that_files_give_to_different_ancestors_is_refused(write):
    def family(name, first, second):
        def pair(x, y, label):
            return f"({x}{name}[&&NHX:S={x}],{y}{name}[&&NHX:S={y}])n{label}g[&&NHX:S=n{label}:D=N]"

        genes = f"({pair('A', 'B', first)},{pair('C', 'D', second)})r[&&NHX:S=n9:D=N];"
        species = f"[&&NOTUNG-SPECIES-TREE((A,B)n{first},(C,D)n{second})n9]"
        return write(f"run/{name}.ntg", f"{genes}\n{species}\n").parent

    family("f", 1, 2)
    at = ["orthologs", family("g", 2, 1), "--groups", "-", "--at"]
    said = failure(*at, "n1")
    assert all(part in said for part in ("LCA(A,B) in ", "f.ntg", "LCA(C,D) in ", "g.ntg"))
    for arguments, genes in [
        (["n1", "--family", "f"], ["Af,Bf"]),
        (["n1", "--family", "g"], ["Cg,Dg"]),
        (["n9", "--family", "g"], ["Ag,Bg,Cg,Dg"]),
        (["LCA(D, c)"], ["Cf,Df", "Cg,Dg"]),
        (["LCA(C,B)"], ["Af,Bf,Cf,Df", "Ag,Bg,Cg,Dg"]),
    ]:
        assert [row["gene_names"] for row in rows(run(*at, *arguments).stdout)] == genes
    assert "no species or ancestor" in failure(*at, "LCA(A,E)")


def test_only_a_sample_with_transfers_can_hide_one(write):
    # In the second, only a transfer with a loss brings a copy from X to its sister's side.
    tree = "((c1[&&NHX:S=C],c2[&&NHX:S=C])[&&NHX:S={}],a[&&NHX:S=A])[&&NHX:S={}];"
    trees = tree.format("C:D=Y", "R:D=N") + tree.format("R:D=N", "A:H=Y@A@R")
    pairs = plr_tool.orthologs(write("f.nhx", trees), write("s.nwk", "((A,B)X,C)R;")).pairs
    assert [pairs[-1][one + "s"] for one in RELATIONS] == [0, 0.5, 0.5]


def test_names_and_options_that_make_no_sense_are_refused():
    one = plr_tool.read_species(DATA / "posterior/species.nwk").species[0]
    assert "no living species 'Nobody'" in failure("orthologs", ALE, "--between", one, "Nobody")
    assert "Nobody" in failure("orthologs", ALE, "--groups", "-", "--at", "Nobody")
    assert "living species" in failure("orthologs", ALE, "--groups", "-", "--at", one)
    assert "--groups" in run("orthologs", ALE, "--at", "A1", status=2).stderr
    assert "-o" in run("orthologs", ALE, "--groups", "-", "--between", one, one, status=2).stderr


def test_other_genes_or_species_need_the_options_of_consensus(write):
    def trees(name, *homes):
        pairs = (f"(g[&&NHX:S={home}],h[&&NHX:S=C])[&&NHX:S=R:D=N]" for home in homes)
        return write(name, ";\n".join(pairs) + ";")

    species = ["-s", write("s.nwk", "((A,B)X,C)R;")]
    (row,) = rows(
        run("orthologs", trees("f.nhx", *"ABB"), *species, "--allow-leaf-mismatch").stdout
    )
    assert (row["species_1"], row["orthologs"]) == ("B", "1")
    more = "((g[&&NHX:S=A],k[&&NHX:S=A])[&&NHX:S=A:D=Y],h[&&NHX:S=C])[&&NHX:S=R:D=Y];"
    methods = [trees("one/f.nhx", "A").parent, write("two/f.nhx", more).parent, *species]
    assert "--shared-genes" in failure("orthologs", *methods)
    (row,) = rows(run("orthologs", *methods, "--shared-genes").stdout)
    assert list(row.values())[1:] == ["g", "h", "A", "C", "ortholog", "0.5", "0.5", "0"]


def test_names_stay_text_in_the_table(write):
    tree = "('=a\"1'[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=R:D=N];"
    result = run("orthologs", write("f.nhx", tree), "-s", write("s.nwk", "(A,B)R;"))
    assert rows(result.stdout)[0]["gene_1"] == "'=a\"1"
    assert "Note: 1 of 1 family had a single reconciliation" in result.stderr
