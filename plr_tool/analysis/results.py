"""A comparison as tables and as JSON."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from plr_tool import __version__
from plr_tool.analysis.compare import Comparison, Family
from plr_tool.analysis.compare_runs import Compared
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
_CELLS_AT_ONCE = 1 << 18


def _families(compared: Compared) -> Iterator[Family]:
    return (family for part in compared for family in part.families)


def mean_table(compared: Compared) -> Iterator[str]:
    columns, alpha = compared.scoring.columns, compared.scoring.alpha
    yield tables.line([*PAIR_KEYS, *columns])
    for part in compared:
        for family, a, b, (genes, *scores) in part.means(["genes", *columns]):
            yield tables.line([family, a, b, genes, alpha, *scores])


def pair_table(compared: Compared) -> Iterator[str]:
    columns = compared.scoring.columns
    alpha = tables.number_text(compared.scoring.alpha)
    yield tables.line([*PAIR_KEYS, *columns])
    for family in _families(compared):
        name = tables.cell_text(family.name)
        labels = [tables.cell_text(tree.label) for tree in family.trees]
        for start in range(0, len(family.pairs[0]), _CELLS_AT_ONCE):
            a, b = (side[start : start + _CELLS_AT_ONCE] for side in family.pairs)
            texts = [tables.number_texts(family.scores[key][a, b]) for key in ("genes", *columns)]
            for one, other, genes, *scores in zip(a.tolist(), b.tolist(), *texts, strict=True):
                yield ("\t".join((name, labels[one], labels[other], genes, alpha, *scores)) + "\n")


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
        before, after = "Inf\t" * done, "\tInf" * (len(every) - done - len(labels))
        matrix, step = part.matrix(name), _CELLS_AT_ONCE // max(len(labels), 1) + 1
        for start in range(0, len(labels), step):
            rows = tables.number_texts(matrix[start : start + step])
            for label, row in zip(labels[start : start + step], rows, strict=True):
                yield label + "\t" + before + "\t".join(row) + after + "\n"
        done += len(labels)


def node_table(compared: Compared) -> Iterator[str]:
    return tables.lines(NODE_COLUMNS, node_rows(_families(compared)))


def node_rows(families: Iterable[Family]) -> Iterator[tuple[tables.Cell, ...]]:
    for family in families:
        for a, b in zip(*family.pairs, strict=True):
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
    pairs = (
        _pair_record(family, a, b)
        for family in _families(compared)
        for a, b in zip(*family.pairs, strict=True)
    )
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


def _pair_record(family: Family, a: int, b: int) -> dict[str, Any]:
    def number(name: str, row: int = a, column: int = b) -> float | None:
        value = float(family.scores[name][row, column])
        return None if not np.isfinite(value) else int(value) if value.is_integer() else value

    return {
        "family": family.name,
        "a": family.trees[a].label,
        "b": family.trees[b].label,
        "genes": number("genes"),
        "alpha": family.scoring.alpha,
        **{name: number(name) for name in (*family.scoring.columns, "plr_bound")},
        "a_to_b": {"d_path": number("path_from"), "d_lbl": number("label_from")},
        "b_to_a": {"d_path": number("path_from", b, a), "d_lbl": number("label_from", b, a)},
    }
