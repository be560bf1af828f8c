"""The options that ask for a report or a figure."""

from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING

import click

from plr_tool.cli.common import bundle
from plr_tool.io.outputs import Outputs

if TYPE_CHECKING:
    from plr_tool.report.blocks import Page


@dataclass(frozen=True)
class Reporting:
    report: str | None
    figure: str | None

    def __post_init__(self) -> None:
        if self.figure and self.figure_kind not in ("pdf", "png", "svg"):
            raise click.BadParameter(
                "its name must end in .pdf, .png or .svg", param_hint="--figure"
            )

    @property
    def figure_kind(self) -> str:
        return PurePath(self.figure or "").suffix[1:].lower()

    @property
    def wanted(self) -> bool:
        return bool(self.report or self.figure)

    def write(self, page: "Page", outputs: Outputs) -> None:
        from plr_tool.report import output

        if self.report:
            outputs.write(self.report, output.html(page))
        if self.figure:
            output.save_figure(page, outputs.stage(self.figure), self.figure_kind)


reporting_options = bundle(
    "reporting",
    Reporting,
    report=click.option("--report", metavar="HTML", help="Write a report, as one web page."),
    figure=click.option(
        "--figure",
        metavar="FILE",
        help="Write its drawings as .pdf, or the overview as .png or .svg.",
    ),
)
