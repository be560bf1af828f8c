"""A page as canvases, for a PDF or an image."""

from collections.abc import Iterator, Sequence

from plr_tool.errors import LeftOut
from plr_tool.report.blocks import Choice, Disputes, Page, Plate, Section
from plr_tool.report.drawings.canvas import Canvas
from plr_tool.report.drawings.style import GREY, RED
from plr_tool.report.wording import key_to

_TOLD_IN_AN_IMAGE = 5
Sheet = list[Canvas]


def framed(plate: Plate) -> Sheet:
    title = Canvas(4).paragraph(plate.title, 9, weight="bold")
    return [title, plate.canvas, Canvas(4).paragraph(plate.caption, 7, color=GREY)]


def overview(page: Page) -> Sheet:
    sheet = [_opening(page)]
    for block in page.overview:
        if isinstance(block, Plate):
            sheet += framed(block)
        else:
            sheet += [_told(block, _TOLD_IN_AN_IMAGE), *framed(block.plates[0])]
    return [*sheet, *_key(page, [sheet])]


def every_drawing(page: Page) -> list[Sheet]:
    """The opening lines lead the first sheet, and the key and the methods close the last."""
    sheets = list(_sheets(page.sections)) or [[]]
    sheets[0].insert(0, _opening(page))
    if page.later_account:
        account = Canvas(6).paragraph("What was read", 9, weight="bold")
        for line in page.later_account:
            account.paragraph(line, 7)
        sheets[-1].append(account)
    sheets[-1] += [*_key(page, sheets), Canvas(6).paragraph(page.methods, 7)]
    return sheets


def _sheets(sections: Sequence[Section]) -> Iterator[Sheet]:
    for section in sections:
        for block in section.blocks:
            if isinstance(block, Plate):
                yield framed(block)
            elif isinstance(block, Disputes):
                yield [_told(block, len(block.told)), *framed(block.plates[0])]
                yield from map(framed, block.plates[1:])
            elif isinstance(block, Choice):
                for choice in block.sections:
                    title = Canvas(4).paragraph(choice.title, 10.5, weight="bold")
                    for number, sheet in enumerate(_sheets([choice])):
                        yield sheet if number else [title, *sheet]


def _opening(page: Page) -> Canvas:
    canvas = Canvas().paragraph(page.title, 12, weight="bold")
    for line in page.opening_account:
        canvas.paragraph(line, 7.5, color=RED if isinstance(line, LeftOut) else GREY)
    for line in page.left_out:
        canvas.paragraph(f"Left out: {line}", 8, color=RED)
    for sentence in page.answer:
        canvas.paragraph(sentence, 8.5)
    return canvas


def _told(disputes: Disputes, most: int) -> Canvas:
    canvas = Canvas(4).paragraph(disputes.heading, 9, weight="bold")
    for one in disputes.told[:most]:
        first, second = one.claims
        canvas.paragraph(
            f"{one.number}. {one.subject}, {first}, whereas {second}. Cost {one.cost}."
        )
    if len(disputes.told) > most:
        return canvas.paragraph(f"No other dispute costs more than these {most}.", 7, color=GREY)
    return canvas.paragraph(disputes.remark, 7, color=GREY)


def _key(page: Page, sheets: Sequence[Sheet]) -> Sheet:
    if page.species_tree is None:
        return []
    texts = (text for sheet in sheets for canvas in sheet for text in canvas.texts)
    entries = [f"{tag}\xa0=\xa0{name}" for tag, name, _ in key_to(page.species_tree, texts)]
    text = f"Ancestors, as the last common ancestor of two species: {'; '.join(entries)}."
    return [Canvas(2).paragraph(text, 7, color=GREY)] if entries else []
