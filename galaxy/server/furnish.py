"""Usage: furnish.py STATE_FOLDER. Gives a running Galaxy the workflows, examples and first page."""

import json
import os
import sys
from pathlib import Path
from string import Template

from bioblend.galaxy import GalaxyInstance
from configure import TOOLS, USER

EXAMPLES = ("truth.tar.gz", "NOTUNG.zip", "RANGER-DTL.zip", "ecceTERA.zip")
ONE_FAMILY = {"NOTUNG": "notung.OG0002", "RANGER-DTL": "ranger.OG0002"}
EXAMPLE_HISTORY = "Examples"


def as_user(url: str, admin_key: str) -> GalaxyInstance:
    users = GalaxyInstance(url, admin_key).users
    user = users.create_remote_user(USER)  # or finds the one that exists
    return GalaxyInstance(url, users.get_or_create_user_apikey(user["id"]))


def workflow_id(galaxy: GalaxyInstance, path: Path) -> str:
    """Imports the workflow, unless the user has this version of it already."""
    workflow = json.loads(path.read_text(encoding="utf-8"))
    for stored in galaxy.workflows.get_workflows():
        if stored["latest_workflow_uuid"] == workflow["uuid"]:
            return str(stored["id"])
    return str(galaxy.workflows.import_workflow_dict(workflow)["id"])


def example_history_id(galaxy: GalaxyInstance) -> str:
    if found := galaxy.histories.get_histories(name=EXAMPLE_HISTORY):
        return str(found[0]["id"])
    history = str(galaxy.histories.create_history(EXAMPLE_HISTORY)["id"])
    elements = [
        {"src": "pasted", "name": name, "paste_content": (TOOLS / "test-data" / file).read_text()}
        for name, file in ONE_FAMILY.items()
    ]
    collection = {
        "destination": {"type": "hdca"},
        "collection_type": "list",
        "name": "One family, two programs",
        "elements": elements,
    }
    request = {"history_id": history, "targets": [collection]}
    galaxy.make_post_request(f"{galaxy.url}/tools/fetch", payload=request)
    for name in EXAMPLES:
        kind = name.partition(".")[2]
        galaxy.tools.upload_file(str(TOOLS / "test-data" / name), history, file_type=kind)
    return history


def main(state: Path) -> None:
    galaxy = as_user(os.environ["GALAXY_URL"], os.environ["GALAXY_KEY"])
    ids = {
        path.stem.replace("-", "_"): workflow_id(galaxy, path)
        for path in sorted(TOOLS.glob("workflows/*.ga"))
    }
    page = Template((TOOLS / "server/welcome.html").read_text(encoding="utf-8"))
    text = page.safe_substitute(ids, examples=example_history_id(galaxy))
    (state / "welcome.html").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
