"""All reconciliations of the inputs at once, for jobs that do not go family by family."""

from dataclasses import dataclass

from plr_tool.errors import InputError, raise_all
from plr_tool.model.events import EXTANT
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.runs.family import ALL_LOST, Family
from plr_tool.runs.grouping import Grouping
from plr_tool.runs.load import Runs
from plr_tool.runs.streaming import each_family


@dataclass(frozen=True)
class Place:
    method: str
    file: str


def own_trees(family: Family) -> list[tuple[Place, Reconciliation]]:
    """Each tree in its own species tree, labelled by its file."""
    trees, errors = [], []
    for sample, history in family.histories():
        if EXTANT not in history.event:
            family.warnings.add(history.origin, ALL_LOST)
            continue
        if family.name and not history.family:
            history = history.changed(family=family.name)
        try:
            trees.append(
                (Place(sample.method, sample.file), family.reading.reduce(history, sample.label))
            )
        except InputError as error:
            errors.append((sample, error))
    raise_all(fault for sample, fault in errors if sample.is_loose)
    for sample, fault in errors:
        family.leave_out(sample, fault)
    return trees


def trees_in(runs: Runs) -> tuple[list[tuple[str, Reconciliation]], list[str], list[str]]:
    """Each tree with its method; then the warnings, and the notes."""
    study, work = runs.study, runs.work
    if study.only_files:
        family = Family("", list(study.samples()), study.reading, None)
        trees = own_trees(family)
        tallied = study.tally().warnings(study.reading)
        warnings, notes = [*family.warnings.lines(), *tallied, *study.assumed], study.notes
    else:
        with each_family(study, own_trees, work, needs_reference=False) as results:
            trees = [tree for _, own in results for tree in own]
            warnings, notes = results.warnings, results.notes
    if not trees:
        for sample in study.samples():
            if isinstance(sample.history, InputError):
                raise sample.history
            study.reading.reduce(sample.history, "")  # raises, since every gene is lost
        raise study.nothing_found()
    if runs.grouping is not Grouping.COMPARED or study.only_files:
        return [(place.method, tree) for place, tree in trees], warnings, notes
    start = study.methods[0] + "/"
    found = [
        (place.file.removeprefix(start), tree.changed(label=tree.label.removeprefix(start)))
        for place, tree in trees
    ]
    return found, warnings, notes
