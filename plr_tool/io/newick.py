"""Newick and NHX text, read and written."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from plr_tool.caching import cached_property
from plr_tool.errors import Origin
from plr_tool.io import _newick, limits
from plr_tool.io.source import Source
from plr_tool.model import _passes
from plr_tool.model.species import SpeciesTree
from plr_tool.model.tree import Mask, Tree

# Between trees: space, comments, and the heading and separator lines of some programs.
_BETWEEN = re.compile(r"(?:[\s;]+|\[(?!&&NHX)(?:[^\[\]]|\[[^\[\]]*\])*+\]|(?:>|//|#).*)*+")
_TREE_START = re.compile(r"\(|(?:'[^\n]*'|[^\s(),:;\[<]+)(?::[^\s(),:;\[]+)?(?:\[&&NHX|;\s*\Z)")
_PLAIN_LABEL = re.compile(r"[^\s()\[\]{}':;,\"=\\#>/<]*")
# NOTUNG's numbers for the ancestors depend on the size of the family, so a run has many texts.
_SPECIES_TREES_KEPT, _LONGEST_KEPT = 64, 1 << 15
_species_trees: dict[str, SpeciesTree] = {}


@dataclass(frozen=True)
class Newick:
    """One tree as its text has it: lists over the nodes in postorder."""

    parent: list[int]
    names: list[str]
    lengths: list[float]
    tags: dict[str, list[str | None]]
    closed: bool  # it ends with its ';'
    start: int
    end: int

    def tag(self, *keys: str) -> list[str | None]:
        """The values of the first of these tags that the tree uses."""
        for key in keys:
            if key in self.tags:
                return self.tags[key]
        return [None] * len(self.parent)

    @cached_property
    def shape(self) -> Tree:
        return Tree(_passes.int_array(self.parent))

    @cached_property
    def is_leaf(self) -> Mask:
        return self.shape.is_leaf

    def species_tree(self, origin: Origin) -> SpeciesTree:
        labels = self.names
        if "S" in self.tags:
            labels = [name or tag or "" for name, tag in zip(labels, self.tags["S"], strict=True)]
        return SpeciesTree.build(self.parent, labels, self.lengths, origin, self.tags)


def _skip(text: str, start: int, end: int) -> int:
    between = _BETWEEN.match(text, start, end)
    return between.end() if between else start


def starts_with_tree(source: Source) -> bool:
    return bool(_TREE_START.match(source.text, _skip(source.text, 0, len(source.text))))


def _byte_per_character(source: Source) -> bytes:
    return source.text.encode("latin-1", "replace")


def scan_one(source: Source, start: int, end: int, *, bare_tags: bool = False) -> Newick:
    """The tree at `start`. With `bare_tags`, `[key=value]` is read as if it began with &&NHX."""
    text, raw = source.text, source.parsed(_byte_per_character)
    try:
        parent, names, lengths, tags, stop, closed = _newick.scan(
            text, raw, start, min(end, len(text)), limits.MAX_NEWICK_DEPTH, bare_tags
        )
    except _newick.ScanError as error:
        raise source.error(*error.args) from None
    return Newick(parent, names, lengths, tags, closed, start, stop)


def species_tree_at(source: Source, start: int, end: int, origin: Origin) -> SpeciesTree:
    """The species tree at `start`. The files of a run repeat it, so it is scanned only once."""
    text = source.text[start:end]
    if known := _species_trees.get(text):
        return known.repeated_in(origin)
    tree = scan_one(source, start, end).species_tree(origin)
    if len(_species_trees) >= _SPECIES_TREES_KEPT:
        _species_trees.clear()
    if len(text) <= _LONGEST_KEPT:
        _species_trees[text] = tree
    return tree


def scan(source: Source, start: int = 0, end: int | None = None) -> Iterator[Newick]:
    """Every tree in a stretch of the text. The repeats of a tree share its lists."""
    text = source.text
    end = len(text) if end is None else end
    seen: dict[str, Newick] = {}
    while (start := _skip(text, start, end)) < end:
        stop = text.find(";", start, end) + 1
        written = text[start:stop]
        if same := seen.get(written):
            tree = Newick(same.parent, same.names, same.lengths, same.tags, True, start, stop)
        else:
            tree = scan_one(source, start, end)
            if tree.end == stop:
                seen[written] = tree
        yield tree
        start = tree.end


def _scan_all(source: Source) -> list[Newick]:
    return list(scan(source)) if starts_with_tree(source) else []


def trees_in(source: Source) -> list[Newick]:
    """The trees of a Newick file; none if the file is of another kind."""
    return source.parsed(_scan_all)


def quote(label: str) -> str:
    return label if _PLAIN_LABEL.fullmatch(label) else "'" + label.replace("'", "''") + "'"


def length_text(length: float) -> str:
    return "" if length != length else ":" + repr(length).removesuffix(".0")


def render(tree: Tree, labels: Sequence[str]) -> str:
    """Newick text without its ';', given what follows each node's closing bracket."""
    opening = [0] * tree.size
    for first in tree.first_leaf[~tree.is_leaf].tolist():
        opening[first] += 1
    return "".join(
        [
            ("," if node else "") + "(" * opening[node] + label if leaf else ")" + label
            for node, (leaf, label) in enumerate(zip(tree.is_leaf.tolist(), labels, strict=True))
        ]
    )


def render_species(tree: SpeciesTree, *, lengths: bool = True) -> str:
    return render(
        tree,
        [
            quote(label) + (length_text(length) if lengths else "")
            for label, length in zip(tree.labels, tree.lengths.tolist(), strict=True)
        ],
    )
