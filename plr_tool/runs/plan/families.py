"""Which results of one method are one family, and which of those are its samples or repeats."""

import posixpath
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence

from plr_tool.io.decoding import without_compression
from plr_tool.io.folders import common_start
from plr_tool.runs.method_names import distinct
from plr_tool.runs.plan.names import has_name_in_path, is_stated, stem_of
from plr_tool.runs.plan.roles import is_wanted
from plr_tool.runs.plan.rows import LEFT_OUT, REPEAT, RESULT, Row, Why, by_family, grouped

# Equal for rows whose trees have the same clades, with the same events and species.
Content = Callable[[Row], Hashable]


def settle_families(rows: Sequence[Row], content: Content) -> None:
    """Part the namesakes that are no one family, and leave each result in it only once."""
    families = by_family(row for row in rows if row.is_loaded)
    names_in = Counter(folder for own in families.values() for folder in {r.folder for r in own})
    parted: list[tuple[str, list[Row]]] = []
    for name, namesakes in families.items():
        if len(namesakes) == 1:
            continue
        results = [row for row in namesakes if row.role == RESULT]
        groups = _by_genes(results)
        if not any(map(is_stated, results)):
            for group in groups:
                _pass_over_repeats(group, content)
            is_only_name = all(names_in[row.folder] == 1 for row in results)
            groups = [part for group in groups for part in _by_series(group, is_only_name)]
            groups = _by_number(groups)
            for group in groups:
                _doubt_samples(_read(group))
        else:
            # A pattern, or a sheet's folder, names a family and says nothing of its single files.
            unlisted = (row for row in results if not is_wanted(row.file))
            for own in grouped(unlisted, lambda row: (row.names[0], row.genes)):
                _pass_over_repeats(own, content)
        if len(groups) > 1:
            _give_broken_files_a_family(namesakes, groups)
            parted += zip(_told_apart(name, groups), groups, strict=True)
    _leave_out_stand_ins(rows)
    taken = families.keys() - {group[0].family for _, group in parted}
    for name, (_, group) in zip(distinct((one for one, _ in parted), taken), parted, strict=True):
        for row in group:
            if row.role == RESULT and row.why is not Why.UNNAMED_SAMPLE:
                row.decide(Why.SPLIT if is_stated(row) else Why.TOLD_APART, row.family)
            row.names += (row.family,)
            row.family = name


def _read(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if row.role == RESULT]


def _by_genes(rows: list[Row]) -> list[list[Row]]:
    """Trees with different genes are no samples. The user's word holds while they share some."""
    groups = grouped(rows, lambda row: row.genes)
    if len(groups) < 2 or not any(map(is_stated, rows)):
        return groups
    joined: list[tuple[set[str], list[Row]]] = []
    for group in groups:
        genes = set(group[0].genes.split("\n"))
        if shared := next((own for known, own in joined if known & genes), None):
            shared.extend(group)
        else:
            joined.append((genes, group))
    return [group for _, group in joined]


def _pass_over(rows: Iterable[Row], why: Why, read: Row) -> None:
    for row in rows:
        row.decide(why, read.file.input.name, REPEAT)


def _pass_over_repeats(rows: list[Row], content: Content) -> None:
    for rule in (_other_stages, _our_output, _other_views):
        rule(_read(rows))
    _other_formats(_read(rows), content)


def _other_stages(rows: list[Row]) -> None:
    """Of a program's stages or kinds of answer, its format says which is read."""
    ranks = {row: row.claim.rule.rank for row in rows if row.claim}
    for own in grouped(ranks, lambda row: row.claim and row.claim.program):
        last = max(own, key=ranks.__getitem__)
        _pass_over((row for row in own if ranks[row] < ranks[last]), Why.OTHER_STAGE, last)


def _is_sample(row: Row) -> bool:
    return bool(row.claim and row.claim.sample)


def _our_output(rows: list[Row]) -> None:
    """What plr wrote into a run repeats the family's own files, or ours that bear its name."""

    def distance(row: Row) -> int:
        return row.facts.is_ours * (1 if has_name_in_path(row) else 2)

    distances = {row: distance(row) for row in rows}
    first = min(rows, key=distances.__getitem__)
    _pass_over((row for row in rows if distances[row] > distances[first]), Why.OUR_OUTPUT, first)


def _leave_out_stand_ins(rows: Sequence[Row]) -> None:
    """Nor does such a file, which may be a consensus, stand in for a result that is missing."""
    files = {row.file for row in rows if row.why is Why.OUR_OUTPUT}
    for row in _read(row for row in rows if row.file in files and not is_stated(row)):
        row.decide(Why.STAND_IN, role=LEFT_OUT)


def _fullness(row: Row) -> tuple[object, ...]:
    return len(row.trees), row.stretch and row.stretch.fullness


def _other_views(rows: list[Row]) -> None:
    """Files such as fam0.xml and fam0_pruned.xml, with one name inside, show one history."""
    named = [row for row in rows if has_name_in_path(row) and not _is_sample(row)]
    for views in grouped(named, lambda row: (row.folder, tuple(re.findall(r"\d+", row.file.name)))):
        if len({row.names[0] for row in views}) > 1:
            fullest = max(views, key=_fullness)
            _pass_over((row for row in views if row is not fullest), Why.OTHER_STAGE, fullest)


def _other_formats(rows: list[Row], content: Content) -> None:
    """A result that was saved in two formats, under one name, counts once."""

    def name(row: Row) -> Hashable:
        own = without_compression(row.file.name).rpartition(".")[0]
        return row.folder, (row.claim.stem, row.claim.sample) if row.claim else (own, "")

    for namesakes in grouped(rows, name):
        if len({row.facts.format for row in namesakes}) > 1:
            for same in grouped(namesakes, content):
                fullest = max(same, key=_fullness)
                poorer = (row for row in same if row.facts.format != fullest.facts.format)
                _pass_over(poorer, Why.SAME_RESULT, fullest)


def _by_series(group: list[Row], is_only_name: bool) -> list[list[Row]]:
    """A sample's number that recurs marks another family.

    So do the words in run1.capsid.txt and run1.spike.txt, if all of the folder is called run1.
    """
    rows = _read(group)
    numbers = Counter((row.claim.sample, row.facts.format) for row in rows if row.claim)
    recurs = any(sample and count > 1 for (sample, _), count in numbers.items())
    kinds = {(row.folder, row.facts.format, row.file.name.rpartition(".")[2]) for row in rows}
    differ_in_words = is_only_name and len(kinds) == 1 and not any(row.claim for row in rows)
    if not (recurs or (differ_in_words and rows[0].why is Why.FILE_NAME)):
        return [group]
    series = grouped(rows, lambda row: (row.folder, stem_of(row)))
    series[0] += [row for row in group if row.role != RESULT]
    return series


def _by_number(groups: list[list[Row]]) -> list[list[Row]]:
    """If output1 and output2 have different genes, then all such numbers are those of families."""
    rows = _read(row for group in groups for row in group)
    series = {(row.folder, stem_of(row), row.facts.format) for row in rows}
    numbers = {row.claim.sample for row in rows if row.claim and row.claim.sample}
    if len(groups) > 1 and len(series) == 1 and len(numbers) == len(rows) and not stem_of(rows[0]):
        others = [row for group in groups for row in group if row.role != RESULT]
        return [[rows[0], *others], *([row] for row in rows[1:])]
    return groups


def _doubt_samples(rows: list[Row]) -> None:
    files = {row.file for row in rows}
    are_numbered = all(map(_is_sample, rows)) and len({row.folder for row in rows}) == 1
    if len(files) > 1 and not are_numbered:
        for row in rows:
            row.decide(Why.UNNAMED_SAMPLE)


def _give_broken_files_a_family(namesakes: list[Row], groups: list[list[Row]]) -> None:
    for row in namesakes:
        if row.why is Why.FAULT:
            near = (one for one in groups if one[0].folder == row.folder)
            if (group := next(near, None)) is None:
                groups.append(group := [])
            group.append(row)


def _told_apart(name: str, groups: list[list[Row]]) -> list[str]:
    """Names for namesakes, from what differs between their paths."""
    firsts = [group[0] for group in groups]
    if len({row.folder for row in firsts}) == len(firsts):
        folders = [row.folder.split("/")[::-1] for row in firsts]
        alike = common_start(folders)
        return [posixpath.join("", *own[alike:][::-1], name) for own in folders]
    parts = [(stem_of(row) or row.file.name).split(".")[::-1] for row in firsts]
    endings = min(common_start(parts), min(map(len, parts)) - 1)
    names = []
    for row, own in zip(firsts, parts, strict=True):
        path = posixpath.join(row.folder, ".".join(own[endings:][::-1]))
        is_joined = len(row.facts.stretches) > 1
        names.append(f"{path}#{row.trees.start + 1}" if is_joined else path)
    return names
