"""The RecPhyloXML datatype. Galaxy imports this module, so it must be on Galaxy's PYTHONPATH."""

import re

from galaxy.datatypes.sniff import FilePrefix
from galaxy.datatypes.xml import GenericXml

_COMMENT_OR_DECLARATION = re.compile(r"<!--.*?-->|<\?.*?\?>", re.DOTALL)
# Some programs write a gene tree alone, and many write no XML declaration.
_ROOT = re.compile(r"\ufeff?\s*<(\w+:)?(recPhylo|recGeneTree)[\s>]")


class RecPhyloXml(GenericXml):
    """Gene trees reconciled with a species tree."""

    file_ext = "recphyloxml"

    def sniff_prefix(self, file_prefix: FilePrefix) -> bool:
        start = (file_prefix.contents_header or "")[:10_000]
        return _ROOT.match(_COMMENT_OR_DECLARATION.sub("", start)) is not None
