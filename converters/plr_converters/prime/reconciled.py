"""PrIME's `reconcile`. The tag AC lists, bottom up, the species nodes on the edge above a node."""

from collections.abc import Iterator, Mapping
from functools import partial

from plr_converters.postorder import by_name_or_number, numbered
from plr_converters.prime.tags import MARKER, trees_from
from plr_tool.kit import DUPLICATION, Format, History, Naming, Source, newick, tagged

_TREE_FILE = "the species tree file that PrIME was given"


def _recognise(source: Source) -> bool:
    return MARKER in source.head and "AC=(" in source.head and "&&NHX" not in source.head


def _checked(numbers: Mapping[int, str], placed: History) -> History:
    """Genes have both the name and the number of their species, which tests the numbering."""
    for gene, number in numbers.items():
        if str(placed.species[gene]) != number:
            raise placed.origin.error(
                f"its species is not node {number} of the tree of {placed.tree.origin.file}",
                placed.describe(gene),
                f"Give {_TREE_FILE}: the order of children matters.",
            )
    return placed


def _history(source: Source, tree: newick.Newick) -> History:
    tagged.require_on_inner_nodes(source, tree, "D")
    event = tagged.events(source, tree)
    passed = [(value or "").strip("() ").split() for value in tree.tag("AC")]
    numbers: list[str] = []
    for node in range(len(passed)):
        if event[node] == DUPLICATION:
            # Its own list lies above it. It is where the edge of its last child begins.
            numbers.append(passed[node - 1][-1] if passed[node - 1] else numbers[node - 1])
        elif passed[node]:
            numbers.append(passed[node][0])
        else:
            raise tagged.tree_error(source, tree, node, "it has no AC tag")
    names = tree.tag("S")
    named = {leaf: numbers[leaf] for leaf in tree.shape.leaves.tolist() if names[leaf]}
    species = [names[node] if node in named else numbered(k) for node, k in enumerate(numbers)]
    naming = Naming(
        (by_name_or_number,), exact=True, refine=partial(_checked, named), tree_file=_TREE_FILE
    )
    return tagged.history(source, tree, event, species, naming=naming)


def _read(source: Source) -> Iterator[History]:
    return (_history(source, tree) for tree in trees_from(source))


FORMAT = Format("prime", "PrIME's reconciled tree", _recognise, _read, priority=45)
