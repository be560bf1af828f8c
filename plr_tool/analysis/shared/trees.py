"""All reconciliations of the inputs at once, for jobs that do not go family by family."""

from plr_tool.errors import InputError, raise_all
from plr_tool.model.events import EXTANT
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.runs.family import ALL_LOST, Family, Sample
from plr_tool.runs.load import Runs


def _own_trees(family: Family) -> list[tuple[str, str, Reconciliation]]:
    """Each tree in its own species tree, with its method and its file."""
    trees, errors = [], list[tuple[Sample, InputError]]()
    for sample, history in family.histories():
        if EXTANT not in history.event:
            family.warnings.add(history.origin, ALL_LOST)
            continue
        if family.name and not history.family:
            history = history.changed(family=family.name)
        try:
            trees.append((sample.method, sample.file, family.reading.reduce(history, sample.label)))
        except InputError as error:
            errors.append((sample, error))
    raise_all(fault for sample, fault in errors if sample.is_named)
    for sample, fault in errors:
        family.leave_out(sample, fault)
    return trees


def trees_in(runs: Runs) -> tuple[list[tuple[str, Reconciliation]], list[str], list[str]]:
    """Each tree with its method; then the warnings, and the notes.

    Where one folder stands for its files, each file is a method.
    """
    results = runs.each_family(_own_trees, needs_species=False, on_disk=False)
    trees = []
    for method, file, tree in (one for _, own in results for one in own):
        if runs.by_genes and file != method:
            start = method + "/"
            method, tree = (
                file.removeprefix(start),
                tree.changed(label=tree.label.removeprefix(start)),
            )
        trees.append((method, tree))
    if not trees:
        family = results.family(0)
        raise_all(family.faults)
        for _, history in family.histories():
            raise history.origin.error("every gene of the family is lost")
    return trees, results.warnings, results.notes
