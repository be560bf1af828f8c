"""SimPhy's locus trees. Their events are in one .mapsl table per locus, a row per node."""

from collections.abc import Iterator
from dataclasses import replace

from plr_converters.postorder import by_name_or_number, numbered
from plr_converters.recphyloxml import reader as recphyloxml
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    LOSS,
    SPECIATION,
    TRANSFER,
    FileRule,
    Format,
    History,
    Naming,
    Source,
    SpeciesTree,
    newick,
    quoted,
    refusing,
    tables,
    xml,
)

_LOCUS_TREES, _SPECIES_TREE = "l_trees.trees", "s_tree.trees"
_COLUMNS = ("lt_node", "lt_event", "st_node")
_EVENTS = {
    "Leaf": EXTANT,
    "Sp": SPECIATION,
    "Dup": DUPLICATION,
    "Gconv": DUPLICATION,  # gene conversion replaces one copy by a duplicate of another
    "Transf": TRANSFER,
    **dict.fromkeys(("Loss", "RTransf", "Rgc"), LOSS),  # the last two were replaced
}
_Row = tuple[str, int, str]  # a node's name, event and species


def _recognise(source: Source) -> bool:
    return source.path is not None and source.path.name.startswith(_LOCUS_TREES)


def _species_tree(source: Source) -> SpeciesTree:
    """The tree without the labels of -ol, which are not the numbers that the tables use."""
    tree = newick.scan_one(source, 0, len(source.text))
    labels = [name if leaf else "" for name, leaf in zip(tree.names, tree.is_leaf, strict=True)]
    return replace(tree, names=labels).species_tree(source.origin())


def _mapsl(source: Source) -> list[_Row] | History:
    if xml.is_xml(source):  # as one branch of SimPhy writes it
        return next(iter(recphyloxml.FORMAT.read(source)))
    nodes = []
    for row, cells in tables.read_records(source, _COLUMNS):
        name, event, place = (cells[column].strip() for column in _COLUMNS)
        if event not in _EVENTS:
            raise row.error(source, f"the event {quoted(event)} is unknown")
        # Simulated species have numbers as names, so '5' and 5 are different nodes.
        species = place.strip("'") if place.endswith("'") else numbered(place)
        nodes.append((name.strip("'"), _EVENTS[event], species))
    return nodes


def _without_events(tree: newick.Newick, species: SpeciesTree | None) -> list[_Row] | None:
    """With no rate of any event there is no table: the locus tree is the species tree."""
    if species is None or tree.parent != species.parent.tolist():
        return None
    nodes = [("", SPECIATION, numbered(node)) for node in range(species.size)]
    for name, leaf in species.leaf_by_name.items():
        if tree.names[leaf] not in (name, f"{name}_0"):
            return None
        nodes[leaf] = (tree.names[leaf], EXTANT, name)
    return nodes


def _read(source: Source) -> Iterator[History]:
    trees = newick.trees_in(source)
    species = source.companion(_species_tree, _SPECIES_TREE)
    naming = Naming(
        (by_name_or_number,), species, exact=True, tree_file=f"the replicate's {_SPECIES_TREE}"
    )
    # Numbers are padded to the width of the largest.
    width = next((width for width in range(1, 10) if source.beside(f"{1:0{width}}.mapsl")), 1)
    if source.beside(extra := f"{len(trees) + 1:0{width}}.mapsl"):
        raise source.error(f"it is cut short: it has no tree for {extra}", len(source.text))
    replicate = source.path.parent.name if source.path else ""
    for number, tree in enumerate(trees, 1):
        locus = f"{number:0{width}}"
        nodes = source.companion(_mapsl, f"{locus}.mapsl")
        if nodes is None:
            nodes = _without_events(tree, species)
        if nodes is None:
            raise source.error(
                f"the events of this tree are in {locus}.mapsl, which is not beside it",
                tree.start,
                "Give the replicate's whole folder. SimPhy writes the .mapsl files with -om 1.",
            )
        history = (
            nodes if isinstance(nodes, History) else _history(source, tree, nodes, naming, locus)
        )
        yield replace(history, family=f"{replicate}/{locus}" if replicate else locus)


def _history(
    source: Source, tree: newick.Newick, nodes: list[_Row], naming: Naming, locus: str
) -> History:
    fits = len(nodes) == len(tree.parent) and all(
        leaf == (event in (EXTANT, LOSS)) and (event != EXTANT or name == own_name)
        for (name, event, _), own_name, leaf in zip(nodes, tree.names, tree.is_leaf, strict=True)
    )
    if not fits:
        cause = f"{locus}.mapsl does not list the nodes of this tree: it is cut or of another run"
        raise source.error(cause, tree.start)
    arrival: list[str | None] = [None] * len(nodes)
    for node, (_, event, _) in enumerate(nodes):
        if event == TRANSFER:
            arrival[node - 1] = nodes[node - 1][2]  # the last child is the one that moves
    return History.build(
        tree.parent,
        [event for _, event, _ in nodes],
        [species for _, _, species in nodes],
        [name if event == EXTANT else "" for name, event, _ in nodes],
        arrival=arrival,
        lengths=tree.lengths,
        lists_losses=True,
        naming=naming,
        origin=source.origin(f"tree {locus}"),
    )


_FILES = (
    FileRule(r"s_tree\.trees", "companion"),
    FileRule(r"(?P<family>)l_trees\.trees"),
    FileRule(r"(?P<family>)\d+\.mapsl", "copy"),  # as RecPhyloXML it can stand alone
    FileRule(r"g_trees\d*\.trees|.+\.(maplg|command|params|db)|bounded_locus_subtrees\.out", "log"),
)
_INSTEAD = f"Give the replicate's folder, or the {_LOCUS_TREES} in it."
_TABLES = {
    r"\ALt_node\s": ("SimPhy's table of one locus", _INSTEAD),
    r"\AGt_node\s": ("SimPhy's map of a coalescent tree", _INSTEAD),
}

FORMATS = (
    Format("simphy", "SimPhy's locus trees", _recognise, _read, priority=10, files=_FILES),
    refusing("simphy-table", _TABLES),
)
