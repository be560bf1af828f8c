"""What the .recon files share: their blocks of rows, and their numbers for ancestral species."""

import re
from functools import lru_cache

from plr_tool.kit import Naming, Source, SpeciesTree, newick, tables, trees_beside
from plr_tool.kit.numbering import Lookup, lookup_of

_SPECIES_FOLDERS = (".", "..", "../config", "../..", "../../config")
MISMATCH = "one of the files is cut short, or of another run"


def first_row(source: Source) -> list[str]:
    """The first cells of a file, also after a spreadsheet has saved it."""
    line = re.search(r'(?m)^"?[^#"\s].*', source.head[:2000])
    cells = re.split(r"\t" if "\t" in line[0] else r"[,;]", line[0]) if line else []
    return [cell.strip('" ') for cell in cells if cell.strip('" ')]


def solutions(source: Source) -> list[list[tables.Row]]:
    """The rows under each heading "# Solution", or all rows if there is none."""
    blocks: list[list[tables.Row]] = []
    for row in tables.read_rows(source, delimiter="\t" if "\t" in source.head else ""):
        if row.cells[0].startswith("# Solution"):
            blocks.append([])
        elif blocks:
            blocks[-1].append(row)
        else:
            blocks.append([row])
    return blocks


def stem(source: Source) -> str:
    """The name that the files of one reconciliation share."""
    return re.sub(r"\.b?recon(\.(gz|bz2|xz))?$", "", source.path.name) if source.path else ""


def trees_of(source: Source, count: int) -> list[newick.Newick] | None:
    """The tree of each of the `count` solutions, from the file beside this one."""
    trees = source.companion(newick.trees_in, f"{stem(source)}.tree")
    if trees is not None and len(trees) != count:
        raise source.error(
            f"it has {count} solutions and {stem(source)}.tree has {len(trees)}: {MISMATCH}"
        )
    return trees


def _numbered(tree: SpeciesTree, keep_names: bool) -> Lookup:
    """Ancestors count from 1 in preorder, with "n" before the number in SPIMAP."""
    pairs = list(tree.leaf_by_name.items())
    ancestors = [node for node in tree.preorder.tolist() if not tree.is_leaf[node]]
    for number, node in enumerate(ancestors, 1):
        label, length = tree.labels[node], tree.lengths[node]
        is_support = length == length and re.fullmatch(r"[\d.]+", label)
        if keep_names and label and not is_support:
            pairs.append((label, node))
        else:
            pairs += [(str(number), node), (f"n{number}", node)]
    return lookup_of(pairs)


@lru_cache(maxsize=16)
def _as_given(tree: SpeciesTree) -> Lookup:
    return _numbered(tree, keep_names=True)


@lru_cache(maxsize=16)
def _named_since(tree: SpeciesTree) -> Lookup:
    """For a copy of the run's tree in which someone has named the ancestors."""
    return _numbered(tree, keep_names=False)


def naming(source: Source) -> Naming:
    found = (trees_beside(source, r".+\.stree", folder) for folder in _SPECIES_FOLDERS)
    nearest = next(filter(None, found), [])
    return Naming(
        (_as_given, _named_since),
        nearest[0] if len(nearest) == 1 else None,
        exact=True,
        tree_file="the species tree file that the program was given",
    )
