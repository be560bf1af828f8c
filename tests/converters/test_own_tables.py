"""Our counts against the tables that the programs wrote themselves."""

import csv
from collections import Counter

import dendropy
import pytest
from running import rows, run


class Branches:
    """The program's label for each branch, which our tables tell by two species."""

    def __init__(self, path):
        self.tree = dendropy.Tree.get(
            path=path, schema="newick", preserve_underscores=True, rooting="force-rooted"
        )
        self.parent = {
            self._label(node): self._label(node.parent_node)
            for node in self.tree
            if node.parent_node
        }

    def _label(self, node):
        return node.taxon.label if node.taxon else node.label

    def of(self, row):
        species = {row["species_leaf_1"], row["species_leaf_2"]}
        return self._label(self.tree.mrca(taxon_labels=species))

    def column(self, table, name):
        return {self.of(row): float(row[name]) for row in table}

    def routes(self, table, transfers):
        own = {row["species"]: self.of(row) for row in table}
        return {
            (own[row["donor"]], own[row["recipient"]]): float(row["transfers"])
            for row in rows(transfers)
        }


def test_aleraxs_totals(corpus, tmp_path):
    folder = corpus / "runs/alerax"
    branches = Branches(folder / "species_trees/inferred_species_tree.newick")
    table = rows(run("events", folder, "--transfers", tmp_path / "routes").stdout)
    with (folder / "reconciliations/totalSpeciesEventCounts.txt").open() as file:
        totals = list(csv.DictReader(file, skipinitialspace=True))
    for ours, theirs in {
        "duplications": "duplications",
        "losses": "losses",
        "transfers_out": "transfers",
        "transfers_in": "transfers_to",
        "originations": "origination",
        "copies": "copies",
        "presence": "presence",
    }.items():
        stated = {row["species_label"]: float(row[theirs]) for row in totals}
        assert branches.column(table, ours) == pytest.approx(stated), ours
    lines = (folder / "reconciliations/totalTransfers.txt").read_text().splitlines()
    stated = {(donor, recipient): float(count) for donor, recipient, count in map(str.split, lines)}
    assert branches.routes(table, tmp_path / "routes") == pytest.approx(stated)


def beside(result, ending):
    table = result.with_name(result.name.replace("reconciliated.xml", ending))
    return [line.split() for line in table.read_text().splitlines()]


@pytest.mark.parametrize("name", ["generax", "generax-samples"])
def test_generaxs_tables_of_each_family(corpus, tmp_path, name):
    folder = corpus / "runs" / name
    branches = Branches(folder / "species_trees/inferred_species_tree.newick")
    results = sorted((folder / "reconciliations").glob("*_reconciliated.xml"))
    assert len(results) >= 4
    for result in results:
        table = rows(run("events", result, "--transfers", tmp_path / "routes").stdout)
        lines = beside(result, "speciesEventCounts.txt")
        stated = {label: list(map(int, counts)) for label, *counts in lines}
        routes = Counter(map(tuple, beside(result, "transfers.txt")))
        assert branches.routes(table, tmp_path / "routes") == routes
        for index, ours in {0: "copies", 1: "duplications", 3: "transfers_out"}.items():
            theirs = {label: counts[index] for label, counts in stated.items()}
            assert branches.column(table, ours) == theirs, (result.name, ours)
        # GeneRax 2.0.4 books the loss after a speciation on the species that split.
        booked = Counter()
        for label, count in branches.column(table, "losses").items():
            booked[branches.parent.get(label)] += count
        assert +booked == +Counter({label: counts[2] for label, counts in stated.items()}), (
            result.name
        )


@pytest.mark.parametrize(
    "name",
    [
        "runs/orthofinder-fungi",
        "runs/orthofinder-viruses",
        "more/orthofinder/v2",
        "more/orthofinder/v3",
    ],
)
def test_orthofinders_duplications(corpus, name):
    folder = corpus / name
    branches = Branches(folder / "Species_Tree/SpeciesTree_rooted_node_labels.txt")
    table = rows(run("events", folder / "Resolved_Gene_Trees").stdout)
    listed = rows(folder / "Gene_Duplication_Events/Duplications.tsv")
    stated = Counter(row["Species Tree Node"] for row in listed)
    assert +Counter(branches.column(table, "duplications")) == stated
