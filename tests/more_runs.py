"""The runs in test-data/more, and copies of them to damage."""

import shutil

from corpus_entries import more_entries
from running import DATA

import plr_tool

MORE = DATA / "more"
RUNS = {entry["path"]: entry for entry in more_entries(MORE)}
RUNS["decostar/reconciliations.newick"] = {
    "files": [MORE / "decostar/reconciliations.newick"],
    "tree": None,
    "options": [],
}
# The files that a run's main file is read with, other than a plain species tree.
PARTS = {
    "simphy/dtl/1/l_trees.trees": ["simphy/dtl/1/1.mapsl"],
    "dlcoal/sim.locus.recon": ["dlcoal/sim.locus.tree"],
    "dlcpar/sim.two.lct.recon": ["dlcpar/sim.two.lct.tree", "dlcpar/sim.two.lct.order"],
    "empress/dtl.csv": ["empress/dtl.parasite.nwk"],
    "sagephy/dtl.pruned.tree": ["sagephy/dtl.pruned.guest2host"],
    "asymmetree/extinct-gc.full.json": ["asymmetree/extinct-gc.species.json"],
    "orthofinder/v3/Resolved_Gene_Trees": [
        "orthofinder/v3/Gene_Duplication_Events/Duplications.tsv"
    ],
}
RUN_FILES = [
    (name, str(path))
    for name, run in RUNS.items()
    for path in (run["files"][0].relative_to(MORE), *PARTS.get(name, ()))
]


def copied(name, folder):
    """Copy a run's program folder, and return the copy of its first main file."""
    program = name.partition("/")[0]
    shutil.copytree(MORE / program, folder / program)
    return folder / RUNS[name]["files"][0].relative_to(MORE)


def read_run(name, main=None):
    return plr_tool.read(main or RUNS[name]["files"][0], RUNS[name]["tree"])


def same(trees, others):
    pairs = zip(trees, others, strict=False)
    return len(trees) == len(others) and all(plr_tool.compare(a, b).plr == 0 for a, b in pairs)
