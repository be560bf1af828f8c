"""GeneRax: its NHX, and the files of a run. Its XML is RecPhyloXML."""

from collections.abc import Iterator
from functools import partial

from plr_converters.nhx.transfer_tags import Marks
from plr_converters.nhx.trees import read_tree
from plr_tool.kit import (
    FileRule,
    Format,
    History,
    Naming,
    Source,
    companion_tree,
    newick,
    refusing,
    tagged,
)

_SPECIES_TREE = "inferred_species_tree.newick"


def generax_naming(source: Source) -> Naming:
    folders = ("", "../species_trees/", "../../species_trees/")
    return Naming(
        companion=companion_tree(source, *(folder + _SPECIES_TREE for folder in folders)),
        tree_file=f"the run's species_trees/{_SPECIES_TREE}",
    )


def _is_generax(source: Source) -> bool:
    tags = tagged.first_tags(source)
    if tags.keys() != {"S", "D", "H", "B"} or any(None in values for values in tags.values()):
        return False
    return all(Marks.of(source, tree).fit("splitting") for tree in newick.trees_in(source)) and (
        "Y" not in tags["H"]
    )


def _read_generax(source: Source) -> Iterator[History]:
    read_one = partial(read_tree, source, naming=generax_naming(source), side="splitting")
    return (read_one(tree, supports=None) for tree in newick.trees_in(source))


_FILES = (
    FileRule(r"(?P<family>.+)_reconciliated\.nhx", "copy"),  # the XML also has the losses
    FileRule(r"(?P<family>.+)_reconciliated(\..*)?"),
    FileRule(r"(?P<family>.+)_(?P<sample>samples)\.nhx", rank=1),
    FileRule(r".+_(speciesEventCounts|eventCounts|transfers|orthogroups(_all)?)\.txt", "log"),
    FileRule(r".+_events\.newick", "log"),
    FileRule(r"(inferred|starting)_species_tree\.newick", "companion"),
    FileRule(r"geneTree\.newick|stats\.txt", "log"),
)
_SUMMARIES = {r"\AS:\d+\nSL:\d+\n": ("a count of events", "Use the run's .xml or .nhx file.")}

FORMATS = (
    Format(
        "generax",
        "GeneRax NHX",
        _is_generax,
        _read_generax,
        priority=30,
        files=_FILES,
        results="GeneRax's reconciliations",
    ),
    refusing("generax-summary", _SUMMARIES),
)
