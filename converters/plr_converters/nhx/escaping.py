"""NHX cannot quote a value. Our files percent-encode instead, and say so in a tag on the root."""

import re
from dataclasses import replace
from urllib.parse import unquote

from plr_tool.kit import (
    History,
    Source,
)
from plr_tool.kit.newick import Newick

_VERSION_TAG, _VERSION = "PLR", "1"
OWN_MARK = f":{_VERSION_TAG}="
_FAMILY_TAG = "FAMILY"
_UNSAFE = re.compile(r"""[\s%:;,()\[\]{}=@'"]""")


def escape(value: str) -> str:
    return _UNSAFE.sub(lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode()), value)


def is_ours(source: Source, tree: Newick) -> bool:
    version = tree.tag(_VERSION_TAG)[-1]
    if version not in (None, _VERSION):
        raise source.error("it was written by a newer plr", tree.start, "Upgrade plr-tool.")
    return version is not None


def root_tags(history: History) -> str:
    """The tags that mark a tree as ours, and name its family."""
    family = f":{_FAMILY_TAG}={escape(history.family)}" if history.family else ""
    return f":{_VERSION_TAG}={_VERSION}{family}"


def unescaped(history: History, tree: Newick) -> History:
    """The history of one of our trees, with its true labels and its family's name."""
    family = unquote(tree.tag(_FAMILY_TAG)[-1] or "")
    return replace(history, labels=tuple(map(unquote, history.labels)), family=family)
