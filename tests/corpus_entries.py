"""The rows of the corpus's manifests, and which of their files must be refused."""

import csv
import re

NO_TREE = "holds no species tree"
NO_MAP = "no events and no species"
SUMMARY = "holds no reconciled tree"
# Formats, or single files, that cannot be compared, and what their message says.
UNREADABLE = {
    "notung-newick": NO_MAP,
    "asymmetree-newick": NO_MAP,
    "alerax-events-newick": "events but no species",
    "notung-parsable": SUMMARY,
    "notung-events": SUMMARY,
    "ranger-summary": SUMMARY,
    "ranger-optroot": SUMMARY,
    "prime-jprime": "guest2host, which is not beside it",
    "notung/public/treeio.nhx": NO_TREE,
    "ale/dated_testAleTree.nwk": NO_TREE,
    "nhx/ensembl_NOX4.nhx": NO_TREE,
    "nhx/ensembl_p53.nhx": NO_TREE,
    "nhx/ensembl_treeio_compra.nhx": NO_TREE,
    "nhx/handwritten_ADH.nhx": NO_TREE,
    "nhx/phyldog_siphonophores.nhx": NO_TREE,
    "recphyloxml/bare_phyloxml_namespace.xml": NO_TREE,
    "recphyloxml/from_ale_dated.xml": NO_TREE,
    "recphyloxml/from_jprime.xml": NO_TREE,
    "recphyloxml/zombi2_fam1_all_lost.xml": "every gene of the family is lost",
    "ranger-dtl/generated/support-labels.txt": "'95' is on several nodes",
}
NOT_RECONCILIATIONS = re.compile(r".*species.*|.*Tree|nodes-table|(gene-)?newick")


def entries(corpus, readable=None):
    """Manifest rows, with `file` and the `options` that give its species tree."""
    for part in ("programs", "dialects"):
        with (corpus / part / "MANIFEST.tsv").open() as manifest:
            for row in csv.DictReader(manifest, delimiter="\t"):
                refusal = UNREADABLE.get(row["path"], UNREADABLE.get(row["format"]))
                if NOT_RECONCILIATIONS.fullmatch(row["format"]) or readable == bool(refusal):
                    continue
                tree = (
                    None
                    if row["species_tree"] in ("-", "embedded")
                    else corpus / part / row["species_tree"]
                )
                options = ["-s", tree] if tree else []
                yield row | {
                    "file": corpus / part / row["path"],
                    "tree": tree,
                    "options": options,
                    "refusal": refusal,
                }


# Of the runs of more programs: the files that are refused, and what their message says.
REFUSED = {
    "jane/dtl.timing": "a timing that Jane saved.*\n.*standard output",
    "jane/multihost.out": "Jane failed.*\n.*several hosts",
    "empress/dtl.graph.csv": "eMPRess's graph.*\n.*without --graph",
    "capybara/dtl.txt": "Capybara's.*\n.*Jane",
    "grampa/plain/grampa-detailed.txt": "GRAMPA's.*\n.*plr reconcile",
    "grampa/multree/grampa-detailed.txt": "GRAMPA's.*\n.*plr reconcile",
}
# The programs that leave no species tree of their own, or not a whole one.
SPECIES_FILES = {"prime": "{}.species.nwk", "phyloxml": "{}.species.xml"}


def more_entries(folder):
    """The readable runs in the corpus's `more`, or in test-data's part of it.

    `files` are the main files, of which OrthoFinder has a folder.
    """
    with (folder / "MANIFEST.tsv").open() as manifest:
        for row in csv.DictReader(manifest, delimiter="\t"):
            if row["file"] in REFUSED or row["expected"] == "-":
                continue
            main, program = folder / row["file"], row["file"].partition("/")[0]
            name = SPECIES_FILES.get(program, "").format(main.name.partition(".")[0])
            tree = main.with_name(name) if name else None
            yield row | {
                "path": row["file"],
                "file": main,
                "files": sorted(main.iterdir()) if main.is_dir() else [main],
                "tree": tree,
                "options": ["-s", tree] if tree else [],
                "expected": folder / row["expected"],
                "expected_tree": folder / row["expected"].replace(".nhx", ".species.nwk"),
            }
