"""ALE, dated and undated, and AleRax. They differ in which end of a label is the node's own."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Literal

from plr_converters.ale.labels import ARRIVAL, Splitter, Token
from plr_converters.generax import generax_naming
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    LOSS,
    SPECIATION,
    TRANSFER,
    UNSAMPLED_LABEL,
    History,
    HistoryBuilder,
    Naming,
    Source,
    SpeciesTree,
    newick,
    quoted,
    refuse_other_results,
    tagged,
)
from plr_tool.kit.numbering import by_label

Dialect = Literal["ale-dated", "ale-undated", "alerax"]
Chain = tuple[Token, ...]  # oldest event first

_HEADER = re.compile(r"^#ALEml", re.MULTILINE)
_SPECIES_LINE = re.compile(r"^[ \t]*S:\s+(?=\()", re.MULTILINE)
_TREES_LINE = re.compile(r"(?:(?<!\d)(\d{1,9}) reconciled G-s|reconciled G):")
_TOTALS_LINE = re.compile(r"^[ \t]*# of\s", re.MULTILINE)
_DATED_TOKEN = re.compile(r"@[\d.]+\|")


@dataclass(frozen=True)
class _File:
    trees: list[newick.Newick]
    species_tree: SpeciesTree | None  # its own
    naming: Naming
    guide: SpeciesTree | None  # the best tree at hand for splitting labels


def _has_header(source: Source) -> bool:
    return source.head.startswith("#ALEml") or (
        "reconciled G" in source.text and bool(_SPECIES_LINE.search(source.head))
    )


def read_species(source: Source) -> SpeciesTree | None:
    if not _has_header(source):
        return None
    if not (line := _SPECIES_LINE.search(source.text)):
        raise source.error("the file is cut short: its S: line is missing", len(source.text))
    tree = newick.scan_one(source, line.end(), len(source.text))
    return tree.species_tree(source.origin())


def _parse(source: Source) -> _File:
    if (species_tree := read_species(source)) is None:
        naming = generax_naming(source)
        trees = newick.trees_in(source)
        at_hand = [tree for tree in (naming.companion, *source.given_trees) if tree]
        root = trees[0].names[-1] if trees else ""
        guide = next(
            (one for one in at_hand if Splitter(one.labels, "|" in root).split(root)), None
        )
        return _File(trees, None, naming, guide)
    if not (line := _TREES_LINE.search(source.text)):
        raise source.error("the file is cut short: it has no reconciled trees", len(source.text))
    totals = _TOTALS_LINE.search(source.text, line.end())
    trees = list(newick.scan(source, line.end(), totals.start() if totals else None))
    if len(trees) != int(line[1] or 1):
        cause = f"the file is cut short: {line[1] or 1} trees are announced, {len(trees)} follow"
        raise source.error(cause, line.start())
    return _File(trees, species_tree, Naming(), species_tree)


def dialect_of(source: Source) -> Dialect | None:
    if _has_header(source):
        undated = "undated" in source.head.partition("\n")[0] or "->" in source.text
        return "ale-undated" if undated and not _DATED_TOKEN.search(source.text) else "ale-dated"
    trees = newick.trees_in(source)
    inner = [
        name
        for tree in trees[:1]
        for name, leaf in zip(tree.names, tree.is_leaf, strict=True)
        if not leaf
    ]
    if (
        not inner
        or trees[0].tags
        or not all(re.match(r"\.|D?@|Tb?@", name) for name in inner[:-1] or inner)
    ):
        return None
    return "ale-dated" if _DATED_TOKEN.search(source.text) else _order_of_bare_trees(source)


def _order_of_bare_trees(source: Source) -> Dialect:
    """With no header, the order of events shows in how their species follow each other."""
    file = source.parsed(_parse)
    splitter = Splitter(file.guide.labels if file.guide else (), dated=False)
    chains = {splitter.split(name) for tree in file.trees for name in tree.names if name[:1] == "."}
    steps = [pair for chain in chains if chain for pair in pairwise(chain)]
    forwards = sum(_leads_to(first, second.species, file.guide) for first, second in steps)
    backwards = sum(_leads_to(second, first.species, file.guide) for first, second in steps)
    if steps and forwards == backwards:
        raise source.error(
            "its labels could be ALE's, newest event first, or AleRax's, oldest first",
            hint="Give the run's species tree with -s, or use --from ale-undated or --from alerax.",
        )
    if steps:
        return "alerax" if forwards > backwards else "ale-undated"
    for tree in file.trees if file.guide else ():
        if any(
            _chains(source, file, tree, splitter, "ale-undated")[1][leaf]
            for leaf in tree.is_leaf.nonzero()[0]
        ):
            return "ale-undated"
    return "alerax"


def _leads_to(token: Token, species: str | None, tree: SpeciesTree | None) -> bool:
    """Whether a lineage can be in `species` right after this event."""
    if token.event != SPECIATION:
        return species in (token.species, token.recipient)
    nodes = by_label(tree).get(species or "", ()) if tree else ()
    return any(
        tree and node != tree.root and tree.labels[tree.parent[node]] == token.species
        for node in nodes
    )


def _gene_species(gene: str, tree: SpeciesTree | None) -> str | None:
    prefix = gene.partition("_")[0]
    return prefix if tree and prefix in tree.leaf_by_name else None


def _chains(
    source: Source, file: _File, tree: newick.Newick, splitter: Splitter, dialect: Dialect
) -> tuple[list[str], list[Chain]]:
    """Each node's name and events."""
    step = -1 if dialect == "ale-undated" else 1
    names: list[str] = [""] * len(tree.parent)
    chains: list[Chain] = [()] * len(tree.parent)
    for node in reversed(range(len(tree.parent))):
        label, up = tree.names[node], tree.parent[node]
        if not tree.is_leaf[node]:
            chain = splitter.split(label)
            if not chain or chain[::step][-1].event == ARRIVAL:
                cause = f"the label {quoted(label)} is not a chain of events in known species"
                raise tagged.tree_error(source, tree, node, cause)
            chains[node] = chain[::step]
        elif dialect == "alerax":
            names[node] = label
        else:
            readings = [(gene, chain[::step]) for gene, chain in splitter.leaf_readings(label)]
            # A gene's version number can look like a speciation, but will be out of place.
            fits = partial(_fits, chains[up][-1] if up >= 0 else None, file.guide)
            names[node], chains[node] = next(filter(fits, readings), readings[0])
    return names, chains


def _fits(above: Token | None, tree: SpeciesTree | None, reading: tuple[str, Chain]) -> bool:
    gene, chain = reading
    end = _gene_species(gene, tree)
    walk = [*([above] if above else []), *chain, *([Token(EXTANT, end)] if end else [])]
    return "@" not in gene[-40:].rpartition(".")[2] and all(
        then.event == ARRIVAL
        or UNSAMPLED_LABEL in (now.species, then.species)
        or _leads_to(now, then.species, tree)
        for now, then in pairwise(walk)
    )


def read(dialect: Dialect, source: Source) -> Iterator[History]:
    """The output of one run, or of several joined end to end."""
    starts = [header.start() for header in _HEADER.finditer(source.text)][1:]
    if not starts:
        yield from _read_run(dialect, source)
        return
    for run in source.parts(starts):
        yield from _read_run(dialect_of(run) or dialect, run)


def _read_run(dialect: Dialect, source: Source) -> Iterator[History]:
    file = source.parsed(_parse)
    if file.species_tree and file.trees:
        refuse_other_results(source, 0, source.text.find("reconciled G"))
        refuse_other_results(source, file.trees[-1].end, len(source.text))
    splitter = Splitter(file.guide.labels if file.guide else (), dialect == "ale-dated")
    for tree in file.trees:
        if not tree.closed and tree.lengths[-1] != tree.lengths[-1]:
            raise source.error("the tree is cut short: its ';' is missing", tree.end)
        names, chains = _chains(source, file, tree, splitter, dialect)
        builder, node_of = HistoryBuilder(), {-1: -1}
        waiting, children = [len(names) - 1], tree.shape.children
        while waiting:
            node = waiting.pop()
            waiting += reversed(children[node])
            chain = chains[node]
            if tree.is_leaf[node]:
                species = _gene_species(names[node], file.species_tree)
                chain += (Token(EXTANT, species or ""),)
            parent, arrival = _add_branch(builder, node_of[tree.parent[node]], chain[:-1])
            own = chain[-1]
            node_of[node] = builder.add(
                parent,
                own.event,
                own.species,
                names[node],
                arrival=arrival,
                recipient=own.recipient,
                length=tree.lengths[node],
            )
        yield builder.build(
            species_tree=file.species_tree,
            lists_losses=dialect != "alerax",  # AleRax omits those on the branch above a gene
            naming=file.naming,
            origin=source.origin(),
        )


def _add_branch(builder: HistoryBuilder, parent: int, chain: Chain) -> tuple[int, str | None]:
    """Add the events on a branch; return the last node, and where a transfer then lands."""
    arrival = None
    for token in chain:
        if token.event == ARRIVAL:
            arrival = token.species
            continue
        if token.species != UNSAMPLED_LABEL:
            parent = builder.add(parent, token.event, token.species, arrival=arrival)
            builder.add(
                parent, LOSS, token.species if token.event in (TRANSFER, DUPLICATION) else None
            )
        arrival = token.recipient
    return parent, arrival
