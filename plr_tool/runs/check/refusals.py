"""Plans that cannot be followed, each with what was found and what is missing."""

from collections.abc import Iterator, Sequence

from plr_tool.errors import InputError, PlainTreeError, counted, listing, quoted, raise_all
from plr_tool.kit.registry import installed
from plr_tool.model.matching import match
from plr_tool.runs.check.messages import UNUSED, unused_options
from plr_tool.runs.listing import Run
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.plan.partners import Genes
from plr_tool.runs.plan.rows import LEFT_OUT, RESULT, Plan, Row, Why, by_family, by_method
from plr_tool.runs.plan.species import own_trees
from plr_tool.runs.reference import spelled_like

_FORMATS = "`plr formats` lists the files that can be read."


def refuse_unusable(plan: Plan, reading: ReadOptions) -> None:
    rows_of = {run: list[Row]() for run in plan.runs}
    for row in plan.rows:
        rows_of[row.run].append(row)
    raise_all(with_advice(fault, plan, reading) for fault in _faults(rows_of, plan))
    whys = {row.why for row in plan.rows}
    if reading.family_pattern and Why.NO_PATTERN in whys and not plan.families:
        raise InputError("--family-pattern matches no file's name or path")
    for run, rows in rows_of.items():
        if run.reference_inside is not None:
            _require_methods(run, plan.methods)
            _refuse_folders_of_families(run, plan)
        if reading.species and not reading.common_clades:
            _require_fitting_tree(run, rows, reading)
    held = {name for _, rows in plan.families for row in rows for name in (row.family, *row.names)}
    for name in reading.families:
        if name not in held:
            others = listing({row.family for row in plan.rows if row.family}, 3)
            hint = f"Its families include {others}; --plan lists them all."
            raise InputError(f"there is no family {quoted(name)}", plan.runs[0].name, hint=hint)
    if not plan.families:
        raise nothing_read(plan.rows)


def _faults(rows_of: dict[Run, list[Row]], plan: Plan) -> Iterator[InputError]:
    """Those of all runs at once, so that one try shows them all."""
    formats = {row.facts.format for row in plan.rows if row.role == RESULT}
    takes_gene_tree = any(
        installed()[name].takes_gene_tree for name in formats & installed().keys()
    )
    is_broken = any(row.why is Why.FAULT for row in plan.rows)
    for run, rows in rows_of.items():
        tree = rows[0].facts.plain_tree if run.is_named else None
        if tree and not (tree in plan.plain_trees or takes_gene_tree or is_broken):
            cause = "it is a program's copy of a tree, and not that of the other runs' species"
            yield rows[0].facts.fault or InputError(cause, run.name)
        elif run.is_named and not tree and rows[0].facts.fault:
            yield rows[0].facts.fault
    if not any(map(_holds_something, plan.rows)):
        yield from empty_runs(plan)


def empty_runs(plan: Plan) -> Iterator[InputError]:
    """Why some folders or archives gave no result."""
    filled = {row.run for row in plan.rows if _holds_something(row)}
    for run in plan.runs:
        if not (run.is_file or run.is_listed or run in filled):
            yield nothing_read([row for row in plan.rows if row.run is run], run.name)


def _holds_something(row: Row) -> bool:
    return bool(row.stretch) or row.why in (Why.FAULT, Why.NOT_PICKED)


def with_advice(fault: InputError, plan: Plan, reading: ReadOptions) -> InputError:
    """A gene map that matched no gene is a likelier cause than the want of one."""
    if "--gene-map" in fault.hint and "--gene-map" in unused_options(plan, reading):
        return fault.advising(UNUSED["--gene-map"])
    return fault


def _refuse_folders_of_families(run: Run, plan: Plan) -> None:
    """Methods share their families' genes. Here each folder's results share genes of their own."""
    genes = Genes([*filter(None, [plan.species])], exact_names=False)
    folders = list(by_method(row for row in plan.rows if row.role == RESULT).values())
    if (
        all(len(by_family(rows)) > 1 for rows in folders)
        and all(genes.are_same(rows[0], row) for rows in folders for row in rows)
        and len({genes.signature(rows[0]) for rows in folders}) > 1
        and not all(genes.are_species_names(rows[0]) for rows in folders)
    ):
        hint = "Say which method and family each file is with --sheet; --plan writes one to edit."
        raise InputError(
            "it has a folder for each family, not for each method", run.name, hint=hint
        )


def _require_methods(run: Run, methods: Sequence[str]) -> None:
    reference = run.reference_inside
    if reference and reference not in methods:
        cause = f"the reference {quoted(reference)} is not among its methods, {listing(methods)}"
        raise InputError(cause, run.name)
    if len(methods) < 2:
        hint = "Give a folder, archive or file per method, or a folder that holds those."
        raise InputError("it holds fewer than two methods", run.name, hint=hint)


def _require_fitting_tree(run: Run, rows: Sequence[Row], reading: ReadOptions) -> None:
    assert reading.species is not None
    given, trees = reading.species.living, own_trees(rows, reading)
    conflicts, first = 0, None
    for tree, count in trees.items():
        try:
            match(spelled_like(tree, given, reading), given)
        except InputError as error:
            conflicts, first = conflicts + count, first or error
    if first and 2 * conflicts > trees.total():
        raise InputError(
            f"it conflicts with the species tree of {run.name}, in {conflicts:,} of "
            f"{counted(trees.total(), 'result')}",
            given.origin.file,
            hint=f"Leave out -s to use the run's own tree. In {first.line}",
        )


def nothing_read(rows: Sequence[Row], name: str = "") -> InputError:
    name = name or ", ".join(list(dict.fromkeys(row.run.name for row in rows))[:3])
    if archives := [row for row in rows if row.why is Why.ARCHIVE]:
        files = listing((row.file.path for row in archives), 3)
        cause = f"it holds no reconciliation, only {counted(len(archives), 'archive')}: {files}"
        return InputError(cause, name, hint="Unpack it, and give what is inside.")
    if not rows:
        return InputError("it holds no file", name)
    if all(row.role == LEFT_OUT or row.why is Why.SHEET for row in rows):
        return InputError("the sheet leaves out every result", name)
    found = f"{counted(len(rows), 'file')} ({listing((row.file.path for row in rows), 3)})"
    programs = {claim.program for row in rows for claim in row.file.claims}
    if missing := sorted(filter(None, (installed()[one].results for one in programs))):
        cause = f"its {found} look like part of a run, but {' or '.join(missing)} is missing"
        return InputError(cause, name, hint="Give the program's whole folder, or an archive of it.")
    are_trees = any(isinstance(row.facts.fault, PlainTreeError) for row in rows)
    hint = "`plr reconcile` reconciles plain gene trees. " if are_trees else ""
    return InputError(f"no file holds a reconciliation, of its {found}", name, hint=hint + _FORMATS)
