"""One name for an ancestor: the user's label, else the programs' own, else a tag of ours."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from plr_tool.errors import InputError, quoted
from plr_tool.labels.numbering import loosely
from plr_tool.labels.spelling import species_like
from plr_tool.model.matching import match
from plr_tool.model.species import OWN_LABEL, SpeciesTree

_SUPPORT = re.compile(r"\d*\.\d+|[\d.]+(/[\d.]+)+")
_LCA = re.compile(r"(?i)\s*LCA\s*\((.*)\)\s*")
_ELSEWHERE = -1  # a node of a program's tree that stands for none of ours


def _ancestors_in(reference: SpeciesTree, tree: SpeciesTree, exact_names: bool) -> dict[int, int]:
    """For the nodes of `reference` that a program's tree has, its node in `tree.living`."""
    own = tree.living
    try:
        found = match(own if exact_names else species_like(own, reference), reference)
    except InputError:
        return {}
    # Of the nodes that resolve one polytomy, or lie above a dropped species, one must stand
    # for the ancestor: the last that has all of its children's species.
    present = own.count_below(own.is_leaf & ~found.absent).tolist()
    return {
        node: index
        for index, node in enumerate(found.nodes.tolist())
        if present[index] and all(present[one] < present[index] for one in own.children[index])
    }


def common_labels(
    reference: SpeciesTree, trees: Iterable[SpeciesTree], exact_names: bool
) -> tuple[str, ...]:
    """For each node of `reference`, the label that all trees which have that node give it."""
    labels: dict[int, str] = {}
    for tree in trees:
        own = tree.living.labels
        uses = Counter(own)
        for node, index in _ancestors_in(reference, tree, exact_names).items():
            label = own[index] if uses[own[index]] == 1 else ""
            label = "" if _SUPPORT.fullmatch(label) else label
            if labels.setdefault(node, label) != label:
                labels[node] = ""
        if len(labels) == reference.size and sum(map(bool, labels.values())) <= len(
            reference.leaves
        ):
            break  # the ancestors have been seen to differ throughout
    return tuple(labels.get(node, "") for node in range(reference.size))


def with_own_labels(
    reference: SpeciesTree, trees: Iterable[SpeciesTree], exact_names: bool
) -> SpeciesTree:
    """The tree with the programs' labels for the ancestors that the user has not named."""
    if all(reference.user_labels):
        return reference
    labels = common_labels(reference, trees, exact_names)
    uses = Counter([*reference.user_labels, *labels])
    own = [
        label if label and not users and uses[label] == 1 else None
        for label, users in zip(labels, reference.user_labels, strict=True)
    ]
    return replace(reference, tags={**reference.tags, OWN_LABEL: own}) if any(own) else reference


def node_named(
    name: str,
    tree: SpeciesTree,
    own_trees: Iterable[SpeciesTree],
    used_labels: Collection[str],
    exact_names: bool,
) -> int:
    """The node that the user means. Raises `InputError` unless there is exactly one.

    `own_trees` came with the results. Those that came with none have `used_labels` of `tree`.
    """
    if name in tree.leaf_by_name or (name and tree.from_user and name in tree.user_labels):
        return tree.user_labels.index(name)
    if (node := _common_ancestor(name, tree, exact_names)) is not None:
        return node
    name = re.sub(r"^node (?=\d+$)", "", name)  # as pages write a number
    meanings = _meanings(name, tree, own_trees, exact_names) if name else {}
    for names in (tree.shown_names, tree.labels if name in used_labels else ()):
        meanings = dict.fromkeys(_places(name, names), tree.origin.file) | meanings
    for names in (tree.tag_names, tree.labels):
        meanings = meanings or dict.fromkeys(_places(name, names), tree.origin.file)
    if set(meanings) <= {_ELSEWHERE}:
        hint = (
            "Name an ancestor by two of its species, as in 'LCA(x,y)', or as `plr events` does in "
            "its columns `species`, `shown_as` and `own_label`."
        )
        cause = f"it has no species or ancestor {quoted(name)}"
        raise InputError(cause, tree.origin.file, hint=hint)
    if len(meanings) > 1:
        raise _ambiguous(name, tree, meanings)
    return next(iter(meanings))


def _places(name: str, names: Sequence[str]) -> list[int]:
    return [node for node, own in enumerate(names) if name and own == name]


def _common_ancestor(name: str, tree: SpeciesTree, exact_names: bool) -> int | None:
    """That of `LCA(x,y)`. The name of a species may itself hold a comma."""
    if not (inside := _LCA.fullmatch(name)):
        return None

    def leaf(text: str) -> int | None:
        if (own := text.strip()) in tree.leaf_by_name or exact_names:
            return tree.leaf_by_name.get(own)
        alike = [node for one, node in tree.leaf_by_name.items() if loosely(one) == loosely(own)]
        return alike[0] if len(alike) == 1 else None

    for comma in re.finditer(",", inside[1]):
        first, second = leaf(inside[1][: comma.start()]), leaf(inside[1][comma.end() :])
        if first is not None and second is not None:
            return int(tree.lca(first, second))
    return None


def _meanings(
    name: str, reference: SpeciesTree, trees: Iterable[SpeciesTree], exact_names: bool
) -> dict[int, str]:
    """Each node of `reference` that has this label in some tree, with the first such file."""
    meanings: dict[int, str] = {}
    for tree in trees:
        if places := _places(name, tree.living.labels):
            nodes = {own: node for node, own in _ancestors_in(reference, tree, exact_names).items()}
            for place in places:
                meanings.setdefault(nodes.get(place, _ELSEWHERE), tree.origin.file)
    return meanings


def _ambiguous(name: str, tree: SpeciesTree, meanings: Mapping[int, str]) -> InputError:
    names = {node: tree.by_leaves(node) for node in meanings if node != _ELSEWHERE}
    first, second, *_ = (
        f"{names.get(node, 'a clade that the species tree lacks')} in {file}"
        for node, file in meanings.items()
    )
    return InputError(
        f"{quoted(name)} names {len(meanings):,} different ancestors, such as {first} and {second}",
        hint=f"Name yours by two of its species, as in {quoted(next(iter(names.values())), 200)}.",
    )
