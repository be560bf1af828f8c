"""NHX cannot quote a value. Our files percent-encode instead, and say so in a tag on the root."""

import re
from dataclasses import replace
from urllib.parse import unquote

from plr_tool.kit import (
    History,
    Source,
)
from plr_tool.kit.newick import Newick

VERSION_TAG, VERSION = "PLR", "1"
_UNSAFE = re.compile(r"""[\s%:;,()\[\]{}=@'"]""")


def escape(value: str) -> str:
    return _UNSAFE.sub(lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode()), value)


def is_ours(source: Source, tree: Newick) -> bool:
    version = tree.tag(VERSION_TAG)[-1]
    if version not in (None, VERSION):
        raise source.error("it was written by a newer plr", tree.start, "Upgrade plr-tool.")
    return version is not None


def unescaped(history: History) -> History:
    return replace(history, labels=tuple(map(unquote, history.labels)))
