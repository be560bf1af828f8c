"""The options that ask for a report or a figure."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import TYPE_CHECKING

import click

from plr_tool import form
from plr_tool.cli.common import bundle
from plr_tool.io.outputs import Outputs

if TYPE_CHECKING:
    from plr_tool.report.blocks import Page

FIGURE_KINDS = ("pdf", "png", "svg")


@dataclass(frozen=True)
class Reporting:
    report: str | None
    figure: str | None

    def __post_init__(self) -> None:
        if self.figure and self.figure_kind not in FIGURE_KINDS:
            raise click.BadParameter(
                "its name must end in .pdf, .png or .svg", param_hint="--figure"
            )

    @property
    def figure_kind(self) -> str:
        return PurePath(self.figure or "").suffix[1:].lower()

    @property
    def wanted(self) -> bool:
        return bool(self.report or self.figure)

    def write(self, page: "Page", outputs: Outputs, account: Sequence[str] = ()) -> None:
        from plr_tool.report import output
        from plr_tool.report.blocks import with_texts
        from plr_tool.report.folders import without_folders

        page = replace(page, account=account)
        page = with_texts(without_folders(page, _named_paths()), form.reworded)
        if self.report:
            outputs.write(self.report, output.html(page))
        if self.figure:
            output.save_figure(page, outputs.stage(self.figure), self.figure_kind)


def _named_paths() -> list[str]:
    """The files and folders on the command line, whether alone or as LABEL=PATH."""
    paths = []
    for value in click.get_current_context().params.values():
        for argument in value if isinstance(value, tuple) else [value]:
            if isinstance(argument, str):
                parts = argument.split("=")
                endings = ("=".join(parts[start:]) for start in range(len(parts)))
                paths += [path for path in endings if os.path.lexists(path)][:1]
    return paths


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
