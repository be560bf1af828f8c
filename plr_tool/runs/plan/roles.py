"""What each file of a run is. Content tells what is a result; names only say what to pass over."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from plr_tool.errors import EmptyFileError, InputError, PlainTreeError, UnopenedArchiveError
from plr_tool.io.decoding import without_compression
from plr_tool.kit.registry import installed
from plr_tool.runs.file_names import (
    Claim,
    is_never_a_result,
    is_usual_clutter,
    shape_of,
    without_endings,
)
from plr_tool.runs.listing import File, Run, Statement
from plr_tool.runs.method_names import ARCHIVE_ENDING
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.parsing import Facts, Stretch
from plr_tool.runs.plan.rows import COMPANION, LEFT_OUT, OTHER, REPEAT, RESULT, Row, Why

_UNOPENED = Facts()
_OF_A_STUDY = re.compile(r".+\.tsv|report\.html|consensus\.nhx|species\.nwk")
_NO_STATEMENT, _NOT_LISTED = Statement(), Statement(role=LEFT_OUT)


def _stated_role(file: File) -> str:
    """The role that the sheet gives a file, if it does not want the file read."""
    roles = {one.role for one in file.statements}
    return min(roles) if roles and roles <= {OTHER, REPEAT} else ""


def is_wanted(file: File) -> bool:
    """Whether the sheet says that this very file is a result."""
    return any(one.role == RESULT or (one.family and one.is_for_file) for one in file.statements)


class NameRules:
    """Which files of a run go by their names: those of the programs that it has results of."""

    def __init__(self, run: Run, facts: Mapping[File, Facts], reading: ReadOptions) -> None:
        self._programs: set[str] = set()
        self._results: set[tuple[str, ...]] = set()  # by program, folder, family and sample
        for file in run.files:
            found = facts.get(file, _UNOPENED)
            if found.stretches and not roles_of(file) - {"copy"}:
                self._programs.update(installed() if reading.gene_trees else [found.format])
                for claim in file.claims:
                    self._programs.add(claim.program)
                    if not roles_of(file):
                        self._results |= {self._key(file, claim, one) for one in (claim.sample, "")}

    @staticmethod
    def _key(file: File, claim: Claim, sample: str) -> tuple[str, ...]:
        return claim.program, file.path.rpartition("/")[0], claim.family, sample

    def passing_over(self, file: File) -> Claim | None:
        for claim in file.claims if not is_wanted(file) else ():
            if claim.rule.role == "copy":
                if self._key(file, claim, claim.sample) in self._results:
                    return claim
            elif claim.rule.role != "result" and claim.program in self._programs:
                return claim
        return None


def roles_of(file: File) -> set[str]:
    """The roles under which some program would have it passed over."""
    return {claim.rule.role for claim in file.claims if claim.rule.role != "result"}


def unclaimed(files: Iterable[File]) -> list[File]:
    return [one for one in files if not (is_never_a_result(one.name) or roles_of(one))]


def worth_opening(run: Run, files: Iterable[File]) -> list[File]:
    studies = _files_of_studies(run)
    return [
        file
        for file in files
        if not _stated_role(file)
        and (
            run.is_file or is_wanted(file) or not (is_never_a_result(file.name) or file in studies)
        )
    ]


def _files_of_studies(run: Run) -> set[File]:
    """A study's folder may also hold the user's files, so only those with its names are ours."""
    paths = {file.path for file in run.files}
    with_plans = (path.removesuffix("/plan.tsv") for path in paths if path.endswith("/plan.tsv"))
    studies = {folder for folder in with_plans if f"{folder}/families.tsv" in paths}
    inside = (file for file in run.files if studies and file.path.rpartition("/")[0] in studies)
    return {file for file in inside if _OF_A_STUDY.fullmatch(file.name)}


def rows_of(run: Run, facts: Mapping[File, Facts], reading: ReadOptions) -> list[Row]:
    """Each file's rows with their roles. Only the sheet has named a family so far."""
    names, studies, rows = NameRules(run, facts, reading), _files_of_studies(run), list[Row]()
    given = {tree.origin.file for tree in reading.given_trees}
    for file in run.files:
        found = facts.get(file, _UNOPENED)
        row = Row(
            run, file, found, run.method, "" if run.is_file else file.path, OTHER, Why.NO_RESULT
        )
        if role := _stated_role(file):
            row.decide(Why.SHEET, role=role)
        elif file in studies:
            row.decide(Why.STUDY)
        elif found is _UNOPENED and reading.families:
            row.decide(Why.NOT_PICKED)
        elif found.plain_tree or (not run.is_file and _is_given(file, given)):
            row.decide(Why.PLAIN_TREE, role=COMPANION)
        elif not run.is_file and (claim := names.passing_over(file)):
            kind = claim.rule.role
            role = {"copy": REPEAT, "companion": COMPANION, "log": OTHER}[kind]
            what = "poorer copy of a result" if kind == "copy" else f"{kind} of {claim.program}"
            row.decide(Why.BY_NAME, what, role)
        elif found.stretches:
            rows += _results(row)
            continue
        elif not run.is_file and _is_archive(file, found):
            row.decide(Why.ARCHIVE, role=LEFT_OUT)
        rows.append(row)
    _find_broken_results(rows)
    return rows


def _is_archive(file: File, facts: Facts) -> bool:
    return isinstance(facts.fault, UnopenedArchiveError) or bool(ARCHIVE_ENDING.search(file.name))


def _is_given(file: File, given: set[str]) -> bool:
    """The tree of -s may lie among the gene trees, and is none of them."""
    return any(file.input.is_file_at(path) for path in given if path.endswith(file.name))


def _naming_claim(row: Row) -> Claim | None:
    """People also give a program's names to converted files, so its own format only goes first."""
    claims = [one for one in row.file.claims if one.rule.role in ("result", "copy")]
    return max(claims, key=lambda one: one.program == row.facts.format, default=None)


def _are_single_trees(stretches: Sequence[Stretch]) -> bool:
    """Among single trees, neighbours with the same genes are families that reuse gene names."""
    singles, count = sum(len(one.trees) == 1 for one in stretches), stretches[-1].trees.stop
    if 2 * singles > count or 2 * singles <= len(stretches):
        return 2 * singles > count
    genes = [gene for one in stretches for gene in set(one.genes.split("\n"))]
    return len(set(genes)) < len(genes)


def _results(whole: Row) -> Iterator[Row]:
    claim, stretches = _naming_claim(whole), whole.facts.stretches
    count = stretches[-1].trees.stop
    statements = whole.file.statements or [_NO_STATEMENT]
    if any(one.trees and one.trees.stop > count for one in statements):
        cause = f"the sheet asks for more than its {count:,} trees"
        raise InputError(cause, whole.file.input.name, hint="Write the plan again with --plan.")
    stated = {tree: one for one in statements if one.trees for tree in one.trees}
    # A row for the file itself overrules one for its folder.
    for_all = [one for one in statements if not one.trees]
    others = max(for_all, key=lambda one: one.is_for_file, default=_NOT_LISTED)
    are_single = _are_single_trees(stretches)
    for stretch in stretches:
        starts = [stretch.trees.start]
        if stated or (are_single and not stretch.name and not others.family):
            starts = [
                tree
                for tree in stretch.trees
                if not stated or tree == starts[0] or stated.get(tree) is not stated.get(tree - 1)
            ]
        for start, stop in zip(starts, [*starts[1:], stretch.trees.stop], strict=True):
            statement = stated.get(start, others)
            role = statement.role or RESULT
            why = Why.SHEET if statement.family or role != RESULT else Why.FILE_NAME
            row = Row(whole.run, whole.file, whole.facts, whole.method, whole.path, role, why)
            row.family, row.given_tree = statement.family, statement.species_tree
            row.stretch, row.trees, row.claim = stretch, range(start, stop), claim
            yield row


def _kind(row: Row) -> tuple[str, str]:
    """Files of one kind end alike, and lie in one folder or each in one that bears its name."""
    name = without_compression(row.file.name)
    folder = "/".join("*" if one and one in name else one for one in row.folder.split("/"))
    return folder, name.removeprefix(without_endings(name))


def _find_broken_results(rows: list[Row]) -> None:
    """A file that gave no tree is a result if its content, its name or its likeness says so."""
    failed = [r for r in rows if r.facts.fault and r.why in (Why.NO_RESULT, Why.PLAIN_TREE)]
    results = [row for row in rows if row.role == RESULT] if failed else []
    shapes, kinds = {shape_of(row.file.name) for row in results}, set(map(_kind, results))
    stems = {(row.folder, without_endings(row.file.name)) for row in results}
    for row in failed:
        file, fault, claim = row.file, row.facts.fault, _naming_claim(row)
        is_bare = isinstance(fault, EmptyFileError | PlainTreeError)
        is_alike = shape_of(file.name) in shapes or (
            _kind(row) in kinds
            and not isinstance(fault, PlainTreeError)
            and not is_usual_clutter(file.name)
        )
        if isinstance(fault, PlainTreeError):  # such as the input tree, in a folder of its own
            is_alike = is_alike and _kind(row) in kinds
        has_result = (row.folder, without_endings(file.name)) in stems
        is_named = claim is not None and claim.rule.role == "result" and not roles_of(file)
        if row.why is Why.PLAIN_TREE and (row.run.is_file or not (is_named or is_alike)):
            continue
        if (
            row.facts.is_broken
            or row.run.is_file
            or any(one.role == LEFT_OUT for one in file.statements)
            or is_wanted(file)
            or (is_named and is_bare)
            or (is_alike and not has_result and not roles_of(file))
        ):
            assert fault is not None
            row.claim, row.family = claim, next((one.family for one in file.statements), "")
            row.decide(Why.FAULT, ": ".join(filter(None, (fault.place, fault.cause))), LEFT_OUT)
