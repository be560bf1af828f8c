"""XML read safely to any depth, and phyloXML and its extensions as flat lists of clades."""

from collections.abc import Iterable, Iterator

from plr_tool.io.phyloxml import Phylogeny, Step, feed, is_xml, phylogenies_in
from plr_tool.model.tree import Tree

__all__ = ["Phylogeny", "Step", "element", "feed", "is_xml", "nested_clades", "phylogenies_in"]

_DEEPEST_INDENT = 30  # or a ladder's size would grow with the square of its depth


def element(tag: str, text: str, attributes: str = "") -> str:
    """An element that holds a user's text, with any space around it."""
    from html import escape

    start = f"{tag} {attributes}" if attributes else tag
    if text != text.strip():
        start += ' xml:space="preserve"'
    return f"<{start}>{escape(text, quote=False)}</{tag}>"


def nested_clades(tree: Tree, contents: Iterable[list[str]]) -> Iterator[str]:
    """Nested <clade> elements, given the lines of each node in postorder."""
    lines, depths = list(contents), tree.depths.astype(int).tolist()
    open_indents: list[str] = []
    for node in tree.preorder.tolist():
        while len(open_indents) > depths[node]:
            yield f"{open_indents.pop()}</clade>\n"
        indent = " " * (3 + min(depths[node], _DEEPEST_INDENT))
        open_indents.append(indent)
        yield f"{indent}<clade>\n" + "".join([f"{indent} {line}\n" for line in lines[node]])
    yield from (f"{indent}</clade>\n" for indent in reversed(open_indents))
