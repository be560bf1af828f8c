"""One name for an ancestor: the user's label, else the programs' own, else a tag of ours."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from plr_tool.errors import InputError, listing, quoted
from plr_tool.labels.spelling import species_like
from plr_tool.model.matching import match
from plr_tool.model.species import OWN_LABEL, SpeciesTree

_SUPPORT = re.compile(r"\d*\.\d+|[\d.]+(/[\d.]+)+")


def common_labels(
    reference: SpeciesTree, trees: Iterable[SpeciesTree], exact_names: bool
) -> tuple[str, ...]:
    """For each node of `reference`, the label that all trees which have that node give it."""
    labels: dict[int, str] = {}
    for tree in trees:
        own = tree.living
        try:
            found = match(own if exact_names else species_like(own, reference), reference)
        except InputError:
            continue
        uses = Counter(own.labels)
        # Of the nodes that resolve one polytomy, or lie above a dropped species, one must stand
        # for the ancestor: the last that has all of its children's species.
        present = own.count_below(own.is_leaf & ~found.absent).tolist()
        stands_for = {
            node: label if uses[label] == 1 and not _SUPPORT.fullmatch(label) else ""
            for index, (node, label) in enumerate(
                zip(found.nodes.tolist(), own.labels, strict=True)
            )
            if present[index] and all(present[one] < present[index] for one in own.children[index])
        }
        for node, label in stands_for.items():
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
    name: str, tree: SpeciesTree, own_labels: Mapping[str, Callable[[], Sequence[str]]]
) -> int:
    """The node that has this name in our pages, in our tables, or in some method's files."""
    by_leaves = [tree.by_leaves(node) for node in range(tree.size)]
    for names in (tree.shown_names, tree.display_names, by_leaves):
        if name in names:
            return names.index(name)
    meant = {
        method: own().index(name) for method, own in own_labels.items() if name and name in own()
    }
    if len(set(meant.values())) > 1:
        hint = "Use its name in the column `species` of `plr events`."
        raise InputError(f"{listing(meant)} call different ancestors {quoted(name)}", hint=hint)
    for node in meant.values():
        return node
    for names in (tree.tag_names, tree.labels):
        if name and names.count(name) == 1:
            return names.index(name)
    hint = "`plr events` lists every name, in its columns `species`, `shown_as` and `own_label`."
    raise InputError(f"it has no species or ancestor {quoted(name)}", tree.origin.file, hint=hint)
