from pathlib import Path

import click

from plr_tool.cli.common import model_option, note, seed_option, threads_option
from plr_tool.cli.help import Command
from plr_tool.cli.reporting import Reporting
from plr_tool.errors import InputError
from plr_tool.io.outputs import Outputs


@click.command(
    "experiment",
    cls=Command,
    short_help="Repeat the experiment of the PLR paper.",
    example="plr experiment -o experiment",
)
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    default="plr-experiment",
    show_default=True,
    help="Where the tables and the report go.",
)
@click.option(
    "--count",
    metavar="N",
    type=click.IntRange(3),
    default=50,
    show_default=True,
    help="Reconciliations per dataset.",
)
@model_option
@seed_option
@threads_option
def command(output: str, count: int, model: str, seed: int, threads: int) -> None:
    """Compare PLR, RF, LRF and ELRF on random reconciliations, as the paper does.

    Writes pairs.tsv, summary.tsv, events.tsv, report.html and figures.pdf.
    """
    from tqdm import tqdm

    from plr_tool.analysis import experiment
    from plr_tool.report.pages.experiment import page

    folder = Path(output)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made a folder: {error.strerror}", output) from None
    running = experiment.run(count, model, seed, threads)
    datasets = list(
        tqdm(running, total=experiment.DATASETS, unit=" datasets", disable=None, leave=False)
    )
    report = page(datasets, model, seed)
    with Outputs() as outputs:
        outputs.write(str(folder / "pairs.tsv"), experiment.pair_table(datasets))
        outputs.write(str(folder / "summary.tsv"), experiment.summary_table(datasets))
        outputs.write(str(folder / "events.tsv"), experiment.event_table(datasets))
        Reporting(str(folder / "report.html"), str(folder / "figures.pdf")).write(report, outputs)
    click.echo("\n".join(report.answer))
    note(f"the tables and the report are in {folder}")
