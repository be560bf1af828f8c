"""DLCoal, DLCpar and SPIMAP. In a coalescent model the reconciliation is the locus tree."""

from plr_converters.dlcoal import lct, recon
from plr_tool.kit import refusing

_COALESCENT = {
    r"\A(#.*\n\s*)?[^\t\n]+\t[^\t\n]+\tnone\b": (
        "the coalescent layer of DLCoal or DLCpar",
        "Use the run's .locus.recon file.",
    )
}

FORMATS = (recon.RECON, recon.BRECON, lct.FORMAT, refusing("dlcoal-coalescent", _COALESCENT))
