"""Reading, from the file to reconciliations, beside DendroPy and a bare lxml parse."""

import tempfile
import warnings
from functools import partial
from pathlib import Path

import dendropy
from common import CORPUS, PLR, command, naive, random_family, report, timed
from lxml import etree

import plr_tool


def against_lxml(what: str, path: Path) -> None:
    ours = timed(partial(plr_tool.read, path), repeats=15)
    bare = timed(partial(etree.parse, path, etree.XMLParser(huge_tree=True)), repeats=15)
    detail = f"{ours * 1e3:.1f} ms against {bare * 1e3:.1f} ms, {path.stat().st_size / 1e6:.1f} MB"
    report(f"RecPhyloXML, {what}: times a bare lxml parse", ours / bare, detail, at_most=4)


def main(folder: Path) -> None:
    species_tree, trees = random_family(100)
    species, nhx, xml = folder / "species.nwk", folder / "trees.nhx", folder / "trees.xml"
    species.write_text(naive.species_newick(species_tree))
    nhx.write_text("\n".join(map(naive.nhx, trees)))
    ours = timed(lambda: plr_tool.read(nhx, species))
    theirs = timed(lambda: dendropy.TreeList.get(path=nhx, schema="newick"), repeats=3)
    detail = f"{ours * 10:.2f} ms against {theirs * 10:.1f} ms a tree of 180 genes"
    report("NHX: times DendroPy's speed", theirs / ours, detail, at_least=10)

    nhx.write_text("\n".join(map(naive.nhx, trees[:10])))
    command([PLR, "convert", nhx, "-s", species, "--to", "recphyloxml", "-o", xml], repeats=1)
    against_lxml("our own", xml)
    if CORPUS:
        against_lxml("ecceTERA's", CORPUS / "programs/same-family/fam1000/dl/eccetera.recPhyloXML")
        against_lxml("old dialect", CORPUS / "dialects/recphyloxml/old_large_10_trees.xml")


if __name__ == "__main__":
    warnings.simplefilter("ignore", plr_tool.PlrWarning)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
