"""Runs the command, and reads its tables."""

import csv
import io
from pathlib import Path

from click.testing import CliRunner

from plr_tool.cli import plr

ROOT = Path(__file__).parent.parent
DATA = ROOT / "test-data"
PAPER = [DATA / "paper/g1.nhx", DATA / "paper/g2.nhx", "-s", DATA / "paper/species.nwk"]
PROGRAMS = ("notung.ntg", "ranger.txt", "eccetera.recPhyloXML")


def run(*arguments, status=0, stdin=None):
    result = CliRunner().invoke(plr, list(map(str, arguments)), stdin, catch_exceptions=False)
    assert status is None or result.exit_code == status, result.output
    return result


def failure(*arguments):
    """The message of a command that must refuse its input."""
    result = run(*arguments, status=1)
    assert result.stdout == ""
    return result.stderr


def rows(table):
    text = table.read_text(encoding="utf-8") if isinstance(table, Path) else table
    return list(csv.DictReader(io.StringIO(text), delimiter="\t"))


def compared(*arguments):
    return rows(run("compare", *arguments).stdout)


def distances(*arguments):
    return [float(row["plr"]) for row in compared(*arguments)]
