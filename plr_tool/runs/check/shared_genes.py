"""Genes that count in several families of one method: the mark of a run that was read twice."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from plr_tool.errors import Remark, counted, listing, quoted
from plr_tool.runs.file_names import without_replicate
from plr_tool.runs.plan.partners import Genes
from plr_tool.runs.plan.rows import Row

_COUNTER = re.compile(r"[a-z]{0,4}_?\d{1,4}(_\d+)*")  # as a simulator numbers a species' genes


def _pairs(families: Sequence[Row]) -> list[tuple[Row, Row]]:
    """Each family that has a gene of an earlier one, with one such."""
    alike = defaultdict(list)
    for row in families:
        alike[row.genes].append(row)
    pairs = [pair for rows in alike.values() for pair in pairwise(rows)]
    first_with: dict[str, Row] = {}
    for genes, (row, *_) in alike.items():
        names = genes.split("\n")
        if not first_with.keys().isdisjoint(names):
            pairs.append((next(first_with[name] for name in names if name in first_with), row))
        first_with.update(dict.fromkeys(names, row))
    return pairs


def _replicates(families: Sequence[Row]) -> list[tuple[Row, Row]]:
    """Families with the same genes, whose names differ only in a folder or a replicate's number."""
    alike = defaultdict(list)
    for row in families:
        alike[row.genes, without_replicate(row.family).rpartition("/")[2]].append(row)
    return [pair for rows in alike.values() for pair in pairwise(rows)]


def _is_plain_reuse(
    pairs: Sequence[tuple[Row, Row]], families: Sequence[Row], genes: Genes
) -> bool:
    """Leaves that are named by their species, or a simulator's numbers, recur in any family."""
    examples = [row for pair in pairs[:20] for row in pair]
    if all(map(genes.are_species_names, examples)):
        return True
    rests = {rest for row in examples for _, rest in genes.keys(row)}
    have_own_folders = len({row.folder for row in families}) == len(families) > 2
    return all(map(_COUNTER.fullmatch, rests)) and any(
        one.genes != other.genes and (have_own_folders or one.folder == other.folder)
        for one, other in pairs
    )


def shared_genes(results: Sequence[Row], genes: Genes) -> list[str]:
    """What must be said of one method's results, if anything."""
    families = list({row.family: row for row in reversed(results) if row.genes}.values())[::-1]
    if not (pairs := _pairs(families)):
        return []
    replicates = _replicates(families)
    is_reuse = not replicates and _is_plain_reuse(pairs, families, genes)
    pairs = replicates or pairs
    rows, (one, other) = {row for pair in pairs for row in pair}, pairs[0]
    are_same = all(a.genes == b.genes for a, b in pairs)
    start = (
        f"{counted(len(rows), 'family')} {'have the same' if are_same else 'share'} "
        f"genes, such as {quoted(one.family)} and {quoted(other.family)}"
    )
    if is_reuse:
        return [Remark(f"{start}; this run reuses gene names, so each counts by itself")]
    folders = {row.file.input.name.rpartition("/")[0] for row in rows}
    are_two_runs = all(a.folder != b.folder for a, b in pairs) and len(folders) < len(rows)
    places = folders if are_two_runs else {one.file.input.name, other.file.input.name}
    advice = "If they are different runs, give each by itself; if samples, use --family-pattern"
    return [
        f"{start} (in {listing(places, 4, 200)}), so those genes count more than once. {advice}"
    ]
