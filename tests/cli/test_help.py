"""The help shows every command and option, and its examples run."""

import re
import shlex

import click
import pytest
from running import DATA, run

from plr_tool.cli import plr

COMMANDS = {name: plr.get_command(None, name) for name in plr.list_commands(None)}
EXAMPLE_FILES = {
    "notung": "genome/notung",
    "ranger": "genome/ranger",
    "eccetera": "genome/eccetera",
    "truth": "genome/truth",
    "species.nwk": "genome/species.nwk",
    "ale": "posterior/ale",
}
PLAIN_TREE_FILES = {
    "gene.nwk": "fam8/gene.nwk",
    "species.nwk": "species.nwk",
    "trusted.ntg": "fam8/dtl/notung.ntg",
}


def test_every_command_is_listed_once_and_study_first():
    listed = re.findall(r"^  ([a-z]+)  ", run("--help").stdout, re.MULTILINE)
    assert listed[0] == "study" and sorted(listed) == sorted(COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_listed_once_but_that_for_galaxy(name):
    listed = re.findall(r"^  (?:-\w, )?(--[a-z-]+)", run(name, "--help").stdout, re.MULTILINE)
    flags = {one.opts[-1] for one in COMMANDS[name].params if isinstance(one, click.Option)}
    assert sorted(listed) == sorted(flags - {"--names"} | {"--help"})


@pytest.mark.parametrize("name", COMMANDS)
def test_the_example_runs(name, tmp_path, monkeypatch):
    (example,) = re.findall(r"Example:\n  plr (.*)", run(name, "--help").stdout)
    for link, path in (PLAIN_TREE_FILES if "gene.nwk" in example else EXAMPLE_FILES).items():
        (tmp_path / link).symlink_to(DATA / path)
    monkeypatch.chdir(tmp_path)
    command, *arguments = shlex.split(example)
    assert command == name
    if name == "experiment":  # it is slow, and the manual's tests run it
        COMMANDS[name].make_context(name, arguments)
    else:
        run(name, *arguments, status=0)
