"""What was read of each method, and what was not."""

from collections.abc import Iterator, Mapping, Sequence

from plr_tool.errors import LeftOut, counted, listing
from plr_tool.kit.format import Census
from plr_tool.runs.plan.rows import LEFT_OUT, RESULT, Plan, Row, Why, by_family, by_method


class Line(str):
    """A method's line, with its gist for a place that has no room for it."""

    short = ""  # how many of its families were read
    omitted = ""


class LineOfOmission(Line, LeftOut):
    pass


def account(plan: Plan, lost: Mapping[Row, int]) -> list[str]:
    """A line per method. `lost` counts the trees that failed once they were loaded.

    A file that holds just one tree, or one family to take by itself, needs no line.
    """
    lines = []
    for method, rows in by_method(plan.rows).items():
        line = _line(method, rows, lost)
        trees = sum(len(row.trees) for row in rows) if plan.are_matched else 1
        is_plain_file = not any(row.path for row in rows) and len(by_family(rows)) == trees == 1
        if method in plan.methods and (isinstance(line, LeftOut) or not is_plain_file):
            lines.append(line)
    return lines


def _line(method: str, rows: Sequence[Row], lost: Mapping[Row, int]) -> str:
    kept = {row: len(row.trees) - lost.get(row, 0) for row in rows if row.role == RESULT}
    read = {row.family for row, count in kept.items() if count}
    parts = [f"{counted(len(read), 'family')} and {counted(sum(kept.values()), 'tree')} read"]

    failed = [row for row in rows if row.role == LEFT_OUT or lost.get(row)]
    families = {
        row.family: row.gene_count for row in failed if row.family and row.family not in read
    }
    lacking = [_with_genes(len(families), sum(families.values()))] if families else []
    if files := {row.file for row in failed if row.family not in families}:
        lacking.append(f"some or all of {counted(len(files), 'file')}")
    names = listing({row.path or row.file.name for row in failed}, 3)
    omitted = [f"{' and '.join(lacking)} left out ({names})"] if lacking else []
    omitted += _without_trees(rows)

    passed = {row.file for row in rows} - {row.file for row in (*kept, *failed)}
    if unpicked := {row.file for row in rows if row.why is Why.NOT_PICKED} & passed:
        passed -= unpicked
        omitted_by_wish = [f"{counted(len(unpicked), 'file')} not asked for"]
    else:
        omitted_by_wish = []
    others = [f"{counted(len(passed), 'other file')} passed over"] if passed else []
    text = f"{method}: {'; '.join([*parts, *omitted, *omitted_by_wish, *others])}"
    line = LineOfOmission(text) if omitted else Line(text)
    every = read.union(families, *(absent for _, absent in censuses(rows)))
    share = f" of {len(every):,}" if every != read else ""
    line.short = f"{len(read):,}{share} in {method}"
    line.omitted = f"Left out: in {method}, {'; '.join(omitted).replace('not counted: ', '', 1)}"
    return line


def _with_genes(families: int, genes: int) -> str:
    return counted(families, "family") + (f" with {counted(genes, 'gene')}" if genes else "")


def censuses(rows: Sequence[Row]) -> Iterator[tuple[Census, list[str]]]:
    """Each list of a run's families, with those in it that no file holds."""
    lists = {one.file: one for row in rows for one in row.facts.census}
    held = {name for row in rows if lists for name in (*row.names, row.family)}
    held |= {row.stretch.name for row in rows if lists and row.stretch}
    for census in lists.values():
        yield census, [name for name in census.families if name not in held]


def _without_trees(rows: Sequence[Row]) -> list[str]:
    genes: dict[str, int] = {}
    causes, lone = dict[str, None](), 0
    for census, absent in censuses(rows):
        genes |= {name: max(census.families[name], genes.get(name, 0)) for name in absent}
        lone += census.lone_genes
        if census.cause and not set(census.needed).issuperset(absent):
            causes[census.cause] = None
    parts = []
    if genes:
        why = f" ({', '.join(causes)})" if causes else ""
        parts.append(f"{_with_genes(len(genes), sum(genes.values()))} without a tree{why}")
    if lone:
        parts.append(f"{counted(lone, 'gene')} in no family")
    return [f"not counted: {' and '.join(parts)}"] if parts else []
