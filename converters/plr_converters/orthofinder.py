"""OrthoFinder 2 and 3: resolved gene trees, a table of their duplications, and the LCA mapping."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    SPECIATION,
    FileRule,
    Format,
    History,
    Source,
    SpeciesTree,
    newick,
    quoted,
    refusing,
    tables,
    tagged,
)

_TREES = "Resolved_Gene_Trees"
_DUPLICATIONS = "Gene_Duplication_Events/Duplications.tsv"
_SPECIES_TREE = "Species_Tree/SpeciesTree_rooted_node_labels.txt"
_MEMBERS = "Orthogroups/Orthogroups.tsv"
_COLUMNS = ("orthogroup", "species_tree_node", "gene_tree_node")
_WHOLE_FOLDER = "Give OrthoFinder's whole results folder, or an archive of it."
_MISMATCH = "one of the files is cut short, or of another run"


class _Duplication(NamedTuple):
    node: str
    species: str
    genes: int


def _orthogroup_of_file(source: Source) -> str:
    """Version 2 has a file per orthogroup; version 3 has one, with lines "OG0000000: tree"."""
    named = re.match(r"(OG\d+)_tree\.txt", source.path.name) if source.path else None
    return named[1] if named else ""


def _recognise(source: Source) -> bool:
    if source.head.startswith("OG") and re.match(r"OG\d+: *\(", source.head):
        return True
    if source.path is None or not _orthogroup_of_file(source):
        return False
    # The trees in Gene_Trees have the same names, but no labels.
    return source.path.parent.name == _TREES or bool(re.search(r"\)n\d+[:;]", source.head))


def _near(path: str) -> tuple[str, str]:
    """Where the results folder has a file, and its name in case it was put beside the trees."""
    return f"../{path}", path.partition("/")[2]


def _duplications(source: Source) -> dict[str, list[_Duplication]]:
    """The rows by orthogroup. The lists of genes make the table large, so they are only counted."""
    delimiter = tables.header_delimiter(source, _COLUMNS)
    header = re.search(r"(?im)^\W*orthogroup\W+species tree node\W+gene tree node.*", source.text)
    if not delimiter or header is None:
        raise source.error("it does not begin with the columns of OrthoFinder's duplications", 0)
    rows: dict[str, list[_Duplication]] = {}
    for line in re.compile(r"\w.*").finditer(source.text, header.end()):
        cells = [cell.strip('" ') for cell in line[0].split(delimiter)]
        if len(cells) < 6:
            raise source.error("the row is cut short", line.start())
        # The genes are in two cells, unless commas separate the cells too.
        lists = cells[5:] if delimiter == "," else cells[5:7]
        genes = sum(names.count(",") + 1 for names in lists if names)
        rows.setdefault(cells[0], []).append(_Duplication(cells[2], cells[1], genes))
    return rows


def _species_tree(source: Source) -> SpeciesTree:
    return newick.scan_one(source, 0, len(source.text)).species_tree(source.origin()).fully_labelled


def _members(source: Source) -> dict[str, str]:
    """The species of each gene, which a run with -X does not put before the gene's name."""
    header, *rows = tables.read_rows(source, delimiter="\t")
    return {
        gene.strip().replace(":", "_"): species
        for row in rows
        for species, genes in zip(header.cells[1:], row.cells[1:], strict=False)
        for gene in genes.split(",")
    }


@lru_cache(maxsize=16)
def _prefixes(tree: SpeciesTree) -> Mapping[str, int]:
    return {re.sub(r"[. ]", "_", name): leaf for name, leaf in tree.leaf_by_name.items()}


def _by_prefix(name: str, prefixes: Mapping[str, int]) -> int:
    """The species that is the longest prefix of a gene's name, or -1."""
    while name := name.rpartition("_")[0]:
        if name in prefixes:
            return prefixes[name]
    return -1


def _homes(source: Source, tree: newick.Newick, species: SpeciesTree) -> list[int]:
    """The species of each gene, and -1 for inner nodes."""
    homes, genes, prefixes = [-1] * len(tree.names), tree.shape.leaves.tolist(), _prefixes(species)
    for gene in genes:
        homes[gene] = _by_prefix(tree.names[gene], prefixes)
    unknown = [gene for gene in genes if homes[gene] < 0]
    if unknown:
        members = source.companion(_members, *_near(_MEMBERS)) or {}
        for gene in genes:
            homes[gene] = species.leaf_by_name.get(members.get(tree.names[gene], ""), -1)
            if homes[gene] < 0:
                cause = f"its name begins with no species of the tree of {species.origin.file}"
                raise tagged.tree_error(source, tree, unknown[0], cause, _WHOLE_FOLDER)
    return homes


def _unlisted_duplication(tree: newick.Newick, homes: list[int], event: list[int]) -> int | None:
    """A node that OrthoFinder always takes for a duplication, though the table lacks it.

    The table has no end mark. But only a small overlap of species is ever explained away.
    """
    below = [1 << home if home >= 0 else 0 for home in homes]  # a bit for each species
    for node, children in enumerate(tree.shape.children):
        for child in children:
            below[node] |= below[child]
        if len(children) == 2 and event[node] == SPECIATION:
            left, right = below[children[0]], below[children[1]]
            shared, sizes = (left & right).bit_count(), (left.bit_count(), right.bit_count())
            if shared in sizes or 4 * shared >= max(sizes):
                return node
    return None


def _history(
    source: Source, family: str, tree: newick.Newick, species: SpeciesTree, rows: list[_Duplication]
) -> History:
    shape, homes = tree.shape, _homes(source, tree, species)
    if not tree.closed and tree.names[-1] != "n0":
        raise source.error("the tree is cut short: its root is not n0", tree.end)
    labels = [species.labels[node] for node in shape.lca_below(homes, species).tolist()]
    event = np.where(shape.is_leaf, EXTANT, SPECIATION).tolist()
    inner = {tree.names[node]: node for node in np.flatnonzero(~shape.is_leaf).tolist()}
    for row in rows:
        node = inner.get(row.node)
        if node is None or (labels[node], shape.leaf_counts[node]) != (row.species, row.genes):
            cause = f"{family} does not have {quoted(row.node)} as {_DUPLICATIONS} lists it"
            raise source.error(f"{cause}: {_MISMATCH}", tree.start)
        event[node] = DUPLICATION
    if (node := _unlisted_duplication(tree, homes, event)) is not None:
        cause = f"this duplication of {family} is not in {_DUPLICATIONS}: {_MISMATCH}"
        raise tagged.tree_error(source, tree, node, cause)
    return History.build(
        tree.parent,
        event,
        labels,
        tree.names,
        lengths=tree.lengths,
        species_tree=species,
        family=family,
        origin=source.origin(family),
    )


def _trees(source: Source) -> Iterator[tuple[str, newick.Newick]]:
    if family := _orthogroup_of_file(source):
        yield from ((family, tree) for tree in newick.trees_in(source))
        return
    position, text_end = 0, len(source.text.rstrip())
    while position < text_end:
        heading = re.compile(r"\s*(OG\d+):\s*").match(source.text, position)
        if heading is None:
            raise source.error("a line does not begin with an orthogroup and ':'", position)
        tree = newick.scan_one(source, heading.end(), len(source.text))
        yield heading[1], tree
        position = tree.end


def _read(source: Source) -> Iterator[History]:
    duplications = source.companion(_duplications, *_near(_DUPLICATIONS))
    species = source.companion(_species_tree, *_near(_SPECIES_TREE))
    if duplications is None or species is None:
        missing = _DUPLICATIONS if duplications is None else _SPECIES_TREE
        raise source.error(f"it cannot be read without the run's {missing}", hint=_WHOLE_FOLDER)
    families = set()
    for family, tree in _trees(source):
        families.add(family)
        yield _history(source, family, tree, species, duplications.get(family, []))
    if not _orthogroup_of_file(source) and (absent := duplications.keys() - families):
        cause = f"it has no tree for {min(absent)}, which {_DUPLICATIONS} lists: {_MISMATCH}"
        raise source.error(cause, len(source.text))


_OTHER_FOLDERS = (
    "Comparative_Genomics_Statistics|Gene_Duplication_Events|MultipleSequenceAlignments"
    "|Orthogroup_Sequences|Orthogroups|Orthologues(_.+)?|Phylogenetic_Hierarchical_Orthogroups"
    "|Phylogenetically_Misplaced_Genes|Putative_Xenologs|Single_Copy_Orthologue_Sequences"
    "|WorkingDirectory|(Alignments|Sequences|Trees|SpeciesTrees)_ids|Distances_SpeciesTree"
    "|Species_Tree|Potential_Rooted_Species_Trees"
)
_FILES = (
    FileRule(r"(?P<family>OG\d+)_tree\.txt", folder=_TREES),
    FileRule(rf"{_TREES}\.txt"),
    FileRule(r"Duplications\.tsv|SpeciesTree_rooted_node_labels\.txt", "companion"),
    FileRule(r"(SpeciesTree|Orthogroups)_.+\.txt", "log", folder=_OTHER_FOLDERS),
    FileRule(r"Citation\.txt", "log"),
    FileRule(r"Log\.txt", "log", folder="Results_.+"),
    FileRule(r"OG\d+_tree\.txt|Gene_Trees\.txt", "log", folder="Gene_Trees"),
    FileRule(r".+\.(fa|tsv|dmnd|phy|pic)", "log", folder=_OTHER_FOLDERS),
    FileRule(
        r"(Blast\d+_\d+|OG\d+(_tree_id)?|(Sequence|Species)IDs|Orthogroups.*|.*OrthoFinder.*)\.txt",
        "log",
        folder=_OTHER_FOLDERS,
    ),
)
_TABLES = {r"\AOrthogroup\t": ("one of OrthoFinder's tables", _WHOLE_FOLDER)}

FORMATS = (
    Format("orthofinder", "OrthoFinder 2 and 3", _recognise, _read, priority=10, files=_FILES),
    refusing("orthofinder-table", _TABLES),
)
