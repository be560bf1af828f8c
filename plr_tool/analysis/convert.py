"""From placed histories to the text of another format."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from plr_tool.errors import InputError, quoted
from plr_tool.io.newick import render_species
from plr_tool.kit.format import Format
from plr_tool.model.completion import moved_to, with_losses, without_losses
from plr_tool.model.duplications import contracted_history
from plr_tool.model.events import EXTANT
from plr_tool.model.history import History
from plr_tool.model.matching import choose_reference
from plr_tool.model.reconciliation import reduce
from plr_tool.model.species import UNSAMPLED_LABEL, SpeciesTree
from plr_tool.runs.reading import warnings_from

_UNWRITABLE = re.compile("[\0-\x08\n-\x1f\ud800-\udfff\ufeff\ufffe\uffff]")


@dataclass(frozen=True)
class Conversion:
    """Histories made ready for a format. `warnings` is complete once `text` has been consumed."""

    target: Format
    histories: list[History]
    notes: list[str]
    lost: set[str] = field(default_factory=set)

    def text(self) -> Iterator[str]:
        if self.target.write is None:
            raise InputError(f"the format {self.target.name} cannot be written")
        yield from self.target.write(self.histories, self.lost)

    def species_text(self) -> str:
        return render_species(self.histories[0].tree) + ";\n"

    @property
    def warnings(self) -> list[str]:
        lost = f"{self.target.name} cannot hold: {'; '.join(sorted(self.lost))}"
        return self.notes + ([lost] if self.lost else [])


def convert(
    histories: Sequence[History],
    target: Format,
    species: SpeciesTree | None = None,
    *,
    losses: bool = True,
    ldr: bool = False,
) -> Conversion:
    """Put placed histories in one labelled species tree, with all their losses or with none."""
    own_trees = list({history.tree: None for history in histories})
    reference = species.living if species else choose_reference(own_trees)
    lost = set()
    if not species and any(tree.extinct for tree in own_trees):
        if target.keeps_extinct and len({tree.labels for tree in own_trees}) == 1:
            reference = own_trees[0].without(frozenset([UNSAMPLED_LABEL]))
        else:
            lost.add("extinct species")
    tree = reference.fully_labelled
    _require_writable(tree.labels, tree.origin.file)

    ready, skipped = [], []
    for history in histories:
        if (
            not (history.event == EXTANT).any()
            and len(histories) > 1
            and not (losses and target.keeps_extinct)
        ):
            skipped.append((history.origin, ["every gene is lost; skipped"]))
            continue
        _require_writable((*history.names, history.family), str(history.origin))
        if (history.event == EXTANT).any():
            reduce(history).on(tree)  # raises if a gene's species is not in the tree
        moved = moved_to(history, tree)
        if ldr and EXTANT in moved.event:
            moved = contracted_history(moved)
        ready.append(with_losses(moved) if losses else without_losses(moved))
    if not ready:
        raise histories[0].origin.error("every gene of every family is lost")
    notes = warnings_from([*skipped, *((history.origin, history.notes) for history in ready)])
    return Conversion(target, ready, notes, lost)


def _require_writable(names: Sequence[str], file: str) -> None:
    for name in filter(_UNWRITABLE.search, names):
        raise InputError(f"the name {quoted(name)} has a line break or control character", file)
