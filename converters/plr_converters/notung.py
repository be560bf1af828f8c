"""NOTUNG: its own format, and its NHX, which has neither the species tree nor the transfers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from plr_converters import escaping, tagged, writing
from plr_converters.transfer_tags import Marks
from plr_tool.io import newick
from plr_tool.io.formats import Format
from plr_tool.io.source import Source
from plr_tool.io.species import companion_tree
from plr_tool.model.completion import with_arrivals, with_losses
from plr_tool.model.events import DUPLICATION, EXTANT, LOSS, TRANSFER
from plr_tool.model.history import History
from plr_tool.model.naming import Lookup, Naming, by_label
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import ints

_BLOCK_START = re.compile(r"[\n;][ \t]*(?=\[&&NOTUNG-)")
_BLOCK = re.compile(
    r"\s*\[&&NOTUNG-(?:SPECIES-TREE(?P<tree>(?:(?<=[(,)])'(?:[^']|'')*+'|\[[^\]]*\]|[^\[\]])*+)\]"
    r"|(?!SPECIES-TREE)(?s:.*?)\](?=\s*(?:\Z|\n|\[&&NOTUNG-)))"
)
_OWN_NAME = re.compile(r"n(\d{1,15})")
_NODES_PER_RAISED = 8
_CUT_SHORT = "the file is cut short: "


def _history(source: Source, tree: newick.Newick, **details: object) -> History:
    event = tagged.events(source, tree, tagged.named_lost(tree))
    arrival = Marks.of(source, tree).apply("child", event)
    if None in tree.tag("S"):
        node = tree.tag("S").index(None)
        raise tagged.tree_error(
            source, tree, node, "it has no species tag", "Save the tree after reconciling it."
        )
    history = tagged.history(source, tree, event, tree.tag("S"), arrival=arrival, **details)
    return escaping.unescaped(history) if escaping.is_ours(source, tree) else history


def _records(source: Source) -> Iterator[tuple[newick.Newick, SpeciesTree]]:
    """Each gene tree, with the species tree in the blocks after it."""
    text, position = source.text, 0
    while text[position : position + 1000].strip():
        blocks = _BLOCK_START.search(text, position)
        trees = list(newick.scan(source, position, blocks.end() if blocks else None))
        species_tree, position = None, blocks.end() if blocks else len(text)
        while block := _BLOCK.match(text, position):
            if block["tree"]:
                found = newick.scan_one(source, *block.span("tree"))
                species_tree = found.species_tree(source.origin())
            position = block.end()
        if (rest := text[position : position + 1000].lstrip()).startswith("["):
            raise source.error(
                _CUT_SHORT + "this block is never closed", text.index(rest, position)
            )
        if species_tree is None and trees:
            raise source.error(
                _CUT_SHORT + "no [&&NOTUNG-SPECIES-TREE …] follows this tree",
                trees[-1].start,
                "If it was removed on purpose, use --from notung-nhx and -s.",
            )
        if species_tree is None or len(trees) != 1:
            raise source.error("NOTUNG's blocks must follow exactly one gene tree", position)
        yield trees[0], species_tree


def _has_blocks(source: Source) -> bool:
    return "[&&NOTUNG-" in source.text and bool(_BLOCK_START.search("\n" + source.text))


def _recognise(source: Source) -> bool:
    return _has_blocks(source) or "Nset" in tagged.first_tags(source)


def _read(source: Source) -> Iterator[History]:
    if not _recognise(source):
        yield from _read_nhx(source)
        return
    for tree, species_tree in _records(source):
        if not tree.tags.keys() & {"S", "D"}:
            raise source.refusal(
                "this NOTUNG tree is not reconciled", "Run NOTUNG with --reconcile."
            )
        yield _history(source, tree, species_tree=species_tree)


def _read_species(source: Source) -> SpeciesTree | None:
    return next(_records(source))[1] if _has_blocks(source) else None


def _is_notung_nhx(source: Source) -> bool:
    tags = tagged.first_tags(source)
    if "S" not in tags or None in tags["S"] or tags.keys() - {"S", "D", "H", "B", "cD", "NT-L"}:
        return False
    tree = newick.trees_in(source)[0]
    if "H" in tags:
        marks = Marks.of(source, tree)
        return bool(marks.nodes) and marks.side() == "child"
    # NOTUNG numbers gene nodes in postorder, so its root's number is at least their count.
    numbered = _OWN_NAME.fullmatch(tree.names[-1])
    return (
        "cD" in tags
        or tagged.named_lost(tree) is not None
        or bool(numbered and int(numbered[1]) >= len(tree.parent) - 1 > 0)
    )


def _numbered(gene_tree: newick.Newick, tree: SpeciesTree) -> Lookup | None:
    """Unnamed species are n<offset + postorder index>; the offset shows at two sister genes."""
    species, is_leaf = gene_tree.tag("S"), gene_tree.is_leaf
    named = by_label(tree)
    offsets: Counter[int] = Counter()
    places: dict[int, int] = {}  # the species node of each gene node, where it is plain to see
    for node, up in enumerate(gene_tree.parent):
        label = species[node] or ""
        numbered = _OWN_NAME.fullmatch(label)
        if is_leaf[node] or label in tree.leaf_by_name:
            places[node] = tree.leaf_by_name.get(label, -1)
        elif numbered and label not in named and places.get(node, -1) >= 0:
            offsets[int(numbered[1]) - places[node]] += 1
        if up >= 0 and places.get(node, -1) >= 0:
            places[up] = int(tree.lca(places.get(up, places[node]), places[node]))
        if offsets.total() >= 25:
            break
    # Labels that could be the usual numbers must not be shifted until they fit better.
    if not offsets or _raised_nodes(gene_tree, _lookup(_usual_offset(gene_tree), tree), tree):
        return None
    return _with_offset(gene_tree, offsets.most_common(1)[0][0], tree)


def _usual_offset(gene_tree: newick.Newick) -> int:
    """That of a run on a single tree."""
    losses = sum(name.endswith("*LOST") for name in gene_tree.names)
    return 2 * (len(gene_tree.parent) - 2 * losses)


def _lookup(offset: int, tree: SpeciesTree) -> Lookup:
    # Of repeated labels NOTUNG keeps the first, and renames the rest like unnamed nodes.
    stated = {label: nodes[:1] for label, nodes in by_label(tree).items()}
    inner = (node for node in range(tree.size) if not tree.is_leaf[node])
    return {f"n{offset + node}": [node] for node in inner} | stated


def _with_offset(gene_tree: newick.Newick, offset: int, tree: SpeciesTree) -> Lookup | None:
    """The numbering, if enough nodes lie where NOTUNG would put them to prove it right."""
    lookup = _lookup(offset, tree)
    raised = _raised_nodes(gene_tree, lookup, tree)
    numbered = sum(label not in tree.leaf_by_name for label in gene_tree.tag("S"))
    return lookup if raised is not None and raised * _NODES_PER_RAISED <= numbered else None


def _raised_nodes(gene_tree: newick.Newick, lookup: Lookup, tree: SpeciesTree) -> int | None:
    """How many nodes lie above the LCA of their children that stay; None if a node cannot be.

    NOTUNG raises only the odd donor. A wrong numbering raises many, or leaves a node no child.
    """
    species = ints([lookup.get(label or "", [-1])[0] for label in gene_tree.tag("S")])
    if species.min() < 0:
        return None
    up, inner = gene_tree.shape.parent[:-1], ~gene_tree.is_leaf
    stays = tree.contains(species[up], species[:-1])
    low, high = np.full(len(species), tree.root), np.zeros(len(species), int)
    np.minimum.at(low, up[stays], species[:-1][stays])
    np.maximum.at(high, up[stays], species[:-1][stays])
    if (low > high)[inner].any():
        return None
    return int(np.count_nonzero(inner & (tree.lca(low, high) != species)))


def _recover_transfers(placed: History) -> History:
    return tagged.recover_transfers(placed, ~placed.is_leaf)


def _read_nhx(source: Source) -> Iterator[History]:
    name = source.path.name if source.path else ""
    stems = (name, name.rpartition(".")[0], name.partition(".")[0])
    naming = Naming(
        companion=companion_tree(
            source, *(stem + end for stem in stems for end in (".species", ".species.nhx"))
        ),
        tree_file="NOTUNG's input species tree with its order of children, or the one that "
        "--stpruned saves,",
    )
    for tree in newick.trees_in(source):
        usual = partial(_with_offset, tree, _usual_offset(tree))
        schemes = (by_label, usual, partial(_numbered, tree))
        own = replace(naming, schemes=schemes)
        if "H" not in tree.tags:
            own = replace(own, exact=True, refine=_recover_transfers)
        yield _history(source, tree, naming=own)


def _write(histories: Sequence[History], lost: set[str]) -> Iterator[str]:
    plain = writing.species_labels(histories[0])
    labels = [escaping.escape(label) for label in plain]
    for history in histories:
        for node in (history.event == EXTANT).nonzero()[0].tolist():
            if history.names[node].endswith("*LOST"):
                raise writing.refusal(history, node, "NOTUNG would take it for a loss")
        listed = history.lists_losses
        history = with_arrivals(writing.inside_tree(history, lost))
        history = with_losses(history) if listed else history
        tags = []
        for node, (event, here) in enumerate(zip(history.event, history.species, strict=True)):
            text = f"S={labels[here]}"
            if history.arrival[node] >= 0:
                donor = history.species[history.parent[node]]
                text += f":H=Y@{labels[donor]}@{labels[history.arrival[node]]}"
            if event not in (EXTANT, LOSS, TRANSFER):
                text += ":D=Y" if event == DUPLICATION else ":D=N"
            tags.append(text)
        if labels != plain:
            tags[-1] += f":{escaping.VERSION_TAG}={escaping.VERSION}"
        transfers = "INFERTRANSFERS=Y:" if (history.event == TRANSFER).any() else ""
        yield writing.nhx_text(history, tags)
        yield f"[&&NOTUNG-SPECIES-TREE{newick.render_species(history.tree)}]\n"
        yield f"[&&NOTUNG-PARAMETERS:{transfers}VERSION=2.7]\n"


FORMAT = Format(
    "notung", "NOTUNG's own format", _recognise, _read, _write, _read_species, priority=70
)
NHX = Format("notung-nhx", "NOTUNG's NHX", _is_notung_nhx, _read_nhx, priority=35)
