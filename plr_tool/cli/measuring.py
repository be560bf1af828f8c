"""The options that fix the numbers of a comparison."""

from typing import Any

import click

from plr_tool.analysis.shared.settings import NORMALIZATIONS, PATHS, Settings
from plr_tool.cli.common import bundle, threads_option
from plr_tool.cli.help import Heading


def _build(measures: str = "plr", **options: Any) -> Settings:
    try:
        return Settings(measures=tuple(measures.lower().replace(",", " ").split()), **options)
    except ValueError as error:
        raise click.UsageError(str(error)) from None


_alpha = Heading.MEASURING.option(
    "--alpha",
    metavar="A",
    default="1/n",
    show_default=True,
    help="Weight of species paths against event labels: 0.25, 1/4, or c/n for n species.",
)
_path = Heading.MEASURING.option(
    "--path",
    type=click.Choice(PATHS),
    default="edges",
    show_default=True,
    help="Count species branches, or add up their lengths.",
)

measuring_options = bundle(
    "settings",
    _build,
    alpha=_alpha,
    measures=Heading.MEASURING.option(
        "--measures",
        metavar="plr,rf,lrf,elrf",
        default="plr",
        help="Measures to give beside PLR. elrf is an upper bound, and NA with transfers.",
    ),
    unrooted=Heading.MEASURING.option(
        "--unrooted", is_flag=True, help="Ignore the root in rf, lrf and elrf."
    ),
    ldr=Heading.MEASURING.option(
        "--ldr", is_flag=True, help="First merge consecutive duplications in the same species."
    ),
    path=_path,
    normalize=Heading.MEASURING.option(
        "--normalize",
        type=click.Choice(NORMALIZATIONS),
        default="bound",
        show_default=True,
        help="Divide by an upper bound, by the family's largest value, or as parle does.",
    ),
    shared_genes=Heading.NAMES.option(
        "--shared-genes", is_flag=True, help="Restrict each pair to its common genes."
    ),
    allow_leaf_mismatch=Heading.MEASURING.option(
        "--allow-leaf-mismatch", is_flag=True, help="Let a gene be in different species in a pair."
    ),
    threads=threads_option,
)

median_options = bundle(
    "settings",
    _build,
    alpha=_alpha,
    path=_path,
    shared_genes=Heading.NAMES.option(
        "--shared-genes", is_flag=True, help="Keep only the genes that all trees of a family have."
    ),
    allow_leaf_mismatch=Heading.MEASURING.option(
        "--allow-leaf-mismatch",
        is_flag=True,
        help="Let a family's trees differ in a gene's species.",
    ),
    threads=threads_option,
)
