"""OrthoXML as programs write it, and ours as pyham and our own reader take it."""

import random
import re
from collections import Counter

import naive
import pyham
import pytest
from branch_tables import all_counts, case, counts
from running import DATA, distances, failure, rows, run

import plr_tool

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")
WITHOUT_TRANSFERS = [
    DATA / "more/orthofinder/v2/Resolved_Gene_Trees",  # with speciations that conflict
    DATA / "more/orthofinder/v3/Resolved_Gene_Trees",
    DATA / "more/orthoxml/fastoma.orthoxml",
    DATA / "fam30/dl/notung.ntg",
    case("W13") / "hogs.orthoxml",
]


def written(folder, *inputs, command="convert"):
    result = run(command, *inputs, "--to", "orthoxml", "-o", folder / "ours.orthoxml")
    return folder / "ours.orthoxml", result.stderr


def pyhams_groups(path):
    """How often each ancestor has a gene with just these descendants."""
    ham = pyham.Ham(hog_file=str(path), use_internal_name=True)
    return Counter(
        (genome.name, frozenset(gene.prot_id for gene in hog.get_all_descendant_genes()))
        for genome in ham.get_list_ancestral_genomes()
        for hog in genome.genes
    )


def naive_groups(species, tree):
    """An ancestor has a gene for each branch of the gene tree that crosses its speciation."""
    groups = Counter()
    for ancestor in (one for one in species.nodes() if one.children):
        clade = ancestor.nodes()
        for node in tree.nodes():
            is_after = node.species in clade and (node.species is not ancestor or node.event == "S")
            up = node.parent
            if up is None:
                began_before = node.species is ancestor
            else:
                began_before = ancestor in up.species.nodes() and (
                    up.species is not ancestor or up.event == "D"
                )
            if is_after and began_before:
                groups[ancestor.name, frozenset(leaf.name for leaf in node.leaves())] += 1
    return groups


def test_a_family_begins_at_its_stated_level(write):
    hogs = case("W13") / "hogs.orthoxml"
    without_taxonomy = write("old", re.sub(r'<taxonomy>.*| taxonId="\d"', "", hogs.read_text()))
    for inputs in ([hogs], [without_taxonomy, "-s", write("s", "((Ant,Bee)Bugs,Cod)Top;")]):
        result = run("events", *inputs)
        assert counts(result, "originations") == {"Top": 1}
        assert counts(result, "losses") == {"Cod": 1}


def test_fastomas_families_begin_where_its_file_says(corpus):
    result = run("events", corpus / "runs/fastoma/FastOMA_HOGs.orthoxml")
    stated = {"Hominidae": 16, "Simiiformes": 10, "Macaca": 6, "Homininae": 1, "Pan": 1}
    assert counts(result, "originations") == stated


@pytest.mark.parametrize(
    "dropped", ['<property name="description"[^>]*>', '<orthologGroup id="[23]".*']
)
def test_ensembls_pairs_are_refused_by_name(write, dropped):
    pairs = re.sub(dropped, "", (case("B8") / "homologies.orthoxml.xml").read_text())
    message = failure("events", write("pairs.xml", pairs), "-s", case("B8") / "species.nwk")
    assert "pairs of genes, as Ensembl's" in message and "no nested groups" in message


@pytest.mark.parametrize("seed", range(40))
def test_pyham_finds_the_groups_and_we_the_history(tmp_path, write, seed):
    rng = random.Random(seed)
    species = naive.random_species(rng, rng.randint(2, 8))
    genes = naive.random_genes(rng, species, rng.randint(1, 15))
    tree = naive.random_reconciliation(rng, species, genes)
    inputs = [write("tree.nhx", naive.nhx(tree)), "-s", write("s", naive.species_newick(species))]
    ours, said = written(tmp_path, *inputs)
    assert "cannot hold" not in said
    assert pyhams_groups(ours) == naive_groups(species, tree)
    assert all_counts(ours) == all_counts(*inputs)
    assert distances(ours, *inputs) == [0]


@pytest.mark.parametrize("source", WITHOUT_TRANSFERS, ids=lambda path: path.parent.name)
def test_runs_without_transfers_keep_their_counts_and_names(tmp_path, source):
    ours, _ = written(tmp_path, source)
    assert all_counts(ours) == all_counts(source)
    families = [
        {row["family"] for row in rows(run("events", one, "--per-family").stdout)}
        for one in (ours, source)
    ]
    assert families[0] == families[1]


@pytest.mark.parametrize(
    "name", ["orthofinder-fungi", "orthofinder-viruses", "fastoma", "decostar"]
)
def test_real_runs_keep_their_counts(corpus, tmp_path, name):
    ours, _ = written(tmp_path, corpus / "runs" / name)
    assert all_counts(ours) == all_counts(corpus / "runs" / name)


@pytest.mark.parametrize("name", ["orthofinder-fungi", "orthofinder-viruses", "notung-homologs"])
def test_pyham_finds_the_groups_of_plr_orthologs(corpus, tmp_path, name):
    ours, _ = written(tmp_path, corpus / "runs" / name)
    run("orthologs", ours, "--groups", tmp_path / "read-back")
    run("orthologs", corpus / "runs" / name, "--groups", tmp_path / "source")

    def groups(table):
        return Counter(frozenset(row["gene_names"].split(",")) for row in rows(tmp_path / table))

    found = Counter(genes for _, genes in pyhams_groups(ours).elements())
    assert found == groups("source") == groups("read-back")


@pytest.mark.parametrize("seed", range(60))
def test_the_counts_that_change_are_named(tmp_path, write, seed):
    rng = random.Random(seed)
    species = naive.random_species(rng, rng.randint(2, 8), polytomies=True)
    genes = naive.random_genes(rng, species, rng.randint(1, 12))
    tree = naive.random_reconciliation(rng, species, genes, transfers=seed % 2, polytomies=True)
    for node in tree.nodes():
        if node.event == "D" and node.species.children and rng.random() < 0.4:
            node.event = "S"
    inputs = [write("tree.nhx", naive.nhx(tree)), "-s", write("s", naive.species_newick(species))]
    ours, said = written(tmp_path, *inputs)
    before, after = all_counts(*inputs), all_counts(ours)
    named = re.search(r"will differ.*: (.*)", said)
    assert {key[-1] for key in before if before[key] != after[key]} == set(
        named[1].split(", ") if named else ()
    ) - {"presence"}


def test_a_moved_clade_is_a_group_of_its_own(tmp_path, write):
    moved = "(c[&&NHX:S=C],d[&&NHX:S=D])[&&NHX:S=CD]"
    tree = f"((a[&&NHX:S=A],{moved})[&&NHX:S=A:H=Y@A@CD],b[&&NHX:S=B])[&&NHX:S=AB];"
    ours, said = written(tmp_path, write("fam.nhx", tree), "-s", write("s", "((A,B)AB,(C,D)CD)R;"))
    assert "a clade that a transfer moved is written as a group of its own" in said
    assert pyhams_groups(ours) == {("AB", frozenset("ab")): 1, ("CD", frozenset("cd")): 1}
    assert [one.history.family for one in plr_tool.read(ours)] == ["fam", "fam/2"]


@pytest.mark.parametrize("name", ["ranger.txt", "eccetera.recPhyloXML", "notung.ntg"])
def test_every_gene_of_a_run_with_transfers_is_written_once(tmp_path, name):
    ours, _ = written(tmp_path, DATA / "fam30/dtl" / name)
    (source,) = plr_tool.read(DATA / "fam30/dtl" / name)
    assert sorted(gene for one in plr_tool.read(ours) for gene in one.genes) == sorted(source.genes)
    assert max(pyhams_groups(ours).values()) == 1


def test_lost_lineages_are_said_to_be_dropped(tmp_path, write):
    tree = "(a[&&NHX:S=A],(b[&&NHX:S=B],B*LOST[&&NHX:S=B])[&&NHX:S=B:D=Y])[&&NHX:S=AB];"
    _, said = written(tmp_path, write("fam.nhx", tree), "-s", write("s", "(A,B)AB;"))
    assert "lineages that left no living gene" in said


def test_samples_are_refused_and_their_consensus_written(tmp_path):
    samples = min((DATA / "posterior").rglob("*.uml_rec*"))
    assert "plr consensus --to orthoxml" in failure("convert", samples, "--to", "orthoxml")
    ours, _ = written(tmp_path, samples, command="consensus")
    genes = sorted(gene for one in plr_tool.read(ours) for gene in one.genes)
    assert genes == sorted(plr_tool.read(samples)[0].genes)


def test_any_name_stays_text(tmp_path, write):
    name = "a \"?> <&\t'é"
    quoted = "'" + name.replace("'", "''") + "'"
    tree = write(f"{name}.nhx", f"({quoted}[&&NHX:S=A],a2[&&NHX:S=A])[&&NHX:S=A:D=Y];")
    (source,) = plr_tool.read(tree, write("s", "(A,B)AB;"))
    ours, _ = written(tmp_path, tree, "-s", tmp_path / "s")
    (read_back,) = plr_tool.read(ours)
    assert read_back.genes == source.genes and read_back.history.family == name


def test_a_deep_ladder_is_written(tmp_path, write):
    ladder = "(" * 3000 + "a[&&NHX:S=A]"
    ladder += "".join(f",b{k}[&&NHX:S=B])[&&NHX:S=AB:D=Y]" for k in range(3000)) + ";"
    inputs = [write("ladder.nhx", ladder), "-s", write("s", "(A,B)AB;")]
    assert distances(written(tmp_path, *inputs)[0], *inputs) == [0]


@pytest.mark.parametrize("dropped", ["<?plr paralogGroup?>", "<?plr /paralogGroup?>"])
def test_a_damaged_instruction_is_an_error(tmp_path, write, dropped):
    tree = write("fam.nhx", "(a[&&NHX:S=A],a2[&&NHX:S=A])[&&NHX:S=A:D=Y];")
    ours, _ = written(tmp_path, tree, "-s", write("s", "(A,B)AB;"))
    damaged = write("damaged", ours.read_text().replace(dropped, ""))
    assert "do not match" in failure("inspect", damaged)


def test_a_taxon_within_a_group_is_an_error(write):
    text = (case("W13") / "hogs.orthoxml").read_text().replace("<geneRef", "<taxon/><geneRef", 1)
    assert "a <taxon> lies in a <orthologGroup>" in failure("inspect", write("hogs", text))
