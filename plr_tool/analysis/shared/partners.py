"""Explains why trees cannot be compared."""

from collections.abc import Sequence

from plr_tool.errors import InputError, listing
from plr_tool.labels.numbering import loosely
from plr_tool.labels.renaming import mending_option
from plr_tool.model.reconciliation import Reconciliation


def leaf_mismatch(tree: Reconciliation, other: Reconciliation) -> InputError | None:
    """The first gene that two trees put in different species."""
    labels = tree.species_tree.labels
    theirs = dict(zip(other.genes, other.species[other.leaves].tolist(), strict=True))
    for leaf, gene in zip(tree.leaves.tolist(), tree.genes, strict=True):
        if gene in theirs and tree.species[leaf] != theirs[gene]:
            return tree.origin.error(
                f"it is in {labels[tree.species[leaf]]} here, but in {labels[theirs[gene]]} "
                f"in {other.origin}",
                tree.describe(leaf),
                "If the genes' species were predicted, use --allow-leaf-mismatch.",
            )
    return None


def no_partner(
    tree: Reconciliation, trees: Sequence[Reconciliation], shared_genes: bool = False
) -> InputError:
    """How `tree` differs from the most similar of the others."""
    others = [other for other in trees if other is not tree]
    if not others:
        return tree.origin.error(
            "there is only one reconciliation, and nothing to compare it with",
            hint="Give at least two.",
        )
    genes = set(tree.genes)
    nearest = min(
        others,
        key=lambda other: (
            -len(genes.intersection(other.genes)),
            abs(len(other.genes) - len(genes)),
        ),
    )
    theirs = set(nearest.genes)
    if genes == theirs and (mismatch := leaf_mismatch(tree, nearest)):
        return mismatch
    differences = [
        f"only {owner} has {listing(private)}"
        for owner, private in (("it", genes - theirs), (nearest.origin, theirs - genes))
        if private
    ]
    if option := mending_option(tree, nearest):
        hint = f"The names differ only in a prefix or suffix: add {option}"
    elif set(map(loosely, genes)) == set(map(loosely, theirs)):
        hint = "Use --rename to match the names, which differ only in case or in spaces."
    elif genes & theirs and not shared_genes:
        hint = "Use --rename if the names differ, or --shared-genes to compare the common genes."
    else:
        hint = "Genes are matched by name: use --rename or --rename-pattern if the names differ."
    return tree.origin.error(
        f"no other tree has the same genes: {'; '.join(differences)}", hint=hint
    )
