"""How much two reconciliations agree, in a biologist's terms."""

from collections.abc import Sequence

import numpy as np

from plr_tool.analysis.shared.disputes import Disagreement
from plr_tool.errors import counted
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.report.drawings.style import percent

MEANING = "(the same descendants, event and species)"


def ancestral_genes(tree: Reconciliation) -> int:
    return tree.size - len(tree.leaves)


def out_of(agreed: float, total: float) -> str:
    """As in "137 of 149 ancestral genes"; a mean keeps one decimal."""
    first, second = (f"{value:,.1f}".removesuffix(".0") for value in (agreed, total))
    genes = "ancestral gene" if second == "1" else "ancestral genes"
    if agreed == total > 1:
        return f"all {second} {genes}"
    return f"{first} of {second} {genes}"


def agreed_of_all(pairs: Sequence[Disagreement]) -> str:
    """The mean over pairs. Of two trees, the more resolved one gives the total."""
    agreed = np.mean([np.count_nonzero(pair.agreed) for pair in pairs])
    total = np.mean([max(map(ancestral_genes, pair.trees)) for pair in pairs])
    return out_of(float(agreed), float(total))


def where_it_lies(pairs: Sequence[Disagreement], subject: str = "the distance") -> str:
    total = sum(pair.plr for pair in pairs)
    if not total:
        return ""
    share = sum(pair.cost_in_both for pair in pairs) / total
    if np.isclose(share, 1):
        return f"All of {subject} lies at clades that both trees have: the reconciliation differs."
    if share == 0:
        return f"All of {subject} lies at clades that only one tree has: the gene tree differs."
    return (
        f"Of {subject}, {percent(share)} lies at clades that both gene trees have (the "
        f"reconciliation differs), and {percent(1 - share)} at clades that only one has (the gene "
        "tree differs)."
    )


def the_rest(pair: Disagreement) -> str:
    """What the ancestral genes that are not agreed on are."""
    in_both = pair.in_both[0] & pair.disputed[0] & ~pair.trees[0].is_leaf
    own = [int(np.count_nonzero(~mask)) for mask in pair.in_both]
    a, b = (tree.label for tree in pair.trees)
    sentences = []
    if count := int(np.count_nonzero(in_both)):
        sentences.append(
            f"The event or species differs at {counted(count, 'clade')} that both have."
        )
    if not any(own):
        return " ".join([*sentences, "The gene trees are the same."])
    sentences.append(
        f"The gene trees differ: {a} has {counted(own[0], 'clade')} of its own, and {b} has "
        f"{own[1]:,}."
    )
    free = sum(np.count_nonzero(~pair.in_both[side] & ~pair.disputed[side]) for side in (0, 1))
    if free:
        sentences.append(
            f"PLR does not count {free:,} of these {sum(own):,}, since the other tree joins the "
            "same genes by the same event in the same species."
        )
    return " ".join(sentences)
