"""The warnings and notes of a plan: each cause once, with its count, an example and the remedy."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from plr_tool.errors import LeftOut, Remark, counted, listing, quoted
from plr_tool.runs.check.missing import missing_results
from plr_tool.runs.check.shared_genes import doubtful_samples, shared_genes
from plr_tool.runs.method_names import ALL
from plr_tool.runs.notes import warnings_from
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.plan.partners import Genes
from plr_tool.runs.plan.roles import is_wanted
from plr_tool.runs.plan.rows import LEFT_OUT, RESULT, Plan, Row, Why, by_family, by_method
from plr_tool.runs.reference import remarks_on

_METHODS_NAMED = 4
UNUSED = {
    "--rename": "no gene of any run is in the --rename table, whose first column must hold the "
    "old names",
    "--gene-map": "no gene of any run is in the --gene-map table, so it was not used",
    "--rename-species": "no species of any run is in the --rename-species table, whose first "
    "column must hold the old names",
    "--rename-pattern": "--rename-pattern matches no gene of any run",
}
# By the rule that decided. The first row is the example; `files` names the first few.
_LEFT_OUT = {
    Why.NO_PATTERN: "--family-pattern leaves out {count_files}: {files}",
    Why.STAND_IN: "left out {count_families}, such as {family}, that only plr's own output holds: "
    "{files}. To count that, give it as a run of its own",
    Why.ARCHIVE: "left out {count_files}, since an archive inside a run is not opened: {files}. "
    "Unpack it, or give it as a run of its own",
}
_DOUBTS = {
    Why.UNNAMED_SAMPLE: "in {count_families}, such as {family} ({its_files}), several files with "
    "the same genes count as samples, though their names do not say so. If they are other methods, "
    "give each as a run; if other families, use --family-pattern",
    Why.SPLIT: "the trees that were given as family {detail} share no gene ({its_kin}), so they "
    "count as different families; {count_families} in all",
    Why.START_OF_NAME: "its family {detail} is taken for {family}, by part of their names{more}",
    Why.GENES: "its family {detail} is taken for {family}, by their genes{more}",
    Why.POSITION: "its family {detail} is taken for {family}, by their position{more}",
    Why.UNPROVEN_POSITION: "check its order: its families reuse gene names, and are taken to be "
    "{families} and so on, with numbers in rising order",
    Why.NAMESAKE: "its family {detail} shares no gene with its namesake in another run{more}",
}
_NOTES = {
    Why.SAME_RESULT: "these repeat a result in another format, and do not count: {files}",
    Why.OUR_OUTPUT: "these are plr's own output for families that are there already, and do "
    "not count: {files}",
    Why.OTHER_STAGE: "only one stage or kind of a program's answer is read, such as {detail_file}; "
    "these do not count: {files}",
}


def _files(rows: Sequence[Row]) -> str:
    return listing({row.file.input.name for row in rows}, 3, 200)


def _said(templates: dict[Why, str], rows: Sequence[Row]) -> Iterator[str]:
    causes = defaultdict(list)
    for row in rows:
        if row.why in templates:
            causes[row.why].append(row)
    for why, every in causes.items():
        method, own = next(iter(by_method(every).items()))
        first, families = own[0], by_family(own)
        others = len({(row.method, row.family) for row in every}) - 1
        text = templates[why].format(
            count_files=counted(len({row.file for row in every}), "file"),
            count_families=counted(others + 1, "family"),
            files=_files(every),
            its_files=_files(families[first.family]),
            its_kin=_files([row for row in own if row.detail == first.detail]),
            family=quoted(first.family),
            families=", ".join(map(quoted, list(families)[:3])),
            detail=quoted(first.detail),
            detail_file=first.detail,
            more=f" (likewise {others:,} more)" if others else "",
        )
        yield f"{method}: {text}" if templates is _DOUBTS else text


def unused_options(plan: Plan, reading: ReadOptions) -> list[str]:
    given = {
        "--rename": reading.renaming.table,
        "--gene-map": reading.gene_map,
        "--rename-species": reading.renaming.species and not reading.renames_given_tree,
        "--rename-pattern": reading.renaming.patterns,
    }
    used = {option for row in plan.rows for option in row.facts.options_used}
    return [option for option, value in given.items() if value and option not in used]


def _lacking_families(plan: Plan) -> Iterator[str]:
    held = {method: set[str]() for method in plan.methods}
    for name, rows in plan.families:
        for row in rows:
            held[row.method].add(name)
    lacking = [method for method, own in held.items() if len(own) < len(plan.families)]
    for method in lacking[:_METHODS_NAMED]:
        names = [name for name, _ in plan.families if name not in held[method]]
        total = counted(len(plan.families), "family")
        yield f"{method} lacks {len(names):,} of {total} ({listing(names, 3)})"
    if others := lacking[_METHODS_NAMED:]:
        yield f"families are also missing from {listing(others)}"


def _equal_methods(results: dict[str, list[Row]]) -> Iterator[str]:
    alike = defaultdict(list)
    for method, rows in results.items():
        if all(row.facts.checksum for row in rows):
            alike[frozenset((row.family, row.facts.checksum) for row in rows)].append(method)
    for methods in alike.values():
        if len(methods) > 1:
            yield (
                f"{listing(methods)} hold the very same results, which raises their weight and "
                "their agreement. If one run was given twice, give it once"
            )


def _mixed_genes(results: dict[str, list[Row]]) -> Iterator[str]:
    """Only the user can have made samples of trees with different genes."""
    for method, rows in results.items():
        genes: dict[str, str] = {}
        mixed = {r.family for r in rows if genes.setdefault(r.family, r.genes) != r.genes}
        if mixed:
            yield f"{method}: the samples given for {listing(mixed, 3)} differ in their genes"


def _ours_beside_others(results: dict[str, list[Row]]) -> Iterator[str]:
    """Under other names, nothing shows that our output repeats the run that it lies in."""
    for method, rows in results.items():
        ours = [row for row in rows if row.facts.is_ours and not is_wanted(row.file)]
        if ours and not all(row.facts.is_ours for row in rows):
            yield (
                f"{method}: plr's own output counts as {counted(len(by_family(ours)), 'family')} "
                f"of this run: {_files(ours)}. If it was made from this run, move it out"
            )


def messages(plan: Plan, reading: ReadOptions, is_measured: bool) -> list[str]:
    """The warnings, and as `Remark` the notes. Faults of files are said as they are loaded."""
    rows, results = plan.rows, by_method(row for row in plan.rows if row.role == RESULT)
    left_out = [*_said(_LEFT_OUT, [row for row in rows if row.role == LEFT_OUT])]
    left_out += [line for own in by_method(rows).values() for line in missing_results(own)]
    left_out += [UNUSED[option] for option in unused_options(plan, reading)]
    warnings = [line for run in dict.fromkeys(row.run for row in rows) for line in run.warnings]
    warnings += _said(_DOUBTS, rows)
    notes = list(_said(_NOTES, rows))
    if not plan.by_genes:
        warnings += [*_mixed_genes(results), *_ours_beside_others(results)]
        genes = Genes.of(plan.species, reading)
        for check in (shared_genes, doubtful_samples) if plan.are_matched else (shared_genes,):
            warnings += warnings_from((one, check(own, genes)) for one, own in results.items())
    if plan.are_matched:
        left_out += _lacking_families(plan)
        warnings += _equal_methods(results)
    if plan.methods == [ALL] and all(row.run.method != ALL for row in rows):
        notes.append(f"each file is another family, so they count as one method, {ALL}")
    notes += [
        f"{row.run.method} is a plain tree, and served to read the others"
        for row in rows
        if row.run.is_file and row.facts.plain_tree
    ]
    if plan.species and is_measured:
        warnings += remarks_on(plan.species, reading)
        if not reading.species and not all(row.run.is_named for row in rows):
            file, count = plan.species.origin.file, len(plan.species.species)
            notes.append(f"the species tree is that of {file}, with {count:,} species")
    return [*map(LeftOut, left_out), *warnings, *map(Remark, notes)]
