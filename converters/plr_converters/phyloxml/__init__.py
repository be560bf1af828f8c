"""phyloXML gene trees with events: forester's, Ensembl's, and ours."""

from plr_converters.phyloxml.reader import FORMAT
from plr_tool.kit import refusing

_NO_EVENTS = {
    r"\A<(?s:.*?)\bphyloxml\b": (
        "a phyloXML tree with no events",
        "For a gene tree, `plr reconcile` or forester's gsdi makes a reconciliation.",
    )
}

FORMATS = (FORMAT, refusing("phyloxml-plain", _NO_EVENTS))
