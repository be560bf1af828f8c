"""Writes a page as HTML, or its drawings as PDF, PNG or SVG."""

import io
import re
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib.backends.backend_pdf import PdfPages

from plr_tool import __version__
from plr_tool.io.tables import Cell, number_text
from plr_tool.report.blocks import Page, Plate, plates_of
from plr_tool.report.drawings.canvas import WIDTH, Canvas, figure_of, styled
from plr_tool.report.drawings.style import GREY

_MARGIN = 14
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


def _inline_svg(canvas: Canvas) -> Markup:
    text = io.StringIO()
    figure_of([canvas]).savefig(text, format="svg", metadata=_NO_METADATA, dpi=144)
    body = text.getvalue().partition("</defs>")[2].rpartition("</svg>")[0]
    # Matplotlib escapes text. It numbers groups from 1 in each figure, and ids must not repeat.
    return Markup(re.sub(r"\n *<", "<", re.sub(r'<g id="[\w.]+_\d+"', "<g", body)))


def _cell(value: Cell) -> str:
    if isinstance(value, str):
        return value
    return "NA" if value is None else number_text(float(f"{value:.5g}") if value % 1 else value)


def html(page: Page) -> str:
    environment = Environment(
        loader=PackageLoader("plr_tool.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "svg": _inline_svg,
        "cell": _cell,
        "kind": lambda one: type(one).__name__,
    }
    with styled():
        return environment.get_template("page.html").render(
            page=page, width=WIDTH, version=__version__
        )


def _answer(page: Page) -> Canvas:
    canvas = Canvas().paragraph(page.title, 12, weight="bold")
    for sentence in page.answer:
        canvas.paragraph(sentence, 8.5)
    return canvas


def _framed(plate: Plate) -> list[Canvas]:
    title = Canvas(4).paragraph(plate.title, 9, weight="bold")
    return [title, plate.canvas, Canvas(4).paragraph(plate.caption, 7, color=GREY)]


def save_figure(page: Page, path: Path, kind: str) -> None:
    """Every drawing as a PDF with a page each, or the overview as one image."""
    with styled():
        if kind != "pdf":
            canvases = [
                _answer(page),
                *(part for plate in page.overview for part in _framed(plate)),
            ]
            metadata = _NO_METADATA if kind == "svg" else None
            figure_of(canvases, _MARGIN).savefig(path, format=kind, dpi=200, metadata=metadata)
            return
        pages = [_framed(plate) for plate in plates_of(page.sections)] or [[]]
        pages[0].insert(0, _answer(page))
        pages[-1].append(Canvas(6).paragraph(page.methods, 7))
        with PdfPages(path, metadata={"Title": page.title, "CreationDate": None}) as pdf:
            for canvases in pages:
                pdf.savefig(figure_of(canvases, _MARGIN), dpi=200)
