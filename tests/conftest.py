import os
from pathlib import Path

import naive
import pytest
from hypothesis import HealthCheck, settings

import plr_tool

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpus():
    if not os.environ.get("PLR_CORPUS"):
        pytest.skip("PLR_CORPUS is not set")
    return Path(os.environ["PLR_CORPUS"])


@pytest.fixture
def write(tmp_path):
    """Write a file in the test's folder, and return its path."""

    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def load(write):
    """Reconciliations from the twin's trees."""

    def read(species, *trees):
        species_file = write("species.nwk", naive.species_newick(species))
        return plr_tool.read(write("trees.nhx", "\n".join(map(naive.nhx, trees))), species_file)

    return read
