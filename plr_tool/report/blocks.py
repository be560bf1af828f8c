"""What a report is made of. All text is plain, and is escaped when written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from plr_tool.io.tables import Cell
from plr_tool.report.drawings.canvas import Canvas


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
    title: str
    answer: Sequence[str]
    sections: Sequence[Section]
    methods: str
    overview: Sequence[Plate] = field(default_factory=list)  # for a single image


def plates_of(sections: Sequence[Section]) -> Iterator[Plate]:
    for section in sections:
        for block in section.blocks:
            if isinstance(block, Plate):
                yield block
            elif isinstance(block, Choice):
                yield from plates_of(block.sections)


def warning_paragraphs(warnings: Sequence[str]) -> list[Paragraph]:
    return [Paragraph(f"Warning: {warning}", "warning") for warning in warnings]
