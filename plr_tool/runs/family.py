"""One gene family, as a job gets it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import cast

from plr_tool.errors import InputError, LeftOut
from plr_tool.labels.spelling import genes_alike
from plr_tool.model.events import EXTANT
from plr_tool.model.graph import GraphSample
from plr_tool.model.history import History
from plr_tool.model.reconciliation import Reconciliation
from plr_tool.model.species import SpeciesTree
from plr_tool.runs.method_names import numbered
from plr_tool.runs.notes import Warnings
from plr_tool.runs.options import ReadOptions
from plr_tool.runs.reference import in_reference

ALL_LOST = LeftOut("every gene is lost; skipped")


@dataclass(frozen=True, slots=True)
class Sample:
    """One tree of a file, placed in its own species tree, or why the file gave none."""

    method: str
    file: str  # that file's label
    label: str  # the same, with #k if that holds several trees
    tree: History | GraphSample | InputError
    is_named: bool = False  # the user named this very file, so a fault in it is an error

    @property
    def history(self) -> History | InputError:
        return self.tree.history() if isinstance(self.tree, GraphSample) else self.tree


@dataclass(frozen=True)
class Family:
    """The samples of every method that has the family, in input order.

    What a job adds to `warnings` is shown with those of all other families. If the job raises
    `InputError` the family is left out, with a warning.
    """

    name: str
    samples: Sequence[Sample]
    reading: ReadOptions
    reference: SpeciesTree | None  # None only if the job asked for none
    warnings: Warnings = field(default_factory=Warnings)
    left_out: dict[str, str] = field(default_factory=dict)  # the file of each, by sample

    @property
    def species(self) -> SpeciesTree:
        """The one tree in which all families are measured."""
        assert self.reference is not None
        return self.reference

    def by_method(self) -> dict[str, list[Sample]]:
        methods: dict[str, list[Sample]] = {}
        for sample in self.samples:
            methods.setdefault(sample.method, []).append(sample)
        return methods

    def leave_out(self, sample: Sample, error: InputError) -> None:
        """A fault costs a run only this sample, but in a file given by itself it is an error."""
        if sample.is_named:
            raise error
        if sample.label not in self.left_out:
            self.left_out[sample.label] = sample.file
            self.warnings.leave_out(error)

    @property
    def faults(self) -> list[InputError]:
        """Why some samples could not be read."""
        return [one.tree for one in self.samples if isinstance(one.tree, InputError)]

    def readable(self) -> Iterator[Sample]:
        """The samples that could be read. The rest are reported."""
        for sample in self.samples:
            if isinstance(sample.tree, InputError):
                self.leave_out(sample, sample.tree)
            else:
                yield sample

    def histories(self) -> Iterator[tuple[Sample, History]]:
        """The `readable` samples, each in its own species tree."""
        for sample in self.readable():
            yield sample, cast(History, sample.history)

    def attempts(self, in_part: bool = False) -> dict[str, list[Reconciliation | InputError]]:
        """Each method's samples in `species`, labelled `method#k`, or why they cannot be.

        Their genes are spelled alike; with `in_part`, even if only some genes are common.
        """
        result: dict[str, list[Reconciliation | InputError]] = {}
        for method, samples in self.by_method().items():
            labels = numbered(method, len(samples))
            result[method] = list(map(self._attempt, samples, labels))
        trees = [one for own in result.values() for one in own if isinstance(one, Reconciliation)]
        alike = trees if self.reading.exact_names else genes_alike(trees, in_part)
        for tree in alike:
            self.warnings.add_all(tree.origin, tree.notes)
        final = dict(zip(trees, alike, strict=True))
        return {
            method: [final[one] if isinstance(one, Reconciliation) else one for one in own]
            for method, own in result.items()
        }

    def _attempt(self, sample: Sample, label: str) -> Reconciliation | InputError:
        if isinstance(history := sample.history, InputError):
            return history
        try:
            tree = self.reading.reduce(history, label)
            tree = in_reference(tree, self.species, self.reading.exact_names)
            tree.gene_set()
        except InputError as error:
            return error
        return tree

    def reconciliations(self, in_part: bool = False) -> dict[str, list[Reconciliation]]:
        """The `attempts` that succeeded, for each method that has any. The rest are reported."""
        result: dict[str, list[Reconciliation]] = {}
        by_method = self.by_method()
        for method, attempts in self.attempts(in_part).items():
            for sample, attempt in zip(by_method[method], attempts, strict=True):
                if isinstance(attempt, Reconciliation):
                    result.setdefault(method, []).append(attempt)
                elif isinstance(sample.history, History) and EXTANT not in sample.history.event:
                    self.warnings.add(sample.history.origin, ALL_LOST)
                else:
                    self.leave_out(sample, attempt)
        return result
