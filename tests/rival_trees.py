"""The twin's trees as pylabeledrf wants them: unrooted DendroPy trees with events for labels."""

import warnings
from importlib import import_module

import dendropy


def pylabeledrf():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return import_module("pylabeledrf.computeLRF")


def labelled_dendropy(tree, taxa, unrooted):
    """A rooted tree keeps its root by a further leaf there."""

    def text(node):
        if not node.children:
            return node.name
        return join(node.children, node.event)

    def join(children, event, extra=""):
        label = {"S": "speciation", "D": "duplication"}[event]
        return f"({','.join(map(text, children))}{extra}){label}"

    if not unrooted:
        newick = join(tree.children, tree.event, ",ROOT")
    elif len(tree.children) == 2:
        small, large = sorted(tree.children, key=lambda child: len(child.children))
        newick = join([*large.children, small], large.event)
    else:
        newick = text(tree)
    return dendropy.Tree.get(
        data=newick + ";", schema="newick", taxon_namespace=taxa, rooting="force-unrooted"
    )
