"""Ensembl Compara's NHX, whose species are taxon ids."""

from collections.abc import Iterator

from plr_tool.kit import Format, History, Naming, Source, tagged
from plr_tool.kit.newick import trees_in
from plr_tool.kit.numbering import by_label, by_tag


def _read(source: Source) -> Iterator[History]:
    naming = Naming(
        (by_tag("T"), by_tag("id"), by_label),
        tree_file="a species tree whose leaves are NCBI taxon ids",
    )
    for tree in trees_in(source):
        # Several nested ancestors share a taxon id, so only those of the genes identify a node.
        taxa = [
            taxon if leaf else None for taxon, leaf in zip(tree.tag("T"), tree.is_leaf, strict=True)
        ]
        yield tagged.history(source, tree, tagged.events(source, tree), taxa, naming=naming)


FORMAT = Format(
    "ensembl",
    "Ensembl Compara NHX, with taxon ids",
    lambda source: (
        tagged.has_tags(source, "T", "D", without="S")
        or tagged.has_tags(source, "T", "DD", without="S")
    ),
    _read,
    priority=40,
)
