"""Writes a page as HTML, or its drawings as PDF, PNG or SVG."""

import io
import re
import zlib
from collections.abc import Sequence
from pathlib import Path

from markupsafe import Markup
from matplotlib.backends.backend_pdf import PdfPages

from plr_tool import __version__
from plr_tool.io.tables import Cell, number_text
from plr_tool.report import sheets
from plr_tool.report.blocks import (
    Page,
    Paragraph,
    Plate,
    Section,
    Table,
    plates_of,
    warning_paragraphs,
    with_texts,
)
from plr_tool.report.drawings.canvas import WIDTH, Canvas, figure_of, styled
from plr_tool.report.templating import templates
from plr_tool.report.wording import key_to

_MARGIN = 14
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_DPI, _LONGEST_SIDE, _MOST_PIXELS = 200, 65_000, 80e6
_MOST_WARNINGS = 200


def _svg_text(canvases: Sequence[Canvas], margin: float) -> str:
    text = io.StringIO()
    figure_of(canvases, margin).savefig(text, format="svg", metadata=_NO_METADATA, dpi=144)
    return text.getvalue()


def svg(plate: Plate) -> str:
    """A plate with its title and caption as an <svg> element, such as Jupyter shows."""
    with styled():
        text = _svg_text(sheets.framed(plate), _MARGIN)
    return text[text.index("<svg") :]


def _inline_svg(canvas: Canvas) -> Markup:
    """Matplotlib's SVG at a third of its size. It escapes text, so "<" always starts a tag."""
    styles: dict[str, str] = {}

    def as_class(style: re.Match[str]) -> str:
        # Classes hold across the page, so each is named after its content.
        name = styles.setdefault(style[1], f"s{zlib.crc32(style[1].encode()):x}")
        return f' class="{name}"'

    def lean(found: re.Match[str]) -> str:
        tag = re.sub(r' id="[a-zA-Z][\w.]+_\d+"| transform="rotate\(-0 [^"]*"', "", found[0])
        if tag.startswith("<image"):
            return tag
        tag = re.sub(r' style="([^"]*)"', as_class, tag)
        return re.sub(r"\s+", " ", re.sub(r"(\.\d\d)\d+", r"\1", tag))

    body = _svg_text([canvas], 0).partition("</defs>")[2].rpartition("</svg>")[0]
    body = re.sub(r"<[^>]+>", lean, re.sub(r"\n *<", "<", body))
    body = re.sub(r"<g>(<text[^>]*>[^<]*</text>)</g>", r"\1", body)
    body = body.replace('<g id="ground"', '<g class="ground"')
    rules = "".join(f".{name}{{{style}}}" for style, name in styles.items())
    return Markup(f"<style>{rules}</style>{body}")


def _cell(value: Cell) -> str:
    if isinstance(value, str):
        return value
    return "NA" if value is None else number_text(float(f"{value:.5g}") if value % 1 else value)


def _key(page: Page) -> list[tuple[str, str, str]]:
    texts = [text for plate in plates_of(page.sections) for text in plate.canvas.texts]

    def collect(text: str) -> str:
        texts.append(text)
        return text

    with_texts(page, collect)
    return key_to(page.species_tree, texts) if page.species_tree else []


def _closing_sections(page: Page) -> list[Section]:
    sections = []
    if key := _key(page):
        header = ["Name", "Name in tables", "Ancestor of"]
        remark = "LCA(x,y) is the last common ancestor of the species x and y."
        table = Table("Key to the species tree's ancestors", header, key, remark=remark)
        sections.append(Section("Ancestors", [table]))
    if page.later_account:
        lines = [Paragraph(line, "account") for line in page.later_account]
        sections.append(Section("What was read", lines))
    if warnings := page.later_warnings:
        if len(warnings) > _MOST_WARNINGS:
            more = f"and {len(warnings) - _MOST_WARNINGS:,} more, which the command printed"
            warnings = [*warnings[:_MOST_WARNINGS], more]
        sections.append(Section("Warnings", warning_paragraphs(warnings)))
    return [*sections, Section("Methods", [Paragraph(page.methods, "methods")])]


def html(page: Page) -> str:
    environment = templates()
    environment.filters |= {
        "svg": _inline_svg,
        "cell": _cell,
        "kind": lambda one: type(one).__name__,
    }
    environment.globals["usual_width"] = WIDTH
    with styled():
        return environment.get_template("page.html").render(
            page=page, sections=[*page.sections, *_closing_sections(page)], version=__version__
        )


def save_figure(page: Page, path: Path, kind: str) -> None:
    """Every drawing as a PDF with a page each, or the overview as one image."""
    with styled():
        if kind == "pdf":
            with PdfPages(path, metadata={"Title": page.title, "CreationDate": None}) as pdf:
                for sheet in sheets.every_drawing(page):
                    pdf.savefig(figure_of(sheet, _MARGIN, paper=True), dpi=_DPI)
            return
        figure = figure_of(sheets.overview(page), _MARGIN)
        width, height = figure.get_size_inches()
        dpi = min(_DPI, _LONGEST_SIDE / max(width, height), (_MOST_PIXELS / width / height) ** 0.5)
        metadata = _NO_METADATA if kind == "svg" else None
        figure.savefig(path, format=kind, dpi=dpi, metadata=metadata)
