"""Small files written for these tests, in each producer's manner, on ((A,B)X,C)Y."""

import pytest
from running import failure, rows, run

import plr_tool

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
ALE_HEAD = "#ALEml{} using ALE v1.0\n\nS:\t((A:1,B:1)3:1,C:2)4;\n\n1 reconciled G-s:\n\n"


@pytest.fixture
def species(write):
    return write("species.nwk", "((A,B)X,C)Y;")


@pytest.fixture
def nodes(write, species):
    """The inner nodes of a file's tree in postorder, as event@species."""

    def read(text, **options):
        (tree,) = plr_tool.read(write("input", text), species, **options)
        names = tree.species_tree.labels
        return " ".join(
            f"{'-SDT'[e]}@{names[s]}" for e, s in zip(tree.event, tree.species, strict=True) if e
        )

    return read


def tagged(text):
    return text.replace("[", "[&&NHX:")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # On the splitting node, below a duplication in the donor
        ("((a[S=A],c[S=C])[S=A:H=Y@A@C],a2[S=A])[S=A:D=Y];", "T@A D@A"),
        # On the child, which is itself a duplication
        ("((c[S=C],c2[S=C])[S=C:D=Y:H=Y@A@C],a[S=A])[S=A];", "D@C T@A"),
        ("((a[S=A],c[S=C:H=Y@A@C])[S=A],b[S=B])[S=X];", "T@A S@X"),
        # With no species in the tag
        ("((a[S=A],c[S=C])[S=A:H=Y],b[S=B])[S=X];", "T@A S@X"),
        ("((c[S=C],c2[S=C])[S=C:D=Y:H=Y],a[S=A])[S=A];", "D@C T@A"),
        # Not marked at all
        ("((a[S=A],c[S=C])[S=A],b[S=B])[S=X];", "T@A S@X"),
        ("((a[S=A],c[S=C])[S=A:D=N],b[S=B])[S=X:D=N];", "S@A S@X"),
        # Treerecs, PHYLDOG, ETE, TreeBeST, Ensembl's dubious duplication
        (
            "> family 1 tree 1 (total cost = 2)\n((a[S=A:D=N:ND=0],b[S=B:D=N:ND=1])[S=0:D=N:ND=2],c[S=C:D=N:ND=3])[S=1:D=N:ND=4];",
            "S@X S@Y",
        ),
        (
            "((a[Ev=S:S=3:ND=0],b[Ev=S:S=4:ND=1])[Ev=D:S=1:ND=2],c[Ev=S:S=2:ND=3])[Ev=S:S=0:ND=4];",
            "D@X S@Y",
        ),
        (
            "((a[species=A],B[evoltype=L:species=B])[evoltype=L:species=X],(a2[species=A],b[species=B])[evoltype=S:species=X])[evoltype=D:species=];",
            "S@X D@X",
        ),
        ("(a[S=A:E=$-B],c[S=C])[S=Chordata:D=N];", "S@Y"),
        ("(a[D=N:T=A],b[D=N:T=B])[DD=Y:T=9];", "D@X"),
    ],
)
def test_nhx(nodes, text, expected):
    assert nodes(tagged(text)) == expected


def test_a_transfer_tag_that_fits_both_ways_needs_from(nodes, write, species):
    text = tagged("((c[S=C],b[S=B])[S=C:H=Y],a[S=A])[S=A];")
    path = write("both.nhx", text)
    message = failure("inspect", path, "-s", species)
    assert "fits both" in message and f"--from '{path}=generax'" in message
    assert nodes(text, format="generax") == "T@C S@A"
    assert (
        rows(run("inspect", path, "-s", species, "--from", f"{path}=generax").stdout)[0]["format"]
        == "generax"
    )
    assert nodes(text, format="notung-nhx") == "S@C T@A"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ALE_HEAD.format("_undated") + "(A_1,C_1).T@A->C.3:0;", "T@A"),
        (ALE_HEAD.format("_undated") + "(A_1.3,C_1).4:0;", "S@Y"),
        (ALE_HEAD.format("") + "(A_1,C_1@0|C).3T@0|A:0;", "T@A"),
        (ALE_HEAD.format("") + "((A_1@0|A,B_1@0|B)T@1|-1,C_1)T@1|C:0;", "T@C T@C"),
        ("(A_1,C_1).X.T@A->C;", "T@A"),
        ("(A_1,C_1).T@A->C.X;", "T@A"),
        ("((A_1,B_1).X,A_2).Y.D@X;", "S@X D@X"),
    ],
)
def test_ale_and_alerax_put_a_nodes_own_event_at_different_ends(nodes, text, expected):
    assert nodes(text) == expected


def test_ale_keeps_a_version_number_in_a_genes_name(write):
    path = write("f", ALE_HEAD.format("_undated") + "((A_x.3,B_y.1).3,(A_z.4.3,C_w).4).T@3->4:0;")
    assert plr_tool.read(path)[0].genes == ("A_x.3", "B_y.1", "A_z.4", "C_w")


def test_alerax_species_may_hold_dots(write):
    species = write("s", "((E.coli,S.enterica)Entero.1,B.sub)Root;")
    (tree,) = plr_tool.read(write("f", "(E.coli_1,E.coli_2).Entero.1.D@E.coli;"), species)
    assert tree.species_tree.labels[tree.species[-1]] == "E.coli"


@pytest.mark.parametrize("mark", ["", "&&NHX:"])
def test_parles_table_of_trees(nodes, mark):
    tree = f"((a,b)x[{mark}event=S],c)y[{mark}event=D];"
    assert nodes(f"tree\tmu\n{tree}\ta:A,b:B,c:C,x:X,y:Y\n") == "S@X D@Y"


def test_the_old_xml_dialect_and_an_unsampled_lineage(nodes):
    def leaf(name, species):
        events = f'<transferBack destinationSpecies="{species}"/><leaf speciesLocation="{species}" geneName="{name}"/>'
        return f"<clade><name>30</name><eventsRec>{events}</eventsRec></clade>"

    events = '<speciationLoss speciesLocation="Y"/><speciationOutLoss speciesLocation="X"/><bifurcationOut/>'
    text = f"<recGeneTree><phylogeny><clade><eventsRec>{events}</eventsRec>{leaf('a', 'A')}{leaf('c', 'C')}</clade></phylogeny></recGeneTree>"
    assert nodes(text) == "T@X"


def test_zombis_extinct_species_are_dropped(write):
    def clade(name, tag, species, children=""):
        return f'<clade><name>{name}</name><eventsRec><{tag} speciesLocation="{species}"/></eventsRec>{children}</clade>'

    # The donor E died out, so the transfer climbs to its parent, which has only A left.
    tree = clade(
        "E_1",
        "T",
        "E",
        clade("C_2", "P", "C")
        + clade("E_3", "T", "E", clade("B_4", "P", "B") + clade("E_5", "loss", "E")),
    )
    write("T/CompleteTree.nwk", "(((A,E)n3,B)n1,C)Root;")
    write("T/ExtantTree.nwk", "((A,B)n1,C)Root;")
    path = write(
        "G/Gene_trees/1_rec.xml", f"<recGeneTree><phylogeny>{tree}</phylogeny></recGeneTree>"
    )
    (row,) = rows(run("compare", path, path, "--nodes", "-").stdout)[:1]
    assert (row["event"], row["species"], row["genes"]) == ("transfer", "A", "2")


SPECIES_TREES = {
    "nhx": "((A[&&NHX:S=A],[&&NHX:S=B])[&&NHX:S=X],C)Y;",
    "quoted": "[&R] (('A':1,B:1)'X':1,\n C:2)Y",
    "unary root": "(((A,B)X,C)Y)origin;",
    "treebest": "((A*-1.ant,B-*2)X-3,C*)Y-4;",
    "nexus": "#NEXUS\nbegin trees;\n translate 1 A, 2 B, 3 C;\n tree t = [&R] ((1,2)X,3)Y;\nend;\n",
    "phyloxml": '<phyloxml xmlns="http://www.phyloxml.org"><phylogeny><clade><name>Y</name><clade><name>X</name>'
    "<clade><name>A</name></clade><clade><taxonomy><scientific_name>B</scientific_name></taxonomy></clade>"
    "</clade><clade><name>C</name></clade></clade></phylogeny></phyloxml>",
}


@pytest.mark.parametrize("kind", [*SPECIES_TREES, "nexml"])
def test_species_tree_formats(write, kind):
    import dendropy

    nexml = dendropy.Tree.get(data="[&R] ((A,B)X,C)Y;", schema="newick").as_string("nexml")
    tree = plr_tool.read_species(write("tree", SPECIES_TREES.get(kind, nexml))).living
    assert (tree.labels, tree.parent.tolist()) == (tuple("ABXCY"), [2, 2, 4, 4, -1])


def test_a_label_that_only_a_duplication_has_is_not_guessed(write):
    genes = write("g.nhx", "(a[&&NHX:S=A],b[&&NHX:S=B])[&&NHX:S=root:D=Y];")
    assert "'root' is not in" in failure("inspect", genes, "-s", write("s", "((A,B),C);"))


def test_treerecs_numbers_that_raise_a_duplication_are_refused(write):
    genes = write("g", "(a[&&NHX:D=N:S=A:ND=0],b[&&NHX:D=N:S=B:ND=1])[&&NHX:D=Y:S=1:ND=2];")
    right, other = write("right", "((D,E),((A,B),C));"), write("other", "(((A,B),C),(D,E));")
    assert "order of children" in failure("inspect", genes, "-s", other)
    assert run("inspect", genes, "-s", right).stderr == ""
