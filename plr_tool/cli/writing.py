"""The options of commands that write reconciliations."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from plr_tool.cli.common import Decorator, bundle
from plr_tool.io.outputs import Outputs

if TYPE_CHECKING:
    from plr_tool.analysis.convert import Conversion, Preparing
    from plr_tool.model.history import History
    from plr_tool.model.species import SpeciesTree

_BUILT_IN = "recphyloxml, phyloxml, nhx, notung, ranger, newick, orthoxml, table, parle"


@dataclass(frozen=True)
class Target:
    to: str
    species_out: str | None
    no_losses: bool
    ldr: bool = False

    def __post_init__(self) -> None:
        from plr_tool.kit.registry import installed

        writable = sorted(name for name, one in installed().items() if one.write)
        if self.to not in writable:
            choices = ", ".join(writable)
            raise click.BadParameter(f"{self.to!r} is not one of {choices}", param_hint="--to")

    def write(
        self,
        histories: Sequence["History"],
        species: "SpeciesTree | None",
        outputs: Outputs,
        output: str | None,
    ) -> list[str]:
        """Write placed histories, and return the warnings."""
        from plr_tool.analysis.convert import convert
        from plr_tool.kit.registry import named

        conversion = convert(
            histories, named(self.to), species, losses=not self.no_losses, ldr=self.ldr
        )
        return self.save(conversion, outputs, output)

    @property
    def preparing(self) -> "Preparing":
        from plr_tool.analysis.convert import Preparing

        return Preparing(self.to, not self.no_losses, self.ldr)

    def save(
        self,
        conversion: "Conversion",
        outputs: Outputs,
        output: str | None,
        out_dir: str | None = None,
    ) -> list[str]:
        """Write one file, or a file per family, and return the warnings."""
        conversion.save(outputs, out_dir or output or "-", is_folder=bool(out_dir))
        if self.species_out:
            outputs.write(self.species_out, conversion.species_text())
            conversion.lost.difference_update([w for w in conversion.lost if "--species-out" in w])
        return conversion.warnings


out_dir_option = click.option(
    "--out-dir", metavar="DIR", help="Write a file per family into this folder, instead of -o."
)


def require_one_place(output: str | None, out_dir: str | None) -> None:
    if output and out_dir:
        raise click.UsageError("give either -o or --out-dir")


def writing_options(default: str | None = None) -> Decorator:
    choice = {"default": default, "show_default": True} if default else {"required": True}
    return bundle(
        "target",
        Target,
        to=click.option("--to", metavar="FORMAT", help=f"One of {_BUILT_IN}.", **choice),
        species_out=click.option(
            "--species-out", metavar="FILE", help="Write the species tree, with the labels used."
        ),
        ldr=click.option(
            "--ldr", is_flag=True, help="Merge consecutive duplications in the same species."
        ),
        no_losses=click.option("--no-losses", is_flag=True, help="Leave the losses out."),
    )
