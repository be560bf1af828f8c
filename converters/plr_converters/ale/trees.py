"""The files of ALE, dated and undated, and of AleRax: where their trees are, and whose they are."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

from plr_converters.ale.branches import CHAIN_THEN_GENE, Branches, Dialect, daughters_in, leads_to
from plr_converters.ale.labels import splitter_for
from plr_converters.ale.totals import totals_note
from plr_converters.generax import generax_naming
from plr_tool.kit import (
    History,
    Naming,
    Source,
    SpeciesTree,
    newick,
    quoted,
    refuse_other_results,
    tagged,
)
from plr_tool.kit.chains import (
    LabelledTrees,
    SampleGraph,
    fill_gaps,
    graph_in_own_tree,
    has_gaps,
    in_own_tree,
    without_gaps,
)

# At a line's start. A pattern that begins with plain text is found many times faster.
_HEADER = re.compile(r"#ALE(?<![^\n]#ALE)(?:ml|evaluate)")
_SPECIES_LINE = re.compile(r"^[ \t]*S:\s+(?=\()", re.MULTILINE)
_TREES_LINE = re.compile(r"(?:(?<!\d)(\d{1,9}) reconciled G-s|reconciled G):")
_TOTALS_LINE = re.compile(r"\n[ \t]*# of\s")
_DATED_TOKEN = re.compile(r"@[\d.]+\|")
_UNDATED_PROGRAM = re.compile(r".*(undated|ALEevaluate)")
_INNER_LABEL = re.compile(r"\.|D?@|Tb?@")


@dataclass(frozen=True)
class _File:
    samples: LabelledTrees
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
    end = source.text.find(";\n", line.end()) + 1 or len(source.text)
    return newick.species_tree_at(source, line.end(), end, source.origin())


def _parse(source: Source) -> _File:
    if (species_tree := read_species(source)) is None:
        naming = generax_naming(source)
        trees = newick.trees_in(source)
        at_hand = [tree for tree in (naming.companion, *source.given_trees) if tree]
        root = trees[0].names[-1] if trees else ""
        guides = (one for one in at_hand if splitter_for(one.labels, "|" in root).split(root))
        return _File(LabelledTrees(trees), None, naming, next(guides, None))
    if not (line := _TREES_LINE.search(source.text)):
        raise source.error("the file is cut short: it has no reconciled trees", len(source.text))
    totals = _TOTALS_LINE.search(source.text, line.end())
    trees = list(newick.scan(source, line.end(), totals.start() if totals else None))
    if len(trees) != int(line[1] or 1):
        cause = f"the file is cut short: {line[1] or 1} trees are announced, {len(trees)} follow"
        raise source.error(cause, line.start())
    return _File(LabelledTrees(trees), species_tree, Naming(), species_tree)


def _is_dated(source: Source) -> bool:
    return "|" in source.text and bool(_DATED_TOKEN.search(source.text))


def dialect_of(source: Source) -> Dialect | None:
    if _has_header(source):
        undated = _UNDATED_PROGRAM.match(source.head) or "->" in source.text
        return "ale-undated" if undated and not _is_dated(source) else "ale-dated"
    trees = newick.trees_in(source)
    if not trees or trees[0].tags:
        return None
    first = trees[0]
    if CHAIN_THEN_GENE.fullmatch(first.names[0]):
        return "alerax"
    inner = [name for name, leaf in zip(first.names, first.is_leaf, strict=True) if not leaf]
    if not inner or not all(map(_INNER_LABEL.match, inner[:-1] or inner)):
        return None
    return "ale-dated" if _is_dated(source) else _order_of_bare_trees(source)


def _order_of_bare_trees(source: Source) -> Dialect:
    """With no header, the order of events shows in how their species follow each other."""
    file = source.parsed(_parse)
    splitter = splitter_for(file.guide.labels if file.guide else (), False)
    chains = {splitter.split(label.text) for label in file.samples.labels if not label.is_leaf}
    steps = [pair for chain in chains if chain for pair in pairwise(chain)]
    daughters = daughters_in(file.guide)
    forwards = sum(leads_to(first, second.species, daughters) for first, second in steps)
    backwards = sum(leads_to(second, first.species, daughters) for first, second in steps)
    if steps and forwards == backwards:
        raise source.error(
            "its labels could be ALE's, newest event first, or AleRax's, oldest first",
            hint="Give the run's species tree with -s, or use --from ale-undated or --from alerax.",
        )
    if steps:
        return "alerax" if forwards > backwards else "ale-undated"
    if file.guide:
        as_ale = Branches(file.samples, "ale-undated", file.guide, own_tree=False)
        dotted = (label for label in file.samples.labels if label.is_leaf and "." in label.text)
        if any(as_ale.leaf(label).chain for label in dotted):
            return "ale-undated"
    return "alerax"


def read(dialect: Dialect, source: Source) -> Iterable[History]:
    """The output of one run, or of several joined end to end."""
    starts = [header.start() for header in _HEADER.finditer(source.text)][1:]
    if not starts:
        return _read_run(dialect, source)
    return [
        one for run in source.parts(starts) for one in _read_run(dialect_of(run) or dialect, run)
    ]


def _read_run(dialect: Dialect, source: Source) -> Iterable[History]:
    # Bare trees were parsed to tell their dialect. The source need not keep the others in memory.
    file = _parse(source) if _has_header(source) else source.parsed(_parse)
    trees = file.samples.trees
    if not trees:
        return []
    last = trees[-1]
    if file.species_tree:
        refuse_other_results(source, 0, source.text.find("reconciled G"))
        refuse_other_results(source, last.end, len(source.text))
    if not last.closed and last.lengths[-1] != last.lengths[-1]:
        raise source.error("the tree is cut short: its ';' is missing", last.end)
    reader = Branches(file.samples, dialect, file.guide, own_tree=bool(file.species_tree))
    branches = []
    for label in file.samples.labels:
        if (steps := reader.steps(label)) is None:
            cause = f"the label {quoted(label.text)} is not a chain of events in known species"
            raise tagged.tree_error(source, *file.samples.first_use(label), cause)
        branches.append(steps)
    graph = file.samples.graph(
        branches,
        species_tree=file.species_tree,
        lists_losses=dialect != "alerax",  # AleRax omits those on the branch above a gene
        naming=_naming(file, dialect),
        origin=source.origin(),
    )
    if placed := graph_in_own_tree(graph):
        placed = without_gaps(placed) if dialect == "ale-undated" else placed
        return _noting(placed, totals_note(source.text, last.end, placed))
    # Where a gene's species is a guess, the user's map has to be heard before gaps are filled.
    if file.species_tree and (guessed := in_own_tree(list(graph))):
        graph = _noting(graph, totals_note(source.text, last.end, SampleGraph.of(guessed)))
    return list(graph)


def _noting(graph: SampleGraph, note: str) -> SampleGraph:
    first, *others = graph.details
    return graph.changed(details=(first._replace(notes=(note,)), *others)) if note else graph


def _naming(file: _File, dialect: Dialect) -> Naming:
    if dialect == "alerax":
        return file.naming
    naming = replace(file.naming, species_first=True)
    if dialect == "ale-dated":
        return naming
    # Filling the gaps would make the labels fit any tree, so it needs the file's own.
    return replace(naming, refine=fill_gaps if file.species_tree else _with_doubted_losses)


def _with_doubted_losses(placed: History) -> History:
    return placed.changed(lists_losses=False) if has_gaps(placed) else placed
