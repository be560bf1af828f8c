from pathlib import PurePath
from typing import TYPE_CHECKING

import click

from plr_tool.cli.common import say
from plr_tool.cli.help import Command
from plr_tool.cli.reporting import FIGURE_KINDS, Reporting
from plr_tool.cli.running import Inputs, local_run_options
from plr_tool.errors import InputError, LeftOut, counted, quoted
from plr_tool.runs.grouping import Grouping

if TYPE_CHECKING:
    from plr_tool.model.reconciliation import Reconciliation


@click.command(
    "draw",
    cls=Command,
    short_help="Draw a reconciliation inside its species tree.",
    example="plr draw notung/ --family OG0002 -o OG0002.pdf",
)
@click.option(
    "-o",
    "--output",
    "targets",
    metavar="FILE",
    required=True,
    multiple=True,
    help="Write the drawing here: a .pdf, .png, .svg or .html file. Repeatable.",
)
@click.option(
    "--tree",
    "choice",
    metavar="N|FAMILY",
    help="Which of several trees to draw: its number from 1, or its family. [default: the first]",
)
@local_run_options
def command(inputs: Inputs, targets: tuple[str, ...], choice: str | None) -> None:
    """Draw one reconciliation inside its species tree, with duplications, transfers and losses.

    RUN is a program's output as it was written, - for standard input, or LABEL=PATH.
    Up to 10,000 rows are drawn, which is about 4,000 genes; in a larger family the events are
    counted per species branch.
    """
    from plr_tool.analysis.shared.trees import trees_in
    from plr_tool.report.pages.drawing import page
    from plr_tool.runs.notes import warnings_from
    from plr_tool.runs.reference import in_reference, reference_for, remarks_on

    reportings = [_reporting(target) for target in targets]
    if len(inputs.arguments) > 1:
        raise click.UsageError("give one run")
    families = inputs.files.reading.families
    if choice and not choice.isdecimal():
        families, choice = [choice], None
    work = inputs.work(threads=1)
    with inputs.open(work, targets, Grouping.SEPARATE, families=families) as (runs, outputs):
        found, warnings, _ = trees_in(runs)
        name = f"family {families[0]}" if len(families) == 1 else runs.plan.rows[0].run.name
        tree, *others = _chosen([tree for _, tree in found], choice, name)
        if others:
            only_first = LeftOut(
                f"{name} holds {len(others) + 1:,} trees, and only the first is drawn; choose "
                "another by its number or its family with --tree"
            )
            warnings.append(only_first)
        species = reference_for([tree.species_tree], runs.reading)
        tree = in_reference(tree, species, runs.reading.exact_names)
        warnings += remarks_on(species, runs.reading) + warnings_from([(tree.origin, tree.notes)])
        drawing = page(tree, list(dict.fromkeys(warnings)))
        for reporting in reportings:
            reporting.write(drawing, outputs, runs.omissions)
        say(runs.omissions, drawing.warnings)


def _reporting(target: str) -> Reporting:
    kind = PurePath(target).suffix[1:].lower()
    if kind in ("html", "htm"):
        return Reporting(report=target, figure=None)
    if kind in FIGURE_KINDS:
        return Reporting(report=None, figure=target)
    raise click.BadParameter("its name must end in .pdf, .png, .svg or .html", param_hint="-o")


def _chosen(trees: "list[Reconciliation]", choice: str | None, name: str) -> "list[Reconciliation]":
    if choice is None:
        return trees
    if choice.isdecimal() and 1 <= int(choice) <= len(trees):
        return [trees[int(choice) - 1]]
    if family := [tree for tree in trees if tree.history and tree.history.family == choice]:
        return family
    raise InputError(
        f"it holds {counted(len(trees), 'tree')}, and none is {quoted(choice)}",
        name,
        hint=f"Give --tree a number from 1 to {len(trees)}, or the name of a family.",
    )
