"""NOTUNG: its own format, and its NHX, which has neither the species tree nor the transfers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from plr_converters.nhx import escaping
from plr_converters.nhx.transfer_tags import Marks
from plr_converters.notung.numbering import Labels
from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    LOSS,
    TRANSFER,
    UNSAMPLED,
    FileRule,
    Format,
    History,
    Naming,
    Origin,
    Source,
    SpeciesTree,
    companion_tree,
    newick,
    tagged,
    writing,
)
from plr_tool.kit.numbering import NUMBERED
from plr_tool.kit.writing import with_losses

_BLOCK_START = re.compile(r"[\n;][ \t]*(?=\[&&NOTUNG-)")
_BLOCK = re.compile(
    r"\s*\[&&NOTUNG-(?:SPECIES-TREE(?P<tree>(?:(?<=[(,)])'(?:[^']|'')*+'|\[[^\]]*\]|[^\[\]']++|')*+)\]"
    r"|(?!SPECIES-TREE)(?s:.*?)\](?=\s*(?:\Z|\n|\[&&NOTUNG-)))"
)
_STEP = r"\.(?:reconciled|rec|rooting|rearrange|resolve)(?:\.\d+(?=\.r))?"
_NAME = "notung"
_PARENTHESIS = re.compile("[()]")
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
    return escaping.unescaped(history, tree) if escaping.is_ours(source, tree) else history


def _records(source: Source) -> Iterator[tuple[newick.Newick, SpeciesTree]]:
    """Each gene tree, with the species tree in the blocks after it."""
    text, position = source.text, 0
    while text[position : position + 1000].strip():
        blocks = _BLOCK_START.search(text, position)
        trees = list(newick.scan(source, position, blocks.end() if blocks else None))
        species_tree, position = None, blocks.end() if blocks else len(text)
        while block := _BLOCK.match(text, position):
            if block["tree"]:
                origin = Origin(source.name, format=_NAME)
                species_tree = newick.species_tree_at(source, *block.span("tree"), origin)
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
    return "[&&NOTUNG-" in source.text and (
        "\n[&&NOTUNG-" in source.text or bool(_BLOCK_START.search("\n" + source.text))
    )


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
        return bool(marks.nodes) and marks.fit("child") and marks.side() == "child"
    # NOTUNG numbers gene nodes in postorder, so its root's number is at least their count.
    numbered = NUMBERED.fullmatch(tree.names[-1])
    return (
        "cD" in tags
        or tagged.named_lost(tree) is not None
        or bool(numbered and int(numbered[1]) >= len(tree.parent) - 1 > 0)
        or ("N" not in tags.get("D", ()) and Labels(tree).have_single_run_numbers())
    )


def _unmarked(tree: newick.Newick) -> frozenset[int]:
    """The nodes that may be transfers. When NOTUNG infers none, it tags every node with D."""
    unmarked = ~tree.is_leaf & [value is None for value in tree.tag("D")]
    if (lost := tagged.named_lost(tree)) is not None:
        unmarked[tree.shape.parent[lost]] = False
    return frozenset(np.flatnonzero(unmarked).tolist())


def _recover_transfers(unmarked: frozenset[int], placed: History) -> History:
    candidates = np.zeros(placed.size, bool)
    candidates[list(unmarked)] = True
    return tagged.recover_transfers(placed, candidates)


def _read_nhx(source: Source) -> Iterator[History]:
    name = source.path.name if source.path else ""
    # The saved tree is named after the gene tree's file, to which the result added its endings.
    parts = name.split(".")
    stems = [".".join(parts[:count]) for count in range(len(parts), 0, -1)]
    naming = Naming(
        companion=companion_tree(
            source, *(stem + end for stem in stems for end in (".species", ".species.nhx"))
        ),
        tree_file="NOTUNG's input species tree with its order of children, or the one that "
        "--stpruned saves,",
        own_formats=(_NAME,),
        exact=True,
        parsimonious=True,
    )
    for tree in newick.trees_in(source):
        labels = Labels(tree, naming.companion)
        own = replace(naming, schemes=labels.schemes(), numberings=labels.numberings)
        if "H" in tree.tags:
            # Other writers of these tags omit transfers with a loss, but number nothing.
            own = replace(own, exact=labels.are_numbered(), parsimonious=False)
        elif unmarked := _unmarked(tree):
            own = replace(own, unmarked=unmarked, refine=partial(_recover_transfers, unmarked))
        yield _history(source, tree, naming=own)


def _write(histories: Sequence[History], lost: set[str]) -> Iterator[str]:
    plain = writing.species_labels(histories[0])
    labels = [escaping.escape(label) for label in plain]
    for history in histories:
        for node in (history.event == EXTANT).nonzero()[0].tolist():
            if history.names[node].endswith("*LOST"):
                raise writing.refusal(history, node, "NOTUNG would take it for a loss")
            if _PARENTHESIS.search(history.names[node]):
                lost.add("gene names with parentheses (NOTUNG will not open the file: rename them)")
        if UNSAMPLED in history.species:
            inside = writing.inside_tree(history, lost)
            inside = with_losses(inside) if history.lists_losses else inside
            writing.note_changed_counts(history, inside, lost)
            history = inside
        tags = []
        for node, (event, here) in enumerate(zip(history.event, history.species, strict=True)):
            text = f"S={labels[here]}"
            if history.arrival[node] >= 0:
                donor = history.species[history.parent[node]]
                text += f":H=Y@{labels[donor]}@{labels[history.arrival[node]]}"
            if event not in (EXTANT, LOSS, TRANSFER):
                text += ":D=Y" if event == DUPLICATION else ":D=N"
            tags.append(text)
        if labels != plain or history.family:
            tags[-1] += escaping.root_tags(history)
        transfers = "INFERTRANSFERS=Y:" if (history.event == TRANSFER).any() else ""
        yield writing.nhx_text(history, tags)
        yield f"[&&NOTUNG-SPECIES-TREE{newick.render_species(history.tree)}]\n"
        yield f"[&&NOTUNG-PARAMETERS:{transfers}VERSION=2.7]\n"


def _stage(steps: int) -> FileRule:
    """NOTUNG adds each step to its input's name, so the longest name is the last stage."""
    return FileRule(
        rf"(?P<family>(?:(?!{_STEP}\b).)+)({_STEP}){{{steps}}}(\.(?P<sample>\d+))?(\.(ntg|nhx))?",
        rank=steps,
    )


_FILES = (
    *map(_stage, range(1, 5)),
    FileRule(r".+\.species(\.nhx)?", "companion"),
    FileRule(r".+\.(parsable|events|homologs|stats|info)\.(txt|csv|html)|.+\.ntglog", "log"),
)
FORMAT = Format(
    _NAME,
    "NOTUNG's own format",
    _recognise,
    _read,
    _write,
    _read_species,
    priority=70,
    files=_FILES,
    extension=".ntg",
    own_mark=escaping.OWN_MARK,
    one_tree_per_file=True,
)
NHX = Format("notung-nhx", "NOTUNG's NHX", _is_notung_nhx, _read_nhx, priority=35)
