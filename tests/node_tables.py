"""Checks a reconciliation against a table of its nodes that was made by other means."""

from running import rows

import plr_tool
from plr_tool.model.completion import moved_to
from plr_tool.model.history import UNSAMPLED


def check_against_its_table(path, species):
    name = "expected" if path.parent.name == "dl" else path.name.partition(".")[0]
    (tree,) = plr_tool.read(path, species)
    history = moved_to(tree.history, tree.species_tree)
    leaf = {gene: node for node, gene in enumerate(history.names) if history.event[node] == 0}

    def clade(node):
        return (
            "UNSAMPLED" if node == UNSAMPLED else ",".join(sorted(history.tree.species_below(node)))
        )

    table = rows(path.with_name(f"{name}.nodes.tsv"))
    assert len(table) == tree.size - len(tree.genes)
    for row in table:
        node = int(history.lca(leaf[row["gene_a"]], leaf[row["gene_b"]]))
        assert "-SDT"[history.event[node]] == row["event"], (path, row)
        assert clade(history.species[node]) == row["species_clade"], (path, row)
        if row["recipient_clade"] not in ("-", "UNSAMPLED"):
            landings = [history.arrival[child] for child in history.children[node]]
            assert row["recipient_clade"] in [clade(one) for one in landings if one >= 0], (
                path,
                row,
            )
