"""Usage: configure.py STATE_FOLDER. Writes the configuration that serve.sh starts Galaxy with."""

import os
import secrets
import sqlite3
import sys
from contextlib import closing
from importlib.resources import files
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import yaml

TOOLS = Path(__file__).resolve().parent.parent
SAMPLES = Path(str(files("galaxy.config"))) / "sample"
USER = "user@example.org"


def toolbox() -> ElementTree.ElementTree:
    root = ElementTree.Element("toolbox")
    ElementTree.SubElement(root, "tool", file="data_source/upload.xml")
    ours = ElementTree.SubElement(root, "section", id="plr", name="Compare reconciliations")
    for path in sorted(TOOLS.glob("plr_*.xml"), key=lambda one: (one.stem != "plr_study", one)):
        ElementTree.SubElement(ours, "tool", file=str(path))
    stock = ElementTree.parse(SAMPLES / "tool_conf.xml.sample")
    root.extend(stock.findall("section[@id='collection_operations']"))
    return ElementTree.ElementTree(root)


def database(path: Path) -> str:
    """SQLite has one writer at a time: the others wait for up to ten minutes, not five seconds."""
    path.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA journal_mode=WAL")  # readers then wait for nobody
    return f"sqlite:///{path}?isolation_level=IMMEDIATE&timeout=600"


def settings(state: Path, admin_key: str) -> dict[str, Any]:
    data = state / "data"
    datatypes = [
        TOOLS / "server/datatypes/datatypes_conf.xml",
        SAMPLES / "datatypes_conf.xml.sample",
    ]
    job_path = {"name": "PATH", "value": f"{os.environ['TOOL_BIN']}:$PATH"}
    return {
        "data_dir": str(data),
        "database_connection": database(data / "universe.sqlite"),
        "amqp_internal_connection": "sqlalchemy+" + database(data / "control.sqlite"),
        "tool_config_file": str(state / "tool_conf.xml"),
        "tool_data_table_config_path": str(state / "tables.xml"),
        "datatypes_config_file": ",".join(map(str, datatypes)),
        "sanitize_allowlist_file": str(state / "sanitize_allowlist.txt"),
        "static_welcome_html": str(state / "welcome.html"),
        "display_builtin_converters": False,
        "expose_dataset_path": True,  # or planemo cannot see a job's command
        "single_user": USER,
        "bootstrap_admin_api_key": admin_key,
        "conda_auto_init": False,
        "involucro_auto_init": False,
        "enable_mulled_containers": False,
        "dependency_resolvers": [],
        "enable_celery_tasks": True,
        "metadata_strategy": "directory_celery",
        "calculate_dataset_hash": "never",
        "celery_conf": {"result_backend": "db+" + database(data / "results.sqlite")},
        "job_config": {
            "runners": {
                "local": {"load": "galaxy.jobs.runners.local:LocalJobRunner", "workers": 2}
            },
            "execution": {
                "default": "local",
                "environments": {"local": {"runner": "local", "env": [job_path]}},
            },
        },
    }


def write_private(path: Path, text: str) -> None:
    path.touch(mode=0o600)
    path.write_text(text, encoding="utf-8")


def main(state: Path) -> None:
    admin_key = secrets.token_hex(16)
    write_private(state / "admin_key", admin_key)
    write_private(state / "galaxy.yml", yaml.safe_dump({"galaxy": settings(state, admin_key)}))
    (state / "url").write_text(os.environ["GALAXY_URL"])
    (state / "tables.xml").write_text("<tables/>")  # the default ones reach for an outside host
    (state / "welcome.html").touch()
    allowed = "".join(f"{path.stem}\n" for path in TOOLS.glob("plr_*.xml"))
    (state / "sanitize_allowlist.txt").write_text(allowed)
    toolbox().write(state / "tool_conf.xml")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
