"""ecceTERA's text and Sylvx files. Its XML is RecPhyloXML."""

from plr_converters.eccetera import sylvx, text

FORMATS = (text.FORMAT, sylvx.FORMAT)
