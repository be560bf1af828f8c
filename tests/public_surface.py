"""Lists what programs may rely on. Run with a release's Python, it prints that release's list."""

import dataclasses
import importlib
import inspect
import json
import re
import tempfile
from pathlib import Path

import click
from click.testing import CliRunner

import plr_tool
from plr_tool.cli import plr

DATA = Path(__file__).parent.parent / "test-data"
PAPER = [DATA / "paper/g1.nhx", DATA / "paper/g2.nhx", "-s", DATA / "paper/species.nwk"]
GENOME = [DATA / "genome/notung", DATA / "genome/ranger"]
ROOTINGS = [DATA / "fam8/gene.nwk", "--reference", DATA / "fam8/dtl/notung.ntg"]
KIT = ("", ".chains", ".newick", ".numbering", ".tables", ".tagged", ".writing", ".xml")
TABLES = {
    "compare": ["compare", *PAPER, "--measures", "rf,lrf,elrf", "-o"],
    "compare --nodes": ["compare", *PAPER, "--nodes"],
    "inspect": ["inspect", *PAPER, "-o"],
    "inspect --violations": ["inspect", *PAPER, "--violations"],
    "benchmark": ["benchmark", *GENOME, "-o"],
    "benchmark --summary": ["benchmark", *GENOME, "--summary"],
    "benchmark --accuracy": ["benchmark", "--reference", *GENOME, "--accuracy"],
    "consensus --support": ["consensus", *GENOME, "--support"],
    "events": ["events", *GENOME, "-o"],
    "events --transfers": ["events", *GENOME, "--transfers"],
    "rootings": ["rootings", *ROOTINGS, "-o"],
    "convert --to table": ["convert", *PAPER, "--to", "table", "-o"],
    "convert --to parle": ["convert", *PAPER, "--to", "parle", "-o"],
}


def header(arguments):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        CliRunner().invoke(plr, [*map(str, arguments), str(path)], catch_exceptions=False)
        return path.read_text().partition("\n")[0].split("\t")


def parameters(function):
    """Each with its default; a star marks those that go by keyword only."""
    return [
        f"{'*' if one.kind >= one.KEYWORD_ONLY else ''}{one.name}"
        + ("" if one.default is one.empty else re.sub(r" at 0x\w+", "", f"={one.default!r}"))
        for one in inspect.signature(function).parameters.values()
    ]


def members(public):
    fields = dataclasses.fields(public) if dataclasses.is_dataclass(public) else ()
    own = (name for kind in public.__mro__ if "plr_tool" in kind.__module__ for name in vars(kind))
    return sorted({*(one.name for one in fields), *(name for name in own if name[0] != "_")})


def surface():
    public = {name: getattr(plr_tool, name) for name in plr_tool.__all__}
    for module in (importlib.import_module(f"plr_tool.kit{part}") for part in KIT):
        prefix = module.__name__.removeprefix("plr_tool.")
        public |= {f"{prefix}.{name}": getattr(module, name) for name in module.__all__}
    functions = {name: one for name, one in public.items() if inspect.isfunction(one)}
    functions |= {"Format": plr_tool.Format, "History.build": plr_tool.History.build}
    functions |= {name: public[name] for name in ("kit.FileRule", "kit.Naming", "kit.Source")}
    commands = {name: plr.get_command(None, name) for name in plr.list_commands(None)}
    formats = CliRunner().invoke(plr, ["formats"]).stdout.splitlines()[1:]
    return {
        "names": sorted(public),
        "parameters": {name: parameters(one) for name, one in functions.items()},
        "members": {name: members(one) for name, one in public.items() if inspect.isclass(one)},
        "flags": {
            name: sorted(
                flag for one in command.params if isinstance(one, click.Option) for flag in one.opts
            )
            for name, command in commands.items()
        },
        "columns": {name: header(arguments) for name, arguments in TABLES.items()},
        "formats": [line.split("\t")[0] for line in formats],
    }


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
