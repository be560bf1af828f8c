"""To and from DendroPy's tree objects."""

import re
from typing import Any

import numpy as np

from plr_tool.errors import Origin
from plr_tool.io.source import Source
from plr_tool.model.events import EVENT_NAMES, EXTANT
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree


def trees_in(source: Source, schema: str) -> list[Any]:
    """The trees of a NEXUS or NeXML file."""
    import dendropy

    options = {"preserve_underscores": True} if schema == "nexus" else {}
    text = re.sub(r"^\s*<\?xml[^>]*>", "", source.text)
    try:
        trees = dendropy.TreeList.get(
            data=text,
            schema=schema,
            taxon_namespace=dendropy.TaxonNamespace(is_case_sensitive=True),
            case_sensitive_taxon_labels=True,
            **options,
        )
    except Exception as error:  # DendroPy raises many kinds on damaged text
        detail = " ".join(str(error).split())[:200] or type(error).__name__
        raise source.error(f"it is not valid {schema.upper()} ({detail})") from None
    return list(trees)


def flatten(tree: Any) -> tuple[list[Any], list[int], list[str], list[float]]:
    nodes = list(tree.postorder_node_iter())
    number = {node: index for index, node in enumerate(nodes)}
    return (
        nodes,
        [number.get(node.parent_node, -1) for node in nodes],
        [str((node.taxon.label if node.taxon else node.label) or "") for node in nodes],
        [np.nan if node.edge.length is None else node.edge.length for node in nodes],
    )


def species_from_dendropy(tree: Any, origin: Origin) -> SpeciesTree:
    _, parent, labels, lengths = flatten(tree)
    return SpeciesTree.build(parent, labels, lengths, origin)


def _to_dendropy(parent: list[int], names: tuple[str, ...], label: str) -> tuple[Any, list[Any]]:
    import dendropy

    taxa = dendropy.TaxonNamespace(is_case_sensitive=True)
    nodes = [dendropy.Node() for _ in parent]
    for node, up, name in zip(nodes, parent, names, strict=True):
        if node.is_leaf():
            node.taxon = taxa.new_taxon(name)
        else:
            node.label = name or None
        if up >= 0:
            nodes[up].add_child(node)
    tree = dendropy.Tree(seed_node=nodes[-1], taxon_namespace=taxa, is_rooted=True, label=label)
    return tree, nodes


def species_to_dendropy(species: SpeciesTree) -> Any:
    tree, nodes = _to_dendropy(species.parent.tolist(), species.labels, species.origin.file)
    for node, length in zip(nodes, species.lengths.tolist(), strict=True):
        node.edge.length = None if length != length else length
    return tree


def reconciliation_to_dendropy(gene_tree: Reconciliation) -> Any:
    tree, nodes = _to_dendropy(gene_tree.parent.tolist(), gene_tree.names, gene_tree.label)
    names = gene_tree.species_tree.display_names
    for node, event, species in zip(nodes, gene_tree.event, gene_tree.species, strict=True):
        node.annotations.add_new("event", EVENT_NAMES[EXTANT if node.is_leaf() else event])
        node.annotations.add_new("species", names[species])
    return tree
