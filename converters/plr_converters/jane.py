"""The standard output of Jane 4. A host is a species, a parasite a gene, a switch a transfer."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from plr_tool.kit import (
    DUPLICATION,
    EXTANT,
    SPECIATION,
    TRANSFER,
    Format,
    History,
    Source,
    SpeciesTree,
    in_postorder,
    quoted,
    refuse_other_results,
    refusing,
)

_START = "Best Timing:"
_EVENTS = {
    "Tip": EXTANT,
    "Cospeciation": SPECIATION,
    "Duplication": DUPLICATION,
    "Host Switch": TRANSFER,
}
_NODE = r"(?m)^\((-?\d+)\) -> (\d+); Name: (.*) --> \(-?\d+\) \(-?\d+\);"
_TOTALS = (
    r"(?m)^Cospeciation: *(\d+)\s+Duplication: *(\d+)\s+Host Switch: *(\d+)\s+Loss: *(\d+)\s+"
    r"Failure to Diverge: *(\d+)"
)
_ONE_HOST = "Run Jane with each parasite on one host."


def _runs(source: Source) -> Iterator[Source]:
    """Several outputs may be joined in one file."""
    return source.parts([found.start() for found in re.finditer(_START, source.text)][1:])


def _tree(source: Source, heading: str) -> tuple[list[int], list[str]]:
    """The parent and name of each node, in the order of Jane's ids."""
    section = re.search(rf"{heading}\s+Number of nodes: *(\d+).*((?:\s+\(.*)+)", source.text)
    if section is None:
        raise source.error(f"it is cut short: no tree follows '{heading}'", len(source.text))
    nodes = re.findall(_NODE, section[2])
    parent = [min(int(up), len(nodes)) for up, _, _ in nodes]
    try:
        if [int(number) for _, number, _ in nodes] != list(range(len(nodes))):
            raise ValueError("a node is missing")
        if len(nodes) != int(section[1]) or min(parent, default=0) != -1:
            raise ValueError("it is cut short")
        in_postorder(parent)
    except ValueError as error:
        raise source.error(f"the tree under '{heading}': {error}", section.start()) from None
    return parent, [name.strip() for _, _, name in nodes]


def _own_name(name: str) -> str:
    """Jane calls a node with no name by its id and a backtick."""
    return "" if re.fullmatch(r"\d+`", name) else name


def _hosts(source: Source) -> tuple[SpeciesTree, dict[str, set[str]]]:
    """The host tree, and the labels that a node's name or an edge "(upper, lower)" can mean."""
    parent, names = _tree(source, "Host Tree:")
    order, new_parent = in_postorder(parent)
    labels = [_own_name(names[node]) for node in order]
    tree = SpeciesTree.build(new_parent.tolist(), labels, origin=source.origin()).fully_labelled
    places: dict[str, set[str]] = {}
    for node, label in zip(order.tolist(), tree.labels, strict=True):
        upper = names[parent[node]] if parent[node] >= 0 else ""
        kind = "tip" if label in tree.leaf_by_name else "node"
        for text in (f"{kind} {names[node]}", f"({upper}, {names[node]})"):
            places.setdefault(text, set()).add(label)
    return tree, places


def _species(
    source: Source, block: re.Match[str], field: str, places: Mapping[str, set[str]], event: int
) -> str:
    texts = [text.strip() for text in re.findall(rf"(?m)^{field}:(.*)", block[0])]
    if len(texts) > 1:
        raise source.error("a parasite is on several hosts", block.start(), _ONE_HOST)
    if not texts:
        raise source.error(f"the parasite node has no line '{field}:'", block.start())
    kind = "tip" if event == EXTANT else "node"
    above_root = "(, " + texts[0].partition(", ")[2]  # whatever Jane calls its upper end
    labels = places.get(f"{kind} {texts[0]}") or places.get(texts[0]) or places.get(above_root)
    if labels is None or len(labels) > 1:
        cause = f"the host {quoted(texts[0])} is not one node or edge of the host tree"
        raise source.error(cause, block.start())
    return next(iter(labels))


def _history(source: Source) -> History:
    tree, places = _hosts(source)
    parent, names = _tree(source, "Parasite Tree:")
    totals = re.search(_TOTALS, source.text)
    if source.text.rstrip().endswith("Best Solution:"):
        raise source.error(
            "Jane failed before it wrote its solution",
            len(source.text),
            "Run Jane again. It can fail when a parasite is on several hosts.",
        )
    if totals is None:
        raise source.error("it is cut short: Jane's totals do not end it", len(source.text))
    refuse_other_results(source, 0, source.text.find(_START))
    refuse_other_results(source, totals.end(), len(source.text))
    pattern = r"Parasite Node:(.*)\s+Association type:(.*)(?:\n(?!-----|Parasite Node:).*)*"
    blocks = list(re.finditer(pattern, source.text))
    if [block[1].strip() for block in blocks] != names:
        raise source.error("the solution does not list the nodes of the parasite tree")
    events, species, recipients = [], [], []
    for block in blocks:
        event = _EVENTS.get(block[2].strip())
        if event is None:
            cause = f"the association {quoted(block[2].strip())} is no event of a gene tree"
            raise source.error(cause, block.start(), _ONE_HOST)
        events.append(event)
        species.append(_species(source, block, "Host", places, event))
        recipients.append(
            _species(source, block, "Switch Target", places, event) if event == TRANSFER else None
        )
    *printed, losses, failures = map(int, totals.groups())
    counts = Counter(events)
    if failures or printed != [counts[event] for event in (SPECIATION, DUPLICATION, TRANSFER)]:
        raise source.error("the totals are not those of the listed events", totals.start())
    return History.build(
        parent,
        events,
        species,
        list(map(_own_name, names)),
        recipient=recipients,
        species_tree=tree,
        stated_losses=losses,
        origin=source.origin(),
    )


def _recognise(source: Source) -> bool:
    return _START in source.head and not source.head.startswith(("(", "<"))


_INSTEAD = "Save the standard output of Jane's command line, which begins 'Best Timing:'."
_OTHER_FILES = {
    r"\A(\d+,\d+,\d+\s+){3}": ("a timing that Jane saved", _INSTEAD),
    r"\AHOSTTREE\b|\A(?is:#nexus.*\bbegin\s+host\s*;)": ("an input of Jane", _INSTEAD),
}

FORMATS = (
    Format(
        "jane",
        "the standard output of Jane 4",
        _recognise,
        lambda source: map(_history, _runs(source)),
        read_species=lambda source: _hosts(source)[0] if _recognise(source) else None,
        priority=45,
        signature=_START,
    ),
    refusing("jane-input", _OTHER_FILES),
)
