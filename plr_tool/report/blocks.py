"""What a report is made of. All text is plain, and is escaped when written."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, TypeVar

from plr_tool.errors import LeftOut
from plr_tool.io.tables import Cell
from plr_tool.model.species import SpeciesTree
from plr_tool.report.drawings.canvas import Canvas

Part = TypeVar("Part")
_MOST_IN_OPENING = 5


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
    locator: Canvas | None = None  # a species tree on which the canvas's spots light paths


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Choice:
    """Sections of which a script shows one at a time."""

    prompt: str
    sections: Sequence[Section]


Block = Paragraph | Table | Plate | Choice


@dataclass(frozen=True)
class Page:
    """A report. In a wide window, a section's plates and tables stand two abreast.

    Give `warnings` as they are: each `LeftOut` is shown in the opening lines, and the others in
    a section near the end. Give `species_tree` if the page uses `ancestors.tags`, to get their
    key. Each section's title is also its entry in the contents bar, so keep it short.
    """

    title: str
    answer: Sequence[str]
    sections: Sequence[Section]
    methods: str
    overview: Sequence[Plate] = field(default_factory=list)  # for a single image
    warnings: Sequence[str] = ()
    species_tree: SpeciesTree | None = None

    @property
    def left_out(self) -> list[str]:
        """The opening lines on what the result lacks."""
        lines = [str(line) for line in self.warnings if isinstance(line, LeftOut)]
        if len(lines) <= _MOST_IN_OPENING:
            return lines
        more = f"and {len(lines) - _MOST_IN_OPENING + 1:,} more, listed under Warnings"
        return [*lines[: _MOST_IN_OPENING - 1], more]

    @property
    def later_warnings(self) -> list[str]:
        opening = set(self.left_out)
        return [line for line in self.warnings if line not in opening]


def blocks_of(sections: Sequence[Section]) -> Iterator[Block]:
    """Every block in reading order, with those inside others."""
    for section in sections:
        for block in section.blocks:
            yield block
            if isinstance(block, Choice):
                yield from blocks_of(block.sections)


def plates_of(sections: Sequence[Section]) -> Iterator[Plate]:
    return (block for block in blocks_of(sections) if isinstance(block, Plate))


def with_texts(part: Part, change: Callable[[str], str]) -> Part:
    """A page, or a part of one, with `change` applied to every text outside its drawings."""
    changed: Any = part
    if isinstance(part, str):
        changed = change(part)
    elif isinstance(part, list | tuple):
        changed = [with_texts(one, change) for one in part]
    elif is_dataclass(part) and not isinstance(part, type | Canvas | SpeciesTree):
        values = {one.name: with_texts(getattr(part, one.name), change) for one in fields(part)}
        changed = replace(part, **values)
    result: Part = changed
    return result


def warning_paragraphs(warnings: Sequence[str]) -> list[Paragraph]:
    return [Paragraph(f"Warning: {warning}", "warning") for warning in warnings]
