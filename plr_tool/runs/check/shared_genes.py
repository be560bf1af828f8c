"""Genes that count in several families of one method: the mark of a run that was read twice."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from plr_tool.errors import Remark, counted, listing, quoted
from plr_tool.runs.file_names import without_replicate
from plr_tool.runs.plan.partners import Genes
from plr_tool.runs.plan.rows import Row, Why, grouped

_COUNTER = re.compile(r"[a-z]{0,4}_?\d{1,4}(_\d+)*")  # as a simulator numbers a species' genes
_WORD = re.compile(r"[^\W_]+")


def _pairs(alike: Mapping[str, list[Row]]) -> list[tuple[Row, Row]]:
    """Each family that has a gene of an earlier one, with one such."""
    pairs = [pair for rows in alike.values() for pair in pairwise(rows)]
    first_with: dict[str, Row] = {}
    for genes, (row, *_) in alike.items():
        names = genes.split("\n")
        if not first_with.keys().isdisjoint(names):
            pairs.append((next(first_with[name] for name in names if name in first_with), row))
        first_with.update(dict.fromkeys(names, row))
    return pairs


def _replicates(families: Sequence[Row], alike: Mapping[str, list[Row]]) -> list[tuple[Row, Row]]:
    """Families with the same genes, whose names or files look like one family's."""
    pairs = [*_joined_and_single(families, alike), *_with_a_word_of_their_own(families)]
    for rows in (rows for rows in alike.values() if len(rows) > 1):
        for same in grouped(rows, lambda row: without_replicate(row.family).rpartition("/")[2]):
            pairs += pairwise(same)
    return pairs


def _with_a_word_of_their_own(families: Sequence[Row]) -> list[tuple[Row, Row]]:
    """Such as recA_1 and recA_2, or OG7 and Copy of OG7, if all with the word have equal genes."""
    names, bearers = {row.family for row in families}, defaultdict(list)
    for row in families:
        for word in dict.fromkeys(_WORD.findall(row.family)):
            bearers[word].append(row)
    words = [
        word
        for word, rows in bearers.items()
        if len(rows) > 1
        and (len(rows) < len(families) or word in names)
        and all(row.genes == rows[0].genes for row in rows)
    ]
    # Among single-copy families one such word, as in atp_A and atp_B, is no sign.
    if len(words) == 1 and words[0] not in names and len({row.genes for row in families}) == 1:
        return []
    return [pair for word in words for pair in pairwise(bearers[word])]


def _joined_and_single(
    families: Sequence[Row], alike: Mapping[str, list[Row]]
) -> Iterator[tuple[Row, Row]]:
    """A joined file's families, if all their genes are also those of files of one family."""
    joined = [row for row in families if len(row.facts.stretches) > 1]
    is_joined = set(joined)
    singles = {
        genes: next((row for row in alike[genes] if row not in is_joined), None)
        for genes in {row.genes for row in joined}
    }
    for rows in grouped(joined, lambda row: row.file):
        if len(pairs := [(one, row) for row in rows if (one := singles[row.genes])]) == len(rows):
            yield from pairs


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
    alike = {rows[0].genes: rows for rows in grouped(families, lambda row: row.genes)}
    if not (pairs := _pairs(alike)):
        return []
    replicates = _replicates(families, alike)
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


def doubtful_samples(results: Sequence[Row], genes: Genes) -> list[str]:
    """Leaves that are named by their species do not show that a file's trees are of one family."""
    rows = [
        row
        for row in results
        if len(row.trees) > 1
        and not (row.facts.has_samples or row.claim or row.why in (Why.SHEET, Why.INSIDE))
        and genes.are_species_names(row)
        and _may_be_reused(row)
    ]
    if not (files := {row.file.input.name for row in rows}):
        return []
    text = (
        "trees with one gene in each of the same species count as samples of one family, in "
        f"{listing(files, 3, 200)}. If they are different families, give each a file of its own, "
        "or a row of its own in the plan"
    )
    return [text if len(files) == 1 else Remark(text)]  # many are likelier a file per family


def _may_be_reused(row: Row) -> bool:
    """Not if the file's other families have other names, as Ant_2 is beside Ant_1."""
    own = set(row.genes.split("\n"))
    others = [one for one in row.facts.stretches if one is not row.stretch]
    return not others or any(not own.isdisjoint(one.genes.split("\n")) for one in others)
