"""RecPhyloXML, which many programs write, and we too."""

from plr_converters.recphyloxml.reader import FORMAT

FORMATS = (FORMAT,)
