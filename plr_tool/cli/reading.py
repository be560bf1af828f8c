"""The options that say how to read runs."""

import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from plr_tool.cli.common import bundle, warn
from plr_tool.cli.help import Heading
from plr_tool.io.outputs import Outputs
from plr_tool.io.source import Input, Source

if TYPE_CHECKING:
    from plr_tool.runs.listing import Run
    from plr_tool.runs.options import ReadOptions


@dataclass(frozen=True)
class Files:
    """The reading options of one command."""

    reading: "ReadOptions"
    option_paths: list[str]

    def inputs(self, arguments: Iterable[str]) -> list[Input]:
        return [_input(argument, self.reading.names) for argument in arguments]

    def runs(self, arguments: Iterable[str]) -> list["Run"]:
        from plr_tool.runs.listing import list_runs

        return list_runs(self.inputs(arguments), set(self.reading.names.values()))

    def outputs(self, runs: Iterable["Run"]) -> Outputs:
        """Outputs that refuse to overwrite any file that the command reads."""
        return Outputs([*self.option_paths, *(path for run in runs for path in run.paths)])


def _input(argument: str, names: Mapping[str, str]) -> Input:
    """A path, "-" or LABEL=PATH. A file whose name holds "=" is taken as it is."""
    if "=" not in argument or os.path.lexists(argument):
        return Input(argument, names.get(argument, ""))
    cuts = [found.start() for found in re.finditer("=", argument)]
    cut = next((cut for cut in cuts if os.path.lexists(argument[cut + 1 :])), cuts[0])
    return Input(argument[cut + 1 :], argument[:cut])


def _read_names(path: str | None) -> dict[str, str]:
    if path is None:
        return {}
    source = Input(path).open()
    try:
        names = json.loads(source.text)
    except (ValueError, RecursionError) as error:
        raise source.error(f"it is not valid JSON ({error})") from None
    if not isinstance(names, dict) or not all(isinstance(name, str) for name in names.values()):
        raise source.error("it must be a JSON object that gives a name to each path")
    return names


def _chosen_formats(choices: Sequence[str]) -> dict[str, str]:
    from plr_tool.kit.registry import installed

    chosen = {}
    for choice in choices:
        name, _, format_name = choice.rpartition("=")
        if format_name not in installed():
            known = ", ".join(sorted(one.name for one in installed().values() if one.readable))
            raise click.BadParameter(f"{format_name!r} is not one of {known}", param_hint="--from")
        chosen[name] = format_name
    return chosen


def files_of(
    species: str | None,
    names: str | None,
    labels_from: Sequence[str] = (),
    formats: Sequence[str] = (),
    rename: str | None = None,
    rename_pattern: Sequence[tuple[str, str]] = (),
    gene_map: str | None = None,
    rename_species: str | None = None,
    exact_names: bool = False,
    common_clades: bool = False,
) -> Files:
    from plr_tool.io.name_tables import read_renaming
    from plr_tool.kit.species_files import read_species_tree
    from plr_tool.labels.renaming import Renaming, substitute
    from plr_tool.runs.options import ReadOptions

    if labels_from and not species:
        raise click.UsageError("--labels-from needs -s, the tree in which distances are measured")
    for pattern in rename_pattern:
        try:
            substitute(pattern, "gene", "species")
        except (re.error, IndexError) as error:
            raise click.BadParameter(str(error), param_hint="--rename-pattern") from None
    chosen, known = _chosen_formats(formats), _read_names(names)

    def opened(path: str) -> Source:
        source = _input(path, known).open()
        warn([f"{source.name}: {source.note}"] if source.note else [])
        return source

    new_species, assumed = read_renaming(opened(rename_species), ()) if rename_species else ({}, [])
    warn(assumed)
    reading = ReadOptions(
        species=read_species_tree(opened(species)) if species else None,
        label_trees=[read_species_tree(opened(path)) for path in labels_from],
        formats=chosen,
        names=known,
        renaming=Renaming(patterns=rename_pattern),
        rename_file=opened(rename) if rename else None,
        gene_map_file=opened(gene_map) if gene_map else None,
        exact_names=exact_names,
        common_clades=common_clades,
    ).renaming_species(new_species)
    given = (species, *labels_from, rename, gene_map, rename_species, names)
    return Files(reading, [_input(path, known).path for path in given if path])


strict_option = click.option(
    "--strict", is_flag=True, help="Refuse a tree that breaks one of the PLR paper's conditions."
)

_species_option = Heading.SPECIES.option(
    "-s", "--species", metavar="FILE", help="The species tree, unless a run holds it."
)
_names_option = click.option(
    "--names",
    metavar="JSON",
    hidden=True,  # only Galaxy needs it, since its datasets have meaningless paths
    help='Names for files in results and messages: {"path": "name"}.',
)
species_options = bundle("files", files_of, species=_species_option, names=_names_option)

READING_OPTIONS = {
    "species": _species_option,
    "labels_from": Heading.SPECIES.option(
        "--labels-from",
        metavar="FILE",
        multiple=True,
        help="The very tree that a program was given, to read its numbers of ancestors. "
        "Needs -s. Repeatable.",
    ),
    "formats": Heading.FAMILIES.option(
        "--from",
        "formats",
        metavar="[RUN=]FORMAT",
        multiple=True,
        help="The format of all runs, or of one, instead of telling it from the content.",
    ),
    "rename": Heading.NAMES.option(
        "--rename", metavar="TABLE", help="Old and new gene names, in two columns."
    ),
    "rename_pattern": Heading.NAMES.option(
        "--rename-pattern",
        metavar="REGEX REPLACEMENT",
        nargs=2,
        multiple=True,
        help="Rewrite every gene name; {species} stands for the gene's species. Repeatable.",
    ),
    "gene_map": Heading.NAMES.option(
        "--gene-map", metavar="TABLE", help="Genes and their species."
    ),
    "rename_species": Heading.NAMES.option(
        "--rename-species", metavar="TABLE", help="Old and new species names, in two columns."
    ),
    "exact_names": Heading.NAMES.option(
        "--exact-names",
        is_flag=True,
        help="Do not match names that differ in case, in spaces or in an attached species.",
    ),
    "common_clades": Heading.SPECIES.option(
        "--common-clades",
        is_flag=True,
        help="If the species trees conflict, use only the clades that all of them have.",
    ),
    "names": _names_option,
}
reading_options = bundle("files", files_of, **READING_OPTIONS)
