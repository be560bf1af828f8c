"""Every file of both manifests."""

import re

import pytest
from corpus_entries import NO_TREE, UNREADABLE, entries
from running import compared, distances, failure, rows, run

import plr_tool
from plr_tool import InputError

pytestmark = pytest.mark.filterwarnings("ignore::plr_tool.PlrWarning")

RENAMINGS = {
    "nhx/sim4_treebest.nhx": ("--rename-pattern", "_{species}$", ""),
    "recphyloxml/spec_example_new.xml": ("--rename-pattern", r"\.c$", ""),
    "recphyloxml/spec_example_old.xml": ("--rename-pattern", r"\.c$", ""),
}


def test_each_reconciliation_reads_with_its_gene_count(corpus):
    checked = 0
    for entry in entries(corpus, readable=True):
        trees = plr_tool.read(entry["file"], entry["tree"])
        counts = [int(count) for count in entry["genes"].split(";")]
        assert [len(tree.genes) for tree in trees[: len(counts)]] == counts, entry["path"]
        assert len(trees) == int(entry.get("gene_trees", len(counts))), entry["path"]
        if reduced := re.search(
            r"After reduction.*S=(\d+) D=(\d+) T=(\d+)(?: bifurcationOut=(\d))?",
            entry["how_counted"],
        ):
            s, d, t, outside = (int(count or 0) for count in reduced.groups())
            assert [trees[0].count(event) for event in (1, 2, 3)] == [s, d, t + outside], entry[
                "path"
            ]
        checked += 1
    assert checked > 140


def test_the_rest_say_why_not(corpus):
    seen = set()
    for entry in entries(corpus, readable=False):
        with pytest.raises(InputError, match=entry["refusal"]) as error:
            plr_tool.read(entry["file"], entry["tree"])
        assert entry["path"] in str(error.value)
        seen |= {entry["path"], entry["format"]}
    assert seen >= UNREADABLE.keys()


def test_files_without_a_species_tree_can_be_inspected(corpus):
    for entry in entries(corpus, readable=False):
        if entry["refusal"] == NO_TREE:
            (row,) = rows(run("inspect", entry["file"]).stdout)
            assert (row["genes"], row["valid"]) == (entry["genes"], "NA")


def test_inspect_gives_the_programs_counts(corpus):
    for entry in entries(corpus, readable=True):
        if "same_as" not in entry and "polytomy-gene" not in entry["path"]:
            row = rows(run("inspect", entry["file"], *entry["options"]).stdout)[0]
            for column in ("duplications", "transfers", "losses"):
                expected = entry[column].split(";")[0]
                assert expected == "-" or row[column] in (expected, "NA"), entry["path"]


def test_files_that_hold_one_reconciliation_are_at_distance_0(corpus):
    readable = {entry["path"]: entry for entry in entries(corpus, readable=True)}
    pairs = [
        (one, readable[one["same_as"]])
        for one in readable.values()
        if one.get("same_as") in readable
    ]
    assert len(pairs) > 20
    for one, other in pairs:
        table = compared(
            f"one={one['file']}", f"other={other['file']}",
            *(one["options"] or other["options"]), *RENAMINGS.get(one["path"], ()),
        )  # fmt: skip
        sample = re.search(r"sample_(\d)", one["path"])
        b = f"other#{int(sample[1]) + 1}" if sample else "other"
        (row,) = [row for row in table if row["a"] in ("one", "one#1") and row["b"] == b]
        assert row["plr"] == "0", one["path"]


def test_a_bare_dated_ale_tree_equals_its_official_conversion(corpus, write):
    dialects = corpus / "dialects"
    assert distances(
        dialects / "ale/dated_testAleTree.nwk", dialects / "recphyloxml/from_ale_dated.xml",
        "-s", write("s.nwk", "((((a,b)4,c)2,h)1,((d,e)3,g)5)6;"), "--rename-pattern", r"(\.c)+$", "",
    ) == [0]  # fmt: skip


def test_ale_agrees_with_the_official_converter_only_where_that_is_right(corpus):
    ours = plr_tool.read(corpus / "dialects/ale/sim4_undated.uml_rec")
    path = corpus / "dialects/recphyloxml/sim4_from_ale_undated_MISREAD.xml"
    rename = {gene + ".c" * times: gene for gene in ours[0].genes for times in range(1, 6)}
    pairs = enumerate(zip(ours, plr_tool.read(path, rename=rename), strict=True), 1)
    assert [k for k, (a, b) in pairs if plr_tool.compare(a, b).plr == 0] == [
        2,
        4,
        9,
        14,
        16,
        17,
        19,
    ]


def test_ale_samples_sum_to_its_printed_means(corpus):
    for entry in entries(corpus, readable=True):
        if printed := re.search(r"mean per tree\) D=(\S+) T=(\S+) L=(\S+)", entry["how_counted"]):
            table = rows(run("inspect", entry["file"]).stdout)
            for column, mean in (("duplications", printed[1]), ("losses", printed[3])):
                found = sum(int(row[column]) for row in table) / len(table)
                # One cyano sample counts a transfer with a loss that its tree does not show.
                slack = 0.11 if "cyano" in entry["path"] and column == "losses" else 1e-9
                assert found == pytest.approx(float(mean), abs=slack), (entry["path"], column)


def test_ensembl_is_mapped_by_lca_in_a_tree_of_taxon_ids(corpus, write):
    path = corpus / "dialects/nhx/ensembl_p53.nhx"
    taxa = sorted(set(re.findall(r"[(,]\s*\w+:[^\[]+\[[^\]]*T=(\d+)", path.read_text())))
    with pytest.warns(plr_tool.PlrWarning, match="LCA mapping is used for 198 inner nodes"):
        (tree,) = plr_tool.read(path, write("s.nwk", f"({','.join(taxa)});"))
    assert (len(tree.genes), tree.count(plr_tool.Event.DUPLICATION)) == (199, 32)


def test_programs_against_zombis_true_history(corpus):
    dialects = corpus / "dialects"
    methods = [
        "nhx/sim4_generax.nhx",
        "recphyloxml/sim4_generax.xml",
        "nhx/sim4_treerecs.nhx",
        "nhx/sim4_ete.nhx",
        "nhx/sim4_treebest.nhx",
    ]
    table = compared(
        dialects / "recphyloxml/sim4_zombi_rec.xml", *(dialects / path for path in methods),
        "-s", dialects / "nhx/sim4.species.nwk", "--rename-pattern", "_{species}$", "",
        "--labels-from", dialects / "recphyloxml/sim4_zombi.complete_species.nwk",
        "--labels-from", dialects / "nhx/sim4_generax.species.nwk",
    )  # fmt: skip
    generax, generax_xml, *by_lca = (float(row["plr"]) for row in table[:5])
    # The truth has eight transfers, which only GeneRax can infer.
    assert 0 < generax == generax_xml < by_lca[0] and len(set(by_lca)) == 1


@pytest.mark.parametrize("target", ["recphyloxml", "nhx", "notung", "ranger", "table"])
@pytest.mark.parametrize("losses", [[], ["--no-losses"]], ids=["losses", "no losses"])
def test_written_then_read_is_the_same(corpus, tmp_path, target, losses):
    written, species, refused = tmp_path / "written", tmp_path / "species", []
    for entry in entries(corpus, readable=True):
        if entry["file"].stat().st_size > 120_000:
            continue
        arguments = [
            entry["file"],
            *entry["options"],
            "--to",
            target,
            "-o",
            written,
            "--species-out",
            species,
            *losses,
        ]
        result = run("convert", *arguments, status=None)
        if result.exit_code:
            assert target == "ranger" and "RANGER-DTL's format" in result.stderr, result.stderr
            refused.append(entry["path"])
            continue
        copies = plr_tool.read(written, species if target == "table" else None)
        for source, copy in zip(plr_tool.read(entry["file"], entry["tree"]), copies, strict=True):
            if len(set(source.genes)) == len(source.genes):
                assert plr_tool.compare(source, copy).plr == 0, entry["path"]
            else:
                assert sorted(source.genes) == sorted(copy.genes)
    assert len(refused) < 45


def test_inferred_losses_are_as_many_as_the_program_printed(corpus, tmp_path):
    checked = 0
    for entry in entries(corpus, readable=True):
        omitted = (
            entry["format"] in ("ranger", "nhx-treebest", "nhx-treerecs")
            or "nolosses" in entry["path"]
        )
        if omitted and entry["transfers"] in ("0", "-") and "treebest_" not in entry["path"]:
            xml = run("convert", entry["file"], *entry["options"], "--to", "recphyloxml").stdout
            assert xml.count("<loss ") == int(entry["losses"].replace("-", "15")), entry["path"]
            checked += 1
    assert checked > 15


@pytest.mark.parametrize("name", ["sim4_undated.uml_rec", "sim4_dated.ml_rec"])
def test_ale_runs_joined_end_to_end(corpus, write, name):
    path = corpus / "dialects/ale" / name
    once, twice = (rows(run("inspect", write("f", path.read_text() * n)).stdout) for n in (1, 2))
    assert [list(row.values())[1:] for row in twice] == [list(row.values())[1:] for row in once] * 2


def test_an_ale_run_far_down_a_joined_file_is_read(corpus, write):
    text = (corpus / "dialects/ale/sim4_undated.uml_rec").read_text()
    assert len(rows(run("inspect", write("f", text + "\n" * 300_000 + text)).stdout)) == 2 * 20


def test_researchers_files_have_their_counts(corpus, monkeypatch):
    monkeypatch.chdir(corpus / "wild")
    entries = [
        entry
        for entry in rows(corpus / "wild/MANIFEST.tsv")
        if entry["trees"] != "-" and not entry["producer"].startswith(("ALE", "DeCoSTAR"))
    ]
    assert len(entries) == 16
    for entry in entries:
        options = [] if entry["extra_arguments"] == "-" else entry["extra_arguments"].split()
        result = run("inspect", entry["file"], *options)
        (row,) = rows(result.stdout)
        for column in ("genes", "duplications", "transfers", "losses"):
            assert row[column] == entry[column], (entry["file"], column)
        assert "cost line" not in result.stderr
    assert "plain tree" in failure("inspect", "ercnet_recs.nwk")


def test_a_researchers_ranger_file_needs_no_gene_map(corpus):
    expected = (corpus / "wild/methanogen_6738.genes.tsv").read_text().split()
    (tree,) = plr_tool.read(corpus / "wild/methanogen_1SOD_6738.RangerOut")
    species = [tree.species_tree.labels[node] for node in tree.species[tree.leaves]]
    assert dict(zip(tree.genes, species, strict=True)) == dict(
        zip(expected[::2], expected[1::2], strict=True)
    )
