"""DeCoSTAR's Newick, in which every node is called name|event|species|time."""

import re
from collections.abc import Iterator

from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    LOSS,
    SPECIATION,
    TRANSFER,
    UNSAMPLED_LABEL,
    FileRule,
    Format,
    History,
    HistoryBuilder,
    Naming,
    Source,
    SpeciesTree,
    companion_tree,
    newick,
    tagged,
)
from plr_tool.kit.numbering import by_tag

_EVENTS = {
    "Extant": EXTANT,
    "Spe": SPECIATION,
    "Dup": DUPLICATION,
    "Loss": LOSS,
    "SpeOut": TRANSFER,
    "BifOut": TRANSFER,
}
_PASSES = ("Reception", "Null")  # a transfer's arrival, and the end of a time slice
_OUTSIDE = "-1"


def _recognise(source: Source) -> bool:
    return source.head.startswith(("(", ">family ")) and bool(
        re.search(r"\|(Extant|Loss)\|-?\d+\|", source.head)
    )


def _read_species(source: Source) -> SpeciesTree | None:
    """Its own copy of the species tree has an id on every node: after a separator on a leaf."""
    if not source.head.startswith("(") or not re.search(r"\)\d+(:[^;]*)?;\s*\Z", source.text[-60:]):
        return None
    tree, *more = newick.trees_in(source)
    names, ids = [], []
    for label, leaf in zip(tree.names, tree.is_leaf.tolist(), strict=True):
        parts = re.fullmatch(r"(.+)[\W_](\d+)" if leaf else r"()(\d+)", label)
        if parts is None:
            return None
        names.append(parts[1] or parts[2])
        ids.append(parts[2])
    numbers = {str(number) for number in range(len(ids))}
    if more or tree.tags or set(ids) != numbers or len(set(names)) < len(names):
        return None
    return SpeciesTree.build(tree.parent, names, tree.lengths, source.origin(), {"node_id": ids})


def _built(source: Source, tree: newick.Newick) -> HistoryBuilder:
    builder = HistoryBuilder()
    below: dict[int, tuple[int, str | None]] = {-1: (-1, None)}  # a child's parent and arrival
    for node in tree.shape.preorder.tolist():
        fields = tree.names[node].rsplit("|", 3)
        if len(fields) < 4 or (fields[1] not in _EVENTS and fields[1] not in _PASSES):
            cause = "it is not name|event|species|time with a known event"
            raise tagged.tree_error(source, tree, node, cause)
        name, kind, species, _ = fields
        (up, arrival), children = below[tree.parent[node]], tree.shape.child_counts[node]
        if kind in _PASSES:
            if children != 1:
                raise tagged.tree_error(source, tree, node, "it must have one child")
            below[node] = (up, species if kind == "Reception" else arrival)
            continue
        if kind == "BifOut" or species == _OUTSIDE:
            species = UNSAMPLED_LABEL
        name = name if kind == "Extant" else ""
        added = builder.add(up, _EVENTS[kind], species, name, arrival=arrival)
        if children == 1:  # with hide.losses.newick
            builder.add(added, LOSS, None if kind == "Spe" else species)
        below[node] = (added, None)
    return builder


def _read(source: Source) -> Iterator[History]:
    prefix = source.path.name.partition("reconciliations")[0] if source.path else ""
    names = [
        f"{start}speciesTree.{end}" for start in (prefix, "") for end in ("newick", "phyloxml")
    ]
    naming = Naming(
        (by_tag("node_id"),),
        companion_tree(source, *names),
        exact=True,
        tree_file="the run's speciesTree.newick",
    )
    done = 0
    for tree in newick.trees_in(source):
        headings = re.findall(r"(?m)^>(.*)", source.text[done : tree.start])
        family = headings[-1].strip() if headings else ""
        origin = source.origin(family)
        yield _built(source, tree).build(
            lists_losses=True, naming=naming, family=family, origin=origin
        )
        done = tree.end
    if ">" in source.text[done:]:
        raise source.error("it is cut short: the last family has no tree", len(source.text))


FORMAT = Format(
    "decostar",
    "DeCoSTAR's Newick",
    _recognise,
    _read,
    read_species=_read_species,
    priority=65,
    files=(
        FileRule(r".*speciesTree\.(newick|phyloxml)", "companion"),
        FileRule(r".*(adjacencyTrees\.(newick|xml)|adjacencies\.txt)", "log"),
    ),
)
