"""What the results of one method are called, before their genes are looked at together."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from plr_tool.io.decoding import without_compression
from plr_tool.runs.file_names import are_replicates, as_word, without_endings, without_replicate
from plr_tool.runs.listing import family_by
from plr_tool.runs.plan.rows import LEFT_OUT, OTHER, RESULT, Row, Why


def stem_of(row: Row) -> str:
    """The file's name less what its program added."""
    return row.claim.stem if row.claim else without_compression(row.file.name)


def is_stated(row: Row) -> bool:
    """Whether the user has said which family it is."""
    return row.why in (Why.SHEET, Why.PATTERN, Why.SPLIT) or (
        row.why is Why.FAULT and row.family not in row.names
    )


def name_results(rows: Sequence[Row], pattern: re.Pattern[str] | None) -> None:
    """Give each row its `names`, and its `family` unless the sheet has."""
    by_file(rows)
    less_other_files(rows)
    by_folder(rows)
    stated = {row: (row.family, row.why) for row in rows if row.family}
    for row in rows:
        row.family = row.names[0]
    by_place_in_file(rows)
    from_inside(rows)
    for row, (family, why) in stated.items():
        row.family, row.why = family, why
    if pattern:
        by_pattern([row for row in rows if row not in stated], pattern)


def _name(row: Row, why: Why) -> None:
    if row.why not in (Why.FAULT, Why.SHEET):
        row.why = why


def by_file(rows: Sequence[Row]) -> None:
    for row in rows:
        name = row.file.title or without_endings(stem_of(row))
        if row.file.input.path == "-" and not row.file.title:
            name = ""
        elif not name:
            _name(row, Why.FOLDER)
            name = row.folder or (row.method if row.path else row.file.folder_name or row.method)
        row.names = (name,)


def less_other_files(rows: Sequence[Row]) -> None:
    """A program may put the name of another of its input files before the family's, as ALE does."""
    prefixed = [row for row in rows if row.claim and not row.claim.sample and "_" in row.names[0]]
    files = {file.name for file in prefixed[0].run.files} if prefixed else ()
    for row in prefixed:
        (name,) = row.names
        cuts = (cut for cut in re.finditer("_(?=.)", name) if name[: cut.start()] in files)
        if cut := next(cuts, None):
            row.names = (name[cut.end() :],)


def by_folder(rows: Sequence[Row]) -> None:
    """A name such as output.txt, in folder after folder, leaves the family to the folder."""
    rows = [row for row in rows if row.folder]
    names, genes = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
    namesakes = defaultdict(list)
    for row in rows:
        names[row.folder].add(row.names[0])
        genes[row.folder].update(filter(None, [row.genes]))
        namesakes[row.names[0]].append(row)
    for name, alike in namesakes.items():
        folders = list(dict.fromkeys(row.folder for row in alike))
        if len(folders) < 2:
            continue
        samples = Counter(row.claim.sample for row in alike if row.claim and row.claim.sample)
        is_number = name.isdigit() or not without_replicate(name)
        is_general = not re.search(r"\d", name) or max(samples.values(), default=0) > 1
        have_other_genes = len({row.genes for row in alike if row.genes}) > 1
        are_reruns = all(are_replicates(*two) for two in pairwise(folders))
        if not (is_general or (is_number and have_other_genes)):
            continue
        if are_reruns and not have_other_genes:
            continue
        bare = {folder: without_endings(folder) for folder in folders}
        end_alike = len({folder.removeprefix(bare[folder]) for folder in folders}) == 1
        for row in alike:
            is_alone = len(names[row.folder]) == 1
            if is_alone or (have_other_genes and len(genes[row.folder]) == 1):
                row.names = (bare[row.folder] if end_alike else row.folder, name)
                _name(row, Why.FOLDER)


def by_place_in_file(rows: Sequence[Row]) -> None:
    """The families of a joined file have the names inside it, or else numbers."""
    counts, seen = Counter(row.file for row in rows), Counter[object]()
    for row in rows:
        if counts[row.file] > 1 and row.stretch:
            seen[row.file] += 1
            numbered = f"{row.family}#{seen[row.file]}" if row.family else ""
            row.family = row.stretch.name or numbered
            _name(row, Why.INSIDE if row.stretch.name else Why.POSITION_IN_FILE)


def has_name_in_path(row: Row) -> bool:
    """Whether its file is called after the name inside it, as recphylo_fam0.xml is after fam0."""
    inside = row.stretch.name if row.stretch else ""
    return bool(inside and as_word(inside).search(row.names[0]))


def from_inside(rows: Sequence[Row]) -> None:
    """The name inside a file counts, unless files of other names have it too, like "family 0"."""
    named = {
        row: row.stretch.name
        for row in rows
        if row.stretch and row.stretch.name and row.why is not Why.INSIDE
    }
    vouched = {row for row, name in named.items() if name == row.family or has_name_in_path(row)}
    bearers, insides = defaultdict(set), defaultdict(set)
    for row, name in named.items():
        insides[row.family, row.genes].add(name)
        if row not in vouched:
            bearers[name].add(row.family)
    renamed = {
        (row.family, row.genes): name
        for row, name in named.items()
        if len(insides[row.family, row.genes]) == 1 and (row in vouched or len(bearers[name]) == 1)
    }
    for row in rows if named else ():
        row.names += (named[row],) if row in named else ()
        if (row.family, row.genes) in renamed:
            row.family = renamed[row.family, row.genes]
            _name(row, Why.INSIDE)


def by_pattern(rows: Sequence[Row], pattern: re.Pattern[str]) -> None:
    """A file that was given by itself is wanted even if the pattern does not fit it."""
    for row in rows:
        family = family_by(pattern, row.file)
        if not family and row.run.is_file:
            continue
        row.family = family
        if not family:
            row.decide(Why.NO_PATTERN, role=LEFT_OUT if row.role == RESULT else OTHER)
        elif row.role == RESULT:
            row.decide(Why.PATTERN)
