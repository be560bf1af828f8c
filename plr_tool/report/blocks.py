"""What a report is made of. All text is plain, and is escaped when written."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, TypeVar

from plr_tool.errors import LeftOut
from plr_tool.io.tables import Cell
from plr_tool.model.species import SpeciesTree
from plr_tool.report.drawings.canvas import Canvas

Part = TypeVar("Part")
_MOST_IN_OPENING, _MOST_METHODS_IN_OPENING = 5, 8


@dataclass(frozen=True)
class Paragraph:
    text: str
    kind: str = "plain"  # or answer, warning, methods


@dataclass(frozen=True)
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    footer: Sequence[Sequence[Cell]] = ()
    kind: str = ""
    sortable: bool = True
    remark: str = ""
    total: int = 0  # of which `rows` are only the first


@dataclass(frozen=True)
class Plate:
    title: str
    canvas: Canvas
    caption: str


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Choice:
    """Sections of which a script shows one at a time."""

    prompt: str
    sections: Sequence[Section]


@dataclass(frozen=True)
class Told:
    """A dispute as a sentence: its subject, and what each side claims."""

    number: int
    subject: str
    claims: Sequence[str]
    cost: str


@dataclass(frozen=True)
class Disputes:
    """A pair's disputes beside its drawings, in which choosing one lights the canvas's halos."""

    heading: str
    told: Sequence[Told]
    remark: str
    plates: Sequence[Plate]


@dataclass(frozen=True)
class Aside:
    """Detail that stays closed until the reader opens it. A PDF leaves it out."""

    title: str
    blocks: Sequence["Block"]


Block = Paragraph | Table | Plate | Choice | Disputes | Aside


@dataclass(frozen=True)
class Page:
    """A report. In a wide window, a section's plates and tables stand two abreast.

    Give `warnings` as they are: each `LeftOut` is shown in the opening lines, and the others in
    a section near the end. Give `species_tree` if the page uses `wording.node_names`, to get their
    key. Each section's title is also its entry in the contents bar, so keep it short.
    """

    title: str
    answer: Sequence[str]
    sections: Sequence[Section]
    methods: str
    overview: Sequence[Plate | Disputes] = field(default_factory=list)  # for a single image
    warnings: Sequence[str] = ()
    species_tree: SpeciesTree | None = None
    account: Sequence[str] = ()  # what was read of each method, and what was not

    @property
    def opening_account(self) -> list[str]:
        """The methods that lack something, whose lines are `LeftOut`, come first."""
        lines = sorted(self.account, key=lambda line: not isinstance(line, LeftOut))
        del lines[_MOST_METHODS_IN_OPENING:]
        if more := len(self.account) - len(lines):
            lines.append(f"and {more:,} more, listed under What was read")
        return lines

    @property
    def later_account(self) -> Sequence[str]:
        """The whole account, if the opening has no room for it."""
        return self.account if len(self.account) > _MOST_METHODS_IN_OPENING else ()

    @property
    def left_out(self) -> list[str]:
        """The opening lines on what the result lacks, each to follow the words "Left out:"."""
        lines = [line.removeprefix("left out ") for line in self._left_out[:_MOST_IN_OPENING]]
        if more := len(self._left_out) - len(lines):
            lines.append(f"and {more:,} more, listed under Warnings")
        return lines

    @property
    def later_warnings(self) -> list[str]:
        others = [line for line in self.warnings if not isinstance(line, LeftOut)]
        return [*self._left_out[_MOST_IN_OPENING:], *others]

    @property
    def _left_out(self) -> list[str]:
        return [line for line in self.warnings if isinstance(line, LeftOut)]


def plates_of(sections: Sequence[Section]) -> Iterator[Plate]:
    for section in sections:
        for block in section.blocks:
            if isinstance(block, Plate):
                yield block
            elif isinstance(block, Disputes):
                yield from block.plates
            elif isinstance(block, Aside):
                yield from plates_of([Section(block.title, block.blocks)])
            elif isinstance(block, Choice):
                yield from plates_of(block.sections)


def with_texts(part: Part, change: Callable[[str], str]) -> Part:
    """A page, or a part of one, with `change` applied to every text outside its drawings."""
    changed: Any = part
    if isinstance(part, str):
        changed = type(part)(change(part))  # a LeftOut stays one
    elif isinstance(part, list | tuple):
        changed = [with_texts(one, change) for one in part]
    elif is_dataclass(part) and not isinstance(part, type | Canvas | SpeciesTree):
        values = {one.name: with_texts(getattr(part, one.name), change) for one in fields(part)}
        changed = replace(part, **values)
    result: Part = changed
    return result


def warning_paragraphs(warnings: Sequence[str]) -> list[Paragraph]:
    return [Paragraph(f"Warning: {warning}", "warning") for warning in warnings]
