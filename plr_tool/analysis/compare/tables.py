"""A comparison as tables and as JSON."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from plr_tool import __version__
from plr_tool.analysis.compare.results import Compared
from plr_tool.analysis.shared.comparison import ComparedFamily, Comparison
from plr_tool.analysis.shared.scoring import Scoring
from plr_tool.io import tables
from plr_tool.io.newick import render_species
from plr_tool.measures.plr import NodeCosts
from plr_tool.model.events import DUPLICATION, EVENT_NAMES, SPECIATION, TRANSFER
from plr_tool.model.reconciliation import Reconciliation

JSON_VERSION = 1
PAIR_KEYS = ("family", "a", "b", "genes", "alpha")
_NODE_KEYS = ("genes", "gene_1", "gene_2", "event", "species")
NODE_COLUMNS = (
    *("family", "a", "b", "from"),
    *_NODE_KEYS,
    *(f"other_{key}" for key in _NODE_KEYS),
    *("d_path", "d_lbl"),
)


def _families(compared: Compared) -> Iterator[ComparedFamily]:
    return (family for part in compared for family in part.families)


def mean_table(compared: Compared) -> Iterator[str]:
    names = ["genes", *compared.scoring.columns]
    return mean_lines(compared.scoring, (row for part in compared for row in part.means(names)))


def mean_lines(
    scoring: Scoring, rows: Iterable[tuple[str, str, str, list[float]]]
) -> Iterator[str]:
    yield tables.line([*PAIR_KEYS, *scoring.columns])
    for family, a, b, (genes, *scores) in rows:
        yield tables.line([family, a, b, genes, scoring.alpha, *scores])


def pair_table(compared: Compared) -> Iterator[str]:
    columns = compared.scoring.columns
    alpha = tables.number_text(compared.scoring.alpha)
    yield tables.line([*PAIR_KEYS, *columns])
    for family in _families(compared):
        name = tables.cell_text(family.name)
        labels = [tables.cell_text(tree.label) for tree in family.trees]
        for a, b in family.pair_blocks():
            genes, *scores = map(tables.numbers, family.scores.at(["genes", *columns], (a, b)))
            first, second = tables.Picked(labels, a), tables.Picked(labels, b)
            yield tables.block(len(a), [name, first, second, genes, alpha, *scores])


def _full_labels(part: Comparison) -> list[str]:
    """Labels that are unique among all families."""
    start = f"{part.name}/" if part.name else ""
    return [tables.cell_text(start + tree.label) for tree in part.trees]


def matrix_table(compared: Compared, name: str = "plr") -> Iterator[str]:
    every = [label for part in compared for label in _full_labels(part)]
    yield "\t".join(["", *every]) + "\n"
    done = 0
    for part in compared:
        labels = _full_labels(part)
        # The trees of other families are not comparable.
        later = len(every) - done - len(labels)
        before = ["\t".join(["Inf"] * done)] if done else []
        after = ["\t".join(["Inf"] * later)] if later else []
        for rows, values in part.matrix_blocks(name):
            heads = tables.Picked(labels[rows], np.arange(len(values)))
            yield tables.block(len(values), [heads, *before, tables.numbers(values), *after])
        done += len(labels)


def node_table(compared: Compared) -> Iterator[str]:
    return tables.lines(NODE_COLUMNS, node_rows(_families(compared)))


def node_rows(families: Iterable[ComparedFamily]) -> Iterator[tuple[tables.Cell, ...]]:
    for family in families:
        for a, b in (pair for two in family.pair_blocks() for pair in zip(*two, strict=True)):
            pair = (family.name, family.trees[a].label, family.trees[b].label)
            for costs in family.node_costs(a, b):
                for row in _node_rows(costs):
                    yield (*pair, costs.source.label, *row)


def _node_rows(costs: NodeCosts) -> Iterator[tuple[tables.Cell, ...]]:
    # A leaf costs something only under --allow-leaf-mismatch, and the rows must sum to the total.
    for node in np.flatnonzero(~costs.source.is_leaf | (costs.path > 0)).tolist():
        yield (
            *_node_cells(costs.source, node),
            *_node_cells(costs.target, costs.correspondent[node]),
            float(costs.path[node]),
            int(costs.label[node]),
        )


def _node_cells(tree: Reconciliation, node: int) -> tuple[tables.Cell, ...]:
    return (
        int(tree.leaf_counts[node]),
        tree.names[tree.first_leaf[node]],
        tree.names[tree.last_leaf[node]],
        EVENT_NAMES[tree.event[node]],
        tree.species_tree.display_names[tree.species[node]],
    )


def json_text(compared: Compared) -> Iterator[str]:
    reference, scoring = compared.reference, compared.scoring
    options = asdict(scoring.settings)
    del options["threads"]
    head = {
        "format": "plr-compare",
        "format_version": JSON_VERSION,
        "plr_version": __version__,
        "options": options,
        "bound": scoring.bound_name,
        "species_tree": {
            "file": reference.origin.file,
            "species": len(reference.species),
            "newick": render_species(reference) + ";",
        },
    }
    inputs = (
        _input_record(tree) | ({"family": part.name} if part.name else {})
        for part in compared
        for tree in part.trees
    )
    pairs = (record for family in _families(compared) for record in _pair_records(family))
    yield json.dumps(head, indent=1).removesuffix("\n}")
    # The lists are written item by item, since a genome's would not fit in memory.
    for key, items in (("inputs", inputs), ("warnings", compared.warnings), ("pairs", pairs)):
        yield f',\n "{key}": ['
        for number, item in enumerate(items):
            text = json.dumps(item, indent=1, allow_nan=False)
            yield ("," if number else "") + ("\n" + text).replace("\n", "\n  ")
        yield "\n ]"
    yield "\n}\n"


def _input_record(tree: Reconciliation) -> dict[str, Any]:
    return {
        "label": tree.label,
        "file": tree.origin.file,
        "format": tree.origin.format,
        "genes": len(tree.leaves),
        "speciations": tree.count(SPECIATION),
        "duplications": tree.count(DUPLICATION),
        "transfers": tree.count(TRANSFER),
        "notes": list(tree.notes),
    }


def _pair_records(family: ComparedFamily) -> Iterator[dict[str, Any]]:
    shown = (*family.scoring.columns, "plr_bound")
    names = ("genes", *shown, "path_from", "label_from", "path_to", "label_to")
    for first, second in family.pair_blocks():
        rows = family.scores.at(names, (first, second)).T
        for a, b, row in zip(first.tolist(), second.tolist(), rows, strict=True):
            score = dict(zip(names, map(_json_number, row.tolist()), strict=True))
            yield {
                "family": family.name,
                "a": family.trees[a].label,
                "b": family.trees[b].label,
                "genes": score["genes"],
                "alpha": family.scoring.alpha,
                **{name: score[name] for name in shown},
                "a_to_b": {"d_path": score["path_from"], "d_lbl": score["label_from"]},
                "b_to_a": {"d_path": score["path_to"], "d_lbl": score["label_to"]},
            }


def _json_number(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    return int(value) if value.is_integer() else value
